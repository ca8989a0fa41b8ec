"""The inspection interval."""

from dataclasses import fields
from typing import Any

from django.core.exceptions import ValidationError

from railrams.language import N_
from railrams.language import _ as gettext
from railrams.report.policy.inspection_report import SCHEDULES
from railrams.report.render.outputs import Result
from railrams.studies.inspection import InspectionQuestion
from railrams.web.forms.fields import Named
from railrams.web.studies.base import Study, choice, fraction, number
from railrams.web.studies.life import confidence
from railrams.web.studies.policies import FROM_PART, UNITS, adoption
from railrams.workspace.lazy_text import _
from railrams.workspace.models import Part


class InspectionStudy(Study):
    title = N_("Inspection")
    about = N_(
        "How often to look for defects before they become failures. Use one unit of time "
        "throughout."
    )
    groups = {
        _("Rates"): "source part defect_rate failure_rate failures defects exposure unit",
        _("Costs"): "preventive_cost corrective_cost failure_cost current_interval spacing policy",
    }
    more = (
        "preventive_time corrective_time repair_time repair_cost outage_cost "
        "planned_outage_cost min_availability confidence"
    )
    shown_for = {
        "workspace": "part",
        "stated": "defect_rate failure_rate",
        "counts": "failures defects exposure",
        "stated counts": "unit preventive_time corrective_time repair_time",
    }
    source = choice(
        _("Data"),
        {
            "workspace": N_("the workspace's data"),
            "stated": N_("figures that I know"),
            "counts": N_("counts of failures and defects"),
        },
    )
    part = Named(Part, label=_("Part"))
    defect_rate = number(_("Defect rate"), required=True)
    failure_rate = number(_("Rate at which a defect fails"), required=True)
    failures = number(_("Failures"), least=0, required=True)
    defects = number(_("Defects found"), least=0, required=True)
    exposure = number(_("Items times time"), required=True)
    unit = choice(_("Unit of time"), {name: UNITS[name] for name in ("", "hours", "days", "years")})
    preventive_cost = number(_("Inspection cost"), help_text=FROM_PART)
    corrective_cost = number(_("Defect cost"), least=0)
    failure_cost = number(_("Failure cost"))
    current_interval = number(_("Current interval"))
    spacing = choice(_("Spacing"), {"periodic": N_("periodic"), "random": N_("at random")})
    policy = choice(_("Policy"), SCHEDULES)
    preventive_time = number(_("Downtime of an inspection"), least=0)
    corrective_time = number(_("Downtime of a defect"), least=0)
    repair_time = number(_("Downtime of a failure"), least=0)
    repair_cost = number(_("Own spending within the failure cost"), least=0)
    outage_cost = number(_("Cost of time failed"), least=0)
    planned_outage_cost = number(_("Cost of time under planned work"), least=0)
    min_availability = fraction(_("Least availability"))
    confidence = confidence()

    def _of_part(self) -> dict[str, Any]:
        found = next(
            (
                each
                for each in self.results.analysis.inspections
                if each.part == str(self.given.part)
            ),
            None,
        )
        if not (found and (model := found.rates.model)):
            cause = (
                found.rates.reason.message
                if found and found.rates.reason
                else gettext("The log holds no defect of this part that an inspection found.")
            )
            raise ValidationError({"part": cause})
        part = self.given.part
        costs = {
            "preventive_cost": part.inspection_cost,
            "corrective_cost": part.defect_cost or part.preventive_cost,
            "failure_cost": part.failure_cost,
        }
        rates = ("defect_rate", "failure_rate", "preventive_time", "corrective_time", "repair_time")
        return (
            {name: getattr(model, name) for name in rates}
            | costs
            | {"current_interval": found.rates.interval, "unit": "days"}
        )

    def run(self) -> Result:
        if self.given.source == "workspace":
            self.cleaned_data |= {
                name: value
                for name, value in self._of_part().items()
                if self.cleaned_data[name] is None
            }
        self.need(
            *["current_interval"]
            if self.given.source == "counts"
            else ["preventive_cost", "corrective_cost", "failure_cost"]
        )
        given = {
            each.name: value
            for each in fields(InspectionQuestion)
            if (value := self.cleaned_data.get(each.name)) is not None
        }
        unit = gettext(UNITS[self.given.unit]) if self.given.unit else ""
        report = InspectionQuestion(**given).report(
            self.given.spacing,
            self.given.policy,
            self.given.min_availability,
            unit,
            self.given.confidence,
        )
        if self.given.source == "workspace" and (found := report.json())["status"] != "infeasible":
            self.actions.append(adoption(self.given.part, "inspection", found["interval"], "days"))
        return Result(report)
