"""Meter readings to the usage of each asset at any moment.

It may use `observation`, `register`, `assets` and `clock`.
"""
