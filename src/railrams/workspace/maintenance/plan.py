"""The plan: which request is done on which day, and the parts that it takes."""

from collections import defaultdict
from datetime import date
from itertools import accumulate
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Count, F, Q, Sum

from railrams.fleet.maintenance.examinations import coming_examinations
from railrams.language import _
from railrams.policy.scheduling import Job, schedule
from railrams.workspace.maintenance import requests, work_orders
from railrams.workspace.models import Part, RepairRequest, User
from railrams.workspace.results.snapshot import Snapshot
from railrams.workspace.storage.transactions import change_all, changing, check_version

BOOKED = ("planned", "ordered")


class Planned(NamedTuple):
    """How many requests got a day, how many of those a late one, and how many got none."""

    planned: int
    late: int
    left: int


class Need(NamedTuple):
    """The spares that the plan takes of a part, and the first day for which stock is short."""

    part: Part
    needed: int
    runs_out: date | None


def trains_of(snapshot: Snapshot) -> dict[str, str]:
    """Each asset's top-level asset, by name."""
    rhythm = snapshot.rhythm
    return dict(rhythm["asset", "train"].drop_nulls().rows()) if rhythm.height else {}


def booked_hours(since: date, without: Q) -> dict[date, float]:
    """The labour hours planned for each day from `since`, but for the requests `without`."""
    days = RepairRequest.objects.filter(state__in=BOOKED, planned_on__gte=since).exclude(without)
    return dict(days.order_by().values_list("planned_on").annotate(Sum("labour_hours")))


def make_plan(snapshot: Snapshot, user: User | None, today: date | None = None) -> Planned:
    """Give a day to each request that needs one. The others stay put.

    Those are the open requests, those whose day passed with no order, and those that are late with
    no planner's reason.
    """
    with changing(user) as site:
        today = today or site.now().date()
        again = Q(planned_on__lt=today) | Q(planned_on__gt=F("due_on"), reason=None)
        free = Q(state="open") | Q(again, state="planned")
        waiting = list(RepairRequest.objects.select_related("asset", "part").filter(free))
        trains = trains_of(snapshot)
        visits = coming_examinations(snapshot.rhythm, today, site.horizon_days) if trains else {}
        jobs = [
            Job(trains.get(each.asset.asset, ""), each.labour_hours, each.due_on)
            for each in waiting
        ]
        days = schedule(jobs, visits, site.labour_hours, booked_hours(today, free))
        moved = defaultdict[date | None, list[RepairRequest]](list)
        for request, day in zip(waiting, days, strict=True):
            if day != request.planned_on:
                moved[day].append(request)
        for day, those in moved.items():
            change_all(those, state="planned" if day else "open", planned_on=day)
    late = sum(bool(day and day > job.due) for job, day in zip(jobs, days, strict=True))
    return Planned(len(days) - days.count(None), late, days.count(None))


def take_step(
    step: str, request: RepairRequest, values: dict[str, Any], user: User, version: object = None
) -> None:
    """Move, defer, cancel or order one request. Without a `version`, it is taken as it is."""
    with changing(user) as site:
        request.refresh_from_db()
        check_version(request, request.version if version is None else version)
        if step in ("move", "defer"):
            if not values.get("day"):
                raise ValidationError({"day": _("Give the day.")})
            to_day = requests.move if step == "move" else requests.defer
            to_day(request, values["day"], values.get("reason"), site.now().date())
        elif step == "cancel":
            requests.cancel(request, values.get("reason"))
        elif step == "order":
            work_orders.assign(request, values.get("assignee"), site)


def parts_needed() -> list[Need]:
    """The parts for the planned replacements, those that run out soonest first."""
    booked = RepairRequest.objects.filter(state__in=BOOKED, action="replace")
    rows = booked.exclude(part=None).exclude(planned_on=None).order_by("planned_on")
    by_part: dict[int, list[tuple[date, int]]] = {}
    for part, day, count in rows.values_list("part", "planned_on").annotate(Count("id")):
        by_part.setdefault(part, []).append((day, count))
    needs = []
    for pk, part in Part.objects.in_bulk(by_part).items():
        days, counts = zip(*by_part[pk], strict=True)
        short = (
            day
            for day, total in zip(days, accumulate(counts), strict=True)
            if part.stock is not None and total > part.stock
        )
        needs.append(Need(part, sum(counts), next(short, None)))
    return sorted(needs, key=lambda need: (need.runs_out or date.max, need.part.part))
