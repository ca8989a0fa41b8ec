"""The result of `railrams analyze`, in each of its forms."""

from dataclasses import asdict, dataclass
from typing import Any

from railrams.fleet import Analysis, PartAssessment
from railrams.fleet.advice import Advice
from railrams.notes import Note
from railrams.report.analysis_document import analysis_document
from railrams.report.analysis_sheets import analysis_sheets
from railrams.report.document import Document, Sheet
from railrams.report.fit_data import comparison_json, fit_json
from railrams.report.inspection_blocks import inspection_json
from railrams.report.json_output import fields
from railrams.report.part_wording import finding
from railrams.report.replacement_tables import replacement_json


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
            "inspections": [
                fields(each, "part items inspections notes")
                | inspection_json(each.best, each.rates)
                for each in analysis.inspections
            ],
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
            "advice": part.advice and _advice(part.advice),
            "spares": asdict(self.analysis.spares[part.part])
            if part.part in self.analysis.spares
            else None,
            "replacement": replacement_json(part.replacement)
            | fields(part, "extrapolated saving_per_year"),
        }


def _advice(advice: Advice) -> dict[str, Any]:
    policies = fields(advice, "block reliable by_best_fit")
    return fields(advice, "with_fit with_failure_cost examinations") | {
        name: policy and replacement_json(policy) for name, policy in policies.items()
    }
