"""The plan as a calendar and as a list, what does not fit, and the parts that it needs."""

from calendar import Calendar
from collections import defaultdict
from datetime import date, timedelta
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, F, Q, QuerySet, Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.language import _
from railrams.report.render.document import Cell, Paragraph, Section, Table, Tile, Tiles
from railrams.report.render.quantities import ABSENT, amount, whole
from railrams.web.access import Request
from railrams.web.forms.fields import Day
from railrams.web.forms.maintenance import PlannerForm
from railrams.web.navigation import Action, Entry
from railrams.web.pages.maintenance.requests import request_list, snapshot_now
from railrams.web.rendering import page, url
from railrams.web.values import shown
from railrams.workspace.maintenance import work_orders
from railrams.workspace.maintenance.plan import BOOKED, make_plan, parts_needed, trains_of
from railrams.workspace.models import Asset, RepairRequest
from railrams.workspace.storage.transactions import changing


def _frame(here: str) -> dict[str, Any]:
    names = {
        "plan": _("Calendar"),
        "plan-list": _("List"),
        "plan-left": _("Not planned in time"),
        "plan-parts": _("Parts needed"),
    }
    return {
        "tabs": [Entry(url(name), text, name == here) for name, text in names.items()],
        "actions": [
            Action(_("Plan the open requests"), url("plan"), "engineer", primary=True, post=True)
        ],
    }


def _day(text: str | None, default: date) -> date:
    try:
        return Day().to_python(text) or default
    except ValidationError:
        return default


def _late() -> QuerySet[RepairRequest]:
    return RepairRequest.objects.filter(
        Q(state__in=["open", "deferred"]) | Q(state__in=BOOKED, planned_on__gt=F("due_on"))
    )


def calendar(request: Request) -> HttpResponse:
    snapshot, site = snapshot_now(request), request.site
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
    booked = RepairRequest.objects.filter(state__in=BOOKED).order_by()
    trains, days = (
        trains_of(snapshot) if snapshot else {},
        defaultdict[date, dict[str, list[float]]](dict),
    )
    shown_days = booked.filter(planned_on__range=(weeks[0][0], weeks[-1][-1])).values_list(
        "planned_on", "asset__asset"
    )
    for day, asset, jobs, hours in shown_days.annotate(Count("id"), Sum("labour_hours")):
        visit = days[day].setdefault(trains.get(asset, asset), [0, 0])
        visit[:] = visit[0] + jobs, visit[1] + hours
    late = _late().aggregate(count=Count("id"), risk=Sum("expected_cost"))
    tiles = [
        Tile(_("Requests planned"), whole(booked.count()), href=url("plan-list")),
        Tile(
            _("Open"),
            whole(RepairRequest.objects.filter(state="open").count()),
            href=url("requests", state="open"),
        ),
        Tile(
            _("Not planned in time"),
            whole(late["count"]),
            _("expected cost {cost}", cost=amount(late["risk"], site.currency or "", 2)),
            href=url("plan-left"),
        ),
    ]
    lead = _(
        "Work goes into each train's examinations, up to {hours:g} labour hours a day.",
        hours=site.labour_hours,
    )
    months = [(first + timedelta(step)).replace(day=1) for step in (-1, 31)]
    values: dict[str, Any] = {
        "first": first,
        "weeks": weeks,
        "days": days,
        "today": today,
        "months": months,
        "tiles": [Tiles(tiles)],
    }
    return page(request, "calendar.html", _("Plan"), lead=lead, **values, **_frame("plan"))


def listed(request: Request) -> HttpResponse:
    rows = RepairRequest.objects.filter(state__in=BOOKED).order_by(
        "planned_on", "asset__parent", *RepairRequest._meta.ordering or ()
    )
    return request_list(
        request, _("Plan"), rows, empty=_("Plan the open requests."), **_frame("plan-list")
    )


def left(request: Request) -> HttpResponse:
    lead = _(
        "Open, deferred, or planned after they are due. The risk is that of failing before the "
        "next examination."
    )
    return request_list(request, _("Plan"), _late(), lead=lead, **_frame("plan-left"))


def visit(request: Request) -> HttpResponse:
    """One train's work on one day, which can be given to a technician in one go."""
    day, form = (
        _day(request.GET.get("day"), request.site.now().date()),
        PlannerForm(request.POST or None),
    )
    train = get_object_or_404(Asset, asset=request.GET.get("train", ""))
    rows = RepairRequest.objects.filter(
        state__in=BOOKED, planned_on=day, asset__in=train.with_contents()
    )
    if form.is_valid():
        with changing(request.user) as site:
            for asked in rows.filter(state="planned"):
                work_orders.assign(asked, form.cleaned_data["assignee"], site)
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
    rows: list[list[str | Cell]] = []
    for part, needed, runs_out in parts_needed():
        by = (
            runs_out
            and part.lead_time_days is not None
            and runs_out - timedelta(min(part.lead_time_days, 36_500))
        )
        name = Cell(part.part, href=url("parts-detail", part.pk))
        rows.append(
            [
                name,
                whole(needed),
                whole(part.stock),
                Cell(shown(runs_out), tone="act") if runs_out else ABSENT,
                shown(by or None),
            ]
        )
    headers = [_("Part"), _("Needed"), _("Stock"), _("Runs out on"), _("Order by")]
    table = Table(
        headers, rows, 1, (3, 4), _("For the planned replacements alone. Failures take more.")
    )
    section = Section(
        _("Parts needed"), [table if rows else Paragraph(_("No replacement is planned."))]
    )
    return page(request, "page.html", _("Plan"), sections=[section], **_frame("plan-parts"))
