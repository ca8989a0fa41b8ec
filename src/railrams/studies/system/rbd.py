"""railrams rbd"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TYPE_CHECKING, Literal

from railrams.checks import check_not_negative, check_positive
from railrams.language import N_
from railrams.notes import Note, refusal
from railrams.setting_names import Setting
from railrams.studies.base.options import COMMAND_ONLY, ZERO_OR_MORE, option
from railrams.studies.base.shared_options import Files, Reading, files_option, speed_option
from railrams.studies.base.study import Context, Study, StudyResult

if TYPE_CHECKING:
    from railrams.studies.base.depot import Depot
    from railrams.system import Diagram
    from railrams.tables import Tables

# A workspace has these in its tables and settings.
_of_records = partial(option, "", front_ends=COMMAND_ONLY)


@dataclass(frozen=True, kw_only=True)
class BlockDiagramStudy(Study, Reading):
    """Reliability, MTTF, availability and cut sets of a block diagram."""

    draws = True

    files: Files = files_option("[FILE]", "A table of blocks, or a network.")
    records: Files = _of_records(
        "The depot's tables, for field estimates. With no FILE, their bill is in series.",
        metavar="PATH",
        default=(),
    )
    asset: str | None = option(
        N_("Asset"), "The asset, or type, whose bill is taken in series.", sources="workspace"
    )
    excluded: Sequence[str] = _of_records(
        "Leave this subsystem or part out of a train's indices.", metavar="NAME", default=()
    )
    at: float | None = option(
        N_("Mission (h)"),
        "Give the reliability at this time.",
        between=ZERO_OR_MORE,
        metavar="HOURS",
    )
    speed: float | None = speed_option()
    distance_unit: Literal["km", "mi"] | None = _of_records("The unit of the speed.")

    @property
    def source(self) -> str:
        return "table" if self.files else "workspace"

    def run(self, context: Context) -> StudyResult:
        from railrams.report.render.number_text import unit_of
        from railrams.report.system.diagram_drawing import draw
        from railrams.report.system.diagram_report import DiagramReport

        check_positive(speed=self.speed)
        check_not_negative(at=self.at)
        if self.files and (self.asset or self.excluded):
            template = N_("{@asset} and {@excluded} are for the bill in series: give no diagram.")
            raise refusal("bad-option", template)
        depot = context.depot
        diagram, tables = self._on_workspace(depot) if depot else self._on_files()
        speed = self.speed or (depot.settings.speed if depot else None)
        unit = unit_of("distance", tables.distance_unit)
        blocks = tables.frames.get("blocks", tables.frames.get("network"))
        return StudyResult(
            DiagramReport(diagram, self.at, speed, unit, tables.notes, tables.sources),
            tables.sources,
            block_parts={} if blocks is None else dict(blocks["block", "part"].drop_nulls().rows()),
            drawing=partial(draw, diagram.top),
        )

    def _on_files(self) -> tuple["Diagram", "Tables"]:
        from railrams.fleet import Settings
        from railrams.fleet.field_diagrams import evaluated_diagram

        if not (self.files or self.records):
            template = N_("Give a diagram, or the depot's files with {@records}.")
            raise refusal("bad-option", template)
        return evaluated_diagram(
            self.files[0] if self.files else None,
            self.records,
            replace(self.reading, distance_unit=self.distance_unit),
            Settings(speed=self.speed, excluded=tuple(self.excluded)),
            self.asset,
        )

    def _on_workspace(self, depot: "Depot") -> tuple["Diagram", "Tables"]:
        from railrams.fleet.field_diagrams import FieldEstimates
        from railrams.tables import Tables
        from railrams.tables.inputs.diagrams import read_diagram

        # Only on demand, since a diagram with its own figures needs no history.
        @cache
        def estimates() -> FieldEstimates:
            if self.speed not in (None, depot.settings.speed):
                template = N_(
                    "The field's figures take the mean speed from the settings. Leave this empty."
                )
                raise refusal("bad-option", template, about=Setting("speed"))
            return FieldEstimates(depot.tables, depot.analysis, depot.analysis.settings)

        notes = list[Note]()
        if self.files:
            diagram, tables = read_diagram(self.files, self.reading, lambda *a: estimates()(*a))
        else:
            diagram, tables = estimates().in_series(self.asset, notes), Tables({})
        notes += [*tables.notes, *(estimates().notes() if estimates.cache_info().currsize else ())]
        return diagram, replace(tables, notes=tuple(notes), distance_unit=depot.distance_unit)
