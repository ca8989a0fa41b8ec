"""The result of `railrams fmea`, in each of its forms."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from railrams.language import _
from railrams.notes import Note
from railrams.report.render.document import (
    Block,
    Cell,
    Document,
    Section,
    Sheet,
    Table,
    Tile,
    Tiles,
    Tone,
)
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import ABSENT, first_of, number, whole
from railrams.system import FmeaScales
from railrams.tables import Source
from railrams.tables.inputs.fmea_worksheet import item_criticality
from railrams.tables.schemas.catalogue_tables import FMEA
from railrams.tables.schemas.schema import KEPT

_TONES: dict[str, Tone] = {"I": "act", "II": "watch", "III": "plain", "IV": "fine"}
_MOST_ROWS = 2000


def _shown(key: str, value: Any) -> str:
    if value is None or key == "criticality":
        return number(value)
    return f"{value:.3f}" if key == "score" else str(value)


@dataclass(frozen=True)
class FmeaReport:
    """The report of a scored FMEA worksheet, whose rows are `modes`."""

    modes: pl.DataFrame
    scales: FmeaScales
    notes: Sequence[Note]
    sources: Sequence[Source]

    def _tiles(self) -> Tiles:
        modes = self.modes
        items = [Tile(_("Rows"), whole(modes.height))]
        if modes["severity_level"].count():
            items += [
                Tile(_("Severity level 1"), whole(modes.filter(severity_level=1).height)),
                Tile(_("Grade I"), whole(modes.filter(grade="I").height)),
            ]
        if modes["rpn"].count():
            items.append(Tile(_("Highest RPN"), whole(max(modes["rpn"].drop_nulls()))))
        return Tiles(items)

    def _ranking(self) -> Table:
        words = {"part": _("Part"), "mode": _("Failure mode"), "cause": _("Cause")}
        ratings = {
            "severity_level": _("Severity level"),
            "score": _("Score"),
            "grade": _("Grade"),
            "severity": _("Severity"),
            "rpn": "RPN",
            "criticality": _("Criticality"),
        }
        headers = {key: text for key, text in (words | ratings).items() if self.modes[key].count()}
        shown = self.modes.sort("rank").head(_MOST_ROWS).select(list(headers))
        rows = [[_shown(*cell) for cell in row.items()] for row in shown.iter_rows(named=True)]
        caption = (
            _(
                "Severity level 1 comes first whatever its grade, because a remote catastrophe "
                "can score below a frequent nuisance."
            )
            if "severity_level" in headers
            else _("By RPN. A severe mode can have a low RPN, so read the severity too.")
        )
        caption = f"{caption} {first_of(_MOST_ROWS, self.modes.height)}".strip()
        return Table(list(headers.values()), rows, len(words.keys() & headers), caption=caption)

    def matrix(self) -> list[Block]:
        """The risk matrix: the rows in each cell, with the worst corner at the top left."""
        graded = bool(self.modes["grade"].count())
        names = ["severity_level", "occurrence_level"] if graded else ["severity", "occurrence"]
        counts = Counter(self.modes.select(names).drop_nulls().rows())
        if not counts:
            return []
        severities, occurrences = (
            (range(1, 5), range(1, 6))
            if graded
            else (sorted(set(each), reverse=True) for each in zip(*counts, strict=True))
        )

        def cell(levels: tuple[int, int]) -> Cell | str:
            if not counts[levels]:
                return ABSENT
            if not graded:
                return str(counts[levels])
            grade = self.scales.grade(*levels)
            return Cell(f"{counts[levels]} ({grade})", tone=_TONES[grade])

        rows: list[list[Cell | str]] = [
            [str(severity), *(cell((severity, each)) for each in occurrences)]
            for severity in severities
        ]
        corner = _("Severity level") if graded else _("Severity")
        caption = _("How many rows, by severity (down) and occurrence (across). Top left is worst.")
        return [Table([corner, *map(str, occurrences)], rows, caption=caption)]

    def _item_headers(self) -> dict[str, str]:
        return {
            "subsystem": _("Subsystem"),
            "part": _("Part"),
            "severity_level": _("Severity level"),
            "criticality": _("Criticality"),
        }

    def _items(self) -> list[Block]:
        items = item_criticality(self.modes)
        headers = {key: text for key, text in self._item_headers().items() if items[key].count()}
        rows = [
            [_shown(key, row[key]) for key in headers] for row in items.head(_MOST_ROWS).to_dicts()
        ]
        caption = _(
            "The failures to be expected with that severity: effect probability times mode ratio "
            "times failure rate times hours, added up. Compare only within a severity level."
        )
        labels = len(headers.keys() & {"subsystem", "part"})
        return [Table(list(headers.values()), rows, labels, caption=caption)] if rows else []

    def document(self, brief: bool) -> Document:
        sections = [
            Section(_("Summary"), [self._tiles()], "summary", brief=True),
            Section(_("Risk matrix"), self.matrix(), "matrix", brief=True),
            Section(_("Modes by priority"), [self._ranking()], "modes", brief=True),
            Section(_("Criticality of each part"), self._items(), "criticality", brief=True),
        ]
        return Document("FMEA", "", with_note_sections(sections, self.notes, self.sources))

    def json(self) -> dict[str, Any]:
        return {
            "modes": self.modes.select(pl.exclude(f"^{KEPT}.*$")),
            "items": item_criticality(self.modes),
            "scales": vars(self.scales),
        }

    def sheets(self) -> list[Sheet]:
        """The worksheet, under the columns' own names so that it reads back in any language."""
        filled = [key for key in self.modes.columns if self.modes[key].count()]
        kept = [key for key in filled if key not in ("source", "row", "stated_rpn", "mode_rate")]
        # An empty cell would read back as the one above it.
        words = [column.name for column in FMEA.columns if column.continues]
        frame = self.modes.with_columns(pl.col(words).fill_null("-"))
        # A sheet that was written here before holds results that are now worked out again.
        headers = {
            k: k.removeprefix(KEPT)
            for k in kept
            if k == k.removeprefix(KEPT) or k.removeprefix(KEPT) not in self.modes
        }
        items = Sheet(_("Criticality"), item_criticality(self.modes), self._item_headers())
        return [Sheet("FMEA", frame, headers), items]
