"""The database itself: opening it, transactions, bulk loading, jobs and backups.

It may use `models`.
"""
