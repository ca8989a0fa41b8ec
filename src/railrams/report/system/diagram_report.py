"""The result of `railrams rbd`, in each of its forms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from railrams.language import _
from railrams.notes import Note
from railrams.report.render import plots
from railrams.report.render.document import (
    Block,
    Document,
    Drawing,
    Notes,
    Paragraph,
    Section,
    Sheet,
    Table,
    Tile,
    Tiles,
    charts_of,
    sheet_of,
)
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import amount, first_of, number, probability, share
from railrams.report.system.diagram_drawing import Links, draw
from railrams.system.diagrams.diagram_analysis import DiagramAnalysis
from railrams.tables import Source

_SHOWN, _MOST_DRAWN = 50, 200


@dataclass(frozen=True)
class DiagramReport(DiagramAnalysis):
    """The report of a block diagram, whose `speed` is in `distance_unit` an hour."""

    distance_unit: str
    notes: Sequence[Note]
    sources: Sequence[Source]
    links: Links = lambda _name: None

    def _tiles(self) -> Tiles:
        diagram, hours = self.diagram, _("h")
        mttf = amount(diagram.mttf, hours, 4) if diagram.mttf else _("no estimate")
        items = [Tile("MTTF", mttf, _("{count:item|items}", count=len(diagram.items)))]
        if self.distance:
            items.append(
                Tile(_("Distance to failure"), amount(self.distance, self.distance_unit, 4))
            )
        if self.at is not None:
            label = _("Reliability at {time:g} h", time=self.at)
            chance = float(diagram.unreliability(self.at))
            detail = _("chance of failure {chance:.4g}", chance=chance)
            items.append(Tile(label, probability(float(diagram.reliability(self.at))), detail))
        if diagram.availability is not None:
            items.append(Tile(_("Inherent availability"), probability(diagram.availability)))
        return Tiles(items)

    def _importance_headers(self) -> list[str]:
        return [
            _("Block"),
            _("Chance of failure"),
            _("Birnbaum importance"),
            _("Criticality importance"),
        ]

    def _importance(self) -> list[Block]:
        rows = [
            [name, number(failed), number(turns), share(critical)]
            for name, failed, turns, critical in self.importance[:_SHOWN]
        ]
        caption = _(
            "At {time} h. Criticality importance is the chance that, once the system has failed, "
            "mending this item alone would restore it.",
            time=self.ranked_at,
        )
        return [Table(self._importance_headers(), rows, caption=caption)] if rows else []

    def _cut_sets(self) -> Block:
        if self.cuts is None:
            return Paragraph(_("The diagram is too tangled for its cut sets to be listed."))
        shown = self.cuts[:_SHOWN]
        caption = first_of(len(shown), self.diagram.cut_set_count)
        rows = [[" + ".join(cut), str(len(cut))] for cut in shown]
        return Table([_("Blocks that fail together"), _("Size")], rows, caption=caption)

    def as_section(self, brief: bool) -> Section:
        """The report as one section, for that of a whole analysis."""
        blocks: list[Block] = [self._tiles(), *([Notes(self.notes)] if self.notes else [])]
        if not brief:
            blocks += self._drawing()
            blocks.append(Section(_("Importance"), self._importance(), folded=True))
            blocks.append(Section(_("Minimal cut sets"), [self._cut_sets()], folded=True))
        return Section(_("Reliability block diagram"), blocks, "diagram", brief=True)

    def _drawing(self) -> list[Block]:
        return (
            [Drawing(draw(self.diagram.top, self.links))]
            if len(self.diagram.items) <= _MOST_DRAWN
            else []
        )

    def document(self, brief: bool) -> Document:
        text = _(
            "Items fail independently. Reliability and MTTF are from new, with no repair. "
            "Availability needs every item's mttr, and has each repaired on its own."
        )
        summary: list[Block] = [self._tiles(), Paragraph(text)]
        summary += [] if brief else self._drawing()
        if not brief and (span := self.diagram.mttf):
            times = np.linspace(0, max(3 * span, self.at or 0), 150)
            curve = plots.line(times, self.diagram.reliability(times), _("Reliability"))
            axes = (
                plots.axis(_("Running") + f" ({_('h')})"),
                plots.axis(_("Reliability"), range=[0, 1]),
            )
            summary.append(charts_of({_("Reliability"): plots.figure([curve], *axes)}))
        sections = [
            Section(_("Summary"), summary, "summary", brief=True),
            Section(_("Importance"), self._importance(), "importance", brief=True),
            Section(_("Minimal cut sets"), [self._cut_sets()], "cuts", brief=True),
        ]
        title = _("Reliability block diagram")
        return Document(
            title, self.diagram.top.name, with_note_sections(sections, self.notes, self.sources)
        )

    def json(self) -> dict[str, Any]:
        diagram, at = self.diagram, self.at
        return {
            "mttf": diagram.mttf,
            "distance": self.distance,
            "at": at,
            "reliability": None if at is None else float(diagram.reliability(at)),
            "unreliability": None if at is None else float(diagram.unreliability(at)),
            "availability": diagram.availability,
            "unavailability": diagram.unavailability,
            "importance_at": self.ranked_at,
            "importance": self.importance,
            "cut_sets": self.cuts,
            "cut_set_count": self.cuts and diagram.cut_set_count,
        }

    def sheets(self) -> list[Sheet]:
        cuts = [(" + ".join(cut), len(cut)) for cut in self.cuts or ()]
        return [
            sheet_of(_("Importance"), self._importance_headers(), self.importance),
            sheet_of(_("Minimal cut sets"), [_("Blocks that fail together"), _("Size")], cuts),
        ]
