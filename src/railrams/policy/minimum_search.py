"""The lowest point of a cost curve, and the span around it that costs nearly as little."""

from collections.abc import Callable
from math import exp, log

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from railrams.life.lifetimes import Floats

BAND = 0.01
LEAST_SAVING = 0.001
Cost = Callable[[float], float]
Band = tuple[float, float | None]
_MOST_MINIMA = 6


def local_minima(cost: Cost, grid: Floats, costs: Floats) -> list[tuple[float, float]]:
    """The cost and place of the deepest local minima. An end of the grid is never one."""
    inner = np.flatnonzero((costs[1:-1] < costs[:-2]) & (costs[1:-1] <= costs[2:])) + 1
    found = []
    for at in inner[np.argsort(costs[inner])][:_MOST_MINIMA]:
        centre = float(grid[at])
        # Near zero, the search's relative tolerance is no limit on its precision.
        least = minimize_scalar(
            lambda x, centre=centre: cost(centre * exp(x)),
            bounds=(log(grid[at - 1] / centre), log(grid[at + 1] / centre)),
            options={"xatol": 1e-10},
        )
        found.append(min((float(least.fun), centre * exp(least.x)), (float(costs[at]), centre)))
    return sorted(found)


def crossing(function: Cost, one: float, other: float) -> float:
    """The root between two positive places where `function` has opposite signs."""
    ends = function(one), function(other)
    if not min(ends) < 0 < max(ends):
        return one if abs(ends[0]) <= abs(ends[1]) else other
    span = log(other / one)
    return one * exp(
        brentq(lambda x: function(other if x == span else one * exp(x)), 0.0, span, xtol=1e-14)
    )


def band(cost: Cost, best: float, grid: Floats, costs: Floats, limit: float) -> Band:
    """The unbroken span around `best` within 1% of its cost. `limit` is that of never acting."""
    ceiling = cost(best) * (1 + BAND)

    def edge(places: Floats, values: Floats, factor: float) -> float | None:
        dear = np.flatnonzero(values > ceiling)
        if dear.size:
            inside, outside = (
                float(places[dear[0] - 1]) if dear[0] else best,
                float(places[dear[0]]),
            )
        elif factor > 1 and limit <= ceiling:
            return None
        else:
            inside = float(places[-1]) if places.size else best
            while cost(inside * factor) <= ceiling:
                inside *= factor
                if not 1e-29 < inside < 1e290:
                    return None
            outside = inside * factor
        return crossing(lambda age: min(cost(age) / ceiling, 2.0) - 1, inside, outside)

    below, above = grid < best, grid > best
    return edge(grid[below][::-1], costs[below][::-1], 0.5) or best, edge(
        grid[above], costs[above], 2.0
    )
