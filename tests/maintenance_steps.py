"""Short ways to take the steps of the maintenance loop in a test."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, datetime
from threading import Barrier

from django.db import connection

from railrams.fleet.parts.decisions.decision import Decision, PartTask
from railrams.system.rcm import WEARS_OUT
from railrams.workspace.maintenance import due_requests, work_orders
from railrams.workspace.maintenance.policies import adopt, replaced_by
from railrams.workspace.models import (
    Asset,
    Event,
    Part,
    Policy,
    RepairRequest,
    WorkOrder,
)
from railrams.workspace.models.maintenance import LIVE
from railrams.workspace.records.editing import save_record
from railrams.workspace.results.snapshot import take_snapshot
from railrams.workspace.storage.transactions import changing

TODAY, NOW = date(2024, 4, 10), datetime(2024, 4, 10)


def raised(today=TODAY, **only):
    due_requests.raise_requests(take_snapshot(), today)
    return [
        (str(each), each.due_on) for each in RepairRequest.objects.filter(state__in=LIVE, **only)
    ]


def record(asset, part, position, day, kind="preventive"):
    with changing(None):
        event = Event(
            date=day,
            asset=Asset.objects.get(asset=asset),
            part=Part.objects.get(part=part),
            position=position,
            kind=kind,
        )
        save_record(event)
    return event


def order_for(asset, part, **only):
    with changing(None) as site:
        return work_orders.assign(
            RepairRequest.objects.filter(
                asset__asset=asset, part__part=part, state__in=LIVE, **only
            ).first(),
            None,
            site,
        )


def complete(order, outcome="replaced", **more):
    with changing(None) as site:
        return work_orders.complete(
            WorkOrder.objects.get(pk=order.pk),
            work_orders.Completion(outcome, NOW, **more),
            None,
            site,
        )


def change_policy(name, snapshot=None, **cells):
    with changing(None) as site:
        part = Part.objects.get(part=name)
        stored = replaced_by(part, cells.get("kind", "age"), cells.get("action", "replace"))
        policy = stored or Policy(part=part)
        vars(policy).update(cells)
        adopt(policy, snapshot or take_snapshot(), site, None)
    return policy


def decide(snapshot, name, *tasks, **more):
    """The snapshot, with a decision of these tasks for the part."""
    parts = tuple(
        replace(each, decision=Decision(tasks, **more)) if each.part == name else each
        for each in snapshot.analysis.parts
    )
    return replace(snapshot, analysis=replace(snapshot.analysis, parts=parts))


def task(name, interval=None, meter=None, change="new", risk=None, **more):
    return PartTask(name, interval, meter, risk, change, WEARS_OUT, **more)


def at_once(work):
    """Run it on two connections at the same moment."""
    gate = Barrier(2)

    def run(_n):
        try:
            gate.wait()
            return work()
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(run, range(2)))
