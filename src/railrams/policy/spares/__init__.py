"""How many spares a fleet will use, and when to order them.

It may use `replacement`, `pace`, `renewal` and `minimum_search`.
"""
