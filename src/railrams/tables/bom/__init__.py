"""The bill of materials opened out, its trees, and the list of failure codes.

It may use `row_notes`, `table_set`, `schemas`, `event_kinds` and `size_limits`.
"""
