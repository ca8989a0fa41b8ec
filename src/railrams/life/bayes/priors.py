"""What is believed before the data, in an engineer's terms. A range holds 90% of the belief."""

from dataclasses import dataclass
from math import exp, inf, log, sqrt
from typing import Self

import numpy as np
from scipy import special

from railrams.language import N_, Text
from railrams.life.fitting import quantities
from railrams.life.fitting.fit_result import Fit
from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import family_named
from railrams.notes import refusal

_Z_OF_RANGE = float(special.ndtri(0.95))
Range = tuple[float, float] | tuple[float, float, float]


def _ordered(stated: Range) -> tuple[float, float, float]:
    """Value, low and high. Without a value, it lies midway on the log scale."""
    value, low, high = stated if len(stated) == 3 else (sqrt(abs(stated[0] * stated[1])), *stated)
    if not (0 < low <= value <= high < inf and low < high):
        raise refusal(
            "bad-prior",
            N_(
                "A prior is LOW,HIGH or VALUE,LOW,HIGH, above zero and with VALUE inside the range."
            ),
        )
    return value, low, high


def _normal(value: float, low: float, high: float) -> tuple[float, float]:
    """Centred on the value, and wide enough to hold both ends of the range."""
    return value, max(value - low, high - value) / _Z_OF_RANGE


@dataclass(frozen=True)
class GammaPrior:
    """A prior for a constant failure rate, stated as earlier experience.

    The rate has a gamma distribution with shape `failures` and rate `exposure`.

    Args:
        failures: The failures that the experience is worth. More make a firmer prior.
        exposure: The running in which they came, in the unit of the lives.

    Example:
        >>> from railrams import GammaPrior
        >>> prior = GammaPrior.from_mtbf((50_000, 200_000))  # hours, with 90% belief
        >>> round(prior.failures, 1), round(prior.exposure, -3)
        (6.0, 529000.0)
    """

    failures: float
    exposure: float

    def __post_init__(self) -> None:
        if not (0 < self.failures < inf and 0 <= self.exposure < inf):
            raise refusal("bad-prior", N_("A gamma prior needs failures and exposure above zero."))

    @classmethod
    def from_mtbf(cls, mtbf: Range) -> Self:
        """Build the prior from a range that holds the MTBF with 90% belief.

        Args:
            mtbf: `(low, high)` or `(value, low, high)`, in the unit of the lives. A value becomes
                the median, and the prior is then as wide on the log scale as the farther end
                requires.
        """
        from scipy.optimize import brentq

        value, low, high = _ordered(mtbf)
        width = 2 * max(log(value / low), log(high / value))

        def excess(log_shape: float) -> float:
            least, most = special.gammaincinv(exp(log_shape), [0.05, 0.95])
            return log(most / least) - width

        if not excess(-4) > 0 > excess(25):
            raise refusal("bad-prior", N_("The prior's range is too narrow or too wide to use."))
        shape = exp(brentq(excess, -4, 25))
        anchor, share = (value, 0.5) if len(mtbf) == 3 else (high, 0.05)
        return cls(shape, anchor * float(special.gammaincinv(shape, share)))

    @property
    def description(self) -> Text:
        """The prior in words, for a report."""
        return Text(
            N_("as if {failures} failures had been seen in {exposure}"),
            {"failures": float(self.failures), "exposure": float(self.exposure)},
        )


@dataclass(frozen=True)
class Prior:
    """A prior for a Weibull, lognormal or normal life distribution.

    It holds independent normal beliefs on one life and on ln sigma, where a Weibull's sigma is 1 /
    shape. Build it with `from_range` or `from_fit`.

    Attributes:
        distribution: The name of the distribution that it is for.
        share: The fraction failed at the life in question, or None if that is the mean life.
        life: The mean and standard deviation of the belief about that life's natural logarithm, or
            for the normal distribution about the life itself.
        log_sigma: The mean and standard deviation of the belief about ln sigma.
        description: The prior in words, for a report.

    Example:
        >>> from railrams import Lifetimes, Prior, bayesian_fit
        >>> prior = Prior.from_range("weibull", b10=(40_000, 90_000), shape=(1.5, 4))
        >>> lives = Lifetimes([55_000, 60_000], failed=[1, 0], count=[1, 19])
        >>> round(bayesian_fit(lives, "weibull", prior).informative.b_life(10).value, -3)
        67000.0
    """

    distribution: str
    share: float | None
    life: tuple[float, float]
    log_sigma: tuple[float, float]
    description: Text

    @classmethod
    def from_range(
        cls,
        distribution: str,
        *,
        mtbf: Range | None = None,
        b10: Range | None = None,
        shape: Range | None = None,
    ) -> Self:
        """Build a prior from a supplier's MTBF or B10 life.

        Each range is `(low, high)` or `(value, low, high)`, and holds 90% of the belief.

        Args:
            distribution: `weibull`, `lognormal` or `normal`.
            mtbf: The range of the mean life, in the unit of the lives. Give this or `b10`.
            b10: The range of the age by which 10% have failed.
            shape: The range of the Weibull's shape, or of the others' sigma. By default it is 0.5
                to 5 for the Weibull, 0.2 to 2 for the lognormal, and 5% to 50% of the life given
                for the normal.
        """
        family, stated = family_named(distribution), mtbf or b10
        if stated is None or (mtbf and b10):
            raise refusal("bad-prior", N_("Give the prior as an MTBF or as a B10 life."))
        value, low, high = _ordered(stated)
        if len(stated) == 2 and not family.logarithmic:
            value = (low + high) / 2
        is_weibull = family.name == "weibull"
        usual = (
            (0.5, 5.0)
            if is_weibull
            else (0.2, 2.0)
            if family.logarithmic
            else (value / 20, value / 2)
        )
        spread = _ordered(shape or usual)
        centre, width = _normal(*np.log(spread))
        description = Text(
            N_("{life} {low} to {high}, and {parameter} {least} to {most}, each with 90% belief"),
            {
                "life": "MTBF" if mtbf else "B10",
                "low": float(low),
                "high": float(high),
                "parameter": Text(N_("shape")) if is_weibull else "sigma",
                "least": float(spread[1]),
                "most": float(spread[2]),
            },
        )
        life = _normal(*family.forward([value, low, high]))
        return cls(
            family.name,
            None if mtbf else 0.1,
            life,
            (-centre if is_weibull else centre, width),
            description,
        )

    @classmethod
    def from_fit(cls, earlier: Fit, weight: float = 1.0) -> Self:
        """Build a prior from a fit to other data, such as another line's.

        Args:
            earlier: A fit with both parameters free, in the same unit of age.
            weight: The fraction of its own data that it counts as, above 0 and up to 1.
        """
        model, found = earlier.require_model(), earlier.maximum
        if found is None or found.covariance is None or earlier.fixed_shape or not 0 < weight <= 1:
            raise refusal(
                "bad-prior",
                N_("A prior from a fit needs both parameters free, and a weight up to 1."),
            )
        (of_mu, between), (_same, of_sigma) = found.covariance / weight
        # At this z the estimated life is independent of the estimated sigma.
        z = np.asarray(-between / of_sigma)
        life = found.mu + found.sigma * float(z), found.sigma * sqrt(of_mu - between**2 / of_sigma)
        share = float(-np.expm1(model.standard.log_survival(z)))
        values = {"count": earlier.failures, "weight": float(weight)}
        description = Text(
            N_("another fit, of {count:failure|failures}, at weight {weight:g}"), values
        )
        return cls(model.name, share, life, (log(found.sigma), sqrt(of_sigma)), description)

    @property
    def figure(self) -> quantities.Quantity:
        """The life that the prior is about, as a function of mu and sigma."""
        family = family_named(self.distribution)
        return (
            quantities.mean(family)
            if self.share is None
            else quantities.quantile(family, self.share)
        )

    def log_density(self, mu: Floats, sigma: Floats) -> Floats:
        """Return the log of the prior's density in mu and ln sigma, up to a constant.

        Args:
            mu: The distribution's location, as an array.
            sigma: Its scale, as an array.
        """
        beliefs = (self.figure.link(mu, sigma), self.life), (np.log(sigma), self.log_sigma)
        return -0.5 * np.add(
            *(((value - centre) / width) ** 2 for value, (centre, width) in beliefs)
        )
