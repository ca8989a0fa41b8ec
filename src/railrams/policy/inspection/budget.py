"""One budget for inspecting several kinds of equipment."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import NonlinearConstraint, minimize

from railrams.checks import check_fraction, check_positive
from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import Note, refusal, warning
from railrams.policy.inspection.best_interval import Plan, availability_edges, plan_for
from railrams.policy.inspection.defect_model import InspectionCosts, InspectionModel
from railrams.policy.minimum_search import LEAST_SAVING

MOST_KINDS = 100
_STEPS = 4000
# However large the budget, inspections may take no more of the time than this.
_MOST_INSPECTING = 0.05


@dataclass(frozen=True)
class Equipment:
    """One kind of equipment among those that share an inspection budget.

    Args:
        name: What results call it.
        quantity: The number of items of this kind.
        model: The defect model of one item.
        costs: The costs of one item.

    Example:
        >>> from railrams import Equipment, InspectionCosts, InspectionModel
        >>> model, costs = InspectionModel(0.5, 2), InspectionCosts(200, 1500, 20_000)
        >>> breakers = Equipment("circuit breaker", 40, model, costs)
        >>> round(breakers.quantity * float(model.outcome(None).failures))  # a year, uninspected
        16
    """

    name: str
    quantity: float
    model: InspectionModel
    costs: InspectionCosts


@dataclass(frozen=True)
class BudgetShares:
    """A plan for one item of each kind. If `over-budget`, they are the cheapest there are."""

    status: Literal["optimum", "over-budget"]
    budget: float
    equipment: Sequence[Equipment]
    plans: Sequence[Plan]
    notes: tuple[Note, ...] = ()

    @property
    def spending(self) -> float:
        return sum(
            kind.quantity * plan.spending
            for kind, plan in zip(self.equipment, self.plans, strict=True)
        )

    @property
    def interruption(self) -> float:
        return sum(
            kind.quantity * plan.interruption
            for kind, plan in zip(self.equipment, self.plans, strict=True)
        )


class _Options(NamedTuple):
    """A kind's choices, for all its items. An infinite interval is no inspection."""

    intervals: Floats
    spending: Floats
    interruption: Floats


def share_budget(
    equipment: Sequence[Equipment], budget: float, min_availability: float | None = None
) -> BudgetShares:
    """Choose the inspection intervals that give the least interruption cost within a budget.

    It can be best to drop one kind's inspections altogether, so the choice is first made on a grid
    by dynamic programming, and only then refined.

    Args:
        equipment: From 1 to 100 kinds, all in one unit of time and one currency.
        budget: The most that may be spent per unit of time, on inspections and repairs together.
        min_availability: The least fraction of the time for which each item must be in service.

    Returns:
        A result with `plans` (one for an item of each kind, as in `Inspection`), the total
        `spending` and `interruption`, and `notes`. Its `status` is `optimum`, or `over-budget`
        where even the cheapest plans, which it then holds, cost too much.

    Example:
        >>> from railrams import Equipment, InspectionCosts, InspectionModel, share_budget
        >>> costs = InspectionCosts(200, 1500, 20_000)
        >>> breakers = Equipment("breaker", 40, InspectionModel(0.5, 2), costs)  # rates a year
        >>> rectifiers = Equipment("rectifier", 10, InspectionModel(0.1, 1), costs)
        >>> shares = share_budget([breakers, rectifiers], budget=60_000)
        >>> [round(plan.interval, 2) for plan in shares.plans], round(shares.spending)
        ([0.22, 0.75], 60000)
    """
    check_positive(budget=budget)
    check_fraction(min_availability=min_availability)
    if not 0 < len(equipment) <= MOST_KINDS:
        raise refusal(
            "too-large",
            N_("A budget is shared among 1 to {most} kinds of equipment."),
            most=MOST_KINDS,
        )
    options = [_options(kind, budget, min_availability or 0.0) for kind in equipment]

    def shares(
        intervals: Sequence[float],
        status: Literal["optimum", "over-budget"] = "optimum",
        *notes: Note,
    ) -> BudgetShares:
        pairs = zip(equipment, intervals, strict=True)
        plans = [
            plan_for(kind.model, kind.costs, None if np.isinf(each) else float(each))
            for kind, each in pairs
        ]
        return BudgetShares(status, budget, equipment, plans, notes)

    least = sum(each.spending.min() for each in options)
    if least > budget:
        note = warning(
            "over-budget",
            N_("The budget is too small: the least that can be spent is {least}."),
            least=float(least),
        )
        return shares(
            [each.intervals[each.spending.argmin()] for each in options], "over-budget", note
        )
    rough = _on_grid(options, budget - least)
    fine = _refined(equipment, options, rough, budget)
    # An inspection so rare that it changes nothing is no inspection.
    idle = [
        np.isinf(choices.intervals[-1])
        and choices.intervals.size > 1
        and np.interp(each, choices.intervals[:-1], choices.interruption[:-1])
        > choices.interruption[-1] * (1 - LEAST_SAVING / 10)
        for each, choices in zip(fine, options, strict=True)
    ]
    rough = [np.inf if none else each for each, none in zip(rough, idle, strict=True)]
    fine = _refined(equipment, options, rough, budget) if any(idle) else fine
    feasible = [each for each in (rough, fine) if shares(each).spending <= budget * (1 + 1e-12)]
    best = min(feasible or [rough], key=lambda each: shares(each).interruption)
    at_limit = [
        kind.name
        for kind, each, choices in zip(equipment, best, options, strict=True)
        if each <= choices.intervals[0] * 1.0001 < np.inf
    ]
    template = N_("For {names}, the interval is set by availability, and not by cost.")
    return shares(
        best, "optimum", *[warning("interval-at-limit", template, names=at_limit)] * bool(at_limit)
    )


def _options(kind: Equipment, budget: float, floor: float) -> _Options:
    check_positive(quantity=kind.quantity)
    model, costs = kind.model, kind.costs
    affordable = (
        kind.quantity * min(costs.preventive_cost, costs.corrective_cost or np.inf) / budget / 2
    )
    shortest = max(
        model.preventive_time / _MOST_INSPECTING, min(affordable, 1 / model.failure_rate)
    )
    longest = max(float(model.intervals(costs)[-1]), 10 * shortest)
    grid = np.geomspace(shortest, longest, 600)
    if floor:
        edges = np.array(availability_edges(model, grid, floor))
        grid = np.unique(
            np.concatenate(
                [grid, *(edges[edges > shortest] * side for side in (1 - 1e-7, 1 + 1e-7))]
            )
        )
    outcomes = model.outcome(grid), model.outcome(None)
    allowed = np.hstack([outcome.availability for outcome in outcomes]) >= floor
    if not allowed.any():
        raise refusal(
            "availability-out-of-reach",
            N_("No interval gives {name} that availability."),
            name=kind.name,
        )
    spending, interruption = (
        kind.quantity * np.hstack([part(each) for each in outcomes])[allowed]
        for part in (costs.spending, costs.interruption)
    )
    return _Options(np.append(grid, np.inf)[allowed], spending, interruption)


def _on_grid(options: Sequence[_Options], spare: float) -> list[float]:
    """A knapsack over the budget that is spare above each kind's least spending."""
    step = max(spare, 1e-300) / _STEPS
    best, picks = np.zeros(_STEPS + 1), []
    for each in options:
        prices = np.ceil(
            np.minimum((each.spending - each.spending.min()), 2 * spare + step) / step
        ).astype(np.intp)
        left = np.arange(_STEPS + 1) - prices[:, None]
        totals = np.where(left >= 0, best[np.maximum(left, 0)] + each.interruption[:, None], np.inf)
        # From the far end, so that a tie goes to the longer interval.
        pick = len(totals) - 1 - totals[::-1].argmin(axis=0)
        best = totals.min(axis=0)
        picks.append((pick, prices))
    chosen, room = [], _STEPS
    for each, (pick, prices) in zip(options[::-1], picks[::-1], strict=True):
        chosen.append(float(each.intervals[pick[room]]))
        room -= prices[pick[room]]
    return chosen[::-1]


def _refined(
    equipment: Sequence[Equipment], options: Sequence[_Options], rough: list[float], budget: float
) -> list[float]:
    from scipy.interpolate import CubicSpline

    free = [
        n
        for n, each in enumerate(options)
        if np.isfinite(rough[n]) and np.isfinite(each.intervals).sum() > 3
    ]
    fixed = sum(
        float(options[n].spending[options[n].intervals == rough[n]][0])
        for n in range(len(equipment))
        if n not in free
    )
    if not free:
        return rough
    curves = []
    for n in free:
        finite = np.isfinite(options[n].intervals)
        curves.append(
            CubicSpline(
                np.log(options[n].intervals[finite]), np.column_stack(options[n][1:])[finite]
            )
        )

    def values(logs: Floats, order: int = 0) -> Floats:
        return np.array([curve(x, order) for curve, x in zip(curves, logs, strict=True)])

    start = np.log([rough[n] for n in free])
    scale = float(values(start)[:, 1].sum()) or 1.0
    # A hair under the budget, to leave room for the splines' error.
    within = NonlinearConstraint(
        lambda x: (fixed + values(x)[:, 0].sum()) / budget,
        -np.inf,
        1 - 1e-7,
        jac=lambda x: values(x, 1)[:, :1].T / budget,
    )

    def interruption(logs: Floats) -> tuple[float, Floats]:
        return float(values(logs)[:, 1].sum()) / scale, values(logs, 1)[:, 1] / scale

    found = minimize(
        interruption,
        start,
        jac=True,
        bounds=[(float(curve.x[0]), float(curve.x[-1])) for curve in curves],
        constraints=within,
        method="SLSQP",
        options={"ftol": 1e-13, "maxiter": 300},
    )
    moved = dict(zip(free, np.exp(found.x).tolist(), strict=True))
    return [moved.get(n, interval) for n, interval in enumerate(rough)]
