"""One recommended policy for each part, and whether the data still support a given one."""

from collections.abc import Callable
from math import floor, log10
from typing import NamedTuple

import numpy as np

from railrams.fleet.analysis import Analysis
from railrams.fleet.maintenance.policies import PartPolicy
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.modes import ModeAssessment
from railrams.language import N_
from railrams.notes import Note, info
from railrams.policy.inspection.best_interval import plan_for

# An interval is supported while it costs at most this much more than the best.
_TOLERATED_COST = 0.05
# A limit that is set for safety may be passed by this share before it is doubted.
_TOLERATED_EXCESS = 0.1
_TASKS = {"replacement": "age", "inspection": "inspection", "failure-finding": "inspection"}


class Recommendation(NamedTuple):
    """With no `kind` there is none. Intervals from `low` to `high` are supported too."""

    kind: str | None
    interval: float | None
    meter: str | None
    low: float | None
    high: float | None
    reason: Note


def recommend(part: PartAssessment, analysis: Analysis) -> Recommendation:
    """From the tasks of its modes, the gravest first; or, with no FMEA, from its costs alone."""
    modes = [mode for mode in analysis.modes if mode.part == part.part]
    grave = [mode for mode in modes if mode.consequence in ("safety", "hidden")]
    if unsettled := [mode for mode in grave if mode.decision.task not in _TASKS]:
        return _none(unsettled[0].decision.reason)
    if grave:
        kind, meter = _TASKS[grave[0].decision.task], grave[0].meter
        if any(_TASKS[mode.decision.task] != kind for mode in grave):
            return _none(
                info(
                    "two-tasks", N_("Its modes need both inspection and replacement. See the FMEA.")
                )
            )
        interval, reason = min(
            ((m.decision.interval or 0, m.decision.reason) for m in grave), key=lambda each: each[0]
        )
        step = 10.0 ** (floor(log10(interval)) - 1)
        return Recommendation(
            kind,
            floor(interval / step + 1e-9) * step,
            meter,
            0,
            interval * (1 + _TOLERATED_EXCESS),
            reason,
        )
    if part.bears_on_safety:
        return _none(
            info(
                "safety",
                N_("It lies in an assembly that bears on safety, so cost alone cannot decide."),
            )
        )
    return _on_cost(part, analysis, modes)


def _none(reason: Note) -> Recommendation:
    return Recommendation(None, None, None, None, None, reason)


def _around(
    kind: str, best: float, meter: str, cost: Callable[[float], float], reason: Note
) -> Recommendation:
    grid = best * np.geomspace(0.1, 10, 81)
    fine = grid[
        np.array([cost(float(each)) for each in grid]) <= (1 + _TOLERATED_COST) * cost(best)
    ]
    high = None if fine[-1] == grid[-1] else float(fine[-1])
    return Recommendation(kind, float(f"{best:.3g}"), meter, float(fine[0]), high, reason)


def _on_cost(
    part: PartAssessment, analysis: Analysis, modes: list[ModeAssessment]
) -> Recommendation:
    looked = next((each.best for each in analysis.inspections if each.part == part.part), None)
    if looked and looked.interval:
        reason = info(
            "detectable", N_("Inspections find its defects, and this interval costs least.")
        )
        return _around(
            "inspection",
            looked.interval,
            "days",
            lambda days: plan_for(looked.model, looked.costs, days).cost_rate,
            reason,
        )
    policy = part.replacement
    if part.verdict == "replace" and policy.interval and policy.curve:
        reason = info(
            "wears-out", N_("It wears out, and replacing the part at this age costs least.")
        )
        return _around("age", policy.interval, part.meter, policy.curve.cost, reason)
    if worn := [
        m.decision for m in modes if m.decision.task == "replacement" and m.decision.interval
    ]:
        _task, age, reason = min(worn, key=lambda each: each.interval or 0)
        low, high = (age and age * (1 + side * _TOLERATED_EXCESS) for side in (-1, 1))
        return Recommendation("age", float(f"{age:.3g}"), part.meter, low, high, reason)
    if watched := [mode.decision for mode in modes if mode.decision.task == "inspection"]:
        _task, days, reason = min(watched, key=lambda each: each.interval or 0)
        return Recommendation(
            "inspection", days, "days", 0, days and days * (1 + _TOLERATED_EXCESS), reason
        )
    if unsettled := [mode for mode in modes if mode.decision.task != "run-to-failure"]:
        return _none(unsettled[0].decision.reason)
    if modes:
        return Recommendation("run-to-failure", None, None, None, None, modes[0].decision.reason)
    if part.verdict in ("early-failures", "does-not-pay", "no-wear-out"):
        reason = info(
            "cost-alone",
            N_(
                "Scheduled replacement does not lower the cost. The safety consequence was not "
                "assessed."
            ),
        )
        return Recommendation("run-to-failure", None, None, None, None, reason)
    return _none(info("undetermined", N_("The failures and costs on record do not settle it yet.")))


def supports(advice: Recommendation, policy: PartPolicy, part: PartAssessment) -> bool | None:
    """None where the data say nothing either way."""
    if policy.kind == "mtbf" and policy.meter == part.meter and policy.interval:
        _mean, lower, upper = part.mean
        if not (lower or 0) <= policy.interval <= (upper or np.inf):
            return False
    if advice.kind is None:
        return None
    replaces = policy.kind != "run-to-failure" and policy.action == "replace"
    kind = "age" if replaces else "inspection" if policy.interval else "run-to-failure"
    if kind != advice.kind:
        return False
    if policy.interval and policy.meter != advice.meter:
        return None
    return not policy.interval or (advice.low or 0) <= policy.interval <= (advice.high or np.inf)
