"""Probability paper: where failures are plotted, how straight they lie, and their line."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from railrams.life.lifetimes import Floats, Lifetimes
from railrams.life.models.distributions import Distribution, LocationScale, allow_infinities
from railrams.life.nonparametric.kaplan_meier import SurvivalCurve, kaplan_meier
from railrams.life.nonparametric.turnbull import turnbull

# Rows with larger counts are plotted as steps, not as a point for each item.
_MOST_POINTS = 5_000_000


class Points(NamedTuple):
    """Failure ages in order, and the share failed at each."""

    age: Floats
    share: Floats


def plotting_positions(lives: Lifetimes, model: Distribution | None = None) -> Points:
    """Johnson's adjusted ranks with Benard's formula, failures before suspensions in a tie.

    Ranks need exact lives watched from new. Late entry takes the middle of each Kaplan-Meier step,
    and interval data the end of each Turnbull step. Where no item was watched from new, `model`
    supplies the share that had failed before the first entry.
    """
    lives = lives.informative
    if not (lives.has_intervals or lives.has_late_entry or lives.failures > _MOST_POINTS):
        return _adjusted_ranks(lives)
    curve = _turnbull(lives) if lives.has_intervals else kaplan_meier(lives)
    surviving, total = curve.survival, lives.count.sum()
    if lives.has_intervals:
        # Benard's formula again, which keeps a last step to zero on the paper.
        surviving = 1 - np.maximum(total * (1 - surviving) - 0.3, total * (1 - surviving) / 2) / (
            total + 0.4
        )
    else:
        surviving = (np.concatenate([[1.0], surviving[:-1]]) + surviving) / 2
    if model is not None and lives.entry.min() > 0:
        surviving = surviving * model.reliability(lives.entry.min())
    kept = (surviving > 1e-12) & (surviving < 1)
    return Points(curve.age[kept], 1 - surviving[kept])


@lru_cache(maxsize=8)
def _turnbull(lives: Lifetimes) -> SurvivalCurve:
    """Turnbull's curve, cached since it is slow and the same for every distribution's paper."""
    return turnbull(lives, bounds=False)


def _adjusted_ranks(lives: Lifetimes) -> Points:
    lives = lives[np.lexsort((~lives.failed, lives.age))]
    total = lives.count.sum()
    left = (total - np.cumsum(lives.count) + lives.count)[lives.failed]
    counts = lives.count[lives.failed].astype(np.int64)
    within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    reverse_rank = np.repeat(left, counts) - within
    # Each failure takes 1 / (reverse rank + 1) of the ranks that are left.
    rank = -(total + 1) * np.expm1(np.cumsum(np.log1p(-1 / (reverse_rank + 1))))
    return Points(np.repeat(lives.age[lives.failed], counts), (rank - 0.3) / (total + 0.4))


def _on_paper(points: Points, family: type[LocationScale]) -> tuple[Floats, Floats]:
    return family.forward(points.age), family.standard.quantile(points.share)


def correlation(points: Points, family: type[LocationScale]) -> float | None:
    """How straight the points lie on the family's paper, or None if they are too few."""
    if points.age.size < 3 or points.age[0] == points.age[-1]:
        return None
    value, z = _on_paper(points, family)
    return float(np.corrcoef(value / np.abs(value).max(), z)[0, 1])


@allow_infinities
def anderson_darling(points: Points, model: Distribution) -> float | None:
    """The weighted squared distance between the steps and the fitted curve, integrated exactly."""
    if not points.age.size:
        return None
    z = np.concatenate(
        [[0], np.clip(model.unreliability(points.age), 1e-300, 1 - 1e-12), [1 - 1e-12]]
    )
    p = np.concatenate([[0], points.share])
    low = np.concatenate([[0], p[1:] ** 2 * np.diff(np.log(z[1:]))])
    return float(points.age.size * (low - np.diff(z) - (1 - p) ** 2 * np.diff(np.log1p(-z))).sum())


def regression(
    points: Points, family: type[LocationScale], sigma: float | None, *, on_rank: bool
) -> tuple[float, float] | None:
    """mu and sigma by least squares: of age on rank, as Minitab does, or of rank on age."""
    if not points.age.size or (sigma is None and points.age[0] == points.age[-1]):
        return None
    value, z = _on_paper(points, family)
    if family.name == "exponential":
        # A line through the origin of age against cumulative hazard.
        age, hazard = points.age / points.age[-1], np.exp(z)
        slope = age @ hazard / (hazard @ hazard) if on_rank else age @ age / (age @ hazard)
        return float(np.log(slope * points.age[-1])), 1.0
    if sigma is None:
        (of_value, between), (_same, of_z) = np.cov(value, z)
        sigma = float(between / of_z if on_rank else of_value / between)
    return float(value.mean() - sigma * z.mean()), sigma
