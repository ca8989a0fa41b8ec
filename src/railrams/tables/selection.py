"""--only: which rows of each table take part."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

import polars as pl

from railrams.language import N_
from railrams.notes import Note, refusal, warning
from railrams.tables.blocks import Block
from railrams.tables.conversion import names
from railrams.tables.headers import find_header
from railrams.tables.text import by_distinct, folded, key

# The table that defines each identifier. A filter on it carries over to the rows that refer to it.
_DEFINED_BY = {"assets": "asset", "bom": "part", "parts": "part", "codes": "code"}


def select_rows(
    blocks: Sequence[Block], only: Sequence[tuple[str, str]], notes: list[Note]
) -> list[pl.Series]:
    """For each block, which rows match every filter."""
    masks = [pl.repeat(True, block.cells.height, eager=True) for block in blocks]
    globs: dict[str, tuple[str, list[str]]] = {}
    for header, pattern in only:
        globs.setdefault(key(header), (header, []))[1].append(pattern)
    for header, patterns in globs.values():
        found = _one_filter(blocks, header, patterns)
        masks = [
            mask if more is None else mask & more for mask, more in zip(masks, found, strict=True)
        ]
        narrowed = {
            block.table.name for block, mask in zip(blocks, found, strict=True) if mask is not None
        }
        if "events" in narrowed and "usage" in {block.table.name for block in blocks} - narrowed:
            template = N_(
                "--only {header} narrows the log but not the meter readings, so the failures that "
                "are kept stand against all the running. The other events still renew their parts."
            )
            notes.append(warning("filter-leaves-usage", template, header=header))
    return masks


def _one_filter(
    blocks: Sequence[Block], header: str, patterns: list[str]
) -> list[pl.Series | None]:
    own = [_matches(block, header, patterns) for block in blocks]
    having = [(block, mask) for block, mask in zip(blocks, own, strict=True) if mask is not None]
    if not having:
        raise refusal(
            "no-such-header",
            N_('--only names "{header}", but no table has that header. There are: {headers}.'),
            header=header,
            headers=list(dict.fromkeys(h for block in blocks for h in block.headers.values())),
        )
    if any(_column(block, header) == block.match.found.get("date") for block, _mask in having):
        template = N_(
            "To choose a period, give --since and --until: --only would keep all its time."
        )
        raise refusal("filter-on-date", template)
    if not any(mask.any() for _block, mask in having):
        cells = pl.concat(block.cells[_column(block, header) or ""] for block, _mask in having)
        raise refusal(
            "nothing-selected",
            N_('No row has "{header}" matching {patterns}. Its values include: {values}.'),
            header=header,
            patterns=patterns,
            values=cells.drop_nulls().unique().sort().head(200).to_list(),
        )
    for table, name in _DEFINED_BY.items():
        masters = [(block, mask) for block, mask in having if block.table.name == table]
        if masters:
            carry = _by_asset if table == "assets" else _by_reference
            own = carry(blocks, own, masters, name)
            if table == "assets":
                break
    return own


def _column(block: Block, header: str) -> str | None:
    return find_header(block.headers, header) or block.match.found.get(header.casefold())


def _matches(block: Block, header: str, patterns: list[str]) -> pl.Series | None:
    at = _column(block, header)
    if at is None:
        return None
    wanted = folded(pl.Series(patterns)).to_list()

    def match(cells: pl.Series) -> pl.Series:
        return pl.Series(
            [
                any(cell == glob or fnmatchcase(cell, glob) for glob in wanted)
                for cell in folded(cells)
            ],
            dtype=pl.Boolean,
        )

    return by_distinct(block.cells[at].fill_null(""), match)


def _identifiers(block: Block, name: str) -> pl.Series:
    return by_distinct(block.text(name), lambda cells: folded(names(cells)))


def _by_reference(
    blocks: Sequence[Block],
    own: list[pl.Series | None],
    masters: list[tuple[Block, pl.Series]],
    name: str,
) -> list[pl.Series | None]:
    """Where a row has no cell to filter on, the part or code that it names decides."""
    kept = pl.concat(_identifiers(block, name).filter(mask) for block, mask in masters).implode()
    result = []
    for block, mask in zip(blocks, own, strict=True):
        if name not in block.match.found:
            result.append(mask)
        else:
            referred = _identifiers(block, name).is_in(kept).fill_null(False)
            result.append(referred if mask is None else mask)
    return result


def _by_asset(
    blocks: Sequence[Block],
    own: list[pl.Series | None],
    masters: list[tuple[Block, pl.Series]],
    name: str,
) -> list[pl.Series | None]:
    """A matching asset brings everything in it, and all the events and readings of those."""
    listed = pl.concat(_identifiers(block, name) for block, _mask in masters).drop_nulls()
    kept = {asset for block, mask in masters for asset in _identifiers(block, name).filter(mask)}
    links = [
        pair
        for block, _mask in masters
        if "parent" in block.match.found
        for pair in zip(_identifiers(block, name), _identifiers(block, "parent"), strict=True)
    ]
    while more := {child for child, parent in links if parent and parent in kept} - kept:
        kept |= more
    result: list[pl.Series | None] = []
    for block, mask in zip(blocks, own, strict=True):
        if name in block.match.found:
            assets = _identifiers(block, name)
            unlisted = ~assets.is_in(listed.implode()).fill_null(False)
            chosen = assets.is_in(list(kept - {None})).fill_null(False)
            result.append(chosen if mask is None else chosen | (unlisted & mask))
        else:
            result.append(mask if block.table.name == "events" else None)
    return result
