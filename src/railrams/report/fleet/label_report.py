"""The result of `railrams label`, in each of its forms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from railrams.language import _
from railrams.notes import Note
from railrams.report.render.document import Document, Finding, Section, Sheet, Table
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import whole
from railrams.tables.cells.suggestions import USED_FROM
from railrams.tables.labelling.label_file import Labelling

_IN_TERMINAL, _ON_PAGE = 15, 500


@dataclass(frozen=True)
class LabelReport:
    """Suggested labels, the least certain first."""

    labelling: Labelling

    @property
    def notes(self) -> Sequence[Note]:
        return self.labelling.notes

    def document(self, brief: bool) -> Document:
        found = self.labelling.suggestions
        headline = _(
            "{count:label is|labels are} suggested, from {labelled:labelled row|labelled rows}.",
            count=found.height,
            labelled=self.labelling.labelled,
        )
        body = _(
            "About {right} should be right, and {sure} are at least {share:%} sure. None is "
            "confirmed. Label the least certain rows, and the others will improve.",
            right=round(found["confidence"].sum()),
            sure=int((found["confidence"] >= USED_FROM).sum()),
            share=USED_FROM,
        )
        alike = found.group_by("text", "label").agg(pl.col("confidence", "row").min(), pl.len())
        rows = [
            [text or "", label or "", whole(row), whole(count), f"{sure:.0%}"]
            for text, label, sure, row, count in alike.sort("confidence", "row")
            .head(_IN_TERMINAL if brief else _ON_PAGE)
            .rows()
        ]
        headers = [
            _("Description"),
            _("Suggested label"),
            _("First row"),
            _("Rows"),
            _("Confidence"),
        ]
        sections = [
            Section(_("Summary"), [Finding(headline, body if rows else "")], "summary", brief=True),
            Section(
                _("Least certain first"),
                [Table(headers, rows, 2)] if rows else [],
                "labels",
                brief=True,
            ),
        ]
        sources = self.labelling.sources
        names = ", ".join(source.name for source in sources)
        return Document(
            _("Labels from text"), names, with_note_sections(sections, self.notes, sources)
        )

    def json(self) -> dict[str, Any]:
        return {"labelled": self.labelling.labelled, "suggestions": self.labelling.suggestions}

    def sheets(self) -> list[Sheet]:
        headers = {
            "source": _("File"),
            "row": _("Row"),
            "text": _("Description"),
            "label": _("Suggested label"),
            "confidence": _("Confidence"),
        }
        return [
            Sheet(_("Suggestions"), self.labelling.suggestions.sort("confidence", "row"), headers)
        ]
