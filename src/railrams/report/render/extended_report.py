"""A report with what the place that asked for it has to add."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from railrams.language import _
from railrams.notes import Note
from railrams.report.render.document import Cell, Document, Section, Sheet, Table, sheet_of
from railrams.report.render.outputs import Report


def _sheet(title: str, table: Table) -> Sheet:
    rows = [[cell.text if isinstance(cell, Cell) else cell for cell in row] for row in table.rows]
    return sheet_of(title, table.headers, rows)


@dataclass(frozen=True)
class Extended:
    """A report with more added to it.

    `subject` leads the subtitle. A section replaces the one with its anchor, or comes last.
    """

    report: Report
    subject: Sequence[str] = ()
    sections: Sequence[Section] = ()
    simulated: bool = False

    @property
    def notes(self) -> Sequence[Note]:
        return self.report.notes

    def document(self, brief: bool) -> Document:
        original = self.report.document(brief)
        added = {each.anchor: each for each in self.sections if each.blocks}
        sections = [added.pop(each.anchor, each) for each in original.sections]
        subtitle = " · ".join(filter(None, [*self.subject, original.subtitle]))
        banner = _("Simulated data. No real fleet is shown.") if self.simulated else original.banner
        return replace(
            original, subtitle=subtitle, banner=banner, sections=[*sections, *added.values()]
        )

    def sheets(self) -> Sequence[Sheet]:
        tables = [
            (each.title, block)
            for each in self.sections
            for block in each.blocks
            if isinstance(block, Table)
        ]
        return [*self.report.sheets(), *(_sheet(title, table) for title, table in tables)]

    def json(self) -> dict[str, Any]:
        return self.report.json()
