"""Importing, exporting and undoing moves, scopes, serials, and like failures."""

from datetime import datetime

import pytest
from examples import note
from polars.testing import assert_frame_equal

from railrams import InputError, ReadOptions, read_tables
from railrams.report.render.csv_export import write_csv
from railrams.workspace.imports.steps import dry_run, import_files
from railrams.workspace.imports.writing import take_back
from railrams.workspace.models import Asset, Event, Move, ScopeRow, Serial
from railrams.workspace.records.editing import save_record
from railrams.workspace.records.exports import exported_tables
from railrams.workspace.storage.frames import content, stored_tables
from railrams.workspace.storage.transactions import changing

NEW = {
    "moves": "asset,date,parent,line,depot|012,2024-02-01,-,,|012,2024-03-01,T9,,|"
    "T1,2024-02-15,,2,North",
    "scopes": "scope,part|C4,relay|C4,filter",
    "serials": "serial,part,supplier,batch|S1,relay,A,007|S1,lamp,B,|S2,,A,",
    "events": "date,asset,part,kind,scope,found|2024-03-05,T1,,overhaul,c4,|"
    "2024-03-06,011,lamp,failure,,examination",
}


def exported(folder):
    folder.mkdir()
    for name, frame in exported_tables().items():
        with (folder / f"{name}.csv").open("wb") as stream:
            write_csv(frame, stream)
    return folder


def added(batch):
    return sum(n["new"] + n["changed"] for n in batch.counts.values())


def test_the_new_tables_come_in_go_out_and_are_taken_back(small, write, tmp_path):
    batch = import_files([write(**NEW)])
    assert list(Move.objects.order_by("date").values_list("parent", flat=True)) == ["-", None, "T9"]
    assert Serial.objects.get(supplier="A", serial="S1").batch == "007"
    assert Event.objects.get(kind="overhaul").scope == "C4"
    assert not Asset.objects.get(asset="T9").listed
    read, stored = read_tables(out := exported(tmp_path / "out")), stored_tables()
    for table in NEW:
        assert_frame_equal(read[table][list(content(table))], stored[table][list(content(table))])
    assert dry_run([out], ReadOptions()).counts["moves"]["known"] == 3
    with changing(None):
        take_back(batch)
    assert not any(model.objects.exists() for model in (Move, ScopeRow, Serial))
    assert not Asset.objects.filter(asset="T9").exists()


def test_a_later_file_corrects_and_completes_the_stored_rows(small, write):
    folder = write(**NEW)
    import_files([folder])
    write(moves="asset,date,line|T1,2024-02-15,3", serials="serial,part|S2,relay")
    assert added(import_files([folder])) == 2
    assert Move.objects.values_list("line", "depot").get(asset__asset="T1") == ("3", "North")
    assert Serial.objects.get(serial="S2").part.part == "relay"


def test_a_move_whose_date_was_corrected_is_not_stored_twice(small, write):
    folder = write(moves="asset,date,line|T1,2024-02-01,2")
    import_files([folder])
    with changing(None):
        move = Move.objects.get()
        move.date = datetime(2024, 2, 10)
        save_record(move)
    assert added(import_files([folder])) == 0
    import_files([write(moves="asset,date,line|T1,2024-02-01,2|T1,2024-02-10,3")])
    assert Move.objects.filter(date=move.date).get().line == "3"


def test_moves_that_ever_put_an_asset_inside_itself_are_refused(small, write):
    folder = write(moves="asset,date,parent|T1,2024-02-01,011|011,2024-03-01,-")
    with pytest.raises(InputError, match="From 2024-02-01, these assets would be inside"):
        import_files([folder])
    import_files([write(moves="asset,date,parent|T1,2024-03-01,011|011,2024-03-01,-")])
    assert [each.asset for each in Asset.objects.get(asset="012").lineage()] == ["012", "T1", "011"]


def test_another_line_in_a_list_of_assets_is_said_to_rewrite_the_past(small, write):
    plan = dry_run([write(assets="asset,line,depot|T1,2,North|T2,2,South")], ReadOptions())
    assert [place[1:] for place in note(plan, "rewrites-the-past").places] == [(2, "line", "1 → 2")]


def test_todays_list_of_assets_does_not_undo_a_move(small, write):
    import_files([write(moves="asset,date,line|T1,2024-02-01,2")])
    assert added(import_files([write(assets="asset,line|T1,2") / "assets.csv"])) == 0
    assert Asset.objects.get(asset="T1").line == "1"


def test_like_failures_go_by_the_stored_bill(small, write, tmp_path):
    folder = write(events="date,asset,part" + "|2024-03-05,011,Relay" * 3)
    assert added(import_files([folder])) == 2
    assert added(import_files([folder])) == 0
    assert read_tables(exported(tmp_path / "out"))["events"].height == Event.objects.count() == 5
