"""One recommended policy for each part, and whether the data still support a given one."""

from collections.abc import Callable, Sequence
from math import floor, log10
from typing import NamedTuple

import numpy as np

from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.decisions.decision import Decision, PartTask
from railrams.fleet.parts.inspections import PartInspection
from railrams.fleet.parts.modes import ModeAssessment
from railrams.language import N_
from railrams.notes import Note, info
from railrams.policy import Inspection
from railrams.policy.inspection.best_interval import plan_for
from railrams.system.rcm import Task

# An interval is supported while it costs at most this much more than the best.
_TOLERATED_COST = 0.05
# A limit that is set for safety may be passed by this share before it is doubted.
_TOLERATED_EXCESS = 0.1
_TASKS = {"replacement": "age", "inspection": "inspection", "failure-finding": "inspection"}


class Recommendation(NamedTuple):
    """A recommended policy. With no `kind` there is none, and `reason` says why.

    Intervals from `low` to `high` are supported too.
    """

    kind: str | None
    interval: float | None
    meter: str | None
    low: float | None
    high: float | None
    reason: Note


def recommend(
    part: PartAssessment, inspection: PartInspection | None, modes: Sequence[ModeAssessment]
) -> Recommendation:
    """Choose one policy for a part, from that part's own results.

    The tasks of its gravest modes decide. Where it has none, its costs do.
    """
    grave = [mode for mode in modes if mode.consequence in ("safety", "hidden")]
    if undecided := [mode for mode in grave if mode.decision.task not in _TASKS]:
        return _none(undecided[0].decision.reason)
    if grave:
        kind, meter = _TASKS[grave[0].decision.task], grave[0].meter
        if any(_TASKS[mode.decision.task] != kind for mode in grave):
            template = N_("Its modes need both inspection and replacement. See the FMEA.")
            return _none(info("two-tasks", template))
        shortest = min((mode.decision for mode in grave), key=lambda each: each.interval or 0)
        interval = shortest.interval or 0
        step = 10.0 ** (floor(log10(interval)) - 1)
        rounded, high = floor(interval / step + 1e-9) * step, interval * (1 + _TOLERATED_EXCESS)
        return Recommendation(kind, rounded, meter, 0, high, shortest.reason)
    if part.bears_on_safety:
        template = N_("It lies in an assembly that bears on safety, so cost alone cannot decide.")
        return _none(info("safety", template))
    return _on_cost(part, inspection.best if inspection else None, modes)


def _none(reason: Note) -> Recommendation:
    return Recommendation(None, None, None, None, None, reason)


def _around(
    kind: str, best: float, meter: str, cost: Callable[[float], float], reason: Note
) -> Recommendation:
    """Recommend `best`, with the intervals that cost little more."""
    grid = best * np.geomspace(0.1, 10, 81)
    fine = grid[
        np.array([cost(float(each)) for each in grid]) <= (1 + _TOLERATED_COST) * cost(best)
    ]
    high = None if fine[-1] == grid[-1] else float(fine[-1])
    return Recommendation(kind, float(f"{best:.3g}"), meter, float(fine[0]), high, reason)


def _on_cost(
    part: PartAssessment, inspected: Inspection | None, modes: Sequence[ModeAssessment]
) -> Recommendation:
    if inspected and inspected.interval:
        template = N_("Inspections find its defects, and this interval costs least.")

        def cost(days: float) -> float:
            return plan_for(inspected.model, inspected.costs, days).cost_rate

        return _around("inspection", inspected.interval, "days", cost, info("detectable", template))
    policy = part.replacement
    if part.verdict == "replace" and policy.interval and policy.curve:
        template = N_("It wears out, and replacing the part at this age costs least.")
        reason = info("wears-out", template)
        return _around("age", policy.interval, part.meter, policy.curve.cost, reason)
    if worn := [
        m.decision for m in modes if m.decision.task == "replacement" and m.decision.interval
    ]:
        _task, age, reason = min(worn, key=lambda each: each.interval or 0)
        low, high = (age and age * (1 + side * _TOLERATED_EXCESS) for side in (-1, 1))
        return Recommendation("age", float(f"{age:.3g}"), part.meter, low, high, reason)
    if monitored := [mode.decision for mode in modes if mode.decision.task == "inspection"]:
        _task, days, reason = min(monitored, key=lambda each: each.interval or 0)
        return Recommendation(
            "inspection", days, "days", 0, days and days * (1 + _TOLERATED_EXCESS), reason
        )
    if undecided := [mode for mode in modes if mode.decision.task != "run-to-failure"]:
        return _none(undecided[0].decision.reason)
    if modes:
        return Recommendation("run-to-failure", None, None, None, None, modes[0].decision.reason)
    if part.verdict in ("early-failures", "does-not-pay", "no-wear-out"):
        template = N_(
            "Scheduled replacement does not lower the cost. The safety consequence was not "
            "assessed."
        )
        return Recommendation(
            "run-to-failure", None, None, None, None, info("cost-alone", template)
        )
    return _none(info("undetermined", N_("The failures and costs on record do not settle it yet.")))


def decision_of(
    part: PartAssessment, inspection: PartInspection | None, modes: Sequence[ModeAssessment]
) -> Decision:
    """The recommendation as a decision with one task."""
    kind, interval, meter, low, high, reason = recommend(part, inspection, modes)
    names: dict[str | None, Task] = {"age": "replacement", "inspection": "inspection"}
    names |= {"run-to-failure": "run-to-failure", None: "undetermined"}
    return Decision((PartTask(names[kind], interval, meter, None, "new", reason, low, high),))
