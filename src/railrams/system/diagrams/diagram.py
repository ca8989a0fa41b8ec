"""The exact reliability of a block diagram whose items fail independently."""

from functools import cached_property
from itertools import islice
from math import isfinite
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import allow_infinities, as_ages
from railrams.system.diagrams.blocks import Block, Item
from railrams.system.diagrams.cut_sets import CutSets
from railrams.system.diagrams.decision_diagram import DecisionDiagram
from railrams.system.diagrams.standby import ColdStandby

_MOST_VALUES = 4_000_000


class Importance(NamedTuple):
    """How much one item matters to the system. `Diagram.importance` describes the fields."""

    item: str
    unreliability: float
    birnbaum: float
    criticality: float | None


class Diagram:
    """A reliability block diagram, solved exactly for items that fail independently.

    Reliability and MTTF are from new, with no repair. Times are in the unit of the items' lives. An
    item may stand in several places, since the blocks are solved as a binary decision diagram.

    Args:
        top: The `Item`, `Group` or `Network` that is the whole system.

    Example:
        >>> from railrams import Diagram, Exponential, Group, Item
        >>> fans = Group("fans", [Item(f"fan {n}", Exponential(20_000)) for n in (1, 2)], "any")
        >>> cooling = Diagram(Group("cooling", [Item("pump", Exponential(50_000)), fans]))
        >>> round(float(cooling.reliability(5000)), 4)  # hours
        0.8606
        >>> cooling.cut_sets()
        [('pump',), ('fan 1', 'fan 2')]
    """

    def __init__(self, top: Block) -> None:
        self.top = top
        self._decisions = DecisionDiagram(top)
        self.items: tuple[Item, ...] = tuple(self._decisions.items)

    @allow_infinities
    def _of_items(self, times: Floats) -> tuple[list[Floats], list[Floats]]:
        lives = {id(item.life): item.life for item in self.items}
        hazards = {key: -life.cumulative_hazard(times) for key, life in lives.items()}
        pairs = {key: (np.exp(each), -np.expm1(each)) for key, each in hazards.items()}
        chances = [pairs[id(item.life)] for item in self.items]
        return [up for up, _down in chances], [down for _up, down in chances]

    def _chances(self, time: ArrayLike) -> Floats:
        times = as_ages(time)
        step = max(1, _MOST_VALUES // (len(self._decisions.nodes) + len(self.items)))
        pieces = np.array_split(times.ravel(), max(1, -(-times.size // step)))
        found = [self._decisions.chances(*self._of_items(piece))[-1] for piece in pieces]
        return np.minimum(np.hstack(found), 1.0).reshape(2, *times.shape)

    def reliability(self, time: ArrayLike) -> Floats:
        """Return the chance that the system works from new until a time, with no repair.

        Args:
            time: One time or an array of them, in the unit of the items' lives.
        """
        return np.asarray(self._chances(time)[0])

    def unreliability(self, time: ArrayLike) -> Floats:
        """Return the chance that the system has failed by a time, precise even when it is tiny.

        Args:
            time: One time or an array of them, in the unit of the items' lives.
        """
        return np.asarray(self._chances(time)[1])

    @cached_property
    def mttf(self) -> float | None:
        """The mean time to failure, which is the integral of the reliability.

        It is None if the reliability's tail is too heavy, or its fall too sharp, to integrate.
        """

        def area(logs: Floats) -> Floats:
            return np.exp(logs) * self.reliability(np.exp(logs))

        # Over log time the integrand dies away at both ends, so the trapezoid rule converges fast.
        logs = np.arange(-70.0, 160.0)
        values = area(logs)
        significant = np.flatnonzero(values > 1e-13 * values.max())
        if not significant.size or significant[-1] == logs.size - 1:
            return None
        low, high, total = logs[significant[0]], logs[significant[-1]] + 1, float(values.sum())
        for step in 0.5 ** np.arange(1, 11):
            finer = total / 2 + float(step * area(np.arange(low + step, high, 2 * step)).sum())
            if abs(finer - total) <= 1e-9 * finer:
                return finer
            total = finer
        return None

    @cached_property
    def _steady(self) -> Floats | None:
        up, down = [], []
        for item in self.items:
            if (shares := _steady_shares(item)) is None:
                return None
            up.append(np.array(shares[:1]))
            down.append(np.array(shares[1:]))
        return self._decisions.chances(up, down)[-1][:, 0]

    @property
    def availability(self) -> float | None:
        """The long-run share of the time that the system works, with each item repaired on its own.

        It is None unless all the items have an MTTR, and each standby group has like units of
        constant rate.
        """
        return None if self._steady is None else min(float(self._steady[0]), 1.0)

    @property
    def unavailability(self) -> float | None:
        """One minus the `availability`, precise even when it is tiny."""
        return None if self._steady is None else float(self._steady[1])

    def importance(self, time: float) -> list[Importance]:
        """Rank the items by how much they matter to the system's failure, most critical first.

        Args:
            time: The time from new at which they are ranked.

        Returns:
            For each `item`, its `unreliability`, its `birnbaum` importance (the chance that the
            system turns on it) and its `criticality` (the chance that it does and has failed, given
            that the system has). The last is None where the system cannot have failed.
        """
        up, down = self._of_items(as_ages([time]))
        failed = float(self.unreliability(time))
        found = [
            Importance(
                item.name, float(q[0]), turns, turns * float(q[0]) / failed if failed else None
            )
            for item, q, turns in zip(
                self.items, down, self._decisions.birnbaum(up, down), strict=True
            )
        ]
        return sorted(found, key=lambda each: -float(f"{each.criticality or 0:.9g}"))

    @cached_property
    def _cuts(self) -> CutSets:
        return CutSets(self._decisions)

    @property
    def cut_set_count(self) -> int:
        """The number of minimal cut sets, found without listing them."""
        return self._cuts.count

    def cut_sets(self, most: int = 1000) -> list[tuple[str, ...]]:
        """List the minimal sets of items whose failure fails the system, smallest first.

        Args:
            most: The most sets to list.
        """
        return [tuple(self.items[at].name for at in cut) for cut in islice(self._cuts, most)]


def _steady_shares(item: Item) -> tuple[float, float] | None:
    if item.mttr is None:
        return None
    if isinstance(item.life, ColdStandby):
        down = item.life.unavailability(item.mttr)
        return None if down is None else (1 - down, down)
    mean = float(item.life.restricted_mean(np.inf))
    return mean / (mean + item.mttr) if isfinite(mean) else 1.0, item.mttr / (mean + item.mttr)
