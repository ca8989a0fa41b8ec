"""What the depot does to a part now, by the catalogue and by the rhythm of its log."""

from typing import NamedTuple

import numpy as np
import polars as pl

from railrams.fleet.evidence.part_evidence import PartEvidence
from railrams.fleet.parts.decisions.decision import TaskInForce
from railrams.life.lifetimes import Floats
from railrams.policy.decision.warning_time import InspectedLog
from railrams.system.rcm import Task

_FEWEST = 5
# Replacements keep a rhythm if this share of them lie within this factor of each other.
_MOSTLY, _STEADY = 0.65, 1.25
# The share of the failures, or of the planned work, from which other removals are a practice.
_NOTABLE = 0.25
# A campaign has half of its removals within this share of the log.
_CAMPAIGN = 0.12
PLANNED = pl.col("ended_by").is_in(["preventive", "overhaul"]) & ~pl.col("after_defect")


class InForce(NamedTuple):
    """A part's tasks, and for each row of its lives whether it ended `on_condition`.

    Attributes:
        borne_out: Whether the log shows the replacement being done, and `by_overhaul` by what.
        scatter: The standard deviation of those replacements about their interval.
        strays: The other planned removals, where they are too few to be a practice.
        defects: Those that were found.
        inspected: What the inspections found, if the log holds them.
    """

    replacement: TaskInForce | None
    inspection: TaskInForce | None
    on_condition: pl.Series
    borne_out: bool
    by_overhaul: bool
    scatter: float
    strays: int
    defects: int
    inspected: InspectedLog | None

    @property
    def tasks(self) -> tuple[TaskInForce, ...]:
        return tuple(filter(None, (self.replacement, self.inspection)))


def tasks_in_force(evidence: PartEvidence, stated: float | None) -> InForce:
    """`stated` is the catalogue's interval, on the part's meter.

    Where the log's rhythm is clearly shorter, that is what its evidence was gathered under.
    """
    lives, meter = evidence.lives, evidence.catalogue.meter
    planned = lives.filter(PLANNED)
    by_overhaul = 2 * planned.filter(ended_by="overhaul").height > planned.height
    logged, scatter, in_blocks = _rhythm(planned, lives, evidence.pace, by_overhaul)
    replacement = None
    if logged and not (stated and stated < _STEADY * logged):
        replacement = TaskInForce("replacement", float(f"{logged:.3g}"), meter, "log", in_blocks)
    elif stated:
        in_blocks &= bool(logged and logged < _STEADY * stated)
        replacement = TaskInForce("replacement", stated, meter, "catalogue", in_blocks)
    unexplained = _unexplained(lives, replacement)
    count, failures = int(unexplained.sum()), int(lives["failed"].sum())
    # Someone saw a reason for each, and the failures would be many more without them.
    practice = count >= max(_FEWEST, _NOTABLE * failures, _NOTABLE * planned.height)
    inspection = _inspection(evidence, unexplained=practice)
    on_condition = lives["after_defect"] | (unexplained & practice)
    counts, inspected = evidence.inspections, None
    defects = max(counts.defects + counts.other_defects if counts else 0, int(on_condition.sum()))
    if counts and counts.gap_days and inspection and inspection.interval:
        found = counts.defects or defects
        inspected = InspectedLog(counts.gap_days, found, counts.failures, np.array(counts.phases))
    return InForce(
        replacement,
        inspection,
        on_condition,
        bool(logged),
        by_overhaul,
        scatter,
        0 if practice else count,
        defects,
        inspected,
    )


def _densest(values: Floats) -> tuple[float, float, int]:
    """The median and the deviation of the most values that lie close together, and their number."""
    if not values.size:
        return 0.0, 0.0, 0
    values = np.sort(values)
    ends = np.searchsorted(values, values * _STEADY, side="right")
    first = int((ends - np.arange(values.size)).argmax())
    close = values[first : ends[first]]
    return float(np.median(close)), float(close.std()), close.size


def _rhythm(
    planned: pl.DataFrame, lives: pl.DataFrame, pace: float, by_overhaul: bool
) -> tuple[float | None, float, bool]:
    """The interval that the planned replacements keep to, their scatter, and if it is a block."""
    if planned.height < _FEWEST:
        return None, 0.0, False
    ages = planned.filter("used")["age"].to_numpy()
    since_last = pl.col("clock_to").diff().over("asset", "position", order_by="last_day")
    gaps = planned.drop_nulls("position").select(gap=since_last).filter(pl.col("gap") > 0)["gap"]
    age, age_scatter, of_age = _densest(ages)
    gap, gap_scatter, of_gap = _densest(gaps.to_numpy())
    age_share, gap_share = (
        count / size * (count >= _FEWEST)
        for count, size in ((of_age, ages.size or 1), (of_gap, gaps.len() or 1))
    )
    # A failure restarts the clock of an age, but not that of a block.
    if gap_share >= _MOSTLY and (by_overhaul or gap_share > age_share + 0.02):
        return gap, gap_scatter, True
    if by_overhaul and (days := lives["renewed_every"].max()):
        return float(str(days)) * pace or None, 0.0, True
    overran = lives.select((pl.col("age") > _STEADY * age).sum()).item()
    beside_others = age_share >= _NOTABLE and overran < of_age / 50
    if (age_share >= _MOSTLY and overran < of_age) or beside_others:
        return age, age_scatter, by_overhaul
    return None, 0.0, False


def _unexplained(lives: pl.DataFrame, replacement: TaskInForce | None) -> pl.Series:
    """The planned removals that no interval, no logged defect and no one campaign explains."""
    early = PLANNED & (pl.col("ended_by") == "preventive")
    if replacement and replacement.interval:
        early &= (pl.col("age") < replacement.interval / _STEADY**2) & (not replacement.in_blocks)
    rows = lives.select(early.fill_null(False)).to_series()
    if (days := lives["last_day"].filter(rows)).len() < _FEWEST:
        return rows
    span = lives.select(pl.col("last_day").max() - pl.col("first_day").min()).item()
    return rows & bool(np.ptp(np.quantile(days, [0.25, 0.75])) > _CAMPAIGN * span)


def _inspection(evidence: PartEvidence, *, unexplained: bool) -> TaskInForce | None:
    """An examination of whole assets counts only where something ties it to the part."""
    counts, stated = evidence.inspections, evidence.catalogue.inspection_days
    consequences = {mode.listed["consequence"] for mode in evidence.modes}
    task: Task = "failure-finding" if "hidden" in consequences else "inspection"
    logged = None
    if counts and counts.gap_days:
        warned = any(
            mode.listed["warning_days"] and mode.listed["consequence"] in ("safety", "hidden")
            for mode in evidence.modes
        )
        tests = "hidden" in consequences and 2 * counts.failures_at_inspections > counts.failures
        examined_out = unexplained and evidence.lives.filter(PLANNED)["at_examination"].mean()
        if counts.defects or counts.named or warned or tests or float(str(examined_out or 0)) > 0.5:
            logged = counts.gap_days
    if stated and not (logged and stated > _STEADY * logged):
        return TaskInForce(task, stated, "days", "catalogue")
    if logged:
        return TaskInForce(task, logged, "days", "log")
    if unexplained or (counts and counts.defects + counts.other_defects):
        return TaskInForce(task, None, None, "log")
    return None
