"""The renewal function: how many failures a position sees when each failed item is replaced."""

from collections.abc import Callable
from math import ceil, log

import numpy as np
from numpy.typing import ArrayLike

from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import Distribution, as_ages

_CELLS = 4096
_ZOOM = 8.0
_SETTLED_AFTER_LIVES = 64


def convolved(one: Floats, other: Floats) -> Floats:
    """The product of two power series, to the length of the first."""
    size = 2 * one.size
    return np.fft.irfft(np.fft.rfft(one, size) * np.fft.rfft(other[: one.size], size), size)[
        : one.size
    ]


def _reciprocal(series: Floats) -> Floats:
    """Invert a power series by Newton's iteration, which doubles the terms that are right."""
    inverse = np.array([1 / series[0]])
    while inverse.size < series.size:
        inverse = np.concatenate([inverse, np.zeros(inverse.size)])
        inverse = 2 * inverse - convolved(convolved(inverse, series), inverse)
    return inverse


class RenewalFunction:
    """The expected failures M(t) at one position, where each failed item is replaced by a new one.

    Call it with an age, or an array of ages, in the model's unit. The renewal equation is solved on
    an even grid whose span suits each age asked for.

    Args:
        model: The life distribution of the items.

    Example:
        >>> from railrams import Exponential, RenewalFunction, Weibull
        >>> round(float(RenewalFunction(Weibull(2.5, 100_000))(100_000)), 4)
        0.7025
        >>> round(float(RenewalFunction(Exponential(100_000))(250_000)), 4)
        2.5
    """

    def __init__(self, model: Distribution) -> None:
        self.model = model
        self._unit = float(model.quantile((1 + model.unreliability(0)) / 2))
        self._mean = float(model.restricted_mean(np.inf))
        self._top = ceil(
            log(_SETTLED_AFTER_LIVES * min(max(self._mean / self._unit, 1), 1e6), _ZOOM)
        )
        self._finest = max(float(model.quantile(1e-4)) / self._unit, _ZOOM**-12)
        self._levels: dict[int, Callable[[Floats], Floats]] = {}

    @property
    def settled(self) -> float:
        """The age from which failures are taken to come at the long-run rate, 1 / mean life."""
        return float(self._unit * _ZOOM**self._top)

    def __call__(self, age: ArrayLike) -> Floats:
        asked = as_ages(age)
        ages = np.atleast_1d(np.minimum(asked, self.settled))
        levels = np.ceil(np.log(np.maximum(ages / self._unit, self._finest)) / log(_ZOOM) - 1e-12)
        later = np.zeros(ages.shape)
        for level in np.unique(levels).astype(int).tolist():
            span, here = self._unit * _ZOOM**level, levels == level
            if level not in self._levels:
                self._levels[level] = self._solve(span)
            later[here] = np.maximum(self._levels[level](ages[here] / span), 0)
        total = (self.model.unreliability(ages) + later).reshape(asked.shape)
        return np.asarray(total + np.maximum(asked - self.settled, 0) / self._mean)

    def _solve(self, span: float) -> Callable[[Floats], Floats]:
        """Solve for the failures after the first, as a function of the share of `span`.

        Only those are interpolated, so that early ages stay exact.
        """
        from scipy.interpolate import CubicSpline

        # Second failures hardly count before the first ones begin, and are even long after.
        earlier, by_now = self.model.unreliability([span / _ZOOM, span])
        cells = 32 if by_now < 1e-3 else _CELLS // 4 if earlier > 0.999 else _CELLS
        grid = np.linspace(0, span, cells + 1)
        failed = self.model.unreliability(grid)
        # Averaging survival over each cell keeps the mean life exact, however coarse the grid.
        surviving = np.diff(self.model.restricted_mean(grid)) / (span / cells)
        at_once = failed[0] / (1 - failed[0])
        steps = convolved((1 + at_once) * failed[1:] - at_once, _reciprocal(surviving))
        later = at_once + np.concatenate([[0], np.cumsum(steps)]) - failed
        return CubicSpline(grid / span, later)
