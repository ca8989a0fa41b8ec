"""The reports and drawings of block diagrams, allocation, FMEA and failure codes.

It may use `life` and `render`.
"""
