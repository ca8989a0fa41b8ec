"""The spares that a part will need, and how the same forecast would have done last year.

Begin at `basis`. The folder may use the rest of `parts`, and `evidence` and `settings`.
"""
