"""The result of an import, in each of its forms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from railrams.fleet.history.reconciliation import outcome_counts
from railrams.language import _
from railrams.notes import Note
from railrams.report.fleet.reconciliation_section import (
    RECORDS,
    outcome_sheet,
    reconciliation_json,
    reconciliation_section,
)
from railrams.report.render.document import Document, Section, Sheet, Table, sheet_of
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import whole

_COUNTS = ("new", "changed", "known", "overruled")


@dataclass(frozen=True)
class ImportReport:
    """What import `number` did: the `counts` of each table's rows, by their fate.

    A dry run has no number. `outcomes` are the `ROW_OUTCOMES` of its log.
    """

    number: int | None
    counts: Mapping[str, Mapping[str, int]]
    notes: Sequence[Note]
    outcomes: pl.DataFrame = field(default_factory=pl.DataFrame)

    def _headers(self) -> list[str]:
        return [_("Table"), _("New"), _("Changed"), _("There already"), _("Corrected here")]

    def table(self, names: Mapping[str, str] | None = None) -> Table:
        """The counts as a table, with the tables under their `names` where given."""
        rows = [
            [(names or {}).get(table, table), *(whole(n[key]) for key in _COUNTS)]
            for table, n in self.counts.items()
        ]
        caption = _(
            "Rows that are there already, or that were corrected or deleted here, are not added "
            "again."
        )
        return Table(self._headers(), rows, caption=caption)

    def document(self, brief: bool) -> Document:
        section = Section(_("Rows"), [self.table()], "rows", brief=True)
        sections = with_note_sections([section], self.notes, ())
        if self.outcomes.height:
            sections.insert(0, reconciliation_section(outcome_counts(self.outcomes)))
        records = (
            {RECORDS: outcome_sheet(self.outcomes)} if self.outcomes.height and not brief else {}
        )
        subtitle = str(self.number) if self.number else _("A dry run. Nothing was imported.")
        return Document(_("Import"), subtitle, sections, records=records)

    def json(self) -> dict[str, Any]:
        reconciliation = reconciliation_json(outcome_counts(self.outcomes))
        return {"import": self.number, "tables": self.counts, "reconciliation": reconciliation}

    def sheets(self) -> list[Sheet]:
        rows = [[table, *(n[key] for key in _COUNTS)] for table, n in self.counts.items()]
        return [sheet_of(_("Rows"), self._headers(), rows)]
