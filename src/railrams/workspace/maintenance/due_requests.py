"""Raising and lapsing the repair requests that follow from the limits."""

from datetime import date, timedelta
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import polars as pl
from django.db import connections
from django.db.models import Q

from railrams.fleet.history.clock import as_datetime, moment
from railrams.fleet.maintenance.due_list import urgency
from railrams.workspace.models import Asset, Event, Move, Part, Policy, RepairRequest, Workspace
from railrams.workspace.models.catalogue import INTERVAL_CELLS
from railrams.workspace.models.maintenance import LIVE
from railrams.workspace.results.snapshot import Snapshot
from railrams.workspace.storage.frames import names
from railrams.workspace.storage.transactions import changing

# The fields of an automatic request that are kept in step with the due list.
_FROM_DUE_LIST = (
    *("due_on", "why", "cycle", "labour_hours"),
    *("grade", "urgency", "chance_of_failure", "expected_cost"),
)
_WHY = ("basis", "meter", "age", "age_is_minimum", "age_is_estimate", "limit")
# Work may be recorded this long after it was done.
_BACK_DATED = timedelta(31)
# The asset, part, position and action.
_Key = tuple[int, int | None, str | None, str]


class Raised(NamedTuple):
    """How many requests were raised and how many lapsed, and how many are live now."""

    new: int = 0
    lapsed: int = 0
    live: int = 0


def _wanted(snapshot: Snapshot, today: date, until: date) -> dict[_Key, dict[str, Any]]:
    """The fields of a request for each item that reaches its limit by then, at its recent usage."""
    if snapshot.limits.is_empty():
        return {}
    # An item that stands still is due only if it is past its limit already.
    overdue = pl.when(pl.col("share_used") >= 1).then(0)
    days = pl.coalesce("days_left", overdue).clip(-36_500, 36_500)
    rows = snapshot.limits.with_columns(
        urgency(),
        due_on=(pl.col("as_of") + pl.duration(seconds=(days * 86_400).cast(pl.Int64))).dt.date(),
    ).filter(pl.col("due_on") <= until)
    assert snapshot.analysis and snapshot.analysis.history
    ends = snapshot.analysis.history.register.frame.select(
        "asset", as_datetime(pl.col("retired")).dt.date().alias("retired")
    )
    gone = pl.col("retired") <= pl.max_horizontal("due_on", pl.lit(today))
    rows = rows.join(ends, on="asset", maintain_order="left").filter(~gone.fill_null(False))
    assets, parts = (
        dict(names(table).select("name", "id").rows()) for table in ("assets", "parts")
    )
    hours = {(each.part_id, each.action): each.labour_hours for each in Policy.objects.all()}
    return {
        (assets[row["asset"]], parts[row["part"]], row["position"], row["action"]): {
            **{name: row[name] for name in _FROM_DUE_LIST if name in row},
            "labour_hours": hours.get((parts[row["part"]], row["action"]), 1),
            "cycle": f"{row['action']} {row['counted_from']} {row['limit']:.6g} "
            f"{max(int(row['share_used']), 1)}",
            "why": {name: row[name] for name in _WHY} | {"as_of": row["as_of"].date().isoformat()},
        }
        for row in rows.iter_rows(named=True)
        if row["asset"] in assets and row["part"] in parts
    }


def _clock_start(cycle: str | None) -> str:
    """When a cycle's interval began, as text that sorts by time. Empty where not known."""
    return " ".join((cycle or "").split()[1:-2]).replace("None", "")


def _is_another_job(request: RepairRequest, now: dict[str, Any]) -> bool:
    """Whether the item has been renewed or inspected since the request.

    A deferral or an order is for one life, even if the next is due within the horizon.
    """
    # Learning or correcting an old fitting date begins no new life.
    renewed: bool = now["why"]["age"] <= request.why["age"] / 2
    renewed &= _clock_start(now["cycle"]) > _clock_start(request.cycle)
    return renewed


class _NotRenewed:
    """The requests whose items only seem younger, because the log has begun since.

    The first event in an empty log makes every other item's age unknown, but renews none of them.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot

    @cached_property
    def _unmeasured(self) -> dict[tuple[str, ...], str]:
        """Each item and action of unknown age, and when it was fitted if that is known."""
        assert self.snapshot.analysis
        keys, limits = ["asset", "part", "position", "action"], self.snapshot.limits
        actions = pl.DataFrame({"action": list(INTERVAL_CELLS)})
        items = self.snapshot.analysis.items.select(*keys[:3], "fitted").join(actions, how="cross")
        items = items.select(*keys, "fitted")
        if limits.height:
            measured = limits.drop_nulls("counted_from").filter(~pl.col("age_is_minimum"))
            items = items.join(measured, on=keys, how="anti")
        return {row[:4]: str(row[4] or "") for row in items.iter_rows()}

    @cached_property
    def _in_force(self) -> dict[tuple[int | None, str], tuple[float | None, str | None]]:
        """The interval and meter of each part and action. Adoption writes them to the part."""
        return {
            (part, action): (interval, meter)
            for action, cells in INTERVAL_CELLS.items()
            for part, interval, meter in Part.objects.values_list("id", *cells)
        }

    def __contains__(self, request: RepairRequest) -> bool:
        history = self.snapshot.analysis and self.snapshot.analysis.history
        if not history:
            return False
        if moment(history.observation.log_start).date() < request.raised.date() - _BACK_DATED:
            return False
        key = str(request.asset), str(request.part), str(request.position), request.action
        fitted = self._unmeasured.get(key)
        interval, meter = self._in_force[request.part_id, request.action]
        same_life = fitted is not None and fitted <= _clock_start(request.cycle)
        same_meter = meter in (None, request.why["meter"])
        return same_life and same_meter and (interval or inf) <= request.why["limit"]


def _touched_since(snapshot: Snapshot) -> set[tuple[int, int | None]]:
    """The assets and parts that have events which the snapshot has not seen."""
    newer = Event.objects.filter(id__gt=snapshot.last_event).exclude(asset=None).exclude(part=None)
    pairs = set(newer.values_list("asset", "part"))
    holds = Q(children__isnull=False) | Q(
        asset__in=Move.objects.exclude(parent=None).values("parent")
    )
    holders = Asset.objects.filter(holds, pk__in=newer.values("asset")).distinct()
    inside = {asset.pk: [each.pk for each in asset.with_contents()] for asset in holders}
    return {(each, part) for asset, part in pairs for each in inside.get(asset, [asset])}


def raise_requests(snapshot: Snapshot, today: date | None = None) -> Raised:
    """Bring the automatic requests into line with the snapshot. Doing it again changes nothing."""
    with changing(None) as site:
        today = today or site.now().date()
        latest = max(snapshot.taken, site.raised_from or snapshot.taken)
        if snapshot.analysis is None or (
            latest > snapshot.taken and snapshot.revision != site.revision
        ):
            return Raised()
        Workspace.objects.update(raised_from=latest, raised_on=today)
        wanted = _wanted(snapshot, today, today + timedelta(site.horizon_days))
        unseen = _touched_since(snapshot)
        automatic = RepairRequest.objects.filter(automatic=True).order_by()
        moved, lapsed, not_renewed = [], 0, _NotRenewed(snapshot)
        for request in automatic.filter(state__in=LIVE):
            key = request.asset_id, request.part_id, request.position, request.action
            now = wanted.pop(key, None)
            if key[:2] in unseen or (now is None and request in not_renewed):
                continue
            if now is None or _is_another_job(request, now):
                if _lapse(request):
                    lapsed += 1
                    wanted |= {key: now} if now else {}
            elif any(getattr(request, name) != now[name] for name in _FROM_DUE_LIST):
                vars(request).update(now)
                moved.append(request)
        _store_updates(moved)
        for request in RepairRequest.objects.filter(state="deferred", deferred_until__lte=today):
            request.state = "open"
            request.save()
        # A cancelled request comes back after another whole interval, or with a new limit.
        cancelled = set(
            automatic.filter(state="cancelled").values_list("asset", "part", "position", "cycle")
        )
        new = [
            RepairRequest(
                asset_id=asset, part_id=part, position=place, action=action, automatic=True, **cells
            )
            for (asset, part, place, action), cells in wanted.items()
            if (asset, part, place, cells["cycle"]) not in cancelled and (asset, part) not in unseen
        ]
        RepairRequest.objects.bulk_create(new, 500)
        return Raised(len(new), lapsed, RepairRequest.objects.filter(state__in=LIVE).count())


def _store_updates(requests: list[RepairRequest]) -> None:
    """Write past the ORM, whose bulk update would hold the write lock twenty times as long."""
    database, meta = connections["default"], RepairRequest._meta
    fields = [field for field in meta.concrete_fields if field.name in _FROM_DUE_LIST]
    cells = ", ".join(f"{database.ops.quote_name(field.name)} = %s" for field in fields)
    rows = [
        [*(f.get_db_prep_save(getattr(each, f.name), database) for f in fields), each.pk]
        for each in requests
    ]
    with database.cursor() as cursor:
        cursor.executemany(f"UPDATE {meta.db_table} SET {cells} WHERE id = %s", rows)


def _lapse(request: RepairRequest) -> bool:
    """Close a request that is no longer due. False if its work has begun, and so goes on."""
    if request.state == "ordered":
        if request.order.state != "assigned":
            return False
        request.order.state = "cancelled"
        request.order.save()
    request.state = "lapsed"
    request.save()
    return True


def raise_if_outdated(snapshot: Snapshot, site: Workspace) -> None:
    """Raise the due requests, unless that was done today from this snapshot or a later one."""
    behind = site.raised_from is None or site.raised_from < snapshot.taken
    if snapshot.analysis and (behind or site.raised_on != site.now().date()):
        raise_requests(snapshot)
