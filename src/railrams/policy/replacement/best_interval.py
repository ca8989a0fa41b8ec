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
    """The cheapest replacement interval under one policy, with its cost and its savings.

    `best_replacement` and the three functions named for a policy return one. Intervals are in the
    life model's unit. Cost rates are long-run costs for one item and one unit of use. A value that
    does not apply is None.

    Attributes:
        status: `optimum`; `run-to-failure` where no interval saves 0.1%; or `no-estimate` where the
            data gave no life model.
        policy: `age`, `block` or `minimal`.
        interval: The best interval.
        cost_rate: The cost rate at that interval, or of running to failure if there is none.
        run_to_failure_cost_rate: The cost rate with no planned replacement. It is None where that
            tends to zero or grows without end.
        current_interval: The interval in use, if it was given.
        current_cost_rate: The cost rate at the interval in use.
        preventive_cost: The cost of one planned replacement.
        failure_cost: The cost of one failure.
        min_reliability: The least fraction of new items that had to reach the interval.
        limited: Whether a limit, and not cost, set the interval.
        reason: The note that says why there is no interval.
        curve: The policy's cost curve. Its `costs(intervals)` gives the cost rate at any intervals.
        longest: The limit on the interval, where the evidence allows less than the model would.

    Example:
        >>> from railrams import Weibull, age_replacement
        >>> best = age_replacement(Weibull(2.5, 100_000), 200, 1000)
        >>> [round(km, -2) for km in best.band], f"{best.saving:.0%}"
        ([43600.0, 55800.0], '39%')
        >>> best.choices([30_000, 60_000, 120_000])[0].interval
        60000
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
    longest: float | None = None

    @cached_property
    def band(self) -> Band | None:
        """The shortest and longest intervals that cost within 1% of the best.

        The upper end is None where running to failure is within 1% too.
        """
        if not (self.curve and self.interval):
            return None
        lower, upper = self.curve.band(self.interval)
        if self.min_reliability:
            upper = min(upper or inf, float(self.curve.model.quantile(1 - self.min_reliability)))
        return lower, min(upper or inf, self.longest) if self.longest else upper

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
        """The failures and the planned replacements of one item, per unit of use."""
        if self.curve is None or self.cost_rate is None:
            return None
        if self.interval is None:
            return self.curve.unplanned_rate, 0.0
        failures, planned = self.curve.rates(self.interval)
        return float(failures), float(planned)

    @property
    def saving(self) -> float | None:
        """The fraction of the cost that is saved against running to failure."""
        return _saving(self.cost_rate, self.run_to_failure_cost_rate)

    @property
    def saving_against_current(self) -> float | None:
        """The fraction of the cost that is saved against the interval in use."""
        return _saving(self.cost_rate, self.current_cost_rate)

    def unplanned(self) -> "Replacement":
        """Return the result for running to failure, to set beside this one."""
        return replace(
            self,
            status="run-to-failure",
            interval=None,
            cost_rate=self.run_to_failure_cost_rate,
            limited=False,
        )

    def choices(self, intervals: Sequence[float]) -> list[Choice]:
        """Cost the intervals that are open to a depot, such as its examinations.

        Args:
            intervals: In the life model's unit. Any that miss the least reliability are left out.

        Returns:
            For each, cheapest first, its `interval`, `cost_rate`, `excess` (the fraction by which
            it costs more than the best) and `reliability`.
        """
        found: list[Choice] = []
        if self.curve is None:
            return found
        for interval in intervals:
            check_positive(examination=interval)
            cost = self.curve.cost(interval)
            reliability = float(self.curve.model.reliability(interval))
            if reliability >= (self.min_reliability or 0) and interval <= (self.longest or inf):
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
    *,
    assured_age: float | None = None,
) -> Replacement:
    """Find the replacement interval with the least long-run cost per unit of use.

    The whole cost curve is searched, so that the optimum is global even for a mixture. Unless a
    least reliability requires an interval, one that saves less than 0.1% gives way to running to
    failure.

    Args:
        policy: `age`, `block` or `minimal`. See `age_replacement`, `block_replacement` and
            `minimal_repair`.
        model: The life distribution. Intervals are in its unit of age.
        preventive_cost: The cost of one planned replacement.
        failure_cost: The whole cost of one failure, in the same currency.
        current_interval: The interval in use, to compare with.
        min_reliability: The least fraction of new items that must reach the interval.
        assured_age: The lower bound of the age that this fraction reach, for a model that was
            fitted. Without it the model is taken as exact.

    Example:
        >>> from railrams import Weibull, best_replacement
        >>> best = best_replacement("age", Weibull(2.5, 100_000), 200, 1000, min_reliability=0.95)
        >>> round(best.interval), best.limited
        (30481, True)
    """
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
        longest=assured_age,
    )
    never_wears = isinstance(model, Exponential) or (
        isinstance(model, Weibull) and model.shape <= 1
    )
    longest = inf
    if min_reliability:
        longest = min(float(model.quantile(1 - min_reliability)), assured_age or inf)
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
    """Find the best age for replacing each item, if it has not failed before.

    The cost per unit of use at age t is (Cp R(t) + Cf F(t)) / (the integral of R from 0 to t).

    Args:
        model: The life distribution. Intervals are in its unit of age.
        preventive_cost: The cost of one planned replacement.
        failure_cost: The whole cost of one failure, its replacement included.
        current_interval: The interval in use, to compare with.

    Example:
        >>> from railrams import Weibull, age_replacement
        >>> relay = Weibull(shape=2.5, scale=100_000)  # km
        >>> round(age_replacement(relay, preventive_cost=200, failure_cost=1000).interval)
        49305
        >>> age_replacement(Weibull(0.9, 100_000), 200, 1000).status
        'run-to-failure'
    """
    return best_replacement("age", model, preventive_cost, failure_cost, current_interval)


def block_replacement(
    model: Distribution,
    preventive_cost: float,
    failure_cost: float,
    current_interval: float | None = None,
) -> Replacement:
    """Find the best interval for replacing all the items together, whatever their ages.

    Items that fail in between are replaced too. The cost per unit of use at interval t is (Cp + Cf
    M(t)) / t, where M is the `RenewalFunction`.

    Args:
        model: The life distribution. Intervals are in its unit of age.
        preventive_cost: The cost of one planned replacement.
        failure_cost: The whole cost of one failure, its replacement included.
        current_interval: The interval in use, to compare with.

    Example:
        >>> from railrams import Weibull, block_replacement
        >>> round(block_replacement(Weibull(2.5, 100_000), 200, 1000).interval, -2)  # km
        47800.0
    """
    return best_replacement("block", model, preventive_cost, failure_cost, current_interval)


def minimal_repair(
    model: Distribution,
    preventive_cost: float,
    failure_cost: float,
    current_interval: float | None = None,
) -> Replacement:
    """Find the best age for replacing an item whose failures are repaired without renewing it.

    The cost per unit of use at age t is (Cp + Cf H(t)) / t, where H is the cumulative hazard.

    Args:
        model: The life distribution. Intervals are in its unit of age.
        preventive_cost: The cost of one planned replacement.
        failure_cost: The whole cost of one failure, its repair included.
        current_interval: The interval in use, to compare with.

    Example:
        >>> from railrams import Weibull, minimal_repair
        >>> compressor = Weibull(shape=2, scale=10_000)  # hours
        >>> round(minimal_repair(compressor, 9000, 1000).interval)  # scale * sqrt(9000 / 1000)
        30000
    """
    return best_replacement("minimal", model, preventive_cost, failure_cost, current_interval)


def _saving(cost: float | None, against: float | None) -> float | None:
    return None if cost is None or not against else 1 - cost / against
