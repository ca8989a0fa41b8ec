"""Pages that show what the analysis found, from the dashboard to the demonstration tests.

They may use `maintenance`, `history` and what those may use.
"""
