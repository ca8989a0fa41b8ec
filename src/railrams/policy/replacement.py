"""The replacement age that costs least per unit of use."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import exp, inf, isfinite, log
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from railrams.language import N_
from railrams.life.distributions import Distribution, Weibull
from railrams.life.lifetimes import Floats
from railrams.notes import Note, info, refusal

BAND = 0.01
LEAST_SAVING = 0.001
Policy = Literal["age", "minimal"]


@dataclass(frozen=True)
class Replacement:
    """The cheapest policy. Costs are per item and unit of use; savings are fractions.

    `band` holds the ages that cost within 1% of the best. Its upper end is None where running
    to failure is itself within 1%.
    """

    status: Literal["optimum", "run-to-failure", "no-estimate"]
    policy: Policy = "age"
    interval: float | None = None
    cost_rate: float | None = None
    band: tuple[float, float | None] | None = None
    reliability: float | None = None
    run_to_failure_cost_rate: float | None = None
    current_interval: float | None = None
    current_cost_rate: float | None = None
    preventive_cost: float | None = None
    failure_cost: float | None = None
    reason: Note | None = None

    @property
    def saving(self) -> float | None:
        """Against running to failure."""
        return _saving(self.cost_rate, self.run_to_failure_cost_rate)

    @property
    def saving_against_current(self) -> float | None:
        return _saving(self.cost_rate, self.current_cost_rate)


def cost_rate(
    policy: Policy, model: Distribution, preventive_cost: float, failure_cost: float, age: ArrayLike
) -> Floats:
    """The long-run cost per unit of use when items are replaced at `age`."""
    if policy == "minimal":
        return (preventive_cost + failure_cost * model.cumulative_hazard(age)) / np.asarray(
            age, dtype=np.float64
        )
    cycle = preventive_cost + (failure_cost - preventive_cost) * model.unreliability(age)
    return cycle / model.restricted_mean(age)


def age_replacement(
    model: Weibull,
    preventive_cost: float,
    failure_cost: float,
    current_interval: float | None = None,
) -> Replacement:
    """Replace at failure or at age t: minimise (Cp R(t) + Cf F(t)) / integral of R from 0 to t.

    >>> round(age_replacement(Weibull(2.5, 1000), 1, 5).interval, 3)
    493.047
    """
    unplanned, cost = _unplanned("age", model, preventive_cost, failure_cost, current_interval)
    limit = failure_cost / model.mean()
    if limit > 0:
        unplanned = replace(unplanned, cost_rate=limit, run_to_failure_cost_rate=limit)
    if model.shape <= 1:
        return unplanned
    if preventive_cost >= failure_cost:
        reason = N_("A planned replacement costs as much as a failure, or more.")
        return replace(unplanned, reason=info("no-cost-advantage", reason))

    def slope(age: float) -> float:
        pressure = model.hazard(age) * model.restricted_mean(age) - model.unreliability(age)
        return float(pressure) - preventive_cost / (failure_cost - preventive_cost)

    # Hardly any item reaches this age, so an optimum beyond it saves nothing.
    oldest = float(model.quantile(1 - 1e-12))
    best = _crossing(slope, oldest, 0.5) if slope(oldest) > 0 else None
    if best is None or cost(best) > limit * (1 - LEAST_SAVING):
        reason = N_("The best replacement age saves less than 0.1% against running to failure.")
        return replace(unplanned, reason=info("saving-too-small", reason))
    return replace(
        _optimum(unplanned, cost, best, limit), reliability=float(model.reliability(best))
    )


def minimal_repair(
    model: Weibull,
    preventive_cost: float,
    failure_cost: float,
    current_interval: float | None = None,
) -> Replacement:
    """Repair without renewing, and replace at age t: minimise (Cp + Cf H(t)) / t."""
    unplanned, cost = _unplanned("minimal", model, preventive_cost, failure_cost, current_interval)
    if model.shape <= 1:
        # Below shape 1 the rate only tends to zero, which is no figure to plan on.
        limit = failure_cost / model.scale if model.shape == 1 else None
        return replace(unplanned, cost_rate=limit, run_to_failure_cost_rate=limit)
    failures = preventive_cost / (failure_cost * (model.shape - 1))
    return _optimum(unplanned, cost, model.scale * failures ** (1 / model.shape), inf)


def _unplanned(
    policy: Policy, model: Weibull, preventive: float, failure: float, current: float | None
) -> tuple[Replacement, Callable[[float], float]]:
    """The run-to-failure result, and the cost as a function of age."""
    if not all(value is None or 0 < value < inf for value in (preventive, failure, current)):
        raise refusal("bad-cost", N_("Costs and intervals must be above zero."))

    def cost(age: float) -> float:
        return float(cost_rate(policy, model, preventive, failure, age))

    unplanned = Replacement(
        "run-to-failure",
        policy,
        current_interval=current,
        current_cost_rate=None if current is None else cost(current),
        preventive_cost=preventive,
        failure_cost=failure,
        reason=info("no-wear-out", N_("The failure rate does not rise with age.")),
    )
    return unplanned, cost


def _optimum(
    unplanned: Replacement, cost: Callable[[float], float], best: float, limit: float
) -> Replacement:
    ceiling = cost(best) * (1 + BAND)

    def excess(age: float) -> float:
        return min(cost(age) / ceiling, 2.0) - 1

    upper = _crossing(excess, best, 2.0) if limit > ceiling else None
    band = _crossing(excess, best, 0.5) or best, upper
    return replace(
        unplanned, status="optimum", interval=best, cost_rate=cost(best), band=band, reason=None
    )


def _crossing(function: Callable[[float], float], start: float, factor: float) -> float | None:
    """Step away from `start` by `factor` until the sign changes, then find the root."""
    positive = function(start) > 0
    near = start
    while 0 < near * factor < inf and (function(near * factor) > 0) == positive:
        near *= factor
    if not 0 < near * factor < inf:
        return None
    return near * exp(brentq(lambda x: function(near * exp(x)), 0.0, log(factor), xtol=1e-14))


def _saving(cost: float | None, against: float | None) -> float | None:
    if cost is None or against is None or not isfinite(against):
        return None
    return 1 - cost / against
