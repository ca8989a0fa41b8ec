"""Parsers of a cell's text: dates, numbers, units and words.

It may use nothing else of `tables`.
"""
