"""The plan's verdict on a record, withheld where blanks or clusters leave it in doubt."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from railrams.demonstration import DemonstrationPlan, Verdict, clustered
from railrams.demonstration.verdicts import Decision
from railrams.fleet.demonstration.record import Record
from railrams.life.lifetimes import Floats

# A risk within this factor of the stated one is as good as that.
_NEAR_ENOUGH = 1.1


@dataclass(frozen=True)
class Grounds:
    """What a verdict rests on.

    Attributes:
        by_plan: The plan's decision on the failures as they were counted.
        at_worst: Its decision if every failure that a blank cell leaves open counts.
        at_best: Its decision if none of those does.
        true_alpha: The supplier's risk of the plan's own rule, with failures that cluster as here.
        true_beta: The buyer's risk, likewise.
        withheld: Why the plan's decision does not stand, if it does not.
    """

    by_plan: Decision
    at_worst: Decision
    at_best: Decision
    true_alpha: float
    true_beta: float
    withheld: Literal["blanks", "clusters"] | None = None


def verdict_on(record: Record, plan: DemonstrationPlan, lower: float) -> tuple[Verdict, Grounds]:
    """Judge the record. An `accept` or a `reject` keeps the plan's stated risks."""

    def judge(running: Floats) -> Verdict:
        if record.is_totals:
            return plan.judge_totals(running / lower, record.rows["failures"])
        return plan.judge(np.minimum(running, record.total) / lower, record.total / lower)

    verdict = worst = best = judge(record.rows["running"].to_numpy())
    if record.fewest < record.most:
        worst, best = judge(record.running_at_worst), judge(record.running_at_best)
    decision = verdict.decision
    risks = clustered.risks(plan, record.dispersion)
    grounds = Grounds(decision, worst.decision, best.decision, *risks)
    if worst.decision != best.decision:
        return _withheld(verdict, None), replace(grounds, withheld="blanks")
    understated = {
        "accept": risks.beta > _NEAR_ENOUGH * plan.true_beta,
        "reject": risks.alpha > _NEAR_ENOUGH * plan.true_alpha,
    }
    if understated.get(decision):
        times, counts = _path(record, at_worst=decision == "accept")
        shown = clustered.evidence(plan, times / lower, counts, record.dispersion)
        if shown.decision != decision:
            needed = shown.needed if decision == "accept" else None
            return _withheld(verdict, needed), replace(grounds, withheld="clusters")
    return replace(verdict, needed=worst.needed), grounds


def _withheld(verdict: Verdict, needed: float | None) -> Verdict:
    *before, last = verdict.steps
    return Verdict("undetermined", [*before, last._replace(state="undetermined")], needed)


def _path(record: Record, *, at_worst: bool) -> tuple[Floats, Floats]:
    """The running and the failures so far: at each period's end, or either side of each failure."""
    if record.is_totals:
        sums = record.rows["running", "failures"].to_numpy().cumsum(axis=0)
        return sums[:, 0], sums[:, 1]
    running = record.running_at_worst if at_worst else record.running_at_best
    times = np.append(np.repeat(running, 2), record.total)
    return times, np.ceil(np.arange(times.size) / 2)
