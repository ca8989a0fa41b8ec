"""How far a forecast of spares moves with the error of its life model."""

from math import inf

import numpy as np

from railrams.life.fitting.fit_result import Fit
from railrams.life.lifetimes import Floats, Lifetimes
from railrams.life.models.distributions import allow_infinities
from railrams.life.rivals.age_table import age_edges
from railrams.life.rivals.rival_models import rival_of_fit

_STEPS, _AGE_CLASSES = 24, 24


@allow_infinities
def model_error(
    edges: Floats, rises: Floats, ages: Floats, use: float, interval: float | None
) -> float:
    """The standard deviation of the expected demand, as a share of the unplanned removals.

    `rises` are draws of the hazard in each band of age. The items have these `ages`, run a further
    `use`, and are replaced at the age `interval`.
    """
    hazards = np.pad(np.cumsum(rises.clip(max=1e6), axis=1), ((0, 0), (1, 0)))
    limit, steps = interval or inf, np.linspace(0, use, _STEPS + 1)

    def removed(age: Floats) -> tuple[Floats, Floats]:
        """By each step, the shares of the items that have gone: unplanned, and in any way."""
        reached = np.minimum(age[:, None] + steps, np.maximum(age, limit)[:, None])
        place = np.interp(reached, edges, np.arange(edges.size)).clip(max=edges.size - 1 - 1e-9)
        below = place.astype(np.intp)
        own = hazards[:, below] + (place - below) * (hazards[:, below + 1] - hazards[:, below])
        unplanned = -np.expm1(own[..., :1] - own)
        due = (age[:, None] + steps >= limit) & (steps > 0)
        return unplanned.mean(axis=1), np.where(due, 1, unplanned).mean(axis=1)

    classes = np.quantile(ages, (np.arange(_AGE_CLASSES) + 0.5) / _AGE_CLASSES)
    (first_unplanned, first), (later_unplanned, later) = removed(classes), removed(np.zeros(1))
    # A new item is fitted in the middle of a step.
    again = np.diff((later[:, 1:] + later[:, :-1]) / 2, prepend=0)
    renewals = np.diff(first)
    for step in range(_STEPS):
        renewals[:, step] += (renewals[:, :step] * again[:, step:0:-1]).sum(axis=1)
        renewals[:, step] /= 1 - again[:, 0]
    unplanned = first_unplanned[:, -1] + (renewals * later_unplanned[:, :0:-1]).sum(axis=1)
    # From quantiles, since a few draws of a vague model are wild.
    low, high = np.quantile(renewals.sum(axis=1), [0.05, 0.95])
    return float((high - low) / 3.29 / max(np.median(unplanned), 1e-12))


def error_of_fit(fit: Fit, fitted: Lifetimes, use: float, interval: float | None) -> float:
    """The same for the items `fitted` now, under the uncertainty of one fit."""
    if not (fit.maximum and fit.maximum.covariance is not None and fit.oldest):
        return 0.0
    edges = age_edges(max(fit.oldest, use / 10))
    rises = rival_of_fit(fit, edges, np.random.default_rng(0)).rises
    middles = (np.arange(100) + 0.5) / 100
    ages = np.quantile(fitted.age, middles, weights=fitted.count, method="inverted_cdf")
    return model_error(edges, rises, ages, use, interval)
