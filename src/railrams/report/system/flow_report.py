"""The result of `railrams fbd`, in each of its forms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from railrams.language import _
from railrams.notes import Note
from railrams.report.render.document import Document, Drawing, Section, Sheet, Table, sheet_of
from railrams.report.render.note_sections import with_note_sections
from railrams.report.system.flow_drawing import draw_flows
from railrams.system.flows import Flow
from railrams.tables import Source


@dataclass(frozen=True)
class FlowReport:
    flows: Sequence[Flow]
    notes: Sequence[Note]
    sources: Sequence[Source]
    links: Mapping[str, str] | None = None

    def _headers(self) -> list[str]:
        return [_("From"), _("To"), _("What flows")]

    def document(self, brief: bool) -> Document:
        table = Table(self._headers(), [[each or "" for each in flow] for flow in self.flows], 3)
        sections = [
            Section(
                _("Diagram"),
                [] if brief else [Drawing(draw_flows(self.flows, self.links))],
                "diagram",
            ),
            Section(_("Flows"), [table], "flows", brief=True),
        ]
        return Document(
            _("Functional block diagram"),
            "",
            with_note_sections(sections, self.notes, self.sources),
        )

    def json(self) -> dict[str, Any]:
        return {
            "flows": [dict(zip(("from", "to", "flow"), flow, strict=True)) for flow in self.flows]
        }

    def sheets(self) -> list[Sheet]:
        return [sheet_of(_("Flows"), self._headers(), self.flows)]
