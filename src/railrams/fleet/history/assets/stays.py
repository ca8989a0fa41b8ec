"""The moves replayed in order, to tell where each asset was between them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import polars as pl

from railrams.fleet.history.assets.moves import TAKEN_OUT
from railrams.fleet.history.assets.selection import Selection
from railrams.fleet.history.assets.spans import SPAN, merged
from railrams.fleet.history.clock import DAY, LONG_AGO, NEVER
from railrams.language import N_
from railrams.notes import Note, problem, warning
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema

STAYS = FrameSchema(
    ("id", int, "the asset"),
    SPAN,
    ("parent root", int, "the id of its parent or -1, and of the highest selected asset above it"),
    ("line depot", str, "its own, or those of what it lies in"),
    ("asset_class", str, "train or fixed"),
    ("selected", bool, "the setting `only` chooses it for this time"),
    ("loose", bool, "it is, or lies in, a car that is in no trainset for this time"),
    ("counts", bool, "its time is the fleet's: it is observed, and no car that stands spare"),
)
LINEAGE_IN_TIME = FrameSchema(
    ("id holder", int, "an asset, and either itself or an asset that it lies in"),
    ("depth", int, "steps up from the one to the other"),
    SPAN,
)
_Place = tuple[str | None, str | None]


class _Move(NamedTuple):
    number: int
    at: int
    id: int
    into: int | None
    line: str | None
    depot: str | None


class _State(NamedTuple):
    """`holders` are the asset itself, its parent, and so on to the top."""

    holders: tuple[int, ...]
    root: int
    line: str | None
    depot: str | None
    selected: bool


class Replayed(NamedTuple):
    """The `STAYS`, `LINEAGE_IN_TIME` and dates of service of the assets that any move bears on."""

    stays: pl.DataFrame
    lineage: pl.DataFrame
    service: pl.DataFrame


class _Fleet:
    """Each asset's own parent, line and depot, as the moves so far have left them."""

    def __init__(self, assets: pl.DataFrame, selection: Selection) -> None:
        self.parents: list[int] = assets["parent"].to_list()
        self.places: list[_Place] = assets["line", "depot"].rows()
        self.selection = selection
        self.children: dict[int, set[int]] = defaultdict(set)
        for child, parent in enumerate(self.parents):
            self.children[parent].add(child)

    def contents(self, assets: Iterable[int]) -> set[int]:
        found, level = set[int](), set(assets)
        while level:
            found |= level
            level = {child for each in level for child in self.children.get(each, ())} - found
        return found

    def state(self, asset: int) -> _State:
        holders = [asset]
        while self.parents[holders[-1]] >= 0:
            holders.append(self.parents[holders[-1]])
        # From the top down: a car's own cell may date from before its trainset moved.
        line, depot, root, selected = None, None, asset, False
        for each in reversed(holders):
            line, depot = line or self.places[each][0], depot or self.places[each][1]
            root = root if selected else each
            selected = self.selection.holds(each, selected, line, depot)
        return _State(tuple(holders), root, line, depot, selected)

    def circular(self, moves: Sequence[_Move]) -> list[_Move]:
        """The moves of one moment that would leave an asset inside itself."""
        parents = {move.id: move.into for move in moves if move.into is not None}

        def is_inside_itself(asset: int) -> bool:
            seen, above = set[int](), parents[asset]
            while above >= 0 and above not in seen:
                seen.add(above)
                above = parents.get(above, self.parents[above])
            return asset in seen

        return [move for move in moves if move.into is not None and is_inside_itself(move.id)]

    def make(self, moves: Sequence[_Move]) -> None:
        # A car that leaves a trainset keeps that line and depot, until something gives it others.
        left = {move.id: self.state(move.id) for move in moves if move.into is not None}
        for asset, state in left.items():
            self.places[asset] = state.line, state.depot
        for move in moves:
            line, depot = self.places[move.id]
            self.places[move.id] = move.line or line, move.depot or depot
            if move.into is not None:
                self.children[self.parents[move.id]].discard(move.id)
                self.children[move.into].add(move.id)
                self.parents[move.id] = move.into


def replay(
    assets: pl.DataFrame, moves: pl.DataFrame, selection: Selection, notes: list[Note]
) -> Replayed:
    """Follow `DATED_MOVES` from what `assets` give as their own, before they inherit anything."""
    fleet, before = _Fleet(assets, selection), _Fleet(assets, selection)
    rows = moves.with_row_index("number").select(_Move._fields).rows()
    states: dict[int, list[tuple[int, _State]]] = {}
    circular, overruled = list[_Move](), list[_Move]()
    for at, group in groupby(map(_Move._make, rows), key=lambda move: move.at):
        together = list(group)
        while looped := fleet.circular(together):
            circular += looped
            together = [move for move in together if move not in looped]
        fleet.make(together)
        for asset in fleet.contents(move.id for move in together):
            if asset not in states:
                states[asset] = [(LONG_AGO, before.state(asset))]
            if (state := fleet.state(asset)) != states[asset][-1][1]:
                states[asset].append((at, state))
        overruled += [move for move in together if _is_overruled(move, fleet)]
    template = N_("Left out {count:move|moves} that would put an asset inside itself: {names}.")
    looping = moves[[move.number for move in circular]] if circular else moves.clear()
    notes += about_rows(problem, "move-cycle", template, looping, "asset")
    template = N_(
        "{count:move gives|moves give} a car another line or depot than its trainset has. A car "
        'goes with its trainset, so move that, or take the car out with the parent "-": {names}.'
    )
    idle = moves[[move.number for move in overruled]] if overruled else moves.clear()
    notes += about_rows(warning, "move-overruled", template, idle, "asset")
    return _as_frames(states, assets)


def _is_overruled(move: _Move, fleet: _Fleet) -> bool:
    if (parent := fleet.parents[move.id]) < 0 or not (move.line or move.depot):
        return False
    above = fleet.state(parent)
    pairs = (move.line, above.line), (move.depot, above.depot)
    return any(own and other and own != other for own, other in pairs)


def _spans(states: Sequence[tuple[int, _State]]) -> Iterator[tuple[int, int, _State]]:
    ends = [*(since for since, _state in states[1:]), NEVER]
    return ((since, until, state) for (since, state), until in zip(states, ends, strict=True))


def _as_frames(states: dict[int, list[tuple[int, _State]]], assets: pl.DataFrame) -> Replayed:
    cars = {asset for asset, own in states.items() if any(s.holders[1:] for _since, s in own)}
    spans = [(asset, *span) for asset, own in states.items() for span in _spans(own)]
    times = dict.fromkeys(("id", "since", "until"), pl.Int64)
    stays = pl.DataFrame(
        [
            (asset, since, until, (*s.holders, TAKEN_OUT)[1], *s[1:], s.holders[-1] in cars)
            for asset, since, until, s in spans
        ],
        times
        | {"parent": pl.Int64, "root": pl.Int64, "line": pl.String, "depot": pl.String}
        | {"selected": pl.Boolean, "loose": pl.Boolean},
        orient="row",
    )
    lineage = pl.DataFrame(
        [
            (asset, since, until, holder, depth)
            for asset, since, until, state in spans
            for depth, holder in enumerate(state.holders)
        ],
        times | {"holder": pl.Int64, "depth": pl.Int32},
        orient="row",
    )
    return Replayed(stays, merged(lineage, ["id", "holder", "depth"]), _service(lineage, assets))


def _service(lineage: pl.DataFrame, assets: pl.DataFrame) -> pl.DataFrame:
    """Each asset's `in_service` and `retired`, which are its own if it has them.

    Else it enters service with the first holder that is in service, and retires with its last.
    """
    dates = ("in_service", "retired")
    own = assets.select(pl.col(dates).dt.epoch("s"), holder="id")
    stays = (
        lineage.join(own, on="holder")
        .sort("id", "since", "depth")
        .group_by("id", "since", "until", maintain_order=True)
        .agg(pl.col(dates).drop_nulls().first())
    )
    enters = pl.max_horizontal("since", "in_service")
    inherited = stays.group_by("id").agg(
        in_service=enters.filter(enters < pl.col("until")).min(),
        # Not before its last move, lest what it did until then be left out.
        retired=pl.when(pl.col("retired") + DAY <= pl.col("since"))
        .then("since")
        .otherwise("retired")
        .last()
        .fill_null(NEVER),
    )
    given = own[inherited["id"]]
    return inherited.with_columns(given[name].fill_null(inherited[name]) for name in dates)
