"""From the parts' tasks to work: policies, recommendations, examinations and the due list.

It may use `parts`, `evidence`, `indices`, `history` and `settings`.
"""
