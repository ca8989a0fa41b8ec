"""The reports of fits, survival curves and trends.

It may use `render`.
"""
