"""The options that commands share."""

from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from railrams.language import N_
from railrams.notes import refusal


def reading_option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Reading files", show_default=False, **settings)


def output_option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Output", **settings)


Language = Annotated[
    Literal["en", "ko"],
    output_option("--lang", envvar="RAILRAMS_LANG", help="The language of results and messages."),
]
Confidence = Annotated[float, typer.Option(help="The confidence level of bounds.")]

DistanceUnit = Annotated[
    Literal["km", "mi"] | None,
    reading_option(help="The unit of results, and of distances that name none."),
]
Duplicates = Annotated[
    Literal["auto", "keep", "drop"], reading_option(help="What to do with identical rows.")
]
Speed = Annotated[float | None, typer.Option(help="Mean speed, between distance and hours.")]
Exclude = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="Leave this subsystem or part out of a train's indices."),
]
Scales = Annotated[
    Path | None, typer.Option(metavar="FILE.toml", help="Your own FMEA scales and risk matrix.")
]
By = Annotated[
    str | None, typer.Option(metavar="HEADER", help="Group by this column, or by `file`.")
]
Policy = Annotated[
    Literal["age", "block", "minimal"],
    typer.Option(help="Count from each renewal; keep the calendar; or repair without renewing."),
]
Spacing = Annotated[Literal["periodic", "random"], typer.Option(help="How inspections are spaced.")]
DistributionName = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="weibull, exponential, lognormal, loglogistic, normal, logistic or sev.",
    ),
]


def pairs(option: str, given: list[str] | None) -> list[tuple[str, str]]:
    found = []
    for text in given or ():
        left, equals, right = text.partition("=")
        if not (equals and left.strip()):
            raise refusal(
                "bad-option",
                N_('{option} takes two parts joined by "=", not "{text}".'),
                option=option,
                text=text,
            )
        found.append((left.strip(), right.strip()))
    return found


def moment(option: str, text: str | None) -> date | None:
    """A date, or a moment if the text has a time of day."""
    if text is None:
        return None
    import polars as pl

    from railrams.tables.cells.dates import ORDERS, date_readings

    readings = set(date_readings(pl.Series([text.strip()])).select(ORDERS).row(0)) - {None}
    if len(readings) != 1:
        raise refusal(
            "bad-option",
            N_('{option} takes a date such as 2024-03-05, not "{text}".'),
            option=option,
            text=text,
        )
    found: datetime = readings.pop()
    return found if ":" in text else found.date()
