"""The options that several studies have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from railrams.language import N_
from railrams.studies.base import parsing
from railrams.studies.base.options import NO_COMMAND, NO_PAGE, READING, option

if TYPE_CHECKING:
    from railrams.tables import ReadOptions

UNITS = {
    "hours": N_("h"),
    "km": N_("km"),
    "mi": N_("miles"),
    "cycles": N_("cycles"),
    "days": N_("days"),
    "years": N_("years"),
}
FROM_PART = N_("For a part of the workspace, empty means the catalogue's.")

confidence_option = partial(
    option,
    N_("Confidence level"),
    "The confidence level of bounds.",
    between=(0.5, 0.9999),
    default=0.95,
)
speed_option = partial(option, N_("Mean speed"), "Mean speed, between distance and hours.")
current_interval_option = partial(option, N_("Current interval"), "The interval now in force.")
part_option = partial(
    option,
    N_("Part"),
    "A part of the workspace, in place of files.",
    sources="workspace",
    front_ends=NO_COMMAND,
)
Files = Sequence[Path]


def files_option(metavar: str, text: str, *, required: bool = False) -> Any:
    """Declare a study's input. A `metavar` that ends in "..." takes several files."""
    return option(
        "", text, sources="table", metavar=metavar, positional=True, default=(), required=required
    )


_reading = partial(option, panel=READING, sources="table")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What files cannot say for themselves. Each field is that of `ReadOptions`."""

    columns: Mapping[str, str] = _reading(
        N_("Columns"),
        "Read a column from this header.",
        N_("A column and its header on each line, such as age=Hours."),
        parse=parsing.named_texts,
        metavar="NAME=HEADER",
        default={},
    )
    only: Sequence[tuple[str, str]] = _reading(
        N_("Keep only"),
        "Keep the rows that match.",
        N_("A header and a pattern on each line, such as Code=E*."),
        parse=parsing.pairs,
        metavar="HEADER=GLOB",
        default=(),
    )
    tables: Mapping[str, str] = _reading(
        "",
        "Say which table a file or sheet holds, or skip it.",
        parse=parsing.named_texts,
        front_ends=NO_PAGE,
        metavar="NAME=TABLE",
        default={},
    )
    words: Mapping[str, str] = _reading(
        N_("Your own words"),
        "Declare a word of your own, such as BD=failure.",
        N_("A word and its meaning on each line, such as BD=failure."),
        parse=parsing.named_texts,
        metavar="WORD=MEANING",
        default={},
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = _reading(
        N_("Order of dates"),
        "Settle dates such as 01/02/2024.",
        choices={"dmy": N_("day first"), "mdy": N_("month first"), "ymd": N_("year first")},
    )
    decimal: Literal["point", "comma"] | None = _reading(
        N_("Decimal mark"),
        "Settle numbers such as 1,234.",
        choices={"point": "1,234.5", "comma": "1.234,5"},
    )
    encoding: str | None = _reading(
        N_("Encoding"),
        "The encoding of files that are not Unicode.",
        N_("Only for old text files, such as cp1251."),
    )
    strict: bool = _reading(
        "", "Refuse if any row or cell cannot be used.", front_ends=NO_PAGE, default=False
    )

    @property
    def reading(self) -> "ReadOptions":
        from railrams.tables import ReadOptions

        return ReadOptions(**{each.name: getattr(self, each.name) for each in fields(Reading)})
