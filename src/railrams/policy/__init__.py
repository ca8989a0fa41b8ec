"""Maintenance policies from life models and costs: replacement, inspection and spares.

The package may use `life` and the top-level modules, such as `notes`.
"""

from railrams.policy.inspection.best_interval import Inspection, best_inspection
from railrams.policy.inspection.budget import Equipment, share_budget
from railrams.policy.inspection.defect_model import InspectionCosts, InspectionModel
from railrams.policy.inspection.inferred_rates import InferredRates, infer_rates
from railrams.policy.inspection.markov import MarkovChain
from railrams.policy.renewal import RenewalFunction
from railrams.policy.replacement.best_interval import (
    Replacement,
    age_replacement,
    best_replacement,
    block_replacement,
    minimal_repair,
)
from railrams.policy.spares.forecast import SparesForecast, forecast_spares

__all__ = [
    "Equipment",
    "InferredRates",
    "Inspection",
    "InspectionCosts",
    "InspectionModel",
    "MarkovChain",
    "RenewalFunction",
    "Replacement",
    "SparesForecast",
    "age_replacement",
    "best_inspection",
    "best_replacement",
    "block_replacement",
    "forecast_spares",
    "infer_rates",
    "minimal_repair",
    "share_budget",
]
