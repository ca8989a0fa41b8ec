"""How many spares a fleet will need, and when to order them."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, inf
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from railrams.checks import check_fraction, check_not_negative, check_positive
from railrams.language import N_
from railrams.life.distributions import Distribution
from railrams.life.lifetimes import Floats, Lifetimes
from railrams.notes import check_choice, refusal
from railrams.policy.demand import Demand, Renewals, Share
from railrams.policy.pace import DAYS_A_YEAR

DAYS_A_MONTH = DAYS_A_YEAR / 12
MOST_MONTHS = 120
_MOST_STEPS = 8192


class Month(NamedTuple):
    """Expected replacements in one month, and the total so far with a range that holds 90%."""

    month: int
    failures: float
    planned: float
    total: float
    lower: int
    upper: int


@dataclass(frozen=True)
class SparesForecast:
    """`stock_needed` covers the lead time from today at the service level.

    `order_in_days` is the latest day to order for the stock in hand to last at that level: 0 for
    now, and None if it lasts beyond the forecast. `order_quantity` then covers the whole forecast.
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


def forecast_spares(
    model: Distribution,
    ages: ArrayLike,
    per_day: float,
    *,
    count: ArrayLike | None = None,
    interval: float | None = None,
    policy: Literal["age", "block"] = "age",
    next_block: float | None = None,
    months: int = 12,
    lead_time_days: float | None = None,
    service_level: float = 0.95,
    stock: int | None = None,
    most_ages: int = 500,
) -> SparesForecast:
    """From the `ages` of the items now fitted, each of which runs `per_day`.

    With no `interval`, items run to failure. Under `block` all are replaced after `next_block`
    more use (by default a whole interval), and then at each interval. More than `most_ages`
    different ages are gathered into that many classes.
    """
    check_positive(per_day=per_day, interval=interval)
    check_not_negative(lead_time_days=lead_time_days, stock=stock, next_block=next_block)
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
    month, span = per_day * DAYS_A_MONTH, months + ceil(lead)
    cycle = float(model.restricted_mean(min(interval or inf, month * span)))
    step = month / int(np.clip(ceil(50 * month / max(cycle, 1e-300)), 30, _MOST_STEPS // span))
    if interval and policy == "age" and step < interval < month * span:
        # The interval recurs, so rounding it would add up. The months' ends are rounded instead.
        step = interval / ceil(interval / max(step / 3, month * span / _MOST_STEPS))
    each = month / step
    fleet = _Fleet(
        model,
        *_classes(fitted, most_ages, interval),
        step,
        ceil(each * span) + 2,
        interval,
        policy,
        next_block,
    )
    rows, before = [], (0.0, 0.0)
    for number in range(1, months + 1):
        demand, failures = fleet.until(round(number * each))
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
        return fleet.until(steps)[0].quantiles(service_level)[0]

    overdue = int(fitted.count[fitted.age >= interval].sum()) if interval and policy == "age" else 0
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
    )


def _classes(fitted: Lifetimes, most: int, interval: float | None) -> tuple[Floats, Floats]:
    kept = fitted.count > 0
    ages, back = np.unique(fitted.age[kept], return_inverse=True)
    items = np.bincount(back, fitted.count[kept]).astype(np.float64)
    if ages.size <= most:
        return ages, items
    # No class lies on both sides of the interval.
    rank = ((np.cumsum(items) - items) * most // items.sum()).astype(np.intp) + (
        ages >= (interval or inf)
    )
    totals = np.bincount(rank, items)
    return np.bincount(rank, items * ages)[totals > 0] / totals[totals > 0], totals[
        totals > 0
    ].astype(np.float64)


class _Fleet:
    def __init__(
        self,
        model: Distribution,
        ages: Floats,
        items: Floats,
        step: float,
        steps: int,
        interval: float | None,
        policy: str,
        next_block: float | None,
    ) -> None:
        self.size, self.blocks = float(items.sum()), np.zeros(0, np.intp)
        self.now = Renewals(
            model, ages, items, interval if interval and policy == "age" else inf, step, steps
        )
        if interval and policy == "block":
            first = interval if next_block is None else next_block
            if interval < step:
                raise refusal(
                    "bad-value",
                    N_("The interval is shorter than a day's running. Check the units."),
                )
            self.blocks = (
                np.ceil(np.arange(min(first / step, steps + 1), steps + 1, interval / step) - 1e-9)
                .astype(np.intp)
                .clip(1)
            )
            self.new = Renewals(model, np.zeros(1), np.array([self.size]), inf, step, steps)

    def until(self, steps: int) -> tuple[Demand, float]:
        """The demand for spares so far, and the expected failures in it."""
        blocks = self.blocks[self.blocks <= steps].tolist()
        first, *later = np.diff([0, *blocks, steps]).tolist()
        shares, failures = [self.now.share(first)], self.now.failures(first)
        for length, times in zip(*np.unique(later, return_counts=True), strict=True):
            shares.append(Share(times * self.new.items, self.new.share(length).chances))
            failures += times * self.new.failures(length)
        return Demand(shares, self.size * len(blocks)), float(failures)
