"""Each study's page: its title, which fields lead, and what it adds to the study's result."""

import re
from dataclasses import replace
from typing import Any

from railrams.language import N_
from railrams.language import _ as gettext
from railrams.notes import Note, warning
from railrams.report.render.outputs import Result
from railrams.report.system.diagram_report import DiagramReport
from railrams.report.system.flow_report import FlowReport
from railrams.setting_names import Namer
from railrams.studies.base.shared_options import UNITS
from railrams.studies.base.study import StudyResult
from railrams.studies.catalogue import STUDIES
from railrams.tables.cells.units import KILOMETRES
from railrams.web.forms.demonstrations import PLAN
from railrams.web.forms.fields import Name
from railrams.web.forms.request_fields import choice
from railrams.web.forms.setting_labels import in_workspace
from railrams.web.navigation import Action
from railrams.web.rendering import url
from railrams.web.studies.study_form import SOURCES, StudyForm
from railrams.web.values import shown
from railrams.workspace.lazy_text import _
from railrams.workspace.models import BillRow, Part

_RECORDED = {name: SOURCES[name] for name in ("workspace", "table")}
_LIVES = "source part lines since until meter grouping table upload by"


class FitPage(StudyForm):
    study = STUDIES["fit"]
    title = N_("Life distributions")
    about = N_(
        "Fit and compare distributions, for a part or between groups, with a prior if you have one."
    )
    groups = {_("Lives"): _LIVES, _("Model"): "distribution at b_life"}
    sources = _RECORDED
    headers = "age failed"

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        listed: Any = self.fields["distribution"]
        listed.choices = [("", _("compare all seven")), *listed.choices[1:]]


class SurvivalPage(StudyForm):
    study = STUDIES["survival"]
    title = N_("Survival curves")
    about = N_("Kaplan-Meier curves with no model assumed, and the log-rank test between groups.")
    groups = {_("Lives"): _LIVES}
    sources = _RECORDED
    headers = "age failed"


class TrendPage(StudyForm):
    study = STUDIES["trend"]
    title = N_("Trend of repairable units")
    about = N_(
        "Whether units fail more or less often as they age. Give each failure's cumulative age, "
        "and an end row for each unit."
    )
    groups = {_("Data"): "table upload"}
    headers = "unit age status"


class _WithLifeModel(StudyForm):
    sources = SOURCES
    headers = "age failed"

    def slips(self) -> list[Note]:
        """Warn where 115,666 became two numbers, since other fields take it as one."""
        template = N_(
            "The scale was read as {scale}, with {count} fitted. If that is one number, leave out "
            "its comma."
        )
        typed = self.data["weibull"] if self.cleaned_data["weibull"] else ""
        split = re.findall(r"(?m)^[^,]+,\s*(\d{1,3}),(\d{3})\s*$", typed)
        return [warning("split-number", template, scale=a, count=b) for a, b in split]


class ReplacePage(_WithLifeModel):
    study = STUDIES["replace"]
    title = N_("Replacement")
    about = N_("The age or interval that costs least. Change a cost, and the curve follows.")
    groups = {
        _("Life model"): "source part distribution table upload weibull",
        _("Costs"): "preventive_cost failure_cost policy current_interval",
    }


class SparesPage(_WithLifeModel):
    study = STUDIES["spares"]
    title = N_("Spares")
    about = N_("How many spares the fitted items will need, and when to order.")
    groups = {
        _("Life model"): "source part table upload weibull fitted age unit speed hours_per_day "
        "distance_per_day cycles_per_day",
        _("Stock"): "interval months lead_time stock service_level",
    }


class ExtendPage(StudyForm):
    study = STUDIES["extend"]
    title = N_("A longer interval")
    about = N_("Plan a trial of a longer interval for a part, and then judge it from the log.")
    groups = {_("The step"): "source part task to", _("The trial"): "started assets"}
    sources = {"workspace": SOURCES["workspace"]}


class InspectPage(StudyForm):
    study = STUDIES["inspect"]
    title = N_("Inspection")
    about = N_(
        "How often to look for defects before they become failures. Use one unit of time "
        "throughout."
    )
    groups = {
        _("Rates"): "source part defect_rate failure_rate failures defects exposure table upload "
        "budget unit",
        _("Costs"): "preventive_cost corrective_cost failure_cost current_interval spacing policy",
    }
    sources = {
        "workspace": SOURCES["workspace"],
        "stated": SOURCES["stated"],
        "counts": N_("counts of failures and defects"),
        "table": N_("a table of equipment that shares a budget"),
    }
    headers = "name quantity defect_rate failure_rate preventive_cost corrective_cost failure_cost"
    required = "defect_rate failure_rate failures defects exposure budget"

    unit = choice(_("Unit of time"), {"": "–"} | {k: UNITS[k] for k in ("hours", "days", "years")})

    def values(self) -> dict[str, Any]:
        unit = self.cleaned_data["unit"]
        return super().values() | ({"unit": gettext(UNITS[unit])} if unit else {})


class PlanPage(StudyForm):
    study = STUDIES["plan"]
    title = N_("Test plans")
    about = N_(
        "Look up or design a demonstration test. With risks and a ratio but no kind, the five "
        "kinds are compared."
    )
    groups = {_("Requirement"): "lower unit fleet_per_month", _("Test plan"): PLAN}
    required = "lower unit"

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.fields["unit"].initial = self.depot.distance_unit

    def values(self) -> dict[str, Any]:
        values = super().values()
        return values | {"compare": not values.keys() & {"name", "kind"}}

    def on_page(self, result: StudyResult) -> Result:
        """Offer to write terms, which count in hours or in the workspace's unit of distance."""
        terms = self.values()
        unit, _pace = terms.pop("unit"), terms.pop("fleet_per_month", None)
        # Terms have no field for the rarer ways to set a plan.
        if terms.pop("compare") or terms.keys() - {"lower", *PLAN.split()}:
            return result
        if unit == "hours":
            terms["measure"] = "mtbsf"
        else:
            factor = KILOMETRES[unit] / KILOMETRES[self.depot.distance_unit]
            terms |= {name: terms[name] * factor for name in ("lower", "duration") if name in terms}
        address = url("tests-add", **{name: shown(value) for name, value in terms.items()})
        self.actions.append(Action(gettext("Write terms with this plan"), address, "engineer"))
        return result


class DemonstratePage(StudyForm):
    study = STUDIES["demonstrate"]
    title = N_("Verdict from period totals")
    about = N_(
        "Judge monthly running and failures by a test plan. For the workspace's own fleet, write "
        "a demonstration test."
    )
    groups = {_("Data"): "table upload", _("Test plan"): f"measure lower {PLAN}"}
    headers = "period distance failures"
    required = "lower"
    renamed = {"plan": "name"}

    def values(self) -> dict[str, Any]:
        return super().values() | {"tables": {"*": "totals"}}


class BlockDiagramPage(StudyForm):
    study = STUDIES["rbd"]
    title = N_("Reliability block diagram")
    about = N_(
        "A block names its parent, and a parent needs all, any, a number or standby. A block that "
        "names a part takes the field's figures. For a network, use the headers block, from and "
        "to."
    )
    groups = {_("Diagram"): "source asset table upload", _("Results"): "at speed"}
    sources = {"table": SOURCES["table"], "workspace": N_("the bill of materials, in series")}
    headers = "block parent needs quantity part rate mtbf shape scale mttr"

    asset = Name("asset", label=_("Asset"), required=False)

    @property
    def namer(self) -> Namer:
        """The field's figures take their speed from the settings, not from this page."""
        own = super().namer
        return lambda name, value: (in_workspace if name == "speed" else own)(name, value)

    def on_page(self, result: StudyResult) -> Result:
        parts = {name.casefold(): pk for name, pk in Part.objects.values_list("part", "id")}

        def link(item: str) -> str | None:
            block = item.split(" ×")[0].split(" #")[0]
            pk = parts.get(result.block_parts.get(block, block).casefold())
            return url("parts-detail", pk) if pk else None

        assert isinstance(result.report, DiagramReport)
        return replace(result, report=replace(result.report, links=link))


class FlowDiagramPage(StudyForm):
    study = STUDIES["fbd"]
    title = N_("Functional block diagram")
    about = N_("What feeds what. Each block leads to its guides, its FMEA and its past cases.")
    groups = {_("Flows"): "table upload"}
    headers = "from to flow"

    def on_page(self, result: StudyResult) -> Result:
        known = {
            name.casefold(): {kind: name}
            for kind, model in (("subsystem", BillRow), ("part", Part))
            for name in model.objects.values_list(kind, flat=True)
            if name
        }
        assert isinstance(result.report, FlowReport)
        links = {
            name: url("help", **known.get(name.casefold(), {"text": name}))
            for flow in result.report.flows
            for name in flow[:2]
            if name
        }
        return replace(result, report=replace(result.report, links=links))


class AllocatePage(StudyForm):
    study = STUDIES["allocate"]
    title = N_("Reliability allocation")
    about = N_(
        "Share a train's MTBF target among its subsystems, beside their predictions and field "
        "results. The workspace's weights are under Targets."
    )
    groups = {_("Subsystems"): "source table upload", _("Target"): "target sharing"}
    sources = _RECORDED
    headers = "subsystem weight predicted_mtbf mtbf"


class FmeaPage(StudyForm):
    study = STUDIES["fmea"]
    title = N_("Score an FMEA worksheet")
    about = N_(
        "Scores, grades, RPNs and the risk matrix of a worksheet that is not the workspace's own."
    )
    groups = {_("Data"): "table upload"}
    headers = "part mode cause effect severity_level occurrence_level"


class LabelPage(StudyForm):
    study = STUDIES["label"]
    title = N_("Labels from text")
    about = N_(
        "Suggest the part, mode or action of a table's rows from their descriptions. For the "
        "workspace's own events, see Suggestions under Events."
    )
    groups = {_("Data"): "table upload text label keywords"}
    headers = "description part"
