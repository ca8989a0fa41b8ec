"""Whether a usage table holds meter readings, or the amounts run in each period."""

import re

import polars as pl

from railrams.language import N_, Text
from railrams.notes import Note, info
from railrams.tables.cells.dates import parse_months
from railrams.tables.cells.text import tokens
from railrams.tables.matching.recognition import stated_for
from railrams.tables.matching.row_blocks import Block
from railrams.tables.schemas.history_tables import USAGE_METERS

_PERIODS = {"day": N_("day"), "week": N_("week"), "month": N_("month"), "year": N_("year")}
_DAYS = {"day": 1, "week": 7, "month": 31, "year": 366}
_OF_METERS = r"odo|cumul|\breading|\bmeter\b|counter|to date|life|누적|적산|누계"
_OF_AMOUNTS = (
    r"daily|monthly|per (?:day|month)|(?:km|miles|distance) (?:run|travell?ed|driven|operated)|"
    r"^(?:일|일일|월|월간|당일)주행"
)
# No one asset runs more in a day. A column that would need it is a meter with faults.
_MOST_A_DAY = {"distance": 4000, "hours": 24, "cycles": 100_000}
# An odometer of a train in service gains more than this.
_LEAST_A_DAY = 10
_MOST_FALLS, _FEWEST_STEPS = 0.25, 4


def with_periods(block: Block, rows: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """Give `per` to the typed `rows` that are amounts, and note it in `block.per`."""
    stated = stated_for(block.grid, block.options.running)
    if "per" in block.match.found or rows.is_empty():
        return rows
    block.per = stated or _judged(block, rows)
    if block.per == "readings" and not stated and _names_months(block):
        template = N_(
            "{source} was read as meter readings at the end of each month. If they are each "
            "month's amounts, give {@running:{source}=month}."
        )
        notes.append(info("running-as-readings", template, source=block.grid.source))
    if block.per in (None, "readings"):
        return rows
    if not stated:
        template = N_(
            "{source} was read as the amounts run in each {period}, and not as meter readings. To "
            "change that, give {@running:{source}=readings}."
        )
        period = Text(_PERIODS[block.per or ""])
        notes.append(info("running-as-amounts", template, source=block.grid.source, period=period))
    if block.per == "week" and "ending" in tokens(block.header(block.table.by_name["date"])):
        rows = rows.with_columns(pl.col("date") - pl.duration(days=6))
    return rows.with_columns(per=pl.lit(block.per))


def _judged(block: Block, rows: pl.DataFrame) -> str | None:
    """A period, `readings`, or None where too few rows leave it open."""
    name = next((name for name in USAGE_METERS if rows[name].count()), None)
    if name is None:
        return None
    source = name if name in block.match.found else "reading"
    header = " ".join(tokens(block.header(block.table.by_name[source])))
    if re.search(_OF_METERS, header):
        return "readings"
    ordered = rows.select("asset", "date", name).drop_nulls().sort("asset", "date")
    same = pl.col("asset") == pl.col("asset").shift()
    steps = ordered.select(
        step=pl.col(name).diff().filter(same),
        days=pl.col("date").diff().dt.total_days().filter(same),
    )
    # A zero is an idle day among amounts and a placeholder among readings, so it tells nothing.
    run = ordered.filter(pl.col(name) > 0).select(step=pl.col(name).diff().filter(same))["step"]
    period = _period(block, steps["days"], f"{header} {block.grid.own_name}")
    falls, rises = int((run < 0).sum()), int((run > 0).sum())
    if (ordered[name].quantile(0.9, "lower") or 0) > _MOST_A_DAY[name] * _DAYS[period]:
        return "readings"
    if _names_months(block) or re.search(_OF_AMOUNTS, header):
        # Amounts seldom rise so often with hardly a fall, or double as they do.
        growth = ordered.group_by("asset").agg(pl.col(name).last() / pl.col(name).first())[name]
        is_meter = falls < 0.1 * rises and (rises >= 3 or (growth > 1.8).all())
        creeps = name == "distance" and (run.quantile(0.5) or 0) < _LEAST_A_DAY * _DAYS[period]
        return "readings" if is_meter and not creeps else period
    if falls > max(1, _MOST_FALLS * run.len()) or (
        run.len() >= _FEWEST_STEPS and not falls + rises
    ):
        return period
    return "readings" if run.len() >= _FEWEST_STEPS else None


def _names_months(block: Block) -> bool:
    return parse_months(block.text("date").drop_nulls().head(20)).null_count() == 0


def _period(block: Block, gaps: pl.Series, said: str) -> str:
    """The period of a row, by its date's form, the usual gap between rows, or the header."""
    if _names_months(block):
        return "month"
    gaps = gaps.filter(gaps > 0)
    for period, least, most in ("week", 7, 7), ("month", 26, 35), ("year", 360, 370):
        if gaps.is_between(least, most).sum() > 0.7 * gaps.len():
            return period
    return "month" if gaps.is_empty() and re.search("month|월", said) else "day"
