"""A part's maintenance policy, and how far each item has run under it."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import LONG_AGO, Ints, as_datetime
from railrams.language import N_
from railrams.tables.event_kinds import INSPECTION_KINDS, EventKind

KINDS = {
    "mtbf": N_("MTBF rule"),
    "age": N_("replace at an age"),
    "block": N_("replace all at an interval"),
    "inspection": N_("inspect at an interval"),
    "run-to-failure": N_("run to failure"),
}


class PartPolicy(NamedTuple):
    """A policy of one of the `KINDS`: the `action` is due at each `interval` on `meter`."""

    kind: str
    interval: float | None = None
    meter: str = "days"
    action: str = "replace"


def on_policy_clocks(
    items: pl.DataFrame, history: History, policies: Mapping[str, PartPolicy]
) -> pl.DataFrame:
    """Give the items of parts with a policy the `age` that its interval is counted on.

    An age counts from fitting, and the MTBF rule from the last repair too. A block counts from the
    last planned replacement or overhaul, whatever failed since. An inspection counts from the last
    inspection or renewal.
    """
    has_policy = pl.col("part").is_in(list(policies))
    events = history.events.select("id", "part", "position", "kind", "at").filter(has_policy)
    placed = history.placed.filter(~pl.col("unplaced"))
    placed = placed.with_columns(
        part=history.positions["part"].gather(placed["slot"]),
        at=history.events["at"].gather(placed["event"]),
    ).filter(has_policy)
    logged, done = (each.partition_by("part", as_dict=True) for each in (events, placed))
    pieces = [items.filter(~has_policy)]
    for (part,), own in items.filter(has_policy).partition_by("part", as_dict=True).items():
        policy = policies[str(part)]
        found = logged.get((part,), events.clear()), done.get((part,), placed.clear())
        start = _clock_starts(own, *found, history, policy)
        pieces.append(_measured(own, start, history, policy).select(items.columns))
    return pl.concat(pieces)


def _clock_starts(
    items: pl.DataFrame,
    events: pl.DataFrame,
    placed: pl.DataFrame,
    history: History,
    policy: PartPolicy,
) -> Ints:
    """The moment from which each item's interval counts, or `LONG_AGO` if it is not known."""

    def latest(marks: pl.DataFrame) -> Ints:
        found = items.select("slot").join(
            marks.group_by("slot").agg(pl.col("at").max()),
            on="slot",
            how="left",
            maintain_order="left",
        )
        return found["at"].fill_null(LONG_AGO).to_numpy()

    start = items["fitted"].dt.epoch("s").fill_null(LONG_AGO).to_numpy()
    if policy.kind == "block":
        # An item that was fitted before the log, and was still there, had no block in between.
        early = (pl.col("kind") == EventKind.INSTALL) & (
            pl.col("at") <= history.observation.log_start
        )
        planned = pl.col("kind").is_in([EventKind.PREVENTIVE, EventKind.OVERHAUL])
        return latest(placed.filter(planned | early))
    if policy.kind != "age":
        start = np.maximum(start, latest(placed))
    if policy.action == "inspect":
        held = history.holders.join(items.select("slot", "id"), on="slot").join(
            history.register.lineage_in_time, on="id"
        )
        inspections = events.filter(pl.col("kind").is_in(INSPECTION_KINDS))
        inspections = inspections.join(held, left_on=["id", "part"], right_on=["holder", "part"])
        inspected = latest(
            inspections.filter(
                pl.col("position").is_null() | (pl.col("position") == pl.col("label")),
                pl.col("at").is_between("since", "until", closed="left"),
            )
        )
        start = np.maximum(start, inspected)
    return start


def _measured(
    items: pl.DataFrame, start: Ints, history: History, policy: PartPolicy
) -> pl.DataFrame:
    """Set each item's age to its usage since `start`. Items without the meter are left out."""
    assets, meter = items["id"].to_numpy(), history.meters.get(policy.meter)
    if meter is None:
        return items.clear()
    # Before the log, work may have been done unseen, so only later running is certain.
    in_service = history.register["in_service"][assets]
    floor = np.maximum(history.observation.log_start, in_service)
    began = np.where(start > LONG_AGO, start, floor)
    last = meter.last[assets]
    run = np.maximum(meter.reading(assets, last) - meter.reading(assets, began), 0)
    daily = meter.daily()[assets]
    at_least = ((start == LONG_AGO) & (floor > in_service)) | (began < meter.origin[assets])
    # An age that a serial brought along, or that the fit tells, is on the part's own meter.
    pace = (
        pl.when(pl.col("meter") == policy.meter)
        .then(1.0)
        .when(pl.col("daily") > 0)
        .then(pl.lit(pl.Series(daily)) / pl.col("daily"))
    )
    by_lives = (pl.col("age_is_estimate") | pl.col("age_is_rebuilt")) & pace.is_not_null()
    by_lives &= policy.kind == "age"
    return items.with_columns(
        age=pl.when(by_lives).then(pl.col("age") * pace).otherwise(run),
        pace=pace,
        age_is_estimate=pl.col("age_is_estimate") & by_lives,
        age_is_minimum=pl.when(by_lives).then("age_is_minimum").otherwise(at_least),
        meter=pl.lit(policy.meter),
        daily=daily,
        counted_from=as_datetime(pl.lit(pl.Series(start))),
        as_of=pl.when(by_lives)
        .then("as_of")
        .otherwise(as_datetime(pl.lit(pl.Series(np.maximum(last, began))))),
    ).filter(meter.known[assets])
