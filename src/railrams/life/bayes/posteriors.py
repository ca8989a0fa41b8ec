"""Beliefs about mu and sigma: exact for a constant rate, and on a grid otherwise."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from math import log

import numpy as np
from scipy import special

from railrams.life.estimates import Estimate
from railrams.life.fitting import quantities
from railrams.life.fitting.quantities import Family, Quantity
from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import Exponential, allow_infinities

LogDensity = Callable[[Floats, Floats], Floats]
_DEPTH = 20.0
_COARSE, _FINE, _ROWS = 33, 513, 161


class Belief(ABC):
    """A prior or posterior over a distribution's parameters.

    Estimates are medians, with equal-tailed credible bounds. Means need not exist.
    """

    family: Family
    confidence: float

    @abstractmethod
    def link_quantiles(self, figure: Quantity, shares: Floats) -> Floats:
        """Quantiles of a quantity's link, which must be linear in mu or depend on sigma alone."""

    @allow_infinities
    def estimate(self, figure: Quantity) -> Estimate:
        tail = (1 - self.confidence) / 2
        return Estimate.of(
            *figure.back(self.link_quantiles(figure, np.array([0.5, tail, 1 - tail])))
        )

    @property
    def estimates(self) -> dict[str, Estimate]:
        return {
            name: self.estimate(figure)
            for name, figure in quantities.parameters(self.family).items()
        }

    def mean(self) -> Estimate:
        return self.estimate(quantities.mean(self.family))

    def b_life(self, percent: float) -> Estimate:
        return self.estimate(quantities.quantile(self.family, percent / 100))

    def reliability(self, age: float) -> Estimate:
        if age == 0 and self.family.logarithmic:
            return Estimate(1.0, 1.0, 1.0)
        return self.estimate(quantities.reliability(self.family, age))


@dataclass(frozen=True)
class GammaBelief(Belief):
    """A gamma belief about a constant rate, with shape `failures` and rate `exposure`."""

    failures: float
    exposure: float
    confidence: float
    family = Exponential

    def rate_quantile(self, share: float) -> float:
        return float(special.gammaincinv(self.failures, share)) / self.exposure

    def link_quantiles(self, figure: Quantity, shares: Floats) -> Floats:
        mu = log(self.exposure) - np.log(special.gammainccinv(self.failures, shares))
        return figure.link(mu, np.ones(shares.size))


@dataclass(frozen=True, eq=False)
class GridBelief(Belief):
    """A belief that was integrated numerically.

    A row for each `sigma`: its `weight`, and the `cumulative` belief between its two `mu`.
    """

    family: Family
    confidence: float
    sigma: Floats
    weight: Floats
    mu: Floats
    cumulative: Floats

    def below(self, figure: Quantity, value: float) -> float:
        """The belief that the figure's link is at most `value`."""
        ends = figure.link(self.mu, np.repeat(self.sigma[:, None], 2, axis=1))
        if (ends[:, 0] == ends[:, 1]).all():
            links, cumulative = self._by_sigma(ends[:, 0])
            return float(np.interp(value, links, cumulative))
        place = np.nan_to_num((value - ends[:, 0]) / (ends[:, 1] - ends[:, 0]))
        place = np.clip(place, 0, 1 - 1e-15) * (_FINE - 1)
        cell, rows = place.astype(np.intp), np.arange(place.size)
        low, high = (
            self.cumulative[rows, cell],
            self.cumulative[rows, np.minimum(cell + 1, _FINE - 1)],
        )
        return float(self.weight @ (low + (place - cell) * (high - low)))

    def _by_sigma(self, links: Floats) -> tuple[Floats, Floats]:
        """The marginal of a figure that is a straight line in ln sigma."""
        cumulative, _total = _cumulative(
            np.log(np.maximum(self.weight, 1e-300))[None, :], 8 * _FINE
        )
        fine = np.linspace(links[0], links[-1], 8 * _FINE)
        return (
            (fine, cumulative[0]) if links[0] < links[-1] else (fine[::-1], 1 - cumulative[0, ::-1])
        )

    @allow_infinities
    def link_quantiles(self, figure: Quantity, shares: Floats) -> Floats:
        from scipy.optimize import brentq

        ends = figure.link(self.mu, np.repeat(self.sigma[:, None], 2, axis=1))
        if (ends[:, 0] == ends[:, 1]).all():
            links, cumulative = self._by_sigma(ends[:, 0])
            return np.interp(shares, cumulative, links)
        width = float(np.diff(ends[self.weight.argmax()])[0])
        least, most = float(ends.min()), float(ends.max())

        def excess(value: float, share: float) -> float:
            return self.below(figure, value) - share

        return np.array(
            [brentq(excess, least, most, (p,), xtol=1e-10 * width, maxiter=500) for p in shares]
        )


@allow_infinities
def integrate(
    log_density: LogDensity, family: Family, anchor: float, sigma: float, confidence: float
) -> GridBelief | None:
    """Integrate a density in mu and ln sigma, starting near mu = `anchor` and `sigma`.

    Each row has its own span of mu, so a ridge between the two costs no accuracy. None where the
    density does not fall away: the belief is then improper.
    """

    def rows(log_sigma: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        sigmas = np.exp(log_sigma)[:, None]
        start = np.full(log_sigma.size, 4.0)
        z, heights, closed = _enclose(
            lambda z: log_density(anchor + sigmas * z, sigmas), -start, start, 1e15
        )
        cumulative, total = _cumulative(heights, _FINE)
        mu = anchor + sigmas * z[:, [0, -1]]
        weight = np.nan_to_num(total + np.log(mu[:, 1] - mu[:, 0]), nan=-np.inf, neginf=-np.inf)
        return weight, closed, mu, cumulative

    centre = np.array([log(sigma)])
    span, _heights, closed = _enclose(
        lambda s: rows(s[0])[0][None, :], centre - 1, centre + 1, 60.0
    )
    log_sigma = np.linspace(span[0, 0], span[0, -1], _ROWS)
    log_weight, rows_closed, mu, cumulative = rows(log_sigma)
    weight = special.softmax(log_weight)
    if not closed.all() or not np.isfinite(weight).all() or weight[rows_closed == 0].sum() > 1e-6:
        return None
    return GridBelief(family, confidence, np.exp(log_sigma), weight, mu, np.nan_to_num(cumulative))


def _enclose(
    function: Callable[[Floats], Floats], low: Floats, high: Floats, widest: float
) -> tuple[Floats, Floats, Floats]:
    """For each row, widen or narrow an even grid until it just holds the function's hump."""
    rows = np.arange(low.size)
    for _round in range(60):
        grid = np.linspace(low, high, _COARSE, axis=1)
        heights = function(grid)
        tall = heights >= heights.max(axis=1, keepdims=True) - _DEPTH
        first, last = tall.argmax(axis=1), _COARSE - 1 - tall[:, ::-1].argmax(axis=1)
        open_low, open_high, width = first == 0, last == _COARSE - 1, high - low
        snug = ~open_low & ~open_high & (last - first >= _COARSE // 2)
        moving = ~snug & (width < widest)
        if not moving.any():
            break
        closer = grid[rows, np.maximum(first - 1, 0)], grid[rows, np.minimum(last + 1, _COARSE - 1)]
        low = np.where(moving, np.where(open_low, low - width, closer[0]), low)
        high = np.where(moving, np.where(open_high, high + width, closer[1]), high)
    return grid, heights, (~open_low & ~open_high).astype(np.float64)


def _cumulative(heights: Floats, points: int) -> tuple[Floats, Floats]:
    """Integrate log densities on even grids from 0 to 1, to cumulative shares and log totals."""
    from scipy.integrate import cumulative_simpson
    from scipy.interpolate import CubicSpline

    top = heights.max(axis=1, keepdims=True)
    # A floor far below what counts, so that a cliff cannot make the spline swing.
    relative = np.nan_to_num(np.maximum(heights - top, -8 * _DEPTH), nan=-8 * _DEPTH)
    smooth = CubicSpline(np.linspace(0, 1, heights.shape[1]), relative, axis=1)(
        np.linspace(0, 1, points)
    )
    running = cumulative_simpson(np.exp(smooth), dx=1 / (points - 1), axis=1, initial=0)
    return running / running[:, -1:], top[:, 0] + np.log(running[:, -1])
