"""The distribution of the number of replacements in a fleet, on a lattice of time."""

from math import ceil, sqrt
from typing import NamedTuple

import numpy as np
from scipy import special

from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import Distribution, allow_infinities
from railrams.notes import refusal
from railrams.policy.renewal import convolved

MOST_RENEWALS = 200
# From this standard deviation, the normal curve with its skew is as good as the exact one.
_SMOOTH = 12.0
_ALL = slice(None)
_SHARES = (np.arange(40) + 0.5) / 40


class Share(NamedTuple):
    """The demand of classes of like `items`, with each one's `chances` of 0, 1, 2... spares."""

    items: Floats
    chances: Floats


class Renewals:
    """Items of the given ages, each replaced at failure or at age `interval`, for `steps` steps."""

    @allow_infinities
    def __init__(
        self,
        model: Distribution,
        ages: Floats,
        items: Floats,
        interval: float,
        step: float,
        steps: int,
    ) -> None:
        self.items, edges = items, step * np.arange(steps + 1)
        left = np.maximum(interval - ages, 0)[:, None]
        hazard = model.cumulative_hazard(ages[:, None] + np.minimum(edges, left))
        failed = np.nan_to_num(-np.expm1(hazard[:, :1] - hazard), nan=1.0)
        gone = np.where(edges >= left * (1 - 1e-9), 1.0, failed)
        failed[:, 0] = gone[:, 0] = 0
        # The first replacement falls within a step, and is taken at its middle. Later lives are
        # rounded to whole steps.
        self._first, self._first_failed = np.diff(gone), failed
        halves = edges[:-1] + step / 2
        new_failed = model.unreliability(np.minimum(halves, interval))
        life = np.diff(np.where(halves >= interval, 1.0, new_failed), prepend=0)
        reached, self._later_failures = [np.ones(steps)], np.zeros(steps)
        while reached[-1][-1] > 1e-10:
            if len(reached) > MOST_RENEWALS:
                template = N_(
                    "Each item would be replaced over {most} times in that period. Check the "
                    "units, or shorten it."
                )
                raise refusal("too-large", template, most=MOST_RENEWALS)
            self._later_failures += convolved(new_failed, np.diff(reached[-1], prepend=0))
            reached.append(convolved(reached[-1], life))
        self._reached = np.array(reached).T

    def share(self, steps: int, rows: slice = _ALL) -> Share:
        """The demand for spares of these `rows` of items within `steps`."""
        at_least = self._first[rows, :steps] @ self._reached[:steps][::-1]
        return Share(self.items[rows], np.maximum(-np.diff(at_least, prepend=1, append=0), 0))

    def failures(self, steps: int, rows: slice = _ALL) -> float:
        """The expected failures of these `rows` of items within `steps`."""
        items = self.items[rows]
        later = items @ self._first[rows, :steps] @ self._later_failures[:steps][::-1]
        return float(items @ self._first_failed[rows, steps] + max(later, 0))


def at_random(mean: float) -> Share:
    """A Poisson demand, as so many items that each may need one spare."""
    items = ceil(1000 * mean)
    return Share(np.array([float(items)]), np.array([[1 - mean / items, mean / items]]))


class Demand:
    """The sum of independent shares, and of a number that is `certain`.

    Its mean may itself be wrong, with the variance `doubt`. That error leans as would the error of
    a rate from which `unplanned` removals are expected.
    """

    def __init__(
        self, shares: list[Share], certain: float = 0.0, doubt: float = 0.0, unplanned: float = 0.0
    ) -> None:
        self.shares, self.mean, self._variance, self._third = shares, certain, 0.0, 0.0
        self._certain, self._doubt = certain, doubt
        self._shape = max(unplanned**2 / doubt, 1) if doubt else 1
        for items, chances in shares:
            counts = np.arange(chances.shape[1])
            means = chances @ counts
            self.mean += float(items @ means)
            self._variance += float(items @ (chances * (counts - means[:, None]) ** 2).sum(axis=1))
            self._third += float(items @ (chances * (counts - means[:, None]) ** 3).sum(axis=1))

    def quantiles(self, *levels: float) -> list[int]:
        """The least numbers of spares that are enough with each of these chances."""
        spread = sqrt(self._variance + self._doubt)
        if spread >= _SMOOTH:
            z = special.ndtri(levels)
            third = self._third + 2 * self._doubt**1.5 / sqrt(self._shape)
            skewed = self.mean + spread * z + (z * z - 1) * third / (6 * spread**2)
            return [max(ceil(value - 0.5), 0) for value in skewed]
        # The generating functions multiply. A window around the mean holds all that matters.
        size = 2 * ceil(
            7 * spread + 12 + max((chances.shape[1] for _items, chances in self.shares), default=0)
        )
        low = max(round(self.mean - self._certain) - size // 2, 0)
        product = np.ones(size // 2 + 1, dtype=np.complex128)
        for items, chances in self.shares:
            # Where the size of a term has already vanished, its phase does not matter.
            terms = np.fft.rfft(chances, size)
            live = items @ np.log(np.maximum(np.abs(terms), 1e-300)) > -35
            product[~live] = 0
            product[live] *= np.exp(items @ np.log(terms[:, live]))
        cumulative = np.cumsum(np.roll(np.fft.irfft(product, size), -low))
        if self._doubt:
            errors = special.gammaincinv(self._shape, _SHARES) - self._shape
            shifts = errors * sqrt(self._doubt / self._shape)
            counts = np.arange(size)
            cumulative = np.interp(counts - shifts[:, None], counts, cumulative, 0).mean(axis=0)
        return [
            round(self._certain) + low + int(np.argmax(cumulative >= level - 1e-9))
            for level in levels
        ]
