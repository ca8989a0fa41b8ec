"""An estimate with its bounds, and the result of a significance test."""

from math import isfinite
from typing import NamedTuple, Self

from scipy import special


class Estimate(NamedTuple):
    """A value with its confidence bounds, all in one unit.

    Attributes:
        value: The estimate, or None where there is none.
        lower: The lower bound, or None where it is open or was not asked for.
        upper: The upper bound, or None in the same cases.

    Example:
        >>> from railrams import Lifetimes, fit
        >>> mtbf = fit(Lifetimes([1000, 2000, 6000]), "exponential").mean()
        >>> round(mtbf.value), round(mtbf.lower), round(mtbf.upper)
        (3000, 1157, 12063)
    """

    value: float | None
    lower: float | None
    upper: float | None

    @classmethod
    def of(cls, *values: float) -> Self:
        """Build an estimate in which NaN and infinity become None.

        Args:
            *values: The value, the lower bound and the upper bound.
        """
        return cls(*(float(value) if isfinite(value) else None for value in values))


class Significance(NamedTuple):
    """A two-sided test. The statistic is chi-square, or normal where it has no `degrees`."""

    statistic: float
    degrees: int | None
    p_value: float

    @classmethod
    def chi_square(cls, statistic: float, degrees: int) -> Self:
        statistic = max(float(statistic), 0.0)
        return cls(statistic, degrees, float(special.chdtrc(degrees, statistic)))

    @classmethod
    def normal(cls, statistic: float) -> Self:
        return cls(float(statistic), None, float(2 * special.ndtr(-abs(statistic))))

    def is_significant(self, confidence: float) -> bool:
        return self.p_value < 1 - confidence


def two_sided_z(confidence: float) -> float:
    """The standard normal quantile for two-sided bounds: 1.96 at 0.95."""
    return float(special.ndtri((1 + confidence) / 2))
