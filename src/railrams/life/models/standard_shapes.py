"""The three standard shapes behind the seven distributions.

Age, or log age, is mu + sigma * Z, where Z is smallest-extreme-value, normal or logistic.
"""

from abc import ABC, abstractmethod
from math import log, pi

import numpy as np
from scipy import special

from railrams.life.lifetimes import Floats

Derivatives = tuple[Floats, Floats, Floats | float]


class StandardShape(ABC):
    """The distribution of Z, with the derivatives that the likelihood needs."""

    mean = 0.0

    @abstractmethod
    def log_density(self, z: Floats) -> Floats: ...

    @abstractmethod
    def log_survival(self, z: Floats) -> Floats: ...

    @abstractmethod
    def density_terms(self, z: Floats) -> Derivatives:
        """The log density and its first two derivatives."""

    @abstractmethod
    def survival_terms(self, z: Floats) -> Derivatives:
        """The log survival and its first two derivatives."""

    @abstractmethod
    def quantile(self, share: Floats) -> Floats: ...

    @abstractmethod
    def log_moment(self, sigma: Floats) -> Floats:
        """ln E[exp(sigma Z)]."""

    def log_failed(self, z: Floats) -> Floats:
        return self.log_survival(-z)

    def log_hazard(self, z: Floats) -> Floats:
        return np.log(-self.survival_terms(z)[1])

    def log_between(self, low: Floats, high: Floats) -> Floats:
        """ln P(low < Z <= high), from whichever tail keeps its digits."""
        right = low > 0
        larger = np.where(right, self.log_survival(low), self.log_failed(high))
        smaller = np.where(right, self.log_survival(high), self.log_failed(low))
        return np.asarray(larger + np.log(-np.expm1(smaller - larger)))


class _ExtremeValue(StandardShape):
    mean = -float(np.euler_gamma)

    def log_density(self, z: Floats) -> Floats:
        return z - np.exp(z)

    def log_survival(self, z: Floats) -> Floats:
        return -np.exp(z)

    def log_failed(self, z: Floats) -> Floats:
        return np.where(z < -40, z, np.log(-np.expm1(-np.exp(z))))

    def log_hazard(self, z: Floats) -> Floats:
        return z

    def density_terms(self, z: Floats) -> Derivatives:
        minus = -np.exp(z)
        return z + minus, 1 + minus, minus

    def survival_terms(self, z: Floats) -> Derivatives:
        minus = -np.exp(z)
        return minus, minus, minus

    def quantile(self, share: Floats) -> Floats:
        return np.log(-np.log1p(-share))

    def log_moment(self, sigma: Floats) -> Floats:
        return special.gammaln(1 + sigma)


class _Normal(StandardShape):
    def log_density(self, z: Floats) -> Floats:
        return -0.5 * (np.square(z) + log(2 * pi))

    def log_survival(self, z: Floats) -> Floats:
        return special.log_ndtr(-z)

    def density_terms(self, z: Floats) -> Derivatives:
        return self.log_density(z), -z, -1.0

    def survival_terms(self, z: Floats) -> Derivatives:
        log_survival = self.log_survival(z)
        # Far out, the two logarithms cancel; the series is exact there.
        hazard = np.where(z > 1e3, z + 1 / z, np.exp(self.log_density(z) - log_survival))
        return log_survival, -hazard, hazard * (z - hazard)

    def quantile(self, share: Floats) -> Floats:
        return special.ndtri(share)

    def log_moment(self, sigma: Floats) -> Floats:
        return sigma**2 / 2


class _Logistic(StandardShape):
    def log_density(self, z: Floats) -> Floats:
        return self.log_survival(z) + self.log_survival(-z)

    def log_survival(self, z: Floats) -> Floats:
        return -np.maximum(z, 0) - np.log1p(np.exp(-np.abs(z)))

    def density_terms(self, z: Floats) -> Derivatives:
        log_survival, minus, curvature = self.survival_terms(z)
        return z + 2 * log_survival, 1 + 2 * minus, 2 * curvature

    def survival_terms(self, z: Floats) -> Derivatives:
        log_survival = self.log_survival(z)
        minus = np.expm1(log_survival)
        return log_survival, minus, minus * (1 + minus)

    def quantile(self, share: Floats) -> Floats:
        return special.logit(share)

    def log_moment(self, sigma: Floats) -> Floats:
        return np.where(sigma < 1, -np.log(np.abs(np.sinc(sigma))), np.inf)


EXTREME_VALUE, NORMAL, LOGISTIC = _ExtremeValue(), _Normal(), _Logistic()
