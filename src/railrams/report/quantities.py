"""Figures with their units and bounds, as text."""

from math import isfinite

from railrams.language import N_, _
from railrams.rounding import percent, significant

ABSENT = "–"
_UNITS = {
    "km": N_("km"),
    "mi": N_("miles"),
    "hours": N_("h"),
    "cycles": N_("cycles"),
    "days": N_("days"),
}


def unit_of(meter: str, distance_unit: str) -> str:
    return _(_UNITS[distance_unit if meter == "distance" else meter])


def number(value: float | None, digits: int = 3) -> str:
    if value is None:
        return ABSENT
    return significant(value, digits) if isfinite(value) else "∞"


def whole(value: float | None) -> str:
    return ABSENT if value is None else f"{value:,.0f}"


def share(value: float | None) -> str:
    return ABSENT if value is None else percent(value)


def amount(value: float | None, unit: str, digits: int = 3) -> str:
    return ABSENT if value is None else f"{number(value, digits)} {unit}".strip()


def span(lower: float | None, upper: float | None, digits: int = 3) -> str:
    if lower is None:
        return ABSENT
    if upper is None:
        return _("at least {lower}", lower=number(lower, digits))
    return _("{lower} to {upper}", lower=number(lower, digits), upper=number(upper, digits))


def level(confidence: float) -> str:
    return f"{100 * confidence:g}%"


def bounds(lower: float | None, upper: float | None, confidence: float) -> str:
    return _("{level} bounds: {bounds}", level=level(confidence), bounds=span(lower, upper))
