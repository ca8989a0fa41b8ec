"""A work order from assignment to sign-off. Each step runs inside `changing`."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone

from railrams.language import N_, _
from railrams.notes import refusal
from railrams.workspace.guides.fault_finding import procedure_for
from railrams.workspace.models import Event, OrderEvent, RepairRequest, User, WorkOrder, Workspace
from railrams.workspace.models.maintenance import LIVE
from railrams.workspace.records.editing import save_record
from railrams.workspace.records.entry_checks import check_moment, likely_duplicates
from railrams.workspace.records.serials import fitted_elsewhere

# The events that each outcome writes. The last carries the time and the cost.
_WRITES = {
    "replaced": ["preventive"],
    "sound": ["inspection"],
    "defect-mended": ["defect"],
    "defect-replaced": ["defect", "preventive"],
    "failed": ["failure"],
    "other": [],
}


@dataclass(frozen=True)
class Completion:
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
    if request.state not in LIVE:
        raise refusal("wrong-state", N_("This request is closed, or its work has begun."))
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
    """It keeps the procedure as that stands now, whatever is edited later."""
    _check_open(order)
    if order.state == "assigned":
        order.state, order.started, order.assignee = (
            "started",
            timezone.now(),
            order.assignee or user,
        )
        order.procedure = procedure_for(order.request)
        order.save()


def _event(request: RepairRequest, done: Completion, kind: str) -> Event:
    return Event(
        date=done.date, asset=request.asset, part=request.part, position=request.position, kind=kind
    )


def complete(order: WorkOrder, done: Completion, user: User | None, site: Workspace) -> bool:
    """Write the history and close the request. False if someone else has just done so."""
    _check_open(order)
    if order.completed:
        return False
    request, part = order.request, order.request.part
    kinds = _WRITES[done.outcome]
    renews = "preventive" in kinds or ("failure" in kinds and not (part and part.repairable))
    _check(order, done, site, renews=renews)
    for kind in kinds:
        event = _event(request, done, kind)
        if kind != "preventive" or len(kinds) == 1:
            event.code, event.mode, event.notes = done.code, done.mode, done.findings
        if kind == kinds[-1]:
            event.repair_hours, event.downtime_hours, event.cost = (
                done.labour_hours,
                done.downtime_hours,
                done.cost,
            )
            event.serial_off, event.serial_on = done.serial_off, done.serial_on
        save_record(event)
        OrderEvent.objects.create(order=order, event=event)
    if renews and part and part.stock:
        # No correction, so the next count that is imported replaces it.
        part.stock -= 1
        part.save()
    order.state, order.completed, order.completed_by = "completed", timezone.now(), user
    order.outcome, order.findings, order.steps_done = (
        done.outcome,
        done.findings,
        sorted(done.steps_done),
    )
    order.labour_hours, order.cost = done.labour_hours, done.cost
    order.save()
    request.state = "done"
    request.save()
    return True


def _check(order: WorkOrder, done: Completion, site: Workspace, *, renews: bool) -> None:
    request = order.request
    check_moment(request.asset, done.date, site)
    if request.part is None and done.outcome not in ("other", "failed"):
        raise ValidationError(
            {
                "outcome": _(
                    "The request names no part, so this can only be a failure or other work."
                )
            }
        )
    steps = len(order.procedure.steps) if order.procedure else 0
    skipped = set(range(1, steps + 1)) - set(done.steps_done)
    if not done.findings and (skipped or done.outcome not in ("replaced", "sound")):
        cause = (
            _("Say why these steps were left out: {numbers}.", numbers=sorted(skipped))
            if skipped
            else _("Say what you found.")
        )
        raise ValidationError({"findings": cause})
    if not renews and (done.serial_off or done.serial_on):
        raise ValidationError(
            {"outcome": _("Serials were given, but this outcome replaces nothing.")}
        )
    fitting = _event(request, done, "preventive")
    fitting.serial_on = done.serial_on
    if other := fitted_elsewhere(fitting):
        where = f"{other.asset} {other.position or ''}".strip()
        cause = _("That serial is still fitted at {place}. Record its removal first.", place=where)
        raise ValidationError({"serial_on": cause})


def recorded_already(order: WorkOrder, done: Completion, site: Workspace) -> QuerySet[Event]:
    """Failures that may be the one which the order would record: since it was asked for."""
    if "failure" not in _WRITES[done.outcome]:
        return Event.objects.none()
    asked = site.now() - (timezone.now() - order.request.raised)
    return likely_duplicates(_event(order.request, done, "failure"), min(asked, done.date))


def sign_off(order: WorkOrder, user: User) -> None:
    if not order.completed:
        raise refusal("wrong-state", N_("Only completed work can be signed off."))
    if not order.signed_off:
        order.state, order.signed_off, order.signed_off_by = "signed-off", timezone.now(), user
        order.save()
