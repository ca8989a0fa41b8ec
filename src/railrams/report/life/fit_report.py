"""The result of `railrams fit`, in each of its forms."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from railrams.language import N_
from railrams.life.life_analysis import LifeStudy
from railrams.life.recurrent.trend import trend
from railrams.notes import Note, warning
from railrams.report.life.fit_estimates import Questions
from railrams.report.life.fit_json_and_sheets import study_json, study_sheets
from railrams.report.life.fit_sections import fit_document
from railrams.report.render.document import Document, Sheet
from railrams.tables.inputs.life_records import LifeRecords


@dataclass(frozen=True)
class FitReport:
    """With `by_mode`, the failure modes lead the report."""

    records: LifeRecords
    study: LifeStudy
    questions: Questions
    by_mode: bool

    @cached_property
    def notes(self) -> list[Note]:
        populations = *self.study.populations, *self.study.modes
        notes = [*self.records.notes, *(note for each in populations for note in each.cautions)]
        if self.study.modes and self.records.lives.has_intervals:
            template = N_(
                "With intervals, the fits by mode are approximate: other modes' failures are "
                "suspended mid-interval."
            )
            notes.append(warning("modes-approximate", template))
        if self.records.recurrences:
            direction = trend(self.records.recurrences).direction
            shape = self.study.populations[0].chosen
            if direction in ("worsening", "improving") and shape.model:
                template = N_(
                    "The units' failure rate changes with their age. Unless that is only the first "
                    "items wearing out, the lives are not alike and this fit is unsound: see "
                    "railrams trend."
                )
                notes.append(warning("lives-trend", template))
        return notes

    def document(self, brief: bool) -> Document:
        return fit_document(
            self.study, self.records, self.questions, self.notes, by_mode=self.by_mode, brief=brief
        )

    def json(self) -> dict[str, Any]:
        return study_json(self.study, self.questions, by_mode=self.by_mode) | {
            "unit": self.records.unit
        }

    def sheets(self) -> list[Sheet]:
        return study_sheets(self.study, self.questions)
