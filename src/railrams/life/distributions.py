"""Life distributions."""

from dataclasses import dataclass
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import refusal


@dataclass(frozen=True)
class Weibull:
    """R(t) = exp(-(t / scale) ** shape).

    >>> round(float(Weibull(shape=2, scale=1000).reliability(500)), 4)
    0.7788
    """

    shape: float
    scale: float

    def __post_init__(self) -> None:
        if not all(isfinite(value) and value > 0 for value in (self.shape, self.scale)):
            raise refusal("bad-parameter", N_("A Weibull shape and scale must be above zero."))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return np.power(np.asarray(age, dtype=np.float64) / self.scale, self.shape)

    def hazard(self, age: ArrayLike) -> Floats:
        relative = np.asarray(age, dtype=np.float64) / self.scale
        with np.errstate(over="ignore", divide="ignore"):
            return self.shape / self.scale * np.power(relative, self.shape - 1)

    def reliability(self, age: ArrayLike) -> Floats:
        return np.exp(-self.cumulative_hazard(age))

    def unreliability(self, age: ArrayLike) -> Floats:
        return -np.expm1(-self.cumulative_hazard(age))

    def quantile(self, share: ArrayLike) -> Floats:
        """The age by which `share` of the items have failed."""
        with np.errstate(over="ignore", divide="ignore"):
            hazard = -np.log1p(-np.asarray(share, dtype=np.float64))
            return self.scale * np.power(hazard, 1 / self.shape)

    def mean(self) -> float:
        return self.scale * float(special.gamma(1 + 1 / self.shape))

    def restricted_mean(self, age: ArrayLike) -> Floats:
        """The integral of R from 0 to `age`."""
        ages = np.asarray(age, dtype=np.float64)
        hazard = self.cumulative_hazard(ages)
        # A steep shape underflows the hazard to 0, where the gamma form would give 0, not the age.
        early = np.minimum(hazard, 1.0)
        series = ages * np.exp(-early) * special.hyp1f1(1.0, 1 + 1 / self.shape, early)
        with np.errstate(invalid="ignore"):
            return np.where(
                hazard < 1, series, self.mean() * special.gammainc(1 / self.shape, hazard)
            )
