"""The pieces of a reliability block diagram."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from railrams.language import N_
from railrams.life.models.distributions import Distribution
from railrams.notes import refusal
from railrams.system.diagrams.standby import ColdStandby

SOURCE, SINK = "in", "out"


@dataclass(frozen=True)
class Item:
    """One physical item in a reliability block diagram.

    Args:
        name: Its name. Wherever the name appears in a diagram, it is the same item.
        life: Its life distribution, or a `ColdStandby`, in the diagram's one unit of time.
        mttr: Its mean time to repair, in the same unit. Only availability needs it.

    Example:
        >>> from railrams import Diagram, Exponential, Item
        >>> inverter = Item("inverter", Exponential(9990), mttr=10)  # hours
        >>> round(Diagram(inverter).availability, 4)
        0.999
    """

    name: str
    life: Distribution | ColdStandby
    mttr: float | None = None

    def __post_init__(self) -> None:
        if self.mttr is not None and not 0 <= self.mttr < float("inf"):
            template = N_("The MTTR of {name} must be a number, zero or more.")
            raise refusal("bad-block", template, name=self.name)


@dataclass(frozen=True, eq=False)
class Group:
    """Blocks in series, in parallel or k-out-of-n: it works while enough of its members do.

    Args:
        name: What drawings call it.
        members: Its items, groups and networks.
        needs: `all` for a series, `any` for blocks in parallel, or how many must work.

    Example:
        >>> from railrams import Diagram, Exponential, Group, Item
        >>> motors = [Item(f"motor {n}", Exponential(60_000)) for n in (1, 2, 3, 4)]
        >>> round(Diagram(Group("traction", motors, needs=3)).mttf)  # 60,000 * (1/4 + 1/3)
        35000
    """

    name: str
    members: Sequence["Block"]
    needs: int | Literal["all", "any"] = "all"

    def __post_init__(self) -> None:
        if self.least not in range(1, len(self.members) + 1):
            template = N_("{name} needs {needs} of its members, and has {count}.")
            values = {"name": self.name, "needs": self.needs, "count": len(self.members)}
            raise refusal("bad-block", template, **values)

    @property
    def least(self) -> int:
        """The number of members that must work."""
        return (
            len(self.members) if self.needs == "all" else 1 if self.needs == "any" else self.needs
        )


class Link(NamedTuple):
    """A block that joins two nodes of a `Network`, in both directions, while it works.

    Args:
        block: The item, group or network on the link.
        one: The name of the node at one end.
        other: The name of the node at the other end.

    Example:
        >>> from railrams import Diagram, Exponential, Item, Link, Network
        >>> feeders = [Link(Item(name, Exponential(1000)), "in", "out") for name in "AB"]
        >>> round(Diagram(Network("supply", feeders)).mttf)  # two in parallel
        1500
    """

    block: "Block"
    one: str
    other: str


@dataclass(frozen=True, eq=False)
class Network:
    """A block that works while working links join the node `in` to the node `out`.

    Use it for what series and parallel groups cannot draw, such as a bridge.

    Args:
        name: The name of the network.
        links: Its links. `Diagram` refuses a node that leads nowhere, as it is likely misspelt.

    Example:
        >>> from railrams import Diagram, Exponential, Item, Link, Network
        >>> ends = [("in", "a"), ("in", "b"), ("a", "b"), ("a", "out"), ("b", "out")]
        >>> links = [Link(Item(f"{x}-{y}", Exponential(6000)), x, y) for x, y in ends]
        >>> round(Diagram(Network("bridge", links)).mttf)  # 6000 * 49/60
        4900
    """

    name: str
    links: Sequence[Link]


Block = Item | Group | Network
