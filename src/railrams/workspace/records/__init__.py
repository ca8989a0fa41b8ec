"""Single records: saving, checking, tracing and exporting them, and the users' accounts.

It may use `storage` and `models`.
"""
