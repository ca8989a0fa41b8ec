"""Life models and costs to maintenance policies."""

from railrams.policy.budget import Equipment, share_budget
from railrams.policy.inspection import Inspection, best_inspection
from railrams.policy.inspection_model import InspectionCosts, InspectionModel
from railrams.policy.inspection_rates import InferredRates, infer_rates
from railrams.policy.markov import MarkovChain
from railrams.policy.renewal import RenewalFunction
from railrams.policy.replacement import (
    Replacement,
    age_replacement,
    best_replacement,
    block_replacement,
    minimal_repair,
)
from railrams.policy.spares import SparesForecast, forecast_spares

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
