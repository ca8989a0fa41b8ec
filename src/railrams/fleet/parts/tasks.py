"""The stage from a part's models to its inspections, its spares and its modes' tasks."""

from typing import NamedTuple

from railrams.fleet.evidence.part_evidence import PartEvidence
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.inspections import PartInspection, assess_inspections
from railrams.fleet.parts.modes import ModeAssessment, assess_part_modes
from railrams.fleet.parts.spares import forecast_from, spares_basis
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import InputError, Note, warning
from railrams.policy import SparesForecast


class PartTasks(NamedTuple):
    """What one part needs, beside the replacement in its assessment."""

    inspection: PartInspection | None
    spares: SparesForecast | None
    modes: tuple[ModeAssessment, ...]
    notes: tuple[Note, ...]


def plan_tasks(
    evidence: PartEvidence, part: PartAssessment | None, settings: Settings
) -> PartTasks:
    """Plan for one part, where `part` is what `assess_part` made of the same evidence."""
    inspection, spares, notes = assess_inspections(evidence, settings), None, []
    if part and (basis := spares_basis(part, evidence.catalogue, evidence.lives.filter("current"))):
        try:
            spares = forecast_from(basis, settings.service_level)
        except InputError as error:
            template, why = N_("{part} has no spares forecast. {why}"), error.notes[0].text
            notes.append(warning("no-spares-forecast", template, part=part.part, why=why))
    modes = assess_part_modes(evidence, part, inspection, settings)
    return PartTasks(inspection, spares, tuple(modes), tuple(notes))
