"""The cases that a trial has had so far, from the log of its assets."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl
from scipy import special

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import DAY
from railrams.policy.decision.trial_plan import TrialPlan
from railrams.tables.event_kinds import EventKind

# The share of the new interval from which it counts as reached, since work is seldom on the day.
_REACHED = 0.97
_CASES = {"day": pl.Float64, "cases": pl.Int64, "failed": pl.Int64}


class TrialResult(NamedTuple):
    """The `cases` so far, those that `failed`, and the `upper` bound on their share.

    `cut_short` are the items, or the gaps between inspections, that kept to the old interval.
    """

    cases: int
    failed: int
    upper: float | None
    cut_short: int


def replacement_cases(
    lives: pl.DataFrame, start: float, now: float, then: float
) -> tuple[pl.DataFrame, int]:
    """A row for each item that has run from the old age to the new one, or failed on the way."""
    rows = lives.filter("used", pl.col("last_day") >= start, pl.col("age") > _REACHED * now)
    within = pl.col("failed") & pl.col("age").is_between(now, then, closed="right")
    days_a_unit = (pl.col("last_day") - pl.col("first_day")) / (pl.col("age") - pl.col("entry"))

    def day_at(age: float) -> pl.Expr:
        return pl.col("last_day") - (pl.col("age") - age).clip(0) * days_a_unit

    items = rows.group_by("life").agg(
        failed=within.any(),
        day=pl.coalesce(pl.col("last_day").filter(within).min(), day_at(then).min()),
        reached=(pl.col("age") >= _REACHED * then).any(),
        began=day_at(now).min(),
        planned=(pl.col("ended_by") == "preventive").any(),
    )
    # An item that had outlived the old age before the trial was chosen for having done so.
    cases = items.filter(pl.col("failed") | (pl.col("reached") & (pl.col("began") >= start)))
    cut_short = items.filter("planned", ~pl.col("reached")).height
    return cases.select("day", cases=1, failed="failed").cast(pl.Schema(_CASES)), cut_short


def inspection_cases(
    history: History, part: str, roots: Sequence[int], start: float, then: float, *, tests: bool
) -> tuple[pl.DataFrame, int]:
    """A row for each failure, and for each find or test at the end of a gap of the new length."""
    events = history.events.select("id", "root", "part", "kind", "failure", day=pl.col("at") // DAY)
    events = events.filter(pl.col("root").is_in(roots))
    looks = events.filter(pl.col("part").fill_null(part) == part, kind=EventKind.INSPECTION)
    looks = looks.drop_nulls("part") if looks["part"].count() else looks
    gaps = looks.select("root", "day").unique().sort("day")
    gaps = gaps.with_columns(long=pl.col("day").diff().over("root") >= _REACHED * then)
    gaps = gaps.filter(pl.col("day") > start).drop_nulls()
    own = events.filter(pl.col("day") > start, part=part).sort("day")
    is_find = pl.col("kind").is_in([EventKind.DEFECT, EventKind.FAILURE])
    if tests:
        positions = history.positions.filter("selected", part=part)["id"]
        items = history.register.frame["root"].gather(positions).value_counts(name="cases")
        counted = gaps.filter("long").join(items, on="root").select("day", "cases", failed=0)
        failures = own.filter(is_find).select("day", cases=0, failed=1)
    else:
        found = own.filter(kind=EventKind.DEFECT)
        found = found.join_asof(gaps, on="day", by="root", tolerance=2, check_sortedness=False)
        counted = found.filter("long").select("day", cases=1, failed=0)
        failures = own.filter("failure").select("day", cases=1, failed=1)
    cases = pl.concat(each.cast(pl.Schema(_CASES)) for each in (counted, failures))
    return cases, int((~gaps["long"]).sum())


def judge(
    cases: pl.DataFrame, cut_short: int, plan: TrialPlan, limit: float, confidence: float
) -> tuple[str, TrialResult]:
    """The trial is decided by its first cases. Later ones can still take a pass back."""
    totals = cases.group_by("day").sum().sort("day").select(pl.col("cases", "failed").cum_sum())
    count, failed = totals.row(-1) if totals.height else (0, 0)
    count, tail = max(count, failed), 1 - confidence
    upper = (
        float(special.betaincinv(failed + 1, count - failed, confidence))
        if count > failed
        else None
    )
    result = TrialResult(count, failed, upper, cut_short)
    complete = totals.filter(pl.col("cases") >= plan.cases)
    if (complete["failed"][0] if complete.height else failed) > plan.allowed:
        return "stopped", result
    if failed and special.betaincinv(failed, count - failed + 1, tail) > limit:
        return "stopped", result
    return "passed" if complete.height else "running", result
