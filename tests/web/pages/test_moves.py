"""Changing where an asset is, and the pages and checks that follow it."""

import html
import re
from datetime import datetime

import pytest
from auditlog.models import LogEntry

from railrams.workspace.models import Asset, Event, Move, Part, ScopeRow

T1 = {"asset": "T1", "type": "trainset", "line": "1", "in_service": "2024-01-01"}
CAR = {"asset": "011", "type": "car", "parent": "T1"}


def asset(name):
    return Asset.objects.get(asset=name)


def edit(client, given, query=""):
    record = asset(given["asset"])
    return client.post(f"/assets/{record.pk}/edit/{query}", given | {"version": record.version})


def confirmed(client, address, given, question):
    answer = client.post(address, given)
    assert question in answer.text
    read = re.search(r'name="confirmed" value="([^"]*)"', answer.text)[1]
    return client.post(address, given | {"confirmed": html.unescape(read)})


@pytest.fixture
def moved(small):
    """Car 011 goes to T2 after its failures, and T2 to line 3 after that of car 021."""
    Move.objects.create(asset=asset("011"), date=datetime(2024, 2, 15), parent="T2")
    Move.objects.create(asset=asset("T2"), date=datetime(2024, 3, 10), line="3", depot="North")
    Event.objects.create(asset=asset("011"), date=datetime(2024, 3, 10), notes="late")


def test_a_new_line_asks_from_when_and_leaves_the_past(small, as_role):
    client = as_role("engineer")
    for answer in {}, {"since": "2024-03-01", "always": "on"}:
        assert "Give the day of the change" in edit(client, T1 | {"line": "2"} | answer).text
    assert edit(client, T1 | {"line": "2", "since": "2024-03-01"}).status_code == 302
    assert edit(client, T1 | {"line": "2", "depot": "N", "since": "2024-03-01"}).status_code == 302
    assert list(Move.objects.values_list("date", "line", "depot")) == [
        (datetime(2024, 3, 1), "2", "N")
    ]
    assert LogEntry.objects.filter(content_type__model="move", actor__role="engineer").count() == 2
    assert edit(client, T1 | {"line": "2", "depot": "N", "type": "set"}).status_code == 302
    assert (asset("T1").line, asset("T1").depot, asset("T1").type) == ("1", None, "set")


def test_a_mistake_is_corrected_for_all_time(small, as_role, call):
    assert edit(as_role("engineer"), T1 | {"line": "2", "always": "on"}).status_code == 302
    assert call("patch", f"assets/{asset('T2').pk}", {"version": 1, "line": "5"}).status_code == 200
    assert (asset("T1").line, asset("T2").line, Move.objects.count()) == ("2", "5", 0)


def test_what_a_move_set_is_corrected_there_and_what_came_before_on_the_asset(moved, as_role):
    client = as_role("engineer")
    assert "The move of 2024-02-15 set this" in edit(client, CAR | {"always": "on"}).text
    assert edit(client, CAR | {"parent": ""}, "?first=1").status_code == 302
    assert (asset("011").parent, asset("011").lineage()[1]) == (None, asset("T2"))


def test_a_car_is_taken_out_by_emptying_its_parent(small, as_role):
    client = as_role("engineer")
    assert edit(client, CAR | {"parent": "", "since": "2024-03-01"}).status_code == 302
    move = Move.objects.get()
    assert (move.parent, asset("011").lineage()) == ("-", [asset("011")])
    assert 'value="-"' in client.get(f"/moves/{move.pk}/edit/").text
    assert "taken out" in client.get(f"/assets/{asset('T1').pk}/").text


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"line": ""}, "Give the parent, the line or the depot"),
        ({"parent": "T1"}, "inside itself"),
        ({"parent": "nope"}, "not known here"),
        ({"date": "2023-12-31"}, "not in service"),
        ({"date": "2099-01-01"}, "future"),
        ({"asset": "T2", "date": "2024-03-10"}, "has a move from that date"),
        # It is sound on its own day, and closes a circle when the car moves.
        ({"asset": "T2", "parent": "011"}, "From 2024-02-15, these assets would be inside"),
    ],
)
def test_a_move_that_cannot_be_is_refused(moved, call, given, cause):
    answer = call("post", "moves", {"asset": "T1", "date": "2024-02-01", "line": "2"} | given)
    assert (answer.status_code, Move.objects.count()) == (422, 2)
    assert cause in answer.json()["detail"]


def test_a_move_that_a_later_one_rests_on_stays(moved, call):
    later = call("post", "moves", {"asset": "T1", "date": "2024-03-01", "parent": "011"})
    assert later.status_code == 201
    answer = call("delete", f"moves/{asset('011').moves.get().pk}?version=1")
    assert (answer.status_code, Move.objects.count()) == (400, 3)


def test_moves_follow_a_parents_new_name_and_keep_it_from_deletion(small, call):
    spare = call("post", "assets", {"asset": "T3"}).json()["id"]
    call("post", "moves", {"asset": "012", "date": "2024-02-01", "parent": "t3"})
    call("patch", f"assets/{spare}", {"version": 1, "asset": "T4"})
    assert Move.objects.get().parent == "T4"
    assert "other records name it" in call("delete", f"assets/{spare}?version=2").json()["detail"]


def test_lists_go_by_where_an_asset_is_or_was(moved, call):
    def found(address, key):
        return [item[key][:10] for item in call("get", address).json()["items"]]

    assert found("events?asset=T1", "date") == ["2024-01-01", "2024-02-01"]
    assert found("events?asset=T2", "date") == ["2024-03-01", "2024-03-10"]
    assert [found(f"events?line={line}", "date") for line in "23"] == [
        ["2024-03-01"],
        ["2024-03-10"],
    ]
    assert [found(f"assets?line={line}", "asset") for line in "23"] == [[], ["T2"]]
    assert found("moves?asset=T1", "asset") == ["011"]
    address = f"assets/{asset('T2').pk}/place"
    now = {"parent": None, "line": "3", "depot": "North", "contents": ["011", "021"]}
    assert call("get", address).json() == now
    assert call("get", f"{address}?on=2024-02-14").json()["contents"] == ["021"]


def test_the_pages_show_where_an_asset_is_now(moved, as_role):
    client = as_role("viewer")
    page = client.get(f"/assets/{asset('011').pk}/").text
    assert re.search(r"<dt>Parent</dt><dd><a [^>]*>T2<", page)
    assert "at first" in page and "2024-02-15" in page
    assert "North" in client.get("/assets/?sort=line_then&q=north").text
    assert client.get("/asset/?name=T2").url == f"/assets/{asset('T2').pk}/"


def test_a_car_has_its_trainsets_line_and_keeps_it_when_it_is_taken_out(moved, as_role, call):
    Asset.objects.filter(asset="021").update(line="2")
    assert [each["asset"] for each in call("get", "assets?line=3").json()["items"]] == ["T2", "021"]
    given = {"asset": "021", "date": "2024-03-20"}
    answer = as_role("engineer").post("/moves/add/", given | {"line": "4"})
    assert "has the line and depot of T2" in answer.text
    call("post", "moves", given | {"parent": "-"})
    call("post", "moves", {"asset": "T2", "date": "2024-03-25", "line": "5"})
    assert call("get", f"assets/{asset('021').pk}/place").json()["line"] == "3"


def test_the_failure_form_offers_the_cars_of_that_day(moved, as_role):
    client, place = as_role("technician"), f"{asset('011').pk}:L"
    given = {"asset": "T1", "part": "relay", "place": place, "found": "examination"}
    assert place not in client.get("/record-failure/?asset=T1&part=relay").text
    assert client.post("/record-failure/", given | {"date": "2024-02-20"}).status_code == 200
    assert client.post("/record-failure/", given | {"date": "2024-02-10"}).status_code == 302
    assert Event.objects.get(found="examination").asset == asset("011")


def test_a_second_like_failure_is_questioned_and_then_stored(small, as_role):
    client = as_role("technician")
    given = {"asset": "012", "part": "relay", "place": "?", "date": "2024-03-20"}
    assert client.post("/record-failure/", given).status_code == 302
    assert confirmed(client, "/record-failure/", given, "2 such items").status_code == 302
    assert Event.objects.filter(asset=asset("012")).count() == 2


@pytest.mark.parametrize(
    ("scope", "question"), [("c4", None), ("", "With no scope"), ("C9", "It has none under Scopes")]
)
def test_an_overhaul_with_no_known_scope_is_questioned(small, as_role, scope, question):
    ScopeRow.objects.create(scope="C4", part=Part.objects.get(part="relay"))
    client, address = as_role("technician"), "/record-overhaul/"
    assert "C4: relay" in client.get(address).text
    given = {"asset": "T1", "kind": "overhaul", "scope": scope, "date": "2024-03-20"}
    answer = (
        confirmed(client, address, given, question) if question else client.post(address, given)
    )
    assert answer.status_code == 302
    assert Event.objects.get(kind="overhaul").scope == (scope.upper() or None)


@pytest.mark.parametrize(
    ("table", "given", "change"),
    [
        ("moves", {"asset": "011", "date": "2024-02-01T00:00:00", "parent": "-"}, {"depot": "N"}),
        ("scopes", {"scope": "C4", "part": "relay"}, {"part": "lamp"}),
        ("serials", {"serial": "S1", "part": "relay", "batch": "007"}, {"supplier": "A"}),
    ],
)
def test_the_api_keeps_each_new_table(small, call, table, given, change):
    assert call("post", table, given, "technician").status_code == 403
    first, again = call("post", table, given), call("post", table, given)
    assert (first.status_code, again.status_code) == (201, 200)
    address = f"{table}/{first.json()['id']}"
    assert (
        call("patch", address, change | {"version": 1}).json().items() >= (given | change).items()
    )
    assert call("delete", f"{address}?version=2").status_code == 204
