"""Running as depots keep it: amounts, months across, a row for each meter, and units."""

from datetime import date, timedelta

import pytest
from examples import codes, index, note

from railrams import ReadOptions, analyze, read_tables

LOG = "date,asset|2024-01-10,T1|2024-03-20,T1"


def fleet(folder, **options):
    return index(analyze(read_tables(folder, ReadOptions(**options))))


def test_amounts_for_each_day_with_idle_days_left_out(write):
    run = {date(2024, 1, 1) + timedelta(n): 200 + 37 * n % 150 for n in range(91) if n % 7 != 5}
    folder = write(
        events=LOG, ops="|".join(["Train,Date,Km", *(f"T1,{d},{km}" for d, km in run.items())])
    )
    analysis = analyze(read_tables(folder))
    assert index(analysis)["mdbf"] == pytest.approx(sum(run.values()) / 2)
    january = analysis.monthly.filter(level="fleet")["distance"][0]
    assert january == pytest.approx(sum(km for day, km in run.items() if day.month == 1), abs=0.1)


@pytest.mark.parametrize(
    "usage",
    [
        "Train,Month,Km run|T1,2024-01,900|T1,2024-02,1000|T1,2024-03,1100",
        "편성,년월,월주행거리|T1,2024년 1월,900|T1,2024년 2월,1000|T1,2024년 3월,1100",
        "asset,date,distance,per|T1,2024-01-31,900,month|T1,2024-02-29,1000,month|T1,2024-03-31,1100,month",
        "Train,Line,2024-01,2024-02,2024-03,Total|T1,5,1100,1000,900,3000|Total,,1100,1000,900,3000",
        "Train,2024-01,2024-02,2024-03|T1,900,1000,1100|Line 1 total,900,1000,1100|평균,9,9,9",
        "편성,구분,2024-01,2024-02,2024-03|T1,실적,900,1000,1100|T1,계획,950,950,950",
        "Train,Measure,2024-01,2024-02,2024-03|T1,km,900,1000,1100|T1,hours,30,33,36",
        "Train,Year,Dec,Jan,Feb,Mar|T1,2023,750,750,750,750",
        "편성,연도,월,주행거리|T1,2024,1,900|T1,2024,2,1000|T1,2024,3,1100",
        "Train,Jan-24,Feb-24,Mar-24|T1,900,1000,1100",
        "Train,Year,Jan,Feb,Mar,Apr|T1,2024,1000,1000,1000,",
        "2024년 주행거리|편성,1월,2월,3월|T1,1100,900,1000",
        "Train,2023-12,2024-01,2024-02,2024-03|T1,50000,51000,52000,53000",
    ],
)
def test_months_down_or_across(write, usage):
    found = fleet(write(events=LOG, mileage=usage))
    assert (found["distance"], found["failures"]) == (pytest.approx(3000), 2)


def test_the_same_distance_on_each_working_day(write):
    days = [f"T1,{date(2024, 1, 1) + timedelta(n)},{400 * (n % 7 < 5)}" for n in range(91)]
    assert fleet(write(events=LOG, ops="|".join(["Unit,Day,Km", *days])))["distance"] == 400 * 65


def test_a_table_of_costs_by_month_is_no_running(write):
    folder = write(events=LOG, costs="Train,2024-01,2024-02,2024-03|T1,1100,1000,900")
    assert fleet(folder)["distance"] is None


def test_a_missing_month_is_pointed_out_and_an_option_overrules_the_judgement(write):
    folder = write(events=LOG, usage="asset,date,km|T1,2024-01-01,900|T1,2024-03-01,1000")
    assert fleet(folder)["distance"] == 100
    analysis = analyze(read_tables(folder, ReadOptions(running={"*": "month"})))
    assert (index(analysis)["distance"], "periods-without-running" in codes(analysis)) == (
        1900,
        True,
    )


def test_amounts_go_on_from_the_last_reading(write):
    usage = (
        "T1,2024-01-01,50000,|T1,2024-03-01,52000,|T1,2024-02-01,777,month|T1,2024-03-01,900,month"
    )
    found = fleet(write(events=LOG, usage=f"asset,date,km,per|{usage}"))
    assert found["distance"] == pytest.approx(2900, abs=0.01)


def test_a_row_for_each_meter(write):
    rows = "T1,ODOM-MI,{0},2024-0{2}-01|T1,RUNHOURS,{1},2024-0{2}-01|T1,WHEEL-DIA,840,2024-0{2}-01"
    usage = (
        f"ASSETNUM,METERNAME,READING,READINGDATE|{rows.format(0, 10, 1)}|{rows.format(900, 70, 4)}"
    )
    folder = write(events=LOG, meters=usage)
    tables = read_tables(folder)
    found = index(analyze(tables))
    assert (found["distance"], found["hours"], tables.distance_unit, tables["usage"].height) == (
        900,
        60,
        "mi",
        2,
    )
    assert "WHEEL-DIA" in note(tables, "unknown-meters").message
    assert "unknown-meters" not in codes(
        read_tables(folder, ReadOptions(words={"WHEEL-DIA": "skip"}))
    )


@pytest.mark.parametrize("headers", ["odometer,unit", "Counter reading,UoM"])
def test_a_unit_on_each_row(write, headers):
    rows = "T1,2024-01-01,0,km|T1,2024-07-01,1000,km|T2,2024-01-01,0,mi|T2,2024-07-01,1000,MI"
    found = fleet(write(events=LOG, usage=f"asset,date,{headers}|{rows}"))
    assert found["distance"] == pytest.approx(2609.344)


def test_an_odometer_on_each_failure_gives_the_mean_run_between_them(write):
    rows = (f"2024-0{n}-01,T1,{40_000 + 5000 * n}" for n in range(1, 6))
    found = fleet(write(failures="|".join(["date,asset,odometer", *rows])))
    assert (found["failures"], found["distance"], found["mdbf"]) == (5, 20_000, 5000)


def test_distances_on_events_that_are_no_odometer_are_not_used(write):
    rows = (f"2024-0{n}-01,T1,fan,{km}" for n, km in enumerate([90, 40, 70, 20, 60, 10], 1))
    analysis = analyze(read_tables(write(events="|".join(["date,asset,part,mileage", *rows]))))
    assert (index(analysis)["distance"], "event-distances-unused" in codes(analysis)) == (
        None,
        True,
    )


@pytest.mark.parametrize(
    "readings",
    [
        (0, 151_000, 152_000, 153_000, 154_000, 155_000, 156_000),
        (99_999, 21_000, 22_000, 23_000, 24_000, 99_999, 99_999),
        (20_000, 21_000, 0, 0, 0, 25_000, 26_000),
        (20_000, 21_000, 731_500, 4_200, 24_000, 25_000, 26_000),
    ],
)
def test_junk_readings_are_set_aside_by_the_fleets_pace(write, readings):
    rows = [f"T{t},2024-0{n + 1}-01,{9000 + 1000 * n}" for t in (2, 3) for n in range(7)]
    rows += [f"T1,2024-0{n}-01,{km}" for n, km in enumerate(readings, 1)]
    analysis = analyze(read_tables(write(events=LOG, usage="|".join(["asset,date,km", *rows]))))
    assert index(analysis, "asset", "T1")["distance"] == pytest.approx(6000, rel=0.02)
    assert note(analysis, "junk-readings").level == "problem"
