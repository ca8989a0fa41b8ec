"""From files to the blocks of rows that they hold, and the options that name nothing in them."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from zoneinfo import available_timezones

from railrams.language import N_
from railrams.notes import InputError, Note, check_choice, problem, refusal, warning
from railrams.tables.event_kinds import EventKind
from railrams.tables.exports.locations import check_pattern
from railrams.tables.exports.log_evidence import same_work_twice, without_doubtful_logs
from railrams.tables.exports.months_across import months_down
from railrams.tables.exports.profiles import for_grid
from railrams.tables.exports.questions import settle_columns
from railrams.tables.formats.files import File, read_grids
from railrams.tables.formats.grid import Grid
from railrams.tables.matching.life_statuses import with_headers
from railrams.tables.matching.recognition import (
    SKIP,
    Heading,
    names_match,
    recognise,
    sheets_to_pass_over,
    stated_for,
)
from railrams.tables.matching.row_blocks import Block, cut_blocks
from railrams.tables.options import RUNNING, ReadOptions
from railrams.tables.schemas.history_tables import USAGE, USAGE_METERS
from railrams.tables.schemas.schema import Table


def as_table(grid: Grid, tables: Sequence[Table], options: ReadOptions) -> Grid:
    """The grid with a row for each record, where it had months across its columns."""
    may_be_usage = USAGE in tables and stated_for(grid, options.tables) in (None, USAGE.name)
    return months_down(grid) if may_be_usage else grid


def check_options(options: ReadOptions, tables: Sequence[Table]) -> None:
    """Refuse the options that name what `tables` do not have."""
    columns = [(table, column) for table in tables for column in table.columns]
    names = list(dict.fromkeys(column.name for _table, column in columns))
    qualified = [f"{table.name}.{column.name}" for table, column in columns]
    meanings = [meaning for _table, column in columns for meaning in column.choices()]
    kept = [each for each in options.files if any(each.table == table.name for table in tables)]
    known = (
        ("profile", [name for each in kept for name in each.columns], names),
        (
            "kinds",
            [*options.kinds.values(), *(each.kind for each in kept if each.kind)],
            [*map(str, EventKind)],
        ),
        (
            "running",
            [*options.running.values(), *(each.running for each in kept if each.running)],
            RUNNING,
        ),
        ("columns", options.columns.keys() - qualified, names),
        ("tables", options.tables.values(), [*(table.name for table in tables), SKIP]),
        ("words", options.words.values(), [*meanings, *(*USAGE_METERS, SKIP) * (USAGE in tables)]),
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
    if options.location:
        check_pattern(options.location)
    if options.merge_within is not None and not 0 <= options.merge_within < inf:
        raise refusal("bad-option", N_("{@merge_within} must be a number of days, zero or more."))
    if options.time_zone not in (None, "UTC") and options.time_zone not in available_timezones():
        template = N_('{@time_zone} takes a zone such as Asia/Seoul, not "{text}".')
        raise refusal("bad-option", template, text=options.time_zone)


def find_blocks(
    files: Sequence[File],
    tables: Sequence[Table],
    options: ReadOptions,
    notes: list[Note],
    errors: list[Note],
) -> list[Block]:
    """The blocks of all files, each with its columns settled."""
    blocks: list[Block] = []
    passed_over: list[Note] = []
    unused = {*options.tables, *options.kinds, *options.running}
    named: set[str] = set()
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
            unused -= {each for each in unused if names_match(grid, each)}
            named |= {grid.source} if file.named and len(grids) == 1 else set()
            alone = sum(not other.cells.is_empty() for other in grids if other is not grid) == 0
            of_ages = tables[0].name == "lifetimes" and not grid.cells.is_empty()
            grid = with_headers(grid, notes) if of_ages else as_table(grid, tables, options)
            try:
                sheet_options = for_grid(grid, tables, options)
                found = recognise(grid, tables, sheet_options, alone=alone)
            except InputError as error:
                errors += error.notes
                continue
            if isinstance(found, Heading):
                blocks += cut_blocks(grid, found, sheet_options, notes)
            elif found:
                unrecognised.append(found)
        (errors if file.named and len(blocks) == before else passed_over).extend(unrecognised)
    for block in blocks:
        settle_columns(block, notes)
    blocks, doubtful = without_doubtful_logs(blocks, notes)
    notes += same_work_twice(blocks)
    for note in doubtful:
        (errors if note.values["source"] in named else passed_over).append(note)
    if any(block.table.name in ("events", "totals") for block in blocks) or (
        blocks and not doubtful
    ):
        notes += [replace(note, level="warning") for note in passed_over]
    else:
        errors += passed_over
    fatal = ("ambiguous-column", "not-a-time", "unknown-status")
    errors += [note for note in notes if note.code in fatal]
    notes[:] = [note for note in notes if note.code not in fatal]
    # A file that was refused may well hold what an option names.
    errors += [] if errors else _unused_options(blocks, options, unused)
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
    no_sheet = N_('No file or sheet is called "{name}".')
    return [
        problem("no-such-header", no_header, name=name, header=header, headers=headers)
        for name, header in options.columns.items()
        if header and name not in chosen and blocks
    ] + [problem("no-such-sheet", no_sheet, name=name) for name in sorted(patterns)]
