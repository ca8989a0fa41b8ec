from datetime import datetime
from math import exp

import polars as pl
import pytest
from examples import DATA

from railrams import Settings, analyze, read_tables


def test_the_due_list_goes_by_severity_then_grade_then_expected_cost(write):
    fmea = (
        "part,mode,severity_level,occurrence_level|brake valve,a,1,5|"
        "compressor,b,3,3|door relay,c,3,3"
    )
    found = analyze(read_tables([DATA / "depot", write(fmea=fmea)]), Settings(examination_days=30))
    due, valves = found.due, found.due.filter(part="brake valve")
    assert due.head(valves.height).equals(valves)
    assert set(valves["action"]) == {"inspect"}
    rest = due.slice(valves.height)
    assert rest["part"].n_unique() == 2
    assert rest["expected_cost"].round(4).is_sorted(descending=True)
    item = due.filter(~pl.col("age_is_minimum"), part="door relay").row(0, named=True)
    shape, scale = next(
        p for p in found.parts if p.part == "door relay"
    ).weibull.parameters.values()
    later = item["age"] + 30 * (item["limit"] - item["age"]) / item["days_left"]
    assert item["expected_cost"] == pytest.approx(
        5200 * (1 - exp((item["age"] / scale) ** shape - (later / scale) ** shape))
    )


def test_the_next_examination_follows_the_logs_own_rhythm(write):
    folder = write(
        events="date,asset,kind|2020-01-01,A,inspection|2020-01-21,A,inspection|2020-02-10,A,inspection",
        assets="asset,type,in_service|A,car,2020-01-01",
        bom="type,part|car,x",
        parts="part,current_interval|x,10",
    )
    found = analyze(read_tables(folder), Settings(until=datetime(2020, 2, 15)))
    assert found.due["days_to_examination"].to_list() == [15]
