"""How often to inspect for defects, and how to share a budget for it.

It may use `replacement`, `pace`, `renewal` and `minimum_search`.
"""
