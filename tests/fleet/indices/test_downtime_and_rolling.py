from datetime import date, datetime, timedelta

import numpy as np
import polars as pl
import pytest
from examples import DATA, index

from railrams import Settings, Tables, analyze, read_tables

START = datetime(2024, 1, 1)


@pytest.mark.parametrize("seed", range(3))
def test_downtime_against_marking_each_hour(seed):
    random = np.random.default_rng(seed)
    begins, lengths, cars = (random.integers(1, most, 40) for most in (2900, 400, 5))
    down = np.zeros((2, 4000), dtype=bool)
    for begin, length, car in zip(begins, lengths, cars, strict=True):
        down[car % 2, begin : begin + length] = True
    dates = [START + timedelta(hours=int(hour)) for hour in begins]
    events = {"date": dates, "asset": [f"C{car}" for car in cars], "downtime_hours": lengths}
    assets = {"asset": [f"C{car}" for car in range(1, 5)], "parent": ["T1", "T0"] * 2}
    tables = Tables({"events": pl.DataFrame(events), "assets": pl.DataFrame(assets)})
    analysis = analyze(tables, Settings(since=date(2024, 2, 1), until=date(2024, 3, 31)))
    february, march = down[:, 31 * 24 : 60 * 24], down[:, 60 * 24 : 91 * 24]
    monthly = analysis.monthly.filter(level="fleet")
    assert monthly["downtime_hours"].to_list() == pytest.approx([february.sum(), march.sum()])
    whole = np.hstack([february, march])
    assert index(analysis)["operational_availability"] == pytest.approx(1 - whole.mean())
    assert index(analysis, "asset", "T1")["downtime_hours"] == pytest.approx(whole[1].sum())


def test_stops_with_no_time_of_day_follow_each_other_within_their_day(write):
    rows = (
        "2024-01-01,T1,a,2|2024-01-01,T1,b,3|2024-01-05,T1,a,48|2024-01-05,T1,b,30|"
        "2024-01-11,T1,a,7"
    )
    fleet = index(analyze(read_tables(write(events=f"date,asset,part,downtime_hours|{rows}"))))
    assert fleet["downtime_hours"] == 5 + 48 + 7


@pytest.mark.parametrize("days", [20, 300])
def test_a_failure_after_the_last_reading_leaves_the_rolling_mean_alone(days):
    tables = read_tables(DATA / "depot")
    events = tables["events"]
    late = events.tail(1).with_columns(
        date=tables["usage"]["date"].max() + timedelta(days), kind=pl.lit("failure")
    )
    before, after = (
        analyze(Tables({**tables.frames, "events": log}))
        .rolling.filter(level="fleet")
        .drop_nulls("mdbf")
        for log in (events, pl.concat([events, late]))
    )
    assert after["month", "mdbf"].rows() == before["month", "mdbf"].rows() != []
