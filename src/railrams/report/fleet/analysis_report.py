"""The result of `railrams analyze`, in each of its forms."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from railrams.fleet import Analysis, PartAssessment
from railrams.fleet.field_diagrams import TrainDiagram
from railrams.fleet.history.reconciliation import outcome_counts
from railrams.fleet.parts.advice import Advice
from railrams.fleet.parts.life_models.completeness import Completeness
from railrams.language import _
from railrams.notes import Note
from railrams.report.fleet.analysis_sections import analysis_document
from railrams.report.fleet.analysis_sheets import analysis_sheets
from railrams.report.fleet.parts.mode_sections import mode_json
from railrams.report.fleet.parts.part_findings import finding
from railrams.report.fleet.reconciliation_section import reconciliation_json
from railrams.report.life.fit_json_and_sheets import comparison_json, fit_json
from railrams.report.policy.inspection_tables import inspection_json
from railrams.report.policy.replacement_tables import replacement_json
from railrams.report.render.document import Document, Drawing, Section, Sheet
from railrams.report.render.json_output import fields
from railrams.report.render.number_text import unit_of
from railrams.report.system.diagram_report import DiagramReport
from railrams.report.system.flow_drawing import draw_flows
from railrams.system.flows import Flow


@dataclass(frozen=True)
class AnalysisReport:
    """An analysis as a document, JSON or sheets, with a train's diagram and flows if given."""

    analysis: Analysis
    simulated: bool = False
    train: TrainDiagram | None = None
    flows: Sequence[Flow] = ()
    rows_href: Callable[[str], str] | None = None

    @property
    def notes(self) -> list[Note]:
        return [*self.analysis.notes, *self.analysis.missing]

    def document(self, brief: bool) -> Document:
        diagrams = [self._diagram.as_section(brief)] if self._diagram else []
        if self.flows and not brief:
            drawing = Drawing(draw_flows(self.flows))
            diagrams.append(Section(_("Functional block diagram"), [drawing], "flows"))
        return analysis_document(
            self.analysis, diagrams, simulated=self.simulated, brief=brief, rows_href=self.rows_href
        )

    @cached_property
    def _diagram(self) -> DiagramReport | None:
        if self.train is None:
            return None
        settings, unit = self.analysis.settings, unit_of("distance", self.analysis.distance_unit)
        return DiagramReport(
            self.train.diagram, settings.mission_hours, settings.speed, unit, self.train.notes, ()
        )

    def sheets(self) -> list[Sheet]:
        return analysis_sheets(self.analysis)

    def json(self) -> dict[str, Any]:
        analysis = self.analysis
        return {
            **fields(analysis, "distance_unit currency start end"),
            "reconciliation": reconciliation_json(outcome_counts(analysis.reconciliation)),
            "completeness": _completeness(analysis.completeness),
            "settings": asdict(analysis.settings),
            "parts": [self.part_json(part) for part in analysis.parts],
            "inspections": [
                fields(each, "part items inspections notes")
                | inspection_json(each.best, each.rates)
                for each in analysis.inspections
            ],
            "modes": [mode_json(mode) for mode in analysis.modes],
            "diagram": self._diagram and self._diagram.json() | {"notes": self._diagram.notes},
            **fields(analysis, "unlisted trees segments"),
            **fields(analysis, "indices targets pareto due monthly rolling"),
        }

    def part_json(self, part: PartAssessment) -> dict[str, Any]:
        """One entry of the JSON's `parts`."""
        words, checks = finding(part, self.analysis), part.checks
        lines, spares = checks and checks.lines, self.analysis.spares.get(part.part)
        return {
            **fields(part, "part name subsystem verdict"),
            "summary": f"{words.headline} {words.body}",
            **fields(part, "meter repairable fitted logged_failures failures suspensions"),
            **fields(part, "lives_left_out oldest_age mean b10 severity_level grade cautions"),
            "tasks": part.decision.tasks,
            "decision": fields(
                part.decision, "in_force saving chance_of_loss candidates accounts notes"
            ),
            "completeness": _completeness(part.completeness),
            "weibull": fit_json(part.weibull),
            "process": part.process and fit_json(part.process),
            "fits": [fit_json(fit, bounds=False) for fit in checks.fits] if checks else [],
            "lines": lines
            and comparison_json(lines)
            | {"fits": [fit_json(fit, name) for name, fit in lines.fits.items()]},
            "trend": checks.trend if checks else part.trend and part.trend.test,
            "advice": part.advice and _advice(part.advice),
            "spares": spares and asdict(spares),
            "replacement": replacement_json(part.replacement)
            | fields(part, "extrapolated saving_per_year"),
        }


def _completeness(found: Completeness | None) -> dict[str, Any] | None:
    if found is None:
        return None
    return fields(found, "failures known holes column") | {"message": found.note.message}


def _advice(advice: Advice) -> dict[str, Any]:
    policies = fields(advice, "block reliable by_best_fit")
    return fields(advice, "with_fit with_failure_cost examinations") | {
        name: policy and replacement_json(policy) for name, policy in policies.items()
    }
