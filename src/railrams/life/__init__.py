"""Lifetimes to models."""

from railrams.life.bayes import BayesianFit, bayesian_fit
from railrams.life.composites import CompetingModes, Mixture
from railrams.life.distributions import (
    Distribution,
    Exponential,
    Logistic,
    Loglogistic,
    Lognormal,
    Normal,
    SmallestExtremeValue,
    Weibull,
)
from railrams.life.estimates import Estimate
from railrams.life.fit_result import Fit
from railrams.life.fitting import compare_distributions, fit, fit_groups, fit_modes
from railrams.life.groups import GroupComparison, compare_groups
from railrams.life.interval_survival import turnbull
from railrams.life.lifetimes import Lifetimes
from railrams.life.priors import GammaPrior, Prior
from railrams.life.recurrences import Recurrences
from railrams.life.recurrent_models import Trend, mean_cumulative_function, trend
from railrams.life.survival import SurvivalCurve, kaplan_meier, nelson_aalen

__all__ = [
    "BayesianFit",
    "CompetingModes",
    "Distribution",
    "Estimate",
    "Exponential",
    "Fit",
    "GammaPrior",
    "GroupComparison",
    "Lifetimes",
    "Logistic",
    "Loglogistic",
    "Lognormal",
    "Mixture",
    "Normal",
    "Prior",
    "Recurrences",
    "SmallestExtremeValue",
    "SurvivalCurve",
    "Trend",
    "Weibull",
    "bayesian_fit",
    "compare_distributions",
    "compare_groups",
    "fit",
    "fit_groups",
    "fit_modes",
    "kaplan_meier",
    "mean_cumulative_function",
    "nelson_aalen",
    "trend",
    "turnbull",
]
