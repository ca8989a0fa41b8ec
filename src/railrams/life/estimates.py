"""A figure with its bounds, and the result of a test."""

from math import isfinite
from typing import NamedTuple, Self

from scipy import special


class Estimate(NamedTuple):
    """None stands for a value that does not exist, or a bound that is open."""

    value: float | None
    lower: float | None
    upper: float | None

    @classmethod
    def of(cls, *values: float) -> Self:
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
    return float(special.ndtri((1 + confidence) / 2))
