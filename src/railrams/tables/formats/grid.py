"""A sheet or file as rows of text, before anything is known about its meaning."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from railrams.language import N_
from railrams.notes import InputError, Note, problem, refusal
from railrams.tables.cells.text import UNTIDY, tidy, tokens


@dataclass(frozen=True)
class Grid:
    """The cells of one sheet or file, as text.

    Attributes:
        cells: A text column for each column of the file, and `row`, the row's number.
        field_counts: For delimited text, how many fields each of the first rows has.
        numbers: For a typed format, gives the cells that are stored as numbers, which need no guess
            at a decimal mark. It has the shape of `cells`.
        merged: For each column, the rows that only continue a merged cell.
        from_1904: Day numbers count from 1904, as in workbooks made on old Macs.
    """

    path: Path
    source: str
    cells: pl.DataFrame
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    field_counts: Mapping[int, int] = field(default_factory=dict)
    numbers: Callable[[], pl.DataFrame] | None = None
    merged: Mapping[str, Sequence[int]] = field(default_factory=dict)
    from_1904: bool = False

    @property
    def own_name(self) -> str:
        """The words of the sheet's name or, where that tells nothing, of the file's."""
        telling = self.sheet and not re.fullmatch(
            r"(?i)(sheet|tabelle|data|시트)?[\W\d월]*", self.sheet
        )
        return " ".join(tokens((self.sheet if telling else None) or self.path.stem))


def unreadable_table(source: str, error: BaseException) -> InputError:
    """The refusal of a file on which its format's parser gave up."""
    template = N_("{source} is not a table that can be read ({cause}).")
    cause = str(error).partition("\n")[0][:200]
    return refusal("unreadable-file", template, source=source, cause=cause)


def cannot_open(source: str, cause: str | None) -> Note:
    template = N_("{source} cannot be opened: {cause}.")
    return problem("unreadable-file", template, source=source, cause=cause)


def numbered(frame: pl.DataFrame, first_row: int = 1) -> pl.DataFrame:
    """Name a frame's columns c0, c1... and number its rows in `row`."""
    names = {name: f"c{index}" for index, name in enumerate(frame.columns)}
    return frame.rename(names).with_row_index("row", offset=first_row)


def tidy_cells(frame: pl.DataFrame) -> pl.DataFrame:
    """Tidy each cell of a numbered frame, and drop the rows that hold nothing."""
    columns = [name for name in frame.columns if name != "row"]
    if not columns:
        return frame
    # Polars looks through the columns side by side.
    untidy = frame.select(pl.col(columns).str.contains(UNTIDY).any()).row(0, named=True)
    frame = frame.with_columns(tidy(frame[name]) for name in columns if untidy[name])
    return frame.filter(pl.any_horizontal(pl.col(columns).is_not_null()))
