"""The result of `railrams allocate`, in each of its forms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from railrams.language import N_, _
from railrams.notes import Note
from railrams.report.render.document import (
    Block,
    Cell,
    Document,
    Finding,
    Paragraph,
    Section,
    Sheet,
    Table,
    Tone,
    sheet_of,
)
from railrams.report.render.json_output import fields
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import ABSENT, number
from railrams.system.allocation import Allocation, meets
from railrams.tables import Source

_STATUSES: dict[str, tuple[str, Tone]] = {
    "met": (N_("met"), "fine"),
    "missed": (N_("missed"), "act"),
    "unmeasured": (N_("not measured"), "watch"),
    "excluded": (N_("excluded"), "plain"),
}


@dataclass(frozen=True)
class AllocationReport:
    result: Allocation
    notes: Sequence[Note]
    sources: Sequence[Source]

    def _finding(self) -> Finding:
        result = self.result
        values = {"mtbf": number(result.achieved_mtbf, 4), "target": f"{result.target:,g}"}
        if result.achieved_mtbf is None:
            return Finding(
                _("No subsystem has been measured."), _("The table gives their targets.")
            )
        met = meets(result.achieved_mtbf, result.target)
        body = ""
        if result.unmeasured:
            body = _(
                "Not measured: {names}. If each were at its target, the MTBF would be {mtbf} h.",
                names=result.unmeasured,
                mtbf=number(result.mtbf_if_rest_meet, 4),
            )
            headline = _(
                "The measured subsystems alone give {mtbf} h, against {target} h.", **values
            )
        elif met:
            headline = _("An MTBF of {mtbf} h meets the target of {target} h.", **values)
        else:
            headline = _("An MTBF of {mtbf} h misses the target of {target} h.", **values)
        return Finding(headline, body, "fine" if met and not body else "watch")

    def _headers(self) -> list[str]:
        return [
            _("Subsystem"),
            _("Share of failures"),
            _("Target MTBF (h)"),
            _("Predicted MTBF (h)"),
            _("Measured MTBF (h)"),
            _("Result"),
        ]

    def document(self, brief: bool) -> Document:
        rows: list[list[str | Cell]] = [
            [
                row.subsystem,
                f"{row.share:.2%}" if row.share else ABSENT,
                *(number(value, 4) for value in (row.target_mtbf, row.predicted_mtbf, row.mtbf)),
                Cell(_(_STATUSES[row.status][0]), tone=_STATUSES[row.status][1]),
            ]
            for row in self.result.subsystems
        ]
        caption = _(
            "Subsystems are in series, at constant rates. One with no weight is excluded. Results "
            "compare estimates, without bounds."
        )
        blocks: list[Block] = [
            self._finding(),
            Table(self._headers(), rows, wordy=[5], caption=caption),
        ]
        if predicted := self.result.predicted_mtbf:
            blocks.append(Paragraph(_("The predictions give {mtbf} h.", mtbf=number(predicted, 4))))
        sections = [Section(_("Summary"), blocks, "summary", brief=True)]
        subtitle = _("in equal shares") if self.result.sharing == "equal" else _("by weight")
        return Document(
            _("Reliability allocation"),
            subtitle,
            with_note_sections(sections, self.notes, self.sources),
        )

    def json(self) -> dict[str, Any]:
        return fields(
            self.result,
            "target sharing subsystems achieved_mtbf mtbf_if_rest_meet predicted_mtbf unmeasured",
        )

    def sheets(self) -> list[Sheet]:
        rows = [(*row[:-1], _(_STATUSES[row.status][0])) for row in self.result.subsystems]
        return [sheet_of(_("Reliability allocation"), self._headers(), rows)]
