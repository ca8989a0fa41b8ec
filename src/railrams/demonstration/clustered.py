"""Test plans where failures come in clusters: their true risks, and when a verdict still stands.

A cluster is taken to come all at once, and each of its failures to be followed by another with the
same chance. `dispersion` is a count's variance over its mean.
"""

from functools import partial
from math import inf, log
from typing import NamedTuple

import numpy as np

from railrams.demonstration.base_plan import DemonstrationPlan, Floats
from railrams.demonstration.table_plans import TablePlan, sweep
from railrams.demonstration.verdicts import Decision

_RUNS, _MOST_FAILURES = 4000, 400_000


class Risks(NamedTuple):
    """The chances of rejecting the upper MTBF, and of accepting the lower one."""

    alpha: float
    beta: float


class Evidence(NamedTuple):
    """What clustered failures show. `needed` is the running with no failure that would accept."""

    decision: Decision
    needed: float | None = None


def risks(plan: DemonstrationPlan, dispersion: float) -> Risks:
    """The plan's true risks: exact for a table, and otherwise from a seeded simulation."""
    if dispersion == 1:
        return Risks(plan.true_alpha, plan.true_beta)
    again = (dispersion - 1) / (dispersion + 1)
    return Risks(1 - _accepts(plan, plan.ratio, again), _accepts(plan, 1.0, again))


def _accepts(plan: DemonstrationPlan, mtbf: float, again: float) -> float:
    if isinstance(plan, TablePlan):
        found = sweep(*plan.lines, 1 / mtbf, counts=partial(_clustered_counts, again=again))
        return min(float(found.accepted.sum()), 1.0)
    random, expected = np.random.default_rng(0), plan.longest / mtbf
    runs, accepted = int(min(_RUNS, _MOST_FAILURES / expected)), 0
    for clusters in random.poisson(expected * (1 - again), runs):
        starts = random.uniform(0, plan.longest, clusters)
        times = np.repeat(starts, random.geometric(1 - again, clusters))
        accepted += plan.judge(times, plan.longest).decision == "accept"
    return accepted / runs


def _clustered_counts(mean: float, size: int, again: float) -> Floats:
    """The chances of the counts below `size`, by inverting their generating function."""
    # Long enough that nothing which matters wraps round to the small counts.
    length = int(size + mean + (12 * np.sqrt(2 * mean) + 40) / (1 - again))
    z = np.exp(-2j * np.pi * np.arange(length // 2 + 1) / length)
    generating = np.exp(mean * (1 - again) * (z - 1) / (1 - again * z))
    return np.asarray(np.fft.irfft(generating, length)[:size].clip(0))


def evidence(plan: DemonstrationPlan, times: Floats, counts: Floats, dispersion: float) -> Evidence:
    """Wald's test of the plan's two MTBFs, with each failure worth 1 / `dispersion` of one.

    `counts` are the failures by each of `times`, in order. The limits are 1 / beta and alpha, which
    keep the plan's stated risks however often it is looked at.
    """
    gain = (1 - 1 / plan.ratio) / dispersion
    odds = gain * times - counts * log(plan.ratio) / dispersion
    accept = -log(plan.true_beta) if plan.true_beta else inf
    reject = log(plan.true_alpha) if plan.true_alpha else -inf
    if (crossed := np.flatnonzero((odds >= accept) | (odds <= reject))).size:
        return Evidence("accept" if odds[crossed[0]] >= accept else "reject")
    return Evidence("continue", float(accept - odds[-1]) / gain if gain else None)
