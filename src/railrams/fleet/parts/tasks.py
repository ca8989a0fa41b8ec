"""The stage from a part's models to its decision, its spares and its modes' tasks."""

from dataclasses import replace
from typing import NamedTuple

from railrams.fleet.evidence.part_evidence import PartEvidence
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.decisions.decide import decide
from railrams.fleet.parts.decisions.mode_evidence import task_by_worksheet
from railrams.fleet.parts.inspections import PartInspection, assess_inspections
from railrams.fleet.parts.modes import ModeAssessment, assess_mode
from railrams.fleet.parts.spares.basis import forecast_from, spares_basis
from railrams.fleet.parts.spares.last_year import last_year
from railrams.fleet.parts.spares.removal_model import removals_of
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import InputError, Note, warning
from railrams.policy import SparesForecast


class PartTasks(NamedTuple):
    """What one part needs. `part` is its assessment with its decision."""

    part: PartAssessment | None
    inspection: PartInspection | None
    spares: SparesForecast | None
    modes: tuple[ModeAssessment, ...]
    notes: tuple[Note, ...]


def plan_tasks(
    evidence: PartEvidence, part: PartAssessment | None, settings: Settings
) -> PartTasks:
    """Plan for one part, where `part` is what `assess_part` made of the same evidence."""
    inspection, spares, notes = assess_inspections(evidence, settings), None, []
    if part:
        part, inspection, of_modes, models = decide(evidence, part, inspection, settings)
        part = replace(part, removals=removals_of(models))
    else:
        of_modes = [task_by_worksheet(record, settings) for record in evidence.modes]
    if part and (basis := spares_basis(part, evidence.catalogue, evidence.lives.filter("current"))):
        try:
            spares = forecast_from(basis, settings.service_level)
            spares = replace(spares, last_year=last_year(models, part))
        except InputError as error:
            template, why = N_("{part} has no spares forecast. {why}"), error.notes[0].text
            notes.append(warning("no-spares-forecast", template, part=part.part, why=why))
    modes = (
        assess_mode(record, settings, task, evidence.catalogue.meter)
        for record, task in zip(evidence.modes, of_modes, strict=True)
    )
    return PartTasks(part, inspection, spares, tuple(modes), tuple(notes))
