"""The case for one step to a longer interval, from before its trial to after it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from math import ceil

import numpy as np
import polars as pl

from railrams.checks import check_positive
from railrams.fleet.evidence.gathering import evidence_of_part
from railrams.fleet.evidence.part_evidence import PartEvidence
from railrams.fleet.extension import steps, trial_log
from railrams.fleet.extension.trial_verdict import TrialResult, judge, left_out
from railrams.fleet.history.build import History, history_of
from railrams.fleet.history.clock import DAY, moment, seconds
from railrams.fleet.parts.assessment import PartAssessment, assess_part
from railrams.fleet.parts.decisions.decide import decide
from railrams.fleet.parts.decisions.decision import INSPECTING, TaskInForce
from railrams.fleet.parts.decisions.in_force import tasks_in_force
from railrams.fleet.parts.decisions.part_models import PartModels
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life.rivals.age_table import spread_evenly
from railrams.notes import Note, info, refusal, warning
from railrams.policy.decision.trial_plan import TrialPlan, plan_trial
from railrams.policy.pace import DAYS_A_YEAR
from railrams.rounding import rounded_down
from railrams.setting_names import Setting
from railrams.tables import Tables

USUAL_STEP, LONGEST_STEP = 1.2, 1.5
# A trial takes no more assets than it needs to end in this time, and never over half of them.
_WANTED_DAYS, _TOO_LONG = 2 * DAYS_A_YEAR, 10 * DAYS_A_YEAR
_FEWEST_ASSETS = 10
# A catalogue's interval is the log's own if it is no longer than this many times that.
_SAME = 1.04
# Of the limit. A step that is expected to come nearer would need a trial without end.
_NEAREST = 0.8


@dataclass(frozen=True)
class IntervalCase:
    """The case for taking one task of a part from its present interval to a longer one.

    Attributes:
        part: Its assessment, from the log before the trial.
        task: The task in force, with its `interval` and `meter`.
        proposed: The longer interval, on that meter.
        status: "no-case", "proposed", "running", "passed" or "stopped".
        reason: Why there is no case, or why the rest of the log overrules the trial.
        data_until: The end of the log that the plan rests on.
        distance_unit: "km" or "mi", the unit of every distance.
        currency: That of every cost, if the files name one.
        settings: The settings that were used.
        step: The `limit` on the share of cases that fail, its `basis`, the share `expected`, and
            the `saving` a year.
        plan: The `cases` that the trial needs, how many are `allowed` to fail, and its risks.
        assets: The top-level assets in the trial.
        items: The items that they hold.
        days: How long it is expected to take.
        started: The trial's first day.
        result: Its `cases` so far, those that `failed`, and the `upper` bound on their share.
        judged_until: The end of the log that the result rests on.
        modes: The part's failure modes that bear on safety or are hidden.
        notes: Problems, warnings and assumptions.

    Example:
        >>> from railrams import Tables, longer_interval
        >>> from datetime import datetime, timedelta
        >>> import polars as pl
        >>> cars, new = [f"C{n:02}" for n in range(80)], datetime(2020, 1, 1)
        >>> days = pl.DataFrame({"date": [new + timedelta(100 * n) for n in range(1, 11)]})
        >>> log = pl.DataFrame({"asset": cars}).join(days, how="cross")
        >>> frames = {
        ...     "events": log.with_columns(part=pl.lit("seal"), kind=pl.lit("preventive")),
        ...     "assets": pl.DataFrame({"asset": cars, "type": "car", "in_service": new}),
        ...     "bom": pl.DataFrame({"type": ["car"], "part": "seal"}),
        ...     "parts": pl.DataFrame({"part": ["seal"], "preventive_cost": 1, "failure_cost": 9}),
        ... }
        >>> case = longer_interval(Tables(frames), "seal")
        >>> case.status, case.task.interval, case.proposed, case.plan.cases, case.plan.allowed
        ('proposed', 100.0, 120.0, 120, 0)
    """

    part: PartAssessment
    task: TaskInForce
    proposed: float
    status: str
    data_until: datetime
    distance_unit: str
    currency: str | None
    settings: Settings
    reason: Note | None = None
    step: steps.Step | None = None
    plan: TrialPlan | None = None
    assets: tuple[str, ...] = ()
    items: int = 0
    days: float | None = None
    started: date | None = None
    result: TrialResult | None = None
    judged_until: datetime | None = None
    modes: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()


def longer_interval(
    tables: Tables,
    part: str,
    settings: Settings | None = None,
    *,
    task: str | None = None,
    current_interval: float | None = None,
    to: float | None = None,
    started: date | None = None,
    assets: Sequence[str] = (),
) -> IntervalCase:
    """Plan a trial of a longer interval for one part and, once it has started, judge it.

    A log that was made under an interval cannot show what lies beyond it, so some assets go one
    step further while the rest stay as they are. The plan rests only on the log before the trial,
    and so stays the same while the trial runs.

    Args:
        tables: The depot's records, as `read_tables` gives them.
        part: The part's name.
        settings: The confidence, the tolerated risk and the other choices of an analysis.
        task: "replacement" or "inspection", for a part that has both. By default the first.
        current_interval: The interval before the trial, if the catalogue has changed since. An age
            is on the part's meter, and the time between inspections in days.
        to: The interval to try, in the same unit. By default a fifth longer, and at most a half.
        started: The trial's first day, to get its result.
        assets: The top-level assets in the trial. By default they are spread over the fleet.

    Raises:
        InputError: If there is no such part, task or asset, or the step is too long.

    Example:
        >>> from railrams import Tables, longer_interval
        >>> from datetime import datetime, timedelta
        >>> import polars as pl
        >>> cars, new = [f"C{n:02}" for n in range(80)], datetime(2020, 1, 1)
        >>> days = pl.DataFrame({"date": [new + timedelta(100 * n) for n in range(1, 11)]})
        >>> log = pl.DataFrame({"asset": cars}).join(days, how="cross")
        >>> frames = {
        ...     "events": log.with_columns(part=pl.lit("seal"), kind=pl.lit("preventive")),
        ...     "assets": pl.DataFrame({"asset": cars, "type": "car", "in_service": new}),
        ...     "bom": pl.DataFrame({"type": ["car"], "part": "seal"}),
        ... }
        >>> case = longer_interval(Tables(frames), "seal", to=125)
        >>> case.step.basis, case.plan.cases, len(case.assets)
        ('tolerated', 299, 40)
    """
    settings = settings or Settings()
    check_positive(current_interval=current_interval, to=to)
    history, notes = history_of(tables, settings)
    before = history
    if started:
        start, observed = seconds(datetime.combine(started, time())), history.observation
        if not observed.start + DAY < start <= observed.last:
            template = N_("{@started} must lie within the log, from {first} to {last}.")
            first, last = (moment(each).date() for each in (observed.start, observed.last))
            raise refusal("bad-option", template, first=first, last=last)
        before = history_of(tables, replace(settings, until=started - timedelta(1)))[0]
    evidence = evidence_of_part(before, part, settings)
    evidence = _as_before_trial(evidence) if started else evidence
    assessed = _decided(evidence, settings)
    now = _task_to_extend(assessed, task)
    now = now._replace(interval=current_interval or now.interval)
    assert now.interval
    then = to or rounded_down(USUAL_STEP * now.interval, 3)
    if not now.interval < then <= LONGEST_STEP * now.interval * (1 + 1e-9):
        template = N_(
            "{@to} must lie above {now:g} and up to {most:g}. Go further in several steps."
        )
        raise refusal("bad-option", template, now=now.interval, most=LONGEST_STEP * now.interval)
    units = tables.distance_unit, tables.currency
    case = IntervalCase(
        assessed, now, then, "no-case", moment(before.observation.last), *units, settings
    )
    grave = (m.listed for m in evidence.modes if m.listed["consequence"] in ("safety", "hidden"))
    case = replace(case, modes=tuple(each["mode"] for each in grave))
    case = replace(case, notes=tuple(tables.in_users_terms([*tables.notes, *notes])))
    case = _planned(case, evidence, before, assets)
    return _judged(case, history, started) if started and case.plan else case


def _decided(evidence: PartEvidence, settings: Settings) -> PartAssessment:
    if not (assessed := assess_part(evidence, settings)) or not assessed.fitted:
        raise refusal("unsuitable-part", N_("No item of this {@part} is fitted."))
    return decide(evidence, assessed, None, settings).part


def _as_before_trial(evidence: PartEvidence) -> PartEvidence:
    """Without the catalogue's intervals where the log has its own, since they may have changed."""
    entry = evidence.catalogue._replace(current_interval=None, inspection_days=None)
    logged = tasks_in_force(replace(evidence, catalogue=entry), None)
    if not (logged.replacement and logged.replacement.interval):
        entry = entry._replace(current_interval=evidence.catalogue.current_interval)
    if not (logged.inspection and logged.inspection.interval):
        entry = entry._replace(inspection_days=evidence.catalogue.inspection_days)
    if entry.current_interval_meter in (None, entry.meter) and logged.replacement:
        stated, kept = evidence.catalogue.current_interval, logged.replacement.interval
        if stated and kept and stated < _SAME * kept:
            entry = entry._replace(current_interval=stated)
    return replace(evidence, catalogue=entry)


def _task_to_extend(part: PartAssessment, wanted: str | None) -> TaskInForce:
    for task in part.decision.in_force:
        kind = "replacement" if task.task == "replacement" else "inspection"
        if task.interval and wanted in (None, kind):
            return task
    template = N_(
        "Neither the parts table nor the log gives this part such an interval, so there is none to "
        "lengthen."
    )
    raise refusal("no-interval", template, about=Setting("part"))


def _objection(part: PartAssessment, task: TaskInForce) -> Note | None:
    advised = part.decision.task(*INSPECTING if task.task in INSPECTING else ["replacement"])
    if part.decision.task("redesign"):
        return info("risk-not-met", N_("Its present tasks do not reach the tolerated risk."))
    if advised and advised.change == "shorten" and (advised.interval or 0) < (task.interval or 0):
        return info("shorter-pays", N_("The log calls for a shorter interval, not a longer one."))
    if part.bears_on_safety and any(t.change == "new" and t.interval for t in part.decision.tasks):
        return info("more-work-needed", N_("It bears on safety, and the log calls for a new task."))
    return None


def _step(case: IntervalCase, evidence: PartEvidence) -> steps.Step | Note:
    part, now = case.part, case.task.interval or 0
    if objection := _objection(part, case.task):
        return objection
    in_force = tasks_in_force(evidence, part.replacement.current_interval)
    models = PartModels(evidence, part, in_force, case.settings, now)
    if case.task.task == "failure-finding":
        step = steps.testing_step(models, now, case.proposed)
    else:
        of_task = (
            steps.replacement_step if case.task.task == "replacement" else steps.inspection_step
        )
        step = of_task(models, now, case.proposed, grave=part.bears_on_safety)
    if isinstance(step, Note) or step.expected < _NEAREST * step.limit:
        return step
    template = N_(
        "A trial is not expected to pass: it would have to show that under {limit:%} of its cases "
        "fail, and the log so far points to {expected:%}."
    )
    return info("not-expected", template, limit=step.limit, expected=step.expected)


def _planned(
    case: IntervalCase, evidence: PartEvidence, history: History, chosen: Sequence[str]
) -> IntervalCase:
    if isinstance(step := _step(case, evidence), Note):
        return replace(case, reason=step)
    # A trial may not go on past a failure that could have hurt someone.
    strict = case.part.bears_on_safety and case.task.task != "failure-finding"
    plan = plan_trial(step.limit, step.expected, case.settings.confidence, strict=strict)
    fitted = trial_log.with_trains(evidence.lives.filter("current"), history)
    items = fitted["train"].value_counts().sort("train")
    if unknown := sorted(set(chosen) - set(items["train"])):
        template = N_("These are not top-level assets that carry the part: {names}.")
        raise refusal("no-such-asset", template, names=unknown, about=Setting("assets"))
    half, notes = max(items.height // 2, 1), list(case.notes)
    if not chosen:
        wanted = plan.cases / step.cases_a_day / max(_WANTED_DAYS - step.first_case_days, 90)
        count = min(max(ceil(wanted / items["count"].to_numpy().mean()), _FEWEST_ASSETS), half)
        # In this order, a plan that needs one asset more keeps all the others.
        chosen = items["train"].gather(np.argsort(spread_evenly(items.height))[:count]).to_list()
    if len(set(chosen)) < _FEWEST_ASSETS:
        template = N_("On {count:asset|assets}, the trial may miss a fault that only some have.")
        notes.insert(0, warning("few-assets", template, count=len(set(chosen))))
    held = int(items.filter(pl.col("train").is_in(chosen))["count"].sum())
    days = step.first_case_days + plan.cases / (step.cases_a_day * held)
    if days > _TOO_LONG:
        template = N_(
            "A trial would take about {years:.0f} years. A longer step, or more assets, would end "
            "it sooner."
        )
        return replace(case, reason=info("trial-too-long", template, years=days / DAYS_A_YEAR))
    planned = replace(case, status="proposed", step=step, plan=plan, notes=tuple(notes))
    return replace(planned, assets=tuple(sorted(set(chosen))), items=held, days=days)


def _judged(case: IntervalCase, history: History, started: date) -> IntervalCase:
    """The trial's own verdict, unless the whole log has since come to speak against the step."""
    assert case.plan and case.step and case.task.interval
    start, settings = seconds(datetime.combine(started, time())) / DAY, case.settings
    evidence = evidence_of_part(history, case.part.part, settings)
    given = history, evidence, case.assets, start
    if case.task.task == "replacement":
        log = trial_log.replacement_log(*given, (case.task.interval, case.proposed))
    else:
        tests = case.task.task == "failure-finding"
        log = trial_log.inspection_log(*given, case.proposed, tests=tests)
    status, result = judge(log, case.plan, case.step.limit, settings.confidence)
    reason = None if status == "stopped" else _objection(_decided(evidence, settings), case.task)
    if reason:
        status = "stopped"
    elif status == "passed" and case.step.basis == "safety" and case.task.task == "replacement":
        reason = steps.over_budget(evidence, case.task.interval, result.upper, settings)
        status = "running" if reason else status
    found = replace(case, status=status, reason=reason, started=started, result=result)
    until, notes = moment(history.observation.last), (*left_out(log), *case.notes)
    return replace(found, assets=tuple(log.assets), judged_until=until, notes=notes)
