"""A part's maintenance policies, and how far each item has run under one."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

import numpy as np
import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import LONG_AGO, Ints, as_datetime, seconds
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
    """A policy of one of the `KINDS`: the `action` is due at each `interval` on `meter`.

    Up to `examined_until`, an examination of the whole asset counts as the part's inspection.
    """

    kind: str
    interval: float | None = None
    meter: str = "days"
    action: str = "replace"
    examined_until: datetime | None = None


# By part and action, since a part has at most one policy for each action.
Policies = Mapping[tuple[str, str], PartPolicy]


def on_policy_clocks(
    items: pl.DataFrame, history: History, policies: Mapping[str, PartPolicy]
) -> pl.DataFrame:
    """Give the items of parts with a policy the `age` that its interval is counted on.

    `policies` are those of one action, by part.

    An age counts from fitting, and the MTBF rule from the last repair too. A block counts from the
    last planned replacement or overhaul, whatever failed since. An inspection counts from the last
    inspection or renewal.
    """
    has_policy = pl.col("part").is_in(list(policies))
    events = history.events.select("id", "part", "position", "subsystem", "kind", "at")
    examinations = events.filter(pl.col("part").is_null(), kind=EventKind.INSPECTION)
    events = events.filter(has_policy)
    placed = history.placed.filter(~pl.col("unplaced"))
    placed = placed.with_columns(
        part=history.positions["part"].gather(placed["slot"]),
        at=history.events["at"].gather(placed["event"]),
    ).filter(has_policy)
    logged, done = (each.partition_by("part", as_dict=True) for each in (events, placed))
    pieces = [items.filter(~has_policy)]
    for (part,), own in items.filter(has_policy).partition_by("part", as_dict=True).items():
        policy = policies[str(part)]
        marks = done.get((part,), placed.clear())
        inspected = marks.select("slot", "at").clear()
        if policy.action == "inspect":
            named = logged.get((part,), events.clear())
            inspected = _inspections(own, named, examinations, history, policy)
        start = _clock_starts(own, marks, inspected, history, policy)
        own = own.with_columns(ever_inspected=pl.col("slot").is_in(inspected["slot"].implode()))
        pieces.append(_measured(own, start, history, policy).select(items.columns))
    return pl.concat(pieces)


def _inspections(
    items: pl.DataFrame,
    events: pl.DataFrame,
    examinations: pl.DataFrame,
    history: History,
    policy: PartPolicy,
) -> pl.DataFrame:
    """The `slot` and moment `at` of each inspection of one part's items.

    `events` name the part, and `examinations` name none. Those are not counted where the log names
    the part in the inspections of most assets, for then it records them apart.
    """
    held_then = pl.col("at").is_between("since", "until", closed="left")
    carried = items.select("slot", "id").join(history.register.lineage_in_time, on="id")
    named = (
        events.filter(pl.col("kind").is_in(INSPECTION_KINDS))
        .rename({"id": "holder"})
        .join(history.holders.join(carried, on="slot"), on=["holder", "part"])
        .filter(pl.col("position").is_null() | (pl.col("position") == pl.col("label")), held_then)
    )
    until = seconds(policy.examined_until) if policy.examined_until else LONG_AGO
    routine = named.filter(pl.col("at") <= until, kind=EventKind.INSPECTION)
    if not policy.examined_until or routine["id"].n_unique() > items["id"].n_unique() / 2:
        return named.select("slot", "at")
    carried = carried.with_columns(fitted_in=history.positions["subsystem"].gather(carried["slot"]))
    whole = (
        examinations.filter(pl.col("at") <= until)
        .select("at", "subsystem", holder="id")
        .join(carried, on="holder")
        .filter(
            held_then, pl.col("subsystem").is_null() | (pl.col("subsystem") == pl.col("fitted_in"))
        )
    )
    return pl.concat([named.select("slot", "at"), whole.select("slot", "at")])


def _clock_starts(
    items: pl.DataFrame,
    placed: pl.DataFrame,
    inspected: pl.DataFrame,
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
    return np.asarray(np.maximum(start, latest(inspected)), dtype=np.int64)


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
