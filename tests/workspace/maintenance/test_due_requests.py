from datetime import date, datetime, timedelta

import pytest
from django.core.exceptions import ValidationError
from maintenance_steps import (
    NOW,
    TODAY,
    at_once,
    change_policy,
    complete,
    order_for,
    raised,
    record,
)

from railrams.workspace.imports.steps import import_files
from railrams.workspace.maintenance import due_requests, requests
from railrams.workspace.models import (
    Asset,
    Event,
    Reading,
    RepairRequest,
    WorkOrder,
)
from railrams.workspace.models.maintenance import LIVE
from railrams.workspace.records.editing import save_record
from railrams.workspace.results import live
from railrams.workspace.results.snapshot import take_snapshot
from railrams.workspace.storage.transactions import changing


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


def test_an_old_snapshot_does_not_ask_again_for_finished_work(working):
    due_requests.raise_requests(old := take_snapshot(), TODAY)
    complete(order_for("021", "relay"))
    assert due_requests.raise_requests(old, TODAY) == (0, 0, 3)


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
    change_policy("lamp", kind="inspection", interval=30, meter="days", reason="trial")
    assert dict(raised(action="inspect"))["021 · lamp · A"] == date(2024, 1, 31)
    complete(order_for("021", "lamp", action="inspect"), "sound")
    assert dict(raised(date(2024, 5, 5), action="inspect"))["021 · lamp · A"] == date(2024, 5, 10)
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


def test_correcting_an_old_fitting_time_cancels_no_order(working):
    raised()
    order, fitting = order_for("011", "lamp"), Event.objects.get(part__part="lamp")
    with changing(None):
        fitting.date += timedelta(hours=14)
        save_record(fitting)
    raised()
    assert WorkOrder.objects.get(pk=order.pk).state == "assigned"


@pytest.mark.django_db(transaction=True)
def test_a_refresh_in_the_background_raises_the_requests_that_are_due(working, settings):
    settings.REFRESH_AHEAD = True
    live.refresh_soon()
    with live._cache.refreshing:
        assert RepairRequest.objects.filter(automatic=True).exists()
