"""The reports of replacement, inspection and spares.

It may use `life` and `render`.
"""
