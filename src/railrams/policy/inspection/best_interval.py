"""The inspection interval that costs least."""

from dataclasses import dataclass, field
from math import inf, log
from typing import Literal, NamedTuple

import numpy as np

from railrams.checks import check_fraction
from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import Note, info, warning
from railrams.policy import minimum_search
from railrams.policy.inspection.defect_model import (
    STATES,
    InspectionCosts,
    InspectionModel,
    Outcome,
)

# Shares of the time under planned work: one that gets a warning, and one that is no honest minimum.
_MUCH_DOWNTIME, _MOST_DOWNTIME = 0.05, 0.25


class Plan(NamedTuple):
    """What one interval gives, per item and unit of time. No `interval` means no inspection."""

    interval: float | None
    cost_rate: float
    spending: float
    interruption: float
    availability: float
    failures: float
    defects_found: float
    probabilities: dict[str, float]

    def saving_against(self, other: "Plan") -> float:
        """The fraction of the other plan's cost that this one saves."""
        return 1 - self.cost_rate / other.cost_rate


def plan_for(model: InspectionModel, costs: InspectionCosts, interval: float | None) -> Plan:
    """Work out the costs and the availability of one interval, or with None of never inspecting."""
    outcome = model.outcome(interval)
    spending, interruption = float(costs.spending(outcome)), float(costs.interruption(outcome))
    rates = float(outcome.availability), float(outcome.failures), float(outcome.defects_found)
    shares = {state: float(getattr(outcome, state)) for state in STATES}
    return Plan(interval, spending + interruption, spending, interruption, *rates, shares)


@dataclass(frozen=True)
class Inspection:
    """The cheapest inspection interval, beside the current one and never inspecting.

    `best_inspection` returns one. Each of its three plans has an `interval`, a `cost_rate` that is
    the sum of `spending` and `interruption`, an `availability`, the rates of `failures` and
    `defects_found`, and the `probabilities` of the five states. Costs and rates are for one item
    and one unit of the model's time.

    Attributes:
        status: `optimum`; `run-to-failure` where inspection never pays; or `infeasible` where no
            interval keeps the least availability.
        model: The defect model that was used.
        costs: The costs that were used.
        best: The best plan, or None if it is infeasible.
        never: The plan of never inspecting.
        current: The plan at the current interval, if that was given.
        band: The shortest and longest intervals that cost within 1% of the best. The upper end is
            None where there is no limit.
        limited: Whether availability, and not cost, set the interval.
        notes: Warnings, and the reason if there is no interval.

    Example:
        >>> from railrams import InspectionCosts, InspectionModel, best_inspection
        >>> model, costs = InspectionModel(0.5, 2), InspectionCosts(200, 1500, 20_000)
        >>> found = best_inspection(model, costs, current_interval=1)  # years
        >>> [round(plan.cost_rate) for plan in (found.best, found.current, found.never)]
        [3189, 5501, 8000]
    """

    status: Literal["optimum", "run-to-failure", "infeasible"]
    model: InspectionModel = field(repr=False)
    costs: InspectionCosts = field(repr=False)
    best: Plan | None
    never: Plan
    current: Plan | None
    band: minimum_search.Band | None = None
    limited: bool = False
    notes: tuple[Note, ...] = ()

    @property
    def interval(self) -> float | None:
        """The best interval in the model's unit of time, or None if there is none."""
        return self.best.interval if self.best else None

    @property
    def cost_rate(self) -> float | None:
        """The best plan's cost for one item and one unit of time, or None if infeasible."""
        return self.best.cost_rate if self.best else None

    @property
    def benefit_to_cost(self) -> float | None:
        """What the change from the current interval saves, over what it adds.

        Inspecting more saves interruption and adds spending; inspecting less does the reverse. It
        is None with no current interval, or where the two do not move in opposite directions.
        """
        if not (self.best and self.current):
            return None
        changes = (
            self.current.interruption - self.best.interruption,
            self.current.spending - self.best.spending,
        )
        return -max(changes) / min(changes) if min(changes) < 0 < max(changes) else None


def best_inspection(
    model: InspectionModel,
    costs: InspectionCosts,
    current_interval: float | None = None,
    min_availability: float | None = None,
) -> Inspection:
    """Find the inspection interval with the least long-run cost.

    Only a true trade-off counts, and not an interval that avoids failures by keeping the item in
    the shop.

    Args:
        model: How defects arise and become failures. Intervals are in its unit of time.
        costs: The costs of inspections, failures and downtime.
        current_interval: The interval in use, to compare with.
        min_availability: The least fraction of the time for which the item must be in service.

    Example:
        >>> from railrams import InspectionCosts, InspectionModel, best_inspection
        >>> breaker = InspectionModel(defect_rate=0.5, failure_rate=2)  # a year
        >>> costs = InspectionCosts(preventive_cost=200, corrective_cost=1500, failure_cost=20_000)
        >>> round(best_inspection(breaker, costs).interval * 365.25)  # days
        62
    """
    check_fraction(min_availability=min_availability)
    never = plan_for(model, costs, None)
    current = None if current_interval is None else plan_for(model, costs, current_interval)
    search, notes = _CostSearch(model, costs, in_service=False), []
    # Equipment that is always in the shop never fails. Where that passes for a saving and leaves
    # no honest minimum, the cost is judged for each unit of time in service instead.
    if not search.local_minima and search.totals.min() < search.worthwhile:
        search = _CostSearch(model, costs, in_service=True)
        template = N_(
            "With so little cost on downtime, inspecting all the time would look cheapest. The "
            "cost per unit of time in service was used instead. [[Give "
            "{@planned_outage_cost}.||The inspection analysis can put a cost on that time.]]"
        )
        notes.append(warning("downtime-too-cheap", template))
    floor = min_availability or 0.0
    edges = availability_edges(model, search.grid, floor) if floor else []
    free = search.local_minima[0][1] if search.local_minima else inf
    options = [dip for dip in search.local_minima if model.outcome(dip[1]).availability >= floor]
    if (
        edges
        and (model.outcome(free).availability if search.local_minima else never.availability)
        < floor
    ):
        nearest = min(edges, key=lambda edge: abs(log(edge / min(free, edges[-1]))))
        options.append((search.cost(nearest), nearest))
    cheapest, best = min(options, default=(inf, inf))
    if never.availability >= floor and cheapest > search.worthwhile:
        notes.append(
            info("never-pays", N_("No interval saves as much as 0.1% against never inspecting."))
        )
        return Inspection("run-to-failure", model, costs, never, never, current, notes=tuple(notes))
    if not options:
        most = max(float(search.availability.max()), never.availability)
        template = N_("No interval gives that availability. The most is about {most:.3%}.")
        notes.append(warning("availability-out-of-reach", template, most=most))
        return Inspection("infeasible", model, costs, None, never, current, notes=tuple(notes))
    plan, (lower, upper) = plan_for(model, costs, best), search.band(best)
    for edge in edges:
        rising = model.outcome(edge * 1.0001).availability > floor
        lower = max(lower, edge) if rising and edge <= best else lower
        upper = min(upper or inf, edge) if not rising and edge >= best else upper
    if (share := _planned_downtime(model.outcome(best))) > _MUCH_DOWNTIME:
        template = N_(
            "Inspections take {share:%} of the time. [[Check {@planned_outage_cost}, or give "
            "{@min_availability}.||The inspection analysis can put a cost on that time, or a "
            "limit.]]"
        )
        notes.append(warning("much-downtime", template, share=share))
    return Inspection(
        "optimum", model, costs, plan, never, current, (lower, upper), best in edges, tuple(notes)
    )


def _planned_downtime(outcome: Outcome) -> float:
    return float(outcome.preventive + outcome.corrective)


class _CostSearch:
    """The cost over a wide grid of intervals, and the local minima that beat never inspecting."""

    def __init__(self, model: InspectionModel, costs: InspectionCosts, *, in_service: bool) -> None:
        self._model, self._costs, self._in_service = model, costs, in_service
        self.grid = model.intervals(costs)
        outcome = model.outcome(self.grid)
        self.availability, self.totals = outcome.availability, self._total(outcome)
        self.limit = float(self._total(model.outcome(None)))
        self.worthwhile = self.limit * (1 - minimum_search.LEAST_SAVING)
        self.local_minima = [
            dip
            for dip in minimum_search.local_minima(self.cost, self.grid, self.totals)
            if dip[0] < self.worthwhile
            and (in_service or _planned_downtime(model.outcome(dip[1])) < _MOST_DOWNTIME)
        ]

    def _total(self, outcome: Outcome) -> Floats:
        return self._costs.total(outcome) / (outcome.availability if self._in_service else 1)

    def cost(self, interval: float) -> float:
        return float(self._total(self._model.outcome(interval)))

    def band(self, best: float) -> minimum_search.Band:
        # To the left of the first hump lies only the false saving.
        hump = min(float(self.grid[np.argmax(np.diff(self.totals) < 0)]), best)
        return minimum_search.band(
            self.cost, best, self.grid, np.where(self.grid < hump, inf, self.totals), self.limit
        )


def availability_edges(model: InspectionModel, grid: Floats, floor: float) -> list[float]:
    """The intervals at which the availability crosses its floor."""

    def shortfall(interval: float) -> float:
        return floor - float(model.outcome(interval).availability)

    # The very peak, in case the floor is met only between two points of the grid.
    peaks = [
        place
        for _depth, place in minimum_search.local_minima(
            shortfall, grid, floor - model.outcome(grid).availability
        )[:1]
    ]
    grid = np.unique(np.concatenate([grid[:1] * np.geomspace(1e-9, 1, 10), grid, peaks]))
    meets = model.outcome(grid).availability >= floor
    return [
        minimum_search.crossing(shortfall, float(grid[at]), float(grid[at + 1]))
        for at in np.flatnonzero(np.diff(meets))
    ]
