"""What a work-order system's exports need beyond a tidy table, and what becomes of each order.

It may use `matching`, `row_notes` and all that lies below them.
"""
