"""From a part's evidence to its tasks: the limits for safety first, and within them the cost."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

from railrams.fleet.evidence.part_evidence import PartEvidence
from railrams.fleet.parts.advice import advise
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.decisions import agreement, grounds
from railrams.fleet.parts.decisions.decision import INSPECTING, Decision
from railrams.fleet.parts.decisions.hidden_functions import hidden_need
from railrams.fleet.parts.decisions.in_force import InForce, tasks_in_force
from railrams.fleet.parts.decisions.mode_evidence import mode_evidence
from railrams.fleet.parts.decisions.on_cost import Bounds, price_plans
from railrams.fleet.parts.decisions.part_models import PartModels
from railrams.fleet.parts.decisions.safety import Need, safety_need
from railrams.fleet.parts.decisions.task_list import Outcome, task_list
from railrams.fleet.parts.inspections import PartInspection
from railrams.fleet.parts.mode_wear import mode_stays, wear_of
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life.rivals.early_tail import fitted_assured_age
from railrams.notes import info
from railrams.system.rcm import Task, TaskDecision, choose_task


class Decided(NamedTuple):
    """A part with its decision; its inspection and its modes' tasks, which agree; its models."""

    part: PartAssessment
    inspection: PartInspection | None
    modes: list[TaskDecision]
    models: PartModels


def decide(
    evidence: PartEvidence,
    part: PartAssessment,
    inspection: PartInspection | None,
    settings: Settings,
) -> Decided:
    """Keep what is in force, unless a limit or a change that is sure to win says otherwise."""
    now = tasks_in_force(evidence, part.replacement.current_interval)
    alone, of_modes = _modes_alone(evidence, part, now, settings)
    least = settings.min_reliability
    reliable = fitted_assured_age(part.fit, 1 - least) if least and part.checks else None
    needs = [*filter(None, of_modes), *_for_reliability(part, reliable, settings)]
    present = Bounds(*((each and each.interval) or inf for each in now[:2]))
    limits = Bounds(_shortest(needs, "replacement"), _shortest(needs, *INSPECTING))
    favoured = Bounds(
        part.replacement.interval or inf,
        (inspection and inspection.best and inspection.best.interval) or inf,
    )
    ages = (age for age in (present.age, limits.age, favoured.age) if age < inf)
    models = PartModels(evidence, part, now, settings, *ages)
    grave = part.bears_on_safety or any(of_modes)
    priced = price_plans(models, present, limits, favoured, grave=grave)
    chosen = priced.bounds(priced.chosen) if priced else Bounds(*map(min, present, limits))
    outcome = Outcome(models, needs, present, limits, chosen, priced, grave)
    decision = Decision(
        task_list(outcome, alone),
        now.tasks,
        notes=(*(note for need in needs for note in need.notes), *grounds.notes(outcome)),
    )
    decision = grounds.with_figures(decision, outcome)
    part = agreement.part_with(decision, outcome)
    advice = advise(part.replacement, part.fit, part.checks, part.meter, reliable, settings)
    return Decided(
        replace(part, advice=advice),
        inspection and agreement.inspection_with(decision, inspection),
        [
            agreement.mode_with(decision, outcome, *mode)
            for mode in zip(evidence.modes, alone, of_modes, strict=True)
        ],
        models,
    )


def _modes_alone(
    evidence: PartEvidence, part: PartAssessment, now: InForce, settings: Settings
) -> tuple[list[TaskDecision], list[Need | None]]:
    """What each mode would get if nothing were done or priced, and what each grave one needs."""
    alone, needs = [], list[Need | None]()
    for number, record in enumerate(evidence.modes):
        wear, consequence = wear_of(number, evidence, part, settings), record.listed["consequence"]
        known = mode_evidence(record, settings, wear, evidence.catalogue)
        alone.append(choose_task(consequence, known, settings.tolerated_risk))
        if consequence == "safety":
            needs.append(
                safety_need(record, known, wear, mode_stays(number, evidence), now, settings)
            )
        elif consequence == "hidden":
            needs.append(hidden_need(record, known, wear.fit, evidence, now, settings))
        else:
            needs.append(None)
    return alone, needs


def _for_reliability(part: PartAssessment, age: float | None, settings: Settings) -> list[Need]:
    """A least reliability limits the age of a part that wears out. Of others, no age would help."""
    if not (age and (part.fit.estimates["shape"].lower or 0) > 1):
        return []
    template = N_("The lower bound of its reliability at this age is {share:%}.")
    reason = info("least-reliability", template, share=settings.min_reliability or 0)
    return [Need((TaskDecision("replacement", age, reason),))]


def _shortest(needs: list[Need], *kinds: Task) -> float:
    tasks = (task for need in needs for task in need.tasks if task.task in kinds)
    return min((task.interval or inf for task in tasks), default=inf)
