"""The result of `railrams code`, in each of its forms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from railrams.language import _
from railrams.notes import Note
from railrams.report.render.document import Document, Section, Sheet, Table, sheet_of
from railrams.report.render.note_sections import with_note_sections
from railrams.system.failure_codes import SEGMENTS, FailureCode


@dataclass(frozen=True)
class CodeReport:
    codes: Sequence[FailureCode]
    meanings: Mapping[str, Mapping[str, str | None]]
    notes: Sequence[Note]

    def _rows(self, code: FailureCode) -> list[list[str]]:
        return [
            [_(SEGMENTS[name]), value, self._meanings(code)[name] or ""]
            for name, value in code.segments.items()
        ]

    def _headers(self) -> list[str]:
        return [_("Segment"), _("Code"), _("Name")]

    def document(self, brief: bool) -> Document:
        sections = [
            Section(
                str(code), [Table(self._headers(), self._rows(code), 3)], f"code-{n}", brief=True
            )
            for n, code in enumerate(self.codes)
        ]
        return Document(_("Failure codes"), "", with_note_sections(sections, self.notes, ()))

    def _meanings(self, code: FailureCode) -> dict[str, str | None]:
        return {
            name: self.meanings.get(name, {}).get(value) for name, value in code.segments.items()
        }

    def json(self) -> dict[str, Any]:
        codes = [
            {"code": str(code), **code.segments, "meanings": self._meanings(code)}
            for code in self.codes
        ]
        return {"codes": codes}

    def sheets(self) -> list[Sheet]:
        rows = [[str(code), *row] for code in self.codes for row in self._rows(code)]
        return [sheet_of(_("Failure codes"), [_("Key"), *self._headers()], rows)]
