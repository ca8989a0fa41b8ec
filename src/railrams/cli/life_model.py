"""The options by which `replace` and `spares` are given a life model and its unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from railrams.cli import options as shared
from railrams.language import N_
from railrams.notes import refusal

if TYPE_CHECKING:
    from railrams.life import Distribution
    from railrams.report.units import Units


def _model(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Life model", **settings)


def _pace(**settings: Any) -> Any:
    return typer.Option(rich_help_panel="Units", **settings)


File = Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A table of lifetimes.")]
Weibulls = Annotated[
    list[str] | None,
    _model(
        "--weibull",
        metavar="SHAPE,SCALE[,COUNT]",
        help="Instead of a fit. Several make a mixture, weighted by COUNT.",
    ),
]
Models = Annotated[
    list[str] | None,
    _model(
        "--model",
        metavar="NAME:PARAMETERS[,COUNT]",
        help="The same for any distribution: lognormal:7,0.5.",
    ),
]
FittedAs = Annotated[str, _model(metavar="NAME", help="The distribution to fit to FILE.")]


@dataclass(frozen=True)
class UnitOptions:
    unit: Annotated[
        Literal["hours", "km", "mi", "cycles", "days", "years"] | None,
        _pace(help="The unit of ages, if the file's header does not say."),
    ] = None
    speed: Annotated[float | None, _pace(help="Mean speed, between hours and distance.")] = None
    hours_per_day: Annotated[float | None, _pace(help="What one item runs in a day.")] = None
    distance_per_day: Annotated[float | None, _pace(help="The same, in km or miles.")] = None
    cycles_per_day: Annotated[float | None, _pace(help="The same, in operations.")] = None

    def resolved(self, header: str | None) -> "Units":
        """`header` is the unit that the file names, if it does."""
        from railrams.policy.pace import Pace
        from railrams.report.units import Units
        from railrams.tables.units import plain_unit

        pace, in_file = (
            Pace(self.hours_per_day, self.distance_per_day, self.cycles_per_day, self.speed),
            plain_unit(header or ""),
        )
        if self.unit and header and self.unit != in_file:
            raise refusal(
                "several-units",
                N_("The ages are in several units: {names}. Bring them to one."),
                names=[self.unit, header],
            )
        unit = self.unit or in_file
        if unit is None and pace != Pace():
            raise refusal(
                "bad-option", N_("To convert the ages, say what they are in with --unit.")
            )
        meter = "distance" if unit in ("km", "mi") else unit
        return Units(meter, "mi" if unit == "mi" else "km", pace, header)


def stated_model(
    weibulls: Sequence[str] | None, models: Sequence[str] | None
) -> "tuple[Distribution | None, float | None]":
    """The distribution or mixture that was given, and the number fitted if that was too."""
    from railrams.life import Mixture
    from railrams.life.distributions import family_named

    parts, counts = [], list[float]()
    for option, name, text in [
        *(("--weibull", "weibull", text) for text in weibulls or ()),
        *(("--model", *text.partition(":")[::2]) for text in models or ()),
    ]:
        family: Any = family_named(name)
        size = len(family.at(0, 1).parameters)
        values = shared.numbers(option, text, size, size + 1)
        parts.append(family(*values[:size]))
        counts += values[size:]
    if not parts:
        return None, None
    pooled = Mixture(parts, counts or None)
    return pooled if len(parts) > 1 else parts[0], sum(counts) or None
