"""The stored history analysed: snapshots, live results and demonstration tests.

It may use `records`, `storage` and `models`.
"""
