"""Plans that are a table of accept and reject times: fixed, sequential and combined."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from math import inf
from typing import NamedTuple

import numpy as np
from scipy import special

from railrams.demonstration.base_plan import SAME_TIME, DemonstrationPlan, Floats, Kind, Performance
from railrams.demonstration.verdicts import Decision, Step, Verdict
from railrams.language import N_
from railrams.notes import refusal


class Sweep(NamedTuple):
    """The chances of accepting with each count and of still running with each.

    `failures` is the expected count at the end, or at the decision if that came first.
    """

    accepted: Floats
    running: Floats
    failures: float


def poisson(mean: float, size: int) -> Floats:
    """The Poisson probabilities of the counts from 0 to below `size`."""
    counts = np.arange(size)
    return np.asarray(np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1)))


def sweep(
    accept: Floats,
    reject: Floats,
    rate: float,
    start: tuple[float, int] = (0.0, 0),
    end: float = inf,
    counts: Callable[[float, int], Floats] = poisson,
) -> Sweep:
    """Carry the chance of each count forward, exactly, from one time in the table to the next.

    `counts` gives the chances of each number of new failures, as `poisson` does.
    """
    now, low = start
    end = min(end, accept[-1])
    marks = np.unique(np.concatenate([accept, reject, [end]]))
    marks = marks[(marks > now) & (marks <= end)]
    # Up to each mark, reaching `top` failures rejects; at it, fewer than `floor` accept.
    tops, floors = np.searchsorted(reject, marks), np.searchsorted(accept, marks, side="right")
    accepted, running, failures = np.zeros(accept.size), np.zeros(accept.size), 0.0
    running[low] = 1.0
    for mark, top, floor in zip(marks.tolist(), tops.tolist(), floors.tolist(), strict=True):
        if top <= low:
            break
        before = running[low:top]
        after = np.convolve(
            np.trim_zeros(before, "b") if before[-1] == 0 < before.sum() else before,
            counts(rate * (mark - now), top - low),
        )[: top - low]
        failures += top * (before.sum() - after.sum())
        running[low:top] = after
        accepted[low:floor], running[low:floor] = running[low:floor], 0
        now, low = mark, max(low, floor)
    return Sweep(accepted, running, failures + float((accepted + running) @ np.arange(accept.size)))


def check_ratio(ratio: float) -> None:
    """Refuse a discrimination ratio that is not above 1 and at most 100."""
    if not 1 < ratio <= 100:
        template = N_(
            "The ratio of the upper MTBF to the lower must be above 1, and at most 100, not "
            "{value:g}."
        )
        raise refusal("bad-value", template, value=ratio)


@dataclass(frozen=True, kw_only=True)
class TablePlan(DemonstrationPlan):
    """A test plan given as a table of accept and reject times: fixed, sequential or combined.

    It rejects at any time on reaching `reject_at` failures, one more than the table's last row. Its
    risks are computed exactly from the table.

    Args:
        ratio: The upper MTBF over the lower one, above 1 and at most 100.
        name: What reports call the plan.
        accept: For 0, 1, 2... failures, the running at which the test accepts, in lower MTBFs.
        reject: For the same counts, the running at or before which that failure rejects, or None
            for never. Leave it out if no count rejects early.

    Example:
        >>> from railrams import TablePlan
        >>> plan = TablePlan(ratio=1.5, accept=[45.0] * 37)
        >>> plan.kind, f"{plan.true_alpha:.2%}", f"{plan.true_beta:.2%}"
        ('fixed', '11.96%', '9.94%')
    """

    accept: Sequence[float]
    reject: Sequence[float | None] = ()

    def __post_init__(self) -> None:
        check_ratio(self.ratio)
        accept, reject = self.lines
        if not (
            accept.size
            and accept.size == reject.size
            and np.isfinite(accept).all()
            and accept[0] > 0
        ):
            raise refusal(
                "bad-plan",
                N_("A plan needs an accept time above zero for each count of failures from 0."),
            )
        wrong = (np.diff(accept) < 0) | (np.diff(reject) < 0) | ~(reject[1:] < accept[1:])
        if wrong.any() or reject[0] >= 0:
            template = N_(
                "The plan is out of order at {count:failure|failures}. Neither column may fall, "
                "and a reject time lies below its accept time. No failures cannot reject."
            )
            raise refusal("bad-plan", template, count=int(wrong.argmax()) + 1 if wrong.any() else 0)

    @cached_property
    def lines(self) -> tuple[Floats, Floats]:
        """The accept times and the reject times as arrays, with -1 where a count never rejects."""
        reject = [time or -1.0 for time in self.reject] or [-1.0] * len(self.accept)
        return np.array(self.accept, dtype=np.float64), np.array(reject, dtype=np.float64)

    @property
    def kind(self) -> Kind:
        accept, reject = self.lines
        return (
            "sequential" if reject[-1] > 0 else "fixed" if accept[0] == accept[-1] else "combined"
        )

    @property
    def reject_at(self) -> int:
        """The number of failures that rejects at any time."""
        return len(self.accept)

    @property
    def longest(self) -> float:
        return float(self.accept[-1])

    def performance(self, mtbf: float) -> Performance:
        found = sweep(*self.lines, 1 / mtbf)
        # Wald's identity: the expected length is the expected failures times the MTBF.
        return Performance(
            mtbf, min(float(found.accepted.sum()), 1.0), min(found.failures * mtbf, self.longest)
        )

    def _rejects(self, time: float, failures: int) -> bool:
        return failures >= self.reject_at or bool(time <= self.lines[1][failures] * (1 + SAME_TIME))

    def _judge_times(self, times: Floats, end: float) -> Verdict:
        steps: list[Step] = []
        for failures, time in enumerate([*times.tolist(), inf]):
            due = float(self.accept[failures])
            if time > due * (1 + SAME_TIME) and end >= due * (1 - SAME_TIME):
                return Verdict("accept", [*steps, Step(due, failures, "accept", due)])
            if time == inf:
                break
            if self._rejects(time, failures + 1):
                return Verdict("reject", [*steps, Step(time, failures + 1, "reject", time)])
            steps.append(Step(time, failures + 1, "continue", time))
        return Verdict("continue", [*steps, Step(end, failures, "continue", end)], needed=due - end)

    def _judge_periods(self, ends: Floats, counts: Sequence[int]) -> Verdict:
        """Judge at the end of each period, until the plan itself ends inside one."""
        steps: list[Step] = []
        before, clear = (0.0, 0), 1.0
        for line in np.unique(self.lines[0]):
            # A sum of periods may miss by rounding the line on which it was meant to end.
            ends = np.where(abs(ends - line) <= line * SAME_TIME, line, ends)
        for period, (time, failures) in enumerate(
            zip(ends.tolist(), accumulate(counts), strict=True)
        ):
            state: Decision = "continue"
            if self._rejects(time, failures):
                state = "undetermined" if time > self.longest * (1 + SAME_TIME) else "reject"
            elif time >= self.accept[failures] * (1 - SAME_TIME):
                state = "accept"
            steps.append(Step(time, failures, state, time))
            accepted, running = self._chances_within_period(before, (time, failures))
            if state == "undetermined":
                return Verdict(
                    state,
                    steps,
                    accept_probability=accepted,
                    reject_probability=1 - accepted,
                    unsettled=(period, period),
                    unseen_crossing=1 - clear,
                )
            clear *= {"continue": running, "accept": accepted, "reject": 1 - accepted}[state]
            if state != "continue":
                return Verdict(state, steps, unseen_crossing=max(1 - clear, 0.0))
            before = time, failures
        needed = self.accept[before[1]] - before[0]
        return Verdict("continue", steps, needed, unseen_crossing=max(1 - clear, 0.0))

    def _chances_within_period(
        self, start: tuple[float, int], end: tuple[float, int]
    ) -> tuple[float, float]:
        """The chances of accepting, and of running on, if a period's failures fall at random."""
        length, count = end[0] - start[0], end[1] - start[1]
        if not length:
            return 0.0, 1.0
        # Given its count, any rate will do. The period's own keeps the numbers in range.
        rate, accept = max(count, 1e-9) / length, self.lines[0]
        found = sweep(*self.lines, rate, start, end[0])
        whole = poisson(rate * length, count + 1)[-1]
        left = end[1] - np.arange(min(end[1] + 1, accept.size))
        mean = rate * np.maximum(end[0] - accept[: left.size], 0)
        rest = np.exp(special.xlogy(left, mean) - mean - special.gammaln(left + 1))
        accepted = found.accepted[: left.size] @ rest
        running = found.running[end[1]] if end[1] < accept.size else 0.0
        return min(float(accepted / whole), 1.0), min(float(running / whole), 1.0)
