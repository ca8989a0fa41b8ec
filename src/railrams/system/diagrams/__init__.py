"""Reliability block diagrams: their blocks, and exact reliability, importance and cut sets.

It may use `life`, and nothing else of `system`.
"""
