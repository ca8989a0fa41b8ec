"""Users' files to typed frames."""

from railrams.tables.life_records import read_lifetimes
from railrams.tables.options import ReadOptions
from railrams.tables.reader import read_tables
from railrams.tables.recurrence_records import read_recurrences
from railrams.tables.table_set import Source, Tables
from railrams.tables.terms import Terms, read_terms

__all__ = [
    "ReadOptions",
    "Source",
    "Tables",
    "Terms",
    "read_lifetimes",
    "read_recurrences",
    "read_tables",
    "read_terms",
]
