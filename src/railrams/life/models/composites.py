"""Distributions built from others: a mixed population, and competing failure modes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import (
    Distribution,
    allow_infinities,
    as_ages,
    as_shares,
    integrate_reliability,
    knots_of,
)
from railrams.notes import refusal


@dataclass(frozen=True, init=False)
class Mixture(Distribution):
    """A population of several kinds of item, whose reliability is the weighted mean of theirs.

    Args:
        components: The life distribution of each kind, all in one unit of age.
        weights: The size of each kind, such as the number fitted. They are scaled to add up to 1,
            and are equal by default.

    Example:
        >>> from railrams import Mixture, Weibull
        >>> suppliers = [Weibull(1.153, 115_666), Weibull(1.275, 117_675)]
        >>> round(Mixture(suppliers, weights=[1200, 976]).mean())
        109604
    """

    components: tuple[Distribution, ...]
    weights: tuple[float, ...]

    def __init__(
        self, components: Sequence[Distribution], weights: Sequence[float] | None = None
    ) -> None:
        given = [1.0] * len(components) if weights is None else list(weights)
        if not components or len(given) != len(components) or not all(0 < w < inf for w in given):
            raise refusal(
                "bad-weights", N_("A mixture needs a weight above zero for each component.")
            )
        object.__setattr__(self, "components", tuple(components))
        object.__setattr__(self, "weights", tuple(weight / sum(given) for weight in given))

    def _mixed(self, values: Sequence[Floats]) -> Floats:
        return np.tensordot(self.weights, values, axes=1)

    def _log_shares(self, age: ArrayLike) -> Floats:
        pairs = zip(self.weights, self.components, strict=True)
        return np.array([np.log(weight) - part.cumulative_hazard(age) for weight, part in pairs])

    @allow_infinities
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        failed = self._mixed([part.unreliability(age) for part in self.components])
        return np.where(
            failed < 0.5, -np.log1p(-failed), -np.logaddexp.reduce(self._log_shares(age))
        )

    @allow_infinities
    def hazard(self, age: ArrayLike) -> Floats:
        among_survivors = special.softmax(np.maximum(self._log_shares(age), -1e300), axis=0)
        hazards = np.array([part.hazard(age) for part in self.components])
        return np.asarray(np.where(among_survivors > 0, among_survivors * hazards, 0.0).sum(axis=0))

    def quantile(self, share: ArrayLike) -> Floats:
        ends = np.array([part.quantile(share) for part in self.components])
        return _quantile_by_bisection(self, as_shares(share), ends.min(axis=0), ends.max(axis=0))

    def mean(self) -> float:
        return float(self._mixed([np.asarray(part.mean()) for part in self.components]))

    def restricted_mean(self, age: ArrayLike) -> Floats:
        return self._mixed([part.restricted_mean(age) for part in self.components])


@dataclass(frozen=True)
class CompetingModes(Distribution):
    """An item that fails by whichever of several independent modes comes first.

    Its reliability is the product of the modes' reliabilities, and its failure rate their sum.

    Args:
        components: The life distribution of each mode, all in one unit of age.

    Example:
        >>> from railrams import CompetingModes, Exponential, Weibull
        >>> relay = CompetingModes([Weibull(2, 100_000), Exponential(500_000)])
        >>> round(float(relay.reliability(50_000)), 4)  # exp(-0.25 - 0.1)
        0.7047
    """

    components: Sequence[Distribution]

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return np.asarray(np.sum([mode.cumulative_hazard(age) for mode in self.components], axis=0))

    def hazard(self, age: ArrayLike) -> Floats:
        return np.asarray(np.sum([mode.hazard(age) for mode in self.components], axis=0))

    def quantile(self, share: ArrayLike) -> Floats:
        shares = as_shares(share)
        low, high = (
            np.min([mode.quantile(each) for mode in self.components], axis=0)
            for each in (shares / len(self.components), shares)
        )
        return _quantile_by_bisection(self, shares, low, high)

    def mean(self) -> float:
        return float(self.restricted_mean(inf))

    def restricted_mean(self, age: ArrayLike) -> Floats:
        return integrate_reliability(self, as_ages(age), self._knots)

    @cached_property
    def _knots(self) -> Floats:
        return knots_of(self)


@allow_infinities
def _quantile_by_bisection(
    model: Distribution, shares: Floats, low: Floats, high: Floats
) -> Floats:
    """Quantiles by bisection of log age, between ends that are known to enclose them."""
    wanted = -np.log1p(-shares)
    below, above = (np.log(np.clip(end, 1e-300, 1e300)) for end in (low, high))
    for _step in range(62):
        middle = (below + above) / 2
        early = model.cumulative_hazard(np.exp(middle)) < wanted
        below, above = np.where(early, middle, below), np.where(early, above, middle)
    at_once = model.cumulative_hazard(0.0) >= wanted
    return np.where(at_once, 0.0, np.where(shares == 1, inf, np.exp(above)))
