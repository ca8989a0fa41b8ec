"""Comparing test plans, and judging period totals by one."""

from typing import Any

from django import forms

from railrams.demonstration.plan_request import PlanRequest
from railrams.demonstration.standard_plans import NAMES
from railrams.fleet.demonstration.verdict import demonstrate
from railrams.language import N_
from railrams.language import _ as gettext
from railrams.report.demonstration.plan_report import ComparisonReport, PlanReport, Scale
from railrams.report.demonstration.verdict_report import DemonstrationReport
from railrams.report.render.outputs import Result
from railrams.report.render.quantities import unit_of
from railrams.tables import read_tables
from railrams.tables.cells.units import KILOMETRES
from railrams.tables.inputs.terms import MEASURES, Terms
from railrams.tables.schemas.history_tables import TOTALS
from railrams.web.navigation import Action
from railrams.web.rendering import url
from railrams.web.studies.base import Study, choice, number
from railrams.web.values import shown
from railrams.workspace.lazy_text import _

PLAN = "name kind alpha beta ratio duration"
_KINDS = {
    "": "–",
    "fixed": N_("fixed length"),
    "sequential": N_("sequential"),
    "combined": N_("combined"),
    "all-equipment": N_("all-equipment"),
    "assurance": N_("assurance"),
}
_UNITS = {"km": N_("km"), "mi": N_("miles"), "hours": N_("h")}


class PlanFields(forms.Form):
    lower = number(
        _("Lower MTBF or MDBF"),
        least=1e-6,
        most=1e14,
        required=True,
        help_text=_("The value that the buyer wants to rule out."),
    )
    name = choice(_("Standard plan"), {"": "–"} | {name: name for name in NAMES})
    kind = choice(_("Or a kind of test"), _KINDS)
    alpha = number(_("Supplier's risk"), least=0.001, most=0.499)
    beta = number(_("Buyer's risk"), least=0.001, most=0.499)
    ratio = number(_("Discrimination ratio"), least=1, most=100)
    duration = number(_("Set length"), most=1e14, help_text=_("In the unit of the lower value."))

    def plan_terms(self) -> dict[str, Any]:
        return {name: value for name in PLAN.split() if (value := self.cleaned_data.get(name))}


class PlanStudy(PlanFields, Study):
    title = N_("Test plans")
    about = N_(
        "Look up or design a demonstration test. With risks and a ratio but no kind, the five "
        "kinds are compared."
    )
    groups = {_("Requirement"): "lower unit fleet_per_month", _("Test plan"): PLAN}
    unit = choice(_("In"), _UNITS)
    fleet_per_month = number(_("What the fleet runs in a month"))

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["unit"].initial = self.site.distance_unit

    def _for_terms(self) -> dict[str, Any]:
        """Terms count in hours, or in the workspace's unit of distance."""
        terms = {"lower": self.given.lower} | self.plan_terms()
        if self.given.unit == "hours":
            terms["measure"] = "mtbsf"
        else:
            factor = KILOMETRES[self.given.unit] / KILOMETRES[self.site.distance_unit]
            terms |= {name: terms[name] * factor for name in ("lower", "duration") if name in terms}
        return {name: shown(value) for name, value in terms.items()}

    def run(self) -> Result:
        in_hours, request = self.given.unit == "hours", PlanRequest(**self.plan_terms())
        scale = Scale(
            self.given.lower,
            unit_of("hours" if in_hours else "distance", self.given.unit),
            self.given.fleet_per_month,
        )
        if not (self.given.name or self.given.kind):
            self.need("alpha", "beta", "ratio")
            return Result(ComparisonReport(request.each_kind(self.given.lower), scale))
        found = request.plan(self.given.lower, in_hours=in_hours)
        chosen = url("tests-add", **self._for_terms())
        self.actions.append(Action(gettext("Write terms with this plan"), chosen, "engineer"))
        return Result(PlanReport(found, scale, request.cautions(found)))


class VerdictStudy(PlanFields, Study):
    title = N_("Verdict from period totals")
    about = N_(
        "Judge monthly running and failures by a test plan. For the workspace's own fleet, write "
        "a demonstration test."
    )
    groups = {_("Data"): "table upload", _("Test plan"): f"measure lower {PLAN}"}
    more = "speed confidence decimal"
    headers = "period distance failures"
    measure = choice(
        _("Measure"),
        {"": N_("automatic")} | {name: name.upper() for name in MEASURES},
        help_text=_("Automatic is all failures, by distance if there is one."),
    )
    speed = number(_("Mean speed"))
    confidence = number(_("Confidence level"), least=0.5, most=0.9999, initial=0.9)

    def run(self) -> Result:
        if not self.given.kind:
            self.need("name")
        with self.table_file() as path:
            tables = read_tables(path, self.reading, [TOTALS])
        test = demonstrate(
            tables,
            Terms(self.given.lower, PlanRequest(**self.plan_terms()), self.given.measure or None),
            self.given.speed,
            self.given.confidence,
        )
        return Result(DemonstrationReport(test), test.sources)
