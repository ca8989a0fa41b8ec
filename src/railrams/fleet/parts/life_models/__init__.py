"""From a part's rows of lives to its life model, its checks, and the ages of its items.

Begin at `life_fit`. The folder may use `evidence`, `history` and `settings`.
"""
