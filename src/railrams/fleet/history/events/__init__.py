"""What each event is: its asset, position, code and mode, and whether it counts.

It may use `observation`, `register`, `assets` and `clock`.
"""
