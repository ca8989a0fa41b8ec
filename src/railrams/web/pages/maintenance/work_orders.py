"""A work order as the technician sees it. It prints as the job card."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.language import _
from railrams.report.render.document import Section
from railrams.web.access import Request
from railrams.web.forms.maintenance import CompletionForm
from railrams.web.forms.records import add_causes
from railrams.web.listings import cell_of
from railrams.web.navigation import Action, NavLink
from railrams.web.pages.history import records
from railrams.web.pages.maintenance.requests import why_requested
from railrams.web.record_pages import detail_page, excerpt, facts
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import url
from railrams.workspace.maintenance import work_orders
from railrams.workspace.models import WorkOrder
from railrams.workspace.results.live import refresh_soon
from railrams.workspace.storage.transactions import changing


def list_view(request: Request) -> HttpResponse:
    """List every work order, or those that the user still has to do."""
    mine, listing = "mine" in request.GET, LISTINGS["orders"]
    rows = listing.rows().select_related("request__asset", "request__part")
    if mine:
        rows = rows.filter(assignee=request.user, state__in=["assigned", "started"])
        rows = rows.order_by("request__planned_on", "id")
    tabs = [
        NavLink(url("orders"), _("All"), not mine),
        NavLink(url("orders", mine=1), _("Mine, to do"), mine),
    ]
    return records.list_view(request, listing, rows, tabs=tabs)


def _complete(request: Request, pk: int) -> CompletionForm | None:
    """Complete the order from the posted form. Returns the form if it has faults or warnings."""
    with changing(request.user) as site:
        order = get_object_or_404(WorkOrder, pk=pk)
        form = CompletionForm(request.POST, order, site)
        if not (order.completed or (form.is_valid() and form.is_confirmed())):
            return form
        try:
            recorded = not order.completed and work_orders.complete(
                order, form.completion, request.user, site
            )
        except ValidationError as error:
            add_causes(form, error)
            return form
    refresh_soon()
    if recorded:
        messages.success(request, _("The work is recorded, and the request is closed."))
    else:
        messages.warning(
            request,
            _(
                "{name} has completed this order already, so yours was not recorded.",
                name=str(order.completed_by),
            ),
        )
    return None


def detail(request: Request, pk: int) -> HttpResponse:
    """Show a work order, or complete it."""
    form = None
    if request.method == "POST" and (form := _complete(request, pk)) is None:
        return redirect("orders-detail", pk)
    order = get_object_or_404(WorkOrder, pk=pk)
    asked, actions = order.request, []
    if order.state == "assigned":
        actions.append(
            Action(_("Start"), url("orders-start", pk), "technician", primary=True, post=True)
        )
    elif order.state == "started" and request.user.may("technician"):
        form = form or CompletionForm(None, order, request.site)
    elif order.state == "completed":
        actions.append(
            Action(_("Sign off"), url("orders-sign-off", pk), "engineer", primary=True, post=True)
        )
    if asked.part:
        actions.append(Action(_("Help with this part"), url("help", part=asked.part)))
    details = [
        (str(LISTINGS["requests"].field(name).verbose_name), cell_of(asked, name))
        for name in ("asset", "part", "position", "action", "planned_on")
    ]
    details += [(_("Why"), why_requested(asked, request.site)), *facts(order)]
    written = excerpt("events", LISTINGS["events"].rows().filter(work__order=order))
    ticked = request.POST.getlist("steps_done") or [str(n) for n in order.steps_done]
    sections = [Section(_("Written to the history"), written, "events")]
    return detail_page(
        request,
        LISTINGS["orders"],
        order,
        sections,
        actions,
        "order.html",
        order=order,
        form=form,
        facts=details,
        ticked=ticked,
        printable=True,
    )


def start(request: Request, pk: int) -> HttpResponse:
    with changing(request.user):
        work_orders.start(get_object_or_404(WorkOrder, pk=pk), request.user)
    return redirect("orders-detail", pk)


def sign_off(request: Request, pk: int) -> HttpResponse:
    with changing(request.user):
        work_orders.sign_off(get_object_or_404(WorkOrder, pk=pk), request.user)
    return redirect("orders-detail", pk)
