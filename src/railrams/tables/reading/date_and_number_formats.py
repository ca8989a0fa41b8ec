"""A column's date order or number style, decided from the whole column and never guessed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import polars as pl
from tzlocal import get_localzone_name

from railrams.language import N_, Text
from railrams.notes import Note, info, problem, warning
from railrams.tables.cells import dates, numbers
from railrams.tables.cells.text import BLANK_WORDS, expand_distinct
from railrams.tables.matching.row_blocks import Block
from railrams.tables.options import ReadOptions
from railrams.tables.schemas.schema import Column

# A convention stays in the running unless it fails this many times as often as the best.
_DECISIVE = 10


@dataclass
class ParsedColumn:
    """A column's distinct texts, each with its value under every convention.

    `stored` holds the cells that a workbook keeps as numbers; their `text` is null.
    """

    block: Block
    column: Column
    text: pl.Series
    stored: pl.Series | None
    values: pl.DataFrame
    convention: str | None = None

    @property
    def conventions(self) -> Sequence[str]:
        return numbers.STYLES if self.column.kind in ("number", "count") else dates.ORDERS

    @cached_property
    def failures(self) -> dict[str, int]:
        """The number of texts that each convention cannot read but another can."""
        readable = self.values.filter(pl.any_horizontal(pl.col(self.conventions).is_not_null()))
        return {name: readable[name].null_count() for name in self.conventions}

    @property
    def convention_matters(self) -> bool:
        return any(self.failures.values()) or not _disagreement(self, self.conventions).is_empty()

    def each_row(self, name: str) -> pl.Series:
        return expand_distinct(self.text, self.values["text"], self.values[name])

    def result(self) -> pl.Series:
        names = [self.convention] if self.convention else self.conventions
        values = self.values.select(pl.coalesce(names)).to_series()
        return expand_distinct(self.text, self.values["text"], values)


def parse_column(block: Block, column: Column) -> ParsedColumn:
    """Parse a column of dates, periods or numbers under every convention that it could follow."""
    at, text, stored = block.match.found[column.name], block.text(column.name), None
    numeric = column.kind in ("number", "count")
    if column.stands_in_for:
        text = pl.select(pl.when(block.lacks(column.stands_in_for)).then(text)).to_series()
    if numeric and block.grid.numbers:
        exact = block.cells.select("row").join(
            block.grid.numbers().select("row", at), on="row", how="left", maintain_order="left"
        )
        unmerged = ~pl.col("row").is_in(list(block.grid.merged.get(at, ()))) | (
            column.merged == "each"
        )
        stored = exact[at]
        text = exact.select(pl.when(pl.col(at).is_null() & unmerged).then(text)).to_series()
    distinct = text.drop_nulls().unique()
    blank = distinct.filter(distinct.str.to_lowercase().is_in([*BLANK_WORDS, *column.blanks]))
    if not blank.is_empty():
        text, distinct = (
            text.replace(blank, None),
            distinct.filter(~distinct.is_in(blank.implode())),
        )
    if numeric:
        values = numbers.parse_numbers(
            distinct,
            None if column.quantity == "age" else column.quantity,
            whole=column.kind == "count",
        )
    elif column.kind == "period":
        values = dates.parse_periods(distinct)
    else:
        values = dates.parse_dates(distinct)
        values = dates.as_from_1904(values) if block.grid.from_1904 else values
        if block.table.name == "usage":
            # A month's reading is the one at its end.
            ends = dates.parse_months(values["text"]).dt.month_end()
            values = values.with_columns(pl.col(dates.ORDERS).fill_null(ends))
    return ParsedColumn(block, column, text, stored, values)


def choose_conventions(
    columns: Sequence[ParsedColumn], options: ReadOptions, notes: list[Note]
) -> list[Note]:
    """Give each column its convention. Returns a refusal for each that stays ambiguous."""
    errors, zone = [], options.time_zone or _local_zone()
    for readings in columns:
        is_date = readings.conventions is dates.ORDERS
        if readings.column.kind == "date":
            notes += _moved_to_zone(readings, zone)
        contenders = _contenders(readings.failures)
        stated = options.date_order if is_date else options.decimal
        if is_date and readings.column.kind == "date" and dates.has_swapped_days(readings.values):
            notes.append(_swapped_days_note(readings))
        if stated and _may_hold(readings, stated):
            readings.convention = stated
        elif (ambiguous := _disagreement(readings, contenders)).is_empty():
            # Where every convention fails somewhere, each text speaks for itself.
            fewest = sorted(readings.failures.values())
            if not fewest[0] == fewest[1] > 0:
                readings.convention = min(contenders, key=readings.failures.__getitem__)
        elif borrowed := _from_neighbours(readings, columns, contenders):
            readings.convention = borrowed
        elif not is_date and _customary_point(readings):
            readings.convention = "point"
            if ambiguous.str.contains(",").any():
                notes.append(_comma_note(readings, ambiguous))
        else:
            errors.append(_ambiguity_problem(readings, ambiguous, contenders))
    return errors


def _local_zone() -> str:
    """This computer's zone, which is also the one that a new workspace takes."""
    try:
        return get_localzone_name() or "UTC"
    except (LookupError, ValueError, OSError):
        return "UTC"


def _moved_to_zone(readings: ParsedColumn, zone: str) -> list[Note]:
    written, readings.values = readings.values, dates.to_time_zone(readings.values, zone)
    if readings.values is written or readings.values.equals(written):
        return []
    template = N_(
        '{source}: the times in "{header}" that state an offset were moved to the clock of '
        "{zone}.[[ For another, give {@time_zone}.||]]"
    )
    where = {"source": readings.block.grid.source, "header": readings.block.header(readings.column)}
    return [info("times-moved", template, zone=zone, **where)]


def _contenders(failures: dict[str, int]) -> list[str]:
    fewest = min(failures.values())
    return [
        name for name, count in failures.items() if count == fewest or count < _DECISIVE * fewest
    ]


def _may_hold(readings: ParsedColumn, stated: str) -> bool:
    """Whether the stated convention applies: a column that plainly proves another keeps its own."""
    failures = readings.failures
    return min(failures.values()) > 0 or failures[stated] <= min(2, readings.values.height / 10)


def _disagreement(readings: ParsedColumn, contenders: Sequence[str]) -> pl.Series:
    differ = pl.min_horizontal(contenders) != pl.max_horizontal(contenders)
    return readings.values.filter(differ)["text"]


def _from_neighbours(
    parsed: ParsedColumn, columns: Sequence[ParsedColumn], contenders: list[str]
) -> str | None:
    """What the same file, or else the same column of the table's other files, proves."""
    if min(parsed.failures.values()) > 0:
        return None
    alike = [other for other in columns if other.conventions is parsed.conventions]
    same_file = [other for other in alike if other.block.grid.path == parsed.block.grid.path]
    same_column = [other for other in alike if other.column is parsed.column]
    for neighbours in same_file, same_column:
        failures = {name: sum(other.failures[name] for other in neighbours) for name in contenders}
        left = _contenders(failures)
        if _disagreement(parsed, left).is_empty():
            return left[0]
    return None


def _customary_point(readings: ParsedColumn) -> bool:
    # Where the comma is the decimal mark, it does not part the fields; and Korea uses the point.
    block = readings.block
    korean = any(re.search("[가-힣]", header) for header in block.headers.values())
    return min(readings.failures.values()) == 0 and (block.grid.separator == "," or korean)


def _example(readings: ParsedColumn, ambiguous: pl.Series) -> pl.Series:
    is_ambiguous = readings.text.is_in(ambiguous.implode()).fill_null(False)
    return is_ambiguous & (is_ambiguous.cum_sum() == 1)


def _comma_note(readings: ParsedColumn, ambiguous: pl.Series) -> Note:
    return info(
        "comma-as-thousands",
        N_(
            "Commas were read as thousands separators. If they are decimals, give {@decimal:comma}."
        ),
        readings.block.places(_example(readings, ambiguous), readings.column),
    )


def _swapped_days_note(readings: ParsedColumn) -> Note:
    return warning(
        "dates-half-converted",
        N_(
            '{source}: in "{header}" only days up to the 12th are stored as dates. A spreadsheet '
            "has probably swapped their day and month. Check them against the original export."
        ),
        source=readings.block.grid.source,
        header=readings.block.header(readings.column),
    )


def _ambiguity_problem(readings: ParsedColumn, ambiguous: pl.Series, contenders: list[str]) -> Note:
    places = readings.block.places(_example(readings, ambiguous), readings.column)
    if readings.conventions is dates.ORDERS:
        return problem(
            "ambiguous-dates",
            N_("The order of day and month is ambiguous in this column. Give one of: {choices}."),
            places,
            choices=[Text("{@date_order:{order}}", {"order": name}) for name in contenders],
        )
    return problem(
        "ambiguous-numbers",
        N_(
            "The decimal mark is ambiguous in this column. Give {@decimal:point} (1,234.5) or "
            "{@decimal:comma} (1.234,5)."
        ),
        places,
    )
