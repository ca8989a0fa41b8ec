from datetime import datetime

import pytest

from railrams import Settings, analyze, read_tables

# Each train runs 100 km a day, and the records end after 100 days.
FLEET = {
    "assets": (
        "asset,parent,type,in_service|T1,,set,2024-01-01|A,T1,car,|T2,,set,2024-01-01|B,T2,car,"
    ),
    "usage": (
        "asset,date,distance|T1,2024-01-01,0|T1,2024-04-10,10000|T2,2024-01-01,0|T2,2024-04-10,10000"
    ),
    "bom": "type,subsystem,part,position|car,Brakes,pad,1",
}


@pytest.fixture
def analysed(write):
    def run(events="", parts="part,inspection_interval|pad,30 days"):
        log = "date,asset,kind,part,subsystem|2024-01-01,A,install,pad," + events
        folder = write(**FLEET, events=log, parts=parts)
        return analyze(read_tables(folder), Settings(until=datetime(2024, 4, 10)))

    return run


def overdue(analysis):
    return sorted(analysis.due.filter(status="overdue")["asset", "action"].rows())


def test_an_item_is_due_for_each_action_on_its_own_clock(analysed):
    found = analysed(
        "|2024-03-01,A,inspection,pad,|2024-04-01,B,preventive,pad,",
        "부품,교체주기,점검주기|pad,9000 km,30일",
    )
    assert sorted(found.due["asset", "action", "basis", "meter", "age", "limit"].rows()) == [
        ("A", "inspect", "current-inspection", "days", 40, 30),
        ("A", "replace", "current-interval", "distance", 10_000, 9_000),
    ]


@pytest.mark.parametrize(
    ("events", "late"),
    [
        ("|2024-04-01,T1,inspection,,|2024-02-01,T2,inspection,,", "B"),
        ("|2024-04-01,T1,inspection,,Brakes|2024-04-01,T2,inspection,,Doors", "B"),
        # This log records the pad's own inspections, so a train's examination is not one.
        (
            "|2024-04-01,T1,inspection,,|2024-02-01,A,inspection,pad,|2024-04-01,B,inspection,pad,",
            "A",
        ),
    ],
)
def test_an_examination_of_the_train_inspects_its_parts(analysed, events, late):
    found = analysed(events)
    assert overdue(found) == [(late, "inspect")]
    assert "due-not-inspected" not in {note.code for note in found.notes}


def test_a_log_without_inspections_leaves_the_items_due_and_says_why(analysed):
    found = analysed()
    assert overdue(found) == [("A", "inspect"), ("B", "inspect")]
    assert "due-not-inspected" in {note.code for note in found.notes}


@pytest.mark.parametrize(
    ("stated", "days", "warning"),
    [
        ("4500 km", 45, None),
        ("30", 0.3, "inspection-no-unit"),
        ("500 cycles", None, "inspection-not-used"),
    ],
)
def test_the_interval_is_given_in_days_or_questioned(analysed, stated, days, warning):
    found = analysed(parts=f"part,inspection_interval|pad,{stated}")
    assert found.history.parts["inspection_days"].item() == pytest.approx(days)
    warnings = [note.code for note in found.notes if note.code.startswith("inspection-")]
    assert warnings == [warning] * bool(warning)
