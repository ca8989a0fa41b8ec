"""The share of items that fail by an age, bounded with no model; and the age that keeps it low."""

from typing import NamedTuple

import numpy as np
from scipy import special

from railrams.life.fitting.fit_result import Fit
from railrams.life.lifetimes import Floats
from railrams.life.rivals.age_table import AgeTable, Stays

# A model's age is cut to no less than this share of it. Below that, age is not the cause.
_SHORTEST = 1 / 8


class ShareFailed(NamedTuple):
    """By each of some ages. Each bound is one-sided, and the upper is 1 with no items at risk."""

    value: Floats
    lower: Floats
    upper: Floats


def _shares(stays: Stays, edges: Floats, confidence: float) -> ShareFailed:
    """Nelson and Aalen's hazard, with gamma bounds whose upper one adds an unseen failure."""
    table, tail = AgeTable.of(stays, edges), (1 - confidence) / 2
    events, weight = table.events[:, 0], 1 / np.maximum(table.items[:, 0], 1e-6)
    hazard, variance = np.cumsum(events * weight), np.cumsum(events * weight**2)
    unseen = np.maximum.accumulate(weight)

    def bound(mean: Floats, spread: Floats, share: float) -> Floats:
        scale = (spread + 1e-300) / (mean + 1e-150)
        return np.nan_to_num(special.gammaincinv(mean / scale, share) * scale)

    hazards = hazard, bound(hazard, variance, tail)
    upper = bound(hazard + unseen, variance + unseen**2, 1 - tail)
    return ShareFailed(*(-np.expm1(-each) for each in (*hazards, upper)))


def share_failed(stays: Stays, age: float, confidence: float) -> tuple[float, float | None]:
    """The bounds on the share that fails by an age. There is no upper one unless items reach it."""
    found = _shares(stays, np.linspace(0, age, 13), confidence)
    return float(found.lower[-1]), float(found.upper[-1]) if found.upper[-1] < 0.999 else None


def assured_age(stays: Stays, by_model: float, share: float, confidence: float) -> float:
    """Hold the age by which a model lets `share` fail against the lives themselves.

    A model is fitted to all the failures, and may miss the first few. The age is cut to where the
    lives show the share to hold or, if they are too few for that, to where they do not exceed it.
    """
    ages = by_model * np.geomspace(_SHORTEST, 1, 43)
    found = _shares(stays, np.append(0, ages), confidence)
    for shares in found.upper, found.value:
        if shares[0] <= share:
            return float(ages[np.searchsorted(shares, share, side="right") - 1])
    return by_model


def fitted_assured_age(fit: Fit, share: float) -> float | None:
    """The same from the lower bound of a fit, if it has one above zero."""
    lower = fit.b_life(100 * share).lower if fit.model else None
    if not lower or lower <= 0:
        return None
    return assured_age(Stays.of(fit.lives), lower, share, fit.confidence)


def items_to_show(share: float, confidence: float) -> int:
    """How many must pass with no failure to show that at most this share fails."""
    return int(np.ceil(np.log((1 - confidence) / 2) / np.log1p(-share)))
