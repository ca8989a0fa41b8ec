"""The work that is waiting: live requests, those that are late, and each train's visits."""

from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Count, F, Max, Q, QuerySet, Sum

from railrams.workspace.maintenance.due_requests import raise_if_outdated
from railrams.workspace.maintenance.plan import BOOKED, Need, trains_of
from railrams.workspace.maintenance.work_orders import assign
from railrams.workspace.models import RepairRequest, User, Workspace
from railrams.workspace.models.maintenance import HARMLESS, LIVE
from railrams.workspace.results.live import live_results
from railrams.workspace.results.snapshot import Snapshot
from railrams.workspace.storage.transactions import changing


class Visit(NamedTuple):
    """The work that is planned for one train on one day."""

    jobs: int = 0
    hours: float = 0


def snapshot_with_requests(site: Workspace) -> Snapshot | None:
    """Give the latest snapshot, having raised the requests that follow from it if it is current."""
    results = live_results(site)
    if results and results.is_current:
        raise_if_outdated(results.snapshot, site)
    return results.snapshot if results else None


def count_requests(today: date) -> dict[str, int]:
    """Count the live requests that are `late`, late with a bearing on `safety`, and `open`."""
    late = Q(due_on__lt=today)
    return RepairRequest.objects.filter(state__in=LIVE).aggregate(
        late=Count("id", filter=late),
        safety=Count("id", filter=late & Q(urgency__lt=HARMLESS)),
        open=Count("id", filter=Q(state="open")),
    )


def is_late(request: RepairRequest, today: date) -> bool:
    """Tell whether a live request is past its due day, or is planned for after it."""
    return request.state in LIVE and request.due_on < max(today, request.planned_on or today)


def booked_requests() -> QuerySet[RepairRequest]:
    """Give the requests that have a day in the plan."""
    return RepairRequest.objects.filter(state__in=BOOKED)


def not_planned_in_time() -> QuerySet[RepairRequest]:
    """Give the requests that are open, deferred, or planned for after they are due."""
    return RepairRequest.objects.filter(
        Q(state__in=["open", "deferred"]) | Q(state__in=BOOKED, planned_on__gt=F("due_on"))
    )


def risk_of(requests: QuerySet[RepairRequest]) -> tuple[int, float | None]:
    """Count requests, and add up the expected cost of their items failing, each item once."""
    items = requests.order_by().values("asset", "part", "position")
    totals = items.annotate(jobs=Count("id"), worst=Max("expected_cost")).aggregate(
        count=Sum("jobs"), cost=Sum("worst")
    )
    return totals["count"] or 0, totals["cost"]


def visits_by_day(
    snapshot: Snapshot | None, first: date, last: date
) -> dict[date, dict[str, Visit]]:
    """Gather the planned work of a span of days by day, and then by train."""
    trains = trains_of(snapshot) if snapshot else {}
    booked = booked_requests().filter(planned_on__range=(first, last)).order_by()
    by_asset = booked.values_list("planned_on", "asset__asset")
    days: dict[date, dict[str, Visit]] = {}
    for day, asset, jobs, hours in by_asset.annotate(Count("id"), Sum("labour_hours")):
        visits, train = days.setdefault(day, {}), trains.get(asset, asset)
        so_far = visits.get(train, Visit())
        visits[train] = Visit(so_far.jobs + jobs, so_far.hours + hours)
    return days


def assign_all(requests: QuerySet[RepairRequest], assignee: User | None, user: User) -> None:
    """Make a work order for each of these requests that is planned and has none."""
    with changing(user) as site:
        for request in requests.filter(state="planned"):
            assign(request, assignee, site)


def last_day_to_order(need: Need) -> date | None:
    """Give the day on which the stock runs out, less the part's lead time."""
    if need.runs_out is None or need.part.lead_time_days is None:
        return None
    return need.runs_out - timedelta(min(need.part.lead_time_days, 36_500))
