"""A first look at files, so that a user can confirm or change how they are read."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from railrams.notes import InputError, Note
from railrams.tables.exports.locations import likely_pattern
from railrams.tables.exports.log_evidence import without_doubtful_logs
from railrams.tables.exports.profiles import for_grid
from railrams.tables.exports.questions import settle_columns, unknown_in_log
from railrams.tables.exports.work_kinds import kind_of_file, other_logs
from railrams.tables.formats.files import find_files, read_grids
from railrams.tables.formats.grid import Grid
from railrams.tables.matching.headers import match_headers
from railrams.tables.matching.recognition import Heading, head_rows, recognise, stated_for
from railrams.tables.matching.row_blocks import Block, cut_blocks
from railrams.tables.options import ReadOptions
from railrams.tables.reading.blocks import as_table
from railrams.tables.schemas.history_tables import HISTORY
from railrams.tables.schemas.schema import Table

_EXAMPLES = 3
_ASKED = ("unused-column", "column-not-understood", "kind-from-name", "kind-not-given")


@dataclass(frozen=True)
class SheetSurvey:
    """What one file or sheet seems to hold.

    `examples` are the first cells under each header. `table` is None if none was recognised.
    `columns`, `kind` and `running` are the reader's choices or the profile's. `location` is a
    likely pattern for a log that names its assets only by location. `questions` are for the user.
    """

    source: str
    table: str | None
    examples: dict[str, list[str]]
    rows: int
    columns: dict[str, str] = field(default_factory=dict)
    kind: str | None = None
    running: str | None = None
    location: str | None = None
    questions: tuple[Note, ...] = ()


def survey(paths: Iterable[Path], options: ReadOptions | None = None) -> list[SheetSurvey]:
    """Describe each file or sheet without reading its rows into a table."""
    options, errors = options or ReadOptions(), list[Note]()
    found: list[tuple[SheetSurvey, Block | None]] = []
    for file in find_files(paths, [], errors):
        try:
            grids = [g for g in read_grids(file, options.encoding, []) if not g.cells.is_empty()]
        except InputError as error:
            errors += error.notes
            continue
        found += [_first_look(as_table(g, HISTORY, options), options, len(grids)) for g in grids]
    if errors:
        raise InputError(*errors)
    blocks = [block for _sheet, block in found if block]
    doubtful = {note.values["source"]: note for note in without_doubtful_logs(blocks, [])[1]}
    blocks = [block for block in blocks if block.grid.source not in doubtful]
    sheets = []
    for sheet, block in found:
        if sheet.source in doubtful:
            sheet = replace(sheet, table=None, columns={}, questions=(doubtful[sheet.source],))
        elif block and block.table.name == "events":
            sheet = _of_log(sheet, block, other_logs(block, blocks))
        sheets.append(sheet)
    return sheets


def _first_look(grid: Grid, options: ReadOptions, sheets: int) -> tuple[SheetSurvey, Block | None]:
    rows, options = head_rows(grid), for_grid(grid, HISTORY, options)
    try:
        heading = recognise(grid, HISTORY, options, alone=sheets == 1)
    except InputError as error:
        heading = error.notes[0]
    at, headers = max(rows, key=lambda row: len(row[1]))
    table = heading.values.get("table") if isinstance(heading, Note) else None
    columns = {
        n: h
        for t in HISTORY
        if t.name == table
        for n, h in matched_columns(t, headers.values()).items()
    }
    block, notes = None, list[Note]()
    if isinstance(heading, Heading):
        at, headers, table = heading.row, heading.headers, heading.match.table.name
        block = cut_blocks(grid, heading, options, [])[0]
        settle_columns(block, notes)
        columns = {column.name: block.header(column) for column in block.columns}
    below = [cells for row, cells in rows if row > at]
    examples = {
        header: list(dict.fromkeys(cells[column] for cells in below if column in cells))[:_EXAMPLES]
        for column, header in headers.items()
    }
    count, running = int((grid.cells["row"] > at).sum()), stated_for(grid, options.running)
    sheet = SheetSurvey(grid.source, table, examples, count, columns, running=running)
    return replace(sheet, questions=tuple(notes)), block


def _of_log(sheet: SheetSurvey, block: Block, others: list[str]) -> SheetSurvey:
    notes, found, pattern = list(sheet.questions), block.match.found, None
    kind = kind_of_file(block, notes, others)
    if "location" in found and "asset" not in found:
        pattern = likely_pattern(block.text("location").drop_nulls().unique())
    questions = *(note for note in notes if note.code in _ASKED), *unknown_in_log(block)
    return replace(sheet, kind=kind and str(kind), location=pattern, questions=questions)


def matched_columns(table: Table, headers: Iterable[str]) -> dict[str, str]:
    """The header that the reader would take for each of the table's columns, by headers alone."""
    named = {f"c{n}": header for n, header in enumerate(headers)}
    return {name: named[at] for name, at in match_headers(table, named, {}).found.items()}
