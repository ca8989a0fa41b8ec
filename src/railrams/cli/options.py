"""The options that commands share."""

from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from railrams.language import N_
from railrams.notes import refusal


def _reading(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Reading files", show_default=False, **settings)


def _output(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Output", **settings)


Columns = Annotated[
    list[str] | None,
    _reading("--column", metavar="NAME=HEADER", help="Read a column from this header."),
]
Only = Annotated[
    list[str] | None, _reading("--only", metavar="HEADER=GLOB", help="Keep the rows that match.")
]
TableNames = Annotated[
    list[str] | None,
    _reading(
        "--table", metavar="NAME=TABLE", help="Say which table a file or sheet holds, or skip it."
    ),
]
Words = Annotated[
    list[str] | None,
    _reading(
        "--word", metavar="WORD=MEANING", help="Declare a word of your own, such as BD=failure."
    ),
]
DateOrder = Annotated[
    Literal["dmy", "mdy", "ymd"] | None, _reading(help="Settle dates such as 01/02/2024.")
]
Decimal = Annotated[
    Literal["point", "comma"] | None, _reading(help="Settle numbers such as 1,234.")
]
Encoding = Annotated[str | None, _reading(help="The encoding of files that are not Unicode.")]
DistanceUnit = Annotated[
    Literal["km", "mi"] | None,
    _reading(help="The unit of results, and of distances that name none."),
]
Duplicates = Annotated[
    Literal["auto", "keep", "drop"], _reading(help="What to do with identical rows.")
]
Strict = Annotated[bool, _reading("--strict", help="Refuse if any row or cell cannot be used.")]
Out = Annotated[
    list[Path] | None,
    _output(
        "--out", metavar="FILE", help="Write a report (.html) or a workbook (.xlsx). Repeatable."
    ),
]
Json = Annotated[bool, _output("--json", help="Print one JSON object instead of the summary.")]
Language = Annotated[
    Literal["en", "ko"],
    _output("--lang", envvar="RAILRAMS_LANG", help="The language of results and messages."),
]
Confidence = Annotated[float, typer.Option(help="The confidence level of bounds.")]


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

    from railrams.tables.dates import ORDERS, date_readings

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
