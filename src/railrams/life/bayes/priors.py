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
    """For a constant rate: as if `failures` had been seen in `exposure` before."""

    failures: float
    exposure: float

    def __post_init__(self) -> None:
        if not (0 < self.failures < inf and 0 <= self.exposure < inf):
            raise refusal("bad-prior", N_("A gamma prior needs failures and exposure above zero."))

    @classmethod
    def from_mtbf(cls, mtbf: Range) -> Self:
        """The gamma with that width on the log scale, and with the value (if given) as median."""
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
        return Text(
            N_("as if {failures} failures had been seen in {exposure}"),
            {"failures": float(self.failures), "exposure": float(self.exposure)},
        )


@dataclass(frozen=True)
class Prior:
    """Independent normal beliefs on one life (on the distribution's own scale) and on ln sigma.

    The life is the quantile at `share`, or the mean if that is None.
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
        """From a supplier's MTBF (mean life) or B10, and a range for the Weibull's shape or sigma.

        Without one, the shape is taken as 0.5 to 5; a lognormal's sigma as 0.2 to 2; and a
        normal's as 5% to 50% of the life given.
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
        """From another line's fit, which counts as `weight` times its own data."""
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
        family = family_named(self.distribution)
        return (
            quantities.mean(family)
            if self.share is None
            else quantities.quantile(family, self.share)
        )

    def log_density(self, mu: Floats, sigma: Floats) -> Floats:
        """In mu and ln sigma, up to a constant. The life is mu plus a function of sigma."""
        beliefs = (self.figure.link(mu, sigma), self.life), (np.log(sigma), self.log_sigma)
        return -0.5 * np.add(
            *(((value - centre) / width) ** 2 for value, (centre, width) in beliefs)
        )
