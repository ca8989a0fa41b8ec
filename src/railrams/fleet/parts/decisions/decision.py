"""What is decided for a part."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from railrams.life import Estimate
from railrams.notes import Note
from railrams.system.rcm import Task

Change = Literal["keep", "new", "shorten", "lengthen"]
Source = Literal["catalogue", "log"]
INSPECTING: tuple[Task, ...] = ("inspection", "failure-finding")
SCHEDULED: tuple[Task, ...] = ("replacement", *INSPECTING)


class TaskInForce(NamedTuple):
    """What the depot does to a part now, by the catalogue or by the rhythm of its log.

    A removal on condition with no examination to go by is an inspection with no `interval`. A
    replacement `in_blocks` takes all of an asset's items together, as an overhaul does.
    """

    task: Task
    interval: float | None
    meter: str | None
    source: Source
    in_blocks: bool = False


class PartTask(NamedTuple):
    """One thing to do to a part. Intervals from `low` to `high` are supported too.

    `risk` is the upper bound on the share of items or defects that fail in spite of it, or of the
    time for which a hidden function is failed. It is None where the data give none.
    """

    task: Task
    interval: float | None
    meter: str | None
    risk: float | None
    change: Change
    reason: Note
    low: float | None = None
    high: float | None = None
    in_blocks: bool = False


class Candidate(NamedTuple):
    """A plan that was compared: a replacement `age` and the `days` between inspections, or None.

    `cost` is the fleet's in a year, and `chance_of_loss` is against what is in force.
    """

    role: Literal["in-force", "advised", "other"]
    age: float | None
    days: float | None
    cost: Estimate
    chance_of_loss: float | None


class Account(NamedTuple):
    """A rival model, with a factor for the `calendar` if any, and the yearly `saving` under it."""

    model: str
    calendar: str | None
    weight: float
    is_open: bool
    saving: float | None


@dataclass(frozen=True)
class Decision:
    """The `tasks` that a part should have, those `in_force` that should stay included.

    `saving` is what the fleet gains in a year against keeping those in force, with a range that
    holds 90%. `chance_of_loss` is that of the change costing more. Both are None with no change, or
    with no costs. `candidates` are the plans that stand out, and `accounts` the rival models.
    """

    tasks: tuple[PartTask, ...]
    in_force: tuple[TaskInForce, ...] = ()
    saving: Estimate | None = None
    chance_of_loss: float | None = None
    notes: tuple[Note, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    accounts: tuple[Account, ...] = ()

    def task(self, *kinds: Task) -> PartTask | None:
        """The first of its tasks that is of one of these kinds."""
        return next((each for each in self.tasks if each.task in kinds), None)

    @property
    def changes(self) -> bool:
        """Whether it asks for any scheduled work other than that in force."""
        scheduled = [each for each in self.tasks if each.task in SCHEDULED]
        return len(scheduled) != len(self.in_force) or any(t.change != "keep" for t in scheduled)
