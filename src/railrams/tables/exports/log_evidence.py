"""Whether a table with dates is a log at all. A list of moves or of fuel drawn has dates too."""

import re
from collections.abc import Sequence
from itertools import permutations

import polars as pl

from railrams.language import N_
from railrams.notes import Note, problem, warning
from railrams.tables.cells.text import key
from railrams.tables.exports.work_kinds import kind_by_name
from railrams.tables.matching.headers import match_headers
from railrams.tables.matching.recognition import stated_for
from railrams.tables.matching.row_blocks import Block
from railrams.tables.schemas.event_table import EVENTS
from railrams.tables.schemas.move_table import MOVES

_IN_ANY_TABLE = {"date", "other_date", "time", "asset", "trainset", "line", "notes", "location"}
_IN_ANY_TABLE |= {"distance", "status", "cost", "downtime_unit"}
_TELLING = (
    "fail|fault|incident|event|delay|defect|breakdown|malfunc|repair|order|notif|occur|고장|장애|"
    "발생|정비"
)
_VAGUE_NAME = r"^(?:depot |fleet )?(?:logs?|history|이력)\W*\d*$"


def without_doubtful_logs(
    blocks: Sequence[Block], notes: list[Note]
) -> tuple[list[Block], list[Note]]:
    """The blocks but for those that nothing marks as a log, and a note on each of these.

    Where no file is plainly a log, a list of dates is taken for one, unless it holds amounts.
    """
    logs = [block for block in blocks if block.table.name == "events"]
    plain = {_headers(block) for block in logs if _has_evidence(block)}
    plain |= {
        _headers(block)
        for block in logs
        if re.search(_VAGUE_NAME, block.grid.own_name) and not (plain and _holds_amounts(block))
    }
    doubtful = [block for block in logs if _headers(block) not in plain]
    left_out = [block for block in doubtful if plain or _holds_amounts(block)]
    template = N_(
        "Is {source} a log of failures? Nothing in its name or headers ({headers}) says so, and it "
        "was not read. Say what it holds with {@tables:{source}=events}, or with another table."
    )
    or_moves = N_(
        "Is {source} a log of failures or a list of moves? Its headers ({headers}) fit both, and "
        "it was not read. Say which with {@tables:{source}=events} or {@tables:{source}=moves}."
    )
    refusals = [
        problem("not-a-log", or_moves if _fits_moves(block) else template, **_named(block))
        for block in left_out
    ]
    template = N_(
        "Is each row of {source} a failure? Nothing in its name or headers ({headers}) says so, "
        "but no other file is a log. To confirm it, give {@tables:{source}=events}."
    )
    taken = [block for block in doubtful if all(block is not other for other in left_out)]
    notes += [warning("taken-for-log", template, **_named(block)) for block in taken[:1]]
    return [block for block in blocks if all(block is not other for other in left_out)], refusals


def _fits_moves(block: Block) -> bool:
    match = match_headers(MOVES, block.headers, {})
    return not match.missing and len(match.found) == len(block.headers)


def _named(block: Block) -> dict[str, object]:
    return {"source": block.grid.source, "headers": list(block.headers.values())}


def _headers(block: Block) -> frozenset[str]:
    return frozenset(map(key, block.headers.values()))


def _has_evidence(block: Block) -> bool:
    grid, options = block.grid, block.options
    texts = [grid.own_name, grid.path.stem, *block.headers.values()]
    return bool(
        block.match.found.keys() - _IN_ANY_TABLE
        or stated_for(grid, options.tables)
        or stated_for(grid, {name: kind for name, kind in options.kinds.items() if name != "*"})
        or kind_by_name(grid.own_name)
        or re.search(_TELLING, " ".join(texts).casefold())
    )


def _holds_amounts(block: Block) -> bool:
    """Whether an unused column holds numbers that do not merely number the rows."""
    for at, header in block.unused.items():
        cells = block.cells[at].drop_nulls().head(1000)
        values = cells.str.replace_all(",", "").cast(pl.Float64, strict=False).drop_nulls()
        numbering = re.search(r"(?i)(id|no|number|ref|번호|순번|연번|#)\W*$", header)
        if values.len() > 0.9 * cells.len() and not numbering:
            return True
    return False


def same_work_twice(blocks: Sequence[Block]) -> list[Note]:
    """Ask where one list names the numbers of another, as notifications name their orders."""
    numbered = [b for b in blocks if b.table.name == "events" and "order" in b.match.found]
    template = N_(
        'Are {source} and {other} the same work? "{header}" in the first holds the order numbers '
        "of the second, and both were counted. If so, give only one, or {@columns:order={header}}."
    )
    for block, other in permutations(numbered, 2):
        theirs = other.text("order").implode()
        for at in (
            at
            for at, header in block.unused.items()
            if key(header) in EVENTS.by_name["order"].ranks
        ):
            if block.cells[at].is_in(theirs).any() and not block.text("order").is_in(theirs).any():
                names = {"source": block.grid.source, "other": other.grid.source}
                return [warning("same-work-twice", template, header=block.headers[at], **names)]
    return []
