"""What the log has seen of each failure mode, and on how many items it could occur."""

from collections import Counter
from functools import cache, partial
from typing import Any, NamedTuple

import polars as pl

from railrams.fleet.evidence.part_evidence import ModeRecord
from railrams.fleet.history.build import History
from railrams.fleet.history.meters.meter import mean_pace
from railrams.fleet.indices.classes import headline_history
from railrams.fleet.indices.tallies import (
    Grouping,
    counted_events,
    fleet_grouping,
    structure_grouping,
    tally,
)
from railrams.fleet.settings import Settings
from railrams.policy.pace import DAYS_A_YEAR
from railrams.tables.event_kinds import EventKind
from railrams.tables.schemas.frame_schema import FrameSchema

UNLISTED = FrameSchema(
    ("part mode", str, "as the log names them"), ("failures", int, "how many, the most first")
)
_PLACE_IN_WORKSHEET = ("mode_id", "rank", "source", "row")


class _Exposure(NamedTuple):
    """The items that can have a mode.

    `elsewhere` are the other subsystems that have the part, and `holders` the LRUs that it is in.
    """

    item_days: float
    hours_a_day: float | None
    elsewhere: list[str]
    holders: list[str]


def mode_records(history: History, settings: Settings) -> list[ModeRecord]:
    """The record of each selected mode, in the worksheet's order of priority."""
    rows = history.modes.filter("selected")
    if rows.is_empty():
        return []
    defect = pl.col("observed") & (pl.col("kind") == EventKind.DEFECT)
    uncharged = pl.col("observed") & (pl.col("kind") == EventKind.FAILURE) & ~pl.col("chargeable")
    keys = "part", "subsystem", "mode_id"
    finds = (
        history.events.select(*keys, "failure", defect=defect, other=defect | uncharged)
        .filter(pl.col("failure") | pl.col("other"))
        .group_by(keys)
        .sum()
    )
    seen = finds.filter(pl.col("failure") + pl.col("defect") > 0)
    trains = headline_history(history)
    fleet = fleet_grouping(trains, counted_events(trains, "fleet"))
    parts = structure_grouping(history, counted_events(history, "part"), "part")
    fleet_years, years = (_train_years(each, history, settings) for each in (fleet, parts))
    modes_of, exposure_of = Counter(history.modes["part"]), cache(partial(_exposure, history))

    def record(row: dict[str, Any]) -> ModeRecord:
        part, this = row["part"], pl.col("mode_id") == row["mode_id"]
        exposure, own = exposure_of(part, row["subsystem"]), seen.filter(this)
        elsewhere = pl.col("subsystem").is_in(exposure.elsewhere).fill_null(False)
        unassigned = seen.filter(pl.col("mode_id").is_null(), ~elsewhere)
        of_part = pl.col("part").is_in([part, *exposure.holders])
        of_part_count = int(unassigned.filter(of_part)["failure"].sum())
        unnamed = pl.col("mode_id").is_null() & of_part & ~elsewhere
        # Where the part is known to the log or the bill, another part's failures are not its own.
        if part in years or exposure.holders:
            unassigned = unassigned.filter(of_part | pl.col("part").is_null())
        return ModeRecord(
            {name: value for name, value in row.items() if name not in _PLACE_IN_WORKSHEET},
            failures=int(own["failure"].sum()),
            unassigned=int(unassigned["failure"].sum()),
            unassigned_of_part=of_part_count,
            detectable=own["defect"].sum() > 0,
            only_mode=modes_of[part] == 1,
            others_seen=seen.filter(pl.col("part") == pl.lit(part, pl.String), ~this).height > 0,
            own_subsystem=bool(exposure.elsewhere),
            item_days=exposure.item_days,
            hours_a_day=exposure.hours_a_day,
            train_years=years.get(part, fleet_years["all"]),
            other_finds=int(finds.filter(this | unnamed)["other"].sum()),
        )

    return [record(row) for row in rows.iter_rows(named=True)]


def _train_years(grouping: Grouping, history: History, settings: Settings) -> dict[str, float]:
    rows = tally(grouping, history, settings, monthly=False)["key", "days"].rows()
    return {key: (days or 0) / DAYS_A_YEAR if grouping.per == "asset" else 0 for key, days in rows}


def _exposure(history: History, part: str | None, subsystem: str | None) -> _Exposure:
    """The items at risk, from the part's positions or, if it is no LRU, from the bill."""
    named = pl.col("part") == pl.lit(part, pl.String)
    items = history.positions.filter("selected", named).select("id", "subsystem", quantity=1)
    bill = history.bill.filter(named)
    if items.is_empty():
        assets = history.register.frame.filter("listed", "selected").select("id", "type")
        items = assets.join(bill, on="type")
    own, elsewhere = items.filter(pl.col("subsystem") == pl.lit(subsystem, pl.String)), []
    if own.height:
        elsewhere, items = sorted(set(items["subsystem"].drop_nulls()) - {subsystem}), own
    ids, meters = items["id"].to_numpy(), history.meters
    days = float(history.selected_run("days", ids) @ items["quantity"].to_numpy())
    pace = mean_pace(meters["hours"], meters["days"], ids) if "hours" in meters else None
    return _Exposure(days, pace, elsewhere, bill["inside"].drop_nulls().unique().to_list())


def unlisted_failures(history: History) -> pl.DataFrame:
    """The failures that match no mode of the FMEA, counted by part and by the mode they name."""
    failures = history.events.select("part", "mode", "mode_id", "failure")
    return UNLISTED.check(
        failures.filter("failure", pl.col("mode_id").is_null(), history.modes.height > 0)
        .group_by("part", "mode")
        .len("failures")
        .sort("failures", "part", "mode", descending=[True, False, False], nulls_last=True)
    )
