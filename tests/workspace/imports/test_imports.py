from datetime import datetime

import pytest
from auditlog.models import LogEntry
from examples import DATA, note
from polars.testing import assert_frame_equal
from workspaces import SMALL

from railrams import InputError, ReadOptions, Settings, analyze, read_tables
from railrams.report.render.csv_export import write_csv
from railrams.sample import simulate
from railrams.workspace.imports import steps
from railrams.workspace.imports.steps import import_files
from railrams.workspace.imports.writing import take_back
from railrams.workspace.models import Asset, BillRow, Event, Import, Part, Reading, Workspace
from railrams.workspace.records.editing import delete_record, save_record
from railrams.workspace.records.exports import exported_tables
from railrams.workspace.results.live import exact_results
from railrams.workspace.storage import jobs
from railrams.workspace.storage.stored_notes import unpack_notes
from railrams.workspace.storage.transactions import changing


def written(folder, frames):
    folder.mkdir(exist_ok=True)
    for name, frame in frames.items():
        with (folder / f"{name}.csv").open("wb") as stream:
            write_csv(frame, stream)
    return folder


def changes(batch):
    return {
        table: (n["new"], n["changed"])
        for table, n in batch.counts.items()
        if n["new"] or n["changed"]
    }


@pytest.fixture(params=["depot", "depot-korean", "sample", "toronto", "new-york"])
def files(request, tmp_path):
    if request.param == "sample":
        return written(tmp_path / "sample", simulate())
    if request.param.startswith("depot"):
        return DATA / request.param
    name = {
        "toronto": "toronto/ttc-subway-delay-data-2024.xlsx",
        "new-york": "new-york/subway-mdbf.csv",
    }
    return request.getfixturevalue("real_data") / name[request.param]


def test_a_workspace_gives_the_figures_of_analyze_and_its_export_changes_nothing(
    site, files, tmp_path
):
    import_files([files], leave_out=True)
    expected = analyze(read_tables(files))
    export = written(tmp_path / "export", before := exported_tables())
    for found in exact_results().analysis, analyze(read_tables(export), Settings()):
        assert_frame_equal(found.indices, expected.indices, rel_tol=1e-9)
        assert_frame_equal(found.due, expected.due, rel_tol=1e-6)
        assert found.distance_unit == expected.distance_unit
    assert changes(import_files([export])) == changes(import_files([files], leave_out=True)) == {}
    assert all(frame.equals(before[name]) for name, frame in exported_tables().items())


def test_an_overlapping_file_adds_only_what_is_new_and_fills_in_the_rest(small, write):
    rows = "2024-03-01,021,Relay,R,3|2024-03-09,21,relay,L,"
    batch = import_files([write(events=f"date,asset,part,position,downtime_hours|{rows}")])
    assert changes(batch) == {"events": (1, 1)}
    assert list(
        Event.objects.filter(asset__asset="021")
        .order_by("date")
        .values_list("delay_minutes", "downtime_hours")
    ) == [(2, 3), (None, None)]
    assert Part.objects.count() == 2


def test_like_failures_in_one_file_stay_two_and_come_only_once(site, write):
    assert changes(import_files([write(events="date,code|2024-01-01,X|2024-01-01,X")])) == {
        "events": (2, 0)
    }
    assert changes(
        import_files([write(events="date,code|2024-01-01,X|2024-01-01,X|2024-01-01,X")])
    ) == {"events": (1, 0)}


def test_no_import_brings_back_what_was_corrected_or_deleted(small, write):
    with changing(None):
        first, second = Event.objects.filter(part__part="relay")
        first.date = datetime(2024, 2, 2)
        save_record(first)
        delete_record(second)
    batch = import_files([write(events=SMALL["events"])])
    assert (changes(batch), batch.counts["events"]["overruled"]) == ({}, 2)


def test_it_is_all_or_nothing_unless_rows_are_left_out(site, write):
    folder = write(
        events="date,asset|2024-01-01,A|soon,B|2999-01-01,C|2024-02-01,D", assets="asset|A|D"
    )
    with pytest.raises(InputError, match="soon"):
        import_files([folder])
    assert (Event.objects.count(), Asset.objects.count(), Import.objects.count()) == (0, 0, 0)
    assert changes(import_files([folder], leave_out=True))["events"] == (2, 0)


def test_a_circle_across_two_imports_is_refused(small, write):
    with pytest.raises(InputError, match="inside themselves"):
        import_files([write(assets="asset,parent|T1,011")])


def test_miles_are_converted_to_the_workspaces_unit(small, write):
    import_files([write(usage="asset,date,distance (miles)|T1,2024-05-01,10000")])
    assert Reading.objects.latest("date").distance == pytest.approx(16093.44)


def test_an_undo_puts_everything_back(small, write):
    before = exported_tables()
    batch = import_files(
        [
            write(
                parts="part,stock|relay,9|fan,1",
                assets="asset,parent|T3,|031,T3",
                events="date,asset,part|2024-03-05,031,fan",
            )
        ]
    )
    with changing(None):
        take_back(batch)
    assert all(frame.equals(before[name]) for name, frame in exported_tables().items())
    assert (Asset.objects.count(), Part.objects.count()) == (5, 2)


def test_an_undo_takes_nothing_that_a_later_import_relies_on(small, write):
    first = Import.objects.get()
    import_files([write(events=SMALL["events"])])
    with pytest.raises(InputError, match="Undo that first"), changing(None):
        take_back(first)


def test_an_undo_keeps_the_assets_that_other_records_name(small, write):
    first = Import.objects.get()
    import_files([write(events="date,asset|2024-03-07,011")])
    with changing(None):
        take_back(first)
    assert list(Event.objects.values_list("asset__asset", "asset__listed")) == [("011", False)]


@pytest.mark.django_db(transaction=True)
def test_the_match_is_remembered_for_next_months_file(site, engineer):
    def uploaded(text):
        batch = steps.upload(engineer, [("log.csv", text.encode())])
        jobs.run_waiting()
        batch.refresh_from_db()
        return batch

    batch = uploaded("When,Wagon\n02/01/2024,7")
    batch.sheets[0] |= {"table": "events", "columns": {"date": "When", "asset": "Wagon"}}
    for state, more in (
        ("checking", {"sheets": batch.sheets, "options": {"date_order": "dmy"}}),
        ("importing", {}),
    ):
        steps.advance(batch.pk, state, engineer, **more)
        jobs.run_waiting()
    assert Event.objects.get().date == datetime(2024, 1, 2)
    again = uploaded("wagon,when\n8,02/02/2024")
    assert (again.sheets[0]["columns"], again.options) == (
        {"date": "when", "asset": "wagon"},
        {"date_order": "dmy"},
    )
    assert LogEntry.objects.filter(actor=engineer, changes__state__1="done").exists()


def edit(record, **cells):
    with changing(None):
        vars(record).update(cells)
        save_record(record)


def warnings(batch):
    return [note.code for note in unpack_notes(batch.notes) if note.level == "warning"]


def test_an_old_name_means_the_record_that_was_renamed(small, write):
    with changing(None):
        delete_record(Event.objects.get(part__part="lamp"))
    edit(Part.objects.get(part="relay"), part="door relay")
    edit(Asset.objects.get(asset="011"), asset="0011A")
    batch = import_files([write(**SMALL)])
    assert (changes(batch), Event.objects.count()) == ({}, 2)
    assert warnings(batch).count("renamed") == 2


def test_a_correction_holds_while_the_files_other_cells_are_taken(small, write):
    edit(Event.objects.get(delay_minutes=7), position="R", delay_minutes=3)
    batch = import_files([write(events=SMALL["events"].replace("shut", "shut; closed"))])
    event = Event.objects.get(notes="door stayed shut; closed")
    assert (changes(batch), event.position, event.delay_minutes) == ({"events": (0, 1)}, "R", 3)


def test_a_second_failure_that_day_does_not_overwrite_a_corrected_one(small, write):
    edit(Event.objects.get(delay_minutes=7), notes="seen")
    batch = import_files([write(events=SMALL["events"] + "|2024-02-01,011,relay,L,welded,1,again")])
    assert changes(batch) == {"events": (1, 0)}


@pytest.mark.parametrize(
    ("row", "expected", "warned"),
    [
        ("2024-02-01,011,relay,L,7", {}, []),
        ("2024-02-01,011,relay,L,1", {"events": (0, 1)}, ["overwrites"]),
        ("2024-02-01 14:45,011,relay,L,7", {"events": (1, 0)}, ["events-resemble", "may-repeat"]),
        ("2024-02-01,011,relay,R,7", {"events": (1, 0)}, ["events-resemble", "may-repeat"]),
        ("2024-02-02,011,relay,L,7", {"events": (1, 0)}, []),
    ],
)
def test_a_row_with_no_time_is_the_event_of_that_day(small, write, row, expected, warned):
    Event.objects.filter(delay_minutes=7).update(date=(timed := datetime(2024, 2, 1, 14, 30)))
    batch = import_files(
        [write(events=f"date,asset,part,position,delay_minutes,mode|{row},welded")]
    )
    assert (changes(batch), warnings(batch)) == (expected, warned)
    assert Event.objects.filter(date=timed).exists()


def test_filling_in_a_column_of_the_bill_adds_no_position(small, write):
    batch = import_files([write(bom=SMALL["bom"].replace("Lighting,,", "Lighting,Saloon,"))])
    assert changes(batch) == {"bom": (0, 1)}
    batch = import_files([write(bom=SMALL["bom"].replace("Control", "Controls"))])
    assert "may-repeat" in warnings(batch)


def test_an_undo_takes_no_corrected_row_that_a_later_import_has_too(small, write):
    first = Import.objects.get()
    edit(Event.objects.get(delay_minutes=7), date=datetime(2024, 2, 2))
    import_files([write(events="date,asset,part,position|2024-02-01,011,relay,L")])
    with pytest.raises(InputError, match="Undo that first"), changing(None):
        take_back(first)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("name", ["고장" * 60 + ".csv", "nul.csv", "../a:b.csv"])
def test_an_upload_may_have_any_name(site, engineer, name):
    batch = steps.upload(engineer, [(name, b"date\n2024-01-01")])
    jobs.run_waiting()
    batch.refresh_from_db()
    assert (batch.state, batch.errors) == ("matching", [])


def test_an_undo_of_a_log_keeps_what_later_tables_said_of_its_names(site, write):
    first = import_files([folder := write(events=SMALL["events"])])
    (folder / "events.csv").unlink()
    import_files([write(**{name: text for name, text in SMALL.items() if name != "events"})])
    before = exported_tables()
    with changing(None):
        take_back(first)
    after = exported_tables()
    assert not Event.objects.exists()
    assert all(after[name].equals(before[name]) for name in ("assets", "parts", "bom", "usage"))


@pytest.mark.parametrize("deleted", [True, False])
def test_a_row_with_no_time_brings_back_no_timed_event(small, write, deleted):
    import_files([write(events="date,asset,part,position|2024-03-09 08:10,011,relay,R")])
    event = Event.objects.latest("id")
    if deleted:
        with changing(None):
            delete_record(event)
    else:
        edit(event, asset_id=Asset.objects.get(asset="012").pk)
    before = list(Event.objects.values())
    import_files([write(events="date,asset,part,position|2024-03-09,011,relay,R")])
    assert list(Event.objects.values()) == before


@pytest.mark.parametrize(("asset", "warned"), [("T1", True), ("012", False), ("T2", False)])
def test_a_row_that_names_the_train_may_repeat_one_of_its_car(small, write, asset, warned):
    batch = import_files([write(events=f"date,asset,part,position|2024-02-01,{asset},relay,L")])
    assert ("may-repeat" in warnings(batch)) == warned


def test_a_stock_count_is_taken_even_if_it_was_once_corrected(small, write):
    edit(Part.objects.get(part="relay"), stock=20)
    import_files([write(parts="part,stock|relay,5")])
    assert Part.objects.get(part="relay").stock == 5


def test_events_at_a_deleted_position_are_pointed_out(small):
    with changing(None):
        delete_record(BillRow.objects.get(position="L"))
    assert "other-position" in {note.code for note in exact_results().analysis.notes}


def test_a_timed_row_is_not_taken_for_an_event_that_was_moved_away(small, write):
    edit(Event.objects.get(delay_minutes=7), asset_id=Asset.objects.get(asset="012").pk)
    row = "date,asset,part,position,notes|2024-02-01 18:00,011,relay,L,another"
    assert "may-repeat" in warnings(import_files([write(events=row)]))
    found = Event.objects.exclude(notes=None).values_list("asset__asset", "notes")
    assert set(found) == {("012", "door stayed shut"), ("011", "another")}


def test_a_renaming_outlives_the_undo_of_the_log_that_first_used_the_name(site, write):
    first = import_files([folder := write(events="date,asset|2024-02-01,T1")])
    (folder / "events.csv").unlink()
    import_files([write(assets="asset,type|T1,car")])
    edit(Asset.objects.get(), asset="T01")
    with changing(None):
        take_back(first)
    import_files([folder])
    assert Asset.objects.get().asset == "T01"


def test_a_renamed_part_stays_excluded(small):
    Workspace.objects.update(excluded=["lamp", "gone"])
    edit(Part.objects.get(part="lamp"), part="LED")
    analysis = exact_results().analysis
    assert analysis.indices.filter(level="fleet")["failures"].item() == 2
    assert note(analysis, "excluded-unknown").values["names"] == ["gone"]


@pytest.mark.parametrize(
    "written",
    [
        "2024-03-31T20:00:00Z",
        "2024-03-31 16:30:00-03:30",
        "2024-04-01 05:00-06:30",
        "2024-04-01 05:00",
        "4/1/2024 5:00 AM KST",
    ],
)
def test_a_date_with_an_offset_goes_onto_the_depots_clock(site, write, written):
    Workspace.objects.update(time_zone="Asia/Seoul")
    import_files([write(events=f"date,asset|{written},A")], ReadOptions(date_order="mdy"))
    assert Event.objects.get().date == datetime(2024, 4, 1, 5)
