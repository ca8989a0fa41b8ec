"""The result of `railrams analyze`, in each of its forms."""

from dataclasses import asdict, dataclass
from typing import Any

from railrams.fleet import Analysis, PartAssessment
from railrams.notes import Note
from railrams.policy import Replacement
from railrams.report.analysis_document import analysis_document
from railrams.report.analysis_sheets import analysis_sheets
from railrams.report.document import Document, Sheet
from railrams.report.fit_data import comparison_json, fit_json
from railrams.report.json_output import fields
from railrams.report.part_wording import finding


@dataclass(frozen=True)
class AnalysisReport:
    analysis: Analysis
    simulated: bool = False

    @property
    def notes(self) -> list[Note]:
        return [*self.analysis.notes, *self.analysis.missing]

    def document(self, brief: bool) -> Document:
        return analysis_document(self.analysis, simulated=self.simulated, brief=brief)

    def sheets(self) -> list[Sheet]:
        return analysis_sheets(self.analysis)

    def json(self) -> dict[str, Any]:
        analysis = self.analysis
        return {
            **fields(analysis, "distance_unit currency start end"),
            "settings": asdict(analysis.settings),
            "parts": [self._part(part) for part in analysis.parts],
            **fields(analysis, "indices targets pareto due monthly rolling"),
        }

    def _part(self, part: PartAssessment) -> dict[str, Any]:
        words, checks = finding(part, self.analysis), part.checks
        lines = checks and checks.lines
        return {
            **fields(part, "part name subsystem verdict"),
            "summary": f"{words.headline} {words.body}",
            **fields(part, "meter repairable fitted logged_failures failures suspensions"),
            **fields(part, "lives_left_out oldest_age mean b10 severity_level grade cautions"),
            "weibull": fit_json(part.weibull),
            "process": part.process and fit_json(part.process),
            "fits": [fit_json(fit, bounds=False) for fit in checks.fits] if checks else [],
            "lines": lines
            and comparison_json(lines)
            | {"fits": [fit_json(fit, name) for name, fit in lines.fits.items()]},
            "trend": checks and checks.trend,
            "replacement": replacement_json(part.replacement)
            | fields(part, "extrapolated saving_per_year"),
        }


def replacement_json(policy: Replacement) -> dict[str, Any]:
    return fields(
        policy,
        "status policy interval cost_rate band reliability run_to_failure_cost_rate saving "
        "current_interval current_cost_rate saving_against_current preventive_cost failure_cost "
        "reason",
    )
