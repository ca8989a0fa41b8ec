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
    """One physical item, wherever its name appears. `mttr` is its mean time to repair."""

    name: str
    life: Distribution | ColdStandby
    mttr: float | None = None

    def __post_init__(self) -> None:
        if self.mttr is not None and not 0 <= self.mttr < float("inf"):
            template = N_("The MTTR of {name} must be a number, zero or more.")
            raise refusal("bad-block", template, name=self.name)


@dataclass(frozen=True, eq=False)
class Group:
    """Works while `needs` of its members do: "all" is a series, and "any" is in parallel."""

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
        return (
            len(self.members) if self.needs == "all" else 1 if self.needs == "any" else self.needs
        )


class Link(NamedTuple):
    block: "Block"
    one: str
    other: str


@dataclass(frozen=True, eq=False)
class Network:
    """Works while working links join the nodes "in" and "out". A link works both ways."""

    name: str
    links: Sequence[Link]


Block = Item | Group | Network
