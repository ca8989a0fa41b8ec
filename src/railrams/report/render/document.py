"""A report's content, worded but not yet laid out. HTML, terminal and workbook all show one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import polars as pl

from railrams.notes import Note

Tone = Literal["act", "watch", "fine", "plain"]


@dataclass(frozen=True)
class Lookup:
    """The rows of a record set in which a column has a value; all rows without a column."""

    records: str
    column: str | None = None
    value: str | None = None


@dataclass(frozen=True)
class Cell:
    """A table cell with a link, a tone, or a `depth` that indents it as a branch of a tree."""

    text: str
    anchor: str | None = None
    lookup: Lookup | None = None
    tone: Tone | None = None
    href: str | None = None
    depth: int = 0
    strong: bool = False


@dataclass(frozen=True)
class Table:
    """A table of text. Its first `labels` columns, and those in `wordy`, are words and not numbers.

    The terminal shows only the first `brief_columns`.
    """

    headers: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    labels: int = 1
    wordy: Sequence[int] = ()
    caption: str = ""
    brief_columns: int | None = None


@dataclass(frozen=True)
class Tile:
    """One headline number, with its label and a line of detail."""

    label: str
    value: str
    detail: str = ""
    lookup: Lookup | None = None
    href: str | None = None


@dataclass(frozen=True)
class Tiles:
    items: Sequence[Tile]


@dataclass(frozen=True)
class Finding:
    """A conclusion first, then its evidence."""

    headline: str
    body: str
    tone: Tone = "plain"
    anchor: str | None = None
    href: str | None = None


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Link:
    text: str
    href: str


@dataclass(frozen=True)
class Chart:
    """A titled chart. `figure` is a Plotly figure as plain data."""

    title: str
    figure: Mapping[str, Any]
    caption: str = ""


@dataclass(frozen=True)
class Charts:
    items: Sequence[Chart]


@dataclass(frozen=True)
class Drawing:
    """A diagram, as SVG markup in which users' text is already escaped."""

    svg: str


@dataclass(frozen=True)
class Rendered:
    """Blocks that were laid out earlier, and kept as markup."""

    html: str


@dataclass(frozen=True)
class Notes:
    items: Sequence[Note]


@dataclass(frozen=True)
class Section:
    """A titled run of blocks.

    `brief` sections make up the terminal summary. A `folded` one opens on a click.
    """

    title: str
    blocks: Sequence["Block"]
    anchor: str | None = None
    brief: bool = False
    folded: bool = False


Block = Table | Tiles | Finding | Paragraph | Link | Charts | Drawing | Rendered | Notes | Section


@dataclass(frozen=True)
class Sheet:
    """A worksheet of unrounded values. `headers` words the frame's columns; others are left out."""

    name: str
    frame: pl.DataFrame
    headers: Mapping[str, str]


@dataclass(frozen=True)
class Document:
    """A whole report. `records` are the sets of rows that its lookups lead to."""

    title: str
    subtitle: str
    sections: Sequence[Section]
    banner: str | None = None
    records: Mapping[str, Sheet] = field(default_factory=dict)


def charts_of(figures: Mapping[str, Mapping[str, Any] | None]) -> Charts:
    """Charts from their titles and figures. One with no figure is left out."""
    return Charts([Chart(title, figure) for title, figure in figures.items() if figure])


def sheet_of(name: str, headers: Sequence[str], rows: Sequence[Sequence[object]]) -> Sheet:
    """Build a sheet from rows of plain values."""
    keys = [str(n) for n in range(len(headers))]
    frame = pl.DataFrame(rows, schema=keys, orient="row", infer_schema_length=None)
    return Sheet(name, frame, dict(zip(keys, headers, strict=True)))
