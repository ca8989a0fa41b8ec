"""railrams trend"""

from collections.abc import Sequence
from dataclasses import dataclass

from railrams.language import N_
from railrams.studies.base.shared_options import Files, Reading, confidence_option, files_option
from railrams.studies.base.study import Context, Study, StudyResult
from railrams.studies.life.lives import ages_option, by_option, check_group_count, sorted_ages


@dataclass(frozen=True, kw_only=True)
class TrendStudy(Study, Reading):
    """Whether repairable units fail more or less often as they age."""

    files: Files = files_option("FILE...", "A table of ages.", required=True)
    by: str | None = by_option()
    at: Sequence[float] = ages_option(label=N_("At these ages"))
    confidence: float = confidence_option()

    def run(self, context: Context) -> StudyResult:
        from railrams.life import trend
        from railrams.report.life.trend_report import TrendReport
        from railrams.tables.inputs.recurrence_records import read_recurrences

        records = read_recurrences(self.files, self.reading, self.by)
        check_group_count("by", len(records.groups), context)
        trends = {name: trend(each, self.confidence) for name, each in records.groups.items()}
        return StudyResult(TrendReport(records, trends, sorted_ages(self.at)), records.sources)
