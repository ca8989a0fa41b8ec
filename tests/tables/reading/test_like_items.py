"""Like rows on one day are separate failures where the asset holds several such items."""

import pytest

from railrams import ReadOptions, analyze, read_tables

FLEET = {
    "assets": "asset,parent,type|T1,,train|C1,T1,car|C2,T1,car|T2,,train",
    "bom": "type,part,position,quantity,part_of|car,motor,1,,|car,motor,2,,|car,horn,,1,|"
    "car,lamp,saloon,3,|car,lamp,cab,1,|car,bogie,,2,|car,axle,,2,bogie",
}
HEAD = "date,asset,part,position,kind,serial_off"


def log(*rows):
    return "|".join([HEAD, *rows])


@pytest.mark.parametrize(
    ("row", "kept"),
    [
        ("2024-03-01,C1,motor,,,", 2),
        ("2024-03-01,T1,motor,,,", 4),
        ("2024-03-01,C1,axle,,,", 4),
        ("2024-03-01,C1,lamp,saloon,,", 3),
        ("2024-03-01,C1,lamp,cab,,", 1),
        ("2024-03-01,C1,horn,,,", 1),
        ("2024-03-01,C1,motor,1,,", 1),
        ("2024-03-01 08:15,C1,motor,,,", 1),
        ("2024-03-01,C1,motor,,,S1", 1),
        ("2024-03-01,C1,motor,,preventive,", 1),
        ("2024-03-01,C1,wiper,,,", 1),
    ],
)
def test_as_many_are_kept_as_the_asset_holds(write, row, kept):
    tables = read_tables(write(**FLEET, events=log(*[row] * 5)))
    assert (tables["events"].height, tables.set_aside.height) == (kept, 5 - kept)


def test_a_trainset_holds_the_cars_of_that_day(write):
    rows = ["2024-01-01,T1,horn,,,", "2024-03-01,T1,horn,,,"] * 2
    folder = write(**FLEET, moves="asset,date,parent|C2,2024-02-01,T2", events=log(*rows))
    assert read_tables(folder)["events"]["date"].dt.month().sort().to_list() == [1, 1, 3]


@pytest.mark.parametrize(("first", "second", "kept"), [(1, 1, 1), (2, 2, 2), (1, 3, 3), (3, 2, 3)])
def test_what_two_overlapping_files_both_hold_counts_once(write, first, second, kept):
    row = "2024-03-01,C1,lamp,,,"
    folder = write(**FLEET, events1=log(*[row] * first), events2=log(*[row] * second))
    assert read_tables(folder)["events"].height == kept


def test_a_log_that_was_pasted_below_itself_counts_once(write):
    rows = [f"2024-03-0{day},C1,lamp,,," for day in (1, 1, 2, 3, 4, 5)]
    assert read_tables(write(**FLEET, events=log(*rows * 2)))["events"].height == 6


def test_the_user_can_still_drop_them(write):
    folder = write(**FLEET, events=log(*["2024-03-01,C1,motor,,,"] * 2))
    assert read_tables(folder, ReadOptions(duplicates="drop"))["events"].height == 1


def test_they_are_neither_merged_nor_taken_for_follow_ups(write, run_json):
    rows = [f"202{year}-0{month}-01,C1,motor,,," for year in range(4) for month in (1, 7)] * 2
    folder = write(**FLEET, events=log(*rows, "2024-01-01,C2,horn,,,"))
    assert "close-failures" not in [each.code for each in analyze(read_tables(folder)).notes]
    write(events=log(*rows, "2023-07-02,C1,motor,,,"))
    outcomes = run_json("analyze", folder, "--merge-within", 3)["reconciliation"]["outcomes"]
    assert outcomes == [{"outcome": "failure", "rows": 16}, {"outcome": "follow-up", "rows": 1}]
