"""A fitted distribution, and every figure that follows from it."""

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
    """A figure at many points. NaN stands for no value, and an open bound is at its limit."""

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
    """A fitted distribution or, with status ``no-estimate``, the `reason` why there is none.

    With a known shape and no failures there is no estimate, but each figure still has its
    one-sided bound.
    """

    distribution: str
    lives: Lifetimes = field(repr=False, compare=False)
    method: Method = "mle"
    bounding: Bounding = field(default_factory=Bounding)
    fixed_shape: float | None = None
    _found: Maximum | Note | None = field(default=None, repr=False, compare=False)

    @property
    def family(self) -> type[LocationScale]:
        return FAMILIES[self.distribution]

    @property
    def maximum(self) -> Maximum | None:
        return self._found if isinstance(self._found, Maximum) else None

    @property
    def reason(self) -> Note | None:
        return self._found if isinstance(self._found, Note) else None

    @property
    def status(self) -> Literal["ok", "no-estimate"]:
        return "ok" if self.maximum else "no-estimate"

    @property
    def failures(self) -> int:
        return self.lives.failures

    @property
    def suspensions(self) -> int:
        return self.lives.suspensions

    @property
    def confidence(self) -> float:
        return self.bounding.confidence

    @cached_property
    def model(self) -> LocationScale | None:
        return self.family.at(self.maximum.mu, self.maximum.sigma) if self.maximum else None

    @property
    def parameters(self) -> Mapping[str, float] | None:
        return self.model.parameters if self.model else None

    @cached_property
    def estimates(self) -> Mapping[str, Estimate]:
        """Each parameter with its bounds."""
        found = {
            name: self.estimate(figure)
            for name, figure in quantities.parameters(self.family).items()
        }
        if self.fixed_shape and "shape" in found:
            found["shape"] = Estimate(self.fixed_shape, None, None)
        return found

    @property
    def log_likelihood(self) -> float | None:
        return self.maximum.log_likelihood if self.maximum else None

    @property
    def free_parameters(self) -> int:
        return 1 if self.fixed_shape else 2

    @property
    def aicc(self) -> float | None:
        """Akaike's criterion, corrected for the number of lives. Lower is better."""
        k, n = self.free_parameters, float(self.lives.informative.count.sum())
        if self.log_likelihood is None or n <= k + 1:
            return None
        return 2 * k - 2 * self.log_likelihood + 2 * k * (k + 1) / (n - k - 1)

    @cached_property
    def points(self) -> probability_plot.Points | None:
        return probability_plot.plotting_positions(self.lives, self.model) if self.model else None

    @property
    def correlation(self) -> float | None:
        """Of the points on this distribution's paper. It cannot judge a fixed shape."""
        return (
            probability_plot.correlation(self.points, self.family)
            if self.points and not self.fixed_shape
            else None
        )

    @property
    def anderson_darling(self) -> float | None:
        """Minitab's adjusted statistic. Lower is better."""
        return (
            probability_plot.anderson_darling(self.points, self.model)
            if self.points and self.model
            else None
        )

    @property
    def mean_beyond_data(self) -> float | None:
        """The share of the mean life that lies beyond the oldest age observed."""
        if self.model is None or self.lives.oldest is None:
            return None
        seen, whole = self.model.restricted_mean([self.lives.oldest, inf])
        return float(1 - seen / whole) if whole > 0 else None

    def mean(self) -> Estimate:
        return self.estimate(quantities.mean(self.family))

    def median(self) -> Estimate:
        return self.b_life(50)

    def b_life(self, percent: float) -> Estimate:
        """The age by which `percent` of the items have failed."""
        return self.estimate(quantities.quantile(self.family, percent / 100))

    def reliability(self, age: float) -> Estimate:
        return self.estimate(quantities.reliability(self.family, age))

    def hazard(self, age: float) -> Estimate:
        return self.estimate(quantities.hazard(self.family, age))

    def conditional_reliability(self, further: float, age: float) -> Estimate:
        """The chance that an item which has reached `age` runs `further` without failing."""
        return self.estimate(quantities.conditional_reliability(self.family, further, age))

    def quantile_band(self, shares: ArrayLike) -> Band:
        return self._band(quantities.quantile(self.family, shares))

    def reliability_band(self, ages: ArrayLike) -> Band:
        return self._band(quantities.reliability(self.family, ages))

    def hazard_band(self, ages: ArrayLike) -> Band:
        return self._band(quantities.hazard(self.family, ages))

    def estimate(self, figure: Quantity) -> Estimate:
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
        """Models from around the edge of the confidence region."""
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
        """The model, for a calculation that cannot go on without one."""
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
    """A row for each pair of parameters, and a column for each point of the figure."""
    return figure.link(np.asarray(mu)[:, None], np.asarray(sigma)[:, None])
