"""What each replacement age costs with each inspection interval, for each draw of a model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import allow_infinities

_BLOCK_STEPS = 60


class Prices(NamedTuple):
    """The cost of a planned replacement, of a failure, and of a removal for a defect."""

    preventive: float
    failure: float
    defect: float


class Inspections(NamedTuple):
    """The effect of each interval, as a column, on the failures and defects of today.

    Attributes:
        cost: Of inspecting, per unit of use.
        still_failing: Draws of the share of the failures that it does not prevent.
        newly_failing: The share of the defects found that it would miss.
        life_lost: The use by which a prevented failure's removal comes sooner.
    """

    cost: Floats
    still_failing: Floats
    newly_failing: Floats
    life_lost: Floats

    @classmethod
    def unchanged(cls, cost: float = 0.0) -> "Inspections":
        return cls(np.array([cost]), np.ones((1, 1)), np.zeros(1), np.zeros(1))


class Cycle(NamedTuple):
    """What happens from one planned replacement to the next. Rows are draws, and columns ages."""

    failures: Floats
    defects: Floats
    planned: Floats
    use: Floats

    @classmethod
    @allow_infinities
    def by_age(cls, edges: Floats, failing: Floats, found: Floats) -> "Cycle":
        """Each item is replaced at the end of a band, which adds these hazards."""
        both = np.maximum(failing + found, 1e-300)
        left = np.exp(-np.cumsum(both, axis=1))
        leaving = np.column_stack([np.ones(len(left)), left[:, :-1]]) * -np.expm1(-both) / both
        failures, defects, use = (
            np.cumsum(leaving * each, axis=1) for each in (failing, found, np.diff(edges))
        )
        return cls(failures, defects, left, use)

    @classmethod
    def repaired(cls, edges: Floats, failing: Floats, found: Floats) -> "Cycle":
        """The same for an item that a repair leaves as old as it was."""
        failures, defects = (np.cumsum(each, axis=1) for each in (failing, found + 0 * failing))
        return cls(failures, defects, np.ones(failures.shape), edges[1:] + 0 * failures)

    def in_blocks(self, edges: Floats, ages: Floats) -> "Cycle":
        """From a cycle by age, that of replacing all together at these intervals."""
        steps = np.linspace(0, ages.max(), _BLOCK_STEPS + 1)
        first = [np.diff(_at(each, edges, steps)) for each in (self.failures, self.defects)]
        removal, renewals = first[0] + first[1], np.zeros(first[0].shape)
        # A new item is fitted in the middle of a step, so half of its first step lies within it.
        again = (removal + np.pad(removal[:, 1:], ((0, 0), (0, 1)))) / 2
        counts = [each.copy() for each in first]
        for step in range(_BLOCK_STEPS):
            earlier = (renewals[:, :step] * again[:, :step][:, ::-1]).sum(axis=1)
            renewals[:, step] = (removal[:, step] + earlier) / (1 - removal[:, 0] / 2)
        for count, own in zip(counts, first, strict=True):
            spread = (own + np.pad(own[:, :-1], ((0, 0), (1, 0)))) / 2
            for step in range(_BLOCK_STEPS):
                count[:, step:] += renewals[:, step, None] * spread[:, : _BLOCK_STEPS - step]
        failures, defects = (_at(np.cumsum(each, axis=1), steps, ages) for each in counts)
        return Cycle(failures, defects, np.ones(failures.shape), ages + 0 * failures)

    def at(self, columns: np.ndarray) -> "Cycle":
        return Cycle(*(each[:, columns] for each in self))


@dataclass(frozen=True, eq=False)
class PlanCosts:
    """The long-run cost per unit of use under one rival model."""

    cycle: Cycle
    inspections: Inspections
    prices: Prices

    def of(self, interval: int) -> Floats:
        """Draws of the cost at each age, with the inspection interval of this number."""
        (failures, defects, planned, use), prices = self.cycle, self.prices
        cost, still, newly, lost = (each[..., interval, None] for each in self.inspections)
        failing = still * failures + newly * defects
        spent = prices.failure * failing + prices.defect * (failures + defects - failing)
        use = np.maximum(use - lost * (1 - still) * failures, use / 4)
        return np.asarray((spent + prices.preventive * planned) / use + cost)


def _at(sums: Floats, edges: Floats, ages: Floats) -> Floats:
    """Interpolate draws of a sum that is 0 at the first edge."""
    place = np.interp(ages, edges, np.arange(edges.size)).clip(max=edges.size - 1 - 1e-9)
    below, sums = place.astype(np.intp), np.pad(sums, ((0, 0), (1, 0)))
    return np.asarray(sums[:, below] + (place - below) * (sums[:, below + 1] - sums[:, below]))
