"""One shape of hazard fitted to a table of ages, with a factor for the calendar if wanted."""

from functools import cached_property
from math import inf, log

import numpy as np
from numpy.random import Generator
from scipy import special

from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import Distribution, allow_infinities
from railrams.life.rivals.age_table import AgeTable
from railrams.life.rivals.calendars import Calendar, usual_factor
from railrams.life.rivals.hazard_shapes import HazardShape

_NO_TERMS = np.zeros((0, 1))
_CALENDAR_SPREAD, _NUDGE, _CLOSE_ENOUGH = 2.0, 1e-5, 0.02
_STEP_LENGTHS = np.array([2, 1, 0.4, 0.1, 0.02])[:, None]
_GROUPS, _LEAST_EXPECTED = 30, 8
_PROPOSALS_A_DRAW, _WIDER = 3, 1.25


class HazardFit:
    """The posterior of a shape, under which each cell's events are Poisson.

    The logarithm of the `calendar`'s factor is a sum of the rows of `basis`.
    """

    def __init__(
        self,
        shape: HazardShape,
        table: AgeTable,
        calendar: Calendar | None = None,
        basis: Floats = _NO_TERMS,
    ) -> None:
        self.shape, self.table, self.calendar, self.basis = shape, table, calendar, basis
        self._size = len(shape.spreads)
        bands = int(np.flatnonzero(table.items.any(axis=1)).max(initial=0)) + 1
        self._events, self._items = table.events[:bands], table.items[:bands]
        if not calendar:
            self._events, self._items = (
                each.sum(axis=1, keepdims=True) for each in (self._events, self._items)
            )
        self._log_ages = np.log(table.edges[1:] / table.typical_age)
        early = self._log_ages[:bands] <= 0
        widths = np.diff(table.edges)[:bands] / table.typical_age
        rate = (self._events[early].sum() + 0.5) / (self._items.sum(axis=1) * widths)[early].sum()
        starts = np.pad(np.array(shape.starts, np.float64), ((0, 0), (0, len(self.basis))))
        starts[:, shape.levels] += log(rate)
        self._centre = starts.mean(axis=0)
        self._spreads = np.append(shape.spreads, [_CALENDAR_SPREAD] * len(self.basis))
        self._height, self._best, self._information = max(
            map(self._climb, starts), key=lambda found: found[0]
        )

    def _factors(self, values: Floats) -> Floats:
        factors = np.exp(values[:, self._size :] @ self.basis)
        return factors / usual_factor(self.calendar, factors)

    def _rises(self, values: Floats, bands: int | None = None) -> Floats:
        """What each band adds to the cumulative hazard."""
        rises = self.shape.cumulative(values[:, : self._size], self._log_ages[:bands])
        rises[:, 1:] -= rises[:, :-1].copy()
        return np.asarray(np.fmax(rises, 1e-30))

    def _hazards(self, values: Floats) -> Floats:
        rises = self._rises(values, len(self._items))[:, :, None]
        hazards = rises * self._factors(values)[:, None] if self.calendar else rises
        return hazards.reshape(len(values), -1)

    def _log_likelihoods(self, values: Floats) -> Floats:
        hazards = self._hazards(values)
        return np.asarray(np.log(hazards) @ self._events.ravel() - hazards @ self._items.ravel())

    def _heights(self, values: Floats) -> Floats:
        prior = (((values - self._centre) / self._spreads) ** 2).sum(axis=1) / 2
        return np.asarray(np.fmax(self._log_likelihoods(values) - prior, -inf))

    @allow_infinities
    def _climb(self, point: Floats) -> tuple[float, Floats, Floats]:
        """Fisher's scoring."""
        nudges, prior = _NUDGE * np.eye(point.size + 1, point.size, -1), self._spreads**-2.0
        height = float(self._heights(point[None])[0])
        for _step in range(40):
            hazards = self._hazards(point + nudges)
            slopes = np.log(hazards[1:] / hazards[0]) / _NUDGE
            expected = hazards[0] * self._items.ravel()
            information = (slopes * expected) @ slopes.T + np.diag(prior)
            gradient = slopes @ (self._events.ravel() - expected) - (point - self._centre) * prior
            step = np.linalg.solve(information, gradient)
            trials = point + _STEP_LENGTHS * step / max(np.abs(step).max(), 1)
            heights = self._heights(trials)
            if (gain := heights.max() - height) > 0:
                point, height = trials[heights.argmax()], float(heights.max())
            if not gain > _CLOSE_ENOUGH:
                break
        return height, point, information

    @cached_property
    def aic(self) -> float:
        return float(2 * self._best.size - 2 * self._log_likelihoods(self._best[None])[0])

    def misfit(self) -> float:
        """Chi-square for up to three bends that a shape with two parameters has missed."""
        rises = self.rises[: len(self._items)]
        expected, events = rises * self.items[: rises.size], self._events.sum(axis=1)
        along = np.log(np.cumsum(rises) - rises / 2).clip(-12, 3)
        powers = (
            np.polynomial.legendre.legvander((along + 4.5) / 7.5, 4) * np.sqrt(expected)[:, None]
        )
        axes = np.linalg.qr(powers)[0][:, 2:]
        return float((((events - expected) / np.sqrt(expected + 1e-12) @ axes) ** 2).sum())

    def lack_of_fit(self) -> float:
        """The p-value of Pearson's test, on groups of bands."""
        expected = self.rises * self.items
        size = max(expected.sum() / _GROUPS, _LEAST_EXPECTED)
        group = ((np.cumsum(expected) - expected / 2) // size).astype(np.intp)
        group = np.minimum(group, max(int(expected.sum() // size) - 1, 0))
        seen, due = (np.bincount(group, each) for each in (self.table.events.sum(axis=1), expected))
        degrees = np.count_nonzero(due) - self._size
        statistic = ((seen - due) ** 2 / np.maximum(due, 1e-9)).sum()
        return float(special.chdtrc(degrees, statistic)) if degrees > 0 else 1.0

    @property
    def model(self) -> Distribution:
        return self.shape.model(self._best, self.table.typical_age)

    @property
    @allow_infinities
    def rises(self) -> Floats:
        return np.asarray(self._rises(self._best[None])[0])

    @property
    def items(self) -> Floats:
        """The items at risk in each band, each counted by the factor of its period."""
        if not self.calendar:
            return np.asarray(self.table.items.sum(axis=1))
        return np.asarray(self.table.items @ self._factors(self._best[None])[0])

    @allow_infinities
    def draw(self, count: int, random: Generator) -> Floats:
        """Draws of each band's hazard, resampled from a normal curve around the top."""
        root = np.linalg.cholesky(np.linalg.inv(self._information))
        normal = random.standard_normal((count * _PROPOSALS_A_DRAW, self._best.size))
        values = self._best + _WIDER * normal @ root.T
        logs = self._heights(values) + (normal**2).sum(axis=1) / 2
        weights = np.cumsum(np.exp(logs - logs.max()))
        chosen = np.searchsorted(weights, (np.arange(count) + 0.5) / count * weights[-1])
        return self._rises(values[chosen])
