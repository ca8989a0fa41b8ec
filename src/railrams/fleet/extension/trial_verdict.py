"""Whether a trial has passed, must stop, or goes on."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import polars as pl
from scipy import special

from railrams.fleet.extension.trial_log import TrialLog
from railrams.fleet.history.clock import DAY, moment
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.policy.decision.trial_plan import TrialPlan


class FailedCase(NamedTuple):
    day: date
    asset: str | None


class TrialResult(NamedTuple):
    """All the `cases` so far, those that `failed`, and the `upper` bound on their share.

    `complete` is the day on which the plan's cases were in, of which `failed_by_then`.
    """

    cases: int
    failed: int
    upper: float | None
    complete: date | None
    failed_by_then: int
    failures: tuple[FailedCase, ...]


def judge(
    log: TrialLog, plan: TrialPlan, limit: float, confidence: float
) -> tuple[str, TrialResult]:
    """The trial is decided by its first cases. Later ones can still take a pass back."""
    totals = log.rows.group_by("day").agg(pl.col("cases", "failed").sum()).sort("day")
    totals = totals.with_columns(pl.col("cases", "failed").cum_sum())
    _day, count, failed = totals.row(-1) if totals.height else (0, 0, 0)
    count, full = max(count, failed), totals.filter(pl.col("cases") >= plan.cases)
    day, _count, by_then = full.row(0) if full.height else (None, 0, failed)
    bound = special.betaincinv(failed + 1, count - failed, confidence) if count > failed else None
    failures = log.rows.filter(pl.col("failed") > 0).select("day", "train").rows()
    listed = tuple(FailedCase(_date(each), train) for each, train in failures)
    result = TrialResult(count, failed, bound and float(bound), day and _date(day), by_then, listed)
    exceeded = failed and special.betaincinv(failed, count - failed + 1, 1 - confidence) > limit
    if by_then > plan.allowed or exceeded:
        return "stopped", result
    return "passed" if full.height else "running", result


def _date(day: float) -> date:
    return moment(int(day * DAY)).date()


def left_out(log: TrialLog) -> Iterator[Note]:
    """What happened on the trial's assets and is no case, for the reader to judge."""
    early = N_("{count:job was|jobs were} done before the new interval, and did not count.")
    defects = N_("{count:item was|items were} removed for a defect within the step.")
    uncharged = N_("{count:failure|failures} of the part did not count, as not chargeable.")
    unnamed = N_("{count:failure|failures} on these assets named no part, and did not count.")
    for level, code, template, count in (
        (info, "cut-short", early, log.cut_short),
        (warning, "defects-in-step", defects, log.defects),
        (warning, "uncharged-in-trial", uncharged, log.uncharged),
        (warning, "unnamed-in-trial", unnamed, log.unnamed),
    ):
        if count:
            yield level(code, template, count=count)
