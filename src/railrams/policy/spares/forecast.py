"""How many spares a fleet will need, and when to order them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil, inf, pi, sqrt
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from railrams.checks import check_fraction, check_not_negative, check_positive
from railrams.language import N_
from railrams.life.lifetimes import Floats, Lifetimes
from railrams.life.models.distributions import Distribution
from railrams.notes import check_choice, refusal
from railrams.policy.pace import DAYS_A_YEAR
from railrams.policy.spares.demand import Demand, Renewals, Share, at_random

DAYS_A_MONTH = DAYS_A_YEAR / 12
MOST_MONTHS = 120
_MOST_STEPS = 8192
# Where items come up for their blocks at different times, the classes of that and of age.
_MOST_BLOCKS, _AGES_A_BLOCK = 100, 10


class Month(NamedTuple):
    """Expected replacements in one month, and the total so far with a range that holds 90%."""

    month: int
    failures: float
    planned: float
    total: float
    lower: int
    upper: int


class LastYear(NamedTuple):
    """The forecast for so many `items` from the log without its last year, and what they `used`."""

    items: int
    total: float
    lower: int
    upper: int
    used: int


@dataclass(frozen=True)
class SparesForecast:
    """The spares that a fleet will use month by month, and when to order them.

    `forecast_spares` returns one.

    Attributes:
        fitted: The number of items fitted.
        policy: `age`, `block` or `run-to-failure`.
        interval: The replacement interval in the life model's unit, if there is one.
        overdue: The number of items that are due already, and count as replaced at once.
        months: For each `month` from 1, the expected `failures` and `planned` replacements in it,
            and the `total` so far with the `lower` and `upper` ends of a range that holds 90%.
        service_level: The chance with which the stock must be enough, as a fraction.
        lead_time_days: The days from an order to its delivery, if given.
        stock: The number of spares in hand, if given.
        stock_needed: The stock that covers the lead time from today, or None with no lead time.
        order_in_days: The latest day to order for the stock in hand to last. It is 0 for now, and
            None if the stock lasts beyond the forecast or was not given.
        order_quantity: The number to buy, beyond the stock in hand, to cover the whole forecast.
        model_error: The error of the life model that the ranges allow for, as `forecast_spares`
            takes it.
        causes: From a depot's log, the whole demand by `failures`, `defects`, `damage`,
            `no-fault-found` and `planned`. The months' `planned` then hold all but the first.
        last_year: From a log that is long enough, how the same forecast would have done: its
            `total`, `lower` and `upper` for so many `items`, and what they `used`.

    Example:
        >>> from railrams import Exponential, forecast_spares
        >>> found = forecast_spares(
        ...     Exponential(1_000_000), [0], per_day=400, count=[200], lead_time_days=60, stock=5
        ... )
        >>> found.stock_needed, found.order_in_days
        (9, 0.0)
    """

    fitted: int
    policy: Literal["age", "block", "run-to-failure"]
    interval: float | None
    overdue: int
    months: Sequence[Month]
    service_level: float
    lead_time_days: float | None
    stock: int | None
    stock_needed: int | None
    order_in_days: float | None
    order_quantity: int
    model_error: float = 0.0
    causes: Mapping[str, float] | None = None
    last_year: LastYear | None = None


def forecast_spares(
    model: Distribution,
    ages: ArrayLike,
    per_day: float,
    *,
    count: ArrayLike | None = None,
    interval: float | None = None,
    policy: Literal["age", "block"] = "age",
    next_block: ArrayLike | None = None,
    months: int = 12,
    lead_time_days: float | None = None,
    service_level: float = 0.95,
    stock: int | None = None,
    most_ages: int = 500,
    model_error: float = 0.0,
    other_rate: float = 0.0,
    planned_scatter: float = 0.0,
) -> SparesForecast:
    """Forecast the spares that the items now fitted will use, from their present ages.

    Each replacement fits a new item, which may itself fail. The ranges allow for chance and, if
    it is given, for the error of the life model.

    Args:
        model: The life distribution.
        ages: The present age of each item, in the model's unit.
        per_day: What each item runs in a day, in the same unit.
        count: How many items have each age. By default one.
        interval: The replacement interval. With none, items run to failure.
        policy: `age` replaces each item as it reaches the interval. `block` replaces it after
            `next_block`, and then at each interval whatever its age.
        next_block: The running until the first block, as one number or one for each age. By default
            it is a whole interval.
        months: The length of the forecast, from 1 to 120 months.
        lead_time_days: The days from an order to its delivery.
        service_level: The chance with which the stock must be enough, as a fraction.
        stock: The number of spares in hand.
        most_ages: More different ages than this are gathered into this many classes, for speed.
        model_error: The standard deviation of the expected demand, as a fraction of the failures.
        other_rate: Further spares that one item takes at random, per unit of use.
        planned_scatter: The standard deviation of the planned replacements about their time, in
            the model's unit, times the number of items that each takes.

    Example:
        >>> from railrams import Exponential, forecast_spares
        >>> found = forecast_spares(Exponential(1_000_000), ages=[0], per_day=400, count=[200])
        >>> year = found.months[-1]
        >>> round(year.total, 1), year.lower, year.upper  # 200 * 400 * 365.25 / 1,000,000
        (29.2, 21, 38)
    """
    check_positive(per_day=per_day, interval=interval)
    check_not_negative(lead_time_days=lead_time_days, stock=stock, model_error=model_error)
    check_not_negative(other_rate=other_rate, planned_scatter=planned_scatter)
    check_fraction(service_level=service_level)
    check_choice("policy", policy, ("age", "block"))
    lead = (lead_time_days or 0) / DAYS_A_MONTH
    if not (1 <= months <= MOST_MONTHS and lead <= MOST_MONTHS):
        raise refusal(
            "bad-value",
            N_("The forecast and the lead time can each be up to {most} months."),
            most=MOST_MONTHS,
        )
    fitted = Lifetimes(ages, np.zeros(np.shape(ages)), count)
    if not fitted.suspensions:
        raise refusal("no-lives", N_("No item is fitted."))
    first = _first_blocks(fitted, next_block, interval if policy == "block" else None)
    month, span = per_day * DAYS_A_MONTH, months + ceil(lead)
    ages_ahead = min(interval or inf, month * span) * np.append(0, np.geomspace(1e-6, 1, 200))
    cycle = float(np.trapezoid(model.reliability(ages_ahead), ages_ahead))
    step = month / int(np.clip(ceil(50 * month / max(cycle, 1e-300)), 30, _MOST_STEPS // span))
    if interval and policy == "age" and step < interval < month * span:
        # The interval recurs, so rounding it would add up. The months' ends are rounded instead.
        step = interval / ceil(interval / max(step / 3, month * span / _MOST_STEPS))
    each = month / step
    classes = _classes(fitted, first, most_ages, interval)
    fleet = _Fleet(model, classes, step, ceil(each * span) + 2, interval, policy)
    rows, before = [], (0.0, 0.0)

    def demand_within(steps: int) -> tuple[Demand, float]:
        shares, certain, failures = fleet.until(steps)
        if others := other_rate * fitted.suspensions * step * steps:
            shares.append(at_random(others))
        # A replacement that is due near the end may fall on either side of it.
        timing = fitted.suspensions / (interval or inf) * planned_scatter / sqrt(pi)
        # Its day is known only to a step, and to the width of its class of ages.
        if interval and (planned_scatter or model_error):
            timing += (fitted.suspensions / most_ages) ** 2 / 12
            timing += fitted.suspensions / interval * step / 2
        return Demand(shares, certain, (model_error * failures) ** 2 + timing, failures), failures

    for number in range(1, months + 1):
        demand, failures = demand_within(round(number * each))
        planned = max(demand.mean - failures, 0.0)
        rows.append(
            Month(
                number,
                failures - before[0],
                max(planned - before[1], 0.0),
                demand.mean,
                *demand.quantiles(0.05, 0.95),
            )
        )
        before = failures, planned

    def needed(steps: int) -> int:
        return demand_within(steps)[0].quantiles(service_level)[0]

    late = fitted.age >= interval if interval and policy == "age" else first == 0
    overdue = int(fitted.count[late].sum())
    lead_steps, order_in = max(ceil(lead * each - 0.5), int(overdue > 0)), None
    last = round(months * each)
    if stock is not None and needed(last + lead_steps) > stock:
        runs_out = bisect_left(
            range(last + lead_steps + 1), True, key=lambda steps: needed(steps) > stock
        )
        order_in = max((runs_out - 1) / each - lead, 0) * DAYS_A_MONTH
    return SparesForecast(
        fitted=fitted.suspensions,
        policy=policy if interval else "run-to-failure",
        interval=interval,
        overdue=overdue,
        months=rows,
        service_level=service_level,
        lead_time_days=lead_time_days,
        stock=stock,
        stock_needed=None if lead_time_days is None else needed(lead_steps),
        order_in_days=order_in,
        order_quantity=max(needed(last) - (stock or 0), 0),
        model_error=model_error,
    )


def _first_blocks(fitted: Lifetimes, given: ArrayLike | None, interval: float | None) -> Floats:
    first = np.asarray((interval or 0) if given is None else given, dtype=np.float64)
    if first.shape not in ((), fitted.age.shape):
        raise refusal(
            "bad-value", N_("Give one next block for all the items, or one for each age.")
        )
    for extreme in first.min(), first.max():
        check_not_negative(next_block=float(extreme))
    return np.broadcast_to(first if interval else inf, fitted.age.shape)


class _Classes(NamedTuple):
    """Items that are taken as alike, in the order of their first block."""

    ages: Floats
    items: Floats
    first: Floats


def _ranks(values: Floats, items: Floats, most: int, edge: float) -> NDArray[np.intp]:
    """Each value's class, in their order. No class lies on both sides of `edge`."""
    distinct, back = np.unique(values, return_inverse=True)
    if distinct.size <= most:
        return back
    totals = np.bincount(back, items)
    rank = ((np.cumsum(totals) - totals) * most // totals.sum()).astype(np.intp)
    return np.unique(rank + (distinct >= edge), return_inverse=True)[1][back]


def _classes(fitted: Lifetimes, first: Floats, most: int, interval: float | None) -> _Classes:
    kept = fitted.count > 0
    ages, items, first = fitted.age[kept], fitted.count[kept].astype(np.float64), first[kept]

    def means(values: Floats, ranks: NDArray[np.intp]) -> Floats:
        return np.bincount(ranks, items * values) / np.bincount(ranks, items)

    block = _ranks(first, items, _MOST_BLOCKS, 1e-300)
    if block.any() and ages.size > most:
        most = min(most, _AGES_A_BLOCK)
    age = _ranks(ages, items, most, interval or inf)
    _pairs, leader, both = np.unique(
        block * (age.max() + 1) + age, return_index=True, return_inverse=True
    )
    totals = np.bincount(both, items).astype(np.float64)
    return _Classes(means(ages, both), totals, means(first, block)[block[leader]])


class _Fleet:
    """The replacements of all the classes of items, through their blocks if they have any."""

    def __init__(
        self,
        model: Distribution,
        classes: _Classes,
        step: float,
        steps: int,
        interval: float | None,
        policy: str,
    ) -> None:
        ages, items, first = classes
        self.now = Renewals(
            model, ages, items, interval if interval and policy == "age" else inf, step, steps
        )
        self.groups = [(slice(None), np.zeros(0, np.intp))]
        if interval and policy == "block":
            if interval < step:
                raise refusal(
                    "bad-value",
                    N_("The interval is shorter than a day's running. Check the units."),
                )
            self.new, self.groups = Renewals(model, np.zeros(1), np.ones(1), inf, step, steps), []
            for use, row, rows in zip(
                *np.unique(first, return_index=True, return_counts=True), strict=True
            ):
                blocks = np.arange(min(use / step, steps + 1), steps + 1, interval / step)
                at = np.ceil(blocks - 1e-9).astype(np.intp).clip(1)
                self.groups.append((slice(row, row + rows), at))

    def until(self, steps: int) -> tuple[list[Share], float, float]:
        """The shares of the demand so far, the blocks' part in it, and the expected failures."""
        shares, failures, cycles = [], 0.0, defaultdict[int, float](float)
        for rows, blocks in self.groups:
            first, *later = np.diff([0, *blocks[blocks <= steps].tolist(), steps]).tolist()
            shares.append(self.now.share(first, rows))
            failures += self.now.failures(first, rows)
            for length in later:
                cycles[length] += float(shares[-1].items.sum())
        for length, items in cycles.items():
            shares.append(Share(np.array([items]), self.new.share(length).chances))
            failures += items * self.new.failures(length)
        return shares, sum(cycles.values()), failures
