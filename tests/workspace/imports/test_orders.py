"""A second export of the same orders, with numbers and without."""

from datetime import date, timedelta

import pytest
from examples import index
from polars.testing import assert_frame_equal

from railrams import InputError, ReadOptions, analyze, read_tables
from railrams.workspace.imports.steps import import_files
from railrams.workspace.imports.writing import take_back
from railrams.workspace.models import Event, Reading, Workspace
from railrams.workspace.records import suggestions
from railrams.workspace.records.editing import delete_record, save_record
from railrams.workspace.results.live import exact_results
from railrams.workspace.storage.stored_notes import unpack_notes
from railrams.workspace.storage.transactions import changing

HEAD = "WONUM,REPORTDATE,ASSETNUM,PART,WORKTYPE,STATUS,ORIGRECORDID"
FIRST = (
    "1,2024-01-05 08:00,T1,fan,CM,CLOSE,|2,2024-01-20 09:00,T1,pump,CM,INPRG,|"
    "3,2024-01-30 09:00,T2,fan,CM,CLOSE,"
)


@pytest.fixture
def send(site, write):
    def send(rows, head=HEAD, name="orders", options=None, **choices):
        return import_files([write(**{name: f"{head}|{rows}"}) / f"{name}.csv"], options, **choices)

    return send


def failures():
    return index(exact_results().analysis)["failures"]


def notes(batch):
    return {note.code: note for note in unpack_notes(batch.notes)}


def undo(batch):
    with changing(None):
        take_back(batch)
        batch.state = "undone"
        batch.save()


@pytest.mark.parametrize(
    ("now", "count"),
    [
        ("2,2024-01-22,T1,pump,CM,CLOSE,", 3),
        ("2,2024-01-19 07:00,T2,valve,CM,CLOSE,", 3),
        ("2,2024-01-20 09:00,T1,,CM,CLOSE,", 3),
        ("2,2024-01-20 09:00,T1,pump,PM,CLOSE,", 2),
        ("2,2024-01-20 09:00,T1,pump,CM,CAN,", 2),
        ("2,2024-01-20 09:00,T1,pump,CM,CLOSE,1", 2),
    ],
)
def test_an_order_is_updated_whichever_cell_changed_and_undo_puts_it_back(send, write, now, count):
    send(FIRST)
    before = exact_results().analysis.indices
    rows = FIRST.split("|")
    batch = send("|".join([rows[0], now, rows[2]]))
    assert (Event.objects.count(), failures(), batch.outcomes["failure"]) == (3, count, count)
    assert_frame_equal(exact_results().analysis.indices, analyze(read_tables(write())).indices)
    undo(batch)
    assert_frame_equal(exact_results().analysis.indices, before)


def test_two_numbers_are_two_orders_and_a_follow_up_finds_last_months(send):
    send(FIRST)
    batch = send("4,2024-01-30 09:00,T2,fan,CM,CLOSE,|5,2024-02-02 09:00,T1,pump,CM,CLOSE,2")
    assert (batch.outcomes, failures()) == ({"failure": 1, "follow-up": 1}, 4)


def test_what_was_corrected_or_deleted_here_holds(send):
    send(FIRST)
    with changing(None):
        event = Event.objects.get(order="1")
        event.position, event.status = "L", "cancelled"
        save_record(event)
        delete_record(Event.objects.get(order="3"))
    batch = send(FIRST.replace("01-05", "01-06").replace("01-30", "01-29"))
    event.refresh_from_db()
    assert (event.date.day, event.position, event.status) == (6, "L", "cancelled")
    assert batch.outcomes == {"failure": 1, "cancelled": 1, "deleted": 1}


def test_an_older_export_is_pointed_out_and_a_list_with_no_kind_changes_none(send):
    send(FIRST.replace("CM,INPRG", "PM,CAN"))
    assert "orders-reopened" in notes(send(FIRST.replace("CM,INPRG", "PM,INPRG")))
    send("2,2024-01-20 09:00,50", "WONUM,REPORTDATE,cost")
    assert Event.objects.values_list("kind", "cost", "part__part").get(order="2") == (
        "inspection",
        50,
        "pump",
    )


def test_events_from_before_numbers_were_read_take_theirs(send):
    send(FIRST, options=ReadOptions(columns={"order": "", "status": ""}))
    send(FIRST.replace("INPRG", "CAN"))
    assert (Event.objects.exclude(order=None).count(), failures()) == (3, 2)


def test_planned_work_is_no_problem_and_no_history(send):
    ahead = date.today() + timedelta(60)
    batch = send(f"{FIRST}|4,{ahead},T1,fan,PM,WSCH,|5,{ahead},T2,fan,PM,,")
    assert (batch.outcomes, exact_results().analysis.end.year) == (
        {"failure": 3, "planned": 2},
        2024,
    )


LOG = (
    "2024-01-05,T1,fan,failure|2024-01-12,T1,pump,failure|"
    "2024-01-20,T2,fan,failure|2024-01-30,T2,pump,failure"
)
LOG_HEAD = "date,asset,part,kind"


@pytest.mark.parametrize(
    "now",
    [
        "2024-01-14,T1,pump,failure",
        "2024-01-12,T2,pump,failure",
        "2024-01-12,T1,valve,failure",
        "2024-01-12,T1,pump,defect",
    ],
)
def test_without_numbers_a_correction_is_offered_and_can_be_paired(send, now):
    send(LOG, LOG_HEAD)
    corrected = LOG.replace("2024-01-12,T1,pump,failure", now)
    (place,) = notes(batch := send(corrected, LOG_HEAD))["events-resemble"].places
    assert (place.row, Event.objects.count()) == (3, 5)
    undo(batch)
    batch = send(corrected, LOG_HEAD, pair=True)
    assert (batch.counts["events"]["changed"], Event.objects.count()) == (1, 4)
    assert send(corrected, LOG_HEAD).counts["events"]["known"] == 4


def test_a_stored_event_that_the_file_lost_is_listed_but_another_depots_are_not(send):
    send(LOG, LOG_HEAD)
    (place,) = notes(send(LOG.replace("2024-01-12,T1,pump,failure|", ""), LOG_HEAD))[
        "events-missing"
    ].places
    assert Event.objects.get(pk=place.row).date.day == 12
    other = "2024-01-05,X1,fan,failure|2024-01-09,X1,pump,failure|2024-01-31,X2,fan,failure"
    assert not notes(send(other, LOG_HEAD)).keys() & {"events-missing", "events-resemble"}


def test_undo_is_refused_only_where_rows_are_shared(send):
    january, march = send(FIRST), send("7,2024-03-01 08:00,T1,fan,CM,CLOSE,")
    april = send("7,2024-03-01 08:00,T1,fan,CM,CLOSE,|8,2024-04-01 08:00,T1,fan,CM,CLOSE,")
    with pytest.raises(InputError, match="shares rows"):
        undo(march)
    undo(january)
    undo(april)
    assert [event.order for event in Event.objects.all()] == ["7"]


def test_amounts_add_up_over_imports_even_one_month_at_a_time(send):
    send(FIRST)
    head = "Train,Month,km"
    send(
        "|".join(f"T1,2024-0{n},{km}" for n, km in enumerate([900, 700, 950, 600, 850], 1)),
        head,
        "mileage",
    )
    send("T1,2024-05,800|T1,2024-06,1000", head, "mileage")
    assert (Reading.objects.count(), index(exact_results().analysis)["distance"]) == (6, 4950)


def test_an_import_keeps_to_a_forms_length(send):
    long = f"2024-01-05,{'x' * 20_001}"
    with pytest.raises(InputError, match="20,000 characters"):
        send(long, "date,notes", "events")
    send(long, "date,notes", "events", leave_out=True)
    assert len(Event.objects.get().notes) == 20_000


def test_an_offset_means_the_same_in_an_import_and_in_analyze(send, write):
    Workspace.objects.update(time_zone="Asia/Seoul")
    send("2024-01-31T23:30:00-05:00", "date", "events")
    read = read_tables(write(), ReadOptions(time_zone="Asia/Seoul"))
    assert Event.objects.get().date == read["events"]["date"].item()


def test_merging_becomes_a_setting(send):
    send(f"{FIRST}|4,2024-01-07 08:00,T1,fan,CM,CLOSE,", options=ReadOptions(merge_within=3))
    assert (Workspace.get().merge_within, failures()) == (3, 3)


@pytest.fixture
def described(send, engineer):
    rows = [
        f"2024-01-{n + 1:02},T1,{part} fault {n},{part}"
        for n, part in enumerate(["door", "horn"] * 12)
    ]
    rows += ["2024-02-01,T1,horn fault,", "2024-02-02,T2,horn fault,", "2024-02-03,T1,smell,"]
    again = lambda: send("|".join(rows), "date,asset,notes,part", "events")  # noqa: E731
    again()
    assert suggestions.suggest("part", {}, engineer) == 3
    return again


def rests_on():
    analysis = exact_results().analysis
    used = [note.values["count"] for note in analysis.notes if note.code == "suggestions-used"]
    return index(analysis, "part", "horn")["failures"], sum(used)


def test_suggestions_count_as_such_until_confirmed_and_can_be_taken_back(described, engineer):
    assert suggestions.listed("part")["notes", "events"].rows() == [("smell", 1), ("horn fault", 2)]
    assert (rests_on(), described().counts["events"]["known"]) == ((14, 2), 27)
    assert suggestions.confirm("part", {}, engineer, least=0.8) == 2
    assert (rests_on(), described().counts["events"]["new"]) == ((14, 0), 0)
    assert suggestions.take_back("part", None, engineer) == 2
    assert rests_on() == (14, 2)


def test_a_rejected_suggestion_is_not_made_again(described, engineer, call):
    _smell, horn = call("get", "suggestions/part", role="viewer").json()["items"]
    assert call("post", "suggestions/part/review", {"reject": [horn["group"]]}).json() == {
        "events": 2
    }
    assert call("post", "suggestions/part", {}).json() == {"events": 1}
    assert rests_on() == (12, 0)


def test_the_page_confirms_a_mended_label(described, as_role):
    group = suggestions.listed("part")["group"][0]
    posted = {"step": "confirm", "group": group, f"label-{group}": "DOOR"}
    assert as_role("viewer").post("/events/suggestions/", posted).status_code == 403
    page = as_role("engineer").post("/events/suggestions/", posted, follow=True)
    assert (
        "Confirmed for 1 event." in page.text
        and Event.objects.get(notes="smell").part.part == "door"
    )


@pytest.mark.parametrize("written", ['"40,001"', "40.001", "40 001", "000040001", "40001.0"])
def test_a_number_is_the_same_however_a_spreadsheet_wrote_it(send, written):
    for number in "40001", written:
        send(f"{number},2024-01-05 08:00,T1,fan,CM,CLOSE,")
    assert Event.objects.get().order == "40001"


def test_an_export_with_no_rows_changes_nothing(send):
    assert send("").outcomes == {}
    send(FIRST)
    assert (send("").counts["events"]["new"], failures()) == (0, 3)
