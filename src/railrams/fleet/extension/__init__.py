"""The case for a longer interval: the next step, a trial of it, and the trial's result.

Begin at `interval_case`. The folder may use `parts`, and all that lies below it.
"""
