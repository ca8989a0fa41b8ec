"""One decision for each part: the tasks that it should have, given those that it has.

Begin at `decide`. The folder may use the rest of `parts`, and `evidence`, `history` and `settings`.
"""
