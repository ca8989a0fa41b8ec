import csv
import io
import re
from datetime import datetime

import openpyxl
import pytest
from auditlog.models import LogEntry
from django.db import IntegrityError, transaction

from railrams.workspace.imports.steps import import_files
from railrams.workspace.models import Asset, Event, Part, Reading, Workspace
from railrams.workspace.storage.frames import MODELS

FAILURE = {"asset": "T1", "part": "relay", "date": "2024-03-20T10:00", "delay_minutes": 6}


def hidden(answer, name):
    return re.search(rf'name="{name}" value="([^"]*)"', answer.text)[1]


def place(car, position):
    return f"{Asset.objects.get(asset=car).pk}:{position}"


def test_a_change_is_kept_and_a_stale_edit_is_caught(small, as_role):
    part, client = Part.objects.get(part="relay"), as_role("engineer")
    address, given = f"/parts/{part.pk}/edit/", {"part": "relay", "version": 1}
    assert client.post(address, given | {"stock": 7}).status_code == 302
    entry = LogEntry.objects.get(object_id=part.pk, action=1, content_type__model="part")
    assert (entry.actor.username, entry.changes["stock"]) == ("engineer", [5, 7])
    answer = client.post(address, given | {"stock": 99})
    assert (answer.status_code, hidden(answer, "version"), hidden(answer, "stock")) == (
        409,
        "2",
        "99",
    )
    assert "5 → 7" in answer.text
    assert Part.objects.get(pk=part.pk).stock == 7


@pytest.mark.parametrize(
    ("table", "given", "cause"),
    [
        ("events", {"date": "2024-03-01", "asset": "nope", "kind": "failure"}, "not known here"),
        ("events", {"date": "2023-03-01", "asset": "011", "kind": "failure"}, "not in service"),
        ("events", {"date": "2099-03-01", "kind": "failure"}, "future"),
        (
            "events",
            {
                "date": "2024-03-01",
                "asset": "011",
                "part": "relay",
                "position": "X",
                "kind": "failure",
            },
            "L, R",
        ),
        ("events", {"date": "2024-03-01", "kind": "failure", "cost": "nan"}, "Enter a number"),
        ("usage", {"date": "2024-05-01", "asset": "T1"}, "Give the distance"),
        ("usage", {"date": "2024-05-01", "asset": "T1", "distance": 9}, "the meter read 10,000"),
        ("usage", {"date": "2024-05-01", "asset": "T1", "distance": 120_000}, "usual pace"),
        ("assets", {"asset": "t1"}, "exists already"),
        (
            "assets",
            {"asset": "X", "in_service": "2024-02-01", "retired": "2024-01-01"},
            "before it enters",
        ),
        ("bom", {"type": "car", "part": "new", "part_of": "new"}, "inside themselves"),
        ("segments", {"segment": "symptom", "value": "123"}, "0 to 99"),
    ],
)
def test_a_bad_record_is_explained_and_nothing_is_stored(small, as_role, table, given, cause):
    before = [model.objects.count() for model in MODELS.values()]
    assert cause in as_role("engineer").post(f"/{table}/add/", given).text
    assert [model.objects.count() for model in MODELS.values()] == before


def test_the_database_itself_refuses_nonsense(small):
    for rows, cells in (
        (Event, {"kind": "nonsense"}),
        (Event, {"status": "nonsense"}),
        (Event, {"delay_minutes": -1}),
        (Reading, {"distance": None}),
        (Part, {"failure_cost": 0}),
        (Asset, {"retired": datetime(2000, 1, 1)}),
    ):
        with pytest.raises(IntegrityError), transaction.atomic():
            rows.objects.update(**cells)


def test_a_part_in_use_is_not_deleted(small, as_role):
    answer = as_role("engineer").post(f"/parts/{Part.objects.first().pk}/delete/", {"version": 1})
    assert (answer.status_code, "other records name it" in answer.text) == (400, True)


def test_a_likely_duplicate_is_saved_only_once_confirmed_and_a_second_click_adds_nothing(
    small, as_role
):
    client = as_role("technician")
    given = FAILURE | {
        "place": place("012", "R"),
        "reference": hidden(client.get("/record-failure/"), "reference"),
    }
    assert [client.post("/record-failure/", given).status_code for _ in "12"] == [302, 302]
    event = Event.objects.get(date=datetime(2024, 3, 20, 10))
    assert (event.asset.asset, event.position, event.effect) == ("012", "R", "delay")
    warned = client.post("/record-failure/", given := FAILURE | {"place": "?"})
    assert ("recorded already" in warned.text, Event.objects.count()) == (True, 4)
    client.post("/record-failure/", given | {"confirmed": hidden(warned, "confirmed")})
    assert Event.objects.count() == 5


def test_the_time_zone_moves_no_event(small, as_role):
    Workspace.objects.update(time_zone="Asia/Seoul")
    as_role("technician").post("/record-failure/", FAILURE | {"place": "?"})
    Workspace.objects.update(time_zone="America/Toronto")
    assert "2024-03-20 10:00" in as_role("viewer").get("/events/").text


def test_a_list_is_searched_filtered_sorted_paged_and_exported(depot, as_role):
    client, query = (
        as_role("viewer"),
        "/events/?q=relay&asset=T01&kind=failure&until=2023-12-31&sort=-delay_minutes",
    )
    rows = list(
        csv.DictReader(io.StringIO(client.get(f"{query}&export=csv").content.decode("utf-8-sig")))
    )
    expected = Event.objects.filter(
        part__part="door relay", asset__parent__asset="T01", kind="failure", date__year__lte=2023
    )
    assert [float(row["delay_minutes"]) for row in rows] == sorted(
        expected.values_list("delay_minutes", flat=True), reverse=True
    )
    assert f"1 to {len(rows)} of {len(rows)}" in client.get(query).text
    assert f"51 to 100 of {Event.objects.count():,}" in client.get("/events/?page=2").text


@pytest.mark.parametrize("text", ['<img src=x onerror="alert(1)">', "=HYPERLINK(1)"])
@pytest.mark.of_forms
def test_what_users_type_stays_text(site, as_role, tmp_path, text):
    tables = {
        "assets": [["asset", "type", "line"], [text, text, text]],
        "bom": [["type", "subsystem", "unit", "part", "position"], [text] * 5],
        "parts": [["part", "name", "current_interval"], [text, text, 1]],
        "fmea": [["part", "mode", "severity_level", "occurrence_level"], [text, text, 1, 1]],
        "rules": [["view", "group"], [text, text]],
        "usage": [["asset", "date", "distance"], [text, "2024-01-01", 0], [text, "2024-03-01", 90]],
        "events": [
            ["date", "asset", "part", "code", "mode", "serial_on", "notes"],
            ["2024-01-05", *[text] * 6],
        ],
    }
    for name, rows in tables.items():
        with (tmp_path / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    import_files([tmp_path])
    Workspace.objects.update(name=text)
    client, seen, waiting = as_role("administrator"), set(), ["/"]
    while waiting:
        seen.add(address := waiting.pop())
        answer = client.get(address)
        assert answer.status_code == 200, address
        if "csv" in answer["Content-Type"] and "files" not in address:
            assert not [
                c for row in csv.reader(io.StringIO(answer.text)) for c in row if c.startswith("=")
            ], address
        elif "sheet" in answer["Content-Type"]:
            book = openpyxl.load_workbook(io.BytesIO(answer.content))
            assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"], (
                address
            )
        elif "html" in answer["Content-Type"]:
            assert "<img src=x" not in answer.text, address
            links = {
                each.replace("&amp;", "&")
                for each in re.findall(r'<a [^>]*href="(/[^"]*)"', answer.text)
            }
            # The calendar has a next month without end.
            links = {each for each in links if not re.search(r"sort=|plan/\?month=", each)}
            waiting += links - seen - set(waiting)
    assert len(seen) > 80
