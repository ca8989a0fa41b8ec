"""The assets: how they nest at any time, and what each takes from its parent."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from railrams.fleet.history.assets.class_words import FIXED, TRAIN
from railrams.fleet.history.assets.classes import with_classes
from railrams.fleet.history.assets.moves import dated_moves, with_assets_of_moves
from railrams.fleet.history.assets.selection import Selection
from railrams.fleet.history.assets.spans import ALWAYS, HAS_AN_END, SPAN, STRIDE, overlaps
from railrams.fleet.history.assets.stays import LINEAGE_IN_TIME, STAYS, Replayed, replay
from railrams.fleet.history.clock import LONG_AGO, NEVER, Ints
from railrams.language import N_
from railrams.notes import Note, info, problem, refusal, warning
from railrams.tables import Tables
from railrams.tables.cells.text import PLACEHOLDER
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema
from railrams.tables.schemas.history_tables import ASSETS
from railrams.tables.table_set import places

_DEEPEST = 50
REGISTER = FrameSchema(
    ("id", int, "the row's number, by which other frames refer to the asset"),
    FrameSchema(ASSETS).pick("asset type line depot asset_class selected"),
    ("parent root", int, "the id of its parent or -1, and of the highest selected asset above it"),
    ("listed", bool, "it is in the assets table or, where there is none, in the readings or log"),
    ("in_service retired", int, "seconds since 1970; LONG_AGO and NEVER where not given"),
)
LINEAGE = LINEAGE_IN_TIME.pick("id holder depth")
WHEREABOUTS = STAYS.pick("root line depot")


@dataclass(frozen=True)
class Register:
    """Every asset, as a row of `frame`, in order of name.

    The last row has no name. It stands for "some asset of the fleet", and takes the events that
    name none. Unless it `has_census` (a list of assets or their readings) only the assets that
    failed are known, so nothing can be given per asset.

    `frame` and `lineage` give what holds after the last move. `stays` (`STAYS`, in order of asset
    and time) and `lineage_in_time` give what held at any time.
    """

    frame: pl.DataFrame
    has_census: bool
    stays: pl.DataFrame
    lineage_in_time: pl.DataFrame

    def __len__(self) -> int:
        return self.frame.height

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self.frame[column].to_numpy()

    @property
    def nameless(self) -> int:
        """The id that stands for "some asset of the fleet"."""
        return len(self) - 1

    @cached_property
    def lineage(self) -> pl.DataFrame:
        """Each asset paired with itself and with each of its ancestors."""
        return _lineage(self["parent"])

    @property
    def has_moves(self) -> bool:
        """Whether any asset ever changes its parent, line or depot."""
        return self.stays.height > len(self)

    @cached_property
    def regrouped(self) -> bool:
        """Whether any asset ever changes its parent."""
        return bool(self.lineage_in_time.select(HAS_AN_END.any()).item())

    @cached_property
    def top_stays(self) -> pl.DataFrame:
        """The stays whose running is the fleet's, each with its asset's name and type.

        They are those of listed and selected assets that lie in no other. Where nothing moves, they
        have no `since` and `until`.
        """
        assets = self.frame.select("asset", "type", "listed")[self.stays["id"]]
        return self.timed(self.stays.hstack(assets)).filter(
            "listed", "selected", "counts", pl.col("root") == pl.col("id")
        )

    @cached_property
    def classes(self) -> tuple[str, ...]:
        """Those of train and fixed that the fleet has."""
        return tuple(name for name in (TRAIN, FIXED) if name in self.top_stays["asset_class"])

    @property
    def is_mixed(self) -> bool:
        """Whether the fleet has both trains and fixed plant."""
        return len(self.classes) > 1

    def timed(self, rows: pl.DataFrame) -> pl.DataFrame:
        """`rows` without their spans where nothing moves, since then they hold always."""
        return rows if self.has_moves else rows.drop(SPAN.names)

    def while_selected(self, rows: pl.DataFrame) -> pl.DataFrame:
        """`rows`, each for the time in which its asset `id` is selected."""
        if not self.has_moves:
            return rows.filter(self.stays["selected"].gather(rows["id"]))
        return overlaps(rows, self.stays.filter("selected").select("id", *SPAN.names), "id")

    def stay_numbers(self, ids: Ints | pl.Series, at: Ints | pl.Series) -> Ints:
        """The row of `stays` for each asset at its moment."""
        assets = np.asarray(ids, dtype=np.int64)
        if not self.has_moves:
            return assets
        begins = self.stays["id"].to_numpy() * STRIDE + self.stays["since"].to_numpy()
        moments = np.clip(np.asarray(at, dtype=np.int64), LONG_AGO, NEVER)
        return np.searchsorted(begins, assets * STRIDE + moments, side="right") - 1

    def where(self, ids: Ints | pl.Series, at: Ints | pl.Series) -> pl.DataFrame:
        """The `WHEREABOUTS` of each asset at its moment. A move holds from its own moment."""
        return self.stays.select(WHEREABOUTS.names)[self.stay_numbers(ids, at)]

    def with_holders(self, rows: pl.DataFrame, holders: pl.DataFrame) -> pl.DataFrame:
        """Join `rows` to each of `holders` that is their asset `id`, or holds it at `at`."""
        if not self.regrouped:
            return rows.join(self.lineage.drop("depth").join(holders, on="holder"), on="id")
        stays = self.stays.select("id", *SPAN.names, stay=pl.int_range(pl.len()))
        held = overlaps(stays, self.lineage_in_time.join(holders, on="holder"), "id")
        numbered = rows.with_columns(stay=self.stay_numbers(rows["id"], rows["at"]))
        return numbered.join(held.select("stay", *holders.columns), on="stay").drop("stay")

    def ids(self, assets: pl.Expr) -> pl.Expr:
        """The id for each name. A name that is not known gets the nameless one."""
        named = self.frame.head(-1)
        return assets.replace_strict(
            named["asset"], named["id"], default=self.nameless, return_dtype=pl.Int64
        )


def build_register(tables: Tables, notes: list[Note]) -> Register:
    """List the assets that the tables name, each with the line and dates that it inherits."""
    listed, moves = tables["assets"], tables["moves"]
    if listed.is_empty():
        metered = tables["usage"].group_by("asset").agg(pl.col("selected").any())
        listed = pl.concat([listed, metered], how="diagonal")
    else:
        listed = _with_implied_parents(with_sound_dates(listed, notes), moves, notes)
    has_census = not listed.is_empty()
    if tables["events"]["trainset"].count():
        listed = _with_logged_cars(listed, _before_moves(tables["events"], moves), notes)
    if moves.height:
        listed = with_assets_of_moves(listed, tables, notes if has_census else [])
    others = (
        tables["events"]
        .group_by("asset")
        .agg(pl.col("selected").any())
        .filter(~pl.col("asset").str.contains(PLACEHOLDER))
        .join(listed, on="asset", how="anti")
    )
    frame = pl.concat(
        [
            pl.concat(
                [listed.with_columns(listed=True), others.with_columns(listed=not has_census)],
                how="diagonal",
            ).sort("asset"),
            pl.DataFrame({"listed": [False], "selected": [False]}),
        ],
        how="diagonal",
    ).with_columns(id=pl.int_range(pl.len()))
    named = frame.head(-1)
    parents = frame["parent"].replace_strict(
        named["asset"], named["id"], default=-1, return_dtype=pl.Int64
    )
    parent = parents.to_numpy()
    _refuse_cycles(frame, parent)
    own = frame.with_columns(parent=parents)
    frame = _inherit(own, parent)
    frame = frame.with_columns(
        root=_roots(parent, frame["selected"].to_numpy()),
        in_service=pl.col("in_service").dt.epoch("s").fill_null(LONG_AGO),
        retired=pl.col("retired").dt.epoch("s").fill_null(NEVER),
    )
    stays = frame.with_columns(**ALWAYS, loose=False)
    lineage = _lineage(parent).with_columns(**ALWAYS)
    if moves.height and (moves := dated_moves(moves, own, has_census, notes)).height:
        replayed = replay(own, moves, Selection(tables, own, moves), notes)
        frame, stays, lineage = _after_moves(frame, stays, lineage, replayed)
    if not frame.select((pl.col("listed") & pl.col("selected")).any()).item() and has_census:
        raise refusal("nothing-selected", N_("{@only} leaves no asset to analyse."))
    # The history settles what counts, once it has the running.
    stays = stays.with_columns(asset_class=pl.lit(TRAIN), counts=True)
    if has_census:
        stays = with_classes(stays, own, lineage, tables, notes)
    frame = frame.with_columns(stays.filter(until=NEVER)["asset_class"])
    return Register(
        REGISTER.check(frame.select(REGISTER.names)),
        has_census,
        STAYS.check(stays.select(STAYS.names)),
        LINEAGE_IN_TIME.check(lineage),
    )


def _after_moves(
    frame: pl.DataFrame, stays: pl.DataFrame, lineage: pl.DataFrame, replayed: Replayed
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """The three frames, with the rows of the assets that moved put in place of their first ones."""
    unmoved = ~pl.col("id").is_in(replayed.service["id"].implode())
    stays = pl.concat([stays.filter(unmoved).select(replayed.stays.columns), replayed.stays])
    stays = stays.sort("id", "since")
    now = stays.filter(until=NEVER).select("parent", "root", "line", "depot")
    ever = pl.col("id").is_in(stays.filter("selected")["id"].implode())
    frame = frame.with_columns(*now, selected=ever).update(replayed.service, on="id")
    return frame, stays, pl.concat([lineage.filter(unmoved), replayed.lineage])


def _before_moves(events: pl.DataFrame, moves: pl.DataFrame) -> pl.DataFrame:
    """The events, whose trainset and line are emptied from the first move that changes them."""
    if moves.is_empty():
        return events

    def until_moved(name: str, asset: str, changed: str) -> pl.Expr:
        first = moves.drop_nulls(changed).group_by("asset").agg(pl.col("date").min())
        moved = pl.col(asset).replace_strict(
            first["asset"], first["date"], default=None, return_dtype=events.schema["date"]
        )
        return pl.when((pl.col("date") < moved).fill_null(True)).then(name)

    return events.with_columns(
        until_moved("trainset", "asset", "parent"), until_moved("line", "trainset", "line")
    )


def _with_logged_cars(
    listed: pl.DataFrame, events: pl.DataFrame, notes: list[Note]
) -> pl.DataFrame:
    """Add the cars that only the log places in a trainset, and the line that it gives that."""

    def sole(name: str) -> pl.Expr:
        return pl.when(pl.col(name).drop_nulls().n_unique() == 1).then(pl.col(name).max())

    logged = (
        events.select("asset", "trainset", "line", "selected")
        .drop_nulls(["asset", "trainset"])
        .unique()
    )
    logged = logged.filter(
        ~pl.any_horizontal(pl.col("asset", "trainset").str.contains(PLACEHOLDER))
    )
    trains = logged.group_by(asset="trainset").agg(sole("line"), pl.col("selected").any())
    cars = logged.group_by("asset").agg(parent=sole("trainset"), selected=pl.col("selected").any())
    cars = cars.drop_nulls("parent").join(trains, on="asset", how="anti")
    if listed.is_empty():
        listed = pl.concat(
            [listed, trains.filter(pl.col("asset").is_in(cars["parent"].implode()))], how="diagonal"
        )
    cars = cars.join(listed, on="asset", how="anti").filter(
        pl.col("parent").is_in(listed["asset"].implode())
    )
    if cars.is_empty():
        return listed
    template = N_("{count:car was|cars were} placed in the trainset that the log gives.")
    notes.append(info("cars-from-log", template, count=cars.height))
    lines = pl.col("asset").replace_strict(trains["asset"], trains["line"], default=None)
    return pl.concat([listed.with_columns(pl.col("line").fill_null(lines)), cars], how="diagonal")


def with_sound_dates(assets: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """Empty the dates of assets retired before entering service, and parents that name none."""
    backwards = pl.col("retired") < pl.col("in_service")
    template = N_(
        "{count:asset is|assets are} retired before entering service. Both dates were taken as "
        "empty."
    )
    wrong = assets.filter(backwards)
    notes += about_rows(problem, "retired-before-service", template, wrong, "retired")
    parent = pl.col("parent")
    no_parent = (parent == pl.col("asset")) | (
        parent.str.contains(PLACEHOLDER) & ~parent.is_in(assets["asset"].implode())
    )
    return assets.with_columns(
        pl.when(~backwards.fill_null(False)).then(pl.col("in_service", "retired")),
        pl.when(~no_parent).then(parent),
    )


def _with_implied_parents(
    assets: pl.DataFrame, moves: pl.DataFrame, notes: list[Note]
) -> pl.DataFrame:
    """Add the parents that have no row of their own, as in a list of cars alone."""
    orphans = assets.drop_nulls("parent").filter(~pl.col("parent").is_in(assets["asset"].implode()))
    if orphans.is_empty():
        return assets
    implied = orphans.group_by(asset="parent").agg(
        line=pl.when(pl.col("line").n_unique() == 1).then(pl.col("line").first()),
        depot=pl.when(pl.col("depot").n_unique() == 1).then(pl.col("depot").first()),
        in_service=pl.when(pl.col("in_service").null_count() == 0).then(pl.col("in_service").min()),
        retired=pl.when(pl.col("retired").null_count() == 0).then(pl.col("retired").max()),
        selected=pl.col("selected").all(),
    )
    # One that takes in other cars may outlast its first.
    takes_cars = pl.col("asset").is_in(moves["parent"].drop_nulls().implode())
    implied = implied.with_columns(pl.when(~takes_cars).then("retired"))
    # Among listed parents, one that is missing is more likely a slip than a habit.
    level = info if orphans.height == assets["parent"].count() else warning
    template = N_("Parents with no row in the assets table were added as assets: {names}.")
    notes += about_rows(level, "parents-implied", template, orphans, "parent")
    return pl.concat([assets, implied], how="diagonal")


def _refuse_cycles(frame: pl.DataFrame, parent: Ints) -> None:
    above = parent
    for _step in range(_DEEPEST):
        above = np.where(above >= 0, parent[above], -1)
    if (above >= 0).any():
        looped = frame.filter(pl.col("id").is_in(np.unique(above[above >= 0]).tolist()))
        template = N_("These assets are inside themselves: {names}. Correct their parents.")
        raise refusal(
            "asset-cycle", template, places(looped, "parent"), names=looped["asset"].to_list()
        )


def _lineage(parent: Ints) -> pl.DataFrame:
    ids = holders = np.arange(parent.size)
    steps: list[pl.DataFrame] = []
    while ids.size:
        steps.append(pl.DataFrame({"id": ids, "holder": holders}).with_columns(depth=len(steps)))
        has_parent = parent[holders] >= 0
        ids, holders = ids[has_parent], parent[holders][has_parent]
    return LINEAGE.check(pl.concat(steps))


def _inherit(frame: pl.DataFrame, parent: Ints) -> pl.DataFrame:
    inherited = ("line", "depot", "in_service", "retired")
    nearest = (
        _lineage(parent)
        .join(frame.select(*inherited, holder="id"), on="holder")
        .sort("id", "depth")
        .group_by("id", maintain_order=True)
        .agg(pl.col(inherited).drop_nulls().first())
    )
    return frame.with_columns(nearest.select(inherited))


def _roots(parent: Ints, selected: NDArray[np.bool_]) -> Ints:
    """The highest selected asset that holds each one."""
    root = np.arange(parent.size)
    while (climbs := (parent[root] >= 0) & selected[parent[root]]).any():
        root = np.where(climbs, parent[root], root)
    return root
