"""The stage from a history, or from period totals, to the indices of every level."""

from typing import NamedTuple

import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.events.exclusions import is_excluded
from railrams.fleet.history.meters.meter_names import METERS
from railrams.fleet.indices.classes import each_class, side_by_side
from railrams.fleet.indices.formulas import (
    BOUNDED_MEANS,
    INDEX_VALUES,
    TALLY_ROWS,
    rolling,
    with_indices,
)
from railrams.fleet.indices.period_totals import tally_totals
from railrams.fleet.indices.predictions import with_predictions
from railrams.fleet.indices.tallies import groupings, item_tallies, tally
from railrams.fleet.indices.targets_and_pareto import against_targets, pareto
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, refusal
from railrams.tables import Tables
from railrams.tables.schemas.frame_schema import FrameSchema

_PER_ITEM = [*METERS, *(name for name in BOUNDED_MEANS if "bsf" not in name)]
INDICES = FrameSchema(
    TALLY_ROWS.pick("level key per"),
    ("name parent", str, "a code's or part's longer name, and the asset that an asset lay in last"),
    ("asset_class?", str, "train or fixed, where the fleet has both"),
    INDEX_VALUES,
    *((f"item_{name}", float, "a part's figure for one fitted item") for name in _PER_ITEM),
    ("predicted_mtbf predicted_mdbf", float, "by the suppliers' rates"),
    ("is_total excluded", bool, "it adds up other rows; it is left out of the levels above"),
)


class Indices(NamedTuple):
    """The frames that an `Analysis` holds under the same names."""

    indices: pl.DataFrame
    monthly: pl.DataFrame
    rolling: pl.DataFrame
    targets: pl.DataFrame
    pareto: pl.DataFrame


def indices_of_history(
    history: History, per_item: pl.DataFrame, tables: Tables, settings: Settings
) -> tuple[Indices, list[Note]]:
    """The indices of a log. `per_item` are its `item_tallies`."""
    notes = list[Note]()
    excluded = is_excluded(history.events, history.positions, notes)
    if history.register.is_mixed:
        (trains, train_months), (fixed, fixed_months) = (
            _of_one_class(own, item_tallies(own, settings), excluded, tables, settings)
            for _name, own in each_class(history)
        )
        indices = side_by_side(trains, fixed, trains)
        months = side_by_side(train_months, fixed_months, trains)
    else:
        indices, months = _of_one_class(history, per_item, excluded, tables, settings)
    return _completed(indices, months, tables, settings, notes), notes


def _of_one_class(
    history: History, per_item: pl.DataFrame, excluded: pl.Expr, tables: Tables, settings: Settings
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The indices of the whole period, and the tallies of each month."""
    overall, monthly = [], []
    for grouping in groupings(history):
        overall.append(tally(grouping, history, settings, monthly=False))
        if grouping.level == "fleet" or grouping.level in settings.monthly:
            monthly.append(tally(grouping, history, settings, monthly=True))
    indices = _labelled(pl.concat([*overall, per_item]), tables, settings, _parents(history), [])
    return with_predictions(indices, history).with_columns(excluded=excluded), pl.concat(monthly)


def _parents(history: History) -> dict[str, str]:
    """The asset that each lay in last. A spare car keeps it, so as not to pass for a train."""
    names = history.register.frame["asset"]
    inner = history.register.stays.filter(pl.col("root") != pl.col("id"))
    # The last within the observation, or else the first after it.
    later = pl.col("since") > history.observation.last
    inner = pl.concat([inner.filter(later).reverse(), inner.filter(~later)])
    return dict(zip(names.gather(inner["id"]), names.gather(inner["parent"]), strict=True))


def indices_of_totals(tables: Tables, settings: Settings) -> tuple[Indices, list[Note]]:
    """The indices of the fleet and of each asset, from the table of period totals."""
    if settings.excluded:
        raise refusal("bad-option", N_("{@excluded} needs a log: period totals name no subsystem."))
    notes, unknown = list[Note](), pl.lit(None, pl.Float64)
    overall, monthly, aggregates = tally_totals(tables["totals"], settings, notes)
    indices = _labelled(overall, tables, settings, {}, aggregates)
    indices = indices.with_columns(predicted_mtbf=unknown, predicted_mdbf=unknown, excluded=False)
    return _completed(indices, monthly, tables, settings, notes), notes


def _labelled(
    tallies: pl.DataFrame,
    tables: Tables,
    settings: Settings,
    parents: dict[str, str],
    aggregates: list[str],
) -> pl.DataFrame:
    """Indices with names and parents, and each part's for one item beside those for a train."""
    indices = with_indices(tallies, settings, tables.distance_unit)
    codes = tables["codes"].select(level=pl.lit("code"), key="code", name="description")
    parts = tables["parts"].select(level=pl.lit("part"), key="part", name="name")
    per_item = pl.col(_PER_ITEM).name.prefix("item_")
    items = indices.filter(level="item").select("key", per_item, level=pl.lit("part"))
    indices = indices.filter(pl.col("level") != "item")
    for more in pl.concat([codes, parts]), items:
        indices = indices.join(more, on=["level", "key"], how="left", maintain_order="left")
    asset, key = pl.col("level") == "asset", pl.col("key")
    parent = pl.when(asset).then(key.replace_strict(parents, default=None, return_dtype=pl.String))
    indices = indices.with_columns(parent=parent, is_total=asset & key.is_in(aggregates))
    first = "level", "key", "name", "parent"
    return indices.select(*first, pl.exclude(first))


def _completed(
    indices: pl.DataFrame,
    months: pl.DataFrame,
    tables: Tables,
    settings: Settings,
    notes: list[Note],
) -> Indices:
    """Add the indices of the monthly tallies, the targets and the rankings."""
    monthly = with_indices(months, settings, tables.distance_unit)
    windows = with_indices(rolling(months), settings, tables.distance_unit)
    targets = against_targets(indices, windows, tables["targets"], settings, notes)
    return Indices(INDICES.check(indices), monthly, windows, targets, pareto(indices))
