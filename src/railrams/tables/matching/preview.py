"""A first look at files, so that a user can confirm or change how their columns are matched."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from railrams.notes import InputError, Note
from railrams.tables.formats.files import find_files, read_grids
from railrams.tables.matching.headers import match_headers
from railrams.tables.matching.recognition import Heading, head_rows, recognise
from railrams.tables.options import ReadOptions
from railrams.tables.schemas.history_tables import HISTORY
from railrams.tables.schemas.schema import Table

_EXAMPLES = 3


@dataclass(frozen=True)
class SheetSurvey:
    """What one file or sheet seems to hold.

    `examples` are the first cells under each header. `table` is None if none was recognised.
    """

    source: str
    table: str | None
    examples: dict[str, list[str]]
    rows: int


def survey(paths: Iterable[Path], encoding: str | None = None) -> list[SheetSurvey]:
    """Describe each file or sheet without reading its rows into a table."""
    errors: list[Note] = []
    found = []
    for file in find_files(paths, [], errors):
        try:
            grids = [grid for grid in read_grids(file, encoding, []) if not grid.cells.is_empty()]
        except InputError as error:
            errors += error.notes
            continue
        for grid in grids:
            rows = head_rows(grid)
            try:
                heading = recognise(grid, HISTORY, ReadOptions(), alone=len(grids) == 1)
            except InputError as error:
                heading = error.notes[0]
            at, headers = max(rows, key=lambda row: len(row[1]))
            table = heading.values.get("table") if isinstance(heading, Note) else None
            if isinstance(heading, Heading):
                at, headers, table = heading.row, heading.headers, heading.match.table.name
            below = [cells for row, cells in rows if row > at]
            examples = {
                header: list(dict.fromkeys(cells[column] for cells in below if column in cells))[
                    :_EXAMPLES
                ]
                for column, header in headers.items()
            }
            found.append(
                SheetSurvey(grid.source, table, examples, int((grid.cells["row"] > at).sum()))
            )
    if errors:
        raise InputError(*errors)
    return found


def matched_columns(table: Table, headers: Iterable[str]) -> dict[str, str]:
    """The header that the reader would take for each of the table's columns."""
    named = {f"c{n}": header for n, header in enumerate(headers)}
    return {name: named[at] for name, at in match_headers(table, named, {}).found.items()}
