"""Fitting distributions to lifetimes, with confidence bounds and comparisons of groups.

It may use `nonparametric`, `models`, `estimates`, `rates` and `lifetimes`.
"""
