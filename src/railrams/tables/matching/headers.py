"""Which header is which column."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from railrams.tables.cells import units
from railrams.tables.cells.text import key, tokens
from railrams.tables.schemas.schema import BY_ENDING, BY_STEM, Column, Table

_LONGEST_HEADER = 120


@dataclass
class Match:
    """A row of headers held against one table. Values are names of the grid's columns.

    `rivals` are other headers that could hold a column, and `ties` those that fit just as well.
    """

    table: Table
    found: dict[str, str] = field(default_factory=dict)
    rivals: dict[str, list[str]] = field(default_factory=dict)
    ties: dict[str, list[str]] = field(default_factory=dict)
    chosen: set[str] = field(default_factory=set)

    @property
    def score(self) -> float:
        return sum(self.table.by_name[name].weight for name in self.found) + 2 * len(self.chosen)

    @property
    def missing(self) -> list[str]:
        columns = self.table.columns
        missing = [c.name for c in columns if c.required and c.name not in self.found]
        if self.table.one_of and not self.found.keys() & set(self.table.one_of):
            missing.append("/".join(self.table.one_of))
        return missing


def match_headers(table: Table, headers: Mapping[str, str], stated: Mapping[str, str]) -> Match:
    """Match `headers` (grid column to text) to a table. `stated` holds the user's own choices."""
    match = Match(table)
    free = {at: header for at, header in headers.items() if len(header) <= _LONGEST_HEADER}
    decided = set()
    for column in table.columns:
        wanted = stated.get(f"{table.name}.{column.name}", stated.get(column.name))
        if wanted == "":
            decided.add(column.name)
        elif wanted is not None and (at := _find_any(headers, wanted)):
            match.found[column.name] = at
            match.chosen.add(column.name)
            decided.add(column.name)
            free.pop(at, None)
    # Most rows that are tried hold data, and this passes over them at one look a cell.
    free = {at: header for at, header in free.items() if _may_be_in(table, header)}
    for column in table.columns if free else ():
        if column.name in decided:
            continue
        ranked = sorted(
            (rank, at) for at, header in free.items() if (rank := _rank(column, header)) is not None
        )
        if ranked:
            (best, at), *others = ranked
            match.found[column.name] = at
            match.ties[column.name] = [other for rank, other in others if rank == best]
            match.rivals[column.name] = [other for rank, other in others if rank[0] < BY_ENDING]
            del free[at]
    # A column of no weight only takes up what another left.
    unread = {*free, *(at for n, at in match.found.items() if not table.by_name[n].weight)}
    match.rivals = {name: [at for at in ats if at in unread] for name, ats in match.rivals.items()}
    return match


def _find_any(headers: Mapping[str, str], wanted: str) -> str | None:
    """As `find_header`, where a bar may part the headers that different files give a column."""
    found = (find_header(headers, each) for each in (wanted, *wanted.split("|")))
    return next(filter(None, found), None)


def find_header(headers: Mapping[str, str], wanted: str) -> str | None:
    """The grid column whose header the user means, allowing for case, spacing and a unit."""
    for form in (str, key, lambda header: key(units.without_brackets(header))):
        for at, header in headers.items():
            if form(header) == (wanted if form is str else key(wanted)) != "":
                return at
    return None


def _may_be_in(table: Table, header: str) -> bool:
    whole, bare, stem, last = _forms(header)
    return not table.spellings.isdisjoint((whole, bare, stem)) or last.endswith(table.endings)


def _rank(column: Column, header: str) -> tuple[int, int] | None:
    whole, bare, stem, last = _forms(header)
    for stage, form in enumerate((whole, bare)):
        if form in column.ranks:
            return column.ranks[form], stage
    if column.quantity and stem in column.stems and units.find_unit(header, column.quantity):
        return BY_STEM, 0
    if any(last == end or (not end.isascii() and last.endswith(end)) for end in column.endings):
        return BY_ENDING, 0
    return None


@lru_cache(maxsize=10_000)
def _forms(header: str) -> tuple[str, str, str, str]:
    bare = units.without_brackets(header)
    return key(header), key(bare), units.stem(bare), "".join(tokens(bare)[-1:])
