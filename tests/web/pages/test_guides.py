import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from railrams.workspace.guides.fault_finding import Fault, causes_seen, diagnosis_faults, past_cases
from railrams.workspace.imports.steps import import_files
from railrams.workspace.models import Guide, Picture, RepairRequest

PROCEDURE = {
    "kind": "procedure",
    "title": "Swap",
    "part": "relay",
    "steps": [{"text": "Isolate"}, {"text": "Swap"}],
}


@pytest.fixture
def coded(small, write):
    rows = [
        "A-05-08-1-1-D1,접점이 타서 출입문 안 열림",
        "A-05-08-1-1-D1,",
        "A-05-08-4-1-D1,",
        "A-05-01-1-1-D1,",
        "A-06-01-1-1-D1,",
    ]
    events = "|".join(f"2024-03-1{n},012,relay,{row}" for n, row in enumerate(rows))
    segments = (
        "segment,value,description|symptom,05,Sticks or jams|cause,08,Bad contact|"
        "cause,01,Wear|action,1,Replaced|action,4,Cleaned"
    )
    import_files([write(events=f"date,asset,part,code,notes|{events}", segments=segments)])


def test_causes_and_remedies_are_ranked_by_the_fleets_own_cases(coded):
    assert causes_seen(Fault(part="relay", symptom="05")) == [
        ("Bad contact", 3, [("Replaced", 2), ("Cleaned", 1)]),
        ("Wear", 1, [("Replaced", 1)]),
    ]


@pytest.mark.parametrize(
    ("text", "count"),
    [("접점", 1), ("출입문이", 2), ("DOOR shut", 1), ("고착", 4), ("마모 jams", 1), ("100%", 0)],
)
def test_past_cases_are_found_in_either_language(coded, text, count):
    assert past_cases(Fault(text=text)).count() == count


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ([{"yes": 2}, {"remedy": "x"}], "both answers"),
        ([{"yes": 2, "no": 3}, {"remedy": "x"}], "does not exist"),
        ([{"yes": 2, "no": 3}, {"yes": 1, "no": 3}, {"remedy": "x"}], "circle"),
        ([{"remedy": "x"}, {"remedy": "y"}], "No answer leads"),
    ],
)
def test_a_diagnosis_must_end_in_remedies(steps, cause):
    assert cause in " ".join(diagnosis_faults(steps).values())


def test_a_started_order_keeps_its_version_of_the_procedure(working, call):
    guide = call("post", "guides", PROCEDURE).json()
    asked = call(
        "post",
        "requests",
        {"asset": "012", "part": "relay", "position": "L", "action": "replace", "note": "hums"},
    ).json()
    call("post", f"requests/{asked['id']}/order", {"assignee": "technician"})
    address = f"orders/{RepairRequest.objects.get(pk=asked['id']).order.pk}"
    call("post", f"{address}/start", role="technician")
    call(
        "post",
        "guides",
        PROCEDURE | {"id": guide["id"], "version": 1, "steps": [{"text": "Just swap"}]},
    )
    assert [
        len(each["steps"]) for each in call("get", f"guides/{guide['id']}/versions").json()
    ] == [2, 1]
    done = {"outcome": "replaced", "date": "2024-04-01", "steps_done": [1]}
    assert "left out: 2" in call("post", f"{address}/complete", done).json()["detail"]
    assert (
        call("post", f"{address}/complete", done | {"steps_done": [1, 2]}).json()["state"]
        == "completed"
    )
    assert call("post", f"{address}/sign-off").json()["signed_off_by"] == "engineer"


def png():
    Image.new("RGBA", (3200, 800)).save(made := io.BytesIO(), "PNG")
    return made.getvalue()


@pytest.mark.parametrize(
    ("content", "kept"),
    [
        (png(), True),
        (b"<svg onload='x'/>", False),
        (png()[:200], False),
        (png() + bytes(10**7), False),
    ],
    ids=range(4),
)
def test_only_true_pictures_of_bounded_size_are_kept(small, as_role, content, kept):
    given = {
        "kind": "procedure",
        "title": "x",
        "step-TOTAL_FORMS": 1,
        "step-INITIAL_FORMS": 0,
        "step-0-text": "Look",
    }
    client = as_role("engineer")
    answer = client.post(
        "/guides/add/", given | {"step-0-upload": SimpleUploadedFile("a.png", content)}
    )
    assert (Picture.objects.count(), Guide.objects.count(), "at most 10 MB" in answer.text) == (
        kept,
        kept,
        not kept,
    )
    if kept:
        served = client.get(f"/pictures/{Guide.objects.get().latest.steps[0]['picture']}.jpg")
        assert Image.open(io.BytesIO(served.content)).size == (1600, 400)


def test_a_subsystems_cases_include_those_that_a_code_puts_there(small, write):
    events = "date,asset,code|2024-03-02,011,D1|2024-03-03,012,D1|2024-03-04,021,D1"
    import_files([write(events=events, codes="code,description,subsystem|D1,obstruction,Doors")])
    seen = causes_seen(Fault(subsystem="Doors"))
    assert [each[:2] for each in seen] == [("obstruction", 3), ("relay: welded", 2)]
