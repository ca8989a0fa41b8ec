from datetime import date, timedelta

import pytest
from examples import codes, index, note

from railrams import InputError, analyze, read_tables


@pytest.fixture
def run_with(write):
    def run_with(*readings, days=None):
        days = days or range(0, 10 * len(readings), 10)
        rows = [
            f"A,{date(2020, 1, 1) + timedelta(days=n)},{value}"
            for n, value in zip(days, readings, strict=True)
        ]
        return analyze(
            read_tables(
                write(events="date,asset|2020-01-05,A", usage="asset,date,km|" + "|".join(rows))
            )
        )

    return run_with


@pytest.mark.parametrize(
    ("readings", "row"),
    [
        ((0, 1000, 2000, 300, 4000, 5000), 5),
        ((0, 1000, 2000, 30_000, 4000, 5000), 5),
        ((0, 1000, 2000, 4300, 4000, 5000), 5),
        ((0, 1000, 2000, 1900, 4000, 5000), 5),
        ((50_000, 51_000, 0, 53_000, 54_000, 55_000), 4),
    ],
)
def test_a_single_wrong_reading_is_left_out(run_with, readings, row):
    analysis = run_with(*readings)
    assert index(analysis)["distance"] == pytest.approx(5000)
    assert [place.row for place in note(analysis, "meter-reading-left-out").places] == [row]


@pytest.mark.parametrize(
    ("readings", "distance"),
    [
        ((7000, 8000, 9000, 400, 1400, 2400), 5400),
        ((997_500, 998_500, 999_500, 700, 1700, 2700), 5200),
        ((40_000, 41_000, 42_000, 400, 1400, 2400), 5000),
        ((0, 1000, 300, 1300, 2300, 3300), 5000),
        ((0, 1000, 2000, 803_000, 804_000, 805_000), 5000),
        ((0, 1000, 2000, 3000, 4000, 500_000), 5000),
    ],
)
def test_a_replaced_or_rolled_over_meter_is_bridged(run_with, readings, distance):
    analysis = run_with(*readings)
    assert index(analysis)["distance"] == pytest.approx(distance)
    assert "meter-bridged" in codes(analysis)


def test_old_and_new_meter_read_on_one_day_lose_nothing(run_with):
    analysis = run_with(40_000, 41_000, 0, 41_700, 500, 1500, days=[0, 10, 15, 15, 20, 30])
    assert index(analysis)["distance"] == pytest.approx(3200)


def test_a_column_that_is_neither_a_meter_nor_amounts_is_refused(run_with):
    with pytest.raises(InputError, match="cannot be a meter"):
        run_with(*[1_000_000, 900_000, 1_100_000, 950_000] * 4)


def test_a_trainset_runs_as_its_metered_car(write):
    folder = write(
        events="date,asset|2020-01-05,b",
        assets="asset,parent|T,|a,T|b,T",
        usage="asset,date,km|a,2020-01-01,0|a,2020-02-01,900",
    )
    analysis = analyze(read_tables(folder))
    assert (index(analysis)["mdbf"], index(analysis, "asset", "b")["mdbf"]) == (900, 900)


def test_a_new_meter_may_soon_pass_the_old_one(run_with):
    analysis = run_with(0, 10_000, 15_000, 0, 16_000, 26_000, days=[0, 10, 15, 15, 31, 41])
    assert index(analysis)["distance"] == pytest.approx(41_000)


def test_a_wrong_reading_does_not_set_its_own_pace(run_with):
    assert index(run_with(500_000, 5_100_000, 520_000))["distance"] == pytest.approx(20_000)
