"""The textbook advice, whose saving a cautious rule must keep: fit a Weibull and optimise it."""

import numpy as np
from scipy import integrate, optimize, stats

from proving_ground.depots.kind import Kind, Policy
from proving_ground.depots.simulation import FAILURES, Event


def plain_advice(kind: Kind, events: list[Event]) -> Policy:
    """Replaces at the fitted best age if the shape is clearly above 1 and that saves over 1%."""
    lives = [event for event in events if event.fitted < 0 and event.ending != "false alarm"]
    ages = np.array([min(life.day, 0) - life.fitted for life in lives])
    failed = np.array([life.day < 0 and life.ending in FAILURES for life in lives])
    count = int(failed.sum())
    if count < 5:
        return kind.in_force

    def scale_at(shape: float) -> float:
        return float(((ages**shape).sum() / count) ** (1 / shape))

    def misfit(shape: float) -> float:
        logs = np.log(ages[failed]).sum()
        return -float(
            count * (np.log(shape) - shape * np.log(scale_at(shape))) + (shape - 1) * logs
        )

    shape = optimize.minimize_scalar(misfit, bounds=(0.1, 40), method="bounded").x
    if shape <= 1 or 2 * (misfit(1) - misfit(shape)) < stats.chi2.ppf(0.95, 1):
        return kind.in_force
    grid = np.linspace(0, 5 * scale_at(shape), 5001)
    survival = np.exp(-((grid / scale_at(shape)) ** shape))
    spent = kind.costs.preventive * survival + kind.costs.failure * (1 - survival)
    cost = spent[1:] / integrate.cumulative_trapezoid(survival, grid)
    return Policy(float(grid[1:][cost.argmin()])) if cost.min() < 0.99 * cost[-1] else kind.in_force
