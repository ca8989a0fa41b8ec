"""Likelihood-ratio confidence regions. A quantity's bounds are its extremes over the outline."""

from dataclasses import astuple, dataclass
from math import log, pi

import numpy as np

from railrams.life.fitting.likelihood import Likelihood, Maximum
from railrams.life.lifetimes import Flags, Floats, Lifetimes
from railrams.life.models.distributions import allow_infinities

_OUTLINE_POINTS = 4096
_MOST_RAYS = 1024
_FARTHEST = 1e5
# In ln sigma. A region that reaches this far has no end.
_WIDEST_STRETCH = 9.0


@dataclass(frozen=True)
class Region:
    """Points around the region. Where `open`, it goes on without end."""

    mu: Floats
    sigma: Floats
    open: Flags


@allow_infinities
def likelihood_region(
    likelihood: Likelihood, best: Maximum, radius: float, *, free: bool
) -> Region:
    """The outline on which twice the fall in log-likelihood is `radius` squared.

    It is traced along rays from the maximum, in units in which the Fisher region is a circle.
    Rays are doubled until a Fourier series through them predicts the new ones.
    """
    centre = likelihood.to_point(best.mu, best.sigma)
    top, _gradient, information = likelihood.derivatives(centre)

    def region(directions: Floats, lengths: Floats, endless: Flags) -> Region:
        return Region(*likelihood.from_point(*(centre[:, None] + directions * lengths)), endless)

    if not free:
        directions = np.array([[-1.0, 1.0], [0.0, 0.0]]) / np.sqrt(information[0, 0])
        return region(directions, *_ray_lengths(likelihood, centre, top, directions, radius))
    axes = np.linalg.inv(np.linalg.cholesky(information)).T

    def rays(count: int, offset: float = 0.0) -> Floats:
        angles = 2 * pi * (np.arange(count) + offset) / count
        return np.asarray(axes @ np.array([np.cos(angles), np.sin(angles)]))

    count = 8 if len(likelihood.lives) > 2000 else 32
    lengths, endless = _ray_lengths(likelihood, centre, top, rays(count), radius)
    while count < _MOST_RAYS:
        more, more_endless = _ray_lengths(likelihood, centre, top, rays(count, 0.5), radius)
        error = np.abs(_resampled(1 / lengths, 2 * count)[1::2] * more - 1).max()
        lengths, endless = (
            np.column_stack([lengths, more]).ravel(),
            np.column_stack([endless, more_endless]).ravel(),
        )
        count *= 2
        if error < 1e-4 and not endless.any():
            smooth = 1 / _resampled(1 / lengths, _OUTLINE_POINTS)
            return region(rays(_OUTLINE_POINTS), smooth, np.zeros(_OUTLINE_POINTS, dtype=bool))
    traced = region(rays(count), lengths, endless)
    if not likelihood.lives.has_late_entry:
        return traced
    # Late entry can draw the region out along a thin, curved ridge that no ray follows.
    sliced = _by_slices(likelihood, centre, top - radius**2 / 2)
    return Region(
        *(np.concatenate(pair) for pair in zip(astuple(traced), astuple(sliced), strict=True))
    )


def _by_slices(likelihood: Likelihood, centre: Floats, level: float) -> Region:
    """Trace the region by finding, for each b, the a at which the log-likelihood is `level`."""
    reach = np.geomspace(1e-3, _WIDEST_STRETCH, 60)
    stretch = np.concatenate([-reach[::-1], [0], reach])
    outside = _profile_maxima(likelihood, centre, centre[1] * np.exp(stretch))[1] < level
    below, above = stretch[outside & (stretch < 0)], stretch[outside & (stretch > 0)]
    ends = below.max(initial=-_WIDEST_STRETCH), above.min(initial=_WIDEST_STRETCH)
    stretch = np.interp(np.cos(np.linspace(pi, 0, 200)), [-1, 1], ends)
    b = centre[1] * np.exp(stretch)
    crest, height = _profile_maxima(likelihood, centre, b)
    kept = height >= level
    crest, b, endless = (
        np.tile(crest[kept], 2),
        np.tile(b[kept], 2),
        np.tile(np.abs(stretch[kept]) >= _WIDEST_STRETCH, 2),
    )
    side = np.repeat([-1.0, 1.0], kept.sum())
    low, high = np.zeros(b.size), np.full(b.size, np.arcsinh(_FARTHEST))
    endless |= likelihood.values(crest + side * _FARTHEST, b) >= level
    for _step in range(32):
        middle = (low + high) / 2
        inside = likelihood.values(crest + side * np.sinh(middle), b) >= level
        low, high = np.where(inside, middle, low), np.where(inside, high, middle)
    return Region(*likelihood.from_point(crest + side * np.sinh(low), b), endless)


def _profile_maxima(likelihood: Likelihood, centre: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Find the best a for each b, and the log-likelihood there."""
    middle, half = np.zeros(b.size), float(np.arcsinh(_FARTHEST))
    for points in 61, *[9] * 10:
        grid = middle[:, None] + np.linspace(-half, half, points)
        heights = likelihood.values(centre[0] + np.sinh(grid), b[:, None])
        middle, half = grid[np.arange(b.size), heights.argmax(axis=1)], 2 * half / (points - 1)
    return centre[0] + np.sinh(middle), heights.max(axis=1)


def _resampled(values: Floats, count: int) -> Floats:
    spectrum = np.fft.rfft(values)
    spectrum[-1] /= 2
    return np.fft.irfft(spectrum, count) * count / values.size


def _ray_lengths(
    likelihood: Likelihood, centre: Floats, top: float, directions: Floats, radius: float
) -> tuple[Floats, Flags]:
    """How far along each ray the outline lies, by secants on a fall that is nearly linear."""
    limit = np.where(
        directions[1] < 0, np.minimum(-(1 - 1e-9) * centre[1] / directions[1], _FARTHEST), _FARTHEST
    )
    low, high = np.zeros(limit.size), np.full(limit.size, np.inf)
    before, fall_before = np.zeros(limit.size), np.zeros(limit.size)
    length = np.minimum(radius, limit / 2)
    for step in range(100):
        fall = np.sqrt(
            np.maximum(2 * (top - likelihood.values(*(centre[:, None] + directions * length))), 0)
        )
        inside = fall < radius
        low, high = np.where(inside, length, low), np.where(inside, high, length)
        endless = inside & (length >= limit)
        done = endless | (np.abs(fall - radius) < 1e-7) | (high - low < 1e-10 * length)
        if done.all():
            break
        secant = length + (radius - fall) * (length - before) / (fall - fall_before)
        safe = (low < secant) & (secant < high) & (step < 12)
        fallback = np.where(np.isinf(high), 4 * length, (low + high) / 2)
        before, fall_before = length, fall
        length = np.where(done, length, np.minimum(np.where(safe, secant, fallback), limit))
    return length, endless


def no_failure_region(lives: Lifetimes, sigma: float, confidence: float) -> Region:
    """The Weibull scales, at a known shape, under which no failure is not too unlikely."""
    oldest = float(lives.age.max())
    exposure = lives.count @ (
        (lives.age / oldest) ** (1 / sigma) - (lives.entry / oldest) ** (1 / sigma)
    )
    least = log(oldest) + sigma * log(exposure / -log(1 - confidence))
    return Region(np.array([least, least + sigma]), np.full(2, sigma), np.array([False, True]))
