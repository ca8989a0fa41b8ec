"""A block diagram as a binary decision diagram, on which every probability is a sum of products.

Nothing is subtracted, so a tiny chance of failure keeps its digits.
"""

from collections.abc import Sequence

import numpy as np

from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import InputError, refusal
from railrams.system.diagrams.blocks import Block, Group, Item, Network
from railrams.system.diagrams.connectivity import Stage, stages

FAILS, WORKS = 0, 1
MOST_STEPS = 200_000
_NO_ITEM = 1 << 30


def too_complex() -> InputError:
    """The refusal of a diagram that would take too many steps to solve."""
    template = N_(
        "The diagram is too large or tangled to solve exactly: it needs over {most} steps. Solve "
        "its independent parts one at a time."
    )
    return refusal("too-tangled", template, most=MOST_STEPS)


class DecisionDiagram:
    """The binary decision diagram of a block.

    Each of `nodes` is an item's place in `items`, the node if it works, and the node if not.

    Nodes come after those they lead to, and the last is the root.
    """

    def __init__(self, top: Block) -> None:
        self.items: list[Item] = []
        self.nodes = [(_NO_ITEM, FAILS, FAILS), (_NO_ITEM, WORKS, WORKS)]
        self._places: dict[str, int] = {}
        self._stages: dict[Network, list[Stage]] = {}
        self._unique: dict[tuple[int, int, int], int] = {}
        self._chosen: dict[tuple[int, int, int], int] = {}
        self._steps = 0
        try:
            self._list(top)
            self._keep(self._build(top, WORKS, FAILS))
        except RecursionError:
            raise too_complex() from None
        del self._unique, self._chosen

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MOST_STEPS:
            raise too_complex()

    def _list(self, block: Block) -> None:
        self._spend(1)
        if isinstance(block, Item):
            place = self._places.setdefault(block.name, len(self.items))
            if place == len(self.items):
                self.items.append(block)
            elif self.items[place] != block:
                template = N_("{name} appears more than once, with different figures.")
                raise refusal("bad-block", template, name=block.name)
        elif isinstance(block, Group):
            for member in block.members:
                self._list(member)
        else:
            self._stages[block] = stages(block, self._spend)
            for stage in self._stages[block]:
                self._list(stage.link.block)

    def _build(self, block: Block, works: int, fails: int) -> int:
        """The node that leads to `works` if the block does, and else to `fails`."""
        self._spend(1)
        if works == fails:
            return works
        if isinstance(block, Item):
            return self._choose(self._places[block.name], works, fails)
        if isinstance(block, Network):
            targets = [fails, works]
            for link, moves in reversed(self._stages[block]):
                targets[2:] = [self._build(link.block, targets[a], targets[b]) for a, b in moves]
            return targets[2]
        # By how many of the remaining members are still needed.
        after, size, least = {0: works}, len(block.members), block.least
        for left, member in enumerate(reversed(block.members), 1):
            after = {0: works} | {
                needed: self._build(member, after[needed - 1], after.get(needed, fails))
                for needed in range(max(1, least - size + left), min(least, left) + 1)
            }
        return after[least]

    def _choose(self, item: int, works: int, fails: int) -> int:
        """The node that decides on `item`.

        Only an item that appears twice makes this look below the two nodes.
        """
        if works == fails:
            return works
        one, other = self.nodes[works], self.nodes[fails]
        first = min(one[0], other[0])
        if item <= first:
            return self._node(
                item, one[1] if one[0] == item else works, other[2] if other[0] == item else fails
            )
        if (item, works, fails) not in self._chosen:
            self._spend(1)
            up, down = (
                self._choose(
                    item,
                    one[side] if one[0] == first else works,
                    other[side] if other[0] == first else fails,
                )
                for side in (1, 2)
            )
            self._chosen[item, works, fails] = self._node(first, up, down)
        return self._chosen[item, works, fails]

    def _node(self, item: int, works: int, fails: int) -> int:
        if works == fails:
            return works
        place = self._unique.setdefault((item, works, fails), len(self.nodes))
        if place == len(self.nodes):
            self.nodes.append((item, works, fails))
        return place

    def _keep(self, root: int) -> None:
        reached = {FAILS, WORKS, root}
        for place in range(root, WORKS, -1):
            if place in reached:
                reached.update(self.nodes[place][1:])
        places = {old: new for new, old in enumerate(sorted(reached))}
        kept = (self.nodes[old] for old in places)
        self.nodes = [(item, places[works], places[fails]) for item, works, fails in kept]

    def chances(self, up: Sequence[Floats], down: Sequence[Floats]) -> list[Floats]:
        """The chances of working and of failing from each node, as two rows."""
        values = [np.array([[0.0], [1.0]]), np.array([[1.0], [0.0]])]
        for item, works, fails in self.nodes[2:]:
            values.append(up[item] * values[works] + down[item] * values[fails])
        return values

    def birnbaum(self, up: Sequence[Floats], down: Sequence[Floats]) -> list[float]:
        """Each item's chance, at one time, of being the one on which the system turns."""
        values = [value[:, 0].tolist() for value in self.chances(up, down)]
        reach, found = [0.0] * (len(values) - 1) + [1.0], [0.0] * len(self.items)
        for place in range(len(values) - 1, WORKS, -1):
            item, works, fails = self.nodes[place]
            (r1, q1), (r0, q0) = values[works], values[fails]
            found[item] += reach[place] * max(q0 - q1 if q0 < r1 else r1 - r0, 0.0)
            reach[works] += reach[place] * float(up[item][0])
            reach[fails] += reach[place] * float(down[item][0])
        return found
