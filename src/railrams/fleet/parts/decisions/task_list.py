"""The chosen age and interval as a list of tasks, each with its reason and its risk."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple, cast

import numpy as np
import polars as pl

from railrams.fleet.parts.decisions.decision import INSPECTING, SCHEDULED, Change, PartTask
from railrams.fleet.parts.decisions.hidden_functions import time_failed
from railrams.fleet.parts.decisions.on_cost import Bounds, Priced
from railrams.fleet.parts.decisions.part_models import PartModels
from railrams.fleet.parts.decisions.safety import Need
from railrams.language import N_
from railrams.life.lifetimes import Flags, Floats
from railrams.life.rivals.early_tail import share_failed
from railrams.notes import Note, info
from railrams.policy.decision.warning_time import InspectedLog
from railrams.rounding import rounded_down
from railrams.system.rcm import INSPECTION_PAYS, KEEP, WEARS_OUT, Task, TaskDecision

# A change that is expected to save this share, but may lose, leaves the question open.
PROMISING = 0.05
_NO_SCHEDULE = ("early-failures", "does-not-pay", "no-wear-out")
_NO_BETTER = info("keep", N_("No other interval is sure to cost less."))
_ON_CONDITION = info(
    "keep-on-condition",
    N_(
        "Many of its items are removed on condition, which keeps its failures down. Go on so. Log "
        "the inspections and their defects to get an interval."
    ),
)
_TRIED = info("tried", N_("Enough items have run this long to show that it costs less."))
_COSTS_LESS = info(
    "costs-less", N_("It costs less, even if no defect lasts longer than the log has shown.")
)
_BY_WORKSHEET = info("detectable", N_("Inspection pays, if the FMEA's warning time is right."))
_COST_ALONE = info(
    "cost-alone",
    N_("Scheduled replacement does not lower the cost. The safety consequence was not assessed."),
)
SEASONAL = info(
    "seasonal", N_("Its failures follow the season and not its age, so no replacement helps.")
)
_IN_ASSEMBLY = info(
    "safety", N_("It lies in an assembly that bears on safety, so cost alone cannot decide.")
)
UNSETTLED = info("undetermined", N_("The failures and costs on record do not settle it yet."))


class Outcome(NamedTuple):
    """The plan that was `chosen`, with all that led to it. Nothing of a `grave` part is relaxed."""

    models: PartModels
    needs: Sequence[Need]
    present: Bounds
    limits: Bounds
    chosen: Bounds
    priced: Priced | None
    grave: bool

    @property
    def is_seasonal(self) -> bool:
        """Whether it takes a season for a constant rate to account for the failures."""
        steady = [each for each in self.models.failures if each.name == "constant"]
        return bool(steady) and all(each.calendar == "season" and each.is_open for each in steady)

    @property
    def may_gain(self) -> bool:
        """Whether some other plan promises much, but is not sure to win."""
        if not (priced := self.priced):
            return False
        expected = priced.comparison.expected
        return bool(expected[priced.promising] < (1 - PROMISING) * expected[priced.chosen])


def task_list(outcome: Outcome, alone: Sequence[TaskDecision]) -> tuple[PartTask, ...]:
    """The part's tasks. `alone` is what each of its modes would get with nothing priced."""
    tasks = [*filter(None, [_replacement(outcome), _inspection(outcome)])]
    unmet = {t.task: t for need in outcome.needs for t in need.tasks if t.task not in SCHEDULED}
    if tasks and "undetermined" in unmet:
        names = [need.mode for need in outcome.needs if need.tasks[0].task == "undetermined"]
        template = N_("The records do not settle a task for these grave modes: {names}.")
        reason = info("modes-unsettled", template, names=names)
        unmet["undetermined"] = TaskDecision("undetermined", None, reason)
    tasks += [PartTask(t.task, None, None, None, "new", t.reason) for t in unmet.values()]
    return tuple(tasks) or (_with_nothing_scheduled(outcome, alone),)


def as_advised(interval: float, limit: float, digits: int) -> float:
    """Round an interval, but never up past its limit."""
    nearest = float(f"{interval:.{digits}g}")
    return nearest if nearest <= limit else rounded_down(interval, digits)


def _change(chosen: float, present: float) -> Change:
    if chosen == present:
        return "keep"
    return "new" if present == inf else "shorten" if chosen < present else "lengthen"


def _needed(outcome: Outcome, interval: float, *kinds: Task) -> list[tuple[Need, TaskDecision]]:
    """The needs of these kinds, the one that sets this interval first."""
    found = [(need, task) for need in outcome.needs for task in need.tasks if task.task in kinds]
    return sorted(found, key=lambda each: (each[1].interval or inf) != interval)


def _supported(values: Floats, fine: Flags, at: float, limit: float) -> tuple[float, float | None]:
    """The range of intervals that cost little more. Under a limit, any shorter one is safe too."""
    low, high = min(values[fine].min(initial=at), at), max(values[fine].max(initial=at), at)
    return 0.0 if at == limit else float(low), None if (high := min(high, limit)) == inf else float(
        high
    )


def _replacement(outcome: Outcome) -> PartTask | None:
    models, age, priced = outcome.models, outcome.chosen.age, outcome.priced
    if age == inf:
        return None
    change, needed = _change(age, outcome.present.age), _needed(outcome, age, "replacement")
    interval = age if change == "keep" else as_advised(age, outcome.limits.age, 3)
    reason = {"keep": _why_kept(outcome), "lengthen": _TRIED}.get(change, WEARS_OUT)
    if needed and needed[0][1].interval == age:
        reason = needed[0][1].reason
    risk = share_failed(models.stays, interval, models.settings.confidence)[1]
    low, high = 0.0, cast(float | None, age)
    if priced:
        fine = priced.comparison.supported(priced.chosen)[1] & priced.allowed[priced.chosen[0]]
        low, high = _supported(priced.ages, fine, age, outcome.limits.age)
    in_blocks = bool(models.now.replacement and models.now.replacement.in_blocks)
    risk = None if models.lives.grain or models.lives.repeats > 1 else risk
    meter = models.part.meter
    return PartTask("replacement", interval, meter, risk, change, reason, low, high, in_blocks)


def _why_kept(outcome: Outcome) -> Note:
    wears_out = outcome.models.part.verdict == "replace"
    best = outcome.models.part.replacement.band
    return _NO_BETTER if wears_out and best and best[0] <= outcome.chosen.age else KEEP


def _inspection(outcome: Outcome) -> PartTask | None:
    now, days, priced = outcome.models.now, outcome.chosen.days, outcome.priced
    needed = _needed(outcome, days, *INSPECTING)
    if days == inf:
        unlogged = now.inspection and now.inspection.interval is None
        return PartTask("inspection", None, None, None, "keep", _ON_CONDITION) if unlogged else None
    change = _change(days, outcome.present.days)
    interval = days if change == "keep" else as_advised(days, outcome.limits.days, 2)
    reasons = {"keep": KEEP, "shorten": INSPECTION_PAYS, "lengthen": _COSTS_LESS}
    kind, reason = "inspection", reasons.get(change, _BY_WORKSHEET)
    if needed and needed[0][1].interval == days:
        kind, _days, reason = needed[0][1]
    low, high = 0.0, cast(float | None, days)
    if priced:
        fine = priced.comparison.supported(priced.chosen)[0] & priced.allowed[:, priced.chosen[1]]
        low, high = _supported(priced.days, fine, days, outcome.limits.days)
    if kind == "failure-finding":
        rates = [need.rate for need, task in needed if task.task == kind]
        risk = None if None in rates else time_failed(max(filter(None, rates)), interval)
        return PartTask("failure-finding", interval, "days", risk, change, reason, low, high)
    risk = _share_failing_first(outcome, interval)
    return PartTask("inspection", interval, "days", risk, change, reason, low, high)


def _share_failing_first(outcome: Outcome, days: float) -> float | None:
    models, log = outcome.models, outcome.models.now.inspected
    if not (log and log.found):
        return None
    logs = [log]
    if outcome.chosen.age < outcome.present.age:
        # Young items may fail with no warning more often than those that the log is mostly of.
        young = models.known.filter(models.stays.exit <= outcome.chosen.age)
        found, failed = young.select(pl.col("on_condition", "failed").sum()).row(0)
        logs.append(InspectedLog(log.gap, found, failed, np.zeros(0)))
    risk = max(each.risk(days, models.settings.confidence)[1] for each in logs)
    return risk if risk < 1 else None


def _with_nothing_scheduled(outcome: Outcome, alone: Sequence[TaskDecision]) -> PartTask:
    part, priced = outcome.models.part, outcome.priced
    warned = [each for each in alone if each.task == "inspection" and each.interval]
    if warned and not (priced and priced.days.size > 1):
        _task, days, reason = min(warned, key=lambda each: each.interval or 0)
        return PartTask("inspection", days, "days", None, "new", reason, 0, days)
    task: Task = "undetermined"
    undecided = [each for each in alone if each.task == "undetermined"]
    if part.bears_on_safety:
        reason = _IN_ASSEMBLY
    elif outcome.is_seasonal:
        task, reason = "run-to-failure", SEASONAL
    elif part.verdict not in _NO_SCHEDULE or outcome.may_gain:
        reason = undecided[0].reason if undecided else UNSETTLED
    elif undecided and len(alone) > 1:
        reason = undecided[0].reason
    else:
        settled = [each.reason for each in alone if each.task == "run-to-failure"]
        task, reason = "run-to-failure", settled[0] if settled else _COST_ALONE
    return PartTask(task, None, None, None, "keep", reason)
