from datetime import datetime

import pytest
from examples import codes

from railrams import InputError, ReadOptions, read_tables


def dates(write, *cells, **options):
    folder = write(events="date;code|" + "|".join(f"{cell};{n}" for n, cell in enumerate(cells)))
    return read_tables(folder, ReadOptions(**options))["events"]["date"].to_list()


@pytest.mark.parametrize(
    "text",
    [
        "2021-03-05",
        "2021.03.05",
        "2021. 3. 5.",
        "2021/3/5",
        "2021년 3월 5일",
        "21년 3월 5일",
        "2021년 3월 5일 금요일",
        "2021-03-05(금)",
        "20210305",
        "5 Mar 2021",
        "05-MAR-21",
        "5th March 2021",
        "Friday, March 5, 2021",
        "44260",
        "２０２１-０３-０５",
        "2021-03-05 12:00 AM",
    ],
)
def test_a_day_however_written(write, text):
    assert dates(write, text) == [datetime(2021, 3, 5)]


@pytest.mark.parametrize(
    "text",
    [
        "2021-03-05 14:30",
        "2021-03-05T14:30:00.000",
        "2021-03-05 2:30 PM",
        "2021. 3. 5. 오후 2:30:00",
        "2021년 3월 5일 14시 30분",
        "Mar 5, 2021, 2:30 p.m.",
        "202103051430",
        "20210305143000",
        "44260.6041666667",
    ],
)
def test_a_moment_however_written(write, text):
    assert dates(write, text) == [datetime(2021, 3, 5, 14, 30)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("14:30", (5, 14, 30)),
        ("2:30 pm", (5, 14, 30)),
        ("12:10 AM", (5, 0, 10)),
        ("오후 12:10", (5, 12, 10)),
        ("1430", (5, 14, 30)),
        ("930", (5, 9, 30)),
        ("0.25", (5, 6, 0)),
        ("24:30", (6, 0, 30)),
        ("3pm", (5, 15, 0)),
        ("1899-12-31 06:00:00", (5, 6, 0)),
        ("nonsense", (5, 0, 0)),
    ],
)
def test_time_in_its_own_column(write, text, expected):
    events = read_tables(write(events=f"date,time|2021-03-05,{text}"))["events"]
    assert events["date"][0] == datetime(2021, 3, *expected)


def test_one_cell_settles_the_order_of_the_whole_column(write):
    assert dates(write, "01/02/2021", "13/02/2021")[0] == datetime(2021, 2, 1)
    assert dates(write, "01/02/2021", "02/13/2021")[0] == datetime(2021, 1, 2)


@pytest.mark.parametrize(
    "cells",
    [("01/02/2021", "03/04/2021"), ("21.03.05",), ("13/01/2021", "01/13/2021", "01/02/2021")],
)
def test_an_ambiguous_order_names_the_option(write, cells):
    with pytest.raises(InputError, match=r"`date_order` \(dmy\)"):
        dates(write, *cells)


def test_the_option_settles_it(write):
    assert dates(write, "01/02/2021", date_order="mdy") == [datetime(2021, 1, 2)]
    assert dates(write, "21.03.05", date_order="ymd") == [datetime(2021, 3, 5)]


def test_a_column_that_proves_another_order_overrules_the_option(write):
    cells = "01/02/2021", "01/13/2021", "01/14/2021"
    assert dates(write, *cells, date_order="dmy")[0] == datetime(2021, 1, 2)


def test_another_file_of_the_same_table_settles_it_but_another_table_does_not(write):
    folder = write(a="date,part|01/02/2021,x", b="date,part|25/03/2021,x")
    assert read_tables(folder)["events"]["date"][0] == datetime(2021, 2, 1)
    with pytest.raises(InputError, match=r"usage\.csv"):
        read_tables(write(usage="asset,date,km|T,01/02/2021,5"))


def test_impossible_dates_cost_their_rows(write):
    assert len(dates(write, "2021-02-30", "2021-02-28", "0021-02-01", "2021-02-27 25:61")) == 1


def test_dates_that_a_spreadsheet_half_converted_are_noticed(write):
    cells = [f"2021-{day:02}-03" for day in range(1, 7)] + [
        f"{day}/03/2021" for day in range(13, 19)
    ]
    assert "dates-half-converted" in codes(read_tables(write(events="date|" + "|".join(cells))))


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("2023-09", "2023-09"),
        ("Sep 2023", "2023-09"),
        ("2023년 9월", "2023-09"),
        ("202309", "2023-09"),
        ("09/2023", "2023-09"),
        ("2023-09-30", "2023-09"),
        ("2023 Q3", "2023-Q3"),
        ("2023", "2023"),
        ("7", "7"),
    ],
)
def test_periods(write, text, period):
    assert (
        read_tables(write(totals=f"period,failures,km|{text},1,5"))["totals"]["period"][0] == period
    )
