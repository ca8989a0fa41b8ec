"""What the reader returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import polars as pl

from railrams.notes import LEVELS, Note, Place
from railrams.tables.schemas.history_tables import HISTORY
from railrams.tables.schemas.schema import Table

# A note keeps this many of its rows, and says how many there are in all.
MOST_PLACES = 10_000


@dataclass(frozen=True)
class Source:
    """One file or sheet as it was read. `columns` pairs each column with its header."""

    name: str
    table: str
    encoding: str | None
    header_row: int
    columns: Mapping[str, str]
    conventions: Mapping[str, str]
    ignored: tuple[str, ...]
    rows: int
    left_out: int
    not_selected: int


@dataclass(frozen=True)
class Tables:
    """Typed frames by table name, all in one distance unit.

    Each frame has every column of its table, and `source`, `row` and `selected`. Rows that
    `--only` passed over are kept with `selected` false: they still tell when the log began and
    when a part was renewed.
    """

    frames: Mapping[str, pl.DataFrame]
    distance_unit: str = "km"
    currency: str | None = None
    sources: tuple[Source, ...] = ()
    notes: tuple[Note, ...] = ()
    only: tuple[tuple[str, str], ...] = ()

    def __contains__(self, name: str) -> bool:
        return name in self.frames

    def __getitem__(self, name: str) -> pl.DataFrame:
        """The table's frame, which is empty if the table was not given."""
        table = next(table for table in HISTORY if table.name == name)
        return completed(table, self.frames.get(name, pl.DataFrame()))

    def in_users_terms(self, notes: Iterable[Note]) -> tuple[Note, ...]:
        """The notes, gravest first, with each column under the header that its file gives it."""
        headers = {
            (s.name, name): header for s in self.sources for name, header in s.columns.items()
        }

        def renamed(place: Place) -> Place:
            return place._replace(
                column=headers.get((place.source or "", place.column or ""), place.column)
            )

        return tuple(
            note
            if note.code.startswith("unreadable")
            else replace(note, places=tuple(map(renamed, note.places)))
            for note in sorted(notes, key=lambda note: LEVELS.index(note.level))
        )


def completed(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """`frame` with each of the table's columns, in its type."""
    if not frame.width:
        return pl.DataFrame(schema=table.schema)
    if list(frame.schema.items())[: len(table.schema)] == list(table.schema.items()):
        return frame.clone()
    return frame.with_columns(
        (pl.col(name) if name in frame else pl.lit(True if name == "selected" else None))
        .cast(dtype)
        .alias(name)
        for name, dtype in table.schema.items()
    ).select(*table.schema, pl.exclude(list(table.schema)))


def places(frame: pl.DataFrame, column: str | None = None) -> list[Place]:
    """The rows of a typed frame, for a note."""
    rows = frame.sort("source", "row").head(MOST_PLACES)
    if column is None:
        return [Place(*row) for row in rows.select("source", "row").iter_rows()]
    value = pl.col(column).cast(pl.String).str.replace(r"( 00:00:00)?\.0+$", "")
    if frame.schema[column] == pl.String:
        value = pl.col(column)
    cells = rows.select("source", "row", value).iter_rows()
    return [Place(source, row, column, text) for source, row, text in cells]
