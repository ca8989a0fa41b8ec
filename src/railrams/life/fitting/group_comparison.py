"""Whether groups of lives differ."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from railrams.language import N_
from railrams.life.estimates import Significance
from railrams.life.fitting.fit import FitOptions, fit, fit_groups
from railrams.life.fitting.fit_result import Fit, Method
from railrams.life.lifetimes import Floats, Lifetimes
from railrams.life.models.composites import Mixture
from railrams.life.nonparametric.kaplan_meier import at_risk, failure_ages
from railrams.notes import refusal

_MOST_CELLS = 50_000_000


@dataclass(frozen=True)
class GroupComparison:
    """The fits of several groups of lives, with tests of whether the groups differ.

    `compare_groups` returns one. Each test has a chi-square `statistic`, its `degrees` of freedom
    and a `p_value`. A small p-value means that the groups differ.

    Attributes:
        fits: The fit of each group, by its label.
        weights: The number of items by which each group counts in the mixture.
        log_rank: The log-rank test, which assumes no distribution. It is None where the data allow
            none, as with failures that are known only to an interval.
        likelihood_ratio: The test of separate fits against one common fit. It is None unless there
            are two groups or more, each with an estimate.
        mixture: The groups pooled, or None where a group has no estimate.

    Example:
        >>> from railrams import Lifetimes, compare_groups
        >>> lives = Lifetimes([20_000, 40_000, 70_000, 110_000])
        >>> found = compare_groups(lives, ["A", "A", "B", "B"], "exponential")
        >>> found.weights, round(found.mixture.mean())
        ({'A': 2, 'B': 2}, 60000)
    """

    fits: Mapping[Any, Fit]
    weights: Mapping[Any, float]
    log_rank: Significance | None
    likelihood_ratio: Significance | None
    mixture: Mixture | None


def compare_groups(
    lives: Lifetimes,
    groups: ArrayLike,
    distribution: str = "weibull",
    method: Method = "mle",
    fitted: Mapping[Any, float] | None = None,
    **options: Unpack[FitOptions],
) -> GroupComparison:
    """Fit each group of lives, test whether the groups differ, and pool them.

    Args:
        lives: The failures and suspensions of all the groups.
        groups: The group of each row of `lives`.
        distribution: The name of the distribution, as for `fit`.
        method: `mle` or `rank`, as for `fit`.
        fitted: The number of items in service in each group, which weights the pool. By default
            each group counts by its number of lives.
        **options: The keyword options of `fit`.

    Example:
        >>> from railrams import Lifetimes, compare_groups
        >>> lives = Lifetimes([21, 34, 40, 47, 55, 62, 80, 95, 103, 120])  # thousand km
        >>> found = compare_groups(lives, ["A"] * 5 + ["B"] * 5)
        >>> round(found.log_rank.p_value, 4)
        0.0018
    """
    fits = fit_groups(lives, groups, distribution, method, **options)
    weights, mixture = pooled(fits, fitted)
    shape = options.get("shape")
    separate = fits if method == "mle" else fit_groups(lives, groups, distribution, shape=shape)
    ratio = _likelihood_ratio(list(separate.values()), fit(lives, distribution, shape=shape))
    return GroupComparison(
        fits, weights, log_rank([each.lives for each in fits.values()]), ratio, mixture
    )


def pooled(
    fits: Mapping[Any, Fit], fitted: Mapping[Any, float] | None
) -> tuple[dict[Any, float], Mixture | None]:
    """The groups' weights, by the numbers `fitted` or else by their lives, and their mixture."""
    if fitted and fitted.keys() != fits.keys():
        template = N_("Give the number fitted for exactly these groups: {names}.")
        raise refusal("bad-weights", template, names=[str(name) for name in fits])
    weights = {
        name: fitted[name] if fitted else each.failures + each.suspensions
        for name, each in fits.items()
    }
    models = [each.model for each in fits.values() if each.model]
    mixture = (
        Mixture(models, list(weights.values())) if models and len(models) == len(fits) else None
    )
    return weights, mixture


def _likelihood_ratio(separate: Sequence[Fit], common: Fit) -> Significance | None:
    values = [each.log_likelihood for each in separate if each.log_likelihood is not None]
    if common.log_likelihood is None or len(values) < max(len(separate), 2):
        return None
    degrees = common.free_parameters * (len(values) - 1)
    return Significance.chi_square(2 * (sum(values) - common.log_likelihood), degrees)


def log_rank(groups: Sequence[Lifetimes]) -> Significance | None:
    """Observed against expected failures in each group, with the hypergeometric variance."""
    groups = [group.informative for group in groups]
    if len(groups) < 2 or any(group.has_intervals for group in groups):
        return None
    each = [failure_ages(group) for group in groups]
    ages, step = np.unique(np.concatenate([ages for ages, _failures in each]), return_inverse=True)
    if not 0 < ages.size * len(groups) <= _MOST_CELLS:
        return None
    failures = np.bincount(step, np.concatenate([failures for _ages, failures in each])).astype(
        np.float64
    )
    risk = np.array([at_risk(group, ages) for group in groups])
    total = risk.sum(axis=0)
    share = risk / total
    excess = np.array([group.failures for group in groups]) - share @ failures
    weighted = share * _tie_weights(failures, total)
    variance = np.diag(weighted.sum(axis=1)) - weighted @ share.T
    scales, axes = np.linalg.eigh(variance)
    kept = scales > 1e-9 * max(scales.max(), 1)
    if not kept.any():
        return None
    return Significance.chi_square(
        ((excess @ axes[:, kept]) ** 2 / scales[kept]).sum(), int(kept.sum())
    )


def drift(lives: Lifetimes, covariate: Floats) -> tuple[Significance, float] | None:
    """The log-rank test for trend: at equal age, does the rate change with `covariate`?

    Also a first estimate of the factor on the rate for each standard deviation of the covariate.
    `lives` must be exact or suspended, and informative.
    """
    if not lives.failures or np.ptp(covariate) == 0:
        return None
    x = (covariate - covariate.mean()) / covariate.std()
    ages, failures = failure_ages(lives)
    total = at_risk(lives, ages)
    mean, square = at_risk(lives, ages, x) / total, at_risk(lives, ages, x * x) / total
    score = (lives.count * x)[lives.failed].sum() - (failures * mean).sum()
    variance = (_tie_weights(failures, total) * (square - mean**2)).sum()
    if variance < 1e-6:
        return None
    return Significance.normal(score / np.sqrt(variance)), float(
        np.exp(np.clip(score / variance, -50, 50))
    )


def _tie_weights(failures: Floats, total: Floats) -> Floats:
    return failures * (total - failures) / np.maximum(total - 1, 1)
