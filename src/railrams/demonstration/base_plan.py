"""What every kind of test plan can tell."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from math import inf
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from railrams.demonstration.verdicts import Decision, Step, Verdict
from railrams.language import N_
from railrams.notes import refusal

Floats = NDArray[np.float64]
Kind = Literal["fixed", "sequential", "combined", "all-equipment", "assurance"]
SUITS_SERVICE: tuple[Kind, ...] = ("fixed", "sequential", "combined")
# Times that differ by less than this share are the same, whatever rounding did to them.
SAME_TIME = 1e-12
_RUNS = 10_000


class Performance(NamedTuple):
    """A plan's chance of accepting and its expected length at one true MTBF, in lower MTBFs."""

    mtbf: float
    accept_probability: float
    expected_length: float


@dataclass(frozen=True, kw_only=True)
class DemonstrationPlan(ABC):
    """A rule that accepts or rejects equipment from its running and its failures.

    This is the abstract base of `TablePlan`, `AllEquipmentPlan` and `AssurancePlan`. The failure
    rate is taken as constant. Every length, time and MTBF is a multiple of the lower MTBF, the one
    that the buyer wants to rule out: divide the fleet's total km or hours by it.

    Attributes:
        ratio: The discrimination ratio, which is the upper MTBF over the lower one.
        name: What reports call the plan.

    Example:
        >>> from railrams import standard_plan
        >>> plan, lower_mdbf = standard_plan("XVII-D"), 100_000  # km
        >>> round(plan.longest * lower_mdbf)
        430000
        >>> plan.judge([150_000 / lower_mdbf], end=450_000 / lower_mdbf).decision
        'accept'
    """

    ratio: float
    name: str | None = None

    @property
    @abstractmethod
    def kind(self) -> Kind:
        """The kind of test: `fixed`, `sequential`, `combined`, `all-equipment` or `assurance`."""

    @property
    @abstractmethod
    def longest(self) -> float:
        """The greatest length that the test can reach, in lower MTBFs."""

    @abstractmethod
    def performance(self, mtbf: float) -> Performance:
        """Work out how the plan treats equipment of a given true MTBF.

        Args:
            mtbf: The true MTBF, as a multiple of the lower one.

        Returns:
            A named tuple of that `mtbf`, the `accept_probability`, and the `expected_length` of the
            test in lower MTBFs.
        """

    @abstractmethod
    def _judge_times(self, times: Floats, end: float) -> Verdict:
        """The verdict from the sorted times of the failures."""

    @abstractmethod
    def _judge_periods(self, ends: Floats, counts: Sequence[int]) -> Verdict:
        """The verdict from the total running at each period's end, and each period's failures."""

    @cached_property
    def at_lower(self) -> Performance:
        """The `performance` of equipment that has only the lower MTBF."""
        return self.performance(1.0)

    @cached_property
    def at_upper(self) -> Performance:
        """The `performance` of equipment that has the upper MTBF."""
        return self.performance(self.ratio)

    @property
    def true_alpha(self) -> float:
        """The supplier's risk: that equipment with the upper MTBF is rejected."""
        return 1 - self.at_upper.accept_probability

    @property
    def true_beta(self) -> float:
        """The buyer's risk: that equipment with only the lower MTBF is accepted."""
        return self.at_lower.accept_probability

    @cached_property
    def characteristic(self) -> list[Performance]:
        """The operating-characteristic curve: the `performance` at 25 true MTBFs."""
        span = self.ratio if self.ratio > 1 else 8.0
        return [self.performance(mtbf) for mtbf in (span ** np.linspace(-1, 2, 25)).tolist()]

    def judge(self, times: ArrayLike, end: float) -> Verdict:
        """Judge a test from the time of each failure.

        Args:
            times: The total running of all the units at each failure, in lower MTBFs.
            end: Their total running at the end of the records.
        """
        moments = np.sort(np.asarray(times, dtype=np.float64))
        if not (0 <= end < inf and ((moments >= 0) & (moments <= end)).all()):
            raise refusal("bad-value", N_("Each failure must lie between the start and the end."))
        return self._judge_times(moments, end)

    def judge_totals(self, lengths: ArrayLike, failures: ArrayLike) -> Verdict:
        """Judge a test from the totals of its periods, such as months.

        Where the decision turns on when the failures came within a period, it is `undetermined`.

        Args:
            lengths: The running in each period, in order and in lower MTBFs.
            failures: The number of failures in each period.
        """
        spans, counts = (
            np.asarray(lengths, dtype=np.float64),
            np.asarray(failures, dtype=np.float64),
        )
        sound = spans.shape == counts.shape and np.isfinite([spans, counts]).all()
        if not (sound and (spans >= 0).all() and (counts >= 0).all() and (counts % 1 == 0).all()):
            raise refusal(
                "bad-value", N_("Each period needs its running and a whole number of failures.")
            )
        return self._judge_periods(np.cumsum(spans), counts.astype(int).tolist())

    def _between_extremes(
        self, ends: Floats, counts: Sequence[int], extremes: Sequence[Verdict]
    ) -> Verdict:
        """The verdict on totals, which decide only if the kindest and harshest timings agree."""
        kind, harsh = extremes
        agreed = kind.decision == harsh.decision
        last = int(
            np.searchsorted(ends, max(each.steps[-1].time for each in extremes) * (1 - SAME_TIME))
        )
        decision: Decision = kind.decision if agreed else "undetermined"
        totals = list(accumulate(counts[: last + 1]))
        states: list[Decision] = ["continue"] * last
        steps = [
            Step(float(t), k, state, float(t))
            for t, k, state in zip(ends, totals, [*states, decision], strict=False)
        ]
        if agreed:
            return replace(harsh, steps=steps)
        random, starts = np.random.default_rng(0), np.concatenate([[0], ends[:-1]])
        low, high = (np.repeat(edge[: last + 1], counts[: last + 1]) for edge in (starts, ends))
        runs = max(min(_RUNS, 3_000_000 // max(low.size, 1)), 1)
        histories = np.sort(random.uniform(low, high, (runs, low.size)))
        found = [self._judge_times(row, float(ends[last])).decision for row in histories]
        return Verdict(
            decision,
            steps,
            accept_probability=found.count("accept") / runs,
            reject_probability=found.count("reject") / runs,
            unsettled=(0, last),
            simulated=True,
        )
