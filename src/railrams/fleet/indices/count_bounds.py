"""Bounds on an expected count of failures that allow for blanks and for clusters."""

import numpy as np
from numpy.typing import ArrayLike

from railrams.life.lifetimes import Floats
from railrams.life.rates import expected_count_bounds


def count_bounds(
    fewest: Floats, most: Floats, dispersion: ArrayLike, confidence: float
) -> tuple[Floats, Floats]:
    """The lower bound for the `fewest` failures that there were, and the upper for the `most`.

    Clustered failures tell as much as their number over their `dispersion` of independent ones.
    With one count and a dispersion of 1, these are the exact chi-square bounds.
    """
    scale = np.asarray(dispersion, dtype=np.float64)
    lower, upper = expected_count_bounds(most / scale, confidence)
    if (fewest != most).any():
        lower = expected_count_bounds(fewest / scale, confidence)[0]
    lower = lower * scale
    if (scale > 1).any():
        # Less than one cluster's worth of failures must not narrow the bound.
        lower = np.minimum(lower, expected_count_bounds(fewest, confidence)[0])
    return lower, upper * scale
