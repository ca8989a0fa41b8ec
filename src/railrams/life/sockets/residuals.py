"""Observed against expected failures: the check of a fit where lives are unknown."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import special

from railrams.life.estimates import Significance
from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import LocationScale, allow_infinities
from railrams.life.sockets.naming import by_naming, named_share
from railrams.life.sockets.renewal_rates import Life, RenewalRates
from railrams.life.sockets.sockets import Indices, Sockets, Spells, candidates, sums_by

_MOST_BINS, _FAILURES_A_BIN = 16, 12
_PERIODS = 4
# From this many pools, their own scatter is trusted as the variance of a test.
_MANY_POOLS = 20


class AgeBin(NamedTuple):
    """The failures of positions between two ages. Chance keeps them within `least` and `most`."""

    lower: float
    upper: float
    running: float
    observed: float
    expected: float
    least: int
    most: int


class Precision(NamedTuple):
    """Of an estimate of mu / sigma and ln sigma: its `covariance`, and each pool's `influence`."""

    covariance: Floats
    influence: Floats


class _Cells:
    """Each spell cut at its `edges`, with the failures seen in each piece and those expected."""

    @allow_infinities
    def __init__(self, part: Sockets, stay: float, spells: Spells, edges: Floats) -> None:
        last = np.where(spells.failed, spells.end, np.maximum(spells.working, spells.entry))
        cut = edges.clip(spells.entry[:, None], last[:, None])
        self.running = spells.count[:, None] * np.diff(cut)
        self._live = spell, column = np.nonzero(self.running)
        self._count, start = spells.count[spell], spells.start[spell]
        self._rates = RenewalRates.covering(part, named_share(part), stay)
        since, until = cut[spell, column] - start, cut[spell, column + 1] - start
        # A hidden failure came at some time before it was found.
        idle = np.where(spells.failed, spells.end - spells.working, 0)[spell] / 2
        until = np.clip((spells.end[spell] - idle) - start, since, until)
        self._hazard = self._rates.cumulative(spells.unseen[spell], since, until)
        removals = part.unplaced[part.unplaced.failed]
        spell, removal = candidates(spells, removals)
        shares = spells.count[spell] / np.bincount(removal, spells.count[spell])[removal]
        own = np.flatnonzero(spells.failed)
        spell, shares = np.append(spell, own), np.append(shares, np.ones(own.size))
        since = np.append(removals.working[removal], spells.working[own])[:, None]
        until = np.append(removals.at[removal], spells.end[own])[:, None]
        inner = edges[spell, 1:-1]
        # One that lay hidden is spread over its interval.
        before = np.where(
            until <= inner, 1, ((inner - since) / np.maximum(until - since, 1e-300)).clip(0, 1)
        )
        seen = shares[:, None] * np.diff(before, prepend=0, append=1)
        self.observed = np.column_stack([sums_by(spell, each, len(spells)) for each in seen.T])

    @allow_infinities
    def expected(self, life: Life) -> Floats:
        found = np.zeros(self.running.shape)
        found[self._live] = self._count * self._hazard(self._rates.curves(life))
        return found


def _life(model: LocationScale, shift: float = 0.0, stretch: float = 0.0) -> Life:
    mu, sigma = model.location_scale
    return Life(type(model), mu + shift * sigma, sigma * (1 + stretch))


def failures_by_age(sockets: Sockets, model: LocationScale, confidence: float) -> list[AgeBin]:
    """Observed and expected failures by the age of the position since its asset's were all new."""
    spells = sockets.spells
    bins = int(np.clip(sockets.failures // _FAILURES_A_BIN, 4, _MOST_BINS))
    ages = np.linspace(
        (spells.entry - spells.origin).min(), (spells.end - spells.origin).max(), bins + 1
    )
    sums = np.zeros((3, bins))
    for part in by_naming(sockets):
        own = part.spells.gathered()[0]
        cells = _Cells(part, sockets.usual_stay, own, own.origin[:, None] + ages)
        sums += [
            each.sum(axis=0)
            for each in (cells.running, cells.observed, cells.expected(_life(model)))
        ]
    tails = (1 - confidence) / 2, (1 + confidence) / 2
    return [
        AgeBin(
            *edges, running, observed, expected, *(_poisson_quantile(p, expected) for p in tails)
        )
        for edges, (running, observed, expected) in zip(
            pairwise(ages.tolist()), sums.T.tolist(), strict=True
        )
        if running > 0
    ]


def _poisson_quantile(share: float, mean: float) -> int:
    return int(np.ceil(special.pdtrik(share, mean))) if mean > 1e-9 else 0


@dataclass(frozen=True)
class Residuals:
    """Each pool's failures in a few periods, against a fit. Rows are cells of pool and period.

    `slopes` say how each cell's expectation moves with the fit's parameters. A test allows for
    those having been fitted, so the ageing of a fleet is no trend.
    """

    pool: Indices
    day: Floats
    observed: Floats
    expected: Floats
    slopes: Floats
    estimate: Precision

    @classmethod
    def of(cls, sockets: Sockets, model: LocationScale, estimate: Precision) -> "Residuals":
        columns = []
        lives = _life(model), _life(model, shift=1e-3), _life(model, stretch=1e-3)
        low, high = sockets.spans()
        edges = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, _PERIODS + 1)
        for part in by_naming(sockets):
            spells = part.spells.gathered()[0]
            cells = _Cells(part, sockets.usual_stay, spells, edges[spells.pool])
            cell = (spells.pool[:, None] * _PERIODS + np.arange(_PERIODS)).ravel()
            values = cells.observed, *map(cells.expected, lives)
            columns.append([np.bincount(cell, each.ravel(), edges[:, 1:].size) for each in values])
        sums = np.sum(columns, axis=0)
        cell = np.flatnonzero((sums[1:] > 0).all(axis=0))
        observed, expected, *nudged = sums[:, cell]
        # By the pool's span alone: a day that depended on its failures would make a trend itself.
        first, last = np.full(sockets.pools, np.inf), np.full(sockets.pools, -np.inf)
        np.minimum.at(first, sockets.spells.pool, sockets.spells.first_day)
        np.maximum.at(last, sockets.spells.pool, sockets.spells.last_day)
        pool, period = np.divmod(cell, _PERIODS)
        days = first[pool] + (period + 0.5) / _PERIODS * (last[pool] - first[pool])
        return cls(
            pool,
            days,
            observed,
            expected,
            (np.array(nudged) - expected).T / 1e-3,
            estimate,
        )

    def _score(self, covariates: Floats) -> tuple[Floats, Floats, Floats]:
        """The excess along each covariate, with its plain and its robust variance."""
        centred = covariates - np.average(covariates, axis=0, weights=self.expected)
        excess, moves = centred * (self.observed - self.expected)[:, None], centred.T @ self.slopes
        pools = len(self.estimate.influence)
        by_pool = np.column_stack([sums_by(self.pool, each, pools) for each in excess.T])
        by_pool -= self.estimate.influence @ moves.T
        plain = (
            centred.T @ (centred * self.expected[:, None])
            - moves @ self.estimate.covariance @ moves.T
        )
        many = np.unique(self.pool).size >= _MANY_POOLS * covariates.shape[1]
        return excess.sum(axis=0), plain, by_pool.T @ by_pool if many else plain

    def trend(self) -> tuple[Significance, float] | None:
        """Whether the rate changes with the calendar, and its factor for one deviation of that."""
        if self.day.size < 4 or not (spread := self.day.std()):
            return None
        ((score,), ((plain,),), ((robust,),)) = self._score(
            (self.day - self.day.mean())[:, None] / spread
        )
        if plain < 0.02 * self.expected.sum() or robust <= 0:
            return None
        return Significance.normal(score / np.sqrt(robust)), float(
            np.exp(np.clip(score / plain, -50, 50))
        )

    def scatter(self) -> tuple[Significance, float] | None:
        """Whether the pools differ more than under a Poisson process, and the variances' ratio."""
        observed, expected = (sums_by(self.pool, each) for each in (self.observed, self.expected))
        if (expected > 0).sum() < _MANY_POOLS / 2:
            return None
        # Dean and Lawless's test, which small expectations do not upset.
        excess = ((observed - expected) ** 2 - observed).sum()
        return Significance.normal(excess / np.sqrt(2 * expected @ expected)), float(
            1 + excess / expected.sum()
        )

    def between_groups(self, group_of_pool: Indices) -> Significance | None:
        """Whether groups of pools, numbered from 0, differ in their rate. -1 is in none."""
        groups = group_of_pool[self.pool][:, None] == np.arange(1, group_of_pool.max() + 1)
        if not groups.size:
            return None
        score, _plain, variance = self._score(groups.astype(np.float64))
        scales, axes = np.linalg.eigh(variance)
        if not (kept := scales > 1e-6 * self.expected.sum()).any():
            return None
        return Significance.chi_square(
            ((score @ axes[:, kept]) ** 2 / scales[kept]).sum(), int(kept.sum())
        )
