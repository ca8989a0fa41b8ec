"""A repair request by hand, and what a planner may do with any request.

Call each of these inside `changing`.
"""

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
    """Save a new request, or return the live one that asks for just the same."""
    cells = "asset", "part", "position", "action", "note"
    same = {name: getattr(request, name) for name in cells}
    if known := RepairRequest.objects.filter(state__in=LIVE, **same).first():
        return known
    parts = snapshot.analysis.parts if snapshot and snapshot.analysis and request.part else ()
    for part in (each for each in parts if each.part == str(request.part)):
        schema = {"severity_level": pl.Int64, "grade": pl.String, "bears_on_safety": pl.Boolean}
        ratings = pl.DataFrame([{name: getattr(part, name) for name in schema}], schema)
        request.grade, request.urgency = part.grade, ratings.select(urgency()).item()
    request.raised_by = user
    request.save()
    return request


def check_live(request: RepairRequest, *, or_begun: bool = True) -> None:
    """Refuse a request that is closed and, unless `or_begun`, one whose work has begun."""
    begun = not or_begun and request.state == "ordered" and request.order.state != "assigned"
    if request.state not in LIVE or begun:
        raise refusal("wrong-state", N_("This request is closed, or its work has begun."))


def move(request: RepairRequest, day: date, reason: str | None, today: date) -> None:
    """Plan a request for another day. Past its due day that needs a reason, as a deferral does."""
    check_live(request, or_begun=False)
    if day < today:
        raise ValidationError({"day": _("That day is past.")})
    if not reason and day > max(request.due_on, request.planned_on or today):
        raise ValidationError({"reason": _("That is after it is due, so give a reason.")})
    request.planned_on, request.deferred_until, request.reason = day, None, reason or request.reason
    request.state = "ordered" if request.state == "ordered" else "planned"
    request.save()


def defer(request: RepairRequest, day: date, reason: str | None, today: date) -> None:
    """Set a request aside until `day`, when it opens again."""
    check_live(request, or_begun=False)
    if request.state == "ordered":
        template = N_("It has a work order. Move it to another day, or cancel it.")
        raise refusal("wrong-state", template)
    if day <= today:
        raise ValidationError({"day": _("Give a day in the future.")})
    if not reason:
        raise ValidationError({"reason": _("Give a reason.")})
    request.state, request.reason = "deferred", reason
    request.planned_on, request.deferred_until = None, day
    request.save()


def cancel(request: RepairRequest, reason: str | None) -> None:
    """Cancel a request, and its work order if it has one."""
    check_live(request)
    if not reason:
        raise ValidationError({"reason": _("Give a reason.")})
    if request.state == "ordered":
        request.order.state = "cancelled"
        request.order.save()
    request.state, request.reason = "cancelled", reason
    request.save()
