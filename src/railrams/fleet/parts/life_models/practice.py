"""What renewed a part's items before the log besides failure, as far as the log bears it out."""

from datetime import date

import polars as pl

from railrams.fleet.evidence.part_evidence import CatalogueEntry
from railrams.fleet.history.clock import DAY, moment
from railrams.language import N_
from railrams.life.sockets.sockets import Practice
from railrams.notes import Note, info, warning

_FEWEST = 5
# Planned replacements keep to an interval if half of them lie within this share of it.
_STEADY = 0.25
# A log that should hold this many planned replacements, and has none, contradicts the interval.
_TELLING = 3
# For each item, over the unseen years.
_FEW_SWAPS = 0.1
# Planned renewals that a silence at the start of the log would have held.
_SILENT = 10
_BY_CHANCE = ("not-chargeable", "not-selected")


def practice_of(
    lives: pl.DataFrame, entry: CatalogueEntry, interval: float | None
) -> tuple[Practice, list[Note]]:
    """The practice in the log, to be carried into the unseen years; and what that assumes.

    `interval` is the catalogue's, on the part's meter.
    """
    rows = lives.drop_nulls("pool").with_columns(watched=pl.col("clock_to") - pl.col("clock_from"))
    running = float(rows["watched"].sum())
    late = bool((rows["unseen"] > 0).any() or rows["undated"].any())
    kept, notes = _interval_kept(rows, interval, running)
    chance = pl.col("ended_by").is_in(_BY_CHANCE) | (pl.col("life").is_null() & ~pl.col("failed"))
    removals = rows.select((chance | (pl.col("planned_alone") & (kept is None))).sum()).item()
    if cycle := rows["cycle_days"].max():
        template = N_(
            "All its items were taken to be renewed about every {days} days before the log too, as "
            "the overhauls or planned replacements in it are."
        )
        notes.append(info("cycle-carried-back", template, days=round(float(str(cycle)))))
    # A cycle that was carried back shows that the positions were due before the log.
    if (kept or cycle) and (began := _planned_work_begins(rows, kept or 0)):
        template = N_(
            "Its planned renewals begin only on {day}. If that practice was new then, this fit is "
            "unsound[[: give {@until:{day}}||]]."
        )
        notes.append(warning("practice-began-late", template, day=began))
    gap = None
    if days := rows["examination_days"].max():
        gap = (
            float(str(days))
            * running
            / max(float((rows["last_day"] - rows["first_day"]).sum()), 1e-9)
        )
    rate = removals / running if running and not entry.repairable else 0.0
    moved_on = (pl.col("ended_by") == "install") & (
        pl.col("last_day") < pl.col("last_day").max().over("life")
    )
    swaps = rows.select(moved_on.sum()).item() / running if running else 0.0
    unseen = rows.select(pl.col("unseen").filter(pl.col("unseen") > 0).mean()).item() or 0
    if swaps * unseen <= _FEW_SWAPS:
        swaps = 0.0
    else:
        template = N_(
            "Its items often change places, so one that was fitted before the log may have come "
            "from any asset."
        )
        notes.append(info("swaps-carried-back", template))
    return Practice(kept, rate, gap or None, entry.repairable, swaps), notes if late else []


def _planned_work_begins(rows: pl.DataFrame, length: float) -> date | None:
    """The day of the first planned renewal, if the positions that were due had none long before."""
    days = (
        rows.filter(pl.col("ended_by").is_in(["preventive", "overhaul"]))["last_day"]
        .unique()
        .to_numpy()
    )
    if days.size < 2 * _FEWEST:
        return None
    start, end = rows.select(pl.col("first_day").min(), pl.col("last_day").max()).row(0)
    silence, rest = days.min() - start, end - days.min()
    # In a young fleet, none was due at first.
    old = (
        rows.filter(pl.col("first_day") < days.min())
        .select((pl.col("since_new") - pl.col("watched") > 1.1 * length).mean())
        .item()
        > 0.2
    )
    unlikely = days.size * silence > _SILENT * rest and silence > rest / 4
    return moment(int(days.min() * DAY)).date() if old and unlikely else None


def _interval_kept(
    rows: pl.DataFrame, stated: float | None, running: float
) -> tuple[float | None, list[Note]]:
    planned = rows.filter("planned_alone")
    least_age = pl.col("seen_before") + pl.col("watched")
    ages = planned.filter(pl.col("fitted").is_not_null()).select(least_age).to_series().drop_nulls()
    low, middle, high = (ages.quantile(share) or 0.0 for share in (0.25, 0.5, 0.75))

    def is_kept(interval: float) -> bool:
        overrun = rows.select((least_age > (1 + _STEADY) * interval).sum()).item()
        return bool(overrun < planned.height / 2)

    carried = N_("Items were taken to be replaced at an age of {age} before the log too.")
    for interval in middle * (ages.len() >= _FEWEST and high - low < _STEADY * middle), stated:
        if interval and is_kept(interval):
            return interval, [info("interval-carried-back", carried, age=float(f"{interval:.3g}"))]
    in_blocks = rows["ended_by"].is_in(["preventive", "overhaul"]).sum() > 2 * planned.height
    if not stated or in_blocks:
        return None, []
    if not planned.height and running < _TELLING * stated:
        return stated, [info("interval-carried-back", carried, age=float(f"{stated:.3g}"))]
    template = N_(
        "The log does not bear out the current interval, so it was not assumed before the log. If "
        "planned replacements are done but not logged, add them: without them the items look older "
        "than they are."
    )
    return None, [warning("interval-not-borne-out", template)]
