"""The options that several studies have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from railrams.language import N_
from railrams.studies.base import parsing
from railrams.studies.base.options import (
    COMMAND_ONLY,
    NO_COMMAND,
    NO_PAGE,
    READING,
    ZERO_OR_MORE,
    option,
)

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
_off_page = partial(_reading, front_ends=NO_PAGE)


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What files cannot say for themselves. Each field but `profile` is that of `ReadOptions`."""

    columns: Mapping[str, str] = _reading(
        N_("Columns"),
        "Read a column from this header.",
        N_("A column and its header on each line, such as age=Hours."),
        parse=parsing.named_headers,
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

    profile: Path | None = _reading(
        "", "Read the files as this profile says.", front_ends=COMMAND_ONLY, metavar="FILE.toml"
    )

    @property
    def reading(self) -> "ReadOptions":
        from railrams.tables import ReadOptions, read_profile

        declared = fields(LogReading if isinstance(self, LogReading) else Reading)
        named = [each.name for each in declared if each.name != "profile"]
        options = ReadOptions(**{name: getattr(self, name) for name in named})
        return read_profile(self.profile, options) if self.profile else options


@dataclass(frozen=True, kw_only=True)
class LogReading(Reading):
    """What a depot's log and readings may need besides."""

    kinds: Mapping[str, str] = _off_page(
        "",
        "The kind of a file's events that state none, such as pm.csv=inspection.",
        parse=parsing.by_file,
        metavar="[NAME=]KIND",
        default={},
    )
    running: Mapping[str, str] = _off_page(
        "",
        "What a usage file holds: readings, or amounts for each day, week, month or year.",
        parse=parsing.by_file,
        metavar="[NAME=]PERIOD",
        default={},
    )
    location: str | None = _reading(
        N_("Pieces of the location"),
        "Split the location code, such as line-train-car-subsystem.",
        N_("Such as line-train-car-subsystem. Also part, position, or * to pass a piece over."),
        metavar="PATTERN",
    )
    merge_within: float | None = _reading(
        N_("Merge an item's failures within (days)"),
        "Count an item's failures as one if they are at most this many days apart.",
        between=ZERO_OR_MORE,
        metavar="DAYS",
    )
    time_zone: str | None = _off_page(
        "", "The depot's zone, for times that state an offset.", metavar="ZONE"
    )
    distance_unit: Literal["km", "mi"] | None = _off_page(
        "", "The unit of results, and of distances that name none."
    )
    duplicates: Literal["auto", "keep", "drop"] = _off_page(
        "", "What to do with identical rows.", default="auto"
    )
