"""Stores the history and the results, and runs the flow from request to finished work.

Its folders, each of which may use those after it: `demo`; `imports` and `maintenance`; `results`
and `guides`; `records`; `storage`; `models`.
"""
