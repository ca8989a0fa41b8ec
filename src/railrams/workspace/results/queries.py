"""Small questions that the pages and the API ask of the analysis."""

from collections.abc import Sequence

import polars as pl

from railrams.fleet import Analysis
from railrams.fleet.bill_trees import bill_views
from railrams.fleet.demonstration.verdict import Demonstration
from railrams.fleet.indices.classes import FIXED_MARK
from railrams.fleet.indices.drill_down import Scope, with_class
from railrams.notes import Note
from railrams.workspace.results.live import LiveResults
from railrams.workspace.results.snapshot import Snapshot
from railrams.workspace.storage.frames import stored_tables


def causes_of_no_results(snapshot: Snapshot) -> list[Note]:
    """Say why a snapshot has no analysis, other than that the workspace is still empty."""
    return [note for note in snapshot.causes if note.code != "no-events"]


def count_overdue(results: LiveResults) -> tuple[int, int]:
    """Count the items past their limit, and those of them that bear on safety."""
    if results.due.is_empty():
        return 0, 0
    items = results.due.filter(status="overdue")
    safety = items.select("asset", "part", "position", "bears_on_safety").unique()
    return safety.height, int(safety["bears_on_safety"].sum())


def targets_with(analysis: Analysis, status: str) -> pl.DataFrame:
    """Give the targets with a status in the last 12 months or, with no data for those, overall."""
    latest = pl.coalesce(pl.col("recent_status").replace("no-data", None), "status")
    return analysis.targets.filter(latest == status)


def targets_of(analysis: Analysis, scope: Scope) -> dict[str, float]:
    """Give a scope's target for each index. A unit or a part has none."""
    key = scope.subsystem or "all"
    if "asset_class" in analysis.indices and analysis.history:
        # Each target is set against one row, and so against one class.
        own = with_class(analysis.history, scope).asset_class
        level = "subsystem" if scope.subsystem else "fleet"
        if analysis.indices.filter(level=level, key=key, asset_class=own).is_empty():
            key += FIXED_MARK
    targets = analysis.targets.filter(key=key)
    return {} if scope.unit or scope.part else dict(targets["index", "target"].rows())


def fitted_items(analysis: Analysis, assets: Sequence[str]) -> pl.DataFrame:
    """Give the items now fitted to these assets, by asset, part and position."""
    if (items := analysis.items).is_empty():
        return items
    return items.filter(pl.col("asset").is_in(assets)).sort("asset", "part", "position")


def tree_nodes(analysis: Analysis | None) -> pl.DataFrame:
    """Give every view of the bill, with its indices where the history has been analysed."""
    if analysis and analysis.trees.height:
        return analysis.trees
    return bill_views(stored_tables("bom", "rules")).nodes


def failures_in_test(verdict: Demonstration) -> pl.DataFrame:
    """List every failure, latest first, with the `reason` that it is left out, or `counted`."""
    counted = verdict.record.rows.with_columns(reason=pl.lit("counted"))
    every = pl.concat([counted, verdict.record.excluded], how="diagonal")
    return every.sort("date", "row", descending=True).drop("source")
