"""railrams inspect"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

from railrams.language import N_, _
from railrams.notes import refusal
from railrams.studies.base.options import FRACTION, ZERO_OR_MORE, option
from railrams.studies.base.shared_options import (
    FROM_PART,
    Files,
    Reading,
    confidence_option,
    files_option,
    part_option,
)
from railrams.studies.base.study import Context, Study, StudyResult

if TYPE_CHECKING:
    from railrams.policy.inspection.inferred_rates import Regime
    from railrams.report.policy.inspection_report import InspectionReport

_RATES, _ONE_KIND = "Rates, or the counts to infer them from", "workspace stated counts"
_rate = partial(option, panel=_RATES, sources="stated")
_count = partial(option, panel=_RATES, sources="counts", between=ZERO_OR_MORE)
_cost = partial(option, panel="Costs", sources=_ONE_KIND, between=ZERO_OR_MORE)
_time = partial(option, panel="Downtimes", sources="stated counts", between=ZERO_OR_MORE)


def _schedules() -> Mapping[str, str]:
    from railrams.report.policy.inspection_report import SCHEDULES

    return SCHEDULES


@dataclass(frozen=True, kw_only=True)
class OneKindOfEquipment:
    """The rates, costs and times of one kind of equipment. A table gives them for several."""

    defect_rate: float | None = _rate(
        N_("Defect rate"), "How often a sound item develops a defect."
    )
    failure_rate: float | None = _rate(
        N_("Rate at which a defect fails"), "How fast a defect becomes a failure."
    )
    failures: float | None = _count(N_("Failures"), "Failures seen.")
    defects: float | None = _count(N_("Defects found"), "Defects found by inspection.")
    exposure: float | None = _count(
        N_("Items times time"), "Items times the time that they were watched."
    )
    inspections: float | None = _count(
        N_("Inspections made"), "Inspections made, instead of the current interval."
    )
    preventive_cost: float | None = _cost(
        N_("Inspection cost"), "An inspection that finds nothing.", FROM_PART
    )
    corrective_cost: float | None = _cost(
        N_("Defect cost"), "One that finds a defect, with its mending."
    )
    failure_cost: float | None = _cost(N_("Failure cost"), "The whole cost of a failure.")
    repair_cost: float = _cost(
        N_("Own spending within the failure cost"),
        "The part of that which is spending, not interruption.",
        default=0,
    )
    outage_cost: float = _cost(
        N_("Cost of time failed"), "For each unit of time failed.", default=0
    )
    planned_outage_cost: float = _cost(
        N_("Cost of time under planned work"),
        "For each unit of time under planned work.",
        default=0,
    )
    preventive_time: float = _time(
        N_("Downtime of an inspection"), "Of an inspection that finds nothing.", default=0
    )
    corrective_time: float = _time(
        N_("Downtime of a defect"), "Of one that finds a defect.", default=0
    )
    repair_time: float = _time(N_("Downtime of a failure"), "Of a failure.", default=0)
    current_interval: float | None = option(
        N_("Current interval"), "The interval now in force.", sources=_ONE_KIND
    )


@dataclass(frozen=True, kw_only=True)
class InspectStudy(OneKindOfEquipment, Study, Reading):
    """How often to inspect. Give all rates, times and intervals in one unit of time."""

    files: Files = files_option("[FILE]", "Kinds of equipment that share a budget.")
    part: str | None = part_option()
    spacing: Literal["periodic", "random"] = option(
        N_("Spacing"),
        "How inspections are spaced.",
        choices={"periodic": N_("periodic"), "random": N_("at random")},
        default="periodic",
    )
    policy: Literal["age", "block", "minimal"] = option(
        N_("Policy"),
        "Count from each renewal; keep the calendar; or repair without renewing.",
        choices=_schedules,
        default="block",
    )
    min_availability: float | None = option(
        N_("Least availability"), "The least share of the time in service.", between=FRACTION
    )
    budget: float | None = option(
        N_("Budget"),
        "The most to spend in a unit of time, on all the kinds of equipment.",
        sources="table",
    )
    unit: str = option(
        N_("Unit of time"),
        "A name for the unit of time, such as years.",
        sources="table stated counts",
        default="",
    )
    confidence: float = confidence_option()

    @property
    def source(self) -> str:
        counted = super().source == "stated" and self.failures is not None
        return "counts" if counted else super().source

    def run(self, context: Context) -> StudyResult:
        from railrams.fleet.maintenance.policies import PartPolicy
        from railrams.studies.base.part_lives import against_decision

        if self.files or self.budget is not None:
            return self._share_budget()
        if not self.part:
            return StudyResult(self._best_interval())
        filled_in = self._from_workspace(self.part, context)
        report = replace(self, **filled_in)._best_interval()
        found = report.json()
        feasible = found["status"] != "infeasible"
        policy = PartPolicy("inspection", found["interval"], "days", "inspect")
        if context.depot and report.result:
            name = context.depot.part(self.part).part
            notes = against_decision(context.depot, name, "inspection", policy.interval)
            best = replace(report.result, notes=(*notes, *report.result.notes))
            report = replace(report, result=best)
        return StudyResult(report, filled_in=filled_in, policy=policy if feasible else None)

    def _share_budget(self) -> StudyResult:
        from railrams.policy import share_budget
        from railrams.report.policy.inspection_report import BudgetReport
        from railrams.tables.inputs.equipment_table import read_equipment

        blank = asdict(OneKindOfEquipment()).items()
        if not self.files or self.budget is None or any(getattr(self, k) != v for k, v in blank):
            template = N_("{@budget} goes with {@files}, which holds every rate, cost and time.")
            raise refusal("bad-option", template)
        equipment, tables = read_equipment(self.files, self.reading, self.spacing, self.policy)
        shares = share_budget(equipment, self.budget, self.min_availability)
        return StudyResult(BudgetReport(shares, tables, self.unit), tables.sources)

    def _from_workspace(self, name: str, context: Context) -> dict[str, Any]:
        from railrams.studies.base.part_lives import unsuitable_part

        assert context.depot
        part, inspections = context.depot.part(name), context.depot.analysis.inspections
        rates = next((each.rates for each in inspections if each.part == part.part), None)
        if rates is None:
            raise unsuitable_part(
                N_("The log holds no defect of this part that an inspection found.")
            )
        if rates.model is None:
            raise unsuitable_part("{reason}", reason=rates.reason and rates.reason.text)
        measured = [
            "defect_rate",
            "failure_rate",
            "preventive_time",
            "corrective_time",
            "repair_time",
        ]
        return (
            {name: getattr(rates.model, name) for name in measured}
            | self.blanks_among(
                preventive_cost=part.inspection_cost,
                corrective_cost=part.defect_cost or part.preventive_cost,
                failure_cost=part.failure_cost,
                current_interval=rates.interval,
            )
            | {"unit": _("days")}
        )

    def _best_interval(self) -> "InspectionReport":
        from railrams.policy import InspectionCosts, InspectionModel, best_inspection, infer_rates
        from railrams.report.policy.inspection_report import InspectionReport

        regime: Regime = {
            "preventive_time": self.preventive_time,
            "corrective_time": self.corrective_time,
            "repair_time": self.repair_time,
            "spacing": self.spacing,
            "policy": self.policy,
        }
        stated = _given(self.defect_rate, self.failure_rate)
        counts = _given(self.failures, self.defects, self.exposure)
        prices = _given(self.preventive_cost, self.corrective_cost, self.failure_cost)
        current = self.current_interval
        if len(stated) == 2 and not counts and self.inspections is None:
            rates, model = None, InspectionModel(stated[0], stated[1], **regime)
        elif len(counts) == 3 and not stated:
            rates = infer_rates(
                *counts,
                interval=current,
                inspections=self.inspections,
                confidence=self.confidence,
                **regime,
            )
            if rates.model is None or not prices:
                return InspectionReport(None, rates, self.unit)
            model, current = rates.model, rates.interval
        else:
            template = N_(
                "Give {@defect_rate} and {@failure_rate}, or else {@failures}, {@defects} and "
                "{@exposure}."
            )
            raise refusal("bad-option", template)
        if len(prices) < 3:
            template = N_("Give {@preventive_cost}, {@corrective_cost} and {@failure_cost}.")
            raise refusal("bad-option", template)
        prices += self.repair_cost, self.outage_cost, self.planned_outage_cost
        best = best_inspection(model, InspectionCosts(*prices), current, self.min_availability)
        return InspectionReport(best, rates, self.unit)


def _given(*values: float | None) -> list[float]:
    return [value for value in values if value is not None]
