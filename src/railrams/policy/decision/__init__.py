"""Replacement and inspection priced together, over rival models, against what is done now.

Begin at `comparison`. The folder needs no other part of `policy`.
"""
