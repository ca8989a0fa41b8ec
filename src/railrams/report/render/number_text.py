"""Numbers with their units and bounds, as text. None is shown as a dash."""

from collections.abc import Callable
from math import floor, isfinite, log10

from railrams.language import N_, _
from railrams.rounding import percent, significant

ABSENT = "–"
_UNITS = {
    "km": N_("km"),
    "mi": N_("miles"),
    "hours": N_("h"),
    "cycles": N_("cycles"),
    "days": N_("days"),
    "years": N_("years"),
}


def unit_of(meter: str, distance_unit: str) -> str:
    """The translated name of a meter's unit."""
    return _(_UNITS[distance_unit if meter == "distance" else meter])


def number(value: float | None, digits: int = 3) -> str:
    """A value to `digits` significant digits."""
    if value is None:
        return ABSENT
    return significant(value, digits) if isfinite(value) else "∞"


def whole(value: float | None) -> str:
    return ABSENT if value is None else f"{value:,.0f}"


def share(value: float | None) -> str:
    """A fraction as a percentage."""
    return ABSENT if value is None else percent(value)


def amount(value: float | None, unit: str, digits: int = 3) -> str:
    """A value to `digits` significant digits, with its unit."""
    return ABSENT if value is None else f"{number(value, digits)} {unit}".strip()


def probability(value: float | None) -> str:
    """A probability, with enough decimals to tell it from 0 and from 1."""
    if value is None:
        return ABSENT
    near = min(value, 1 - value)
    return f"{value:.{4 if near <= 0 else min(12, max(4, 1 - floor(log10(near))))}f}"


def span(
    lower: float | None,
    upper: float | None,
    digits: int = 3,
    show: Callable[[float], str] | None = None,
) -> str:
    """A range in words, of which either end may be open."""
    low, high = (
        None if end is None else show(end) if show else number(end, digits)
        for end in (lower, upper)
    )
    if low and high:
        return _("{lower} to {upper}", lower=low, upper=high)
    if low:
        return _("at least {lower}", lower=low)
    return _("at most {upper}", upper=high) if high else ABSENT


def level(confidence: float) -> str:
    """A confidence as a percentage, such as 95%."""
    return f"{100 * confidence:g}%"


def bounds(lower: float | None, upper: float | None, confidence: float) -> str:
    return _("{level} bounds: {bounds}", level=level(confidence), bounds=span(lower, upper))


def first_of(shown: int, count: int) -> str:
    """The caption of a table that is cut short at `shown` rows, or nothing if it is whole."""
    return _("The first {shown} of {count}.", shown=shown, count=count) if count > shown else ""
