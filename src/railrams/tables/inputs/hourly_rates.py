"""Rates and times that are always in hours, whatever the fleet's meters."""

import re
from dataclasses import replace

import polars as pl

from railrams.language import N_
from railrams.notes import Note, Place, problem
from railrams.tables.cells.text import key
from railrams.tables.cells.units import bracketed
from railrams.tables.schemas.catalogue_tables import FMEA, PARTS
from railrams.tables.schemas.schema import Column
from railrams.tables.table_set import Tables

_HOURS = re.compile(r"(1|per|failuresper)?(h|hr|hrs|hour|hours|시간|시간당)?")
OTHER_UNIT = N_(
    'The header "{header}" states another unit. Give times in hours and rates per hour.'
)


def in_hours(column: Column, header: str) -> bool:
    """Whether a column's header states hours, or no unit at all."""
    header_key = key(header)
    rests = [header_key.removeprefix(word) for word in column.ranks if header_key.startswith(word)]
    stated = rests or [key(bracketed(header))]
    return any(map(_HOURS.fullmatch, stated)) and not re.search("[%‰]", header)


def without_other_units(tables: Tables, notes: list[Note]) -> Tables:
    """Empty each column of rates whose header says that they are not per hour."""
    frames = {**tables.frames}
    for table, name in (PARTS, "predicted_rate"), (FMEA, "failure_rate"):
        for source in tables.sources:
            header = source.columns.get(name) if source.table == table.name else None
            if header and not in_hours(table.by_name[name], header):
                place = [Place(source.name, source.header_row)]
                notes.append(problem("not-hours", OTHER_UNIT, place, header=header))
                elsewhere = pl.when(pl.col("source") != source.name).then(name)
                frames[table.name] = frames[table.name].with_columns(elsewhere)
    return replace(tables, frames=frames)
