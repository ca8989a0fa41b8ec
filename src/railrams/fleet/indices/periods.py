"""Periods of totals: when each begins, and what may be amiss in a run of them."""

from itertools import pairwise

import polars as pl

from railrams.language import N_
from railrams.notes import Note, warning

_FIRST_MONTH = {"Q1": "01", "Q2": "04", "Q3": "07", "Q4": "10"}
# Chance alone seldom makes this many periods each exceed the last.
_SIGNIFICANT_RISE = 7
_LEAST_RISE = 3


def begins(period: pl.Expr) -> pl.Expr:
    """When each period begins. It is null for a period that is only numbered."""
    month = period.str.replace_many(_FIRST_MONTH).str.replace(r"^(\d{4})$", "${1}-01")
    dated = month.str.extract(r"^((?:19|20)\d\d-\d\d)$") + "-01"
    return dated.str.to_datetime("%Y-%m-%d", strict=False)


def note_running_totals(by_asset: pl.DataFrame, meter: str, notes: list[Note]) -> None:
    """Warn where meter readings seem to stand in for each period's running."""
    running = pl.col(meter).sort_by(pl.col("month").str.zfill(4)).drop_nulls()
    steep = (running.len() >= _LEAST_RISE) & (
        running.last() > 0.8 * running.len() * running.first()
    )
    rising = (running.diff() > 0).all() & (steep | (running.len() >= _SIGNIFICANT_RISE))
    share = by_asset.group_by("asset").agg(rising=rising).select(pl.col("rising").mean()).item()
    if (share or 0) > 0.5:
        template = N_(
            "The running rises in every period, as meter readings do, but was taken as each "
            "period's own. If it is a total so far, every figure is wrong: give the differences."
        )
        notes.append(warning("totals-look-cumulative", template))


def note_missing_periods(periods: list[str], notes: list[Note]) -> None:
    """Warn of gaps between `periods`, which are in order."""
    gaps = [
        f"{before} – {after}"
        for before, after in pairwise(periods)
        if (one := _span(before)) and (other := _span(after)) and other[0] > one[1]
    ]
    if gaps:
        template = N_("Periods are missing between: {gaps}. The test takes no account of them.")
        notes.append(warning("periods-missing", template, gaps=gaps))


def _span(period: str) -> tuple[int, int] | None:
    """Where a period begins and where the next should, in months or in its own numbering."""
    whole, _dash, part = period.partition("-")
    if not whole.isdecimal():
        return None
    if not part:
        length = 12 if 1900 <= int(whole) < 2100 else 1
        return length * int(whole), length * (int(whole) + 1)
    month = _FIRST_MONTH.get(part, part)
    if not month.isdecimal():
        return None
    first = 12 * int(whole) + int(month) - 1
    return first, first + (3 if part in _FIRST_MONTH else 1)
