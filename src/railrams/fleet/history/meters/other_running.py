"""Running that was not given as meter readings: amounts for periods, and odometers on events."""

from datetime import datetime

import numpy as np
import polars as pl

from railrams.fleet.history.register import Register
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.tables import Tables
from railrams.tables.event_kinds import EventKind
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.history_tables import USAGE, USAGE_METERS
from railrams.tables.table_set import with_all_columns

_LENGTHS = {"day": "1d", "week": "1w", "month": "1mo", "year": "1y"}
_MOST_FALLS = 0.25


def amounts_as_readings(usage: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """Put running totals in place of the rows that are amounts.

    An asset's own readings hold within their span, and its amounts go on from their ends.
    """
    if not usage["per"].count():
        return usage
    readings, amounts = usage.filter(pl.col("per").is_null()), usage.drop_nulls("per")
    length = pl.col("per").replace_strict(_LENGTHS)
    start = pl.col("date").dt.truncate(length.replace("1w", "1d"))
    # The last second of the period, so that December does not reach into the next year.
    end = start.dt.offset_by(length) - pl.duration(seconds=1)
    now = pl.lit(datetime.now().replace(microsecond=0))
    under_way = (start < now) & (now < end) & (pl.col("per") != "day")
    amounts = amounts.with_columns(start=start, date=pl.when(under_way).then(now).otherwise(end))
    pieces = [readings]
    for meter in (name for name in USAGE_METERS if amounts[name].count()):
        totals = _totals(amounts.drop_nulls(meter), meter, notes)
        pieces.append(_beyond_readings(totals, readings.drop_nulls(meter), meter))
    return with_all_columns(USAGE, pl.concat(pieces, how="diagonal"))


def _totals(amounts: pl.DataFrame, meter: str, notes: list[Note]) -> pl.DataFrame:
    """Each asset's sum so far at the end of each period, and at its start after a gap."""
    periods = (
        amounts.group_by("asset", "date")
        .agg(
            pl.col(meter).sum(),
            pl.col("start").min(),
            pl.col("per", "source", "row", "selected").first(),
        )
        .sort("asset", "date")
        .with_columns(
            total=pl.col(meter).cum_sum().over("asset"),
            before=pl.col("date").shift().over("asset"),
        )
    )
    gap = pl.col("start") - pl.col("before") > pl.duration(days=1)
    template = N_(
        "Before {count:amount|amounts} of running, a period is missing. It was taken as no "
        "running. If the asset did run, add the row."
    )
    missing = periods.filter(gap, pl.col("per") != "day", "selected")
    notes += about_rows(warning, "periods-without-running", template, missing, "asset")
    kept = "asset", "source", "row", "selected"
    starts = periods.filter(gap.fill_null(True))
    starts = starts.select(*kept, date="start", **{meter: pl.col("total") - pl.col(meter)})
    return pl.concat([starts, periods.select(*kept, "date", **{meter: "total"})]).sort(
        "asset", "date"
    )


def _beyond_readings(totals: pl.DataFrame, readings: pl.DataFrame, meter: str) -> pl.DataFrame:
    both = totals["asset"].is_in(readings["asset"].implode())
    pieces = [totals.filter(~both)]
    read = readings.sort("date").partition_by("asset", as_dict=True) if both.any() else {}
    for asset, sums in totals.filter(both).partition_by("asset", as_dict=True).items():
        at, values = sums["date"].dt.epoch("s").to_numpy(), sums[meter].to_numpy()
        ends, shown = (
            read[asset]["date"].dt.epoch("s")[[0, -1]].to_numpy(),
            read[asset][meter][[0, -1]].to_numpy(),
        )
        # Between the last reading and the first amount, the asset ran at the amounts' pace.
        pace = (values[-1] - values[0]) / max(at[-1] - at[0], 1)
        sums_then = np.interp(ends, at, values) + pace * (ends - np.clip(ends, at[0], at[-1]))
        shift = np.where(at < ends[0], *(shown - sums_then))
        pieces.append(
            sums.with_columns(pl.col(meter) + shift).filter((at < ends[0]) | (at > ends[1]))
        )
    return pl.concat(pieces)


def event_readings(tables: Tables, notes: list[Note]) -> pl.DataFrame:
    """The events' odometers as usage rows, with `at_failure`, if they rise as a meter does."""
    rows = (
        tables["events"]
        .drop_nulls(["asset", "distance"])
        .filter(pl.col("distance") > 0, "selected")
    )
    if tables["assets"].height:
        rows = rows.filter(pl.col("asset").is_in(tables["assets"]["asset"].implode()))
    rows = rows.select(
        "asset",
        "date",
        "distance",
        "source",
        "row",
        "selected",
        at_failure=pl.col("kind") == EventKind.FAILURE,
    ).sort("asset", "date", "distance")
    steps = rows.select(pl.col("distance").diff().over("asset")).to_series()
    if (steps < 0).sum() > max(1, _MOST_FALLS * steps.count()):
        template = N_(
            "The events' distances fall too often to be odometer readings, and were not used."
        )
        notes += about_rows(
            warning, "event-distances-unused", template, rows.filter(steps < 0), "distance"
        )
        return rows.clear()
    return rows if steps.count() or tables["usage"].height else rows.clear()


def beside_usage(
    on_events: pl.DataFrame, usage: pl.DataFrame, register: Register, notes: list[Note]
) -> pl.DataFrame:
    """The `event_readings` that add to the usage table, as it was given.

    They lengthen an asset's own readings, and stand in where nothing in its train has any.
    """
    metered = usage.drop_nulls("distance")
    spans = metered.group_by("asset").agg(
        first=pl.col("date").min(), last=pl.col("date").max(), read=pl.col("per").is_null().all()
    )
    # A car that has changed trainset is unmetered only if all of them are.
    stays, ids = register.stays, register.ids(pl.col("asset"))
    read = stays.filter(pl.col("id").is_in(spans.select(ids).to_series().implode()))["root"]
    unmetered = ~ids.is_in(stays.filter(pl.col("root").is_in(read.implode()))["id"].implode())
    day = pl.col("date").dt.date()
    outside = pl.col("read") & ~day.is_between(pl.col("first").dt.date(), pl.col("last").dt.date())
    used = (
        on_events.join(spans, on="asset", how="left")
        .filter(unmetered | outside)
        .select(on_events.columns)
    )
    template = N_(
        "The odometer on {count:event|events} gave running. Where an asset's first reading is at a "
        "failure, MDBF counts from that failure and without it."
    )
    notes += about_rows(info, "running-from-events", template, used)
    return used
