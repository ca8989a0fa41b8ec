"""The maintenance task for a failure mode, from its consequence and the evidence."""

from dataclasses import dataclass
from math import expm1
from typing import Literal, NamedTuple

from railrams.checks import check_fraction, check_positive
from railrams.language import N_
from railrams.notes import Note, check_choice, info

Consequence = Literal["hidden", "safety", "operational", "other"]
Task = Literal[
    "inspection", "replacement", "failure-finding", "redesign", "run-to-failure", "undetermined"
]
CONSEQUENCES = {
    "hidden": N_("hidden"),
    "safety": N_("safety"),
    "operational": N_("operational"),
    "other": N_("other"),
}
TASKS = {
    "inspection": N_("inspect"),
    "replacement": N_("replace on schedule"),
    "failure-finding": N_("test for hidden failure"),
    "redesign": N_("redesign"),
    "run-to-failure": N_("run to failure"),
    "undetermined": N_("undetermined"),
}
WEARS_OUT = info("wears-out", N_("It wears out, and replacing the part at this age costs least."))
INSPECTION_PAYS = info(
    "detectable", N_("Inspections find its defects, and this interval costs least.")
)
KEEP = info(
    "keep",
    N_("Nothing shows that less of this task would do, and a quiet log may mean that it works."),
)


@dataclass(frozen=True)
class ModeEvidence:
    """What is known of one failure mode on one item, for `choose_task`.

    Whatever is not known is None. Ages are on the part's own meter, and costs in one currency.

    Args:
        wears_out: Whether the chance of failing clearly rises with age; False if it has been looked
            for in enough failures and not found.
        best_age: The replacement age that costs least, where one pays.
        safe_age: The age that all but the tolerated share of items reach, at its lower bound.
        warning_days: The least time from a detectable defect to the failure (the P-F interval).
        mean_warning_days: The mean of that time, as inferred from inspections.
        best_inspection_days: The inspection interval that costs least, where one pays.
        failures_a_day: The failure rate of the mode on one item.
        most_failures_a_day: The upper bound of that rate.
        preventive_cost: The cost of one planned replacement.
        failure_cost: The cost of one failure.
        inspection_cost: The cost of one inspection.
        best_age_cost: What one item costs in a day if it is replaced at the best age.
        best_inspection_cost: The same if it is inspected at the best interval.
        current_age: The replacement age in force. It is never dropped or stretched.
        current_inspection_days: The same for the days between inspections or tests.

    Example:
        >>> from railrams import ModeEvidence, choose_task
        >>> worn = ModeEvidence(wears_out=True, best_age=105_000, safe_age=60_000)  # km
        >>> choose_task("operational", worn).interval, choose_task("safety", worn).interval
        (105000, 60000)
    """

    wears_out: bool | None = None
    best_age: float | None = None
    safe_age: float | None = None
    warning_days: float | None = None
    mean_warning_days: float | None = None
    best_inspection_days: float | None = None
    failures_a_day: float | None = None
    most_failures_a_day: float | None = None
    preventive_cost: float | None = None
    failure_cost: float | None = None
    inspection_cost: float | None = None
    best_age_cost: float | None = None
    best_inspection_cost: float | None = None
    current_age: float | None = None
    current_inspection_days: float | None = None

    def __post_init__(self) -> None:
        check_positive(**{k: v or None for k, v in vars(self).items() if k != "wears_out"})


class TaskDecision(NamedTuple):
    """The maintenance task that `choose_task` chose for a failure mode, and why.

    Attributes:
        task: `inspection`, `replacement`, `failure-finding`, `redesign`, `run-to-failure` or
            `undetermined`.
        interval: For a replacement, an age on the part's meter. For an inspection or a test, the
            days between them. Otherwise None.
        reason: The note that explains the choice.

    Example:
        >>> from railrams import ModeEvidence, choose_task
        >>> decision = choose_task("hidden", ModeEvidence(failures_a_day=0.0002))
        >>> decision.task, round(decision.interval), decision.reason.code
        ('failure-finding', 101, 'hidden')
    """

    task: Task
    interval: float | None
    reason: Note


def choose_task(
    consequence: Consequence | None, evidence: ModeEvidence, tolerated: float = 0.01
) -> TaskDecision:
    """Choose the maintenance task for a failure mode, as reliability-centred maintenance does.

    A hidden failure gets a regular test. One that bears on safety gets an inspection if it gives
    warning, a safe life if it wears out, and a redesign if it is known to do neither. Any other is
    judged on cost. Where the evidence settles nothing, the task is `undetermined`.

    It takes the evidence as exact. `analyze` weighs a whole log, with its uncertainty, and gives
    each part a `decision` that may hold several tasks.

    Args:
        consequence: `hidden`, `safety`, `operational` or `other`, or None if it is not known.
        evidence: What is known of the mode.
        tolerated: The fraction of items or defects that may reach a failure which bears on safety,
            and the fraction of the time for which a hidden function may be failed.

    Example:
        >>> from railrams import ModeEvidence, choose_task
        >>> choose_task("safety", ModeEvidence(warning_days=60))[:2]
        ('inspection', 30.0)
        >>> choose_task("safety", ModeEvidence(wears_out=False)).task
        'redesign'
    """
    check_fraction(tolerated_risk=tolerated)
    return _no_less_than_now(_by_consequence(consequence, evidence, tolerated), evidence)


def _no_less_than_now(chosen: TaskDecision, evidence: ModeEvidence) -> TaskDecision:
    """The evidence was gathered under the tasks in force, so it cannot speak against them."""
    age, days = evidence.current_age, evidence.current_inspection_days
    now = age if chosen.task == "replacement" else days
    if chosen.interval:
        return TaskDecision(chosen.task, now, KEEP) if now and now < chosen.interval else chosen
    if chosen.task == "redesign" or not (age or days):
        return chosen
    return TaskDecision("inspection" if days else "replacement", days or age, KEEP)


def _by_consequence(
    consequence: Consequence | None, evidence: ModeEvidence, tolerated: float
) -> TaskDecision:
    if consequence is None:
        reason = N_("The FMEA gives it no consequence and no severity.")
        return _undetermined("no-consequence", reason)
    check_choice("consequence", consequence, list(CONSEQUENCES))
    if consequence == "hidden":
        return _hidden(evidence, tolerated)
    return _for_safety(evidence, tolerated) if consequence == "safety" else _on_cost(evidence)


def _undetermined(code: str, template: str) -> TaskDecision:
    return TaskDecision("undetermined", None, info(code, template))


def interval_in_mean_lives(missed: float) -> float:
    """The x at which 1 - (1 - exp(-x)) / x, the share that has failed unseen, equals `missed`."""
    from scipy.optimize import brentq

    if missed < 1e-6:
        return 2 * missed
    return float(brentq(lambda x: 1 + expm1(-x) / x - missed, missed, 2 / (1 - missed), xtol=1e-18))


def _hidden(evidence: ModeEvidence, tolerated: float) -> TaskDecision:
    rate = evidence.most_failures_a_day or evidence.failures_a_day
    if not rate:
        reason = N_("A hidden failure needs a regular test, but there is no rate to set it by.")
        return _undetermined("no-rate", reason)
    reason = N_(
        "Nobody would notice this failure. At this interval the function is failed for at most "
        "{share:%} of the time."
    )
    interval = interval_in_mean_lives(tolerated) / rate
    if evidence.warning_days and evidence.warning_days / 2 < interval:
        return _by_warning(evidence.warning_days)
    return TaskDecision("failure-finding", interval, info("hidden", reason, share=tolerated))


def _by_warning(days: float, remark: str = "") -> TaskDecision:
    reason = remark or N_(
        "A defect shows {days:g} days before the failure. Half of that gives two chances to find "
        "it."
    )
    return TaskDecision("inspection", days / 2, info("detectable", reason, days=days))


def _for_safety(evidence: ModeEvidence, tolerated: float) -> TaskDecision:
    stated = _by_warning(evidence.warning_days) if evidence.warning_days else None
    if evidence.mean_warning_days:
        days = interval_in_mean_lives(tolerated) * evidence.mean_warning_days
        reason = N_(
            "Inspections find its defects. If each gives warning, {share:%} of them fail first at "
            "this interval."
        )
        days = min(days, evidence.best_inspection_days or days)
        if not (stated and stated.interval and stated.interval < days):
            return TaskDecision("inspection", days, info("detectable", reason, share=tolerated))
    if stated:
        return stated
    if evidence.wears_out and evidence.safe_age:
        reason = N_("It wears out, and at most {share:%} of items fail in this way by that age.")
        age = min(evidence.safe_age, evidence.best_age or evidence.safe_age)
        return TaskDecision("replacement", age, info("safe-life", reason, share=tolerated))
    if evidence.wears_out is False:
        reason = N_(
            "It bears on safety, yet shows no wear-out and has no known warning, so no schedule "
            "prevents it. Keep the present work until it is designed out."
        )
        return TaskDecision("redesign", None, info("no-task", reason))
    reason = N_("It bears on safety, and the records do not settle a task. Keep the present work.")
    return _undetermined("too-few", reason)


def _inspection_pays(evidence: ModeEvidence, days: float) -> bool | None:
    rate, inspection_cost = evidence.failures_a_day, evidence.inspection_cost
    if not (rate and inspection_cost and evidence.failure_cost and evidence.preventive_cost):
        return None
    return rate * (evidence.failure_cost - evidence.preventive_cost) > inspection_cost / days


def _on_cost(evidence: ModeEvidence) -> TaskDecision:
    by_age, by_inspection = evidence.best_age_cost, evidence.best_inspection_cost
    if evidence.wears_out and evidence.best_age and by_age and by_age < (by_inspection or 0):
        return TaskDecision("replacement", evidence.best_age, WEARS_OUT)
    if days := evidence.best_inspection_days:
        return TaskDecision("inspection", days, INSPECTION_PAYS)
    warning = evidence.warning_days
    pays = _inspection_pays(evidence, warning / 2) if warning else False
    if warning and pays:
        return _by_warning(warning)
    if evidence.wears_out and evidence.best_age:
        return TaskDecision("replacement", evidence.best_age, WEARS_OUT)
    if warning and pays is None:
        reason = N_(
            "A defect shows {days:g} days before the failure. Whether looking for it pays is not "
            "known."
        )
        return _by_warning(warning, reason)
    costed = evidence.preventive_cost and evidence.failure_cost
    if (evidence.wears_out and not costed) or (
        evidence.mean_warning_days and not (costed and evidence.inspection_cost)
    ):
        return _undetermined("no-costs", N_("A task could prevent it, but its costs are missing."))
    if evidence.wears_out is None:
        return _undetermined("too-few", N_("The failures do not yet show whether it wears out."))
    if evidence.wears_out:
        reason = N_("It wears out, but no task costs less than the failures.")
        return TaskDecision("run-to-failure", None, info("does-not-pay", reason))
    reason = N_("It shows no wear-out at the ages observed, and no inspection is known to pay.")
    return TaskDecision("run-to-failure", None, info("no-wear-out", reason))
