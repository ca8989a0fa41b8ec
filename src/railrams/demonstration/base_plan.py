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
    """At a true MTBF, in multiples of the lower one."""

    mtbf: float
    accept_probability: float
    expected_length: float


@dataclass(frozen=True, kw_only=True)
class DemonstrationPlan(ABC):
    """`ratio` is the upper MTBF over the lower one."""

    ratio: float
    name: str | None = None

    @property
    @abstractmethod
    def kind(self) -> Kind: ...

    @property
    @abstractmethod
    def longest(self) -> float: ...

    @abstractmethod
    def performance(self, mtbf: float) -> Performance: ...

    @abstractmethod
    def _judge_times(self, times: Floats, end: float) -> Verdict: ...

    @abstractmethod
    def _judge_periods(self, ends: Floats, counts: Sequence[int]) -> Verdict: ...

    @cached_property
    def at_lower(self) -> Performance:
        return self.performance(1.0)

    @cached_property
    def at_upper(self) -> Performance:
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
        """The operating-characteristic curve, through the lower and the upper MTBF."""
        span = self.ratio if self.ratio > 1 else 8.0
        return [self.performance(mtbf) for mtbf in (span ** np.linspace(-1, 2, 25)).tolist()]

    def judge(self, times: ArrayLike, end: float) -> Verdict:
        """From the total running at each failure, and at the `end` of the records."""
        moments = np.sort(np.asarray(times, dtype=np.float64))
        if not (0 <= end < inf and ((moments >= 0) & (moments <= end)).all()):
            raise refusal("bad-value", N_("Each failure must lie between the start and the end."))
        return self._judge_times(moments, end)

    def judge_totals(self, lengths: ArrayLike, failures: ArrayLike) -> Verdict:
        """From each period's running and failures, in order."""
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
        """Totals decide only if the kindest and the harshest timing of their failures agree."""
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
