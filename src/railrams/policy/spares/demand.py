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


class Demand:
    """The sum of independent shares, and of a number that is `certain`."""

    def __init__(self, shares: list[Share], certain: float = 0.0) -> None:
        self.shares, self.mean, self._variance, self._third = shares, certain, 0.0, 0.0
        self._certain = certain
        for items, chances in shares:
            counts = np.arange(chances.shape[1])
            means = chances @ counts
            self.mean += float(items @ means)
            self._variance += float(items @ (chances * (counts - means[:, None]) ** 2).sum(axis=1))
            self._third += float(items @ (chances * (counts - means[:, None]) ** 3).sum(axis=1))

    def quantiles(self, *levels: float) -> list[int]:
        """The least numbers of spares that are enough with each of these chances."""
        spread = sqrt(self._variance)
        if spread >= _SMOOTH:
            z = special.ndtri(levels)
            skewed = self.mean + spread * z + (z * z - 1) * self._third / (6 * self._variance)
            return [ceil(value - 0.5) for value in skewed]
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
        return [
            round(self._certain) + low + int(np.argmax(cumulative >= level - 1e-9))
            for level in levels
        ]
