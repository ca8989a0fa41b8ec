"""The pages of the due list, the trees, the code's segments, the data checks and the report."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse

from railrams.fleet.field_diagrams import train_diagram
from railrams.fleet.indices.drill_down import Scope
from railrams.fleet.maintenance.due_list import ACTIONS, AGE_NOTES, BASES, STATUSES
from railrams.language import _
from railrams.notes import InputError
from railrams.report.fleet.analysis_report import AnalysisReport
from railrams.report.fleet.indices.tree_sections import segment_sections, tree_sections, view_name
from railrams.report.fleet.parts.decision_sections import age_mark, chance_past_limit, place_of
from railrams.report.render import note_sections
from railrams.report.render.document import Cell, Notes, Paragraph, Section
from railrams.report.render.number_text import amount, share, unit_of, whole
from railrams.report.render.outputs import Result
from railrams.web.access import Request
from railrams.web.downloads import csv_download, report_download
from railrams.web.list_pages import Col, frame_page
from railrams.web.navigation import Action, NavLink, report_tabs
from railrams.web.pages.history.reconciliation import rows_url
from railrams.web.pages.index_blocks import scope_link, scope_url
from railrams.web.pages.with_results import results_page, with_results
from railrams.web.record_pages import tabs
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import download_actions, non_empty, page, url, with_query
from railrams.web.values import grade_cell
from railrams.workspace.results.live import LiveResults, live_results
from railrams.workspace.results.queries import tree_nodes


def _due_columns(unit: str, currency: str | None) -> list[Col]:
    def days_left(row: dict[str, Any]) -> str | Cell:
        overdue = row["status"] == "overdue"
        return Cell(_("overdue"), tone="watch") if overdue else whole(row["days_left"])

    def age(row: dict[str, Any]) -> str:
        return age_mark(row) + amount(row["age"], unit_of(row["meter"], unit))

    return [
        Col("asset", _("Asset"), lambda row: scope_link(row["asset"], row)),
        Col("part", _("Part"), lambda row: row["part"]),
        Col("position", _("Position"), place_of),
        Col("action", _("Action"), lambda row: _(ACTIONS[row["action"]])),
        Col("grade", _("Grade"), lambda row: grade_cell(row["grade"], row["bears_on_safety"])),
        Col("basis", _("Limit is the"), lambda row: _(BASES[row["basis"]])),
        Col("age", _("Age"), age, True),
        Col("share_used", _("Of limit"), lambda row: f"{row['share_used']:.0%}", True),
        Col(
            "chance_past_limit",
            _("Chance past it"),
            lambda row: chance_past_limit(row["chance_past_limit"]),
            True,
        ),
        Col("days_left", _("Days left"), days_left, True),
        Col(
            "chance_of_failure",
            _("Chance of failure"),
            lambda row: share(row["chance_of_failure"]),
            True,
        ),
        Col(
            "expected_cost",
            _("Expected cost"),
            lambda row: amount(row["expected_cost"], currency or "", 2),
            True,
        ),
    ]


@with_results
def due(request: Request, results: LiveResults) -> HttpResponse:
    """List the items that are past their limit or close to it."""
    analysis = results.analysis
    if analysis.history is None:
        missing = Section(_("What more data would add"), [Notes(analysis.missing)])
        return page(request, "page.html", _("Due list"), sections=[missing])
    choices = {
        "line": (_("Line"), {}),
        "part": (_("Part"), {}),
        "action": (_("Action"), {code: _(text) for code, text in ACTIONS.items()}),
        "status": (_("State"), {code: _(text) for code, text in STATUSES.items()}),
    }
    lead = _(
        "Severity level 1 comes first, then the FMEA grade, then the expected cost of failing "
        "before the next examination."
    )
    empty = _(
        "No fitted item is past its limit or within {share:%} of it.",
        share=analysis.settings.due_within,
    )
    lead = " ".join([lead, *(note.message for note in analysis.notes if note.code in AGE_NOTES)])
    columns = _due_columns(analysis.distance_unit, analysis.currency)
    return frame_page(
        request,
        _("Due list"),
        results.due,
        columns,
        ["asset", "part"],
        choices,
        lead=lead,
        empty=empty,
        stale=results.stale_since,
    )


def trees(request: Request) -> HttpResponse:
    """Show one view of the bill of materials as a tree."""
    results, views = live_results(request.site), []
    try:
        nodes = tree_nodes(results.snapshot.analysis if results else None)
    except InputError as error:
        causes = [note for note in error.notes if note.code != "no-bill"]
        advice = _("Import a bill of materials, or load the starter set under Imports.")
        sections = [Section(_("Trees"), [Notes(causes) if causes else Paragraph(advice)])]
    else:
        names = nodes["view"].unique(maintain_order=True).to_list()
        chosen = request.GET["view"] if request.GET.get("view") in names else names[0]
        nodes = nodes.filter(view=chosen)
        if "export" in request.GET:
            return csv_download(chosen, nodes.drop("quantities"))
        views = [
            NavLink(url("trees", view=name), view_name(name), name == chosen) for name in names
        ]
        sections = tree_sections(
            nodes,
            request.site.distance_unit,
            folded=False,
            href=lambda part: scope_url(Scope(part=part)),
        )
    actions = [Action(_("Export"), with_query(request, export="csv"))] if views else []
    return results_page(
        request,
        results,
        _("Bill of materials"),
        tabs=tabs(LISTINGS["bom"].family, "trees"),
        views=views,
        actions=actions,
        sections=sections,
    )


@with_results
def by_code(request: Request, results: LiveResults) -> HttpResponse:
    """Show the failures by each segment of their six-segment codes."""
    segments = results.analysis.segments
    if segments.height and "export" in request.GET:
        return csv_download("segments", segments)
    sections = segment_sections(segments, request.site.distance_unit) if segments.height else []
    lead = "" if sections else _("No event has a six-segment code yet.")
    actions = [Action(_("Export"), with_query(request, export="csv"))] if sections else []
    return results_page(
        request,
        results,
        _("Failures by segment"),
        lead=lead,
        tabs=tabs(LISTINGS["codes"].family, "by-code"),
        sections=sections,
        actions=actions,
    )


@with_results
def data_notes(request: Request, results: LiveResults) -> HttpResponse:
    """Show the analysis's notes on the records."""
    analysis = results.analysis
    missing = [Notes(analysis.missing)] if analysis.missing else []
    sections = [
        note_sections.problems(analysis.notes),
        note_sections.questions(analysis.notes),
        note_sections.assumptions(analysis.notes),
        Section(_("What more data would add"), missing, "missing"),
    ]
    lead = _("What the analysis noticed in the records. Each place leads to its record.")
    return results_page(request, results, _("Data checks"), lead=lead, sections=non_empty(sections))


@with_results
def full_report(request: Request, results: LiveResults) -> HttpResponse:
    """Show or download the report that `railrams analyze` would write."""
    report = AnalysisReport(
        results.analysis,
        simulated=request.site.simulated,
        train=train_diagram(results.snapshot.tables, results.analysis),
    )
    if kind := request.GET.get("download"):
        return report_download(_("Reliability analysis"), kind, Result(report))
    document = replace(report, rows_href=rows_url).document(brief=False)
    return results_page(
        request,
        results,
        document.title,
        lead=document.subtitle,
        sections=document.sections,
        contents=True,
        tabs=report_tabs("whole"),
        printable=True,
        actions=download_actions(request),
    )
