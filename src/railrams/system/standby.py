"""Cold standby: spares that do not age until a perfect switch brings each in."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from railrams.checks import check_positive
from railrams.language import N_
from railrams.life.distributions import as_ages, at_the_limits
from railrams.life.lifetimes import Floats
from railrams.notes import refusal

MOST_UNITS = 20


@dataclass(frozen=True)
class ColdStandby:
    """The life of units with constant failure `rates`, used one after another."""

    rates: tuple[float, ...]

    def __post_init__(self) -> None:
        if not 0 < len(self.rates) <= MOST_UNITS:
            template = N_("A standby group has 1 to {most} units.")
            raise refusal("bad-block", template, most=MOST_UNITS)
        for rate in self.rates:
            check_positive(rate=rate)

    def mean(self) -> float:
        return sum(1 / rate for rate in self.rates)

    @at_the_limits
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """From the chain's transition matrix, built of positive terms so that tails keep digits."""
        ages, rates = as_ages(age), np.array([*self.rates, 0.0])
        times, top = np.minimum(ages.ravel(), 1000 * self.mean()), rates.max()
        halvings = max(0, int(np.ceil(np.log2(2 * top * times.max(initial=1 / top)))))
        step = times[:, None, None] / 2.0**halvings
        shifted = (np.diag(top - rates) + np.diag(rates[:-1], 1)) * step
        term = total = np.broadcast_to(np.eye(rates.size), shifted.shape)
        for order in range(1, rates.size + 16):
            term = term @ shifted / order
            total = total + term
        moves, own = total * np.exp(-top * step), np.arange(rates.size)
        for done in range(1, halvings + 1):
            moves = moves @ moves
            # Squaring doubles the error of staying put, which is known exactly.
            moves[:, own, own] = np.exp(-rates * step[:, 0] * 2.0**done)
        failed, working = moves[:, 0, -1], moves[:, 0, :-1].sum(axis=1)
        hazard: Floats = np.where(failed < 0.5, -np.log1p(-failed), -np.log(working))
        return hazard.reshape(ages.shape)
