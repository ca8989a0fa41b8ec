"""The plan as a calendar and as a list, what does not fit, and the parts that it needs."""

from calendar import Calendar
from datetime import date, timedelta
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.language import _
from railrams.report.render.document import Cell, Paragraph, Section, Table, Tile, Tiles
from railrams.report.render.number_text import ABSENT, amount, whole
from railrams.web.access import Request
from railrams.web.forms.fields import Day
from railrams.web.forms.maintenance import PlannerForm
from railrams.web.navigation import Action, NavLink
from railrams.web.pages.maintenance.requests import request_list
from railrams.web.rendering import page, url
from railrams.web.values import shown
from railrams.workspace.maintenance import backlog
from railrams.workspace.maintenance.plan import make_plan, parts_needed
from railrams.workspace.models import Asset, RepairRequest
from railrams.workspace.models.assets import cell_then


def _tabs_and_actions(here: str) -> dict[str, Any]:
    names = {
        "plan": _("Calendar"),
        "plan-list": _("List"),
        "plan-left": _("Not planned in time"),
        "plan-parts": _("Parts needed"),
    }
    return {
        "tabs": [NavLink(url(name), text, name == here) for name, text in names.items()],
        "actions": [
            Action(_("Plan the open requests"), url("plan"), "engineer", primary=True, post=True)
        ],
    }


def _day(text: str | None, default: date) -> date:
    try:
        return Day().to_python(text) or default
    except ValidationError:
        return default


def calendar(request: Request) -> HttpResponse:
    """Show a month of the plan or, on a post, plan the open requests."""
    snapshot, site = backlog.snapshot_with_requests(request.site), request.site
    if request.method == "POST":
        if snapshot:
            done = make_plan(snapshot, request.user)
            messages.success(
                request,
                _(
                    "Planned {planned}, of which {late} after they are due. No room for {left}.",
                    **done._asdict(),
                ),
            )
        return redirect("plan")
    today = site.now().date()
    first = _day(request.GET.get("month"), today).replace(day=1)
    weeks = Calendar().monthdatescalendar(first.year, first.month)
    late, cost = backlog.risk_of(backlog.not_planned_in_time())
    risk = _("expected cost {cost}", cost=amount(cost, site.currency or "", 2))
    booked, waiting = backlog.booked_requests(), RepairRequest.objects.filter(state="open")
    tiles = [
        Tile(_("Requests planned"), whole(booked.count()), href=url("plan-list")),
        Tile(_("Open"), whole(waiting.count()), href=url("requests", state="open")),
        Tile(_("Not planned in time"), whole(late), risk, href=url("plan-left")),
    ]
    lead = _(
        "Work goes into each train's examinations, up to {hours:g} labour hours a day.",
        hours=site.labour_hours,
    )
    months = [(first + timedelta(step)).replace(day=1) for step in (-1, 31)]
    values: dict[str, Any] = {
        "first": first,
        "weeks": weeks,
        "days": backlog.visits_by_day(snapshot, weeks[0][0], weeks[-1][-1]),
        "today": today,
        "months": months,
        "tiles": [Tiles(tiles)],
    }
    return page(
        request, "calendar.html", _("Plan"), lead=lead, **values, **_tabs_and_actions("plan")
    )


def list_view(request: Request) -> HttpResponse:
    """List the planned requests by day."""
    rows = backlog.booked_requests().order_by(
        "planned_on", cell_then("parent", path="asset__"), *RepairRequest._meta.ordering or ()
    )
    return request_list(
        request,
        _("Plan"),
        rows,
        empty=_("Plan the open requests."),
        **_tabs_and_actions("plan-list"),
    )


def not_planned_in_time(request: Request) -> HttpResponse:
    """List the requests that are not planned in time."""
    lead = _(
        "Open, deferred, or planned after they are due. The risk is that of failing before the "
        "next examination."
    )
    return request_list(
        request,
        _("Plan"),
        backlog.not_planned_in_time(),
        lead=lead,
        **_tabs_and_actions("plan-left"),
    )


def visit(request: Request) -> HttpResponse:
    """Show one train's work on one day, which can be given to a technician in one go."""
    day = _day(request.GET.get("day"), request.site.now().date())
    train = get_object_or_404(Asset, asset=request.GET.get("train", ""))
    rows = backlog.booked_requests().filter(planned_on=day, asset__in=train.with_contents())
    form = PlannerForm(request.POST or None)
    if form.is_valid():
        backlog.assign_all(rows, form.cleaned_data["assignee"], request.user)
        return redirect(url("orders", asset=train.asset, state="assigned"))
    planning = request.user.may("engineer") and rows.filter(state="planned").exists()
    trail = [(_("Plan"), url("plan", month=day))]
    return request_list(
        request,
        f"{train} · {day}",
        rows,
        template="visit.html",
        form=form if planning else None,
        trail=trail,
    )


def parts(request: Request) -> HttpResponse:
    """List the parts that the planned replacements need, against their stock."""
    rows: list[list[str | Cell]] = [
        [
            Cell(need.part.part, href=url("parts-detail", need.part.pk)),
            whole(need.needed),
            whole(need.part.stock),
            Cell(shown(need.runs_out), tone="act") if need.runs_out else ABSENT,
            shown(backlog.last_day_to_order(need)),
        ]
        for need in parts_needed()
    ]
    headers = [_("Part"), _("Needed"), _("Stock"), _("Runs out on"), _("Order by")]
    table = Table(
        headers, rows, 1, (3, 4), _("For the planned replacements alone. Failures take more.")
    )
    section = Section(
        _("Parts needed"), [table if rows else Paragraph(_("No replacement is planned."))]
    )
    return page(
        request, "page.html", _("Plan"), sections=[section], **_tabs_and_actions("plan-parts")
    )
