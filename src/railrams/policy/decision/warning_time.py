"""How many defects would fail first at another interval between inspections."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import default_rng
from scipy import special

from railrams.life.lifetimes import Floats
from railrams.life.rivals.rival_models import DRAWS

_PHASES = np.linspace(0, 1, 241)
_MANY_DRAWS = 10 * DRAWS


def _timings() -> tuple[Floats, Floats]:
    """Each way in which failures may be spread between two inspections, and its prior weight.

    A failure comes at the rate of the defects whose warning is shorter than the time since the
    inspection. That is flat for those that give none, and rises for the others.
    """
    middles = (_PHASES[1:] + _PHASES[:-1]) / 2
    rising = np.array(
        [
            -np.expm1(-((middles / mean) ** shape))
            for mean in (0.1, 0.3, 1, 3, 30)
            for shape in (0.6, 1, 1, 2)
        ]
    )
    sudden = np.linspace(0, 1, 11)[:, None, None]
    rates = sudden + (1 - sudden) * rising / rising.mean(axis=1, keepdims=True)
    shares = np.cumsum(rates.reshape(-1, middles.size), axis=1) / middles.size
    weights = np.repeat([3, *[1] * 9, 3], len(rising)).astype(np.float64)
    return np.pad(shares, ((0, 0), (1, 0))), weights


@dataclass(frozen=True, eq=False)
class InspectedLog:
    """What inspections every `gap` days have `found`, and how many defects `failed` first.

    `phases` are how far through its gap each failure came, for those where that is known.
    """

    gap: float
    found: int
    failed: int
    phases: Floats

    @cached_property
    def _spreads(self) -> Floats:
        """Draws of the share of failures that have come by each phase."""
        shares, weights = _timings()
        counts = np.histogram(self.phases, _PHASES[::8])[0]
        logs = np.log(np.diff(shares[:, ::8])) @ counts
        ends = np.cumsum(weights * np.exp(logs - logs.max()))
        chosen = np.searchsorted(ends, (np.arange(_MANY_DRAWS) + 0.5) / _MANY_DRAWS * ends[-1])
        return np.asarray(shares[default_rng(0).permutation(chosen)])

    def still_failing(self, days: Floats, draws: int = DRAWS) -> Floats:
        """Draws of the share of today's failures that each interval would not prevent."""
        phase = (days / self.gap).clip(_PHASES[1], 1)
        at = np.minimum(phase / _PHASES[1], _PHASES.size - 1 - 1e-9)
        below, spreads = at.astype(np.intp), self._spreads[:draws]
        share = spreads[:, below] + (at - below) * (spreads[:, below + 1] - spreads[:, below])
        return np.asarray(share / phase)

    def newly_failing(self, days: Floats) -> Floats:
        """The most of today's finds that each interval could turn into failures.

        The log shows only that they last one gap, so none is taken to last longer.
        """
        return 1 - np.minimum(self.gap / days, 1)

    def risk(self, days: float, confidence: float) -> tuple[float, float]:
        """The bounds on the share of defects that would fail first at this interval."""
        tail, at = (1 - confidence) / 2, np.array([days])
        lower = special.betaincinv(self.failed, self.found + 1, tail) if self.failed else 0.0
        upper = special.betaincinv(self.failed + 1, self.found, 1 - tail) if self.found else 1.0
        if days >= self.gap:
            return float(lower), float(upper + (1 - upper) * self.newly_failing(at)[0])
        today = default_rng(1).beta(self.failed + 1, self.found + 1e-9, _MANY_DRAWS)
        shares = today * self.still_failing(at, _MANY_DRAWS)[:, 0]
        least, most = np.quantile(shares, [tail, 1 - tail])
        return float(min(least, lower)), float(min(most, upper))


def missed_by_statement(warning_days: float, days: Floats) -> Floats:
    """Draws of the share of defects that fail first, where only an FMEA tells of their warning.

    Half take its time as the least, as it is meant, and half as the mean, as it often turns out.
    """
    gaps = days / warning_days
    as_least, as_mean = 1 - np.minimum(1 / gaps, 1), 1 + np.expm1(-gaps) / gaps
    return np.tile([as_least, as_mean], (DRAWS // 2, 1))
