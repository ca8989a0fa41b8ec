"""Weibull maximum likelihood for exact and suspended lives, for many groups at once.

With r failures and S(b) = sum of count * (age**b - entry**b), the best scale for shape b is
(S / r) ** (1 / b). What remains is concave in b, so its score has at most one root.
"""

import numpy as np
from numpy.typing import NDArray

from railrams.life.fitting.likelihood import LARGEST_LOG, NO_MAXIMUM, NO_SPREAD, Maximum
from railrams.life.lifetimes import Flags, Floats, Lifetimes
from railrams.life.models.distributions import allow_infinities
from railrams.notes import Note

_LEAST_SHAPE = 1e-3
_MOST_STEPS = 200
_SAMPLE = 20_000


class _Profile:
    """The profile likelihood of many groups, each a run of rows that begins at one of `starts`."""

    def __init__(self, lives: Lifetimes, starts: NDArray[np.intp]) -> None:
        self.starts, self.sizes = starts, np.diff(starts, append=len(lives))
        self.count = None if (lives.count == 1).all() else lives.count
        # Ages relative to the oldest: no power can overflow, whatever the unit.
        self.oldest = np.maximum.reduceat(lives.age, starts)
        self.log_age = np.log(lives.age / self._each_row(self.oldest))
        failing = lives.count * lives.failed
        self.failures = self._sum(failing)
        failing *= self.log_age
        self.mean_log_failure = self._sum(failing) / self.failures
        self.late = np.flatnonzero(lives.entry) if lives.has_late_entry else starts[:0]
        self.late_group = np.searchsorted(starts, self.late, side="right") - 1
        age, entry = lives.age[self.late], lives.entry[self.late]
        self.watched = np.log1p((age - entry) / entry)
        self._terms = failing

    def _each_row(self, values: Floats) -> Floats:
        return values if values.size == 1 else np.repeat(values, self.sizes)

    def _sum(self, values: Floats) -> Floats:
        return (
            values.sum(keepdims=True)
            if self.starts.size == 1
            else np.add.reduceat(values, self.starts)
        )

    def sums(self, shape: Floats) -> tuple[Floats, Floats, Floats]:
        """S, S'/S and S''/S."""
        terms = np.multiply(self.log_age, self._each_row(shape), out=self._terms)
        np.exp(terms, out=terms)
        if self.count is not None:
            terms *= self.count
        exponent = -shape[self.late_group] * self.watched
        unseen = terms[self.late] * np.exp(exponent) * self.watched
        # expm1 keeps age**b - entry**b exact for an item that was watched only briefly.
        terms[self.late] *= -np.expm1(exponent)
        total = self._sum(terms)
        terms *= self.log_age
        first = self._sum(terms) + np.bincount(self.late_group, unseen, shape.size)
        terms *= self.log_age
        unseen *= 2 * self.log_age[self.late] - self.watched
        second = self._sum(terms) + np.bincount(self.late_group, unseen, shape.size)
        return total, first / total, second / total


@allow_infinities
def maximise_weibull(lives: Lifetimes, starts: NDArray[np.intp]) -> list[Maximum | Note]:
    """Find each group's maximum, or why there is none. Rows must be informative."""
    profile = _Profile(lives, starts)
    spread = profile.mean_log_failure < -1e-12
    shape, (total, first, second), converged = _roots(profile, _first_guess(lives, starts), spread)
    failures = profile.failures
    log_rate = np.log(failures / total)
    mu = np.log(profile.oldest) - log_rate / shape
    curvature = second - first**2 + shape**-2
    # The variance of ln shape; the level at the data's centre is independent of it.
    variance, lever = 1 / (failures * curvature * shape**2), log_rate + shape * first
    entries = 1 / failures + lever**2 * variance, -lever * variance, -lever * variance, variance
    covariance = np.column_stack(entries).reshape(-1, 2, 2)
    value = failures * (
        log_rate + np.log(shape / profile.oldest) + (shape - 1) * profile.mean_log_failure - 1
    )
    usable = converged & (np.abs(mu) < LARGEST_LOG) & (curvature > 0)
    rows = zip(mu.tolist(), (1 / shape).tolist(), covariance, value.tolist(), strict=True)
    return [
        Maximum(*row) if ok else NO_MAXIMUM if varied else NO_SPREAD
        for row, ok, varied in zip(rows, usable.tolist(), spread.tolist(), strict=True)
    ]


def _first_guess(lives: Lifetimes, starts: NDArray[np.intp]) -> Floats:
    if starts.size == 1 and len(lives) > 5 * _SAMPLE:
        (rough,) = maximise_weibull(lives[:: len(lives) // _SAMPLE], starts)
        if isinstance(rough, Maximum):
            return np.array([1 / rough.sigma])
    return np.full(starts.size, 1.5)


def _roots(
    profile: _Profile, shape: Floats, wanted: Flags
) -> tuple[Floats, tuple[Floats, Floats, Floats], Flags]:
    """Newton steps in log shape, kept inside brackets that only shrink."""
    low, high = np.zeros(shape.size), np.full(shape.size, np.inf)
    for steps_left in reversed(range(_MOST_STEPS)):
        sums = _total, first, second = profile.sums(shape)
        score, slope = profile.mean_log_failure + 1 / shape - first, second - first**2 + shape**-2
        step = np.where(slope > 0, score / (slope * shape), 2 * np.sign(score))
        low, high = np.where(score > 0, shape, low), np.where(score > 0, high, shape)
        converged = wanted & ((np.abs(step) < 1e-10) | (high - low < 1e-12 * low))
        moving = wanted & ~converged & (high > _LEAST_SHAPE)
        if not (moving.any() and steps_left):
            break
        following = shape * np.exp(np.clip(step, -2, 2))
        inside = (low < following) & (following < high)
        shape = np.where(moving, np.where(inside, following, np.sqrt(low * high)), shape)
    return shape, sums, converged & (shape >= _LEAST_SHAPE)
