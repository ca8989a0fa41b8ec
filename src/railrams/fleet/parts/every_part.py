"""Runs each part through its own stages, and puts the results in the report's order."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from railrams.fleet.evidence.part_evidence import ModeRecord, PartEvidence
from railrams.fleet.parts.assessment import PartAssessment, assess_part, by_urgency
from railrams.fleet.parts.decisions.mode_evidence import task_by_worksheet
from railrams.fleet.parts.inspections import PartInspection
from railrams.fleet.parts.modes import ModeAssessment, assess_mode
from railrams.fleet.parts.tasks import plan_tasks
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note
from railrams.policy import SparesForecast


class PartResults(NamedTuple):
    """The results that an `Analysis` holds under the same names."""

    parts: tuple[PartAssessment, ...]
    inspections: tuple[PartInspection, ...]
    spares: dict[str, SparesForecast]
    modes: tuple[ModeAssessment, ...]


def assess_every_part(
    evidence: Sequence[PartEvidence],
    records: Sequence[ModeRecord],
    settings: Settings,
    stage: Callable[[str], None],
) -> tuple[PartResults, list[Note]]:
    """Assess and plan for each part. `records` are all the modes, also those of no such part."""
    # NumPy and Polars let go of the interpreter often enough for a second thread to pay.
    # The matrices are so small that more threads within BLAS would only wait for each other.
    with threadpool_limits(1, "blas"), ThreadPoolExecutor(2) as pool:
        assessed = list(pool.map(assess_part, evidence, repeat(settings)))
    stage(N_("Planning inspections and spares"))
    with threadpool_limits(1, "blas"):
        tasks = {
            each.catalogue.part: plan_tasks(each, part, settings)
            for each, part in zip(evidence, assessed, strict=True)
        }
    parts = sorted(filter(None, (each.part for each in tasks.values())), key=by_urgency)
    inspections = [each.inspection for each in tasks.values() if each.inspection]
    spares = {part.part: found for part in parts if (found := tasks[part.part].spares)}
    modes_of = {part: iter(each.modes) for part, each in tasks.items()}
    modes = [
        next(modes_of[record.listed["part"]])
        if record.listed["part"] in modes_of
        else assess_mode(record, settings, task_by_worksheet(record, settings))
        for record in records
    ]
    notes = [note for part in parts for note in tasks[part.part].notes]
    return PartResults(tuple(parts), tuple(inspections), spares, tuple(modes)), notes
