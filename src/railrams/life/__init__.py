"""Lifetimes to models."""

from railrams.life.distributions import Weibull
from railrams.life.fitting import Fit, fit
from railrams.life.lifetimes import Lifetimes

__all__ = ["Fit", "Lifetimes", "Weibull", "fit"]
