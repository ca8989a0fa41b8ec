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
    """The keyword options of `fit`, which describes them."""

    shape: float | None
    confidence: float
    bounds: BoundsMethod | None
    side: Side
    regress: Literal["age", "rank"]


@dataclass(frozen=True)
class _Fitter:
    """A checked choice of distribution, method and bounds, ready to fit any lives."""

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
    """Fit one distribution to lifetimes, by maximum likelihood or by rank regression.

    Data that allow no estimate raise no error. The result then has the status `no-estimate`, and
    the reason.

    Args:
        lives: The failures and suspensions. Results are in their unit of age.
        distribution: `weibull`, `exponential`, `lognormal`, `loglogistic`, `normal`, `logistic` or
            `sev` (smallest extreme value).
        method: `mle` for maximum likelihood, or `rank` for a line on probability paper.
        **options: Any of the following keywords.
        shape: Holds a Weibull's shape at this value.
        confidence: The confidence of the bounds, as a fraction. By default 0.95.
        bounds: `likelihood` (the default under `mle`) or `fisher` (the only one under `rank`).
        side: `two-sided` (the default), `lower` or `upper`.
        regress: What rank regression explains, `age` (the default) or `rank`.

    Example:
        >>> from railrams import Lifetimes, fit
        >>> km = [41_000, 58_000, 73_000, 90_000, 96_000, 120_000, 120_000]
        >>> lives = Lifetimes(km, failed=[1, 1, 0, 1, 1, 0, 0])
        >>> found = fit(lives, "weibull")
        >>> round(found.parameters["shape"], 2), round(found.parameters["scale"])
        (2.46, 115031)
        >>> round(fit(lives, "exponential").mean().value)  # 598,000 km over 4 failures
        149500
    """
    return _Fitter(distribution, method, **options).fit(lives)


def compare_distributions(
    lives: Lifetimes,
    distributions: Sequence[str] = tuple(FAMILIES),
    method: Method = "mle",
    **options: Unpack[FitOptions],
) -> list[Fit]:
    """Fit several distributions to the same lives, and rank them.

    Args:
        lives: The failures and suspensions.
        distributions: The names of the candidates, as for `fit`. By default all seven.
        method: `mle`, which ranks by AICc, or `rank`, which ranks by correlation.
        **options: The keyword options of `fit`.

    Returns:
        The fits, best first. Those with no estimate come last. A gap in AICc of less than 4 means
        little.

    Example:
        >>> from railrams import Lifetimes, compare_distributions
        >>> pads = Lifetimes([71_000, 80_000, 84_000, 88_000, 91_000, 95_000, 99_000])
        >>> fits = compare_distributions(pads, ["exponential", "weibull"])
        >>> [(each.distribution, round(each.aicc, 1)) for each in fits]
        [('weibull', 153.5), ('exponential', 176.0)]
    """
    return ranked([fit(lives, name, method, **options) for name in distributions])


def ranked(fits: Sequence[Fit]) -> list[Fit]:
    """Sort fits with the best first, and those with no estimate last."""
    return sorted(fits, key=lambda each: (each.status != "ok", round(ranking_score(each), 7)))


def ranking_score(result: Fit) -> float:
    """The score by which fits are ranked, lowest first: AICc, or minus the correlation."""
    if result.method == "rank":
        return -(result.correlation or 0.0)
    return inf if result.aicc is None else result.aicc


def rivals(fits: Sequence[Fit]) -> list[Fit]:
    """Pick those of the ranked `fits` that the data cannot tell from the first.

    Correlation has no scale for this, so rank regressions are judged by their ML fits.
    """
    usable = [each for each in fits if each.status == "ok"]
    scores = [
        ranking_score(each if each.method == "mle" else fit(each.lives, each.distribution))
        for each in usable
    ]
    return [
        each
        for each, score in zip(usable[1:], scores[1:], strict=True)
        if score <= scores[0] + INDISTINCT_AICC or score == inf
    ]


def clearly_better(fits: Sequence[Fit], used: Fit) -> Fit | None:
    """The first of the ranked `fits`, if it beats the one `used` beyond reasonable doubt."""
    return (
        fits[0]
        if inf > ranking_score(used) > ranking_score(fits[0]) + CLEARLY_BETTER_AICC
        else None
    )


def fit_groups(
    lives: Lifetimes,
    groups: ArrayLike,
    distribution: str = "weibull",
    method: Method = "mle",
    **options: Unpack[FitOptions],
) -> dict[Any, Fit]:
    """Fit one distribution to each group of lives, such as each supplier or line.

    Args:
        lives: The failures and suspensions of all the groups.
        groups: The group of each row of `lives`.
        distribution: The name of the distribution, as for `fit`.
        method: `mle` or `rank`, as for `fit`.
        **options: The keyword options of `fit`.

    Returns:
        A fit for each group, by its label.

    Example:
        >>> from railrams import Lifetimes, fit_groups
        >>> lives = Lifetimes([20_000, 40_000, 70_000, 110_000])
        >>> fits = fit_groups(lives, ["A", "A", "B", "B"], "exponential")
        >>> {supplier: round(each.mean().value) for supplier, each in fits.items()}
        {'A': 30000, 'B': 90000}
    """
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
    """Fit one distribution to each failure mode, taking the modes as independent.

    Each fit uses all the lives, with the other modes' failures as suspensions. `CompetingModes`
    puts the models together again.

    Args:
        lives: The failures and suspensions.
        modes: The failure mode of each row of `lives`. That of a suspension is ignored.
        distribution: The name of the distribution, as for `fit`.
        method: `mle` or `rank`, as for `fit`.
        **options: The keyword options of `fit`.

    Returns:
        A fit for each mode that has a failure, by its label.

    Example:
        >>> from railrams import Lifetimes, fit_modes
        >>> lives = Lifetimes([20_000, 40_000, 60_000, 80_000], failed=[1, 1, 1, 0])
        >>> fits = fit_modes(lives, ["coil", "contact", "contact", ""], "exponential")
        >>> {mode: round(each.mean().value) for mode, each in fits.items()}
        {'coil': 200000, 'contact': 100000}
    """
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
