"""Each part's evidence: what the history holds on that part alone, as plain data.

It may use `indices`, `history` and `settings`. `part_evidence` declares it, and the other modules
gather it.
"""
