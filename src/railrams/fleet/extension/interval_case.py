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
from railrams.fleet.history.build import History, history_of
from railrams.fleet.history.clock import DAY, moment, seconds
from railrams.fleet.parts.assessment import PartAssessment, assess_part
from railrams.fleet.parts.decisions.decide import decide
from railrams.fleet.parts.decisions.decision import INSPECTING, TaskInForce
from railrams.fleet.parts.decisions.in_force import tasks_in_force
from railrams.fleet.parts.decisions.part_models import PartModels
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, info, refusal, warning
from railrams.policy.decision.trial_plan import TrialPlan, plan_trial
from railrams.policy.pace import DAYS_A_YEAR
from railrams.rounding import rounded_down
from railrams.setting_names import Setting
from railrams.tables import Tables

USUAL_STEP, LONGEST_STEP = 1.2, 1.5
# A trial takes no more assets than it needs to end in this time, and never over half of them.
_WANTED_DAYS, _TOO_LONG = 2 * DAYS_A_YEAR, 5 * DAYS_A_YEAR
# Of the limit. A step that is expected to come nearer would need a trial without end.
_NEAREST = 0.8


@dataclass(frozen=True)
class IntervalCase:
    """The case for taking one task of a part from its present interval to a longer one.

    Attributes:
        part: Its assessment, from the log before the trial.
        task: The task in force, with its `interval` and `meter`.
        proposed: The longer interval, on that meter.
        status: "no-case", with a `reason`; or "proposed", "running", "passed" or "stopped".
        data_until: The end of the log that the plan rests on.
        step: The `limit` on the share of cases that fail, its `basis`, the share `expected`, and
            the `saving` a year.
        plan: The `cases` that the trial needs, how many are `allowed` to fail, and its risks.
        assets: The top-level assets in the trial.
        items: The items that they hold.
        days: How long it is expected to take.
        started: The trial's first day.
        result: Its `cases` so far, those that `failed`, and the `upper` bound on their share.

    Example:
        >>> from railrams import Tables, longer_interval
        >>> from datetime import datetime, timedelta
        >>> import polars as pl
        >>> cars, new = [f"C{n:02}" for n in range(80)], datetime(2020, 1, 1)
        >>> days = pl.DataFrame({"date": [new + timedelta(100 * n) for n in range(1, 11)]})
        >>> log = pl.DataFrame({"asset": cars}).join(days, how="cross")
        >>> frames = {
        ...     "events": log.with_columns(part=pl.lit("seal"), kind=pl.lit("preventive")),
        ...     "assets": pl.DataFrame({"asset": cars, "in_service": new}),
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
    result: trial_log.TrialResult | None = None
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
        ...     "assets": pl.DataFrame({"asset": cars, "in_service": new}),
        ... }
        >>> case = longer_interval(Tables(frames), "seal", to=125)
        >>> case.step.basis, case.plan.cases, len(case.assets)
        ('tolerated', 473, 40)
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
    if not (assessed := assess_part(evidence, settings)) or not assessed.fitted:
        raise refusal("unsuitable-part", N_("No item of this {@part} is fitted."))
    assessed = decide(evidence, assessed, None, settings).part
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
    case = replace(case, notes=tuple(tables.in_users_terms([*tables.notes, *notes])))
    case = _planned(case, evidence, before, assets)
    return _judged(case, history, started) if started and case.plan else case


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


def _step(case: IntervalCase, evidence: PartEvidence) -> steps.Step | Note:
    part, now = case.part, case.task.interval or 0
    advised = part.decision.task(*INSPECTING if case.task.task in INSPECTING else ["replacement"])
    if part.decision.task("redesign"):
        return info("risk-not-met", N_("Its present tasks do not reach the tolerated risk."))
    if advised and advised.change == "shorten":
        return info("shorter-pays", N_("The log calls for a shorter interval, not a longer one."))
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
    items = (
        _carriers(evidence.lives.filter("current"), history)["train"].value_counts().sort("train")
    )
    if unknown := sorted(set(chosen) - set(items["train"])):
        template = N_("These are not top-level assets that carry the part: {names}.")
        raise refusal("no-such-asset", template, names=unknown, about=Setting("assets"))
    if not chosen:
        wanted = plan.cases / step.cases_a_day / max(_WANTED_DAYS - step.first_case_days, 90)
        count = min(ceil(wanted / items["count"].to_numpy().mean()), max(items.height // 2, 1))
        chosen = (
            items["train"]
            .gather((2 * np.arange(count) + 1) * items.height // (2 * count))
            .to_list()
        )
    held = int(items.filter(pl.col("train").is_in(chosen))["count"].sum())
    days = step.first_case_days + plan.cases / (step.cases_a_day * held)
    template = N_(
        "The trial would take about {years:.0f} years. A longer step, or more assets, would end it "
        "sooner."
    )
    slow = [warning("trial-too-long", template, years=days / DAYS_A_YEAR)] * (days > _TOO_LONG)
    planned = replace(case, status="proposed", step=step, plan=plan, notes=(*slow, *case.notes))
    return replace(planned, assets=tuple(sorted(set(chosen))), items=held, days=days)


def _carriers(lives: pl.DataFrame, history: History) -> pl.DataFrame:
    """Add the top-level asset of each row, as `train`."""
    assets = history.register.frame
    trains = assets.select("asset", train=assets["asset"].gather(assets["root"]))
    return lives.join(trains, on="asset")


def _judged(case: IntervalCase, history: History, started: date) -> IntervalCase:
    assert case.plan and case.step and case.task.interval
    start, name = seconds(datetime.combine(started, time())) / DAY, case.part.part
    if case.task.task == "replacement":
        lives = _carriers(evidence_of_part(history, name, case.settings).lives, history)
        own = lives.filter(pl.col("train").is_in(case.assets))
        cases = trial_log.replacement_cases(own, start, case.task.interval, case.proposed)
    else:
        roots = history.register.frame.filter(pl.col("asset").is_in(case.assets))["id"].to_list()
        tests = case.task.task == "failure-finding"
        cases = trial_log.inspection_cases(history, name, roots, start, case.proposed, tests=tests)
    status, result = trial_log.judge(*cases, case.plan, case.step.limit, case.settings.confidence)
    return replace(case, status=status, started=started, result=result)
