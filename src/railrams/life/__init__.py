"""Life data analysis: from lifetimes and repeated failures to models.

Begin at `lifetimes`, the input, and `fitting`. The package may use only the top-level modules, such
as `notes`.
"""

from railrams.life.bayes.bayesian_fit import BayesianFit, bayesian_fit
from railrams.life.bayes.priors import GammaPrior, Prior
from railrams.life.estimates import Estimate
from railrams.life.fitting.fit import compare_distributions, fit, fit_groups, fit_modes
from railrams.life.fitting.fit_result import Fit
from railrams.life.fitting.group_comparison import GroupComparison, compare_groups
from railrams.life.lifetimes import Lifetimes
from railrams.life.models.composites import CompetingModes, Mixture
from railrams.life.models.distributions import (
    Distribution,
    Exponential,
    Logistic,
    Loglogistic,
    Lognormal,
    Normal,
    SmallestExtremeValue,
    Weibull,
)
from railrams.life.nonparametric.kaplan_meier import SurvivalCurve, kaplan_meier, nelson_aalen
from railrams.life.nonparametric.turnbull import turnbull
from railrams.life.recurrent.recurrences import Recurrences
from railrams.life.recurrent.trend import Trend, mean_cumulative_function, trend
from railrams.life.sockets.socket_fit import fit_sockets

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
    "fit_sockets",
    "kaplan_meier",
    "mean_cumulative_function",
    "nelson_aalen",
    "trend",
    "turnbull",
]
