"""Where failures go on probability paper."""

import numpy as np

from railrams.life.distributions import Weibull
from railrams.life.lifetimes import Floats, Lifetimes


def plotting_positions(lives: Lifetimes, model: Weibull) -> tuple[Floats, Floats]:
    """Each failure age, and the share failed there: the middle of its Kaplan-Meier step.

    An item is not at risk at its own entry age. Where no item was watched from new, the curve is
    conditional on reaching the first entry, and `model` supplies the share failed before it.
    """
    failing = lives.failed & (lives.count > 0)
    ages, step = np.unique(lives.age[failing], return_inverse=True)
    failures = np.bincount(step, weights=lives.count[failing])
    at_risk = _count_below(lives.entry, lives.count, ages) - _count_below(
        lives.age, lives.count, ages
    )
    start = float(model.reliability(lives.entry.min()))
    after = start * np.cumprod(1 - failures / at_risk)
    before = np.concatenate([[start], after[:-1]])
    # Once the curve has reached zero, later entrants cannot be placed.
    return ages[before > 0], (1 - (before + after) / 2)[before > 0]


def _count_below(values: Floats, count: Floats, limits: Floats) -> Floats:
    order = np.argsort(values)
    running = np.concatenate([[0.0], np.cumsum(count[order])])
    return running[np.searchsorted(values[order], limits, side="left")]
