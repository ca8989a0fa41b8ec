"""The one way in for users' files."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path

import polars as pl

from railrams.language import N_
from railrams.notes import InputError, Note, info, problem
from railrams.tables.cells import units
from railrams.tables.exports.meter_rows import distance_units, names_own_meters
from railrams.tables.exports.profiles import profile_of
from railrams.tables.exports.work_kinds import other_logs
from railrams.tables.formats.files import find_files
from railrams.tables.matching.row_blocks import Block
from railrams.tables.matching.row_filters import Filter, apply_filters, make_filters
from railrams.tables.options import ReadOptions
from railrams.tables.reading.blocks import check_options, find_blocks
from railrams.tables.reading.conversion import Context, check_losses, convert
from railrams.tables.reading.date_and_number_formats import (
    ParsedColumn,
    choose_conventions,
    parse_column,
)
from railrams.tables.reading.duplicates import drop_duplicates
from railrams.tables.reading.like_items import Frames
from railrams.tables.reading.spellings import unify_spellings
from railrams.tables.schemas.history_tables import HISTORY
from railrams.tables.schemas.schema import Table
from railrams.tables.table_set import Source, Tables

_OPEN_HEADERS = ("unused-column", "column-not-understood")
Paths = str | PathLike[str] | Iterable[str | PathLike[str]]


def read_tables(
    paths: Paths, options: ReadOptions | None = None, tables: Sequence[Table] = HISTORY
) -> Tables:
    r"""Read a depot's files into typed frames, recognising each table by its headers.

    It takes CSV and TSV, Excel and OpenDocument workbooks, and Parquet, with headers in English or
    Korean. Where the input cannot be used, `InputError` gives every cause at once. Lesser faults
    cost a cell or a row, and are listed in the result's notes.

    Args:
        paths: A file, a folder or a wildcard, or several of them.
        options: What the files cannot tell for themselves, such as the order of day and month.
        tables: The schemas of the tables to look for. By default they are those of a depot's
            history, such as `events`, `usage`, `assets` and `parts`.

    Example:
        >>> from railrams import read_tables
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     file = Path(folder, "log.csv")
        ...     _ = file.write_text("Date,Train,Part,Delay (min)\n2024-03-05,T01,door relay,7\n")
        ...     events = read_tables(file)["events"]
        >>> events.select("asset", "part", "delay_minutes").rows()
        [('T01', 'door relay', 7.0)]
    """
    return read_beside(dict, paths, options or ReadOptions(), tables)


def read_beside(
    stored: Callable[[], Frames],
    paths: Paths,
    options: ReadOptions,
    tables: Sequence[Table] = HISTORY,
) -> Tables:
    """As `read_tables`, where `stored` gives the assets, moves and bill that are known already."""
    check_options(options, tables)
    given = [paths] if isinstance(paths, str | PathLike) else paths
    notes: list[Note] = []
    errors: list[Note] = []
    files = find_files(map(Path, given), notes, errors)
    blocks = find_blocks(files, tables, options, notes, errors)
    readings = [
        {
            column.name: parse_column(block, column)
            for column in block.columns
            if column.kind in ("date", "period", "number", "count")
        }
        for block in blocks
    ]
    columns = [column for of_block in readings for column in of_block.values()]
    errors += choose_conventions(columns, options, notes)
    filters = make_filters(blocks, () if errors else options.only)
    distance_unit = _distance_unit(blocks, columns, options, notes)
    pieces, set_aside = [], []
    for block, of_block in zip(blocks, readings, strict=True):
        context = Context(of_block, distance_unit, other_logs(block, blocks))
        piece, unread = _typed(block, context, filters, notes)
        pieces.append(piece)
        if block.table.name == "events":
            set_aside.append(unread.with_columns(outcome=pl.lit("unreadable")))
    if errors:
        raise InputError(*errors, *(note for note in notes if note.level == "problem"))
    present = {block.table.name: block.table for block in blocks}
    frames = {
        name: pl.concat(
            (
                piece.with_columns(_block=n)
                for n, piece in enumerate(pieces)
                if blocks[n].table is table
            ),
            how="diagonal",
        )
        for name, table in present.items()
    }
    for name, frame in frames.items():
        lost = sum(block.left_out for block in blocks if block.table.name == name)
        check_losses(name, lost, lost + int(frame["selected"].sum()), notes)
    unify_spellings(frames, notes)
    apply_filters(frames, filters, notes)
    selected: Counter[int] = Counter()
    # The log comes last, since the bill decides which of its like rows are copies.
    for name, frame in sorted(frames.items(), key=lambda each: each[0] == "events"):
        selected.update(dict(frame.group_by("_block").agg(pl.col("selected").sum()).rows()))
        frames[name], copies = drop_duplicates(
            present[name], frame, options.duplicates, notes, lambda: [stored(), frames]
        )
        if name == "events":
            set_aside.append(copies.with_columns(outcome=pl.lit("duplicate")))
    currency = _currency(columns, notes)
    if options.strict:
        refuse_problems(notes)
    sources = tuple(_source(block, readings[n], selected[n]) for n, block in enumerate(blocks))
    conventions = [found for source in sources for found in source.conventions.values()]
    asked = {(n.values["source"], n.values["header"]) for n in notes if n.code in _OPEN_HEADERS}
    return Tables(
        frames,
        distance_unit,
        currency,
        sources,
        tuple(notes),
        tuple(options.only),
        set_aside=pl.concat(set_aside, how="diagonal") if set_aside else pl.DataFrame(),
        merge_within=options.merge_within,
        profile=profile_of(blocks, conventions, asked, options),
    )


def _typed(
    block: Block, context: Context, filters: Sequence[Filter], notes: list[Note]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Convert a block to a typed frame, and list the rows that are lost.

    Faults are reported only for the rows that their own cells do not rule out.
    """
    verdicts = block.cells.select("row", **{rule.column: rule.verdicts(block) for rule in filters})
    passes = [
        pl.col(rule.column).fill_null(True) for rule in filters if "assets" not in rule.tables
    ]
    verdicts = verdicts.with_columns(
        selected=pl.all_horizontal(pl.col("row").is_not_null(), *passes)
    )
    return convert(block, context, verdicts, notes)


def refuse_problems(notes: Iterable[Note], why: str | None = None) -> None:
    """Raise if any note is a problem. `why` is the template of the sentence that leads them."""
    if problems := [note for note in notes if note.level == "problem"]:
        template = why or N_("With {@strict}, nothing is analysed until these are mended.")
        raise InputError(problem("strict", template), *problems)


def _header_units(
    columns: Sequence[ParsedColumn], dimension: str
) -> list[tuple[ParsedColumn, str | None]]:
    """The columns that hold `dimension`, each with the unit that its header or cells name."""
    found = []
    for readings in columns:
        quantity = readings.column.quantity
        if quantity == dimension and readings.block.text(readings.column.name).count():
            unit = units.find_unit(readings.block.unit_text(readings.column), quantity)
            in_cells = readings.values.filter(pl.col("dimension") == dimension)["text"]
            if not (unit and unit.name) and not in_cells.is_empty():
                unit = units.find_unit(
                    f"({in_cells.str.replace_all(r'[0-9]', '').min()!s})", quantity
                )
            found.append((readings, unit.name if unit and unit.name else None))
    return found


def _distance_unit(
    blocks: Sequence[Block],
    columns: Sequence[ParsedColumn],
    options: ReadOptions,
    notes: list[Note],
) -> str:
    found = [
        (readings.block.grid.source, name)
        for readings, name in _header_units(columns, "distance")
        if readings.column.name == "distance" and (name or not names_own_meters(readings.block))
    ]
    for block in filter(names_own_meters, blocks):
        if all(source != block.grid.source for source, _name in found):
            found += [(block.grid.source, name) for name in distance_units(block)]
    running = {name for _source, name in found if name}
    unit = options.distance_unit or (running.pop() if len(running) == 1 else "km")
    bare = [source for source, name in found if not name]
    if bare and not options.distance_unit:
        template = N_(
            "The distances in {sources} have no unit and were taken as {unit}. To change that, put "
            "the unit in the header[[ or give {@distance_unit}||]]."
        )
        notes.append(info("distance-unit-assumed", template, sources=bare, unit=unit))
    return unit


def _currency(columns: Sequence[ParsedColumn], notes: list[Note]) -> str | None:
    names = sorted({name for _readings, name in _header_units(columns, "money") if name})
    if len(names) > 1:
        template = N_("Costs are in several currencies ({names}) and were not converted.")
        notes.append(problem("several-currencies", template, names=names))
    return names[0] if len(names) == 1 else None


def _source(block: Block, readings: dict[str, ParsedColumn], selected: int) -> Source:
    # The rows of an asset's several meters have become one.
    not_selected = 0 if names_own_meters(block) else block.cells.height - block.left_out - selected
    return Source(
        name=block.grid.source,
        table=block.table.name,
        encoding=block.grid.encoding,
        header_row=block.header_row,
        columns={column.name: block.unit_text(column) for column in block.columns},
        conventions={
            name: column.convention
            for name, column in readings.items()
            if column.convention and column.convention_matters
        },
        ignored=tuple(block.unused.values()),
        rows=block.cells.height,
        left_out=block.left_out,
        not_selected=not_selected,
    )
