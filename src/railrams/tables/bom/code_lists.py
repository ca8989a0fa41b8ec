"""The values that each segment of a failure code may take."""

import polars as pl

from railrams.notes import InputError, Note, Place, problem
from railrams.system.failure_codes import segment_value
from railrams.tables.schemas.frame_schema import FrameSchema
from railrams.tables.schemas.structure_tables import SEGMENTS

CODE_LIST = FrameSchema(SEGMENTS)


def code_list(segments: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """The segments table with each value in its standard form. Rows that have none are left out."""
    rows = []
    for row in segments.iter_rows(named=True):
        segment = row["segment"].replace("-", "_")
        try:
            rows.append(row | {"segment": segment, "value": segment_value(segment, row["value"])})
        except InputError as error:
            cause, place = error.notes[0], Place(row["source"], row["row"], "value", row["value"])
            notes.append(problem("bad-segment", cause.template, [place], **cause.values))
    listed = CODE_LIST.check(pl.DataFrame(rows, schema=segments.schema))
    return listed.unique(["segment", "value"], keep="first", maintain_order=True)


def meanings(listed: pl.DataFrame) -> dict[str, dict[str, str | None]]:
    """For each segment, the description of each of its values."""
    found: dict[str, dict[str, str | None]] = {}
    for segment, value, words in listed.select("segment", "value", "description").iter_rows():
        found.setdefault(segment, {})[value] = words
    return found
