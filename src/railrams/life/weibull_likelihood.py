"""The Weibull maximum-likelihood estimate, from the profile likelihood of the shape.

With r failures and S(b) = sum of count * (age**b - entry**b), the best scale for shape b is
(S / r) ** (1 / b). What remains is concave in b, so its score has at most one root.
"""

from dataclasses import dataclass
from math import exp, inf, log, sqrt

import numpy as np

from railrams.language import N_
from railrams.life.lifetimes import Floats, Lifetimes
from railrams.notes import Note, info

_LEAST_SHAPE = 1e-3
_LARGEST_LOG = 700.0
_MOST_STEPS = 200


@dataclass(frozen=True)
class Maximum:
    """The estimate as location and spread of log age: mu = ln scale, sigma = 1 / shape."""

    mu: float
    sigma: float
    covariance: Floats
    log_likelihood: float


class _Profile:
    def __init__(self, lives: Lifetimes) -> None:
        at_risk = (lives.age > lives.entry) & (lives.count > 0)
        age, entry = lives.age[at_risk], lives.entry[at_risk]
        self.count = lives.count[at_risk]
        # Ages relative to the oldest: no power can overflow, whatever the unit.
        self.oldest = float(age.max())
        self.log_age = np.log(age / self.oldest)
        failing = self.count * lives.failed[at_risk]
        self.failures = float(failing.sum())
        self.mean_log_failure = float(failing @ self.log_age) / self.failures
        self.late = np.flatnonzero(entry > 0)
        self.watched = np.log1p((age[self.late] - entry[self.late]) / entry[self.late])

    def sums(self, shape: float) -> tuple[float, float, float]:
        """S, S'/S and S''/S."""
        terms = self.count * np.exp(shape * self.log_age)
        unseen = terms[self.late] * np.exp(-shape * self.watched) * self.watched
        # expm1 keeps age**b - entry**b exact for an item that was watched only briefly.
        terms[self.late] *= -np.expm1(-shape * self.watched)
        total = float(terms.sum())
        terms *= self.log_age
        first = terms.sum() + unseen.sum()
        second = terms @ self.log_age + unseen @ (2 * self.log_age[self.late] - self.watched)
        return total, float(first) / total, float(second) / total

    def score(self, shape: float) -> tuple[float, float]:
        """The score per failure, and its downward slope."""
        _total, first, second = self.sums(shape)
        return self.mean_log_failure + 1 / shape - first, second - first**2 + 1 / shape**2


def maximise(lives: Lifetimes) -> Maximum | Note:
    """The maximum, or the reason why there is none. `lives` must hold a failure."""
    profile = _Profile(lives)
    if profile.mean_log_failure > -1e-12:
        return info(
            "no-spread",
            N_("Every failure is at the oldest age observed, so the shape has no finite estimate."),
        )
    shape = _root(profile) if profile.score(_LEAST_SHAPE)[0] > 0 else None
    if shape is not None:
        total, first, second = profile.sums(shape)
        failures = profile.failures
        log_rate = log(failures / total)
        mu = log(profile.oldest) - log_rate / shape
        curvature = second - first**2 + 1 / shape**2
        if abs(mu) < _LARGEST_LOG and curvature > 0:
            # The inverse information of (log rate, shape), carried over to (mu, sigma).
            inverse = np.array([[second + shape**-2, -first], [-first, 1]]) / (failures * curvature)
            jacobian = np.array([[-1 / shape, log_rate / shape**2], [0, -(shape**-2)]])
            per_failure = (
                log_rate + log(shape / profile.oldest) + (shape - 1) * profile.mean_log_failure - 1
            )
            return Maximum(mu, 1 / shape, jacobian @ inverse @ jacobian.T, failures * per_failure)
    return info(
        "no-maximum",
        N_("The failure rate falls with age faster than any usable Weibull model allows."),
    )


def _root(profile: _Profile) -> float | None:
    """Newton steps in log shape, kept inside a bracket that only shrinks."""
    low, high, shape = _LEAST_SHAPE, inf, 1.0
    for _step in range(_MOST_STEPS):
        score, slope = profile.score(shape)
        if score > 0:
            low = shape
        else:
            high = shape
        step = score / (slope * shape) if slope > 0 else (2.0 if score > 0 else -2.0)
        following = shape * exp(max(-2.0, min(2.0, step)))
        if abs(step) < 1e-9 or high - low < 1e-12 * low:
            return min(max(following, low), high)
        shape = following if low < following < high else sqrt(low * high)
    return None
