"""The MTBF assurance test: a run with no failure, somewhere inside a window."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import exp, expm1, inf
from typing import Self

import numpy as np
from scipy import special

from railrams.checks import check_fraction, check_positive
from railrams.demonstration.base_plan import SAME_TIME, DemonstrationPlan, Floats, Kind, Performance
from railrams.demonstration.verdicts import Step, Verdict
from railrams.language import N_
from railrams.notes import refusal


@dataclass(frozen=True, kw_only=True)
class AssurancePlan(DemonstrationPlan):
    """An MTBF assurance test, which accepts on one run with no failure inside a window.

    The lower MTBF is the level to assure, and equipment that has it is meant to pass. The test
    screens units for early defects, and does not demonstrate an MTBF.

    Args:
        ratio: The upper MTBF over the lower one, at least 1. It does not change the rule.
        name: What reports call the plan.
        run: The running that must pass with no failure, in lower MTBFs.
        window: The running within which it must be complete, from one to two times `run`.
        tick: One hour in lower MTBFs, for the formula that steps in whole hours. With none, running
            is continuous.

    Example:
        >>> from railrams import AssurancePlan
        >>> plan = AssurancePlan(run=10 / 150, window=20 / 150, tick=1 / 150)  # MTBF 150 hours
        >>> round(plan.at_lower.accept_probability, 5)
        0.99765
    """

    run: float
    window: float
    tick: float | None = None
    ratio: float = 1.0

    def __post_init__(self) -> None:
        check_positive(run=self.run, window=self.window, ratio=self.ratio)
        if not self.run <= self.window <= 2 * self.run * (1 + SAME_TIME) or self.ratio < 1:
            raise refusal(
                "bad-plan",
                N_(
                    "The window is from one to two times the failure-free run, and the ratio at "
                    "least 1."
                ),
            )

    @classmethod
    def for_pass_probability(cls, probability: float = 0.98, ratio: float = 1.0) -> Self:
        """Build the test that equipment with the lower MTBF passes with a given chance.

        Its window is twice its run.

        Args:
            probability: That chance, as a fraction.
            ratio: The upper MTBF over the lower one.
        """
        check_fraction(pass_probability=probability)
        run = float(special.gammainccinv(2, probability))
        return cls(run=run, window=2 * run, ratio=ratio)

    @property
    def kind(self) -> Kind:
        return "assurance"

    @property
    def longest(self) -> float:
        return self.window

    def performance(self, mtbf: float) -> Performance:
        run, slack = self.run / mtbf, (self.window - self.run) / mtbf
        clear = max(1 - self.tick / mtbf, 0.0) ** (self.run / self.tick) if self.tick else exp(-run)
        return Performance(
            mtbf, min(clear * (1 + slack), 1.0), mtbf * _expected_failures(run, slack)
        )

    def _judge_times(self, times: Floats, end: float) -> Verdict:
        steps: list[Step] = []
        for failures, (began, time) in enumerate(pairwise([0.0, *times.tolist(), inf])):
            done = began + self.run
            if time > done * (1 + SAME_TIME) and end >= done * (1 - SAME_TIME):
                return Verdict("accept", [*steps, Step(done, failures, "accept", done)])
            if time == inf:
                break
            if time + self.run > self.window * (1 + SAME_TIME):
                return Verdict("reject", [*steps, Step(time, failures + 1, "reject", time)])
            steps.append(Step(time, failures + 1, "continue", time))
        return Verdict("continue", [*steps, Step(end, failures, "continue", end)], done - end)

    def _judge_periods(self, ends: Floats, counts: Sequence[int]) -> Verdict:
        starts, end = np.concatenate([[0], ends[:-1]]), float(ends[-1]) if ends.size else 0.0
        low, high = np.repeat(starts, counts), np.repeat(ends, counts)
        # Kindest: the failures part, some first thing and the rest last thing.
        within = int(np.searchsorted(low, self.window))
        splits = sorted({0, *(n for n in accumulate(counts) if n <= within)})
        kind = [
            self._judge_times(np.concatenate([low[:split], high[split:]]), end) for split in splits
        ]
        # Harshest: each comes just before a run would be complete.
        harshest = list(
            accumulate(
                zip(low, high, strict=True),
                lambda last, span: min(max(last + self.run, span[0]), span[1]),
                initial=0.0,
            )
        )
        kindest = min(kind, key=lambda each: ("accept", "continue", "reject").index(each.decision))
        return self._between_extremes(
            ends, counts, [kindest, self._judge_times(np.array(harshest[1:]), end)]
        )


def _expected_failures(run: float, slack: float) -> float:
    """The expected failures until the test ends, which by Wald's identity is its length in MTBFs.

    Every failure within the slack is seen. One more is, unless the last run begun is completed.
    """
    return slack - expm1(-run) - slack * exp(-run)
