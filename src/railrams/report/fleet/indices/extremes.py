"""Figures as text, at both extremes where blank cells leave them open."""

from collections.abc import Callable, Mapping
from typing import Any

import polars as pl

from railrams.language import _
from railrams.report.render.number_text import number, span

_ENDS = {
    "failures": ("failures_fewest", "failures"),
    "service_failures": ("service_failures_fewest", "service_failures_most"),
    "safety_index": ("safety_index", "safety_index_worst"),
}
# A blank amount has no limit, so these are known from one side only.
_AT_LEAST = {"delay_minutes": "blank_delay"}
_AT_MOST = {"operational_availability": "blank_downtime"}
# Extremes within this share of each other are shown as the one figure.
_TRIFLING = 0.02


def _ends(row: Mapping[str, Any], key: str) -> tuple[float | None, float | None]:
    if row.get(_AT_LEAST.get(key, "")):
        return row[key], None
    if row.get(_AT_MOST.get(key, "")):
        return None, row[key]
    low, high = _ENDS.get(key, (f"{key}_worst", f"{key}_best"))
    return (row[low], row[high]) if row.get(low) is not None else (row[key], row[key])


def has_figure(rows: pl.DataFrame, key: str) -> bool:
    """Whether any of the rows has this figure, or an extreme of it."""
    names = key, *_ENDS.get(key, (f"{key}_worst",))
    return any(rows[name].count() for name in names if name in rows)


def is_open(row: Mapping[str, Any], key: str) -> bool:
    """Whether the row's blanks leave this figure open."""
    low, high = _ends(row, key)
    return low != high


def figure(row: Mapping[str, Any], key: str, show: Callable[[float | None], str] = number) -> str:
    """One of a row's indices, or the range of it that the blanks allow."""
    low, high = _ends(row, key)
    blank = row.get(_AT_LEAST.get(key) or _AT_MOST.get(key, ""))
    few = blank and blank < _TRIFLING / 2 * (row.get("failures") or 0)
    close = low and high and high < (1 + _TRIFLING) * low
    return show(row[key]) if (few or close) and row[key] else between(low, high, show)


def between(
    low: float | None, high: float | None, show: Callable[[float | None], str] = number
) -> str:
    """The range between two extremes, or their one value."""
    alike = low == high or (low is not None and high is not None and show(low) == show(high))
    return show(low) if alike else span(low, high, show=show)


def blanks(count: int) -> str:
    """The words that say why a figure is a range."""
    return _("blank cells for {count:failure|failures}", count=count) if count else ""
