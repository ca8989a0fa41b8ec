"""The result of `railrams bom`, in each of its forms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from railrams.fleet.bill_trees import BillViews, lru_counts
from railrams.language import _
from railrams.notes import Note
from railrams.report.fleet.analysis_sheets import index_headers
from railrams.report.fleet.indices.tree_sections import tree_sections, tree_sheet
from railrams.report.render.document import Document, Section, Sheet, Tile, Tiles
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import whole

_COLUMNS = "type", "subsystem", "unit", "within", "part", "position", "quantity", "lru", "inside"


@dataclass(frozen=True)
class BillReport:
    """The bill of materials and its trees, as a document, JSON or sheets."""

    views: BillViews

    @property
    def notes(self) -> Sequence[Note]:
        return self.views.notes

    def document(self, brief: bool) -> Document:
        views = self.views
        tiles = [
            Tile(kind, whole(count), _("units, of {count:part|parts}", count=parts))
            for kind, count, parts in lru_counts(views.bill)
        ]
        sections = [
            Section(_("Summary"), [Tiles(tiles)], "summary", brief=True),
            *tree_sections(views.nodes, views.tables.distance_unit, folded=False),
        ]
        return Document(
            _("Bill of materials"),
            "",
            with_note_sections(sections, self.notes, views.tables.sources),
        )

    def json(self) -> dict[str, Any]:
        return {"bill": self.views.bill.select(_COLUMNS), "trees": self.views.nodes}

    def sheets(self) -> list[Sheet]:
        words = _("Type"), _("Subsystem"), _("Unit"), _("Assemblies"), _("Part"), _("Position")
        headers = dict(
            zip(_COLUMNS, (*words, _("Quantity"), "LRU", _("Inside the LRU")), strict=True)
        )
        bill = self.views.bill.with_columns(pl.col("within").list.join(" > ").replace("", None))
        analysis = self.views.analysis
        return [
            Sheet(_("Bill of materials"), bill, headers),
            tree_sheet(self.views.nodes, index_headers(analysis) if analysis else {}),
        ]
