import pytest
from examples import DATA

from railrams.workspace.models import Event, Reading, Workspace

EVENT = {"date": "2024-03-20T10:00", "asset": "012", "part": "relay", "position": "L"}


@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "wo-1"}])
def test_a_retried_post_adds_nothing(small, call, headers):
    answers = [call("post", "events", EVENT, "technician", **headers) for _ in "12"]
    assert [each.status_code for each in answers] == [201, 200]
    assert answers[0].json()["id"] == answers[1].json()["id"]
    assert Event.objects.count() == 4


def test_keys_keep_like_events_apart_and_are_not_reused(small, call):
    assert [
        call("post", "events", EVENT, **{"Idempotency-Key": key}).status_code for key in "ab"
    ] == [201, 201]
    assert (
        call("post", "events", EVENT | {"position": "R"}, **{"Idempotency-Key": "a"}).status_code
        == 409
    )


def test_a_batch_is_all_or_nothing_and_can_be_retried(small, call):
    good = [{"asset": "T1", "date": f"2024-05-0{n}", "distance": 12_000 + n} for n in (1, 2)]
    refused = call(
        "post", "usage/batch", [*good, {"asset": "nope", "date": "2024-05-01", "hours": 1}]
    )
    assert (refused.status_code, list(refused.json()["fields"]), Reading.objects.count()) == (
        422,
        ["2.asset"],
        4,
    )
    assert [call("post", "usage/batch", good).status_code for _ in "12"] == [200, 200]
    assert Reading.objects.count() == 6


def test_a_change_needs_the_version_that_was_read(small, call):
    (part,) = call("get", "parts?q=relay").json()["items"]
    change = {"version": part["version"], "stock": 1, "number": None}
    changed = call("patch", f"parts/{part['id']}", change).json()
    assert changed == part | change | {"version": 2}
    assert call("patch", f"parts/{part['id']}", change).status_code == 409


def test_a_misspelt_field_is_refused_and_a_zone_is_converted(small, call):
    assert call("post", "events", EVENT | {"delay": 5}).status_code == 422
    Workspace.objects.update(time_zone="Asia/Seoul")
    assert (
        call("post", "events", EVENT | {"date": "2024-03-20T20:00Z"}).json()["date"]
        == "2024-03-21T05:00:00"
    )


def test_results_are_those_of_analyze(depot, call, run_json):
    expected = run_json("analyze", DATA / "depot")
    assert call("get", "results/due?limit=5&offset=2").json()["items"] == expected["due"][2:7]
    assert (
        call("get", "results/indices").json()["items"][0]["mdbf"] == expected["indices"][0]["mdbf"]
    )
    assert (
        call("get", "results/parts").json()["items"][0]["summary"]
        == expected["parts"][0]["summary"]
    )
    assert "/api/v1/events" in call("get", "openapi.json", role=None).json()["paths"]


def test_like_events_in_one_batch_stay_two_and_come_only_once(small, call):
    twice = [{"date": "2024-03-05", "asset": "011", "part": "relay"}] * 2
    first, again = (
        [each["id"] for each in call("post", "events/batch", twice).json()] for _n in "12"
    )
    assert len(set(first)) == 2
    assert again == first


@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "job-1"}])
def test_sending_again_undoes_no_correction_and_no_deletion(small, call, headers):
    sent = {"date": "2024-03-05T08:10", "asset": "011", "part": "lamp", "delay_minutes": 3}
    pk = call("post", "events", sent, **headers).json()["id"]
    call("patch", f"events/{pk}", {"version": 1, "repair_hours": 1})
    again = call("post", "events", sent, **headers)
    assert (again.status_code, again.json()["id"]) == (200, pk)
    call("delete", f"events/{pk}?version=2")
    assert call("post", "events", sent, **headers).status_code == 409
    assert call("post", "events", sent, **{"Idempotency-Key": "new"}).status_code == 201


@pytest.mark.parametrize(("distance", "status"), [(10_090, 422), (11_000, 201), (0, 201)])
def test_a_lower_reading_for_one_moment_must_be_a_new_meters(small, call, distance, status):
    reading = {"asset": "T1", "date": "2024-04-20", "distance": 10_900}
    call("post", "usage", reading)
    assert call("post", "usage", reading | {"distance": distance}).status_code == status


def test_an_unknown_filter_is_refused(small, call):
    assert list(call("get", "events?colour=red").json()["fields"]) == ["colour"]
