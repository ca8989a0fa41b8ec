"""A block's text to a typed frame, with a note for each cell or row that is lost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from railrams.language import N_, Text
from railrams.notes import InputError, Note, problem
from railrams.tables.cells import units
from railrams.tables.cells.dates import parse_times_of_day
from railrams.tables.cells.text import PLACEHOLDER, key, map_distinct
from railrams.tables.exports.amounts import with_periods
from railrams.tables.exports.locations import with_locations
from railrams.tables.exports.meter_rows import (
    names_own_meters,
    one_row_for_each_moment,
    with_meters,
)
from railrams.tables.exports.orders import as_events
from railrams.tables.exports.questions import is_order_word, unknown_words
from railrams.tables.exports.work_kinds import with_kinds
from railrams.tables.matching.own_words import meanings_of, without_blanks
from railrams.tables.matching.row_blocks import Block
from railrams.tables.reading.date_and_number_formats import ParsedColumn
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.move_table import MOVED, MOVES
from railrams.tables.schemas.schema import KEPT, Column
from railrams.tables.table_set import with_all_columns

# Past this share of a table's rows, what is lost is no longer "a few".
_MOST_LOST = 0.25
_FEW_ROWS = 5
_LARGEST = 1e15
_NOTHING = ["NA", "<NA>", "None", "null", "(null)", "(blank)", r"\N", "N.A.", "n.a."]
_DASH = r"^(?:[-–—−－]+|none|없음)$"
_EXPECTED = {
    "date": N_("Write a date such as 2024-03-05."),
    "period": N_("Write a month such as 2024-03."),
    "time": N_("Write a time such as 14:30."),
    "name": N_("Fill it in."),
    "text": N_("Fill it in."),
}


@dataclass(frozen=True)
class Context:
    """What conversion needs to know from outside the block. `other_logs` are their names."""

    readings: Mapping[str, ParsedColumn]
    distance_unit: str
    other_logs: Sequence[str]


def convert(
    block: Block, context: Context, extra: pl.DataFrame, notes: list[Note]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Convert a block's rows to their types, beside `extra`, which has `row` and `selected`.

    Returns the rows, in which `fingerprint` stands for the cells that no column holds; and those
    that were lost, each with its cells as `notes`.
    """
    selected = extra["selected"]
    lost = _rows_with_extra_fields(block, selected, notes)
    typed: dict[str, pl.Series] = {}
    for column in block.columns:
        text, values = _read(block, column, context, typed)
        unreadable = text.is_not_null() & values.is_null()
        vital = column.required or column.vital
        bad = (values.is_null() if column.required else unreadable) & ~lost
        if (reported := bad & selected).any() and not column.stands_in_for:
            asks = is_order_word(column)
            note = unknown_words(block, column, reported) if asks else None
            notes.append(note or _unreadable(block, column, reported, vital=vital))
        if vital:
            lost = lost | bad
        typed[column.name] = values
    frame = pl.DataFrame(typed).with_columns(
        *extra,
        source=pl.lit(block.grid.source),
        fingerprint=_fingerprint(block),
        **_kept_columns(block),
    )
    block.left_out += int((lost & selected).sum())
    cells = pl.concat_str(pl.exclude("row"), separator=" | ", ignore_nulls=True)
    unread = block.cells.filter(lost).select("row", source=pl.lit(block.grid.source), notes=cells)
    return _fold_columns(block, frame, lost, context, notes), unread


def _fold_columns(
    block: Block, frame: pl.DataFrame, lost: pl.Series, context: Context, notes: list[Note]
) -> pl.DataFrame:
    """Read the `folded` columns into those of the typed frame, and drop the `lost` rows."""
    if "time" in frame:
        seconds = pl.duration(seconds="time", time_unit="us")
        frame = frame.with_columns(
            date=pl.coalesce(pl.col("date").dt.truncate("1d") + seconds, "date")
        )
    if block.table.name == "events":
        frame = with_locations(block, as_events(block, frame, notes), notes)
        if "asset" in frame and "trainset" in frame:
            frame = frame.with_columns(pl.col("asset").fill_null(pl.col("trainset")))
        frame = with_kinds(block, frame, notes, context.other_logs)
    elif names_own_meters(block):
        frame = with_meters(block, frame, context.distance_unit, notes)
    folded = [column.name for column in block.columns if column.folded]
    frame = with_all_columns(block.table, frame.drop(folded).filter(~lost))
    if block.table is MOVES:
        frame = _without_blank_moves(block, frame, notes)
    if "other_meter" in frame:
        frame = one_row_for_each_moment(frame)
    return with_periods(block, frame, notes) if block.table.name == "usage" else frame


def _without_blank_moves(block: Block, moves: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    blank = pl.all_horizontal(pl.col(MOVED).is_null())
    template = N_(
        "Left out {count:move that gives|moves that give} no parent, line or depot. To take an "
        "asset out of its parent, write a dash."
    )
    shown = moves.filter(blank, "selected")
    notes += about_rows(problem, "blank-moves", template, shown, "asset")
    block.left_out += shown.height
    return moves.filter(~blank)


def _kept_columns(block: Block) -> dict[str, pl.Series]:
    kept: dict[str, pl.Series] = {}
    for at, header in block.headers.items() if block.table.keeps_others else ():
        if at not in block.match.found.values():
            name = KEPT + header
            kept[f"{name} ({at})" if name in kept else name] = block.cells[at]
    return kept


def check_losses(table: str, lost: int, rows: int, notes: list[Note]) -> None:
    """Refuse a table that has lost all its rows, or over a quarter of them and more than a few."""
    if lost and (lost == rows or lost > max(_FEW_ROWS, _MOST_LOST * rows)):
        template = N_(
            "Too much of the {table} table is unreadable to go on: {lost} of {rows:row|rows}. Mend "
            "the cells, or check the columns with {@columns:NAME=HEADER}."
        )
        causes = [note for note in notes if note.level == "problem"]
        if any(note.values.get("column") == "kind" and "values" in note.values for note in causes):
            template = N_(
                "No figures yet: {lost} of {rows:row|rows} are of an unknown kind of work."
            )
        raise InputError(
            problem("too-many-unreadable", template, table=table, lost=lost, rows=rows), *causes
        )


def _rows_with_extra_fields(block: Block, selected: pl.Series, notes: list[Note]) -> pl.Series:
    """Rows with more fields than the header, whose cells may all have shifted."""
    fields = block.grid.field_counts.get(block.header_row)
    beyond = [at for at in block.cells.columns[1:] if fields and int(at[1:]) >= fields]
    if not beyond or block.cells.is_empty():
        return pl.repeat(False, block.cells.height, eager=True)
    overfull = block.cells.select(pl.any_horizontal(pl.col(beyond).is_not_null())).to_series()
    if (reported := overfull & selected).any():
        template = N_(
            "Left out {count:row that has|rows that have} more fields than the header. "
            'Put quotation marks around any cell that holds "{separator}".'
        )
        values = {"count": int(reported.sum()), "separator": block.grid.separator}
        notes.append(problem("too-many-fields", template, block.places(reported), **values))
    return overfull


def _read(
    block: Block, column: Column, context: Context, typed: dict[str, pl.Series]
) -> tuple[pl.Series, pl.Series]:
    """The cells that hold something, and their values."""
    if column.name in context.readings:
        readings = context.readings[column.name]
        if column.name == "date" and (other := context.readings.get("other_date")):
            return readings.text.fill_null(other.text), readings.result().fill_null(other.result())
        if column.kind in ("date", "period"):
            return readings.text, readings.result()
        given = (
            readings.text
            if readings.stored is None
            else readings.text.fill_null(readings.stored.cast(pl.String))
        )
        return given, _numbers(readings, context.distance_unit, typed)
    text = block.text(column.name)
    if column.continues:
        # Here an empty cell repeats the one above, so a dash stands for none.
        text = text.replace(["-", "–", "—"], None)
    if column.kind == "text":
        return text, text
    if column.kind == "name" and not column.required:
        # As R, pandas and databases write an empty cell.
        text = text.replace(_NOTHING, None) if text.is_in(_NOTHING).any() else text
    if column.name in ("order", "follows"):
        # Nearly all differ, so one look at them all is quicker than parsing each once.
        if not text.str.contains(r"[., ]|[^ -~]|^0|^\D*$|^9+$").any():
            return text, text
        numbers = parse_identifiers(text.str.normalize("NFKC"))
        # A spreadsheet may group the digits, and SAP pads them in one export and not in another.
        grouped = numbers.str.contains(r"^\d{1,3}(?:[,. ]\d{3})+$").fill_null(False)
        numbers = numbers.str.replace_all("[,. ]", "").zip_with(grouped, numbers)
        numbers = numbers.str.replace(r"^0{2,}([1-9]\d{3,})$", "${1}")
        numbers = numbers.set(numbers.str.contains(PLACEHOLDER), None)
        return numbers, numbers
    if column.kind == "name":
        names = map_distinct(text, parse_identifiers)
        if column.dash:
            names = names.set(text.str.contains(_DASH).fill_null(False), column.dash)
        return text, names
    text = without_blanks(text, column)
    if column.kind == "time":
        return text, map_distinct(text, parse_times_of_day)
    meaning = meanings_of(text, column, block.options.words)
    return text, meaning == "yes" if column.is_flag else meaning


def parse_identifiers(distinct: pl.Series) -> pl.Series:
    """Identifiers as text. An error value or a dash names nothing."""
    values = distinct.str.replace_all(r"\s+", " ")
    numeric = values.filter(values.str.contains(r"^\d+(\.\d+)?$"))
    if numeric.str.ends_with(".0").all():
        # A whole column of 5491.0 has been through a data frame.
        values = values.str.replace(r"^(\d+)\.0$", "${1}")
    return values.set(values.str.contains(r"^(?:[-–—]+|#N/A|NULL|NaN|nan|N/A|n/a)$"), None)


def _numbers(readings: ParsedColumn, distance_unit: str, typed: dict[str, pl.Series]) -> pl.Series:
    column = readings.column
    values = readings.result()
    if readings.stored is not None:
        values = readings.stored.fill_null(values)
    frame = pl.DataFrame(
        {"value": values, "size": readings.each_row("size"), "of": readings.each_row("dimension")}
    )
    value = pl.col("value")
    if column.quantity and column.quantity != "age":
        header = units.find_unit(readings.block.unit_text(column), column.quantity)
        kilometres = units.KILOMETRES.get(distance_unit or "km", 1.0)
        stored: pl.Expr = pl.lit(units.STORED_IN[column.quantity][1] or kilometres)
        size = pl.col("size").fill_null(header.size if header else pl.lit(None))
        dimension = pl.col("of").fill_null(header.dimension if header else "")
        if column.quantity == "usage":
            # An interval in hours is running time; one in days or longer is calendar time.
            by_time = pl.when(size < 86400).then(pl.lit("hours")).otherwise(pl.lit("days"))
            meter = (
                pl.when(dimension == "time").then(by_time).otherwise(dimension.replace("", None))
            )
            typed[f"{column.name}_meter"] = frame.select(meter).to_series()
            sizes = {"distance": kilometres, "hours": 3600.0, "days": 86400.0}
            stored = meter.replace_strict(sizes, default=1.0, return_dtype=pl.Float64)
        elif column.quantity == "distance":
            # A bare multiplier, as in "distance (thousands)", scales whatever the unit is.
            stored = pl.when(dimension == "").then(1.0).otherwise(stored)
        value = (
            pl.when(size.is_null() | (size == stored)).then(value).otherwise(value * size / stored)
        )
    least = -_LARGEST if column.signed else 0
    valid = (value > 0 if column.positive else value >= least) & (
        value <= (column.most or _LARGEST)
    )
    if column.kind == "count":
        valid &= value == value.round()
    return frame.select(pl.when(valid).then(value).cast(column.dtype)).to_series()


def _fingerprint(block: Block) -> pl.Expr | pl.Series:
    apart = [block.match.found.get(name) for name in ("location", "other_date")]
    unread = block.unused | {at: block.headers[at] for at in apart if at}
    if not unread:
        return pl.lit(0, dtype=pl.UInt64)
    # By header, so that the order of the columns does not matter.
    hashes = [
        ((key(header) + "=" + pl.col(at)).hash() // 1024 * pl.col(at).is_not_null())
        for at, header in unread.items()
    ]
    return block.cells.select(pl.sum_horizontal(hashes).cast(pl.UInt64)).to_series()


def _unreadable(block: Block, column: Column, bad: pl.Series, *, vital: bool) -> Note:
    if column.kind == "word":
        remedy = Text(
            N_("Write one of {choices}, or declare the word with {@words:WORD=MEANING}."),
            {"choices": column.choices()},
        )
    elif column.quantity == "fraction":
        remedy = Text(N_("Write a fraction from 0 to 1, or a percentage with its sign."))
    elif column.most:
        least = {"least": int(column.positive), "most": int(column.most)}
        remedy = Text(N_("Write a whole number from {least} to {most}."), least)
    elif column.kind == "count":
        remedy = Text(N_("Write a whole number, zero or more."))
    elif column.signed:
        remedy = Text(N_("Write a number."))
    elif column.kind == "number":
        positive = N_("Write a number above zero.")
        remedy = Text(positive if column.positive else N_("Write a number, zero or more."))
    else:
        remedy = Text(_EXPECTED[column.kind])
    rows = N_("Left out {count:row|rows} with no readable {column}. {remedy}")
    cells = N_("Took {count:unreadable cell|unreadable cells} of {column} as empty. {remedy}")
    return problem(
        "unreadable-rows" if vital else "unreadable-cells",
        rows if vital else cells,
        block.places(bad, column),
        count=int(bad.sum()),
        column=column.name,
        remedy=remedy,
    )
