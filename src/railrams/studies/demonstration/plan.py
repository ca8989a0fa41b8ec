"""railrams plan"""

from dataclasses import dataclass
from typing import Literal

from railrams.checks import check_positive
from railrams.language import N_
from railrams.notes import refusal
from railrams.studies.base.options import NO_PAGE, option
from railrams.studies.base.shared_options import UNITS
from railrams.studies.base.study import Context, Study, StudyResult
from railrams.studies.demonstration.plan_terms import PlanTerms, lower_option, standard_plan_option


@dataclass(frozen=True, kw_only=True)
class PlanStudy(PlanTerms, Study):
    """Look up or design a demonstration test, with its true risks."""

    name: str | None = standard_plan_option(metavar="[NAME]", positional=True)
    compare: bool = option(
        "", "Set the five kinds side by side.", front_ends=NO_PAGE, default=False
    )
    lower: float | None = lower_option()
    unit: Literal["km", "mi", "hours"] | None = option(
        N_("In"),
        "The unit of the lower MTBF.",
        choices={"": "–"} | {name: UNITS[name] for name in ("km", "mi", "hours")},
    )
    fleet_per_month: float | None = option(
        N_("What the fleet runs in a month"),
        "What the fleet runs in a month, to give lengths in months.",
    )

    def run(self, context: Context) -> StudyResult:
        from railrams.report.demonstration.plan_report import ComparisonReport, PlanReport, Scale
        from railrams.report.render.number_text import unit_of

        check_positive(fleet_per_month=self.fleet_per_month)
        if self.fleet_per_month and self.lower is None:
            template = N_("A length in hours or distance needs the lower MTBF: give {@lower}.")
            raise refusal("bad-option", template)
        in_hours = self.unit in (None, "hours")
        unit = unit_of("hours" if in_hours else "distance", self.unit) if self.unit else ""
        scale, request = Scale(self.lower, unit, self.fleet_per_month), self.plan_request(self.name)
        if self.compare:
            return StudyResult(ComparisonReport(request.each_kind(self.lower), scale))
        plan = request.plan(self.lower, in_hours=in_hours)
        return StudyResult(PlanReport(plan, scale, request.cautions(plan)))
