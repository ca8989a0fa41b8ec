import re
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, timedelta
from threading import Barrier

import pytest
from auditlog.models import LogEntry
from django.core.exceptions import ValidationError
from django.db import connection, transaction
from workspaces import SMALL

from railrams.workspace.imports.steps import import_files
from railrams.workspace.maintenance import due_requests, requests, work_orders
from railrams.workspace.maintenance.plan import make_plan, parts_needed
from railrams.workspace.maintenance.policies import adopt, standings
from railrams.workspace.models import (
    Asset,
    Event,
    Part,
    Policy,
    Reading,
    RepairRequest,
    WorkOrder,
    Workspace,
)
from railrams.workspace.models.maintenance import LIVE
from railrams.workspace.records.editing import save_record
from railrams.workspace.records.serials import serial_spells
from railrams.workspace.results.snapshot import take_snapshot
from railrams.workspace.storage.transactions import changing

TODAY, NOW = date(2024, 4, 10), datetime(2024, 4, 10)


def raised(today=TODAY):
    due_requests.raise_requests(take_snapshot(), today)
    return [(str(each), each.due_on) for each in RepairRequest.objects.filter(state__in=LIVE)]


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


def order_for(asset, part):
    with changing(None) as site:
        return work_orders.assign(
            RepairRequest.objects.filter(
                asset__asset=asset, part__part=part, state__in=LIVE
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


def change_policy(name, **cells):
    with changing(None) as site:
        policy = Policy.objects.filter(part__part=name).first() or Policy(
            part=Part.objects.get(part=name)
        )
        vars(policy).update(cells)
        adopt(policy, take_snapshot(), site, None)
    return policy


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


def test_requests_come_in_due_list_order_once_and_within_the_horizon(working):
    # T1 runs 100 km a day and T2 200, from 1 January.
    expected = [
        ("021 · relay · L", date(2024, 3, 16)),
        ("021 · lamp · A", date(2024, 2, 15)),
        ("011 · lamp · A", date(2024, 3, 31)),
        ("012 · lamp · A", date(2024, 3, 31)),
    ]
    assert raised() == raised() == expected
    assert ("012 · relay · L", date(2024, 5, 30)) in raised(date(2024, 5, 20))
    assert ("012 · relay · L", date(2024, 5, 30)) not in raised(date(2024, 5, 19))


@pytest.mark.django_db(transaction=True)
def test_raising_from_two_connections_at_once_makes_no_duplicates(working):
    snapshot = take_snapshot()
    assert sorted(
        each.new for each in at_once(lambda: due_requests.raise_requests(snapshot, TODAY))
    ) == [0, 4]


@pytest.mark.django_db(transaction=True)
def test_two_people_completing_one_order_record_it_once(working):
    raised()
    order = order_for("021", "relay")
    assert sorted(at_once(lambda: complete(order))) == [False, True]
    assert (
        Event.objects.filter(kind="preventive").count(),
        Part.objects.get(part="relay").stock,
    ) == (1, 4)


def test_an_old_snapshot_does_not_ask_again_for_finished_work(working):
    due_requests.raise_requests(old := take_snapshot(), TODAY)
    complete(order_for("021", "relay"))
    assert due_requests.raise_requests(old, TODAY) == (0, 0, 3)


def test_a_completion_that_fails_writes_nothing(working, monkeypatch):
    raised()
    order = order_for("021", "relay")
    monkeypatch.setattr(RepairRequest, "save", lambda _self: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        complete(order)
    assert (Event.objects.count(), WorkOrder.objects.get().state) == (3, "assigned")


def test_back_dated_and_corrected_events_put_lives_and_due_dates_right(working):
    def lives():
        return take_snapshot().analysis.lives.filter(asset="021", part="lamp")["age"].to_list()

    raised()
    event = record("021", "lamp", "A", datetime(2024, 3, 1))
    assert (dict(raised())["021 · lamp · A"], lives()) == (date(2024, 4, 15), [12_000, 8_000])
    with changing(None):
        event.date = datetime(2024, 3, 31)
        save_record(event)
    assert ("021 · lamp · A" in dict(raised()), lives()) == (False, [18_000, 2_000])
    # One for the old lamp, and one for the new lamp as it was first dated.
    assert RepairRequest.objects.filter(state="lapsed").count() == 2


def test_a_block_counts_from_the_last_planned_replacement_whatever_failed(working):
    change_policy("relay", kind="block")
    assert {name for name, _due in raised() if "relay" in name} == {
        "021 · relay · L",
        "021 · relay · R",
    }


def test_an_inspection_restarts_its_own_clock_but_not_the_life(working):
    change_policy("lamp", kind="inspection", interval=30, meter="days")
    assert dict(raised())["021 · lamp · A"] == date(2024, 1, 31)
    complete(order_for("021", "lamp"), "sound")
    assert dict(raised(date(2024, 5, 5)))["021 · lamp · A"] == date(2024, 5, 10)
    assert take_snapshot().analysis.items.filter(asset="021", part="lamp")["age"].to_list() == [
        20_000
    ]


def test_a_cancelled_request_stays_cancelled_for_that_life_and_a_deferral_ends(working):
    raised()
    first, second = RepairRequest.objects.all()[:2]
    with changing(None):
        with pytest.raises(ValidationError):
            requests.cancel(first, None)
        requests.cancel(first, "car is stored")
        requests.defer(second, date(2024, 4, 12), "no parts", TODAY)
    assert len(raised()) == 3
    raised(date(2024, 4, 12))
    assert RepairRequest.objects.get(pk=second.pk).state == "open"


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


def test_a_removed_serial_can_be_fitted_elsewhere_but_not_twice(working):
    raised()
    complete(order_for("021", "lamp"), serial_off="old", serial_on="new")
    other = order_for("011", "lamp")
    with pytest.raises(ValidationError, match="still fitted at 021 A"):
        complete(other, serial_on="new")
    complete(other, serial_on="old")
    assert [(str(spell.place.asset), bool(spell.removed)) for spell in serial_spells("old")] == [
        ("021", True),
        ("011", False),
    ]


def test_an_override_needs_a_reason_and_safety_is_never_run_to_failure(depot, write):
    with pytest.raises(ValidationError, match="give your reason"):
        change_policy("door relay", interval=900_000)
    import_files([write(fmea="part,mode,severity_level|brake valve,sticks,1")])
    with pytest.raises(ValidationError, match="never run to failure"):
        change_policy("brake valve", kind="run-to-failure", reason="cheaper")


def test_a_policy_is_flagged_when_the_data_move_and_never_changes_by_itself(depot, write):
    def standing():
        return next(each for each in standings(take_snapshot()) if each.part.part == "door relay")

    policy = change_policy("door relay", interval=standing().advice.interval)
    assert (policy.interval, policy.overrides, policy.evidence["failures"], standing().flagged) == (
        96_600,
        False,
        135,
        False,
    )
    import_files([write(parts="part,failure_cost|door relay,52000")])
    assert (standing().flagged, standing().policy.interval) == (True, 96_600)
    change_policy("door relay", reason="waiting for the next overhaul")
    assert standing().flagged is False


def test_a_catalogue_interval_in_days_is_counted_in_days(small, write):
    import_files([write(parts="part,current_interval (days)|relay,90")])
    assert dict(raised()) == {
        "011 · relay · R": date(2024, 3, 31),
        "021 · relay · L": date(2024, 3, 31),
    } | {f"012 · relay · {side}": date(2024, 3, 31) for side in "LR"} | {
        "011 · relay · L": date(2024, 5, 1),
        "021 · relay · R": date(2024, 5, 30),
    }
    due = take_snapshot().analysis.due.filter(part="relay")
    assert set(due["meter", "limit", "basis"].rows()) == {("days", 90, "current-interval")}


def test_work_on_an_unnamed_item_stays_with_it_once_the_log_names_it(site, write):
    tables = SMALL | {
        "bom": "type,part,quantity|car,relay,2",
        "events": "date,asset,part,position|2024-01-01,011,relay,R",
    }
    import_files([folder := write(**tables)])
    for file in folder.glob("*.csv"):
        file.unlink()
    record("021", "relay", "#2", NOW)
    import_files([write(events="date,asset,part,position|2024-01-15,011,relay,L")])
    items = take_snapshot().analysis.items.filter(asset="021")
    assert dict(items["position", "age"].rows()) == {"L": 0, "R": 20_000}


def test_a_cancelled_request_returns_with_a_tighter_limit(working):
    raised()
    with changing(None):
        requests.cancel(RepairRequest.objects.get(asset__asset="021", position="L"), "not now")
    assert "021 · relay · L" not in dict(raised())
    change_policy("relay", interval=14_000, labour_hours=30)
    assert "021 · relay · L" in dict(raised())


def test_open_requests_follow_the_policys_labour_hours(working):
    raised()
    change_policy("relay", labour_hours=30)
    raised()
    assert {each.labour_hours for each in RepairRequest.objects.filter(part__part="relay")} == {30}


def test_items_that_lack_the_policys_meter_are_named(working, write, as_role):
    import_files([write(usage="asset,date,hours|T1,2024-01-01,0|T1,2024-04-10,900")])
    assert [each.unmetered for each in standings(take_snapshot())] == [0, 0]
    change_policy("relay", interval=500, meter="hours")
    assert "relay: 2 items have no readings" in as_role("viewer").get("/").text


def test_a_stock_count_replaces_what_was_counted_down(working, write):
    raised()
    complete(order_for("021", "relay"))
    assert Part.objects.get(part="relay").stock == 4
    import_files([write(parts=SMALL["parts"])])
    assert Part.objects.values_list("stock", "current_interval").get(part="relay") == (5, 15_000)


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


def test_a_deferral_and_an_order_end_with_the_life_that_they_were_for(working):
    change_policy("lamp", interval=5, meter="days")
    raised()
    order, deferred = order_for("021", "lamp"), RepairRequest.objects.get(asset__asset="012")
    with changing(None):
        requests.defer(deferred, date(2024, 7, 1), "no spares", TODAY)
    for car in "021", "012":
        record(car, "lamp", "A", NOW)
    due = dict(raised())
    assert due["021 · lamp · A"] == due["012 · lamp · A"] == date(2024, 4, 15)
    assert set(RepairRequest.objects.filter(state__in=LIVE).values_list("state")) == {("open",)}
    assert WorkOrder.objects.get(pk=order.pk).state == "cancelled"


@pytest.mark.parametrize("installs", [False, True])
def test_the_first_work_in_an_empty_log_leaves_the_other_items_due(site, write, installs):
    now = site.now().replace(microsecond=0)
    begun = (now - timedelta(700)).date()
    tables = {
        "assets": f"asset,type,in_service|T1,car,{begun}",
        "usage": f"asset,date,distance|T1,{begun},0|T1,{now.date()},70000",
        "bom": "type,part,quantity|car,relay,6",
        "parts": "part,current_interval|relay,60000",
    }
    fitted = [f"{begun},T1,relay,{n},install" for n in range(1, 7)]
    tables |= {"events": "|".join(["date,asset,part,position,kind", *fitted])} if installs else {}
    import_files([write(**tables)])
    if installs:
        change_policy("relay", kind="block", interval=60_000, meter="distance", reason="trial")
    for n in range(1, 6):
        assert len(raised(None)) == 7 - n
        record("T1", "relay", str(n), now)
    with changing(None):
        save_record(
            Reading(asset=Asset.objects.get(), date=now + timedelta(hours=9), distance=70_050)
        )
    notes = {note.code for note in take_snapshot().analysis.notes}
    assert ("due-unknown" in notes, len(raised(None))) == (not installs, 1)
    change_policy("relay", kind="age", interval=3650, meter="days", reason="trial")
    assert raised(None) == []


def test_a_retired_train_asks_for_nothing(working, write):
    raised()
    import_files([write(assets="asset,retired|T2,2024-04-12")])
    assert [name for name, _due in raised(date(2024, 4, 13))] == [
        "011 · lamp · A",
        "012 · lamp · A",
    ]


def test_planning_again_brings_forward_what_has_become_late(working):
    Workspace.objects.update(horizon_days=60)
    relay = RepairRequest.objects.filter(asset__asset="012", position="L")
    for interval, due in (15_000, date(2024, 5, 30)), (12_000, date(2024, 4, 30)):
        change_policy("relay", interval=interval)
        raised()
        make_plan(take_snapshot(), None, TODAY)
        assert due - timedelta(7) < relay.get().planned_on <= due


def test_a_serial_is_in_one_place_whatever_the_order_of_recording(working):
    def fit(car, day, **serials):
        done = work_orders.Completion("replaced", datetime(2024, 4, day), **serials)
        with changing(None) as site:
            work_orders.complete(order_for(car, "lamp"), done, None, site)

    raised()
    fit("021", 5, serial_on="N")
    for day, off, on in (3, None, "N"), (7, "N", "N"), (7, None, "n"):
        with pytest.raises(ValidationError, match="still fitted at 021 A"):
            fit("011", day, serial_off=off, serial_on=on)
    record("T2", "lamp", None, datetime(2024, 4, 6))
    fit("011", 7, serial_on="N")
    assert [bool(spell.removed) for spell in serial_spells("N")] == [True, False]


def test_found_failed_asks_before_it_repeats_a_failure(working, as_role):
    raised()
    address, client = f"/orders/{order_for('021', 'lamp').pk}/", as_role("technician")
    client.post(f"{address}start/")
    record("021", "lamp", "A", datetime(2024, 4, 9, 20), "failure")
    done = {"outcome": "failed", "date": "2024-04-10", "findings": "dark"}
    page = client.post(address, done).text
    assert "may be recorded already" in page and not WorkOrder.objects.get().completed
    client.post(address, done | {"confirmed": re.search('name="confirmed" value="(.*?)"', page)[1]})
    assert WorkOrder.objects.get().completed


def test_neither_a_file_nor_an_edit_moves_the_interval_of_a_policy(working, write, call):
    batch = import_files([write(parts="part,stock,current_interval|relay,1,200000")])
    assert "keep the intervals of their policies" in str(batch.notes)
    relay = Part.objects.get(part="relay")
    assert (relay.stock, relay.current_interval) == (1, 15_000)
    for cells, status in ({"current_interval": 9}, 422), ({"stock": 2}, 200):
        answer = call("patch", f"parts/{relay.pk}", cells | {"version": relay.version})
        assert answer.status_code == status


def test_correcting_an_old_fitting_time_cancels_no_order(working):
    raised()
    order, fitting = order_for("011", "lamp"), Event.objects.get(part__part="lamp")
    with changing(None):
        fitting.date += timedelta(hours=14)
        save_record(fitting)
    raised()
    assert WorkOrder.objects.get(pk=order.pk).state == "assigned"
