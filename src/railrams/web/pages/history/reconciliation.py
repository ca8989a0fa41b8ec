"""The log's rows by what became of them."""

from typing import Any

import polars as pl
from django.http import HttpResponse
from django.shortcuts import redirect

from railrams.fleet.history.reconciliation import OUTCOMES, with_every_column
from railrams.language import _
from railrams.report.render.document import Cell
from railrams.web.access import Request
from railrams.web.list_pages import Col, frame_page
from railrams.web.pages.with_results import with_results
from railrams.web.record_pages import tabs
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import url
from railrams.web.values import shown
from railrams.workspace.results.live import LiveResults


def rows_url(outcome: str) -> str:
    """The address of the stored rows that have an outcome, or of all."""
    return url("reconciliation", outcome=outcome)


def outcomes_page(request: Request, outcomes: pl.DataFrame, **values: Any) -> HttpResponse:
    """List `ROW_OUTCOMES`. A stored row leads to its record."""

    def origin(row: dict[str, Any]) -> str | Cell:
        if row["source"] == "events":
            return Cell(f"{_('Event')} {row['row']}", href=url("events-detail", row["row"]))
        return f"{row['source']}, {row['row']}"

    def text(name: str, label: str) -> Col:
        return Col(name, label, lambda row: shown(row[name])[:120] if row[name] else "")

    columns = [
        Col("row", _("Row"), origin),
        Col("outcome", _("Counted as"), lambda row: _(OUTCOMES[row["outcome"]])),
        text("date", _("Date")),
        text("order", _("Order number")),
        text("asset", _("Asset")),
        text("part", _("Part")),
        text("notes", _("Notes")),
    ]
    choices = {"outcome": (_("Counted as"), {name: _(label) for name, label in OUTCOMES.items()})}
    searched = ["order", "asset", "part", "notes"]
    return frame_page(
        request,
        _("Reconciliation"),
        with_every_column(outcomes),
        columns,
        searched,
        choices,
        **values,
    )


@with_results
def stored_rows(request: Request, results: LiveResults) -> HttpResponse:
    """List the stored events, each with how it counts."""
    if not (outcomes := results.analysis.reconciliation).width:
        return redirect("events")
    return outcomes_page(
        request,
        outcomes,
        tabs=tabs(LISTINGS["events"].family, "reconciliation"),
        stale=results.stale_since,
    )
