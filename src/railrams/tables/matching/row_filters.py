"""Which rows of each table the setting `only` selects."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

import polars as pl

from railrams.language import N_
from railrams.notes import Note, refusal, warning
from railrams.tables.cells.text import folded, key, map_distinct
from railrams.tables.event_kinds import EventKind
from railrams.tables.matching.headers import find_header
from railrams.tables.matching.row_blocks import Block
from railrams.tables.schemas.move_table import NO_PARENT

# Where a row has no cell of its own to judge by, the first of these that knows it decides.
_REFERENCES = (
    ("bom", ("type", "part", "position")),
    ("bom", ("part", "position")),
    ("bom", ("part",)),
    ("parts", ("part",)),
    ("codes", ("code",)),
)
_DEFAULTS = {"kind": EventKind.FAILURE.value, "chargeable": "yes"}


@dataclass(frozen=True)
class Filter:
    """All the globs for one header. Frames carry each row's own verdict in `column`.

    The verdict is null where the row's cell is empty, or its table has no such header.
    """

    column: str
    header: str
    globs: tuple[str, ...]
    tables: frozenset[str]
    names: frozenset[str]

    def matches(self, cells: pl.Series) -> pl.Series:
        globs = folded(pl.Series(self.globs)).to_list()
        found = [
            any(cell == glob or fnmatchcase(cell, glob) for glob in globs) for cell in folded(cells)
        ]
        return pl.Series(found, dtype=pl.Boolean)

    def verdicts(self, block: Block) -> pl.Series:
        at = _column(block, self.header)
        if at is None:
            return pl.repeat(None, block.cells.height, dtype=pl.Boolean, eager=True)
        found = map_distinct(block.cells[at], self.matches)
        return found.fill_null(True) if "" in self.globs else found

    @property
    def default(self) -> bool:
        """The verdict on a row of which nothing is known."""
        words = [_DEFAULTS[name] for name in self.names if name in _DEFAULTS]
        return bool(self.matches(pl.Series(words or [""])).any())


def make_filters(blocks: Sequence[Block], only: Sequence[tuple[str, str]]) -> list[Filter]:
    """Build a filter for each header, refusing one that names no column or matches no row."""
    globs: dict[str, tuple[str, list[str]]] = {}
    for header, glob in only:
        globs.setdefault(key(header), (header, []))[1].append(glob)
    return [_make_filter(blocks, f"only_{n}", *given) for n, given in enumerate(globs.values())]


def _make_filter(blocks: Sequence[Block], column: str, header: str, globs: list[str]) -> Filter:
    having = [(block, at) for block in blocks if (at := _column(block, header))]
    if not having:
        raise refusal(
            "no-such-header",
            N_('{@only} names "{header}", but no table has that header. There are: {headers}.'),
            header=header,
            headers=list(dict.fromkeys(h for block in blocks for h in block.headers.values())),
        )
    names = frozenset(
        name for block, at in having for name, to in block.match.found.items() if to == at
    )
    if "date" in names:
        template = N_(
            "[[To choose a period, give {@since} and {@until}: {@only} would keep all its "
            "time.||{@only} cannot choose a period, since it would keep all its time.]]"
        )
        raise refusal("filter-on-date", template)
    tables = frozenset(block.table.name for block, _at in having)
    if tables == {"serials"} and any(block.table.name == "events" for block in blocks):
        template = N_(
            '{@only} cannot choose by "{header}", which only the table of serials has: the running '
            "of the other items would still count."
        )
        raise refusal("filter-on-serials", template, header=header)
    made = Filter(column, header, tuple(globs), tables, names)
    parents = [
        block.text("parent")
        for block, _at in having
        if "asset" in names and "parent" in block.match.found
    ]
    cells = pl.concat([*(block.cells[at] for block, at in having), *parents]).drop_nulls().unique()
    if not (made.matches(cells).any() or made.default):
        raise refusal(
            "nothing-selected",
            N_('No row has "{header}" matching {patterns}. Its values include: {values}.'),
            header=header,
            patterns=globs,
            values=cells.sort().head(200).to_list(),
        )
    return made


def _column(block: Block, header: str) -> str | None:
    return find_header(block.headers, header) or block.match.found.get(header.casefold())


def apply_filters(
    frames: dict[str, pl.DataFrame], filters: Sequence[Filter], notes: list[Note]
) -> None:
    """Set `selected` in every frame, and take the filters' own columns off."""
    # Until now a row went by its own cells alone.
    frames |= {name: frame.with_columns(selected=True) for name, frame in frames.items() if filters}
    for rule in filters:
        by_assets = "assets" in rule.tables or rule.tables == {"moves"}
        verdicts = (_by_asset if by_assets else _by_reference)(frames, rule)
        for name, verdict in verdicts.items():
            frames[name] = frames[name].with_columns(pl.col("selected") & verdict)
        if "events" in verdicts and "usage" in frames.keys() - verdicts.keys():
            template = N_(
                "{@only:{header}} narrows the log but not the meter readings, so the failures that "
                "are kept stand against all the running. The other events still renew their "
                "parts."
            )
            notes.append(warning("filter-leaves-usage", template, header=rule.header))
    for name, frame in frames.items():
        frames[name] = frame.drop(rule.column for rule in filters)


def _by_reference(frames: dict[str, pl.DataFrame], rule: Filter) -> dict[str, pl.Series]:
    verdicts = {}
    if "bom" in rule.tables and frames["bom"]["part_of"].count():
        frames["bom"] = _inherit_from_assembly(frames["bom"], rule)
        if "part" in rule.names:
            _with_contents(frames, rule)
    for name, frame in frames.items():
        if name == "moves" and "asset" not in rule.names:
            # Without one of its moves, an asset would seem to have stayed where it was.
            continue
        if name == "events" and "assets" in frames:
            types = (
                frames["assets"].select("asset", "type").sort("type").unique("asset", keep="last")
            )
            frame = frame.join(types, on="asset", how="left", maintain_order="left")
        verdict, touched = frame[rule.column], name in rule.tables
        for master, keys in _REFERENCES:
            if master != name and master in rule.tables and set(keys) <= set(frame.columns):
                # A part that is in two subsystems settles nothing for an event.
                values = pl.col(rule.column).drop_nulls()
                agreed = (values.n_unique() == 1) if name == "events" else values.len() > 0
                known = frames[master].group_by(keys).agg(found=pl.when(agreed).then(values.any()))
                found = frame.select(keys).join(known, on=keys, how="left", maintain_order="left")
                verdict, touched = verdict.fill_null(found["found"]), True
        if touched:
            verdicts[name] = verdict.fill_null(rule.default)
    return verdicts


def _inherit_from_assembly(bom: pl.DataFrame, rule: Filter) -> pl.DataFrame:
    """Give a part whose own cell is empty the verdict of the assembly that holds it."""
    while True:
        known = bom.drop_nulls(rule.column).group_by("type", part_of="part")
        above = bom.select("type", "part_of").join(
            known.agg(pl.col(rule.column).any()),
            on=["type", "part_of"],
            how="left",
            maintain_order="left",
        )
        filled = bom[rule.column].fill_null(above[rule.column])
        if filled.null_count() == bom[rule.column].null_count():
            return bom
        bom = bom.with_columns(filled)


def _with_descendants(names: set[str], links: Sequence[tuple[str, ...]]) -> set[str]:
    while more := {child for child, parent in links if parent in names} - names:
        names = names | more
    return names


def _with_contents(frames: dict[str, pl.DataFrame], rule: Filter) -> None:
    """Select the parts inside each selected assembly, in every table."""
    links = frames["bom"].select("part", "part_of").drop_nulls().rows()
    kept = _with_descendants(set(frames["bom"].filter(rule.column)["part"]), links)
    for name, frame in frames.items():
        if "part" in frame and name in rule.tables:
            frames[name] = frame.with_columns(
                pl.col(rule.column) | pl.col("part").is_in(list(kept))
            )


def _by_asset(frames: dict[str, pl.DataFrame], rule: Filter) -> dict[str, pl.Series]:
    """The verdicts by asset: one that matches brings all in it, and their events and readings.

    An asset that has moved is kept if it matches at any time. The history narrows that to the time.
    """
    cells = "asset", "parent", rule.column
    assets = frames["assets" if "assets" in frames else "moves"].select(cells)
    moves = frames["moves"].select(cells) if "moves" in frames else assets.clear()
    every = pl.concat([assets.with_columns(pl.col(rule.column).fill_null(rule.default)), moves])
    links = every.filter(pl.col("parent") != NO_PARENT).select("asset", "parent").rows()
    kept = set(every.filter(rule.column)["asset"])
    unlisted = {parent for _child, parent in links} - set(assets["asset"])
    if "asset" in rule.names:
        parents = pl.Series(sorted(unlisted), dtype=pl.String)
        kept |= set(parents.filter(rule.matches(parents)))
    kept = _with_descendants(kept, links)
    kept |= unlisted - {parent for child, parent in links if child not in kept}
    known = pl.col("asset").is_in([*assets["asset"], *unlisted, *kept])
    verdict = pl.when(known).then(pl.col("asset").is_in(list(kept))).otherwise(rule.column)
    return {
        name: frame.select(verdict.fill_null(False)).to_series()
        for name, frame in frames.items()
        if "asset" in frame
    }
