"""A reader for each analysis's own input: lives, diagrams, test terms, equipment and FMEA.

It may use `reading` and all that lies below it.
"""
