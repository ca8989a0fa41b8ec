"""The all-equipment test: a sequential plan's lines, extended to an agreed length."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import ceil
from typing import Self

import numpy as np

from railrams.checks import check_positive
from railrams.demonstration.base_plan import SAME_TIME, DemonstrationPlan, Floats, Kind, Performance
from railrams.demonstration.design import wald_slope
from railrams.demonstration.table_plans import TablePlan, check_ratio, poisson
from railrams.demonstration.verdicts import Step, Verdict
from railrams.language import N_
from railrams.notes import refusal

MOST_LENGTH = 1000
_STEPS_A_FAILURE = 40
_MOST_AT_ONCE = 5


@dataclass(frozen=True, kw_only=True)
class AllEquipmentPlan(DemonstrationPlan):
    """A test of every unit over an agreed length, which stops only if failures come too fast.

    Failure k rejects at a plotted time up to `slope` * k - `below`. With k failures the plot is
    held at `slope` * k + `above`, so that a good spell cannot be banked. The lot is accepted if
    `length` passes without a rejection. All four are in lower MTBFs.

    Args:
        ratio: The upper MTBF over the lower one, above 1 and at most 100.
        name: What reports call the plan.
        slope: The running by which each failure moves both lines.
        above: Where the boundary line stands with no failure.
        below: How far below zero the reject line starts.
        length: The total running of the test, up to 1,000.

    Example:
        >>> from railrams import AllEquipmentPlan, standard_plan
        >>> plan = AllEquipmentPlan.from_lines(standard_plan("III-D"), length=20)
        >>> round(plan.slope, 2), plan.above
        (1.39, 4.4)
        >>> plan.judge([3, 9, 14], end=20).decision
        'accept'
    """

    slope: float
    above: float
    below: float
    length: float

    def __post_init__(self) -> None:
        check_ratio(self.ratio)
        check_positive(
            length=self.length, slope=self.slope, above=self.above, width=self.above + self.below
        )
        if self.length > MOST_LENGTH:
            template = N_("An all-equipment test can be up to {most} lower MTBFs long.")
            raise refusal("too-large", template, most=MOST_LENGTH)

    @classmethod
    def from_lines(cls, plan: TablePlan, length: float) -> Self:
        """Build the test by extending the two lines of a sequential plan.

        Args:
            plan: A sequential plan with a reject line.
            length: The total running of the test, in lower MTBFs.
        """
        accept, reject = plan.lines
        counts = np.flatnonzero(reject > 0)
        if not counts.size:
            raise refusal(
                "bad-plan", N_("An all-equipment test needs a sequential plan with a reject line.")
            )
        slope = (
            float(np.polyfit(counts, reject[counts], 1)[0])
            if counts.size > 1
            else wald_slope(plan.ratio)
        )
        below = float(np.mean(slope * counts - reject[counts]))
        return cls(
            name=plan.name,
            ratio=plan.ratio,
            slope=slope,
            above=float(accept[0]),
            below=below,
            length=length,
        )

    def extends(self, plan: TablePlan) -> bool:
        """Tell whether a plan's table lies on these lines, but for rounding and its cut-off.

        Args:
            plan: The sequential plan to compare with.
        """
        accept, reject = plan.lines
        rise = self.slope * np.arange(accept.size)
        strays = (
            accept - np.minimum(rise + self.above, plan.longest),
            np.maximum(reject, 0) - np.clip(rise - self.below, 0, plan.longest),
        )
        return bool(np.abs(strays).max() < 0.05 * self.slope)

    @property
    def kind(self) -> Kind:
        return "all-equipment"

    @property
    def longest(self) -> float:
        return self.length

    def performance(self, mtbf: float) -> Performance:
        """Work out how the plan treats equipment of a given true MTBF, to within about 0.0001.

        The chance of lasting is stepped through time on a grid of distances to the lines. Running
        and failures move the plot by whole nodes, exactly. Only the timing of a failure at either
        line is averaged.

        Args:
            mtbf: The true MTBF, as a multiple of the lower one.
        """
        per_failure = _STEPS_A_FAILURE * max(1, min(ceil(self.slope / mtbf / 2), 8))
        step = self.slope / per_failure
        # Node n lies n steps below the line at which the plot is held.
        depth = (self.above + self.below) / step
        nodes = np.arange(ceil(depth) + 2)
        counts = np.arange(_MOST_AT_ONCE)[:, None]
        target = np.maximum(nodes - 1 + counts * per_failure, 0)
        weight = poisson(step / mtbf, _MOST_AT_ONCE + 1)[:-1, None] * np.ones(nodes.size)
        weight[1:] *= 1 - (1 - np.clip(depth - target[1:], 0, 1)) ** counts[1:]
        target = np.minimum(target, nodes[-1])
        # While the plot is held, a failure early in the step gains more of it than a late one.
        late = weight[1:, 0] / (counts[1:, 0] + 1)
        weight[1:, 0] -= late
        late_target = np.minimum(target[1:, 0] + 1, nodes[-1])
        lasting, steps = np.ones(nodes.size), max(ceil(self.length / step), 1)
        start = min(int(self.above / step), nodes[-1] - 1)
        part, chances = self.above / step - start, [1.0]
        for _step in range(steps):
            held = late @ lasting[late_target]
            lasting = np.einsum("ij,ij->j", weight, lasting[target])
            lasting[0] += held
            chances.append(lasting[start] + part * (lasting[start + 1] - lasting[start]))
            if chances[-1] < 1e-12:
                break
        times = np.minimum(step * np.arange(len(chances)), self.length)
        chances[-1] = float(np.interp(times[-1], step * np.arange(len(chances)), chances))
        return Performance(mtbf, min(chances[-1], 1.0), float(np.trapezoid(chances, times)))

    def _judge_times(self, times: Floats, end: float) -> Verdict:
        steps: list[Step] = []
        before = plotted = 0.0
        for failures, time in enumerate(times[times <= self.length * (1 + SAME_TIME)].tolist(), 1):
            plotted, before = (
                min(plotted + time - before, self.slope * (failures - 1) + self.above),
                time,
            )
            if plotted <= (self.slope * failures - self.below) * (1 + SAME_TIME):
                return Verdict("reject", [*steps, Step(time, failures, "reject", plotted)])
            steps.append(Step(time, failures, "continue", plotted))
        now = min(end, self.length)
        plotted = min(plotted + now - before, self.slope * len(steps) + self.above)
        if end >= self.length * (1 - SAME_TIME):
            return Verdict("accept", [*steps, Step(now, len(steps), "accept", plotted)])
        return Verdict(
            "continue", [*steps, Step(now, len(steps), "continue", plotted)], self.length - end
        )

    def _judge_periods(self, ends: Floats, counts: Sequence[int]) -> Verdict:
        """Judge under every timing, since a period's end does not tell where the plot was held."""
        starts, end = np.concatenate([[0], ends[:-1]]), float(ends[-1]) if ends.size else 0.0
        # Kindest: each failure waits until the plot is held, or until its period ends.
        kindest, now, margin = [], 0.0, 0.0
        for start, finish, count in zip(starts.tolist(), ends.tolist(), counts, strict=True):
            for _failure in range(count):
                time = (
                    finish
                    if finish > self.length
                    else min(max(now + self.above - margin, start), finish)
                )
                now, margin = time, min(margin + time - now, self.above) - self.slope
                kindest.append(time)
        # Harshest: for some period, it and those before fail last thing, and the rest first thing.
        late, early = (
            np.repeat(np.minimum(ends, np.maximum(starts, self.length)), counts),
            np.repeat(starts, counts),
        )
        splits = sorted({0, *accumulate(counts)})
        harsh = [
            self._judge_times(np.concatenate([late[:split], early[split:]]), end)
            for split in splits
        ]
        harshest = min(harsh, key=lambda each: (each.decision != "reject", each.steps[-1].time))
        return self._between_extremes(
            ends, counts, [self._judge_times(np.array(kindest), end), harshest]
        )
