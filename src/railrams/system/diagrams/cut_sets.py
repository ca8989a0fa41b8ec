"""Minimal cut sets, kept as a shared family of sets so that millions can be counted."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count

from railrams.system.diagrams.decision_diagram import MOST_STEPS, DecisionDiagram, too_complex

_NONE, _EMPTY_SET = 0, 1


class CutSets:
    """The minimal cut sets of a decision diagram, which can be counted and listed.

    Each node is an item, the sets that hold it (with it taken out), and the sets that do not.
    """

    def __init__(self, decisions: DecisionDiagram) -> None:
        last = len(decisions.items)
        self._nodes = [(last, _NONE, _NONE), (last, _EMPTY_SET, _EMPTY_SET)]
        self._counts, self._least = [0, 1], [last + 1, 0]
        self._unique: dict[tuple[int, int, int], int] = {}
        self._differences: dict[tuple[int, int], int] = {}
        cuts = [_EMPTY_SET, _NONE]
        try:
            for item, works, fails in decisions.nodes[2:]:
                # A set that cuts even while the item works is not minimal with the item in it.
                cuts.append(self._node(item, self._without(cuts[fails], cuts[works]), cuts[works]))
        except RecursionError:
            raise too_complex() from None
        self._root = cuts[-1]
        self.count = self._counts[self._root]

    def _node(self, item: int, holding: int, lacking: int) -> int:
        if holding == _NONE:
            return lacking
        place = self._unique.setdefault((item, holding, lacking), len(self._nodes))
        if place == len(self._nodes):
            self._nodes.append((item, holding, lacking))
            self._counts.append(self._counts[holding] + self._counts[lacking])
            self._least.append(min(self._least[holding] + 1, self._least[lacking]))
        return place

    def _without(self, family: int, other: int) -> int:
        if _NONE in (family, other) or family == other:
            return _NONE if family == other else family
        if (family, other) not in self._differences:
            if len(self._differences) > 5 * MOST_STEPS:
                raise too_complex()
            (item, holding, lacking), theirs = self._nodes[family], self._nodes[other]
            if theirs[0] < item:
                found = self._without(family, theirs[2])
            elif item < theirs[0]:
                found = self._node(item, holding, self._without(lacking, other))
            else:
                found = self._node(
                    item, self._without(holding, theirs[1]), self._without(lacking, theirs[2])
                )
            self._differences[family, other] = found
        return self._differences[family, other]

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        """The items' places, smallest set first."""
        # The newest among equals goes first, so that each set is finished before another begins.
        newest = count(step=-1)
        waiting: list[tuple[int, int, int, tuple[int, ...]]] = [(0, 0, self._root, ())]
        while waiting:
            _size, _turn, node, chosen = heappop(waiting)
            if node == _EMPTY_SET:
                yield chosen
                continue
            item, holding, lacking = self._nodes[node]
            for family, held in (lacking, chosen), (holding, (*chosen, item)):
                if family != _NONE:
                    heappush(waiting, (len(held) + self._least[family], next(newest), family, held))
