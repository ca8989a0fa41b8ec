from datetime import datetime

import numpy as np
import polars as pl
import pytest
from moving_fleets import DAYS, MovingFleet, date_of

from railrams import Settings, read_tables
from railrams.fleet.history.build import history_of
from railrams.fleet.history.clock import DAY, LONG_AGO, NEVER, seconds

# T1 runs 100 km a day, and T2 300.
USAGE = (
    "asset,date,km|T1,2021-01-01,5000|T1,2021-04-11,15000|T2,2021-01-01,70000|T2,2021-04-11,100000"
)
ASSETS = "asset,parent,line|T1,,1|T2,,2|C1,T1,|C2,T2,|C3,,"


def at(day):
    return seconds(date_of(day))


@pytest.fixture
def history_with(write):
    def history_with(moves, **tables):
        given = {"assets": ASSETS, "usage": USAGE, "events": "date,asset|2021-01-05,C1"} | tables
        tables = read_tables(write(moves=moves, **given))
        history, notes = history_of(tables, Settings())
        return history, {note.code: note for note in (*tables.notes, *notes)}

    return history_with


def id_of(history, asset):
    return history.register.frame.filter(asset=asset)["id"].to_numpy()


def totals(history, asset, *days):
    moments = np.array([at(day) for day in days])
    return history.meters["distance"].reading(id_of(history, asset), moments).tolist()


def place(history, asset, day):
    root, *rest = history.register.where(id_of(history, asset), np.array([at(day)])).row(0)
    return history.register.frame["asset"][root], *rest


@pytest.mark.parametrize("meters_on_cars", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_places_and_totals_agree_with_a_count_by_day(tmp_path, seed, meters_on_cars):
    fleet = MovingFleet(seed, meters_on_cars=meters_on_cars)
    history, _notes = history_of(read_tables(fleet.write(tmp_path)), Settings())
    register, moments = history.register, at(0) + DAY * np.arange(DAYS)
    for asset in fleet.first:
        run = np.cumsum([0, *(fleet.run_on(day, asset) for day in range(DAYS))])
        assert totals(history, asset, *range(DAYS + 1)) == pytest.approx(run), asset
        found = register.where(id_of(history, asset).repeat(DAYS), moments)
        found = found.with_columns(root=register.frame["asset"].gather(found["root"]))
        assert found.rows() == [(day[asset][0] or asset, *day[asset][1:]) for day in fleet.days]
        assert register.frame.filter(asset=asset)["line"].item() == fleet.days[-1][asset][1]


def test_a_cars_total_starts_as_its_first_trainsets_and_stands_still_in_none(history_with):
    history, _notes = history_with("asset,date,parent|C1,2021-01-11,-|C1,2021-01-21,T2")
    assert totals(history, "C1", 0, 10, 20, 30) == pytest.approx([5000, 6000, 6000, 9000])
    meter, car = history.meters["distance"], id_of(history, "C1")
    assert (meter.origin[car], meter.first[car], meter.last[car]) == (at(0), at(0), at(100))
    assert meter.daily()[car] == pytest.approx(300)
    holders = history.register.lineage_in_time.filter(id=car[0], depth=1).sort("since")
    assert holders["since", "until"].rows() == [(LONG_AGO, at(10)), (at(20), NEVER)]


def test_a_spare_starts_from_zero_and_has_no_pace_once_it_is_out_again(history_with):
    history, _notes = history_with("asset,date,parent|C3,2021-01-11,T2|C3,2021-01-21,-")
    assert totals(history, "C3", 0, 10, 20, 100) == pytest.approx([0, 0, 3000, 3000])
    assert history.meters["distance"].daily()[id_of(history, "C3")] == 0
    assert place(history, "C3", 50) == ("C3", "2", None)


def test_a_cars_own_meter_runs_only_while_it_is_in_a_trainset(history_with):
    usage = "asset,date,km|C1,2021-01-01,0|C1,2021-04-11,6000"
    history, _notes = history_with(
        "asset,date,parent|C1,2021-01-21,-|C1,2021-03-02,T1", usage=usage
    )
    assert totals(history, "C1", 20, 60, 100) == pytest.approx([2000, 2000, 6000])
    assert history.meters["distance"].daily()[id_of(history, "C1")] == pytest.approx(100)


def test_a_time_in_a_trainset_without_readings_is_estimated_and_named(history_with):
    history, notes = history_with(
        "asset,date,parent|C1,2021-01-11,T3|C1,2021-01-31,T1", assets=ASSETS + "|T3,,1"
    )
    assert totals(history, "C1", 100) == pytest.approx([15000])
    assert "20 days" in notes["running-between-moves"].message


def test_a_car_outlives_the_trainset_that_it_left(history_with):
    assets = (
        "asset,parent,in_service,retired|T1,,2020-01-01,2021-01-21|T2,,2020-06-01,2030-01-01|"
        "C1,T1,,|C2,T1,,"
    )
    history, _notes = history_with("asset,date,parent|C1,2021-01-31,T2", assets=assets)
    dates = dict(history.register.frame["asset", "retired"].rows())
    assert (dates["C1"], dates["C2"]) == (seconds(datetime(2030, 1, 1)), at(20))
    assert history.register["in_service"][id_of(history, "C1")] == seconds(datetime(2020, 1, 1))


def test_a_car_moved_before_service_enters_it_with_its_new_trainset(history_with):
    assets = "asset,parent,in_service|T1,,2020-06-01|T2,,2020-09-01|C1,T1,"
    history, _notes = history_with("asset,date,parent|C1,2020-03-01,T2", assets=assets)
    assert history.register["in_service"][id_of(history, "C1")] == seconds(datetime(2020, 9, 1))


def test_a_car_goes_with_its_trainset_whatever_its_own_cell_says(history_with):
    assets = "asset,parent,line|T1,,1|T2,,2|C1,T1,1|C2,T2,2"
    moves = "asset,date,line|T1,2021-02-01,2|C2,2021-02-01,1"
    history, notes = history_with(moves, assets=assets)
    assert [place(history, car, 50)[1] for car in ("C1", "C2")] == ["2", "2"]
    assert [each.value for each in notes["move-overruled"].places] == ["C2"]


@pytest.mark.parametrize(
    ("moves", "code"),
    [
        ("X9,2021-02-01,T2", "unknown-asset-moves"),
        ("T1,2021-02-01,C1", "move-cycle"),
        ("T1,2021-02-01,T2|T2,2021-02-01,T1", "move-cycle"),
        ("C1,2021-02-01,T0", "move-after-retirement"),
    ],
)
def test_a_move_that_cannot_be_is_left_out_and_named(history_with, moves, code):
    assets = "asset,parent,retired|T0,,2020-01-01|T1,,|T2,,|C1,T1,"
    history, notes = history_with("asset,date,parent|" + moves, assets=assets)
    assert (notes[code].level, notes[code].places[0].row) == ("problem", 2)
    assert not history.register.has_moves


def test_a_parent_that_only_the_moves_name_is_added(history_with):
    history, notes = history_with("asset,date,parent|C1,2021-02-01,T9")
    assert place(history, "C1", 50)[0] == "T9"
    assert "T9" in notes["move-parents-implied"].message
    assert history.register.frame.filter(pl.col("asset") == "T9")["in_service"].item() == at(31)
