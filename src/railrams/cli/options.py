"""The options that the commands which are not studies share."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from railrams.studies.base.options import READING


def reading_option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel=READING, show_default=False, **settings)


def output_option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Output", **settings)


Language = Annotated[
    Literal["en", "ko"],
    output_option("--lang", envvar="RAILRAMS_LANG", help="The language of results and messages."),
]
Confidence = Annotated[float, typer.Option(help="The confidence level of bounds.")]

SaveProfile = Annotated[
    Path | None,
    reading_option(metavar="FILE.toml", help="Keep every choice of this reading, for --profile."),
]
Speed = Annotated[float | None, typer.Option(help="Mean speed, between distance and hours.")]
Exclude = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="Leave this subsystem or part out of a train's indices."),
]
Scales = Annotated[
    Path | None, typer.Option(metavar="FILE.toml", help="Your own FMEA scales and risk matrix.")
]
Spacing = Annotated[Literal["periodic", "random"], typer.Option(help="How inspections are spaced.")]
