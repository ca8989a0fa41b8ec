"""The replacement interval that costs least per unit of use."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Literal, NamedTuple

from railrams.checks import check_fraction, check_positive
from railrams.language import N_
from railrams.life.models.distributions import Distribution, Exponential, Weibull
from railrams.notes import Note, info, refusal
from railrams.policy.minimum_search import LEAST_SAVING, Band
from railrams.policy.replacement.cost_curves import CostCurve, Policy, cost_curve

NO_WEAR_OUT = info("no-wear-out", N_("The failure rate does not rise with age."))


class Choice(NamedTuple):
    """An interval that could be chosen. `excess` is its cost over the best, as a fraction."""

    interval: float
    cost_rate: float
    excess: float | None
    reliability: float


@dataclass(frozen=True)
class Replacement:
    """The cheapest interval. Costs are per item and unit of use; savings are fractions.

    `band` holds the intervals that cost within 1% of it. The upper end is None where running to
    failure is within 1% too. `limited` tells that a least reliability, not cost, set the interval.
    """

    status: Literal["optimum", "run-to-failure", "no-estimate"]
    policy: Policy = "age"
    interval: float | None = None
    cost_rate: float | None = None
    run_to_failure_cost_rate: float | None = None
    current_interval: float | None = None
    current_cost_rate: float | None = None
    preventive_cost: float | None = None
    failure_cost: float | None = None
    min_reliability: float | None = None
    limited: bool = False
    reason: Note | None = None
    curve: CostCurve | None = field(default=None, repr=False, compare=False)

    @cached_property
    def band(self) -> Band | None:
        if not (self.curve and self.interval):
            return None
        lower, upper = self.curve.band(self.interval)
        if self.min_reliability:
            upper = min(upper or inf, float(self.curve.model.quantile(1 - self.min_reliability)))
        return lower, upper

    @property
    def reliability(self) -> float | None:
        """The share of new items that reach the interval."""
        return (
            float(self.curve.model.reliability(self.interval))
            if self.curve and self.interval
            else None
        )

    @property
    def rates(self) -> tuple[float, float] | None:
        """Failures and planned replacements per unit of use."""
        if self.curve is None or self.cost_rate is None:
            return None
        if self.interval is None:
            return self.curve.unplanned_rate, 0.0
        failures, planned = self.curve.rates(self.interval)
        return float(failures), float(planned)

    @property
    def saving(self) -> float | None:
        """Against running to failure."""
        return _saving(self.cost_rate, self.run_to_failure_cost_rate)

    @property
    def saving_against_current(self) -> float | None:
        return _saving(self.cost_rate, self.current_cost_rate)

    def unplanned(self) -> "Replacement":
        """Running to failure, to set beside this result."""
        return replace(
            self,
            status="run-to-failure",
            interval=None,
            cost_rate=self.run_to_failure_cost_rate,
            limited=False,
        )

    def choices(self, intervals: Sequence[float]) -> list[Choice]:
        """The given intervals, such as a depot's examinations, cheapest first.

        Any that miss the least reliability are left out.
        """
        found: list[Choice] = []
        if self.curve is None:
            return found
        for interval in intervals:
            check_positive(examination=interval)
            cost = self.curve.cost(interval)
            reliability = float(self.curve.model.reliability(interval))
            if reliability >= (self.min_reliability or 0):
                excess = cost / self.cost_rate - 1 if self.cost_rate else None
                found.append(Choice(interval, cost, excess, reliability))
        return sorted(found, key=lambda choice: choice.cost_rate)


def best_replacement(
    policy: Policy,
    model: Distribution,
    preventive_cost: float,
    failure_cost: float,
    current_interval: float | None = None,
    min_reliability: float | None = None,
) -> Replacement:
    """The global optimum of a policy, among the intervals that keep `min_reliability`."""
    check_positive(current_interval=current_interval)
    check_fraction(min_reliability=min_reliability)
    curve = cost_curve(policy, model, preventive_cost, failure_cost)
    # A rate that only tends to zero, or grows without end, is no figure to plan on.
    limit = curve.limit if 0 < curve.limit < inf else None
    result = Replacement(
        "run-to-failure",
        policy,
        cost_rate=limit,
        run_to_failure_cost_rate=limit,
        current_interval=current_interval,
        current_cost_rate=current_interval and curve.cost(current_interval),
        preventive_cost=preventive_cost,
        failure_cost=failure_cost,
        min_reliability=min_reliability,
        curve=curve,
    )
    never_wears = isinstance(model, Exponential) or (
        isinstance(model, Weibull) and model.shape <= 1
    )
    longest = inf
    if min_reliability:
        longest = float(model.quantile(1 - min_reliability))
        if not longest > 0:
            raise refusal(
                "bad-value",
                N_("Even a new item does not have a reliability of {value:g}."),
                value=min_reliability,
            )
        earlier = [] if never_wears else curve.local_minima_before(longest)
        found = sorted([(curve.cost(longest), longest), *earlier])
    else:
        found = [] if never_wears else curve.local_minima()
        if not found or found[0][0] > curve.limit * (1 - LEAST_SAVING):
            return replace(
                result, reason=NO_WEAR_OUT if never_wears else _why_no_interval(curve, policy)
            )
    cost, best = found[0]
    return replace(result, status="optimum", interval=best, cost_rate=cost, limited=best == longest)


def _why_no_interval(curve: CostCurve, policy: Policy) -> Note:
    if not curve.limit:
        return info(
            "rate-falls",
            N_("The failure rate does not keep rising: at a great age it falls towards zero."),
        )
    if policy != "minimal" and curve.preventive_cost >= curve.failure_cost:
        return info(
            "no-cost-advantage", N_("A planned replacement costs as much as a failure, or more.")
        )
    return info(
        "saving-too-small", N_("No interval saves as much as 0.1% against running to failure.")
    )


def age_replacement(
    model: Distribution,
    preventive_cost: float,
    failure_cost: float,
    current_interval: float | None = None,
) -> Replacement:
    """Replace each item at failure, or when it reaches a set age.

    >>> round(age_replacement(Weibull(2.5, 1000), 1, 5).interval, 3)
    493.047
    """
    return best_replacement("age", model, preventive_cost, failure_cost, current_interval)


def block_replacement(
    model: Distribution,
    preventive_cost: float,
    failure_cost: float,
    current_interval: float | None = None,
) -> Replacement:
    """Replace at failure, and also at set intervals whatever the item's age."""
    return best_replacement("block", model, preventive_cost, failure_cost, current_interval)


def minimal_repair(
    model: Distribution,
    preventive_cost: float,
    failure_cost: float,
    current_interval: float | None = None,
) -> Replacement:
    """Repair failures without renewing the item, and replace it at set intervals."""
    return best_replacement("minimal", model, preventive_cost, failure_cost, current_interval)


def _saving(cost: float | None, against: float | None) -> float | None:
    return None if cost is None or not against else 1 - cost / against
