"""Survival curves and probability plots, which assume no distribution.

It may use `models`, `estimates`, `rates` and `lifetimes`.
"""
