"""The seven life distributions, and what every life model can tell."""

from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from math import exp, inf, isfinite, log
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from railrams.language import N_
from railrams.life.lifetimes import NEGATIVE_AGE, Floats
from railrams.life.models.standard_shapes import EXTREME_VALUE, LOGISTIC, NORMAL, StandardShape
from railrams.notes import refusal

# A decorator: logarithms of zero and overflows run to infinity, which is their meaning here.
allow_infinities = np.errstate(all="ignore")


def as_ages(age: ArrayLike) -> Floats:
    """The ages as an array of floats. A negative or missing one is refused."""
    ages = np.asarray(age, dtype=np.float64)
    if not (ages >= 0).all():
        raise refusal("bad-age", NEGATIVE_AGE)
    return ages


def as_shares(share: ArrayLike) -> Floats:
    """The fractions as an array of floats. One outside 0 to 1 is refused."""
    shares = np.asarray(share, dtype=np.float64)
    if not ((shares >= 0) & (shares <= 1)).all():
        raise refusal("bad-share", N_("A share of the items lies between 0 and 1, or 0% and 100%."))
    return shares


class Distribution(ABC):
    """A life model: anything that gives the chance of surviving to an age.

    This is the abstract base of the seven distributions, `Mixture` and `CompetingModes`. Ages are
    in the unit of the model's parameters. Methods that take ages or shares return NumPy values of
    the same shape.

    Example:
        >>> from railrams import Distribution, Weibull
        >>> relay = Weibull(shape=2, scale=100_000)
        >>> isinstance(relay, Distribution)
        True
        >>> relay.reliability([50_000, 100_000]).round(4).tolist()
        [0.7788, 0.3679]
    """

    @abstractmethod
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """Return H(t) = -ln R(t), the failure rate integrated up to an age.

        Args:
            age: One age or an array of them, in the unit of the model.
        """

    @abstractmethod
    def hazard(self, age: ArrayLike) -> Floats:
        """Return the failure rate of the items that reach an age, per unit of age.

        Args:
            age: One age or an array of them, in the unit of the model.
        """

    @abstractmethod
    def quantile(self, share: ArrayLike) -> Floats:
        """Return the age by which a share of the items have failed.

        Args:
            share: A fraction from 0 to 1, or an array of them. The B10 life is at 0.1.
        """

    @abstractmethod
    def mean(self) -> float:
        """Return the mean life, which is infinite for a loglogistic with sigma of 1 or more."""

    @abstractmethod
    def restricted_mean(self, age: ArrayLike) -> Floats:
        """Return the mean running up to an age: the integral of the reliability from 0 to it.

        Args:
            age: One age or an array of them, in the unit of the model.
        """

    def reliability(self, age: ArrayLike) -> Floats:
        """Return R(t), the chance that a new item reaches an age without failing.

        Args:
            age: One age or an array of them, in the unit of the model.
        """
        return np.exp(-self.cumulative_hazard(age))

    def unreliability(self, age: ArrayLike) -> Floats:
        """Return F(t) = 1 - R(t), the chance that a new item has failed by an age.

        Args:
            age: One age or an array of them, in the unit of the model.
        """
        return -np.expm1(-self.cumulative_hazard(age))

    @allow_infinities
    def density(self, age: ArrayLike) -> Floats:
        """Return the probability density of failing at an age, per unit of age.

        Args:
            age: One age or an array of them, in the unit of the model.
        """
        surviving = self.reliability(age)
        return np.where(surviving > 0, self.hazard(age) * surviving, 0.0)

    @allow_infinities
    def conditional_reliability(self, further: ArrayLike, age: ArrayLike) -> Floats:
        """Return the chance that an item which is working now lasts some further running.

        Args:
            further: The running to come, in the unit of the model.
            age: The age that the item has reached.
        """
        later = self.cumulative_hazard(as_ages(age) + as_ages(further))
        return np.where(np.isinf(later), 0.0, np.exp(self.cumulative_hazard(age) - later))

    def median(self) -> float:
        """Return the age by which half the items have failed."""
        return float(self.quantile(0.5))


@dataclass(frozen=True)
class LocationScale(Distribution):
    """A distribution in which age, or its logarithm, is mu + sigma * Z for a standard Z."""

    name: ClassVar[str]
    standard: ClassVar[StandardShape]
    logarithmic: ClassVar[bool] = True

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            if not isfinite(value) or (name != "mu" and value <= 0):
                template = N_("The {distribution} {parameter} cannot be {value:g}.")
                raise refusal(
                    "bad-parameter", template, distribution=self.name, parameter=name, value=value
                )

    @classmethod
    @abstractmethod
    def at(cls, mu: float, sigma: float) -> Self:
        """The distribution with this location and scale."""

    @property
    @abstractmethod
    def location_scale(self) -> tuple[float, float]:
        """The pair mu and sigma, of log age or of age itself as the distribution has it."""

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters, by the names that the constructor takes."""
        return asdict(self)

    @classmethod
    @allow_infinities
    def forward(cls, age: ArrayLike) -> Floats:
        """Ages on the scale on which the distribution is mu + sigma * Z."""
        ages = np.asarray(age, dtype=np.float64)
        return np.log(ages) if cls.logarithmic else ages

    @classmethod
    @allow_infinities
    def back(cls, value: Floats) -> Floats:
        """The inverse of `forward`."""
        return np.exp(value) if cls.logarithmic else value

    @classmethod
    @allow_infinities
    def mean_offset(cls, sigma: Floats) -> Floats:
        """The mean life, carried forward, less mu."""
        return cls.standard.log_moment(sigma) if cls.logarithmic else sigma * cls.standard.mean

    @classmethod
    @allow_infinities
    def log_hazard_at(cls, age: Floats, mu: Floats, sigma: Floats) -> Floats:
        value = cls.forward(age)
        log_hazard = cls.standard.log_hazard((value - mu) / sigma) - np.log(sigma)
        if not cls.logarithmic:
            return log_hazard
        # At age 0 the hazard goes as age ** (1 / sigma - 1); the lognormal's is always 0.
        start = np.where(sigma == 1, -mu, np.where(sigma < 1, -inf, inf))
        return np.where(age > 0, log_hazard - value, -inf if cls.standard is NORMAL else start)

    def standardised(self, age: ArrayLike) -> Floats:
        mu, sigma = self.location_scale
        return (self.forward(as_ages(age)) - mu) / sigma

    @allow_infinities
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return -self.standard.log_survival(self.standardised(age))

    @allow_infinities
    def hazard(self, age: ArrayLike) -> Floats:
        mu, sigma = map(np.asarray, self.location_scale)
        return np.asarray(np.exp(self.log_hazard_at(as_ages(age), mu, sigma)))

    @allow_infinities
    def quantile(self, share: ArrayLike) -> Floats:
        mu, sigma = self.location_scale
        return self.back(mu + sigma * self.standard.quantile(as_shares(share)))

    def mean(self) -> float:
        mu, sigma = self.location_scale
        return float(self.back(mu + self.mean_offset(np.asarray(sigma))))


@dataclass(frozen=True)
class Weibull(LocationScale):
    """The Weibull distribution, R(t) = exp(-(t / scale) ** shape).

    Args:
        shape: The Weibull slope, often called beta. Above 1 the item wears out, at 1 its failure
            rate is constant, and below 1 the rate falls with age.
        scale: The characteristic life, often called eta: the age by which 63.2% have failed.

    Attributes:
        name: `weibull`, as `fit` takes it.

    Example:
        >>> from railrams import Weibull
        >>> relay = Weibull(shape=2, scale=100_000)  # km
        >>> round(float(relay.reliability(50_000)), 4)  # exp(-0.25)
        0.7788
        >>> round(float(relay.quantile(0.1)))  # the B10 life
        32459
    """

    shape: float
    scale: float
    name = "weibull"
    standard = EXTREME_VALUE

    @classmethod
    def at(cls, mu: float, sigma: float) -> Self:
        return cls(1 / sigma, exp(mu))

    @property
    def location_scale(self) -> tuple[float, float]:
        return log(self.scale), 1 / self.shape

    @allow_infinities
    def restricted_mean(self, age: ArrayLike) -> Floats:
        ages, hazard = as_ages(age), self.cumulative_hazard(age)
        # A steep shape underflows the hazard to 0, where the gamma form would give 0, not the age.
        early = np.minimum(hazard, 1.0)
        series = ages * np.exp(-early) * special.hyp1f1(1.0, 1 + 1 / self.shape, early)
        return np.where(hazard < 1, series, self.mean() * special.gammainc(1 / self.shape, hazard))


@dataclass(frozen=True)
class Exponential(LocationScale):
    """The exponential distribution, R(t) = exp(-t / scale), whose failure rate is constant.

    Args:
        scale: The mean life or MTBF, in any unit of age. The failure rate is 1 / scale.

    Attributes:
        name: `exponential`, as `fit` takes it.

    Example:
        >>> from railrams import Exponential
        >>> inverter = Exponential(scale=50_000)  # hours
        >>> round(float(inverter.reliability(5000)), 4)  # exp(-0.1)
        0.9048
    """

    scale: float
    name = "exponential"
    standard = EXTREME_VALUE

    @classmethod
    def at(cls, mu: float, sigma: float) -> Self:
        return cls(exp(mu))

    @property
    def location_scale(self) -> tuple[float, float]:
        return log(self.scale), 1.0

    def restricted_mean(self, age: ArrayLike) -> Floats:
        return self.scale * self.unreliability(age)


@dataclass(frozen=True)
class _MuSigma(LocationScale):
    mu: float
    sigma: float

    @classmethod
    def at(cls, mu: float, sigma: float) -> Self:
        return cls(mu, sigma)

    @property
    def location_scale(self) -> tuple[float, float]:
        return self.mu, self.sigma


@dataclass(frozen=True)
class Lognormal(_MuSigma):
    """The lognormal distribution, in which the logarithm of the life is normal.

    Args:
        mu: The mean of the natural logarithm of the life. The median life is exp(mu).
        sigma: The standard deviation of that logarithm.

    Attributes:
        name: `lognormal`, as `fit` takes it.

    Example:
        >>> from railrams import Lognormal
        >>> from math import log
        >>> bearing = Lognormal(mu=log(800_000), sigma=0.5)  # km
        >>> round(bearing.median()), round(bearing.mean())
        (800000, 906519)
    """

    name = "lognormal"
    standard = NORMAL

    @allow_infinities
    def restricted_mean(self, age: ArrayLike) -> Floats:
        ages, z = as_ages(age), self.standardised(age)
        failed = np.exp(self.mu + self.sigma**2 / 2 + special.log_ndtr(z - self.sigma))
        return failed + np.where(np.isinf(ages), 0.0, ages * special.ndtr(-z))


@dataclass(frozen=True)
class Loglogistic(_MuSigma):
    """The loglogistic distribution, R(t) = 1 / (1 + exp((ln t - mu) / sigma)).

    Args:
        mu: The natural logarithm of the median life.
        sigma: The scale of log life. From 1 on, the mean life is infinite.

    Attributes:
        name: `loglogistic`, as `fit` takes it.

    Example:
        >>> from railrams import Loglogistic
        >>> from math import log
        >>> contactor = Loglogistic(mu=log(200_000), sigma=0.5)  # cycles
        >>> round(float(contactor.reliability(100_000)), 4)
        0.8
    """

    name = "loglogistic"
    standard = LOGISTIC

    @allow_infinities
    def restricted_mean(self, age: ArrayLike) -> Floats:
        ages, odds = as_ages(age), np.exp(self.standardised(age))
        if self.sigma >= 1:
            return np.where(np.isinf(ages), inf, integrate_reliability(self, ages))
        tail = self.mean() * special.betaincc(1 - self.sigma, self.sigma, 1 / (1 + odds))
        return np.where(
            odds < 1,
            ages * special.hyp2f1(1, self.sigma, 1 + self.sigma, -np.minimum(odds, 1)),
            tail,
        )


@dataclass(frozen=True)
class _OnAge(_MuSigma):
    """A distribution of age itself. Its probability below zero counts as failing at once."""

    logarithmic = False

    @abstractmethod
    def _excess(self, z: Floats) -> Floats:
        """The integral of the standard survival from `z` on."""

    @allow_infinities
    def restricted_mean(self, age: ArrayLike) -> Floats:
        ages, start = as_ages(age), self.standardised(0.0)
        closed = self.sigma * (
            self._excess(start)
            - np.where(np.isinf(ages), 0.0, self._excess(self.standardised(ages)))
        )
        # The difference loses its digits at a very small age, where the midpoint rule is exact.
        return np.where(ages < 1e-5 * self.sigma, ages * self.reliability(ages / 2), closed)


@dataclass(frozen=True)
class Normal(_OnAge):
    """The normal distribution of life, for wear that ends at much the same age in every item.

    Its probability of an age below zero counts as failing at once.

    Args:
        mu: The mean life, in any unit of age.
        sigma: The standard deviation of the life, in the same unit.

    Attributes:
        name: `normal`, as `fit` takes it.

    Example:
        >>> from railrams import Normal
        >>> brake_pad = Normal(mu=90_000, sigma=10_000)  # km
        >>> round(float(brake_pad.reliability(70_000)), 4)
        0.9772
    """

    name = "normal"
    standard = NORMAL

    def _excess(self, z: Floats) -> Floats:
        return np.exp(NORMAL.log_density(z)) - z * special.ndtr(-z)


@dataclass(frozen=True)
class Logistic(_OnAge):
    """The logistic distribution, R(t) = 1 / (1 + exp((t - mu) / sigma)).

    It is like the normal, with longer tails. Its probability of an age below zero counts as failing
    at once.

    Args:
        mu: The mean and median life, in any unit of age.
        sigma: The scale, in the same unit. The standard deviation is about 1.81 times this.

    Attributes:
        name: `logistic`, as `fit` takes it.

    Example:
        >>> from railrams import Logistic
        >>> carbon_strip = Logistic(mu=60_000, sigma=5000)  # km
        >>> round(float(carbon_strip.reliability(50_000)), 4)
        0.8808
    """

    name = "logistic"
    standard = LOGISTIC

    def _excess(self, z: Floats) -> Floats:
        return -LOGISTIC.log_survival(-z)


@dataclass(frozen=True)
class SmallestExtremeValue(_OnAge):
    """The smallest extreme value distribution, R(t) = exp(-exp((t - mu) / sigma)).

    Its failure rate grows exponentially with age. Its probability of an age below zero counts as
    failing at once.

    Args:
        mu: The age by which 63.2% have failed, in any unit.
        sigma: The running in which the failure rate grows by a factor of e, in the same unit.

    Attributes:
        name: `sev`, as `fit` takes it.

    Example:
        >>> from railrams import SmallestExtremeValue
        >>> battery = SmallestExtremeValue(mu=10, sigma=1.5)  # years
        >>> round(float(battery.reliability(7)), 4)
        0.8734
    """

    name = "sev"
    standard = EXTREME_VALUE

    def _excess(self, z: Floats) -> Floats:
        return np.where(z < -40, -z - np.euler_gamma, special.exp1(np.exp(z)))


FAMILIES: dict[str, type[LocationScale]] = {
    "weibull": Weibull,
    "exponential": Exponential,
    "lognormal": Lognormal,
    "loglogistic": Loglogistic,
    "normal": Normal,
    "logistic": Logistic,
    "sev": SmallestExtremeValue,
}
NAMES = {
    "weibull": N_("Weibull"),
    "exponential": N_("Exponential"),
    "lognormal": N_("Lognormal"),
    "loglogistic": N_("Loglogistic"),
    "normal": N_("Normal"),
    "logistic": N_("Logistic"),
    "sev": N_("Smallest extreme value"),
}
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_KNOTS = special.expit(np.linspace(-36, 36, 289))


def family_named(name: str) -> type[LocationScale]:
    """The distribution's class, from its name in any case."""
    if name.lower() not in FAMILIES:
        template = N_("There is no distribution named {name}. Choose from: {choices}.")
        raise refusal("unknown-distribution", template, name=name, choices=list(FAMILIES))
    return FAMILIES[name.lower()]


def knots_of(model: Distribution) -> Floats:
    """Ages from 0 that lie close wherever the model has probability."""
    knots = model.quantile(_KNOTS)
    return np.unique(np.concatenate([[0.0], knots[np.isfinite(knots) & (knots > 0)]]))


@allow_infinities
def integrate_reliability(model: Distribution, age: Floats, knots: Floats | None = None) -> Floats:
    """The restricted mean by Gauss-Legendre rules between the model's own quantiles."""
    knots = knots_of(model) if knots is None else knots

    def between(low: Floats, high: Floats) -> Floats:
        half = (high - low)[..., None] / 2
        return np.asarray(
            (half * model.reliability(low[..., None] + half * (1 + _NODES))) @ _WEIGHTS
        )

    ages = np.where(np.isinf(age), knots[-1], age)
    below = np.searchsorted(knots, ages, side="right") - 1
    whole = np.concatenate([[0.0], np.cumsum(between(knots[:-1], knots[1:]))])
    return np.asarray(whole[below] + between(np.asarray(knots[below]), ages))
