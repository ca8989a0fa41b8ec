"""Fit distributions to lifetimes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import inf, isfinite
from typing import Any, Literal, TypedDict, Unpack, get_args

import numpy as np
from numpy.typing import ArrayLike

from railrams.language import N_
from railrams.life.fitting.fit_result import Bounding, BoundsMethod, Fit, Method, Side
from railrams.life.fitting.likelihood import LARGEST_LOG, NO_MAXIMUM, Likelihood, Maximum, maximise
from railrams.life.fitting.weibull_likelihood import maximise_weibull
from railrams.life.lifetimes import Lifetimes
from railrams.life.models.distributions import FAMILIES, family_named
from railrams.life.nonparametric import probability_plot
from railrams.notes import Note, check_choice, info, refusal

NO_FAILURES = info("no-failures", N_("No failures yet."))
# Within this much AICc of the best, the data do not tell a candidate from it.
INDISTINCT_AICC = 4.0
CLEARLY_BETTER_AICC = 10.0
_FIRST = np.zeros(1, dtype=np.intp)


class FitOptions(TypedDict, total=False):
    shape: float | None
    confidence: float
    bounds: BoundsMethod | None
    side: Side
    regress: Literal["age", "rank"]


@dataclass(frozen=True)
class _Fitter:
    distribution: str
    method: Method
    shape: float | None = None
    confidence: float = 0.95
    bounds: BoundsMethod | None = None
    side: Side = "two-sided"
    regress: Literal["age", "rank"] = "age"

    def __post_init__(self) -> None:
        check_choice("method", self.method, get_args(Method))
        check_choice("regress", self.regress, ("age", "rank"))
        if self.shape is not None and not (self.name == "weibull" and 0 < self.shape < inf):
            raise refusal(
                "bad-option", N_("A fixed shape is a number above zero, for the Weibull.")
            )
        if self.method == "rank" and self.bounds == "likelihood":
            raise refusal("bad-option", N_("Likelihood-ratio bounds need the method mle."))

    @cached_property
    def name(self) -> str:
        return family_named(self.distribution).name

    @cached_property
    def fixed_shape(self) -> float | None:
        return 1.0 if self.name == "exponential" else self.shape

    @cached_property
    def bounding(self) -> Bounding:
        usual: BoundsMethod = "likelihood" if self.method == "mle" else "fisher"
        return Bounding(self.confidence, self.bounds or usual, self.side)

    def by_profile(self, lives: Lifetimes) -> bool:
        return (
            self.name == "weibull"
            and self.method == "mle"
            and not (self.shape or lives.has_intervals)
        )

    def result(self, lives: Lifetimes, found: Maximum | Note) -> Fit:
        return Fit(self.name, lives, self.method, self.bounding, self.fixed_shape, found)

    def fit(self, lives: Lifetimes) -> Fit:
        if not lives.failures:
            return self.result(lives, NO_FAILURES)
        if self.by_profile(lives):
            return self.result(lives, maximise_weibull(lives.informative, _FIRST)[0])
        likelihood = Likelihood(lives, FAMILIES[self.name])
        sigma = 1 / self.fixed_shape if self.fixed_shape else None
        if self.method == "mle":
            return self.result(lives, maximise(likelihood, sigma))
        return self.result(lives, _by_rank(likelihood, sigma, on_rank=self.regress == "age"))


def fit(
    lives: Lifetimes,
    distribution: str = "weibull",
    method: Method = "mle",
    **options: Unpack[FitOptions],
) -> Fit:
    """Fit one distribution, by maximum likelihood or by rank regression.

    Args:
        shape: Hold a Weibull's shape at this value.
        confidence: Of the bounds; 0.95 unless given.
        bounds: ``likelihood`` (the default under ``mle``) or ``fisher``.
        side: ``two-sided``, ``lower`` or ``upper``.
        regress: What rank regression explains: ``age`` (the default) or ``rank``.

    >>> lives = Lifetimes(age=[150, 340, 560, 800, 1130], failed=[1, 0, 1, 1, 0])
    >>> round(fit(lives, "weibull").parameters["shape"], 2)
    1.49
    """
    return _Fitter(distribution, method, **options).fit(lives)


def compare_distributions(
    lives: Lifetimes,
    distributions: Sequence[str] = tuple(FAMILIES),
    method: Method = "mle",
    **options: Unpack[FitOptions],
) -> list[Fit]:
    """Fit each distribution. The best comes first: by AICc, or under ``rank`` by correlation."""
    return ranked([fit(lives, name, method, **options) for name in distributions])


def ranked(fits: Sequence[Fit]) -> list[Fit]:
    return sorted(fits, key=lambda each: (each.status != "ok", round(badness(each), 7)))


def badness(result: Fit) -> float:
    if result.method == "rank":
        return -(result.correlation or 0.0)
    return inf if result.aicc is None else result.aicc


def rivals(fits: Sequence[Fit]) -> list[Fit]:
    """Those of the ranked `fits` that the data cannot tell from the first.

    Correlation has no scale for this, so rank regressions are judged by their ML fits.
    """
    usable = [each for each in fits if each.status == "ok"]
    scores = [
        badness(each if each.method == "mle" else fit(each.lives, each.distribution))
        for each in usable
    ]
    return [
        each
        for each, score in zip(usable[1:], scores[1:], strict=True)
        if score <= scores[0] + INDISTINCT_AICC or score == inf
    ]


def clearly_better(fits: Sequence[Fit], used: Fit) -> Fit | None:
    """The first of the ranked `fits`, if it beats the one `used` beyond reasonable doubt."""
    return fits[0] if inf > badness(used) > badness(fits[0]) + CLEARLY_BETTER_AICC else None


def fit_groups(
    lives: Lifetimes,
    groups: ArrayLike,
    distribution: str = "weibull",
    method: Method = "mle",
    **options: Unpack[FitOptions],
) -> dict[Any, Fit]:
    """A fit for each label in `groups`, which has one for each row."""
    fitter = _Fitter(distribution, method, **options)
    lives, names, edges = lives.sorted_by(groups)
    parts = [lives[start:end] for start, end in pairwise(edges.tolist())]
    if not (names and fitter.by_profile(lives) and lives.informative is lives):
        return {name: fitter.fit(part) for name, part in zip(names, parts, strict=True)}
    failing = np.logical_or.reduceat(lives.failed, edges[:-1]).tolist()
    rows = zip(names, parts, maximise_weibull(lives, edges[:-1]), failing, strict=True)
    return {
        name: fitter.result(part, found if failed else NO_FAILURES)
        for name, part, found, failed in rows
    }


def fit_modes(
    lives: Lifetimes,
    modes: ArrayLike,
    distribution: str = "weibull",
    method: Method = "mle",
    **options: Unpack[FitOptions],
) -> dict[Any, Fit]:
    """A fit for each failure mode, with all the lives: other modes' failures are suspensions."""
    return {
        name: fit(mode_lives, distribution, method, **options)
        for name, mode_lives in lives.by_mode(modes).items()
    }


def _by_rank(likelihood: Likelihood, sigma: float | None, *, on_rank: bool) -> Maximum | Note:
    lives, family = likelihood.lives, likelihood.family
    if lives.entry.min() > 0:
        return info(
            "no-ranks",
            N_("No item was watched from new, so there are no ranks. Use the method mle."),
        )
    line = probability_plot.regression(
        probability_plot.plotting_positions(lives), family, sigma, on_rank=on_rank
    )
    if line is None:
        return info("no-line", N_("A line on probability paper needs failures at two ages."))
    found = likelihood.estimate_at(likelihood.to_point(*line), free=sigma is None)
    usable = isfinite(found.log_likelihood) and (
        abs(found.mu) < LARGEST_LOG or not family.logarithmic
    )
    return found if usable else NO_MAXIMUM
