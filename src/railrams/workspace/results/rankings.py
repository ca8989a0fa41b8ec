"""Where the failures are: the rows of a level, worst first, and the levels below a scope."""

from collections.abc import Iterator

import polars as pl

from railrams.fleet.history.assets.class_words import TRAIN
from railrams.fleet.indices.drill_down import Scope
from railrams.workspace.results.live import LiveResults

_POSITIONS_MAY_LACK = 0.1


def worst_first(rows: pl.DataFrame) -> pl.DataFrame:
    """Sort rows of indices by their failures, and then by name."""
    return rows.sort("failures", "key", descending=[True, False])


def broadest_level(
    results: LiveResults, asset_class: str | None = None
) -> tuple[str, pl.DataFrame] | None:
    """Give the first of subsystem, part, code and asset that has indices, with its rows."""
    for level in "subsystem", "part", "code", "asset":
        if level != "code":
            rows = results.indices(Scope(asset_class=asset_class), level)
        elif "asset_class" in (rows := results.analysis.indices.filter(level=level)):
            rows = rows.filter(asset_class=asset_class or TRAIN)
        if rows.height:
            return level, rows
    return None


def levels_below(results: LiveResults, scope: Scope) -> Iterator[str]:
    """Give the next level of the fleet, and the next of the train's structure."""
    has_lines = not (scope.line or scope.asset) and results.indices(scope, "line").height
    yield "line" if has_lines else "asset"
    history = results.analysis.history
    if history and history.register.stays["depot"].count() and not (scope.depot or scope.asset):
        yield "depot"
    if scope.part:
        yield "position"
    elif not scope.subsystem:
        yield "subsystem" if results.indices(scope, "subsystem").height else "part"
    else:
        yield from ("part",) if scope.unit else ("unit", "part")


def place_now(results: LiveResults, asset: str) -> tuple[str | None, list[str]]:
    """Give an asset's line after its last move, and what it then lies in, from the top down."""
    if (history := results.analysis.history) is None:
        return None, [asset]
    assets, lineage = history.register.frame, history.register.lineage
    own = pl.col("id").is_in(assets.filter(asset=asset)["id"].implode())
    holders = assets[lineage.filter(own).sort("depth", descending=True)["holder"]]
    return next(iter(holders["line"].drop_nulls()), None), holders["asset"].to_list() or [asset]


def unplaced_failures(results: LiveResults, scope: Scope, by: str) -> tuple[int, bool]:
    """Count the scope's failures that are in no row of a level, and say if the rows compare.

    Positions do not compare where over a tenth of the failures name none.
    """
    failures = int(results.indices(scope)["failures"].head(1).sum())
    unplaced = failures - int(results.indices(scope, by)["failures"].sum())
    return unplaced, by != "position" or unplaced <= _POSITIONS_MAY_LACK * failures
