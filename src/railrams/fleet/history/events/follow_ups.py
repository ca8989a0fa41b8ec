"""The orders that belong to one failure: by their link, their number, or their nearness in time."""

import numpy as np
import polars as pl

from railrams.fleet.history.clock import DAY, Ints
from railrams.language import N_, Text
from railrams.notes import Note, info, warning
from railrams.tables import Tables
from railrams.tables.event_kinds import EventKind
from railrams.tables.reading.like_items import UNMARKED_FAILURE, items_held
from railrams.tables.row_notes import about_rows

_FAILURE = (pl.col("kind") == EventKind.FAILURE) & pl.col("outcome").is_null()
_ITEM = pl.struct("asset", "position", what=pl.coalesce("part", "subsystem", "code")).hash()
# Like rows on one day, of an asset that holds several such items, are not of one item.
_OWN_ITEM = pl.struct(item=_ITEM, nth="nth").hash()
_ADDED = ("cost", "repair_hours")
_FILLED = ("mode", "effect", "delay_minutes", "serial_off", "serial_on")
# Rows of one number that lie further apart than this are two orders.
_LONGEST_ORDER = 60
_OFFERED_DAYS = (1, 3, 7, 14)


def like_item_numbers(rows: pl.DataFrame, tables: Tables) -> pl.Series:
    """For each row, `nth`: 0, or its number among the day's failures of several like items."""
    nth, same = pl.zeros(rows.height, pl.Int64, eager=True), ("asset", "part", "position", "date")
    if "bom" not in tables:
        return nth.alias("nth")
    unmarked = rows.lazy().filter(_FAILURE, UNMARKED_FAILURE).select("entry", *same).collect()
    further = (
        unmarked.filter(unmarked.select(same).hash_rows().is_duplicated())
        .with_columns(nth=pl.int_range(pl.len()).over(same))
        .filter(pl.col("nth") > 0)
    )
    if further.height:
        further = further.filter(further["nth"] < items_held(further, [tables.frames]))
    return nth.scatter(further["entry"], further["nth"]).alias("nth")


def first_orders(rows: pl.DataFrame, within: float | None, notes: list[Note]) -> Ints:
    """For each row, the one that it is part of. That is itself unless it is a follow-up.

    `rows` have their `entry` and `nth`, and an `outcome` if they are cancelled or planned.
    """
    first = own = np.arange(rows.height)
    if rows["follows"].count():
        first = _by_links(rows)
        # Their first order is a request, an inspection, or not in the log.
        orphans = rows.filter(_FAILURE, pl.col("follows").is_not_null(), first == own)
        first = _joined(first, orphans, pl.struct("follows", _ITEM).hash(), np.inf)
        found = rows["order"].filter(rows["order"].is_in(orphans["follows"].implode()))
        lost = orphans.filter("selected", ~pl.col("follows").is_in(found.implode()))
        template = N_(
            "{count:failure follows|failures follow} an order that is not in the log, and so "
            "counted in its place."
        )
        notes += about_rows(info, "first-order-missing", template, lost, "follows")
    if (numbers := rows["order"].drop_nulls().hash()).n_unique() < numbers.len():
        repeated = pl.col("order").is_duplicated() & pl.col("order").is_not_null()
        lines = rows.filter(repeated, pl.col("outcome").is_null())
        first = _joined(first, lines, pl.struct("order", "kind", _ITEM).hash(), _LONGEST_ORDER)
    if within:
        failures = _mergeable(rows.filter(_FAILURE, first == own))
        before, first = first, _joined(first, failures, _OWN_ITEM, within)
        merged = failures.filter((first != before)[failures["entry"].to_numpy()], "selected")
        template = N_(
            "{count:failure was|failures were} merged into an earlier one of the same item, at "
            "most {days:g} days before."
        )
        notes += about_rows(info, "orders-merged", template, merged, days=within)
    return first


def _mergeable(failures: pl.DataFrame) -> pl.DataFrame:
    found = pl.col("result").ne_missing("no-fault-found")
    return failures.filter(
        pl.col("asset").is_not_null(), found, pl.col("chargeable").fill_null(True)
    )


def _by_links(rows: pl.DataFrame) -> Ints:
    """Lead each follow-up to the highest failure above it, through any orders between."""
    numbered = rows.select("order", "entry", "date", failure=_FAILURE).drop_nulls("order")
    numbered = numbered.filter(pl.col("order").is_in(rows["follows"].drop_nulls().implode()))
    named = numbered.sort(~pl.col("failure"), "date").unique("order", keep="first")
    linked = rows["follows"].replace_strict(
        named["order"], named["entry"], default=-1, return_dtype=pl.Int64
    )
    own, above = np.arange(rows.height), linked.fill_null(-1).to_numpy()
    failure = rows.select(_FAILURE).to_series().to_numpy()
    top, looped = _highest(above, failure)
    if looped.any():
        # In a ring of links, the earliest order is the first.
        rank = rows["date"].rank("ordinal").to_numpy()
        top, _looped = _highest(np.where(looped & (rank[above] >= rank), -1, above), failure)
    # A fitting or a replacement stays an event, since it dates a new item.
    joins = pl.col("outcome").is_null() & ~pl.col("kind").is_in(
        [EventKind.PREVENTIVE, EventKind.INSTALL]
    )
    return np.where(rows.select(joins).to_series().to_numpy() & (top >= 0), top, own)


def _highest(above: Ints, wanted: np.ndarray) -> tuple[Ints, np.ndarray]:
    """The highest `wanted` row on each row's way up, or -1; and whether that way never ends."""
    top, above = np.where(wanted, np.arange(above.size), -1), above.copy()
    climbing = np.flatnonzero(above >= 0)
    for _doubling in range(above.size.bit_length() + 1):
        higher = above[climbing]
        top[climbing] = np.where(top[higher] >= 0, top[higher], top[climbing])
        above[climbing] = above[higher]
        climbing = climbing[above[climbing] >= 0]
    return top, above >= 0


def _gaps(rows: pl.DataFrame, group: pl.Expr) -> pl.DataFrame:
    """The rows by group and date, each with the `days` since the one before in its group."""
    ordered = rows.select("entry", group=group, at=pl.col("date").dt.epoch("s")).sort(
        "group", "at", "entry"
    )
    same = pl.col("group") == pl.col("group").shift()
    return ordered.with_columns(days=pl.when(same).then(pl.col("at").diff() / DAY))


def _joined(first: Ints, rows: pl.DataFrame, group: pl.Expr, days: float) -> Ints:
    """Join each of `rows` to the one before it in its group, if that is at most `days` earlier."""
    begins = (pl.col("days") > days).fill_null(True)
    runs = _gaps(rows, group).select("entry", lead=pl.when(begins).then("entry").forward_fill())
    entries, lead = runs["entry"].to_numpy(), np.arange(first.size)
    free = first[entries] == entries
    lead[entries[free]] = first[runs["lead"].to_numpy()[free]]
    return lead[first]


def folded(rows: pl.DataFrame, first: Ints) -> pl.DataFrame:
    """Give each first order its follow-ups' cost and repair time, and the cells that it lacks."""
    later = first != np.arange(first.size)
    heads = rows.select("order", "part", *_ADDED)[first[later]].rename(lambda name: f"its_{name}")
    followers = (
        rows.filter(later)
        .hstack(heads)
        .with_columns(entry=pl.Series(first[later], dtype=pl.UInt32))
    )
    # Each line of one order repeats that order's hours.
    repeats = {
        name: (pl.col("order") == pl.col("its_order")) & (pl.col(name) == pl.col(f"its_{name}"))
        for name in _ADDED[1:]
    }
    other_part = (pl.col("part") != pl.col("its_part")).fill_null(False)
    followers = followers.filter("selected").with_columns(
        *(pl.when(~same.fill_null(False)).then(name) for name, same in repeats.items()),
        pl.when(~other_part).then(pl.col("position", "mode", "serial_off", "serial_on")),
        result=pl.when(pl.col("result") != "no-fault-found").then("result"),
    )
    filled = ("part", "position", "subsystem", "code", "result", *_FILLED)
    gains = (
        followers.sort("date")
        .group_by("entry")
        .agg(
            *(pl.when(pl.col(name).count() > 0).then(pl.col(name).sum()) for name in _ADDED),
            pl.col(filled).first(ignore_nulls=True),
        )
    )
    gains = gains.select(name for name in gains.columns if gains[name].count() or name == "entry")
    more = rows.select("entry").join(gains, on="entry", how="left", maintain_order="left")

    def merged(name: str) -> pl.Expr:
        own, gain = pl.col(name), pl.lit(more[name])
        if name in _ADDED:
            return pl.coalesce(own + gain, own, gain)
        if name == "result":
            return pl.coalesce(pl.when(own != "no-fault-found").then(own), gain, own)
        return own.fill_null(gain)

    return rows.with_columns(merged(name).alias(name) for name in more.columns[1:])


def time_down(rows: pl.DataFrame, first: Ints) -> pl.DataFrame:
    """The follow-ups' downtime, as other work on the first order's item."""
    down = (first != np.arange(first.size)) & (rows["downtime_hours"] > 0).fill_null(
        False
    ).to_numpy()
    own, its = rows.filter(down), rows[first[down]]
    repeats = (own["order"] == its["order"]) & (own["downtime_hours"] == its["downtime_hours"])
    stops = pl.concat(
        [
            rows.clear(),
            own.select("entry", "date", "downtime_hours", "source", "row", "selected")
            .hstack(its.select("asset", "line", "subsystem", "part", "position", "code"))
            .with_columns(kind=pl.lit(EventKind.OTHER.value)),
        ],
        how="diagonal",
    )
    return stops.filter(~repeats.fill_null(False))


def offer_merging(events: pl.DataFrame) -> list[Note]:
    """Say what merging would change, if an item's failures come closer together than by chance."""
    cells = (
        "entry",
        "nth",
        "date",
        "asset",
        "position",
        "part",
        "subsystem",
        "code",
        "result",
        "chargeable",
    )
    failures = _mergeable(
        events.lazy().filter("selected", kind=EventKind.FAILURE).select(cells).collect()
    )
    if failures.height < 2:
        return []
    gaps = _gaps(failures, _OWN_ITEM)
    span = gaps.select((pl.col("at").max() - pl.col("at").min()) / DAY).item()
    sizes = gaps["group"].rle().struct.field("len").to_numpy().astype(float)
    close = {days: int((gaps["days"] <= days).sum()) for days in _OFFERED_DAYS}
    by_chance = float(((sizes - 1) * (1 - (1 - min(1, 7 / max(span, 7))) ** sizes)).sum())
    numbered = events["order"].count() > 0
    # A list of orders is likely to hold follow-ups. A tidy log must show them plainly.
    least = (
        max(1, 1.2 * by_chance + 2.5 * by_chance**0.5)
        if numbered
        else max(5, 3 * by_chance + 3 * by_chance**0.5)
    )
    if close[7] < max(least, 0.03 * failures.height):
        return []
    total = int((events["kind"].eq(EventKind.FAILURE) & events["selected"]).sum())
    outcome = N_("{count} with {days:day|days}")
    template = N_(
        "Are some failures follow-ups of another? {count} come within 7 days of the last on the "
        "same item, where chance would give {expected}. That makes wear-out look like early "
        "failures. With {@merge_within}, the {total} failures would become {outcomes}. "
        "Give 0 to keep them all."
    )
    outcomes = [Text(outcome, {"count": total - n, "days": days}) for days, n in close.items()]
    rows = events.filter(pl.col("entry").is_in(gaps.filter(pl.col("days") <= 7)["entry"].implode()))
    values = {"expected": round(by_chance), "total": total, "outcomes": outcomes}
    return about_rows(warning, "close-failures", template, rows, "date", **values)
