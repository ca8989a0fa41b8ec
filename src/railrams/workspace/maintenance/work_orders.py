"""A work order from assignment to sign-off, and the events that its completion writes.

Each step runs inside `changing`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone

from railrams.language import N_, _
from railrams.notes import refusal
from railrams.tables.event_kinds import EventKind
from railrams.workspace.guides.fault_finding import procedure_for
from railrams.workspace.maintenance.requests import check_live
from railrams.workspace.models import Event, OrderEvent, RepairRequest, User, WorkOrder, Workspace
from railrams.workspace.records.editing import save_record
from railrams.workspace.records.entry_checks import check_moment, likely_duplicates
from railrams.workspace.records.serials import fitted_elsewhere

# The events that each outcome writes. The first carries the findings, the last time and cost.
_EVENTS_OF = {
    "replaced": [EventKind.PREVENTIVE],
    "sound": [EventKind.INSPECTION],
    "defect-mended": [EventKind.DEFECT],
    "defect-replaced": [EventKind.DEFECT, EventKind.PREVENTIVE],
    "failed": [EventKind.FAILURE],
    "other": [],
}


@dataclass(frozen=True)
class Completion:
    """What a technician reports on finishing an order. Steps are numbered from 1."""

    outcome: str
    date: datetime
    findings: str | None = None
    code: str | None = None
    mode: str | None = None
    labour_hours: float | None = None
    downtime_hours: float | None = None
    cost: float | None = None
    serial_off: str | None = None
    serial_on: str | None = None
    steps_done: Sequence[int] = ()


def assign(request: RepairRequest, assignee: User | None, site: Workspace) -> WorkOrder:
    """Make the request's order, or pass the one it has to someone else."""
    check_live(request)
    order = WorkOrder.objects.filter(request=request).first()
    if order is None:
        order = WorkOrder(request=request)
        request.state, request.planned_on = "ordered", request.planned_on or site.now().date()
        request.save()
    if order.pk is None or order.assignee != assignee:
        order.assignee = assignee
        order.procedure = order.procedure if order.started else procedure_for(request)
        order.save()
    return order


def _check_open(order: WorkOrder) -> None:
    if order.state == "cancelled":
        raise refusal("wrong-state", N_("This order was cancelled, so nothing was recorded."))


def start(order: WorkOrder, user: User) -> None:
    """Begin the work. The order keeps the procedure as it stands now, whatever is edited later."""
    _check_open(order)
    if order.state == "assigned":
        order.state, order.started = "started", timezone.now()
        order.assignee = order.assignee or user
        order.procedure = procedure_for(order.request)
        order.save()


def _event(request: RepairRequest, done: Completion, kind: EventKind) -> Event:
    place = {"asset": request.asset, "part": request.part, "position": request.position}
    return Event(date=done.date, kind=kind.value, **place)


def _write_events(order: WorkOrder, done: Completion) -> None:
    """Add the outcome's events to the history, each linked to the order."""
    kinds = _EVENTS_OF[done.outcome]
    for kind in kinds:
        event = _event(order.request, done, kind)
        if kind == kinds[0]:
            event.code, event.mode, event.notes = done.code, done.mode, done.findings
        if kind == EventKind.FAILURE and order.request.action == "inspect":
            event.found = "examination"
        if kind == kinds[-1]:
            event.repair_hours, event.downtime_hours = done.labour_hours, done.downtime_hours
            event.serial_off, event.serial_on = done.serial_off, done.serial_on
            event.cost = done.cost
        save_record(event)
        OrderEvent.objects.create(order=order, event=event)


def complete(order: WorkOrder, done: Completion, user: User | None, site: Workspace) -> bool:
    """Write the history and close the request. False if someone else has just done so."""
    _check_open(order)
    if order.completed:
        return False
    request, part = order.request, order.request.part
    repairable = bool(part and part.repairable)
    renews = any(kind.renews(repairable=repairable) for kind in _EVENTS_OF[done.outcome])
    _check(order, done, site, renews=renews)
    _write_events(order, done)
    if renews and part and part.stock:
        # No correction, so the next count that is imported replaces it.
        part.stock -= 1
        part.save()
    order.state, order.completed, order.completed_by = "completed", timezone.now(), user
    order.outcome, order.findings = done.outcome, done.findings
    order.steps_done = sorted(done.steps_done)
    order.labour_hours, order.cost = done.labour_hours, done.cost
    order.save()
    request.state = "done"
    request.save()
    return True


def _check(order: WorkOrder, done: Completion, site: Workspace, *, renews: bool) -> None:
    request = order.request
    check_moment(request.asset, done.date, site)
    if request.part is None and done.outcome not in ("other", "failed"):
        cause = _("The request names no part, so this can only be a failure or other work.")
        raise ValidationError({"outcome": cause})
    steps = len(order.procedure.steps) if order.procedure else 0
    skipped = set(range(1, steps + 1)) - set(done.steps_done)
    if not done.findings and (skipped or done.outcome not in ("replaced", "sound")):
        why = _("Say why these steps were left out: {numbers}.", numbers=sorted(skipped))
        raise ValidationError({"findings": why if skipped else _("Say what you found.")})
    if not renews and (done.serial_off or done.serial_on):
        cause = _("Serials were given, but this outcome replaces nothing.")
        raise ValidationError({"outcome": cause})
    fitting = _event(request, done, EventKind.PREVENTIVE)
    fitting.serial_on = done.serial_on
    if other := fitted_elsewhere(fitting):
        where = f"{other.asset} {other.position or ''}".strip()
        cause = _("That serial is still fitted at {place}. Record its removal first.", place=where)
        raise ValidationError({"serial_on": cause})


def recorded_already(order: WorkOrder, done: Completion, site: Workspace) -> QuerySet[Event]:
    """Failures that may be the one which the order would record: since it was asked for."""
    if EventKind.FAILURE not in _EVENTS_OF[done.outcome]:
        return Event.objects.none()
    asked = site.now() - (timezone.now() - order.request.raised)
    return likely_duplicates(_event(order.request, done, EventKind.FAILURE), min(asked, done.date))


def sign_off(order: WorkOrder, user: User) -> None:
    """Confirm completed work. Doing it again changes nothing."""
    if not order.completed:
        raise refusal("wrong-state", N_("Only completed work can be signed off."))
    if not order.signed_off:
        order.state, order.signed_off, order.signed_off_by = "signed-off", timezone.now(), user
        order.save()
