"""Ordinary files that are easily read wrongly."""

from datetime import datetime, timedelta

import openpyxl
import pandas as pd
import polars as pl
import pytest
import xlsxwriter
from examples import codes, note

from railrams import InputError, Lifetimes, ReadOptions, fit, read_lifetimes, read_tables


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_times_and_durations_in_either_epoch(tmp_path, from_1904):
    with xlsxwriter.Workbook(path := tmp_path / "log.xlsx", {"date_1904": from_1904}) as book:
        sheet, clock = book.add_worksheet(), book.add_format({"num_format": "[h]:mm"})
        sheet.write_row(0, 0, ["date", "time", "downtime_hours"])
        for row, (time, days) in enumerate([(24.5 / 24, 26 / 24), (0.25, 70.5), (0.5, 0.0625)], 1):
            sheet.write(row, 0, 45_356 - 1462 * from_1904)
            sheet.write_row(row, 1, [time, days], clock)
    assert read_tables(path)["events"]["date", "downtime_hours"].rows() == [
        (datetime(2024, 3, 6, 0, 30), 26),
        (datetime(2024, 3, 5, 6), 1692),
        (datetime(2024, 3, 5, 12), 1.5),
    ]


def workbook(tmp_path, **cells):
    book = openpyxl.Workbook()
    for at, value in ({"A1": "date", "B1": "cost", "A2": "2024-03-05"} | cells).items():
        book.active[at] = value
    book.save(path := tmp_path / "events.xlsx")
    return path


def test_a_formula_with_no_stored_value_is_a_problem(tmp_path):
    found = note(read_tables(workbook(tmp_path, B2="=2+3")), "formulas-without-values")
    assert [(place.row, place.column) for place in found.places] == [(2, "B")]


@pytest.mark.parametrize("cell", ["BD1048576", "Z900000", "XFD3000"])
def test_a_far_stray_cell_is_named_before_anything_is_loaded(tmp_path, cell):
    with pytest.raises(InputError, match=f"{cell}|too large"):
        read_tables(workbook(tmp_path, **{cell: "x"}))


@pytest.mark.parametrize("row", ["B,door 1,2,7", "B,door 1,2,,7", '"B",door 1,2,,,,7'])
def test_surplus_fields_late_in_the_file(write, row):
    rows = [f"2024-03-05,A{n},x,1" for n in range(300)]
    tables = read_tables(
        write(events="|".join(["date,asset,notes,delay_minutes", *rows, "", f"2024-03-06,{row}"]))
    )
    assert (tables["events"].height, note(tables, "too-many-fields").places[0].row) == (300, 303)


def test_markers_for_nothing_and_spacing_make_no_names(write):
    rows = "2024-01-01,North/East,NA|2024-01-02,North / East,None|2024-01-03,North/ East,fan"
    events = read_tables(write(events=f"date,line,part|{rows}"))["events"]
    assert (events["line"].n_unique(), events["part"].to_list()) == (1, [None, None, "fan"])


def test_an_option_is_not_blamed_for_a_file_that_was_refused(write):
    folder = write(
        events="date,asset|2024-02-01,T1", fuel="Vehicle,Fill Date,Litres|T1,2024-01-03,5"
    )
    with pytest.raises(InputError) as refused:
        read_tables(
            folder, ReadOptions(tables={"fuel": "usage"}, columns={"usage.date": "Fill Date"})
        )
    assert codes(refused.value) == ["missing-column"]


def test_an_offset_is_moved_to_the_depots_clock(write):
    folder = write(events="date|2024-01-31T23:30:00-05:00|2024-02-01T04:30:00Z|2024-02-01 13:30")
    tables = read_tables(folder, ReadOptions(time_zone="Asia/Seoul", duplicates="keep"))
    assert set(tables["events"]["date"]) == {datetime(2024, 2, 1, 13, 30)}
    assert "Asia/Seoul" in note(tables, "times-moved").message


def lives(write, text, **options):
    found = read_lifetimes(write(data=text), ReadOptions(**options)).lives
    return list(found.age), list(found.failed)


@pytest.mark.parametrize(
    "text",
    [
        "age,F/S|10,F|20,S",
        "age,Result|10,Fail|20,Pass",
        "수명,결과|10,고장|20,정상",
        "수명,고장 유무|10,O|20,X",
        "수명,고장유무|10,유|20,무",
        "age,category|10,F|20,C",
        "Bench test||hours  failed|-------------|10    1|20    0",
    ],
)
def test_statuses_as_people_write_them(write, text):
    assert lives(write, text) == ([10, 20], [True, False])


@pytest.mark.parametrize(
    "column", ["Result,O,X", "Result,1,0", "failed,X,O", "ok?,1,0", "flag,F,Q"]
)
def test_a_status_that_cannot_be_told_is_asked_about(write, column):
    header, one, other = column.split(",")
    text = f"age,{header}|10,{one}|20,{other}"
    with pytest.raises(InputError, match="which items failed"):
        lives(write, text)
    answer = {"columns": {"failed": header}, "words": {one: "failure", other: "suspension"}}
    assert lives(write, text, **answer) == ([10, 20], [True, False])


def test_one_column_with_thousands_separators(write):
    assert lives(write, "hours|1,200|950|12,400")[0] == [1200, 950, 12_400]
    assert lives(write, "1,200|950|12,400")[0] == [1200, 950, 12_400]
    assert lives(write, "1,200\tF|12,400\tS", decimal="point") == ([1200, 12_400], [True, False])


def test_a_table_with_no_status_says_so_before_its_result(write, run):
    output = run("fit", write(data="age,rig|5,a|7,b|9,a|12,b")).stdout
    assert output.index("no status column") < output.index("Weibull")


@pytest.mark.parametrize("column", [pd.Series, pl.Series])
def test_durations_are_ages_in_days(column):
    days, failed = [30, 45, 70, 90], [1, 1, 0, 1]
    found = fit(Lifetimes(age=column([timedelta(n) for n in days]), failed=failed))
    assert found.parameters == fit(Lifetimes(age=days, failed=failed)).parameters
