"""Which column of a table of ages tells failures from suspensions, judged by its cells."""

import re
from dataclasses import replace

import polars as pl

from railrams.language import N_
from railrams.notes import Note, info, problem
from railrams.tables.cells import words
from railrams.tables.cells.text import key
from railrams.tables.formats.grid import Grid
from railrams.tables.matching.row_blocks import Block

STATUSES = ("failed", "censored", "censor")
_CIRCLES, _CROSSES = {"o", "○", "◯"}, {"x", "×", "✗"}
# Under these headers a yes, a 1 or a circle may as well mean that the item passed.
_VAGUE_HEADERS = {"result", "결과"}
_YES_OR_NO = (words.FAILED.keys() - words.STATUS.keys()) | _CIRCLES | _CROSSES
_MOST_WORDS = 6


def settle_status(block: Block, notes: list[Note]) -> None:
    """Read a column that plainly holds statuses, and ask about one that may."""
    found, stated = block.match.found, block.options.columns
    declared = {key(word) or word for word in block.options.words}
    if name := next((name for name in STATUSES if name in found), None):
        header, used = block.headers[found[name]], _words(block, found[name]) - declared
        if key(header) in _VAGUE_HEADERS and used & _YES_OR_NO and name not in block.match.chosen:
            notes.append(_question(block, found[name]))
        elif name != "censor" and key(header).endswith(("유무", "여부", "발생")):
            # In Korean a circle is yes and a cross is no. In English a cross often marks a failure.
            yes, no = (block.table.by_name[name].words[word] for word in ("yes", "no"))
            marks = dict.fromkeys(_CIRCLES, yes) | dict.fromkeys(_CROSSES, no)
            block.options = replace(block.options, words=marks | dict(block.options.words))
        elif used & (_CIRCLES | _CROSSES):
            notes.append(_question(block, found[name]))
    elif not stated.keys() & set(STATUSES) and not found.keys() & {"upper", "mode"}:
        for at, header in block.unused.items():
            used = _words(block, at)
            meanings = {words.STATUS.get(word) for word in used}
            if meanings == {"failure", "suspension"}:
                found["failed"] = at
                template = N_('{source}: "{header}" was read as the status, by its words.')
                notes.append(
                    info("status-by-words", template, source=block.grid.source, header=header)
                )
                return
            told = {words.STATUS.get(word) for word in used if len(word) > 1 or word in "fs"}
            # Such as a date of failure that only some rows have.
            some = (
                re.search("fail|고장", key(header))
                and 0 < block.cells[at].count() < block.cells.height
            )
            if (
                some
                or (len(used) > 1 and used <= _YES_OR_NO | declared)
                or told
                & {
                    "failure",
                    "suspension",
                }
            ):
                notes.append(_question(block, at))
                return


def _words(block: Block, at: str) -> set[str]:
    distinct = block.cells[at].drop_nulls().unique()
    if distinct.len() > _MOST_WORDS:
        return set()
    return {key(text.removesuffix(".0")) or text for text in distinct}


def _question(block: Block, at: str) -> Note:
    template = N_(
        '{source}: does "{header}" say which items failed? It holds {values}. If so, give '
        "{@columns:failed={header}}, and declare its words with {@words:WORD=failure} and "
        "{@words:WORD=suspension}. If every item failed, give {@columns:failed=}."
    )
    values = block.cells.select(pl.col(at).drop_nulls().unique().sort()).to_series().to_list()
    return problem(
        "unknown-status",
        template,
        source=block.grid.source,
        header=block.headers[at],
        values=values,
    )


def with_headers(grid: Grid, notes: list[Note]) -> Grid:
    """Give headers to a bare column of ages, with or without a letter for each status."""
    filled = [at for at in grid.cells.columns[1:] if grid.cells[at].count()]
    patterns = dict(zip(filled, (r"^\d[\d.,]*$", "^[FSCfsc]$"), strict=False))
    if not 1 <= len(filled) <= 2 or not all(
        grid.cells[at].str.contains(p).all() for at, p in patterns.items()
    ):
        return grid
    template = N_("{source} has no headers, and was read as a list of ages.")
    notes.append(info("headers-assumed", template, source=grid.source))
    names = dict(zip(filled, ("age", "failed"), strict=False))
    heading = pl.DataFrame([names | {"row": 0}], schema=grid.cells.schema)
    return replace(grid, cells=pl.concat([heading, grid.cells]))
