"""Conversions between hours, distance, cycles and calendar time."""

from dataclasses import dataclass

from railrams.checks import check_positive
from railrams.language import N_
from railrams.notes import refusal

DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Pace:
    """What one item runs in a day, and its mean speed. Whatever is not known is None."""

    hours: float | None = None
    distance: float | None = None
    cycles: float | None = None
    speed: float | None = None

    def __post_init__(self) -> None:
        check_positive(
            hours_per_day=self.hours,
            distance_per_day=self.distance,
            cycles_per_day=self.cycles,
            speed=self.speed,
        )
        covered = self.hours and self.speed and self.hours * self.speed
        if covered and self.distance and abs(covered / self.distance - 1) > 0.01:
            template = N_("The speed does not agree with the distance and the hours run in a day.")
            raise refusal("bad-value", template)
        if (self.per_day.get("hours") or 0) > 24:
            raise refusal("bad-value", N_("That pace takes more than 24 hours a day."))

    @property
    def per_day(self) -> dict[str, float]:
        """What one item runs in a day, on each meter for which that is known."""
        hours = self.hours or (self.distance and self.speed and self.distance / self.speed)
        distance = self.distance or (self.hours and self.speed and self.hours * self.speed)
        rates = {
            "hours": hours,
            "distance": distance,
            "cycles": self.cycles,
            "days": 1.0,
            "years": 1 / DAYS_A_YEAR,
        }
        return {meter: rate for meter, rate in rates.items() if rate}

    def factors(self, meter: str | None) -> dict[str, float]:
        """What one unit of `meter` is on each meter that it can be converted to."""
        rates = self.per_day
        if meter not in rates and self.speed:
            rates = {"hours": 1.0, "distance": self.speed}
        if meter not in rates:
            return {meter: 1.0} if meter else {}
        return {other: rate / rates[meter] for other, rate in rates.items()}

    def convert(self, value: float, meter: str | None) -> dict[str, float]:
        """Convert `value`, which is on `meter`, to each meter that it can be converted to."""
        return {other: value * factor for other, factor in self.factors(meter).items()}

    def per_year(self, meter: str | None) -> float | None:
        """What one item runs on `meter` in a year, if that is known."""
        years = self.factors(meter).get("years")
        return 1 / years if years else None
