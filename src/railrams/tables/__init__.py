"""Users' files to typed frames.

A file is opened in `formats`, its table and columns are found in `matching`, and `reading` types
its text with the parsers in `cells`. `schemas` declares the columns. `exports` makes events of a
work-order system's rows, and `labelling` suggests their parts. `inputs` and `bom` turn frames into
what an analysis takes. The package may use `life`, `demonstration`, `policy` and `system`.
"""

from railrams.tables.exports.profiles import read_profile, write_profile
from railrams.tables.inputs.life_records import read_lifetimes
from railrams.tables.inputs.recurrence_records import read_recurrences
from railrams.tables.inputs.terms import Terms, read_terms
from railrams.tables.labelling.classifier import suggest_labels
from railrams.tables.options import ReadOptions
from railrams.tables.reading.reader import read_tables
from railrams.tables.table_set import Source, Tables

__all__ = [
    "ReadOptions",
    "Source",
    "Tables",
    "Terms",
    "read_lifetimes",
    "read_profile",
    "read_recurrences",
    "read_tables",
    "read_terms",
    "suggest_labels",
    "write_profile",
]
