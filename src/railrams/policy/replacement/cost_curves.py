"""Each replacement policy's long-run cost per unit of use, as a function of its interval."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from math import exp, expm1, gamma, inf, log
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from railrams.checks import check_positive
from railrams.life.lifetimes import Floats
from railrams.life.models.composites import CompetingModes, Mixture
from railrams.life.models.distributions import (
    Distribution,
    Exponential,
    Logistic,
    Loglogistic,
    Lognormal,
    Weibull,
    allow_infinities,
    as_ages,
)
from railrams.notes import check_choice
from railrams.policy import minimum_search
from railrams.policy.renewal import RenewalFunction

Policy = Literal["age", "block", "minimal"]
POLICIES: tuple[Policy, ...] = ("age", "block", "minimal")
_SHARES = special.expit(np.linspace(-60, 30, 601))
_EMPTY = np.zeros(0)


@dataclass(frozen=True)
class CostCurve(ABC):
    """One policy's cost per unit of use for a life model and two costs."""

    model: Distribution
    preventive_cost: float
    failure_cost: float

    def __post_init__(self) -> None:
        check_positive(preventive_cost=self.preventive_cost, failure_cost=self.failure_cost)

    @abstractmethod
    def rates(self, interval: ArrayLike) -> tuple[Floats, Floats]:
        """Failures and planned replacements per unit of use."""

    @cached_property
    def unplanned_rate(self) -> float:
        """Failures per unit of use with no planned replacement. It may tend to 0 or to infinity."""
        simple = isinstance(self.model, Weibull)
        return 1 / (self.model.mean() if simple else float(self.model.restricted_mean(inf)))

    @property
    def limit(self) -> float:
        """The cost per unit of use of running to failure."""
        return self.failure_cost * self.unplanned_rate

    @allow_infinities
    def costs(self, interval: ArrayLike) -> Floats:
        failures, planned = self.rates(interval)
        return self.failure_cost * failures + self.preventive_cost * planned

    def cost(self, interval: float) -> float:
        return float(self.costs(interval))

    def _ages(self) -> Floats:
        """The ages to search, which lie close wherever any part of the model has probability."""
        ages = np.concatenate([part.quantile(_SHARES) for part in _parts(self.model)])
        ages = ages[(ages > 1e-290) & (ages < 1e290)]
        low = ages.min() * min(self.preventive_cost / self.failure_cost, 1) / 100
        even = np.geomspace(max(low, 1e-300), 2 * ages.max(), 400)
        return np.unique(np.concatenate([ages, even]))

    @cached_property
    def _grid(self) -> tuple[Floats, Floats]:
        ages = self._ages()
        return ages, np.nan_to_num(self.costs(ages), nan=inf, posinf=inf)

    def local_minima(self) -> list[tuple[float, float]]:
        """The cost and interval of local minima that may beat running to failure, best first."""
        return minimum_search.local_minima(self.cost, *self._grid)

    def local_minima_before(self, longest: float) -> list[tuple[float, float]]:
        """The local minima short of `longest`, whatever running to failure costs."""
        ages, costs = self._grid
        end = int(np.searchsorted(ages, longest)) + 2
        return [
            dip
            for dip in minimum_search.local_minima(self.cost, ages[:end], costs[:end])
            if dip[1] < longest
        ]

    def band(self, best: float) -> minimum_search.Band:
        return minimum_search.band(self.cost, best, *self._grid, self.limit)


def _parts(model: Distribution) -> list[Distribution]:
    if isinstance(model, Mixture | CompetingModes):
        return [part for component in model.components for part in _parts(component)]
    return [model]


class AgeCurve(CostCurve):
    """Age replacement: (Cp R(t) + Cf F(t)) / integral of R from 0 to t."""

    @allow_infinities
    def rates(self, interval: ArrayLike) -> tuple[Floats, Floats]:
        length = self.model.restricted_mean(interval)
        return self.model.unreliability(interval) / length, self.model.reliability(
            interval
        ) / length


@dataclass(frozen=True)
class _WeibullAgeCurve(AgeCurve):
    """Age replacement of a Weibull, in plain floats for speed. It has at most one minimum."""

    model: Weibull

    def _terms(self, interval: float) -> tuple[float, float]:
        """The cumulative hazard, and the mean use until replacement."""
        shape, scale = self.model.shape, self.model.scale
        hazard = exp(min(shape * log(interval / scale), 700))
        if hazard < 1e-17:
            return hazard, interval
        return hazard, scale * gamma(1 + 1 / shape) * float(special.gammainc(1 / shape, hazard))

    def cost(self, interval: float) -> float:
        hazard, length = self._terms(interval)
        return (self.preventive_cost * exp(-hazard) - self.failure_cost * expm1(-hazard)) / length

    def local_minima(self) -> list[tuple[float, float]]:
        shape, scale = self.model.shape, self.model.scale
        if self.preventive_cost >= self.failure_cost:
            return []
        ratio = self.preventive_cost / (self.failure_cost - self.preventive_cost)

        def slope(interval: float) -> float:
            hazard, length = self._terms(interval)
            return shape * hazard * length / interval + expm1(-hazard) - ratio

        # No item reaches the upper end, so an optimum beyond it would save nothing.
        low, high = (scale * hazard ** (1 / shape) for hazard in (min(ratio / shape, 1.0), 40.0))
        if slope(high) <= 0:
            return []
        best = minimum_search.crossing(slope, low, high)
        return [(self.cost(best), best)]

    def local_minima_before(self, longest: float) -> list[tuple[float, float]]:
        return [dip for dip in self.local_minima() if dip[1] < longest]

    def band(self, best: float) -> minimum_search.Band:
        return minimum_search.band(self.cost, best, _EMPTY, _EMPTY, self.limit)


class BlockCurve(CostCurve):
    """Block replacement: (Cp + Cf M(t)) / t, with M the renewal function."""

    @cached_property
    def _renewals(self) -> RenewalFunction:
        return RenewalFunction(self.model)

    @allow_infinities
    def rates(self, interval: ArrayLike) -> tuple[Floats, Floats]:
        ages = as_ages(interval)
        return self._renewals(ages) / ages, 1 / ages

    def _ages(self) -> Floats:
        ages, settled = super()._ages(), self._renewals.settled
        return np.unique(
            np.concatenate([ages[ages < settled], np.geomspace(settled / 1024, settled, 300)])
        )

    def local_minima(self) -> list[tuple[float, float]]:
        # Block replacement never beats age replacement, which is far quicker to rule out.
        by_age = cost_curve(
            "age", self.model, self.preventive_cost, self.failure_cost
        ).local_minima()
        return super().local_minima() if by_age and by_age[0][0] < self.limit else []


class MinimalCurve(CostCurve):
    """Minimal repair: (Cp + Cf H(t)) / t, with H the cumulative hazard."""

    @allow_infinities
    def rates(self, interval: ArrayLike) -> tuple[Floats, Floats]:
        ages = as_ages(interval)
        return _repairs(self.model, ages) / ages, 1 / ages

    @cached_property
    def unplanned_rate(self) -> float:
        return _final_rate(self.model)

    def _ages(self) -> Floats:
        ages = super()._ages()
        # Repairs carry an item far beyond any first failure.
        return np.concatenate([ages, ages[-1] * np.geomspace(1.1, 1e40, 1000)])

    def local_minima(self) -> list[tuple[float, float]]:
        if isinstance(self.model, Weibull) and self.model.shape > 1:
            repairs = self.preventive_cost / (self.failure_cost * (self.model.shape - 1))
            best = self.model.scale * repairs ** (1 / self.model.shape)
            return [(self.cost(best), best)]
        return super().local_minima() if self.unplanned_rate else []


def _repairs(model: Distribution, ages: Floats) -> Floats:
    """The expected repairs by each age. An item keeps to its own component of a mixture."""
    if isinstance(model, Mixture):
        return np.tensordot(model.weights, [_repairs(part, ages) for part in model.components], 1)
    return model.cumulative_hazard(ages)


def _final_rate(model: Distribution) -> float:
    match model:
        case Mixture():
            return sum(
                w * _final_rate(part)
                for w, part in zip(model.weights, model.components, strict=True)
            )
        case CompetingModes():
            return sum(map(_final_rate, model.components))
        case Exponential() | Weibull(shape=1):
            return 1 / model.scale
        case Weibull():
            return inf if model.shape > 1 else 0.0
        case Logistic():
            return 1 / model.sigma
        case Lognormal() | Loglogistic():
            return 0.0
    return inf


def cost_curve(
    policy: Policy, model: Distribution, preventive_cost: float, failure_cost: float
) -> CostCurve:
    """Build the cost curve of the policy named."""
    check_choice("policy", policy, POLICIES)
    if policy == "age" and isinstance(model, Weibull) and model.shape > 1:
        return _WeibullAgeCurve(model, preventive_cost, failure_cost)
    curves: dict[str, type[CostCurve]] = {
        "age": AgeCurve,
        "block": BlockCurve,
        "minimal": MinimalCurve,
    }
    return curves[policy](model, preventive_cost, failure_cost)
