"""Where the failures are: the rows of a level, worst first, and the levels below a scope."""

from collections.abc import Iterator

import polars as pl

from railrams.fleet.indices.drill_down import Scope
from railrams.workspace.results.live import LiveResults

_POSITIONS_MAY_LACK = 0.1


def worst_first(rows: pl.DataFrame) -> pl.DataFrame:
    """Sort rows of indices by their failures, and then by name."""
    return rows.sort("failures", "key", descending=[True, False])


def broadest_level(results: LiveResults) -> tuple[str, pl.DataFrame] | None:
    """Give the first of subsystem, part, code and asset that has indices, with its rows."""
    for level in "subsystem", "part", "code", "asset":
        rows = (
            results.analysis.indices.filter(level=level)
            if level == "code"
            else results.indices(Scope(), level)
        )
        if rows.height:
            return level, rows
    return None


def levels_below(results: LiveResults, scope: Scope) -> Iterator[str]:
    """Give the next level of the fleet, and the next of the train's structure."""
    has_lines = not (scope.line or scope.asset) and results.indices(scope, "line").height
    yield "line" if has_lines else "asset"
    if scope.part:
        yield "position"
    elif not scope.subsystem:
        yield "subsystem" if results.indices(scope, "subsystem").height else "part"
    else:
        yield from ("part",) if scope.unit else ("unit", "part")


def unplaced_failures(results: LiveResults, scope: Scope, by: str) -> tuple[int, bool]:
    """Count the scope's failures that are in no row of a level, and say if the rows compare.

    Positions do not compare where over a tenth of the failures name none.
    """
    failures = int(results.indices(scope)["failures"].head(1).sum())
    unplaced = failures - int(results.indices(scope, by)["failures"].sum())
    return unplaced, by != "position" or unplaced <= _POSITIONS_MAY_LACK * failures
