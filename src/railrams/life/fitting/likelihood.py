"""The log-likelihood of a location-scale distribution, and its maximum.

It is written in (a, b), where z = b * y - a and y is age (or log age) centred and scaled by the
data. Without late entry it is then concave, and no unit of age can upset it.
"""

from dataclasses import dataclass
from math import log

import numpy as np
from numpy.typing import ArrayLike

from railrams.language import N_
from railrams.life.lifetimes import Floats, Lifetimes
from railrams.life.models.distributions import LocationScale, allow_infinities
from railrams.notes import Note, info

NO_SPREAD = info(
    "no-spread",
    N_("All the lives could have ended at one age, so their spread has no estimate."),
)
NO_MAXIMUM = info(
    "no-maximum", N_("The likelihood has no maximum: these data do not pin this distribution down.")
)
LARGEST_LOG = 700.0
_MOST_STEPS = 200
_BLOCK = 200_000
_WARM_START_FROM = 4000


@dataclass(frozen=True)
class Maximum:
    """An estimate, with the covariance of (mu / sigma, ln sigma) at the estimated sigma.

    In those units the covariance stays near 1, whatever the unit of age.
    """

    mu: float
    sigma: float
    covariance: Floats | None
    log_likelihood: float


class Likelihood:
    """The log-likelihood of one set of lives under one family of distributions."""

    @allow_infinities
    def __init__(self, lives: Lifetimes, family: type[LocationScale]) -> None:
        self.lives, self.family = lives.informative, family
        lives = self.lives
        value, count = family.forward(lives.age), lives.count
        anchors = value[lives.failed] if lives.failures else value
        self.centre = float(anchors.mean()) if anchors.size else 0.0
        self.spread = (
            float(value.max(initial=self.centre) - anchors.min(initial=self.centre)) / 3 or 1.0
        )
        y = (value - self.centre) / self.spread
        between = lives.lower < lives.age
        exact, running, late = lives.failed & ~between, ~lives.failed, lives.entry > 0
        self._exact = y[exact], count[exact]
        # Late entry divides by the chance of surviving until then: a suspension counted negatively.
        self._running = (
            np.concatenate([y[running], self.scaled(lives.entry[late])]),
            np.concatenate([count[running], -count[late]]),
        )
        lower = lives.lower[between]
        self._between = np.where(lower > 0, self.scaled(lower), -np.inf), y[between], count[between]
        self._failures = float(self._exact[1].sum())
        jacobian = (self._exact[1] * value[exact]).sum() if family.logarithmic else 0.0
        self._constant = -self._failures * log(self.spread) - float(jacobian)

    def scaled(self, age: Floats) -> Floats:
        return (self.family.forward(age) - self.centre) / self.spread

    def to_point(self, mu: ArrayLike, sigma: ArrayLike) -> Floats:
        return np.array([np.subtract(mu, self.centre) / sigma, np.divide(self.spread, sigma)])

    def from_point(self, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        return self.centre + self.spread * a / b, self.spread / b

    @allow_infinities
    def values(self, a: Floats, b: Floats) -> Floats:
        """The log-likelihood at many points; minus infinity where it cannot be computed."""
        shape = np.broadcast_shapes(a.shape, b.shape)
        a, b = (np.broadcast_to(each, shape).reshape(-1, 1) for each in (a, b))
        standard, (low, high, count) = self.family.standard, self._between
        total = self._constant + self._failures * np.log(b[:, 0])
        step = max(1, _BLOCK // max(len(self.lives), 1))
        for start in range(0, a.size, step):
            rows = slice(start, start + step)
            shift, slope = a[rows], b[rows]
            total[rows] += _sum(
                standard.log_density(slope * self._exact[0] - shift), self._exact[1]
            )
            total[rows] += _sum(
                standard.log_survival(slope * self._running[0] - shift), self._running[1]
            )
            if count.size:
                total[rows] += _sum(
                    standard.log_between(slope * low - shift, slope * high - shift), count
                )
        return np.where(np.isfinite(total), total, -np.inf).reshape(shape)

    @allow_infinities
    def derivatives(self, point: Floats) -> tuple[float, Floats, Floats]:
        """The log-likelihood, its gradient and the information (minus the Hessian)."""
        (a, b), standard = point, self.family.standard
        value = self._constant + self._failures * np.log(b)
        gradient = np.array([0.0, self._failures / b])
        curvature = np.array([0.0, 0.0, -self._failures / b**2])

        def add(y: Floats, first: Floats, second: Floats) -> None:
            moment = second * y
            gradient[:] += -first.sum(), _sum(first, y)
            curvature[:] += second.sum(), -moment.sum(), _sum(moment, y)

        for terms, (y, count) in (
            (standard.density_terms, self._exact),
            (standard.survival_terms, self._running),
        ):
            # In blocks that stay in the processor's cache.
            for start in range(0, y.size, 32_768):
                ys, counts = y[start : start + 32_768], count[start : start + 32_768]
                logs, first, second = terms(b * ys - a)
                value += _sum(logs, counts)
                add(ys, counts * first, counts * second)
        low, high, count = self._between
        if count.size:
            logs = standard.log_between(b * low - a, b * high - a)
            value += _sum(logs, count)
            score = np.zeros((2, count.size))
            for sign, end in (1, high), (-1, low):
                y = np.where(np.isfinite(end), end, 0.0)
                log_density, slope, _second = standard.density_terms(b * y - a)
                ratio = np.where(np.isfinite(end), sign * np.exp(log_density - logs), 0.0)
                add(y, count * ratio, np.where(ratio == 0, 0.0, count * ratio * slope))
                score += -ratio, ratio * y
            outer = (score * count) @ score.T
            curvature -= outer[0, 0], outer[0, 1], outer[1, 1]
        aa, ab, bb = -curvature
        return float(value), gradient, np.array([[aa, ab], [ab, bb]])

    def estimate_at(
        self, point: Floats, *, free: bool, found: tuple[float, Floats, Floats] | None = None
    ) -> Maximum:
        """Turn `point` into an estimate, with its covariance if the information allows one."""
        value, _gradient, information = found or self.derivatives(point)
        (a, b), size = point, 1 + free
        jacobian = np.array([[1, -a / b], [0, -1 / b]])[:, :size]
        block, covariance = information[:size, :size], None
        # Where the likelihood is flat, what is left of the information is rounding noise.
        if (
            np.isfinite(block).all()
            and _is_positive_definite(block)
            and block[0, 0] > 1e-6 * self.lives.failures
        ):
            covariance = jacobian @ np.linalg.solve(block, jacobian.T)
        mu, sigma = self.from_point(a, b)
        return Maximum(float(mu), float(sigma), covariance, value)


def _sum(values: Floats, weights: Floats) -> Floats:
    # Not `@`: for a long vector that wakes a pool of threads, which costs more than it saves.
    return np.asarray(np.einsum("...i,i->...", values, weights))


def _is_positive_definite(information: Floats) -> bool:
    """Positive definite, by a margin that does not depend on the parameters' scales."""
    diagonal = np.diag(information)
    return bool(
        (diagonal > 0).all()
        and (diagonal.size == 1 or information[0, 1] ** 2 < (1 - 1e-10) * diagonal.prod())
    )


def maximise(likelihood: Likelihood, sigma: float | None = None) -> Maximum | Note:
    """The maximum, with `sigma` held if given, or the reason why there is none."""
    lives, free = likelihood.lives, sigma is None
    last_working, first_failed = lives.lower.max(), lives.age[lives.failed].min()
    if free and last_working <= first_failed * (1 + 1e-12):
        return NO_SPREAD
    if not (lives.lower > lives.entry).any():
        return NO_MAXIMUM
    for start in _starts(likelihood, sigma):
        if ascent := _newton_ascent(likelihood, start, free=free):
            found = likelihood.estimate_at(ascent[0], free=free, found=ascent[1])
            in_range = abs(found.mu) < LARGEST_LOG or not likelihood.family.logarithmic
            if found.covariance is not None and in_range:
                return found
    return NO_MAXIMUM


def _starts(likelihood: Likelihood, sigma: float | None) -> list[Floats]:
    lives, standard = likelihood.lives, likelihood.family.standard
    share = np.asarray((lives.failures + 0.5) / (2 * (lives.failures + lives.suspensions + 1)))
    a, highest = -float(standard.quantile(share)), float(likelihood.scaled(lives.age.max()))
    slopes = [1.0, 0.2, 5.0] if sigma is None else [likelihood.spread / sigma]
    # No life may start far out in the tail, from where Newton's steps are short.
    starts = [np.array([max(a, b * highest - 3), b]) for b in slopes]
    if len(lives) >= 10 * _WARM_START_FROM:
        sample = lives[:: len(lives) // _WARM_START_FROM]
        rough = maximise(Likelihood(sample, likelihood.family), sigma) if sample.failures else None
        if isinstance(rough, Maximum):
            starts.insert(0, likelihood.to_point(rough.mu, rough.sigma))
    return starts


def _newton_ascent(
    likelihood: Likelihood, point: Floats, *, free: bool
) -> tuple[Floats, tuple[float, Floats, Floats]] | None:
    """Newton's method, halving any step that does not gain. None unless it truly comes to rest."""
    size, found = 1 + free, likelihood.derivatives(point)
    for _step in range(_MOST_STEPS):
        value, gradient, information = found
        block, step = information[:size, :size], np.zeros(2)
        if not (np.isfinite(value) and np.isfinite(block).all() and block.any()):
            return None
        definite = _is_positive_definite(block)
        if not definite:
            # Late entry can bend the surface the wrong way; keep the step pointing uphill.
            scales, axes = np.linalg.eigh(block)
            block = axes * np.maximum(np.abs(scales), 1e-10 * np.abs(scales).max()) @ axes.T
        step[:size] = np.linalg.solve(block, gradient[:size])
        if (
            definite
            and abs(step[0]) < 1e-7 * (1 + abs(point[0]))
            and abs(step[1]) < 1e-7 * point[1]
        ):
            return point + step, found
        for _halving in range(50):
            trial = point + step
            if trial[1] > 0 and (found := likelihood.derivatives(trial))[0] >= value - 1e-13 * abs(
                value
            ):
                break
            step /= 2
        else:
            return None
        point = trial
        if point[1] < 1e-6:
            return None
    return None
