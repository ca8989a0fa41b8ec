"""Block diagrams, functional diagrams, allocation and worksheets."""

from functools import cached_property

from django.core.exceptions import ValidationError

from railrams import system
from railrams.fleet.field_diagrams import FieldEstimates
from railrams.language import N_
from railrams.language import _ as gettext
from railrams.notes import Note
from railrams.report.render.outputs import Result
from railrams.report.render.quantities import unit_of
from railrams.report.system.allocation_report import AllocationReport
from railrams.report.system.diagram_report import DiagramReport
from railrams.report.system.flow_report import FlowReport
from railrams.report.system.fmea_report import FmeaReport
from railrams.tables.inputs.diagrams import read_diagram
from railrams.tables.inputs.fmea_worksheet import read_worksheet
from railrams.tables.inputs.system_tables import read_flows, read_subsystems
from railrams.tables.table_set import Source
from railrams.web.forms.fields import Name
from railrams.web.rendering import url
from railrams.web.studies.base import Study, choice, number, source
from railrams.workspace.lazy_text import _
from railrams.workspace.models import BillRow, Part, Target


class DiagramStudy(Study):
    title = N_("Reliability block diagram")
    about = N_(
        "A block names its parent, and a parent needs all, any, a number or standby. A block that "
        "names a part takes the field's figures. For a network, use the headers block, from and "
        "to."
    )
    groups = {_("Diagram"): "source asset table upload", _("Results"): "at speed"}
    more = "decimal"
    headers = "block parent needs quantity part rate mtbf shape scale mttr"
    shown_for = {"workspace": "asset"}
    source = choice(
        _("Data"),
        {"table": N_("a table of my own"), "workspace": N_("the bill of materials, in series")},
    )
    asset = Name("asset", label=_("Asset"), required=False)
    at = number(_("Mission (h)"), least=0)
    speed = number(_("Mean speed"))

    @cached_property
    def _estimates(self) -> FieldEstimates:
        if self.given.speed not in (None, self.site.speed):
            raise ValidationError(
                {
                    "speed": gettext(
                        "The field's figures take the mean speed from the settings. Leave this "
                        "empty."
                    )
                }
            )
        results = self.results
        return FieldEstimates(results.snapshot.tables, results.analysis, results.analysis.settings)

    def run(self) -> Result:
        notes: list[Note] = []
        sources: tuple[Source, ...] = ()
        named: dict[str, str] = {}
        if self.given.source == "workspace":
            diagram = self._estimates.in_series(self.given.asset, notes)
        else:
            with self.table_file() as path:
                diagram, tables = read_diagram(
                    path, self.reading, lambda *asked: self._estimates(*asked)
                )
            notes, sources = [*tables.notes], tables.sources
            named = dict(next(iter(tables.frames.values()))["block", "part"].drop_nulls().rows())
        if "_estimates" in vars(self):
            notes += self._estimates.notes()
        parts = {name.casefold(): pk for name, pk in Part.objects.values_list("part", "id")}

        def link(item: str) -> str | None:
            block = item.split(" ×")[0].split(" #")[0]
            pk = parts.get(named.get(block, block).casefold())
            return url("parts-detail", pk) if pk else None

        unit = unit_of("distance", self.site.distance_unit)
        return Result(
            DiagramReport(
                diagram,
                self.given.at,
                self.given.speed or self.site.speed,
                unit,
                notes,
                sources,
                link,
            ),
            sources,
        )


class FlowStudy(Study):
    title = N_("Functional block diagram")
    about = N_("What feeds what. Each block leads to its guides, its FMEA and its past cases.")
    groups = {_("Flows"): "table upload"}
    headers = "from to flow"

    def run(self) -> Result:
        with self.table_file() as path:
            flows, tables = read_flows(path, self.reading)
        known = {
            name.casefold(): {"subsystem": name}
            for name in BillRow.objects.values_list("subsystem", flat=True)
            if name
        }
        known |= {
            name.casefold(): {"part": name} for name in Part.objects.values_list("part", flat=True)
        }
        links = {
            name: url("help", **known.get(name.casefold(), {"text": name}))
            for flow in flows
            for name in flow[:2]
            if name
        }
        return Result(FlowReport(flows, tables.notes, tables.sources, links), tables.sources)


class AllocationStudy(Study):
    title = N_("Reliability allocation")
    about = N_(
        "Share a train's MTBF target among its subsystems, beside their predictions and field "
        "results. The workspace's weights are under Targets."
    )
    groups = {_("Subsystems"): "source table upload", _("Target"): "target sharing"}
    more = "decimal"
    headers = "subsystem weight predicted_mtbf mtbf"
    source = source("workspace", "table")
    target = number(_("Target MTBF (h)"), required=True)
    sharing = choice(_("Sharing"), {"weights": N_("by weight"), "equal": N_("in equal shares")})

    def _of_workspace(self) -> list[system.Subsystem]:
        indices = self.results.analysis.indices
        if indices.filter(level="fleet")["hours"][0] is None:
            raise ValidationError(
                {
                    "source": gettext(
                        "The workspace has no hours. Give a mean speed in the settings."
                    )
                }
            )
        rows = {
            row["key"]: row
            for row in indices.filter(level="subsystem").drop_nulls("hours").to_dicts()
        }
        weights = {
            name: weight
            for name, weight in Target.objects.values_list("subsystem", "weight")
            if name and weight
        }
        if not weights and self.given.sharing == "weights":
            raise ValidationError({"sharing": gettext("No subsystem has a weight.")})
        found = [(name, rows.get(name, {})) for name in dict.fromkeys([*weights, *rows])]
        return [
            system.Subsystem(
                name,
                None if row.get("excluded") else weights.get(name) if weights else 1,
                row.get("mtbf"),
                row.get("predicted_mtbf"),
            )
            for name, row in found
        ]

    def run(self) -> Result:
        if self.given.source == "workspace":
            return Result(
                AllocationReport(
                    system.allocate(self._of_workspace(), self.given.target, self.given.sharing),
                    (),
                    (),
                )
            )
        with self.table_file() as path:
            subsystems, tables = read_subsystems(path, self.reading, self.given.sharing)
        result = system.allocate(subsystems, self.given.target, self.given.sharing)
        return Result(AllocationReport(result, tables.notes, tables.sources), tables.sources)


class WorksheetStudy(Study):
    title = N_("Score an FMEA worksheet")
    about = N_(
        "Scores, grades, RPNs and the risk matrix of a worksheet that is not the workspace's own."
    )
    groups = {_("Data"): "table upload"}
    more = "mission_hours decimal"
    headers = "part mode cause effect severity_level occurrence_level"
    mission_hours = number(_("Mission (h)"))

    def run(self) -> Result:
        scales = system.FmeaScales(**self.site.scales)
        with self.table_file() as path:
            modes, tables = read_worksheet(path, self.reading, scales, self.given.mission_hours)
        return Result(FmeaReport(modes, scales, tables.notes, tables.sources), tables.sources)
