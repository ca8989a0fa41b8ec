"""Wording an age in the unit of use, and in the other units that are known."""

from dataclasses import dataclass, field
from math import floor, log10

from railrams.language import _
from railrams.policy.pace import Pace
from railrams.report.render.number_text import amount, unit_of


@dataclass(frozen=True)
class Units:
    """The unit in which a report gives ages, and the pace that converts them.

    `meter` is None where the user named no unit, or one (`label`) that cannot be converted.
    """

    meter: str | None = None
    distance_unit: str = "km"
    pace: Pace = field(default_factory=Pace)
    label: str | None = None

    @property
    def name(self) -> str | None:
        return unit_of(self.meter, self.distance_unit) if self.meter else self.label

    @property
    def per_year(self) -> float | None:
        return self.pace.per_year(self.meter)

    def converted(self, value: float | None) -> dict[str, float]:
        return self.pace.convert(value, self.meter) if value else {}

    def show(self, value: float | None, digits: int = 3) -> str:
        return amount(value, self.name or "", digits)

    def others(self, value: float | None) -> list[str]:
        """The value in each other unit. Days give way to years from two years on."""
        found = self.converted(value)
        skipped = self.meter, "days" if found.get("years", 0) >= 2 else "years"
        return [
            amount(each, unit_of(meter, self.distance_unit))
            for meter, each in found.items()
            if meter not in skipped
        ]

    def per(self, cost_rate: float | None) -> tuple[float, str]:
        """How much use to quote a cost for, to avoid a string of zeros; and that in words."""
        size = (
            1000.0 ** max(-floor(log10(cost_rate) / 3), 0) if cost_rate and cost_rate < 0.1 else 1.0
        )
        return size, _("Cost per {per:,.0f} {unit}", per=size, unit=self.name or _("units of use"))
