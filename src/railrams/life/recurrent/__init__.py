"""Repeated failures of repairable units, and their trend.

It may use `fitting` and all that lies below it.
"""
