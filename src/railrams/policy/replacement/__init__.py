"""When to replace an item: each policy's cost curve, its optimum, and how firm that is.

It may use `pace`, `renewal` and `minimum_search`.
"""
