"""railrams fbd"""

from dataclasses import dataclass

from railrams.studies.base.shared_options import Files, Reading, files_option
from railrams.studies.base.study import Context, Study, StudyResult


@dataclass(frozen=True, kw_only=True)
class FlowDiagramStudy(Study, Reading):
    """Draw a functional block diagram: what feeds what."""

    draws = True

    files: Files = files_option("FILE", "A table of flows: from, to, flow.", required=True)

    def run(self, context: Context) -> StudyResult:
        from railrams.report.system.flow_drawing import draw_flows
        from railrams.report.system.flow_report import FlowReport
        from railrams.tables.inputs.system_tables import read_flows

        flows, tables = read_flows(self.files, self.reading)
        # Drawn at once, so that flows which cannot be arranged are refused in every output.
        drawing = draw_flows(flows)
        report = FlowReport(flows, tables.notes, tables.sources)
        return StudyResult(report, tables.sources, drawing=lambda: drawing)
