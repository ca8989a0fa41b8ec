"""Indices of fleets that move, against a count of one day at a time and against small cases."""

from collections import defaultdict
from datetime import date

import polars as pl
import pytest
from examples import DATA, codes, index, note
from moving_fleets import DAYS, MovingFleet, date_of

from railrams import ReadOptions, Settings, analyze, read_tables
from railrams.fleet.evidence.inspection_counts import inspection_counts
from railrams.fleet.indices.drill_down import Scope, breakdown
from railrams.fleet.maintenance.examinations import examination_rhythm
from railrams.fleet.settings import LEVELS

SUBSYSTEMS = {"door": "Doors", "pantograph": "Power"}
# T1 runs 100 km a day and T2 300, for 100 days.
TWO_TRAINS = {
    "assets": "asset,parent,type,line|T1,,set,1|T2,,set,2|C1,T1,car,|C2,T2,car,",
    "usage": "asset,date,km|T1,2021-01-01,0|T1,2021-04-11,10000|T2,2021-01-01,0|"
    "T2,2021-04-11,30000",
}


def by_day(fleet, keys_of, wanted=lambda place: True):
    """Failures, distance and days for each key that `keys_of` gives a place.

    A place is a train on one day, with the parts that it carries or the one that failed.
    """
    found = defaultdict(lambda: [0, 0.0, 0])

    def place(day, asset, parts):
        train, line, depot = fleet.days[day][asset]
        month = f"{date_of(day):%Y-%m}"
        return {"asset": train or asset, "line": line, "depot": depot, "month": month} | {
            "parts": parts
        }

    for day in range(DAYS):
        for train in fleet.trains:
            kinds = {fleet.cars[car] for car in fleet.cars_in(day, train)}
            here = place(day, train, ["door"] * bool(kinds) + ["pantograph"] * ("A" in kinds))
            for key in keys_of(here) if wanted(here) else ():
                found[key][1] += fleet.run_on(day, train)
                found[key][2] += 1
    for day, car, part in fleet.failures:
        here = place(day, car, [part])
        for key in keys_of(here) if wanted(here) else ():
            found[key][0] += 1
    return {key: pytest.approx(sums) for key, sums in found.items() if key}


def sums(rows, *keys):
    rows = rows.with_columns(pl.col("distance", "days").fill_null(0))
    rows = rows.filter(pl.col("failures") + pl.col("days") > 0)
    return {
        row[0] if len(keys) == 1 else row[: len(keys)]: list(row[len(keys) :])
        for row in rows.select(*keys, "failures", "distance", "days").rows()
    }


KEYS = {
    "fleet": lambda place: ["all"],
    "line": lambda place: [place["line"]],
    "depot": lambda place: [place["depot"]],
    "part": lambda place: place["parts"],
    "subsystem": lambda place: [SUBSYSTEMS[part] for part in place["parts"]],
}


@pytest.fixture(scope="module", params=[(0, False), (1, False), (2, True)])
def moving(request, tmp_path_factory):
    seed, meters_on_cars = request.param
    fleet = MovingFleet(seed, meters_on_cars=meters_on_cars)
    folder = fleet.write(tmp_path_factory.mktemp("moving"))
    return fleet, folder, analyze(read_tables(folder), Settings(monthly=LEVELS, trees=True))


@pytest.mark.parametrize("level", KEYS)
def test_each_level_whole_and_by_month(moving, level):
    fleet, _folder, analysis = moving
    assert sums(analysis.indices.filter(level=level), "key") == by_day(fleet, KEYS[level])
    monthly = by_day(fleet, lambda at: [(key, at["month"]) for key in KEYS[level](at) if key])
    assert sums(analysis.monthly.filter(level=level), "key", "month") == monthly


def test_a_rolling_year_of_a_line(moving):
    fleet, _folder, analysis = moving
    expected = by_day(fleet, KEYS["line"], lambda at: "2021-03" <= at["month"] <= "2022-02")
    found = sums(analysis.rolling.filter(level="line", month="2022-02"), "key")
    assert found["1"] == expected["1"]


def test_trainsets_cars_and_items(moving):
    fleet, _folder, analysis = moving
    found = sums(analysis.indices.filter(level="asset"), "key")
    trains = by_day(fleet, lambda at: [at["asset"]], lambda at: at["asset"] in fleet.trains)
    assert {train: found[train] for train in fleet.trains} == trains
    run = {car: sum(fleet.run_on(day, car) for day in range(DAYS)) for car in fleet.cars}
    for car in fleet.cars:
        failures = sum(asset == car for _day, asset, _part in fleet.failures)
        assert found[car] == pytest.approx([failures, run[car], DAYS])
    assert index(analysis, "part", "door")["item_distance"] == pytest.approx(sum(run.values()))
    tops = analysis.indices.filter(pl.col("parent").is_null(), level="asset")
    assert tops["key"].to_list() == fleet.trains


def test_the_tree(moving):
    fleet, _folder, analysis = moving
    nodes = analysis.trees.filter(view="master", depth=0)
    assert sums(nodes, "key") == by_day(fleet, KEYS["subsystem"])


@pytest.mark.parametrize(
    "scope", [{"line": "1"}, {"depot": "S"}, {"line": "2", "depot": "N"}, {"asset": "T1"}]
)
def test_the_drill_down(moving, scope):
    fleet, _folder, analysis = moving

    def drilled(by, **more):
        return sums(breakdown(analysis.history, Scope(**scope, **more), by, Settings()), "key")

    def inside(place):
        return scope.items() <= place.items()

    def carrying(place):
        return inside(place) and "pantograph" in place["parts"]

    for by, keys_of in KEYS.items():
        assert drilled(by) == by_day(fleet, keys_of, inside), by
    for by in "fleet", "line", "depot":
        assert drilled(by, part="pantograph") == by_day(fleet, KEYS[by], carrying), by
    if "asset" not in scope:
        assert drilled("asset") == by_day(fleet, lambda at: [at["asset"]], inside)


def test_the_drill_down_to_the_cars_and_positions_of_a_trainset(moving):
    fleet, _folder, analysis = moving
    expected = {}
    for car in fleet.cars:
        if days := [day for day in range(DAYS) if fleet.days[day][car][0] == "T1"]:
            failures = sum(asset == car and day in days for day, asset, _part in fleet.failures)
            expected[car] = pytest.approx([failures, len(days) * fleet.pace["T1"], len(days)])
    assert sums(breakdown(analysis.history, Scope(asset="T1"), "asset", Settings()), "key") == (
        expected
    )
    doors = breakdown(analysis.history, Scope(asset="T1", part="door"), "position", Settings())
    assert {key[:3]: row[1:] for key, row in sums(doors, "key").items()} == {
        car: pytest.approx(row.expected[1:]) for car, row in expected.items()
    }


@pytest.mark.parametrize("only", [("line", "1"), ("line", "3"), ("depot", "S"), ("asset", "T1")])
def test_only_keeps_the_time_that_matches(moving, only):
    fleet, folder, _whole = moving
    analysis = analyze(read_tables(folder, ReadOptions(only=[only])))
    for level, keys_of in KEYS.items():
        expected = by_day(fleet, keys_of, lambda place: place[only[0]] == only[1])
        assert sums(analysis.indices.filter(level=level), "key") == expected, level
    counted = analysis.reconciliation.filter(outcome="failure").height
    assert counted == index(analysis)["failures"]


def test_the_example_of_trains_that_change_line():
    analysis = analyze(read_tables(DATA / "moved-trains"))
    lines = analysis.indices.filter(level="line")
    assert lines["key", "failures"].rows() == [("1", 145), ("2", 261)]
    assert lines["distance"].to_list() == pytest.approx([6_057_158, 3_363_370], abs=1)
    assert "depot" not in analysis.indices["level"]


@pytest.fixture
def two_trains(write):
    def two_trains(moves, events, settings=None, only=(), **more):
        folder = write(**TWO_TRAINS | more, moves=moves, events=events)
        return analyze(read_tables(folder, ReadOptions(only=only)), settings)

    return two_trains


def test_a_stop_is_shared_between_the_lines_that_the_train_was_on(two_trains):
    analysis = two_trains(
        "asset,date,line|T1,2021-01-11,2", "date,asset,downtime_hours|2021-01-09,C1,120"
    )
    lines = analysis.indices.filter(level="line")
    assert lines["failures", "downtime_hours", "days"].rows() == [(1, 48, 10), (0, 72, 190)]
    assert index(analysis)["downtime_hours"] == index(analysis, "asset", "T1")["downtime_hours"]
    assert index(analysis)["downtime_hours"] == 120


def test_a_car_that_is_taken_out_keeps_no_train_down_and_adds_no_days(two_trains):
    analysis = two_trains(
        "asset,date,parent|C1,2021-01-11,-",
        "date,asset,downtime_hours|2021-01-09,C1,1000|2021-03-01,C1,10",
    )
    fleet = index(analysis)
    assert (fleet["failures"], fleet["downtime_hours"], fleet["days"]) == (2, 48, 200)
    assert index(analysis, "asset", "C1")["downtime_hours"] == 1010
    assert [place.row for place in note(analysis, "failures-of-spare-cars").places] == [3]


def test_a_unit_that_runs_alone_before_it_is_coupled_is_a_train_until_then(two_trains):
    analysis = two_trains("asset,date,parent|T2,2021-02-20,T1", "date,asset|2021-01-09,C2")
    assert (index(analysis)["distance"], index(analysis)["days"]) == (25_000, 150)
    assert "failures-of-spare-cars" not in codes(analysis)


def test_the_moves_overrule_the_logs_line_and_say_so(two_trains):
    analysis = two_trains(
        "asset,date,line|T1,2021-01-11,2", "date,asset,line|2021-01-10,C1,1|2021-01-11,C1,1"
    )
    assert analysis.indices.filter(level="line")["failures"].to_list() == [1, 1]
    assert [place.row for place in note(analysis, "line-disagrees").places] == [3]


def test_a_line_that_was_left_before_the_records_has_no_row(two_trains):
    analysis = two_trains("asset,date,line|T1,2020-01-11,2", "date,asset|2021-01-10,C1")
    assert analysis.indices.filter(level="line")["key", "distance"].rows() == [("2", 40_000)]


def test_the_months_of_a_line_end_with_its_last_train(two_trains):
    analysis = two_trains("asset,date,line|T1,2021-03-01,2", "date,asset|2021-01-10,C1")
    months = analysis.monthly.filter(level="line", key="1")
    assert months["month", "partial"].rows() == [("2021-01", False), ("2021-02", False)]


def test_a_log_alone_follows_the_moves(write):
    folder = write(
        events="date,asset|2021-01-10,T1|2021-03-10,T1|2021-03-11,T2",
        moves="asset,date,line|T1,2020-01-01,1|T1,2021-02-01,2|T2,2020-01-01,2",
    )
    lines = analyze(read_tables(folder)).indices.filter(level="line")
    assert lines["key", "failures", "per"].rows() == [("1", 1, "fleet"), ("2", 2, "fleet")]


def test_under_only_a_life_enters_late_and_is_suspended_when_its_train_leaves(two_trains):
    analysis = two_trains(
        "asset,date,line|T1,2021-01-21,2|T1,2021-03-02,1",
        "date,asset,part,position,kind|2021-01-01,C1,relay,A,install|"
        "2021-01-11,C1,relay,A,failure|2021-01-31,C1,relay,A,failure|"
        "2021-03-12,C1,relay,A,failure",
        only=[("line", "2")],
    )
    lives = analysis.lives.filter("used", asset="C1")
    assert lives["entry", "age", "failed"].rows() == [(1000, 2000, True), (0, 3000, False)]
    assert "C1" not in analysis.items["asset"]


def test_an_inspection_of_a_trainset_reaches_the_cars_that_are_in_it(two_trains):
    examined = "|".join(f"{date_of(day):%F},T1,,inspection" for day in range(5, 100, 10))
    analysis = two_trains(
        "asset,date,parent|C2,2021-02-20,T1",
        f"date,asset,part,kind|{examined}|2021-01-06,C1,relay,defect",
        bom="type,part|car,relay",
    )
    counts = inspection_counts(analysis.history)["relay"]
    assert (counts.inspections, counts.defects) == (15, 1)


@pytest.mark.parametrize(("until", "train"), [(None, "T1"), (date(2021, 2, 1), "T2")])
def test_a_car_is_examined_with_the_trainset_that_it_is_in(two_trains, until, train):
    settings = Settings(until=until)
    analysis = two_trains(
        "asset,date,parent|C2,2021-02-20,T1", "date,asset|2021-01-06,C1", settings
    )
    rhythm = examination_rhythm(analysis.history, settings)
    assert rhythm.filter(asset="C2")["train"].item() == train


def test_a_demonstration_counts_a_units_cars_and_a_lines_running_by_the_day(write, run_json):
    folder = write(
        **TWO_TRAINS,
        moves="asset,date,parent,line|T1,2021-01-21,,2|T1,2021-02-10,,1|T1,2021-03-02,,2",
        events="date,asset|2021-01-06,C1|2021-01-25,C1|2021-02-15,C1|2021-03-20,C1|2021-03-21,C2",
    )
    arguments = "demonstrate", folder, "--lower", 5000, "--plan", "IIID", "--only"
    assert run_json(*arguments, "line=2")["estimate"] == pytest.approx(36_000 / 3)
    assert run_json(*arguments, "line=1")["estimate"] == pytest.approx(4000 / 2)
