"""Which table a grid holds, and in which row its headers stand."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from railrams.language import N_
from railrams.notes import Note, Place, problem, refusal, warning
from railrams.tables.cells.text import key
from railrams.tables.formats.grid import Grid
from railrams.tables.matching.headers import Match, match_headers
from railrams.tables.matching.small_tables import SMALL, is_plainly
from railrams.tables.options import ReadOptions
from railrams.tables.schemas.schema import Table

SKIP = "skip"
_HEAD_ROWS = 40
_GUIDE_NAMES = {"readme", "guide", "help", "instructions", "안내", "설명", "작성요령"}


@dataclass(frozen=True)
class Heading:
    """A row of a grid, taken as the headers of a table."""

    row: int
    headers: dict[str, str]
    match: Match


def names_match(grid: Grid, pattern: str) -> bool:
    """Whether a user's name or glob fits the grid's file or sheet."""
    names = [grid.source, grid.sheet or "", grid.path.name, grid.path.stem, str(grid.path)]
    plain = [unicodedata.normalize("NFC", name).casefold() for name in names]
    wanted = unicodedata.normalize("NFC", pattern).casefold()
    return any(name == wanted or fnmatchcase(name, wanted) for name in plain)


def stated_for(grid: Grid, by_name: Mapping[str, str]) -> str | None:
    """What the user has said of this file or sheet, or else of all."""
    named = sorted(by_name, key=lambda name: name == "*")
    return next((by_name[name] for name in named if names_match(grid, name)), None)


def sheets_to_pass_over(
    grids: Sequence[Grid], tables: Sequence[Table], options: ReadOptions
) -> list[Grid]:
    """List the sheets whose columns differ from the one named for the only table sought."""
    named = [grid for grid in grids if key(grid.sheet or "") in tables[0].names]
    if len(tables) > 1 or len(named) != 1 or options.tables:
        return []

    def columns(grid: Grid) -> set[str]:
        return set(_best_row(tables[0], head_rows(grid), options).match.found)

    filled = [grid for grid in grids if not grid.cells.is_empty()]
    if named[0].cells.is_empty() or not (wanted := columns(named[0])):
        return []
    return [grid for grid in filled if columns(grid) != wanted]


def head_rows(grid: Grid) -> list[tuple[int, dict[str, str]]]:
    """The first rows, which may hold the headers, each with its number and its filled cells."""
    return [
        (row.pop("row"), {at: text for at, text in row.items() if text is not None})
        for row in grid.cells.head(_HEAD_ROWS).iter_rows(named=True)
    ]


def recognise(
    grid: Grid, tables: Sequence[Table], options: ReadOptions, *, alone: bool
) -> Heading | Note | None:
    """Find which table a grid holds, and its header row.

    Returns the heading; or why the grid holds no table; or None where there is nothing to say.
    Raises where the grid is plainly meant as a table but lacks a column. `alone` tells that it is
    its file's only sheet.
    """
    stated = stated_for(grid, options.tables)
    names = [key(name) for name in (grid.sheet, grid.path.stem if alone else None) if name]
    if stated == SKIP or (stated is None and _GUIDE_NAMES & set(names)):
        return None
    if grid.cells.is_empty():
        return (
            warning("empty-file", N_("{source} is empty."), source=grid.source) if alone else None
        )

    def likeness(table: Table) -> int:
        if set(names) & set(table.names):
            return 2
        return any(word in name for word in table.names for name in [*names, key(grid.path.stem)])

    rows = head_rows(grid)
    headings = [_best_row(table, rows, options) for table in tables if stated in (None, table.name)]
    if not stated and len(tables) > 1:
        if small := _small_table(headings, names, grid.own_name):
            return small
        headings = [
            h for h in headings if h.match.table not in SMALL or likeness(h.match.table) == 2
        ]
    whole = [heading for heading in headings if not heading.match.missing]
    closest = max(headings, key=lambda h: (h.match.score, likeness(h.match.table)))
    best = max(whole, key=lambda h: (h.match.score, likeness(h.match.table)), default=None)
    by_name = [heading for heading in headings if likeness(heading.match.table) == 2]
    if stated or len(tables) == 1:
        by_name = headings
    log = next((heading for heading in whole if heading.match.table.name == "events"), None)
    if log and best and best.match.table.name == "usage" and _names_failures(grid):
        # Each failure has its odometer reading.
        best = log
    for heading in by_name:
        # A file called "failures" may well hold monthly totals.
        if best is None or best.match.score <= heading.match.score + (not heading.match.missing):
            if heading.match.missing:
                raise _missing_columns_error(grid, heading)
            return heading
    if best and best.match.score >= closest.match.score - 0.5:
        # One column alone is no list of codes or parts.
        plain = alone and best.match.table.name not in ("codes", "parts")
        if len(best.match.found) > 1 or plain or likeness(best.match.table):
            return best
        if alone and (named := [each for each in headings if likeness(each.match.table)]):
            raise _missing_columns_error(grid, named[0])
    elif len(closest.match.found) > 1 and (alone or closest.match.table is tables[0]):
        raise _missing_columns_error(grid, closest)
    widest = max((headers for _row, headers in rows), key=len)
    return problem(
        "not-recognised",
        N_(
            "{source} holds no table that railrams knows. Its headers are: {headers}. [[Name its "
            "table with {@tables:NAME=TABLE} and its columns with {@columns:NAME=HEADER}, or pass "
            "over it with {@tables:NAME=skip}.||Name its columns with {@columns:NAME=HEADER}.]]"
        ),
        source=grid.source,
        headers=_listed(widest),
    )


def _small_table(headings: Sequence[Heading], names: Sequence[str], name: str) -> Heading | None:
    """The heading of moves, scopes or serials, if the grid is named for one or plainly holds it."""
    whole = [heading for heading in headings if not heading.match.missing]
    small = [heading for heading in whole if heading.match.table in SMALL]
    for heading in small:
        if set(names) & set(heading.match.table.names):
            return heading
    for heading in small:
        others = [each for each in whole if each.match.table not in SMALL]
        if any(set(names) & set(each.match.table.names) for each in others):
            return None
        # A title above the headers may pass for a list of one column.
        rivals = [each.match for each in others if each.row >= heading.row]
        if is_plainly(heading.match, heading.headers, name, rivals):
            return heading
    return None


def _names_failures(grid: Grid) -> bool:
    return bool(re.search("fail|fault|incident|events|고장|장애", grid.own_name))


def _best_row(
    table: Table, rows: list[tuple[int, dict[str, str]]], options: ReadOptions
) -> Heading:
    headings = [
        Heading(row, headers, match_headers(table, headers, options.columns))
        for row, headers in rows
    ]
    # Among equals the wider row: a title such as "Date: 1 May" is no heading.
    return max(headings, key=lambda h: (h.match.score, len(h.headers), -h.row))


def _missing_columns_error(grid: Grid, heading: Heading) -> Exception:
    return refusal(
        "missing-column",
        N_(
            "{source} looks like the {table} table, but has no column for {columns}. Its headers "
            "are: {headers}. Name the right one with {@columns:{first}=HEADER}."
        ),
        [Place(grid.source, heading.row)],
        source=grid.source,
        table=heading.match.table.name,
        columns=heading.match.missing,
        first=heading.match.missing[0].partition("/")[0],
        headers=_listed(heading.headers),
    )


def _listed(headers: dict[str, str]) -> str:
    return ", ".join(header[:60] for header in list(headers.values())[:60])
