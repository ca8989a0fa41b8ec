"""The maximum of a socket likelihood, and the region around it that the data allow.

A point is (z, v): z is the standardised value at a typical age, and v is ln sigma. The number of
failures pins z whatever v is, so the search goes along v. The surface can be flat or have several
tops, which is why the whole range of shapes is looked at and not only the curvature at the best.
"""

from bisect import bisect
from dataclasses import dataclass
from functools import cached_property
from math import exp, inf, log, sqrt
from typing import NamedTuple

import numpy as np
from scipy import special

from railrams.life.fitting.confidence_regions import Region
from railrams.life.fitting.likelihood import Maximum
from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import Distribution, LocationScale, allow_infinities
from railrams.life.sockets.likelihood import SocketLikelihood
from railrams.life.sockets.renewal_rates import Life
from railrams.life.sockets.residuals import Precision

# Weibull shapes from 30 down to 0.2.
LEAST_V, MOST_V = -log(30), log(5)
_SCANNED_SHAPES = (1.0, 0.6, 2.5, 4.0, 6.5)
_NUDGE, _TOUCH = 2e-3, 1e-5
# The log-likelihood below a top within which the curvature changes little.
_NEAR = 100
# A step that promises less log-likelihood than this is the last.
FINE = 1e-4
# The robust variance is drawn towards the plain one as if that came from this many pools.
_PLAIN_POOLS = 10


class Slice(NamedTuple):
    """The best z for one v, the log-likelihood there, and its curvature in z."""

    v: float
    z: float
    height: float
    curvature: float


@dataclass(frozen=True)
class Top:
    """A maximum at `point`, with the information there, the covariance, and each pool's score."""

    point: Floats
    height: float
    information: Floats
    covariance: Floats
    scores: Floats

    @cached_property
    def stretch(self) -> Floats:
        """How much wider than its curvature says the estimate is, as a map of (z, v).

        It keeps v apart, so that a region's slices stay slices.
        """
        plain, robust = (
            np.linalg.cholesky(each[::-1, ::-1])
            for each in (np.linalg.inv(self.information), self.covariance)
        )
        return np.asarray((robust @ np.linalg.inv(plain))[::-1, ::-1])


class Search:
    """Looks for one family's best fit. `fixed_sigma` holds sigma, as for an exponential."""

    def __init__(
        self,
        likelihood: SocketLikelihood,
        family: type[LocationScale],
        fixed_sigma: float | None = None,
    ) -> None:
        self.likelihood, self.family, self.fixed_sigma = likelihood, family, fixed_sigma
        sockets, spells = likelihood.sockets, likelihood.sockets.spells
        reach = float(np.average(spells.end - spells.origin, weights=spells.count))
        self._mean = sockets.exposure / max(sockets.failures, 0.5)
        limit = (
            inf if sockets.practice.repaired else min(self._mean, sockets.practice.interval or inf)
        )
        self.anchor = min(reach, limit)
        self._unit = 1.0 if family.logarithmic else self.anchor
        self._slices: list[Slice] = []

    def life(self, z: float, v: float) -> Life:
        sigma = self._unit * exp(v)
        return Life(self.family, float(self.family.forward(self.anchor)) - sigma * z, sigma)

    def _height(self, z: float, v: float) -> float:
        return self.likelihood.value(self.life(z, v))

    @allow_infinities
    def slice_at(self, v: float, tolerance: float = 0.02) -> Slice:
        """Find the best z by parabolas, starting from the nearest slices so far."""
        z, curvature = self._guess(v)
        height = self._height(z, v)
        for _step in range(30):
            nudge = min(0.5 / sqrt(curvature), 0.3)
            below, above = self._height(z - nudge, v), self._height(z + nudge, v)
            bend, slope = (2 * height - below - above) / nudge**2, (above - below) / (2 * nudge)
            if 0 < bend < inf:
                curvature, step = bend, min(max(slope / bend, -1.5), 1.5)
                if abs(step) < 2 * nudge and slope * step < 50 * tolerance:
                    z, height = z + step, height + slope * step / 2
                    break
            else:
                step = 0.7 if above > below else -0.7
            while (trial := self._height(z + step, v)) < height and abs(step) > 1e-3:
                step /= 3
            if trial < height:
                break
            z, height = z + step, trial
        found = Slice(v, z, height, curvature)
        self._slices.insert(bisect(self._slices, found), found)
        return found

    def _guess(self, v: float) -> tuple[float, float]:
        known = [each for each in self._slices if each.height > -inf]
        if not known:
            share = np.asarray(-np.expm1(-min(self.anchor / self._mean, 20)))
            return float(self.family.standard.quantile(share)), self.likelihood.sockets.failures + 1
        vs, zs, _heights, curvatures = np.array(known).T
        return float(np.interp(v, vs, zs)), float(np.interp(v, vs, curvatures))

    @allow_infinities
    def near(self, other: Distribution) -> Slice:
        """A start that has failed as often as another model, at two typical ages."""
        ages = self.anchor * np.array([0.5, 1.0])
        z = self.family.standard.quantile(
            other.unreliability(ages).clip([1e-12, 2e-12], [0.99, 0.999])
        )
        sigma = np.diff(self.family.forward(ages))[0] / (z[1] - z[0]) / self._unit
        return Slice(float(np.clip(log(sigma), LEAST_V + 0.1, MOST_V - 0.1)), float(z[1]), 0, 0)

    def highest_top(self, top: Top | None) -> Top | None:
        """Look over the usual shapes, and climb from the best of them if it is above this `top`."""
        best = max((self.slice_at(-log(each), 0.2) for each in _SCANNED_SHAPES), key=_height_of)
        return top if top and top.height >= best.height else self.climb(best)

    @allow_infinities
    def climb(self, start: Slice, tolerance: float = FINE) -> Top | None:
        """Newton's method from a slice. None unless it comes to rest within the range."""
        point, size = np.array([start.z, start.v]), 1 if self.fixed_sigma else 2
        terms, gain, kept = self._terms(point), inf, None
        for _step in range(60):
            height = _total(terms)
            scores, information = self._derivatives(point, terms, size, kept)
            if not (np.isfinite(information).all() and np.isfinite(scores).all()):
                return None
            scales, axes = np.linalg.eigh(information)
            gradient, step = scores.sum(axis=1), np.zeros(2)
            step[:size] = axes @ (gradient @ axes / np.maximum(np.abs(scales), 1e-3))
            before, gain = gain, gradient @ step[:size] / 2
            # A rough fit keeps its curvature while the steps converge, which halves their work.
            converging = tolerance > FINE and scales.min() > 1e-2 and gain < min(before / 5, _NEAR)
            kept = information if converging else None
            if scales.min() > 1e-2 and gain < tolerance:
                covariance = self._covariance(scores, information)
                return Top(point + step, height + gain, information, covariance, scores)
            step /= max(np.abs(step).max() / 0.8, 1)
            while _total(terms := self._terms(point + step)) < height:
                kept = None
                if np.abs(step := step / 3).max() < 1e-7:
                    if scales.min() <= 1e-2 or gain >= 1e-2:
                        return None
                    covariance = self._covariance(scores, information)
                    return Top(point, height, information, covariance, scores)
            point = point + step
            if size == 2 and not LEAST_V < point[1] < MOST_V:
                return None
        return None

    def _terms(self, point: Floats) -> Floats:
        return self.likelihood.by_pool(self.life(*point))

    def _derivatives(
        self, point: Floats, terms: Floats, size: int, known: Floats | None
    ) -> tuple[Floats, Floats]:
        """Each pool's gradient; and minus the Hessian of the whole, unless that is `known`."""
        axes = np.eye(2)[:size]
        if known is not None:
            ahead = np.array([self._terms(point + _TOUCH * axis) for axis in axes])
            return (ahead - terms) / _TOUCH, known
        above, below = (
            np.array([self._terms(point + side * _NUDGE * axis) for axis in axes])
            for side in (1, -1)
        )
        up, height = above.sum(axis=1), _total(terms)
        information = np.diag(2 * height - up - below.sum(axis=1))
        if size == 2:
            information += (1 - np.eye(2)) * (up.sum() - height - self._height(*(point + _NUDGE)))
        return (above - below) / (2 * _NUDGE), information / _NUDGE**2

    def _covariance(self, scores: Floats, information: Floats) -> Floats:
        """The sandwich, by pool, where the likelihood is not exact."""
        plain = np.linalg.inv(information)
        if self.likelihood.is_exact:
            return np.asarray(plain)
        spells = self.likelihood.sockets.spells
        running = np.bincount(spells.pool, spells.count * (spells.end - spells.entry))
        pools = running.sum() ** 2 / (running @ running)
        free = max(pools - len(scores), 0.0)
        scatter = (pools * (scores @ scores.T) * (free > 0) + _PLAIN_POOLS * information) / (
            free + _PLAIN_POOLS
        )
        # Student's t, since that variance is itself estimated.
        widened = (special.stdtrit(free + 2 * _PLAIN_POOLS, 0.975) / special.ndtri(0.975)) ** 2
        return np.asarray(widened * plain @ scatter @ plain)

    @property
    def highest(self) -> float:
        """The highest of the slices so far."""
        return max(each.height for each in self._slices)

    def as_maximum(self, top: Top) -> tuple[Maximum, Precision]:
        (z, v), size = top.point, len(top.information)
        life, jacobian = self.life(z, v), np.array([[-1.0, -z], [0, 1]])[:, :size]
        covariance = jacobian @ top.covariance @ jacobian.T
        influence = (jacobian @ np.linalg.solve(top.information, top.scores)).T
        found = Maximum(float(life.mu), life.sigma, covariance, float(top.height))
        return found, Precision(covariance, influence)

    @allow_infinities
    def profile(self, top: Top, fall: float) -> list[Slice]:
        """Slices on both sides of the top, until they lie `fall` below it or the range ends."""
        z, v = top.point
        if not any(each.v == v for each in self._slices):
            self._slices = sorted([*self._slices, Slice(v, z, top.height, top.information[0, 0])])
        error = sqrt(np.linalg.inv(top.information)[1, 1])
        for side, limit in (-1, LEAST_V), (1, MOST_V):
            at, step = v, min(0.7 * error, 0.25)
            while at != limit:
                at = min(max(at + side * step, LEAST_V), MOST_V)
                near = [each for each in self._slices if abs(each.v - at) < 1e-9]
                height = (near[0] if near else self.slice_at(at)).height
                beyond = [each.height for each in self._slices if side * (each.v - at) > 0]
                if max([height, *beyond]) < top.height - fall:
                    break
                step = min(1.2 * step, 0.35)
        return list(self._slices)

    @allow_infinities
    def region(self, top: Top, radius: float) -> Region:
        """The outline on which twice the fall in log-likelihood is `radius` squared."""
        if self.fixed_sigma:
            half = radius * sqrt(top.covariance[0, 0])
            points, endless = top.point[:, None] + [[-half, half], [0, 0]], np.zeros(2, dtype=bool)
        else:
            slices = [each for each in self.profile(top, radius**2 / 2) if each.height > -inf]
            vs, zs, heights, curvatures = np.array(slices).T
            # The signed root of the fall is nearly straight, so it interpolates well.
            roots = np.sign(vs - top.point[1]) * np.sqrt(2 * np.maximum(top.height - heights, 0))
            v = np.interp(np.linspace(0, vs.size - 1, 200 * vs.size), np.arange(vs.size), vs)
            spare = radius**2 - np.interp(v, vs, roots) ** 2
            v, spare = v[spare >= 0], spare[spare >= 0]
            z, half = (
                np.interp(v, vs, zs),
                np.sqrt(spare / np.exp(np.interp(v, vs, np.log(curvatures)))),
            )
            # In z it leans as a Poisson likelihood does in the logarithm of its rate.
            z -= half * np.sqrt(spare / self.likelihood.sockets.failures) / 6
            outline = np.array([np.append(z - half, (z + half)[::-1]), np.append(v, v[::-1])])
            endless = (outline[1] <= LEAST_V) | (outline[1] >= MOST_V)
            points = top.point[:, None] + top.stretch @ (outline - top.point[:, None])
        sigma = self._unit * np.exp(points[1])
        return Region(self.family.forward(self.anchor) - sigma * points[0], sigma, endless)


def _total(terms: Floats) -> float:
    total = float(terms.sum())
    return total if np.isfinite(total) else -inf


def _height_of(each: Slice) -> float:
    return each.height
