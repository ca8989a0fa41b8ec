"""The routes for the results, under the keys that `railrams analyze --json` gives them."""

import json
from collections.abc import Callable, Sequence
from io import BytesIO
from typing import Any, Literal

import polars as pl
from ninja import Query, Schema
from ninja.errors import HttpError

from railrams.fleet.indices.drill_down import Scope
from railrams.language import _
from railrams.report.fleet.analysis_report import AnalysisReport
from railrams.report.fleet.parts.mode_sections import mode_json
from railrams.report.fleet.reconciliation_section import reconciliation_json
from railrams.report.render.json_output import write_json
from railrams.web.access import Request
from railrams.web.api.base import REFUSALS, Bearer, Paging, api
from railrams.workspace.results.live import LiveResults, live_results
from railrams.workspace.results.queries import causes_of_no_results


class Results(Schema):
    """A page of results.

    Unless `current`, a large workspace is being analysed afresh, and only counts are up to date.
    """

    current: bool
    distance_unit: str
    count: int
    items: list[dict[str, Any]]


class ScopeQuery(Paging):
    line: str | None = None
    asset: str | None = None
    subsystem: str | None = None
    unit: str | None = None
    part: str | None = None
    depot: str | None = None
    asset_class: Literal["train", "fixed"] | None = None

    @property
    def scope(self) -> Scope:
        return Scope(*(getattr(self, name) or None for name in Scope._fields))


_USUAL: dict[str, Any] = {
    "auth": Bearer("viewer"),
    "response": {200: Results, **REFUSALS},
    "tags": ["results"],
}


def usable_results(request: Request) -> LiveResults:
    """Give the results, or answer 503 while they are worked out and 409 if there are none."""
    if (results := live_results(request.site)) is None:
        raise HttpError(503, _("Working out the figures"))
    if results.snapshot.analysis is None:
        causes = [note.message for note in causes_of_no_results(results.snapshot)]
        raise HttpError(409, " ".join([_("No figures yet") + ".", *causes]))
    return results


def _page_of(
    results: LiveResults, rows: pl.DataFrame | Sequence[Any], paging: Paging
) -> dict[str, Any]:
    write_json({"items": rows[paging.span] if len(rows) else []}, stream := BytesIO())
    about = {"current": results.is_current, "distance_unit": results.analysis.distance_unit}
    return about | {"count": len(rows), "items": json.loads(stream.getvalue())["items"]}


@api.get("/results/indices", **_USUAL)
def indices(
    request: Request,
    query: Query[ScopeQuery],
    by: Literal[
        "fleet", "class", "line", "depot", "asset", "subsystem", "unit", "part", "position"
    ] = "fleet",
) -> Any:
    """Give the indices of the fleet, or of the line, depot, asset, subsystem, unit or part named.

    Where that holds both trains and fixed plant, they are the trains' unless `asset_class` says
    otherwise. `by=class` gives a row for each.
    """
    results = usable_results(request)
    return _page_of(results, results.indices(query.scope, by), query)


@api.get("/results/monthly", **_USUAL)
def monthly(request: Request, query: Query[ScopeQuery], rolling: bool = False) -> Any:
    results = usable_results(request)
    return _page_of(results, results.over_time(query.scope)[rolling], query)


@api.get("/results/{name}", **_USUAL)
def results(
    request: Request,
    name: Literal["due", "targets", "parts", "modes", "notes", "reconciliation"],
    query: Query[Paging],
) -> Any:
    results = usable_results(request)
    analysis = results.analysis
    lists: dict[str, Callable[[], Any]] = {
        "due": lambda: results.due,
        "targets": lambda: analysis.targets,
        "parts": lambda: [AnalysisReport(analysis).part_json(part) for part in analysis.parts],
        "modes": lambda: [mode_json(mode) for mode in analysis.modes],
        "reconciliation": lambda: reconciliation_json(results.snapshot.outcomes)["outcomes"],
        "notes": lambda: analysis.notes,
    }
    return _page_of(results, lists[name](), query)
