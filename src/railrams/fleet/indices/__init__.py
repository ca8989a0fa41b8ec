"""Failures set against running: MDBF, MTBF and the like, for any level and period.

It may use `history` and `settings`. `fleet_indices` is the stage, `tallies` adds up, and `formulas`
divides.
"""
