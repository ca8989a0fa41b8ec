"""A serial's whole life, and the work that ends its spells."""

from datetime import datetime

import pytest

from railrams.workspace.imports.steps import import_files
from railrams.workspace.maintenance.defaults import completion_defaults
from railrams.workspace.models import Asset, Event, Move, Part, RepairRequest, Serial
from railrams.workspace.records.serials import next_renewal

# T1 runs 100 km a day and T2 200, from 1 January to 10 April.
LIFE = (
    "date,asset,part,position,kind,serial_off,serial_on,scope|"
    "2024-01-11,012,relay,L,install,,S1,|"
    "2024-01-31,012,relay,L,install,S1,S2,|"
    "2024-02-10,021,relay,L,install,,S1,|"
    "2024-03-01,T2,,,overhaul,,,C4|"
    "2024-03-11,021,relay,L,failure,S1,S3,|"
    "2024-03-21,011,lamp,A,install,,S1,"
)


@pytest.fixture
def travelled(small, write):
    serials = "serial,part,supplier,batch|S1,relay,Acme,007|S9,relay,Acme,"
    import_files([write(events=LIFE, scopes="scope,part|C4,relay", serials=serials)])


def test_a_serial_carries_its_age_through_the_store_until_an_overhaul(travelled, call):
    relay, lamp = call("get", "serials/life?serial=s1", role="viewer").json()["items"]
    assert [relay[key] for key in ("serial", "supplier", "batch", "meter", "fitted_now")] == [
        *("S1", "Acme", "007", "distance", False)
    ]
    keys = "asset", "ended_by", "running", "age", "failures"
    assert [tuple(spell[key] for key in keys) for spell in relay["spells"]] == [
        ("012", "install", pytest.approx(2000), pytest.approx(2000), 0),
        ("021", "overhaul", pytest.approx(4000), pytest.approx(6000), 0),
        ("021", "failure", pytest.approx(2000), pytest.approx(2000), 1),
    ]
    assert [spell["days_in_store_after"] for spell in relay["spells"]] == [10, 0, None]
    assert (lamp["part"], lamp["supplier"], lamp["fitted_now"]) == ("lamp", None, True)
    assert lamp["spells"][0]["age"] == pytest.approx(2000)
    assert call("get", "serials/life?serial=S404").status_code == 404


def test_listed_and_unlisted_serials_have_their_pages(travelled, as_role):
    client = as_role("viewer")
    page = client.get(f"/serials/{Serial.objects.get(serial='S1').pk}/").text
    assert all(text in page for text in ("Acme", "6,000 km", "8,000 km", "off the asset"))
    assert "011 · A" in client.get("/serial/?name=S1&part=lamp").text
    assert "still fitted" in client.get("/serial/?name=S2").text
    assert "No event names it" in client.get("/serial/?name=S9").text
    assert "/serial/?name=S2" in client.get(f"/assets/{Asset.objects.get(asset='T1').pk}/").text


def test_a_swap_that_is_logged_fitting_first_leaves_no_open_spell(small, write, call):
    log = (
        "date,asset,part,position,kind,serial_off,serial_on|2024-01-11,012,relay,L,install,,S1|"
        "2024-01-31,012,relay,R,install,S2,S1|2024-01-31,012,relay,L,install,S1,S2"
    )
    import_files([write(events=log)])
    spells = call("get", "serials/life?serial=S1").json()["items"][0]["spells"]
    assert [(each["position"], each["ended_by"]) for each in spells] == [
        ("L", "install"),
        ("R", None),
    ]


def test_an_overhaul_renews_what_is_in_its_scope_and_in_the_trainset_that_day(travelled):
    relay, car = Part.objects.get(part="relay"), Asset.objects.get(asset="012")
    fitting = Event.objects.get(serial_on="S2")
    request = RepairRequest(asset=car, part=relay, position="L", action="replace")
    assert (next_renewal(fitting), completion_defaults(request)["serial_off"]) == (None, "S2")
    Move.objects.create(asset=car, date=datetime(2024, 2, 20), parent="T2")
    assert next_renewal(fitting).kind == "overhaul"
    assert completion_defaults(request)["serial_off"] is None
    Move.objects.update(date=datetime(2024, 3, 2))
    assert next_renewal(fitting) is None
    lamp = Event(asset=Asset.objects.get(asset="021"), part=Part.objects.get(part="lamp"))
    lamp.date = datetime(2024, 1, 1)
    assert next_renewal(lamp) is None
