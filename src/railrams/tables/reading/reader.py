"""The one way in for users' files."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import polars as pl

from railrams.language import N_
from railrams.notes import InputError, Note, check_choice, info, problem, warning
from railrams.tables.cells import units
from railrams.tables.formats.files import File, find_files, read_grids
from railrams.tables.matching.recognition import (
    SKIP,
    Heading,
    names_match,
    recognise,
    sheets_to_pass_over,
)
from railrams.tables.matching.row_blocks import Block, cut_blocks
from railrams.tables.matching.row_filters import Filter, apply_filters, make_filters
from railrams.tables.options import ReadOptions
from railrams.tables.reading.conversion import Context, check_losses, convert, unmatch_unknown_words
from railrams.tables.reading.date_and_number_formats import (
    ParsedColumn,
    choose_conventions,
    parse_column,
)
from railrams.tables.reading.duplicates import drop_duplicates
from railrams.tables.reading.spellings import unify_spellings
from railrams.tables.schemas.history_tables import HISTORY
from railrams.tables.schemas.schema import Table
from railrams.tables.table_set import Source, Tables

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
    options = options or ReadOptions()
    _check_options(options, tables)
    given = [paths] if isinstance(paths, str | PathLike) else paths
    notes: list[Note] = []
    errors: list[Note] = []
    files = find_files(map(Path, given), notes, errors)
    blocks = _find_blocks(files, tables, options, notes, errors)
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
    distance_unit = _distance_unit(columns, options, notes)
    pieces = [
        _typed(block, Context(of_block, distance_unit, options.words), filters, notes)
        for block, of_block in zip(blocks, readings, strict=True)
    ]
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
    for name, frame in frames.items():
        selected.update(dict(frame.group_by("_block").agg(pl.col("selected").sum()).rows()))
        frames[name] = drop_duplicates(
            present[name], frame.drop("_block"), options.duplicates, notes
        )
    currency = _currency(columns, notes)
    if options.strict:
        refuse_problems(notes)
    sources = tuple(_source(block, readings[n], selected[n]) for n, block in enumerate(blocks))
    return Tables(frames, distance_unit, currency, sources, tuple(notes), tuple(options.only))


def _typed(
    block: Block, context: Context, filters: Sequence[Filter], notes: list[Note]
) -> pl.DataFrame:
    """Convert a block to a typed frame.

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


def _check_options(options: ReadOptions, tables: Sequence[Table]) -> None:
    columns = [(table, column) for table in tables for column in table.columns]
    names = list(dict.fromkeys(column.name for _table, column in columns))
    qualified = [f"{table.name}.{column.name}" for table, column in columns]
    known = (
        ("columns", options.columns.keys() - qualified, names),
        ("tables", options.tables.values(), [*(table.name for table in tables), SKIP]),
        ("words", options.words.values(), [m for _t, column in columns for m in column.choices()]),
    )
    errors: list[Note] = []
    for setting, stated, choices in known:
        for name in stated:
            try:
                check_choice(setting, name, list(dict.fromkeys(choices)))
            except InputError as error:
                errors += error.notes
    if errors:
        raise InputError(*errors)


def _find_blocks(
    files: Sequence[File],
    tables: Sequence[Table],
    options: ReadOptions,
    notes: list[Note],
    errors: list[Note],
) -> list[Block]:
    blocks: list[Block] = []
    passed_over: list[Note] = []
    unused = set(options.tables)
    for file in files:
        try:
            grids = read_grids(file, options.encoding, notes)
        except InputError as error:
            errors += error.notes
            continue
        before, unrecognised = len(blocks), []
        if others := sheets_to_pass_over(grids, tables, options):
            template = N_(
                "Passed over sheets whose columns differ from the one named for the table: "
                "{names}. To choose yourself, [[give {@tables}||keep only the sheets that you "
                "mean]]."
            )
            notes.append(warning("sheets-passed-over", template, names=[g.sheet for g in others]))
            grids = [grid for grid in grids if all(grid is not other for other in others)]
        for grid in grids:
            unused -= {pattern for pattern in unused if names_match(grid, pattern)}
            alone = sum(not other.cells.is_empty() for other in grids if other is not grid) == 0
            try:
                sheet_options = options.for_sheet(grid.source)
                found = recognise(grid, tables, sheet_options, alone=alone)
            except InputError as error:
                errors += error.notes
                continue
            if isinstance(found, Heading):
                blocks += cut_blocks(grid, found, sheet_options, notes)
            elif found:
                unrecognised.append(found)
        (errors if file.named and len(blocks) == before else passed_over).extend(unrecognised)
    if blocks:
        notes += [replace(note, level="warning") for note in passed_over]
    else:
        errors += passed_over
    for block in blocks:
        unmatch_unknown_words(block, options.words, notes)
    fatal = ("ambiguous-column", "not-a-time")
    errors += [note for note in notes if note.code in fatal]
    notes[:] = [note for note in notes if note.code not in fatal]
    errors += _unused_options(blocks, options, unused if not errors else set())
    if not blocks and not errors:
        errors.append(problem("no-tables", N_("No table was found in the files given.")))
    return blocks


def _unused_options(
    blocks: Sequence[Block], options: ReadOptions, patterns: set[str]
) -> list[Note]:
    chosen = {
        form
        for block in blocks
        for name in block.match.chosen
        for form in (name, f"{block.table.name}.{name}")
    }
    headers = list(dict.fromkeys(header for block in blocks for header in block.headers.values()))
    no_header = N_(
        '{@columns:{name}} names "{header}", but no table with that column has such a header. '
        "There are: {headers}."
    )
    no_sheet = N_('{@tables} names "{name}", but no file or sheet is called that.')
    return [
        problem("no-such-header", no_header, name=name, header=header, headers=headers)
        for name, header in options.columns.items()
        if header and name not in chosen and blocks
    ] + [problem("no-such-sheet", no_sheet, name=name) for name in sorted(patterns)]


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


def _distance_unit(columns: Sequence[ParsedColumn], options: ReadOptions, notes: list[Note]) -> str:
    found = _header_units(columns, "distance")
    running = {name for readings, name in found if name and readings.column.name == "distance"}
    unit = options.distance_unit or (running.pop() if len(running) == 1 else "km")
    bare = [r.block.grid.source for r, name in found if not name and r.column.name == "distance"]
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
        ignored=tuple(h for at, h in block.headers.items() if at not in block.match.found.values()),
        rows=block.cells.height,
        left_out=block.left_out,
        not_selected=block.cells.height - block.left_out - selected,
    )
