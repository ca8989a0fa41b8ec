"""Finding the table in a grid: its header row, its columns, its rows, and those selected.

It may use `table_set`, `formats`, `schemas` and all that lies below them.
"""
