"""A demonstration test's terms applied to a depot's records, and its verdict.

It may use `indices`, `history` and `settings`.
"""
