"""Repair requests: the list, one request, and a planner's choices for it."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.fleet.maintenance.due_list import BASES
from railrams.language import _
from railrams.notes import InputError
from railrams.report.fleet.parts.decision_sections import age_mark
from railrams.report.render.document import Cell, Finding, Section
from railrams.report.render.number_text import amount, number, share, unit_of
from railrams.web.access import Request
from railrams.web.forms.maintenance import PlannerForm, RequestForm
from railrams.web.forms.records import add_causes
from railrams.web.list_pages import Col, list_download, list_page, search_and_sort
from railrams.web.listings import cell_of
from railrams.web.navigation import Action, NavLink
from railrams.web.record_pages import detail_page, form_page
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import url
from railrams.web.values import grade_cell, shown
from railrams.workspace.maintenance import plan
from railrams.workspace.maintenance.backlog import is_late, snapshot_with_requests
from railrams.workspace.models import RepairRequest, WorkOrder, Workspace
from railrams.workspace.models.maintenance import LIVE
from railrams.workspace.results.live import live_results


def why_requested(asked: RepairRequest, site: Workspace) -> str:
    """Say why a request is there: its item's age against the limit, or its author's note."""
    if not (why := asked.why):
        return asked.note or ""
    unit = unit_of(why["meter"], site.distance_unit)
    return _(
        "{age} of {limit} ({basis})",
        age=age_mark(why) + number(why["age"]),
        limit=amount(why["limit"], unit),
        basis=_(BASES[why["basis"]]),
    )


def _columns(site: Workspace) -> list[Col]:
    today = site.now().date()

    def due(row: RepairRequest) -> str | Cell:
        return Cell(shown(row.due_on), tone="watch") if is_late(row, today) else shown(row.due_on)

    return [
        Col(
            "asset__asset",
            _("Fitted item"),
            lambda row: Cell(str(row), href=url("requests-detail", row.pk)),
        ),
        Col("action", _("Action"), lambda row: row.get_action_display()),
        Col("urgency", _("Grade"), lambda row: grade_cell(row.grade, row.bears_on_safety)),
        Col(None, _("Why"), lambda row: why_requested(row, site)[:120]),
        Col("due_on", _("Due"), due),
        Col("state", _("State"), lambda row: cell_of(row, "state")),
        Col("planned_on", _("Planned for"), lambda row: shown(row.planned_on)),
        Col(
            "chance_of_failure",
            _("Chance of failure"),
            lambda row: share(row.chance_of_failure),
            True,
        ),
        Col(
            "expected_cost",
            _("Expected cost"),
            lambda row: amount(row.expected_cost, site.currency or "", 2),
            True,
        ),
    ]


def request_list(
    request: Request, title: str, rows: QuerySet[RepairRequest], **values: Any
) -> HttpResponse:
    """List or export these requests."""
    listing, columns = LISTINGS["requests"], _columns(request.site)
    filters = listing.filter_set(request.GET, rows.select_related("asset", "part"))
    rows = search_and_sort(request, filters.qs, columns, listing.search_fields)
    if "export" in request.GET:
        return list_download(title, rows, columns)
    return list_page(request, title, rows, columns, filters.form, **values)


def list_view(request: Request) -> HttpResponse:
    """List the live requests, or the closed ones."""
    snapshot_with_requests(request.site)
    closed = "closed" in request.GET
    rows = (
        RepairRequest.objects.exclude(state__in=LIVE).order_by("-id")
        if closed
        else RepairRequest.objects.filter(state__in=LIVE)
    )
    return request_list(
        request,
        _("Repair requests"),
        rows,
        lead=_(
            "Raised for each item that reaches its limit within {days} days, in the order of the "
            "due list.",
            days=request.site.horizon_days,
        ),
        tabs=[
            NavLink(url("requests"), _("To do"), not closed),
            NavLink(url("requests", closed=1), _("Closed"), closed),
        ],
        actions=[
            Action(_("Plan"), url("plan")),
            Action(_("Ask for work"), url("requests-add"), "technician", True),
        ],
        empty=_("Adopt a policy for a part, and requests follow by themselves."),
    )


def add(request: Request) -> HttpResponse:
    """Ask for work by hand."""
    results = live_results(request.site)
    given = {"snapshot": results and results.snapshot}
    trail = [(_("Repair requests"), url("requests"))]
    return form_page(
        request,
        RequestForm,
        None,
        _("Ask for work"),
        lambda saved: url("requests-detail", saved.pk),
        given=given,
        trail=trail,
    )


def detail(request: Request, pk: int) -> HttpResponse:
    """Show a request, or take a planner's step with it."""
    form, step = PlannerForm(request.POST or None), request.POST.get("step", "")
    if form.is_valid():
        asked, version = get_object_or_404(RepairRequest, pk=pk), request.POST.get("version", "")
        try:
            plan.take_step(step, asked, form.cleaned_data, request.user, version)
        except (ValidationError, InputError) as error:
            add_causes(form, error)
        else:
            messages.success(request, _("Saved."))
            return (
                redirect("orders-detail", asked.order.pk)
                if step == "order"
                else redirect("requests-detail", pk)
            )
    asked = get_object_or_404(RepairRequest, pk=pk)
    risk = ""
    if asked.chance_of_failure is not None:
        risk = _(
            "Its chance of failing before the next examination is {share:%}.",
            share=asked.chance_of_failure,
        )
    if asked.why:
        risk = _("As of {day}.", day=asked.why["as_of"]) + " " + risk
    sections = [
        Section(_("Why"), [Finding(why_requested(asked, request.site), risk, "act")], "why")
    ]
    actions = [Action(_("Help with this part"), url("help", part=asked.part))] if asked.part else []
    if order := WorkOrder.objects.filter(request=asked).first():
        actions.append(Action(_("Work order"), url("orders-detail", order.pk), primary=True))
    planning = asked.state in LIVE and request.user.may("engineer")
    return detail_page(
        request,
        LISTINGS["requests"],
        asked,
        sections,
        actions,
        "request.html",
        form=form if planning else None,
        asked=asked,
    )
