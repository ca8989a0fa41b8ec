"""What a mode that bears on safety needs, and whether any task reaches the tolerated risk."""

from math import inf
from typing import NamedTuple

import numpy as np

from railrams.fleet.evidence.part_evidence import ModeRecord
from railrams.fleet.parts.decisions.in_force import InForce
from railrams.fleet.parts.decisions.mode_evidence import speaks_for
from railrams.fleet.parts.mode_wear import MARKED_RISE, Wear
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life.rivals.age_table import Stays
from railrams.life.rivals.early_tail import items_to_show, share_failed
from railrams.notes import Note, info, warning
from railrams.policy.decision.warning_time import InspectedLog
from railrams.system.rcm import KEEP, ModeEvidence, TaskDecision, choose_task

_SHORTENINGS = 1.1 ** -np.arange(1.0, 40)


class Need(NamedTuple):
    """The `tasks` that a grave mode needs, each with its longest interval. The first is its own.

    `rate` is the most failures a day of a hidden function, where the log bounds them.
    """

    tasks: tuple[TaskDecision, ...]
    notes: tuple[Note, ...] = ()
    mode: str = ""
    rate: float | None = None


def safety_need(
    record: ModeRecord,
    known: ModeEvidence,
    wear: Wear,
    stays: Stays,
    now: InForce,
    settings: Settings,
) -> Need:
    """An inspection if the mode gives warning, and a safe life if that is not enough."""
    tasks, notes, tolerated = list[TaskDecision](), list[Note](), settings.tolerated_risk
    lower, mode = 1.0, record.listed["mode"]
    if known.warning_days or record.detectable or (now.defects and record.only_mode):
        log = now.inspected if speaks_for(record) else None
        task, lower = _inspection(known, log, now, settings)
        tasks.append(task)
        if log and known.warning_days and _contradicts(log, known.warning_days, settings):
            notes.append(_both_sides(record, log))
    if lower > tolerated:
        in_force = now.replacement.interval if now.replacement else None
        # With hardly any wear, a safe life lowers the share of items but not the failures.
        marked = wear.fit and (wear.fit.estimates["shape"].lower or 0) > MARKED_RISE
        safe_age = known.safe_age if marked or not tasks else None
        if (age := min(safe_age or inf, in_force or inf)) < inf:
            least, most = share_failed(stays, age, settings.confidence)
            if least <= tolerated or not tasks:
                tasks.append(_replacement(mode, age, most, settings, kept=age == in_force))
                lower = least
    if not tasks:
        return Need((choose_task("safety", known, tolerated),), mode=mode)
    if lower > tolerated:
        template = N_(
            "No task is shown to reach the tolerated {share:%}: at least {least:%} fail in spite "
            "of it. Keep the present work until the mode is designed out."
        )
        reason = warning("no-task", template, share=tolerated, least=float(f"{lower:.2g}"))
        tasks = [tasks[0]._replace(reason=reason), TaskDecision("redesign", None, reason)]
    return Need(tuple(tasks), tuple(notes), mode)


def _inspection(
    known: ModeEvidence, log: InspectedLog | None, now: InForce, settings: Settings
) -> tuple[TaskDecision, float]:
    """The inspection, and the lower bound on the share of defects that fail in spite of it."""
    in_force, tolerated = now.inspection and now.inspection.interval, settings.tolerated_risk
    stated = choose_task("safety", ModeEvidence(warning_days=known.warning_days))
    days = min(stated.interval or inf, in_force or inf)
    if not (log and log.found + log.failed):
        by_worksheet = days == stated.interval
        return stated if by_worksheet else TaskDecision("inspection", in_force, KEEP), 0.0
    lower, upper = log.risk(days, settings.confidence)
    if upper > tolerated and log.found:
        for shorter in filter(lambda each: each >= 1, days * _SHORTENINGS):
            if (found := log.risk(shorter, settings.confidence))[1] <= tolerated:
                days, (lower, upper) = float(shorter), found
                break
    if upper <= tolerated:
        template = N_(
            "Inspections find its defects. At this interval at most {share:%} fail first."
        )
        reason = info("detectable", template, share=tolerated)
    else:
        reason = _not_yet_shown(settings)
    return TaskDecision("inspection", days, reason), lower


def _replacement(
    mode: str, age: float, most: float | None, settings: Settings, *, kept: bool
) -> TaskDecision:
    tolerated = settings.tolerated_risk
    if most and most <= tolerated:
        template = N_('This age keeps "{mode}", which bears on safety, within {share:%} of items.')
        reason = info("safe-life", template, mode=mode, share=tolerated)
        return TaskDecision("replacement", age, reason)
    if kept:
        return TaskDecision("replacement", age, _not_yet_shown(settings))
    template = N_(
        '"{mode}" bears on safety, and its Weibull reaches the tolerated {share:%} beyond this '
        "age. The lives alone cannot show that yet: it takes {count} with no failure."
    )
    count = items_to_show(tolerated, settings.confidence)
    return TaskDecision(
        "replacement", age, info("safe-life", template, mode=mode, share=tolerated, count=count)
    )


def _not_yet_shown(settings: Settings) -> Note:
    template = N_(
        "It bears on safety, so the task is not relaxed. The log does not yet show that at most "
        "{share:%} fail in spite of it: that takes {count} cases with no failure."
    )
    count = items_to_show(settings.tolerated_risk, settings.confidence)
    return info("risk-not-shown", template, share=settings.tolerated_risk, count=count)


def _contradicts(log: InspectedLog, warning_days: float, settings: Settings) -> bool:
    """Whether more defects failed between inspections than the stated warning allows."""
    allowed = max(1 - warning_days / log.gap, settings.tolerated_risk)
    return log.risk(log.gap, settings.confidence)[0] > allowed


def _both_sides(record: ModeRecord, log: InspectedLog) -> Note:
    template = N_(
        'The FMEA gives "{mode}" a warning of {days:g} days, but {failed} of {total} defects '
        "failed between inspections {gap:g} days apart. The log is the more cautious, so it rules."
    )
    return warning(
        "warning-contradicted",
        template,
        mode=record.listed["mode"],
        days=record.listed["warning_days"],
        failed=log.failed,
        total=log.failed + log.found,
        gap=log.gap,
    )
