"""The options by which `replace` and `spares` are given a life model and its unit."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

if TYPE_CHECKING:
    from railrams.report.policy.age_units import Units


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
        from railrams.studies.life_models import resolved_units

        pace = Pace(self.hours_per_day, self.distance_per_day, self.cycles_per_day, self.speed)
        return resolved_units(self.unit, header, pace)
