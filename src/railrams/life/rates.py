"""Exact bounds on a constant failure rate."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import refusal


def check_confidence(confidence: float) -> None:
    """Refuse a confidence that is not a fraction from 0.5 to below 1."""
    if not 0.5 <= confidence < 1:
        raise refusal(
            "bad-confidence",
            N_("The confidence is a fraction from 0.5 to below 1, such as 0.95, not {value:g}."),
            value=confidence,
        )


def expected_count_bounds(failures: ArrayLike, confidence: float) -> tuple[Floats, Floats]:
    """Chi-square bounds on the expected number of failures, for observation that ends by time.

    Exposure divided by them bounds the MTBF. They are two-sided, except with no failures: then
    the lower is 0 and the upper is one-sided at the full confidence.
    """
    counts, back = np.unique(np.asarray(failures, dtype=np.float64), return_inverse=True)
    tail = np.where(counts > 0, (1 - confidence) / 2, 1 - confidence)
    lower = np.where(counts > 0, special.gammaincinv(np.maximum(counts, 1), tail), 0.0)
    return lower[back], special.gammainccinv(counts + 1, tail)[back]
