"""A repair request by hand, and what a planner may do with any request."""

from datetime import date

import polars as pl
from django.core.exceptions import ValidationError

from railrams.fleet.maintenance.due_list import urgency
from railrams.language import N_, _
from railrams.notes import refusal
from railrams.workspace.models import RepairRequest, User
from railrams.workspace.models.maintenance import LIVE
from railrams.workspace.results.snapshot import Snapshot


def ask_by_hand(request: RepairRequest, snapshot: Snapshot | None, user: User) -> RepairRequest:
    """Inside `changing`. Returns the live request that asks for just the same, if there is one."""
    same = {
        name: getattr(request, name) for name in ("asset", "part", "position", "action", "note")
    }
    if known := RepairRequest.objects.filter(state__in=LIVE, **same).first():
        return known
    parts = snapshot.analysis.parts if snapshot and snapshot.analysis and request.part else ()
    for part in (each for each in parts if each.part == str(request.part)):
        ratings = {
            name: getattr(part, name) for name in ("severity_level", "grade", "bears_on_safety")
        }
        schema = {"severity_level": pl.Int64, "grade": pl.String, "bears_on_safety": pl.Boolean}
        request.grade, request.urgency = (
            part.grade,
            pl.DataFrame([ratings], schema).select(urgency()).item(),
        )
    request.raised_by = user
    request.save()
    return request


def _live(request: RepairRequest) -> None:
    if request.state not in LIVE or (
        request.state == "ordered" and request.order.state != "assigned"
    ):
        raise refusal("wrong-state", N_("This request is closed, or its work has begun."))


def move(request: RepairRequest, day: date, reason: str | None, today: date) -> None:
    """These three run inside `changing`. Moving work past its due day is a deferral in all but
    name."""
    _live(request)
    if day < today:
        raise ValidationError({"day": _("That day is past.")})
    if not reason and day > max(request.due_on, request.planned_on or today):
        raise ValidationError({"reason": _("That is after it is due, so give a reason.")})
    request.planned_on, request.deferred_until, request.reason = day, None, reason or request.reason
    request.state = "ordered" if request.state == "ordered" else "planned"
    request.save()


def defer(request: RepairRequest, day: date, reason: str | None, today: date) -> None:
    _live(request)
    if request.state == "ordered":
        raise refusal(
            "wrong-state", N_("It has a work order. Move it to another day, or cancel it.")
        )
    if day <= today:
        raise ValidationError({"day": _("Give a day in the future.")})
    if not reason:
        raise ValidationError({"reason": _("Give a reason.")})
    request.state, request.planned_on, request.deferred_until, request.reason = (
        "deferred",
        None,
        day,
        reason,
    )
    request.save()


def cancel(request: RepairRequest, reason: str | None) -> None:
    if request.state not in LIVE:
        raise refusal("wrong-state", N_("This request is closed, or its work has begun."))
    if not reason:
        raise ValidationError({"reason": _("Give a reason.")})
    if request.state == "ordered":
        request.order.state = "cancelled"
        request.order.save()
    request.state, request.reason = "cancelled", reason
    request.save()
