"""The sections, tables and charts that show a fleet's indices.

It may use `render`.
"""
