"""A fitted distribution, and every estimate that follows from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from railrams.language import N_
from railrams.life.estimates import Estimate, two_sided_z
from railrams.life.fitting import quantities
from railrams.life.fitting.confidence_regions import Region, likelihood_region, no_failure_region
from railrams.life.fitting.likelihood import Likelihood, Maximum
from railrams.life.fitting.quantities import Quantity
from railrams.life.lifetimes import Floats, Lifetimes
from railrams.life.models.distributions import FAMILIES, LocationScale, allow_infinities
from railrams.life.nonparametric import probability_plot
from railrams.life.rates import check_confidence
from railrams.notes import Note, check_choice, refusal

Method = Literal["mle", "rank"]
BoundsMethod = Literal["likelihood", "fisher"]
Side = Literal["two-sided", "lower", "upper"]


class Band(NamedTuple):
    """A quantity at many points. NaN stands for no value, and an open bound is at its limit."""

    value: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Bounding:
    """How bounds are found. A one-sided bound puts the whole risk on its own side."""

    confidence: float = 0.95
    method: BoundsMethod = "likelihood"
    side: Side = "two-sided"

    def __post_init__(self) -> None:
        check_confidence(self.confidence)
        check_choice("bounds", self.method, get_args(BoundsMethod))
        check_choice("side", self.side, get_args(Side))

    @property
    def radius(self) -> float:
        one_sided = max(float(special.ndtri(self.confidence)), 1e-4)
        return two_sided_z(self.confidence) if self.side == "two-sided" else one_sided


@dataclass(frozen=True)
class Fit:
    """A distribution fitted to lifetimes, with bounds on everything that follows from it.

    `fit` returns one. Ages are in the unit of the lives. Where the data allow no estimate, `status`
    is `no-estimate` and `reason` says why. With a known shape and no failures there is no estimate,
    but each quantity still has its one-sided bound.

    Attributes:
        distribution: The name of the distribution, such as `weibull`.
        lives: The lives that were fitted.
        method: `mle` or `rank`.
        bounding: How bounds are found, with the fields `confidence`, `method` and `side`.
        fixed_shape: The Weibull shape, if it was held. It is 1 for the exponential.

    Example:
        >>> from railrams import Lifetimes, fit
        >>> km = [41_000, 58_000, 73_000, 90_000, 96_000, 120_000, 120_000]
        >>> lives = Lifetimes(km, failed=[1, 1, 0, 1, 1, 0, 0])
        >>> [round(age, -2) for age in fit(lives).b_life(10)]  # with its 95% bounds
        [46000.0, 10100.0, 78600.0]
        >>> fit(Lifetimes([50_000], failed=[0])).reason.message
        'No failures yet.'
    """

    distribution: str
    lives: Lifetimes = field(repr=False, compare=False)
    method: Method = "mle"
    bounding: Bounding = field(default_factory=Bounding)
    fixed_shape: float | None = None
    _found: Maximum | Note | None = field(default=None, repr=False, compare=False)

    @property
    def family(self) -> type[LocationScale]:
        """The class of the distribution, such as `Weibull`."""
        return FAMILIES[self.distribution]

    @property
    def maximum(self) -> Maximum | None:
        """The estimate as `mu`, `sigma`, `covariance` and `log_likelihood`, or None."""
        return self._found if isinstance(self._found, Maximum) else None

    @property
    def reason(self) -> Note | None:
        """The note that says why there is no estimate, or None if there is one."""
        return self._found if isinstance(self._found, Note) else None

    @property
    def status(self) -> Literal["ok", "no-estimate"]:
        """Whether there is an estimate: `ok` or `no-estimate`."""
        return "ok" if self.maximum else "no-estimate"

    @property
    def failures(self) -> int:
        """The number of items that failed."""
        return self.lives.failures

    @property
    def suspensions(self) -> int:
        """The number of items that did not fail."""
        return self.lives.suspensions

    @property
    def oldest(self) -> float | None:
        """The greatest age observed, or None if there is none."""
        return self.lives.oldest

    @property
    def _size(self) -> float:
        return float(self.lives.informative.count.sum())

    @property
    def confidence(self) -> float:
        """The confidence of the bounds, as a fraction."""
        return self.bounding.confidence

    @cached_property
    def model(self) -> LocationScale | None:
        """The fitted distribution, or None if there is no estimate."""
        return self.family.at(self.maximum.mu, self.maximum.sigma) if self.maximum else None

    @property
    def parameters(self) -> Mapping[str, float] | None:
        """The fitted parameters by name, or None if there is no estimate."""
        return self.model.parameters if self.model else None

    @cached_property
    def estimates(self) -> Mapping[str, Estimate]:
        """Each parameter with its bounds, by name."""
        found = {
            name: self.estimate(figure)
            for name, figure in quantities.parameters(self.family).items()
        }
        if self.fixed_shape and "shape" in found:
            found["shape"] = Estimate(self.fixed_shape, None, None)
        return found

    @property
    def log_likelihood(self) -> float | None:
        """The log-likelihood at the estimate, or None if there is no estimate."""
        return self.maximum.log_likelihood if self.maximum else None

    @property
    def free_parameters(self) -> int:
        """The number of parameters that were estimated: 1 with a fixed shape, and else 2."""
        return 1 if self.fixed_shape else 2

    @property
    def aicc(self) -> float | None:
        """Akaike's criterion, corrected for the number of lives.

        Lower is better. It is None with no estimate, or with too few lives for the correction.
        """
        k, n = self.free_parameters, self._size
        if self.log_likelihood is None or n <= k + 1:
            return None
        return 2 * k - 2 * self.log_likelihood + 2 * k * (k + 1) / (n - k - 1)

    @cached_property
    def points(self) -> probability_plot.Points | None:
        """The probability plot's points, as arrays of `age` and of `share` failed, or None."""
        if not (self.model and self.lives.failures):
            return None
        return probability_plot.plotting_positions(self.lives, self.model)

    @property
    def correlation(self) -> float | None:
        """The correlation of the points on this distribution's probability paper.

        It is None with fewer than three points, and for a fixed shape, which it cannot judge.
        """
        return (
            probability_plot.correlation(self.points, self.family)
            if self.points and not self.fixed_shape
            else None
        )

    @property
    def anderson_darling(self) -> float | None:
        """The adjusted Anderson-Darling statistic, as Minitab gives it. Lower is better."""
        return (
            probability_plot.anderson_darling(self.points, self.model)
            if self.points and self.model
            else None
        )

    @property
    def mean_beyond_data(self) -> float | None:
        """The share of the mean life that lies beyond the oldest age observed."""
        if self.model is None or self.oldest is None:
            return None
        seen, whole = self.model.restricted_mean([self.oldest, inf])
        return float(1 - seen / whole) if whole > 0 else None

    def mean(self) -> Estimate:
        """Estimate the mean life."""
        return self.estimate(quantities.mean(self.family))

    def median(self) -> Estimate:
        """Estimate the age by which half the items have failed."""
        return self.b_life(50)

    def b_life(self, percent: float) -> Estimate:
        """Estimate the age by which a percentage of the items have failed.

        Args:
            percent: From 0 to 100. The B10 life is at 10.
        """
        return self.estimate(quantities.quantile(self.family, percent / 100))

    def reliability(self, age: float) -> Estimate:
        """Estimate the chance that a new item reaches an age without failing.

        Args:
            age: In the unit of the lives.
        """
        return self.estimate(quantities.reliability(self.family, age))

    def hazard(self, age: float) -> Estimate:
        """Estimate the failure rate at an age, per unit of age.

        Args:
            age: In the unit of the lives.
        """
        return self.estimate(quantities.hazard(self.family, age))

    def conditional_reliability(self, further: float, age: float) -> Estimate:
        """Estimate the chance that an item which is working now lasts some further running.

        Args:
            further: The running to come, in the unit of the lives.
            age: The age that the item has reached.
        """
        return self.estimate(quantities.conditional_reliability(self.family, further, age))

    def quantile_band(self, shares: ArrayLike) -> Band:
        """Estimate the ages by which many shares have failed, as arrays `value`, `lower`, `upper`.

        Args:
            shares: Fractions from 0 to 1.
        """
        return self._band(quantities.quantile(self.family, shares))

    def reliability_band(self, ages: ArrayLike) -> Band:
        """Estimate the reliability at many ages, as arrays `value`, `lower` and `upper`.

        Args:
            ages: In the unit of the lives.
        """
        return self._band(quantities.reliability(self.family, ages))

    def hazard_band(self, ages: ArrayLike) -> Band:
        """Estimate the failure rate at many ages, as arrays `value`, `lower` and `upper`.

        Args:
            ages: In the unit of the lives.
        """
        return self._band(quantities.hazard(self.family, ages))

    def estimate(self, figure: Quantity) -> Estimate:
        """Estimate any function of the parameters, with its bounds.

        Args:
            figure: A pair of functions. Its `link` takes mu and sigma to a scale with no limits,
                and its `back` takes that to the quantity wanted and must be increasing.
        """
        value, lower, upper = (float(values[0]) for values in self._band(figure))
        side = self.bounding.side
        return Estimate.of(
            value, np.nan if side == "upper" else lower, np.nan if side == "lower" else upper
        )

    @allow_infinities
    def _band(self, figure: Quantity) -> Band:
        best = self.maximum
        centre = _evaluate(figure, [best.mu if best else np.nan], [best.sigma if best else np.nan])[
            0
        ]
        lower = upper = np.full(centre.shape, np.nan)
        if region := self._region:
            values = _evaluate(figure, region.mu, region.sigma)
            least, most = values.min(axis=0), values.max(axis=0)
            # An extreme that lies where the region has no end is no bound.
            lower = np.where(region.open[values.argmin(axis=0)] & (least < most), -inf, least)
            upper = np.where(region.open[values.argmax(axis=0)] & (least < most), inf, most)
        elif best and best.covariance is not None:
            nudge = 1e-5 * np.array([[1, -1, 0, 0], [0, 0, 1, -1]])
            near = _evaluate(figure, best.mu + best.sigma * nudge[0], best.sigma * np.exp(nudge[1]))
            slope = (near[::2] - near[1::2]) / 2e-5
            error = np.sqrt(np.einsum("im,ij,jm->m", slope, best.covariance, slope))
            error = np.where(np.isinf(centre), 0.0, self.bounding.radius * error)
            lower, upper = centre - error, centre + error
        return Band(*(figure.back(values) for values in (centre, lower, upper)))

    @cached_property
    def _region(self) -> Region | None:
        if self.maximum is None:
            if self.fixed_shape and not self.failures and self.lives.oldest:
                return no_failure_region(
                    self.lives.informative, 1 / self.fixed_shape, self.confidence
                )
            return None
        if self.bounding.method == "fisher":
            return None
        likelihood = Likelihood(self.lives, self.family)
        return likelihood_region(
            likelihood, self.maximum, self.bounding.radius, free=not self.fixed_shape
        )

    def plausible_models(self, count: int) -> list[LocationScale]:
        """Return models from around the edge of the confidence region, to test a decision with.

        Args:
            count: About how many are wanted. A likelihood region with a fixed shape has only two.
        """
        best, region = self.maximum, self._region
        if best is None or (region is None and best.covariance is None):
            return []
        if region:
            every = slice(None, None, max(region.mu.size // count, 1))
            mu, sigma = region.mu[every], region.sigma[every]
        else:
            scales, axes = np.linalg.eigh(np.asarray(best.covariance))
            angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
            shift, stretch = (
                self.bounding.radius
                * axes
                * np.sqrt(scales.clip(0))
                @ [np.cos(angles), np.sin(angles)]
            )
            mu, sigma = best.mu + best.sigma * shift, best.sigma * np.exp(stretch)
        usable = (np.abs(mu) < 60) & (sigma < 30) if self.family.logarithmic else np.isfinite(mu)
        return [
            self.family.at(*pair)
            for pair in zip(mu[usable].tolist(), sigma[usable].tolist(), strict=True)
        ]

    def require_model(self) -> LocationScale:
        """Return the fitted distribution, or raise `InputError` with the reason for none."""
        if self.model is None:
            why = self.reason.text if self.reason else ""
            raise refusal(
                "no-estimate",
                N_("There is no {name} estimate. {why}"),
                name=self.distribution,
                why=why,
            )
        return self.model


def _evaluate(figure: Quantity, mu: ArrayLike, sigma: ArrayLike) -> Floats:
    """The quantity's link, with a row for each pair of parameters and a column for each point."""
    return figure.link(np.asarray(mu)[:, None], np.asarray(sigma)[:, None])
