"""The stage from a history, or from period totals, to the indices of every level."""

from typing import NamedTuple

import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.events.exclusions import is_excluded
from railrams.fleet.history.meters.meter_names import METERS
from railrams.fleet.indices.formulas import (
    BOUNDED_MEANS,
    INDEX_VALUES,
    TALLY_ROWS,
    rolling,
    with_indices,
)
from railrams.fleet.indices.period_totals import tally_totals
from railrams.fleet.indices.predictions import with_predictions
from railrams.fleet.indices.tallies import groupings, tally
from railrams.fleet.indices.targets_and_pareto import against_targets, pareto
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, refusal
from railrams.tables import Tables
from railrams.tables.schemas.frame_schema import FrameSchema

_PER_ITEM = [*METERS, *(name for name in BOUNDED_MEANS if "bsf" not in name)]
INDICES = FrameSchema(
    TALLY_ROWS.pick("level key per"),
    ("name parent", str, "a code's or part's longer name, and the asset that an asset lies in"),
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
    overall, monthly, notes = [], [], list[Note]()
    for grouping in groupings(history):
        overall.append(tally(grouping, history, settings, monthly=False))
        if grouping.level == "fleet" or grouping.level in settings.monthly:
            monthly.append(tally(grouping, history, settings, monthly=True))
    assets = history.register.frame
    inner = assets.filter(pl.col("root") != pl.col("id"))
    parents = dict(zip(inner["asset"], assets["asset"].gather(inner["parent"]), strict=True))
    indices = _labelled(pl.concat([*overall, per_item]), tables, settings, parents, [])
    excluded = is_excluded(history.events, history.positions, notes)
    indices = with_predictions(indices, history).with_columns(excluded=excluded)
    return _completed(indices, pl.concat(monthly), tables, settings, notes), notes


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
    targets = against_targets(indices, windows, tables["targets"], notes)
    return Indices(INDICES.check(indices), monthly, windows, targets, pareto(indices))
