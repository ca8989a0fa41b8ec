import re
from datetime import datetime

import pytest
from django.core.exceptions import ValidationError
from maintenance_steps import (
    NOW,
    at_once,
    complete,
    order_for,
    raised,
    record,
)
from workspaces import SMALL

from railrams.workspace.imports.steps import import_files
from railrams.workspace.maintenance import work_orders
from railrams.workspace.models import (
    Event,
    Part,
    RepairRequest,
    WorkOrder,
)
from railrams.workspace.records.serials import serial_spells
from railrams.workspace.results.snapshot import take_snapshot
from railrams.workspace.storage.transactions import changing


@pytest.mark.django_db(transaction=True)
def test_two_people_completing_one_order_record_it_once(working):
    raised()
    order = order_for("021", "relay")
    assert sorted(at_once(lambda: complete(order))) == [False, True]
    assert (
        Event.objects.filter(kind="preventive").count(),
        Part.objects.get(part="relay").stock,
    ) == (1, 4)


def test_a_completion_that_fails_writes_nothing(working, monkeypatch):
    raised()
    order = order_for("021", "relay")
    monkeypatch.setattr(RepairRequest, "save", lambda _self: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        complete(order)
    assert (Event.objects.count(), WorkOrder.objects.get().state) == (3, "assigned")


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


def test_a_stock_count_replaces_what_was_counted_down(working, write):
    raised()
    complete(order_for("021", "relay"))
    assert Part.objects.get(part="relay").stock == 4
    import_files([write(parts=SMALL["parts"])])
    assert Part.objects.values_list("stock", "current_interval").get(part="relay") == (5, 15_000)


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
