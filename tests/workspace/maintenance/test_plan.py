from datetime import date, datetime, timedelta

from auditlog.models import LogEntry
from django.db import transaction
from maintenance_steps import TODAY, change_policy, raised

from railrams.workspace.maintenance.plan import make_plan, parts_needed
from railrams.workspace.models import (
    Asset,
    Event,
    Part,
    RepairRequest,
    Workspace,
)
from railrams.workspace.records.editing import save_record
from railrams.workspace.results.snapshot import take_snapshot
from railrams.workspace.storage.transactions import changing


def test_the_plan_keeps_to_the_hours_and_leaves_the_least_urgent(working):
    for train, day in ("T1", 5), ("T2", 6):
        with changing(None):
            save_record(
                Event(
                    date=datetime(2024, 4, day),
                    asset=Asset.objects.get(asset=train),
                    kind="inspection",
                )
            )
    Workspace.objects.update(labour_hours=1, horizon_days=1)
    Part.objects.update(stock=1)
    raised()
    assert make_plan(take_snapshot(), None, TODAY) == (2, 2, 2)
    assert [each.planned_on and each.planned_on.day for each in RepairRequest.objects.all()] == [
        13,
        None,
        12,
        None,
    ]
    Workspace.objects.update(labour_hours=2)
    make_plan(take_snapshot(), None, TODAY)
    assert [(str(need.part), need.needed, need.runs_out) for need in parts_needed()] == [
        ("lamp", 3, date(2024, 4, 12)),
        ("relay", 1, None),
    ]


def test_the_plan_is_kept_in_the_changes_as_a_move_by_hand_is(working, engineer):
    def kept(change):
        with transaction.atomic():
            LogEntry.objects.all().delete()
            change()
            entries = LogEntry.objects.order_by("object_id").values()
            found = [entry | {"id": None, "timestamp": None} for entry in entries]
            stored = list(RepairRequest.objects.values())
            transaction.set_rollback(True)
        return found, stored

    def by_hand():
        with changing(engineer):
            for row in planned[1]:
                request = RepairRequest.objects.get(pk=row["id"])
                if row["planned_on"]:
                    request.state, request.planned_on = "planned", row["planned_on"]
                    request.save()

    raised()
    planned = kept(lambda: make_plan(take_snapshot(), engineer, TODAY))
    assert len(planned[0]) > 2
    assert planned == kept(by_hand)


def test_planning_again_brings_forward_what_has_become_late(working):
    Workspace.objects.update(horizon_days=60)
    relay = RepairRequest.objects.filter(asset__asset="012", position="L")
    for interval, due in (15_000, date(2024, 5, 30)), (12_000, date(2024, 4, 30)):
        change_policy("relay", interval=interval)
        raised()
        make_plan(take_snapshot(), None, TODAY)
        assert due - timedelta(7) < relay.get().planned_on <= due
