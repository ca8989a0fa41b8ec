"""Laws of lifetime, in days, each given by its cumulative hazard."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.float64]

# Steps of a quarter of a percent, so that interpolation adds no error worth the name.
AGES = np.concatenate([[0.0], np.geomspace(1e-3, 1e6, 8000)])


@dataclass(frozen=True)
class Law:
    cumulative_hazard: Callable[[Array], Array]

    @cached_property
    def _table(self) -> Array:
        with np.errstate(divide="ignore"):
            return np.minimum(self.cumulative_hazard(AGES), 1e9)

    def age_at(self, hazard: Array) -> Array:
        """The inverse of the cumulative hazard, which turns exponential draws into lives."""
        return np.interp(hazard, self._table, AGES)


def weibull(shape: float, scale: float, free_for: float = 0) -> Law:
    return Law(lambda age: (np.maximum(age - free_for, 0) / scale) ** shape)


def exponential(mean: float) -> Law:
    return weibull(1, mean)


def lognormal(median: float, sigma: float) -> Law:
    return Law(lambda age: -special.log_ndtr(-np.log(age / median) / sigma))


def gamma(shape: float, mean: float) -> Law:
    return Law(lambda age: -np.log(special.gammaincc(shape, age * shape / mean)))


def mixture(share: float, few: Law, rest: Law) -> Law:
    """Each new item follows `few` with the chance `share`."""
    return Law(
        lambda age: (
            -np.logaddexp(
                np.log(share) - few.cumulative_hazard(age),
                np.log1p(-share) - rest.cumulative_hazard(age),
            )
        )
    )


def competing(one: Law, other: Law) -> Law:
    """Each item fails by whichever comes first."""
    return Law(lambda age: one.cumulative_hazard(age) + other.cumulative_hazard(age))
