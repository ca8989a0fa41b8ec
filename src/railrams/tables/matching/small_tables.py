"""Telling moves, scopes and serials from the larger tables whose columns they share."""

import re
from collections.abc import Mapping, Sequence

from railrams.tables.cells.text import key, tokens
from railrams.tables.matching.headers import Match
from railrams.tables.schemas.move_table import MOVES, OF_A_MOVE
from railrams.tables.schemas.renewal_tables import SCOPES, SERIALS
from railrams.tables.schemas.schema import Table

SMALL = (MOVES, SCOPES, SERIALS)
_MADE_ON = r"(?i)manufactur|deliver|purchas|buil[dt]|receiv|제조|제작|입고|납품|구매"
_OF_FAILURES = r"(?i)fail|fault|incident|delay|고장|장애"


def is_plainly(
    match: Match, headers: Mapping[str, str], name: str, others: Sequence[Match]
) -> bool:
    """Whether a grid called `name` holds the small table that `match` fits whole.

    It must hold nothing but text that one of the `others`, which fit it whole too, would read.
    """
    own = set(match.found.values())
    if match.table is SERIALS:
        own |= {at for at, header in headers.items() if re.search(_MADE_ON, header)}
    for other in others:
        for column, at in other.found.items():
            describes = other.table.by_name[column].kind in ("text", "time") or column == "number"
            if at not in own and not describes:
                return False
    if re.search(_OF_FAILURES, name) and match.table is MOVES:
        return False
    if match.chosen - {"asset", "date", "line", "part"} or _is_named(match.table, name):
        return True
    if match.table is not MOVES:
        return len(match.found) > 1
    # A date, an asset and a line or a trainset are a log's columns too.
    said = {column: key(headers[at]) for column, at in match.found.items()}
    dated = said["date"] in MOVES.by_name["date"].ranks
    return dated and not OF_A_MOVE.isdisjoint(said.values())


def _is_named(table: Table, name: str) -> bool:
    """Whether the table's name is a word of this one: "car moves 2024", but not "removed"."""
    words = tokens(name)
    return any(each in words if each.isascii() else each in key(name) for each in table.names)
