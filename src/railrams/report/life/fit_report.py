"""The result of `railrams fit`, in each of its forms."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from railrams.life.fitting.questions import Questions
from railrams.life.life_analysis import LifeStudy
from railrams.notes import Note
from railrams.report.life.fit_json_and_sheets import study_json, study_sheets
from railrams.report.life.fit_sections import fit_document
from railrams.report.render.document import Document, Sheet
from railrams.tables.inputs.life_records import LifeRecords


@dataclass(frozen=True)
class FitReport:
    """The report of a life study. With `by_mode`, the failure modes lead it."""

    records: LifeRecords
    study: LifeStudy
    questions: Questions
    by_mode: bool

    @cached_property
    def notes(self) -> list[Note]:
        records = self.records
        return [*records.notes, *self.study.warnings(records.lives, records.recurrences)]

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
