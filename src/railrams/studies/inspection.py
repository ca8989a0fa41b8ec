"""How often to inspect, from the rates or from the counts that give them."""

from dataclasses import dataclass

from railrams.language import N_
from railrams.notes import refusal
from railrams.policy import InspectionCosts, InspectionModel, best_inspection, infer_rates
from railrams.policy.inspection.defect_model import Spacing
from railrams.policy.inspection.inferred_rates import Regime
from railrams.policy.replacement.cost_curves import Policy
from railrams.report.policy.inspection_report import InspectionReport


@dataclass(frozen=True)
class InspectionQuestion:
    """Each field is the option of `railrams inspect` with that name."""

    defect_rate: float | None = None
    failure_rate: float | None = None
    failures: float | None = None
    defects: float | None = None
    exposure: float | None = None
    inspections: float | None = None
    preventive_cost: float | None = None
    corrective_cost: float | None = None
    failure_cost: float | None = None
    repair_cost: float = 0
    outage_cost: float = 0
    planned_outage_cost: float = 0
    preventive_time: float = 0
    corrective_time: float = 0
    repair_time: float = 0
    current_interval: float | None = None

    def report(
        self,
        spacing: Spacing,
        policy: Policy,
        min_availability: float | None,
        unit: str,
        confidence: float,
    ) -> InspectionReport:
        regime: Regime = {
            "preventive_time": self.preventive_time,
            "corrective_time": self.corrective_time,
            "repair_time": self.repair_time,
            "spacing": spacing,
            "policy": policy,
        }
        given = [each for each in (self.defect_rate, self.failure_rate) if each is not None]
        seen = [each for each in (self.failures, self.defects, self.exposure) if each is not None]
        prices = [
            each
            for each in (self.preventive_cost, self.corrective_cost, self.failure_cost)
            if each is not None
        ]
        current = self.current_interval
        if len(given) == 2 and not seen and self.inspections is None:
            rates, model = None, InspectionModel(given[0], given[1], **regime)
        elif len(seen) == 3 and not given:
            rates = infer_rates(
                *seen,
                interval=current,
                inspections=self.inspections,
                confidence=confidence,
                **regime,
            )
            if rates.model is None or not prices:
                return InspectionReport(None, rates, unit)
            model, current = rates.model, rates.interval
        else:
            template = N_(
                "Give {@defect_rate} and {@failure_rate}, or else {@failures}, {@defects} and "
                "{@exposure}."
            )
            raise refusal("bad-option", template)
        if len(prices) < 3:
            raise refusal(
                "bad-option", N_("Give {@preventive_cost}, {@corrective_cost} and {@failure_cost}.")
            )
        preventive, corrective, failure = prices
        costs = InspectionCosts(
            preventive,
            corrective,
            failure,
            self.repair_cost,
            self.outage_cost,
            self.planned_outage_cost,
        )
        return InspectionReport(
            best_inspection(model, costs, current, min_availability), rates, unit
        )
