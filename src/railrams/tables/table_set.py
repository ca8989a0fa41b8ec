"""What the reader returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import polars as pl

from railrams.notes import LEVELS, Note, Place
from railrams.tables.options import ReadOptions
from railrams.tables.schemas.history_tables import HISTORY
from railrams.tables.schemas.schema import Table

# A note keeps this many of its rows, and says how many there are in all.
MOST_PLACES = 10_000


@dataclass(frozen=True)
class Source:
    r"""How one file or sheet was read: its table, its columns, and the fate of its rows.

    Attributes:
        name: The file's name, with the sheet's in brackets.
        table: The table that it was taken for, such as `events`.
        encoding: The encoding of a text file, and None for other formats.
        header_row: The row of its headers, numbered as a spreadsheet shows it.
        columns: The header that each column was read from, by the column's name.
        conventions: The date order or decimal mark of each column in which it mattered.
        ignored: The headers that were not used.
        rows: The number of data rows.
        left_out: How many of them could not be read.
        not_selected: How many of them `ReadOptions.only` passed over.

    Example:
        >>> from railrams import read_tables
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     file = Path(folder, "log.csv")
        ...     _ = file.write_text("Date,Train,Weather\n25/03/2024,T01,rain\n")
        ...     (source,) = read_tables(file).sources
        >>> source.table, source.columns, source.conventions, source.ignored
        ('events', {'date': 'Date', 'asset': 'Train'}, {'date': 'dmy'}, ('Weather',))
    """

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
    r"""A depot's tables as typed Polars frames, with a record of how they were read.

    `read_tables` returns one. `tables["events"]` gives a frame of the history, which is empty if
    that table was not given, and `"events" in tables` tells whether it was.

    Each frame has every column of its table, and `source`, `row` and `selected`. Rows that `only`
    passed over are kept with `selected` false: they still tell when the log began and when a part
    was renewed.

    Attributes:
        frames: The frames that were read, by the table's name.
        distance_unit: `km` or `mi`, the unit of every distance in them.
        currency: The currency that the costs name, if they name just one.
        sources: How each file or sheet was read.
        notes: What was assumed, and what could not be used.
        only: The pairs of header and glob that selected the rows.
        set_aside: The log's rows that were unreadable or given twice, each with that `outcome`.
        merge_within: Failures of one item that are at most this many days apart count as one.
        profile: Options that hold every choice of this reading, for `write_profile`.

    Example:
        >>> from railrams import read_tables
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     _ = Path(folder, "usage.csv").write_text("asset,date,miles\nT01,2024-03-05,1200\n")
        ...     tables = read_tables(folder)
        >>> "usage" in tables, tables["events"].height, tables.distance_unit
        (True, 0, 'mi')
    """

    frames: Mapping[str, pl.DataFrame]
    distance_unit: str = "km"
    currency: str | None = None
    sources: tuple[Source, ...] = ()
    notes: tuple[Note, ...] = ()
    only: tuple[tuple[str, str], ...] = ()
    set_aside: pl.DataFrame = field(default_factory=pl.DataFrame, repr=False)
    merge_within: float | None = None
    profile: ReadOptions | None = field(default=None, repr=False)

    def __contains__(self, name: str) -> bool:
        return name in self.frames

    def __getitem__(self, name: str) -> pl.DataFrame:
        """The table's frame, which is empty if the table was not given."""
        table = next(table for table in HISTORY if table.name == name)
        return with_all_columns(table, self.frames.get(name, pl.DataFrame()))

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


def with_all_columns(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """Give `frame` each of the table's columns, in its type."""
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
