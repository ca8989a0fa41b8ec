"""The verdict, the best age, the best inspection and the modes' tasks, in line with the decision.

Each is what one model says by itself. It stands wherever the decision bears it out.
"""

from dataclasses import replace
from math import inf

from railrams.fleet.evidence.part_evidence import ModeRecord
from railrams.fleet.parts.assessment import PartAssessment, Verdict
from railrams.fleet.parts.decisions.decision import INSPECTING, Decision, PartTask
from railrams.fleet.parts.decisions.safety import Need
from railrams.fleet.parts.decisions.task_list import SEASONAL, Outcome
from railrams.fleet.parts.inspections import PartInspection
from railrams.language import N_
from railrams.notes import Note, info
from railrams.policy import Replacement
from railrams.policy.inspection.best_interval import plan_for
from railrams.policy.replacement.best_interval import best_replacement
from railrams.system.rcm import TaskDecision

# Two intervals are the same advice if they differ by no more than their rounding.
_ROUNDING = 0.05
_UNHELPED = ("early-failures", "does-not-pay", "no-wear-out", "wear-out-unclear")
_INSPECTED = info(
    "inspection-pays", N_("With its inspection, a replacement at an age does not pay.")
)
_NOT_SURE = info(
    "not-sure", N_("A replacement would pay by the Weibull, but not by every model that fits.")
)


def part_with(decision: Decision, outcome: Outcome) -> PartAssessment:
    """The part with its decision, and with a verdict and a replacement that agree."""
    part, task = outcome.models.part, decision.task("replacement")
    verdict, policy = _scheduled(task, outcome) if task else _unscheduled(decision, outcome)
    return replace(part, decision=decision, verdict=verdict, replacement=policy)


def _without_age(policy: Replacement, reason: Note) -> Replacement:
    kept = "current_interval", "preventive_cost", "failure_cost"
    values = {name: getattr(policy, name) for name in kept}
    return Replacement("no-estimate", policy.policy, reason=reason, **values)


def _unscheduled(decision: Decision, outcome: Outcome) -> tuple[Verdict, Replacement]:
    verdict, policy = outcome.models.part.verdict, outcome.models.part.replacement
    if (policy.interval or verdict == "needs-costs") and outcome.is_seasonal:
        return "no-wear-out", replace(_without_age(policy, SEASONAL), status="run-to-failure")
    if verdict == "replace" and decision.task("inspection") and not outcome.may_gain:
        return "does-not-pay", replace(_without_age(policy, _INSPECTED), status="run-to-failure")
    # Under this verdict, the best age is the one that would hold if the Weibull did.
    verdict = "wear-out-unclear" if verdict == "replace" else verdict
    refuted = outcome.priced and not outcome.models.weibull_stands
    if policy.interval and (refuted or decision.task(*INSPECTING)):
        return verdict, _without_age(policy, _NOT_SURE)
    return verdict, policy


def _scheduled(task: PartTask, outcome: Outcome) -> tuple[Verdict, Replacement]:
    part, age = outcome.models.part, outcome.chosen.age
    verdict, policy = part.verdict, part.replacement
    low, high = policy.band or (inf, inf)
    near = task.change == "keep" and low <= age <= (high or inf) and age != outcome.limits.age
    if verdict == "replace" and (near or age == policy.interval):
        return verdict, policy
    if task.change == "keep" and not (verdict == "replace" and age <= (high or inf)):
        unclear = verdict in (*_UNHELPED, "replace")
        kept = policy if policy.status == "no-estimate" else _without_age(policy, task.reason)
        return "wear-out-unclear" if unclear else verdict, kept
    costs, best = (policy.preventive_cost, policy.failure_cost), outcome.models.failures[0]
    by_weibull = verdict == "replace" and (task.change == "keep" or age == outcome.limits.age)
    model = part.fit.model if by_weibull else best.model
    if not (model and costs[0] and costs[1]):
        return "replace", replace(policy, status="optimum", interval=age, limited=True, reason=None)
    found = best_replacement(policy.policy, model, costs[0], costs[1], policy.current_interval)
    assert found.curve
    limited = age < (found.interval or inf) and (task.change == "keep" or age == outcome.limits.age)
    return "replace", replace(
        found,
        status="optimum",
        interval=age,
        cost_rate=found.curve.cost(age),
        limited=limited,
        longest=age if limited else None,
        reason=None,
    )


def inspection_with(decision: Decision, found: PartInspection) -> PartInspection:
    """The inspection whose best interval is the one decided on."""
    task, best = decision.task(*INSPECTING), found.best
    days = task.interval if task else None
    if best is None or (task and not days) or _agree(days, best.interval):
        return found
    if task and days and task.change == "keep" and best.band:
        low, high = best.band
        if low <= days <= (high or 0):
            return found
    plan = plan_for(best.model, best.costs, days)
    template = N_(
        "This is the part's decision. It differs from the best under one model, in which every "
        "defect gives warning and nothing else is done."
    )
    best = replace(
        best,
        status="optimum" if days else "run-to-failure",
        best=plan,
        band=None,
        limited=bool(days),
    )
    return replace(found, best=best, notes=(*found.notes, info("by-decision", template)))


def _agree(one: float | None, other: float | None) -> bool:
    return one == other or bool(one and other and abs(1 - one / other) < _ROUNDING)


def mode_with(
    decision: Decision, outcome: Outcome, record: ModeRecord, alone: TaskDecision, need: Need | None
) -> TaskDecision:
    """The task of the part that serves a mode. `alone` is what its record says by itself."""
    replacement, inspection = decision.task("replacement"), decision.task(*INSPECTING)
    if need:
        own = need.tasks[0]
        task, n = (replacement, 0) if own.task == "replacement" else (inspection, 1)
        sooner_pays = own.interval and outcome.chosen[n] < outcome.limits[n]
        return own._replace(interval=task.interval) if task and sooner_pays else own
    if record.listed["consequence"] is None:
        return alone
    warns = record.detectable or record.listed["warning_days"] or record.only_mode
    wears = alone.reason.code in ("does-not-pay", "no-costs") or record.only_mode
    for task, serves in (replacement, wears), (inspection, warns):
        if task and serves:
            return TaskDecision(task.task, task.interval, task.reason)
    if record.only_mode or alone.task in INSPECTING:
        rest = decision.task("run-to-failure", "undetermined") or replacement
        return TaskDecision(rest.task, rest.interval, rest.reason) if rest else alone
    return alone
