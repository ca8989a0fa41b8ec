"""Rows of indices laid out as a table, one declared column at a time."""

from collections.abc import Callable
from typing import Any

import polars as pl

from railrams.language import _
from railrams.report.fleet.indices.extremes import figure, has_figure
from railrams.report.render.document import Cell, Table
from railrams.report.render.number_text import number, span

Row = dict[str, Any]
# Each column's header, and what it shows of a row.
Columns = list[tuple[str, Callable[[Row], str | Cell]]]


def column(
    rows: pl.DataFrame, key: str, header: str, show: Callable[[float | None], str] = number
) -> Columns:
    """The column that shows `key`, or no column if no row has a value."""
    return [(header, lambda row: figure(row, key, show))] if has_figure(rows, key) else []


def bounds_column(index: str, header: str) -> Columns:
    """The column that shows the bounds of `index`."""
    return [(header, lambda row: span(row[f"{index}_lower"], row[f"{index}_upper"]))]


def cut_short(caption: str, most: int, count: int) -> str:
    """The caption, saying so if only the first `most` of `count` rows are shown."""
    rest = _("The first {shown} of {count}.", shown=most, count=count)
    return f"{caption} {rest}" if count > most else caption


def index_table(
    rows: pl.DataFrame, columns: Columns, labels: int, caption: str, *, most: int, brief: int
) -> Table:
    """A table of the first `most` rows. The terminal shows its first `brief` columns."""
    cells = [[show(row) for _header, show in columns] for row in rows.head(most).to_dicts()]
    headers, caption = [header for header, _show in columns], cut_short(caption, most, rows.height)
    return Table(headers, cells, labels, caption=caption, brief_columns=brief)
