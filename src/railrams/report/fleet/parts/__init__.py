"""The sections on parts and their modes: decisions, the due list, spares and the evidence.

It may use `indices`, `policy`, `life` and `render`.
"""
