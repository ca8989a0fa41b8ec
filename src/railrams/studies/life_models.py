"""A life model that is stated rather than fitted, and the unit of its ages."""

from collections.abc import Sequence
from typing import Any

from railrams.language import N_
from railrams.life import Distribution, Mixture
from railrams.life.models.distributions import family_named
from railrams.notes import refusal
from railrams.policy.pace import Pace
from railrams.report.policy.age_units import Units
from railrams.studies.arguments import numbers
from railrams.tables.cells.units import plain_unit


def resolved_units(stated: str | None, header: str | None, pace: Pace) -> Units:
    """`header` is the unit that the file names, if it does."""
    in_file = plain_unit(header or "")
    if stated and header and stated != in_file:
        template = N_("The ages are in several units: {names}. Bring them to one.")
        raise refusal("several-units", template, names=[stated, header])
    unit = stated or in_file
    if unit is None and pace != Pace():
        raise refusal("bad-option", N_("To convert the ages, say what they are in with {@unit}."))
    meter = "distance" if unit in ("km", "mi") else unit
    return Units(meter, "mi" if unit == "mi" else "km", pace, header)


def stated_model(
    weibulls: Sequence[str] | None, models: Sequence[str] | None
) -> tuple[Distribution | None, float | None]:
    """The distribution or mixture that was given, and the number fitted if that was too."""

    parts, counts = [], list[float]()
    for option, name, text in [
        *(("--weibull", "weibull", text) for text in weibulls or ()),
        *(("--model", *text.partition(":")[::2]) for text in models or ()),
    ]:
        family: Any = family_named(name)
        size = len(family.at(0, 1).parameters)
        values = numbers(option, text, size, size + 1)
        parts.append(family(*values[:size]))
        counts += values[size:]
    if not parts:
        return None, None
    pooled = Mixture(parts, counts or None)
    return pooled if len(parts) > 1 else parts[0], sum(counts) or None
