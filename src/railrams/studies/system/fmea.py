"""railrams fmea"""

from dataclasses import dataclass
from pathlib import Path

from railrams.language import N_
from railrams.studies.base.options import option
from railrams.studies.base.shared_options import Files, Reading, files_option
from railrams.studies.base.study import Context, Study, StudyResult


@dataclass(frozen=True, kw_only=True)
class FmeaStudy(Study, Reading):
    """Score, grade and rank the failure modes of a worksheet."""

    files: Files = files_option("FILE", "An FMEA worksheet.", required=True)
    scales: Path | None = option("", "Your own FMEA scales and risk matrix.", metavar="FILE.toml")
    mission_hours: float | None = option(
        N_("Mission (h)"), "The hours that criticality numbers are for."
    )

    def run(self, context: Context) -> StudyResult:
        from railrams.report.system.fmea_report import FmeaReport
        from railrams.tables.formats.toml_files import read_scales
        from railrams.tables.inputs.fmea_worksheet import read_worksheet

        depot = None if self.scales else context.depot
        scales = depot.settings.scales if depot else read_scales(self.scales)
        modes, tables = read_worksheet(self.files, self.reading, scales, self.mission_hours)
        return StudyResult(FmeaReport(modes, scales, tables.notes, tables.sources), tables.sources)
