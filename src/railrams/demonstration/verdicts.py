"""What a test has shown so far."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Decision = Literal["accept", "reject", "continue", "undetermined"]


class Step(NamedTuple):
    """The state after a failure or a period. `plotted` is the time that the chart shows."""

    time: float
    failures: int
    state: Decision
    plotted: float


@dataclass(frozen=True)
class Verdict:
    """What a demonstration test has shown so far.

    A plan's `judge` and `judge_totals` return one. Times are in lower MTBFs.

    Attributes:
        decision: `accept`, `reject`, `continue`, or `undetermined` where totals cannot decide.
        steps: The `time`, `failures`, `state` and `plotted` time after each failure or period. They
            end where the test was decided, since nothing later can change it.
        needed: The running with no further failure that would accept, while the test continues.
        accept_probability: Where totals leave it undetermined, the chance that it was accepted.
        reject_probability: The same for rejected. What remains is the chance that it continues.
        unsettled: The first and last period, from 0, whose failures' times would settle it.
        unseen_crossing: The chance that a line was crossed between two ends of periods.
        simulated: Whether the chance comes from a seeded simulation, good to about 0.01.

    Example:
        >>> from railrams import standard_plan
        >>> verdict = standard_plan("XVII-D").judge([1.5], end=3.0)  # the plan runs to 4.3
        >>> verdict.decision, round(verdict.needed, 1)
        ('continue', 1.3)
    """

    decision: Decision
    steps: Sequence[Step]
    needed: float | None = None
    accept_probability: float | None = None
    reject_probability: float | None = None
    unsettled: tuple[int, int] | None = None
    unseen_crossing: float | None = None
    simulated: bool = False
