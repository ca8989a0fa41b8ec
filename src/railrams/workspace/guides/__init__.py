"""Procedures and diagnoses, and the search for what helps with a fault.

It may use `records`, `storage` and `models`.
"""
