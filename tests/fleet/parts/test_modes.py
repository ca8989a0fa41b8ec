"""The FMEA against the field, the task for each mode, and the order of the due list."""

from datetime import datetime, timedelta
from math import log

import numpy as np
import polars as pl
import pytest
from examples import index
from scipy.stats import chi2

from railrams import FmeaScales, InputError, Settings, Tables, analyze, read_tables

START, DAYS, CARS = datetime(2010, 1, 1), 3652.5, 400


@pytest.fixture(scope="module")
def valves():
    """Simulated: a valve cracks by wear (Weibull 3, 2,000 days) or sticks at random (5,000
    days)."""
    random, rows = np.random.default_rng(4), [(START, "C0", None, None, "inspection")]
    for car in range(CARS):
        day = 0
        while (
            day := day + min(lives := (2000 * random.weibull(3), random.exponential(5000)))
        ) < DAYS:
            mode = "cracks" if lives[0] < lives[1] else "sticks"
            rows.append((START + timedelta(day), f"C{car}", "valve", mode, "failure"))
    return {
        "events": pl.DataFrame(rows, ["date", "asset", "part", "mode", "kind"], orient="row"),
        "assets": pl.DataFrame(
            {"asset": [f"C{n}" for n in range(CARS)], "type": "car", "in_service": START}
        ),
        "bom": pl.DataFrame({"type": ["car"], "part": ["valve"]}),
        "parts": pl.DataFrame({"part": ["valve"], "preventive_cost": [1], "failure_cost": [10]}),
    }


def modes(frames, **columns):
    fmea = pl.DataFrame({"part": "valve", "mode": ["cracks", "sticks", "melts"], **columns})
    found = analyze(Tables(frames | {"fmea": fmea}), Settings(until=START + timedelta(DAYS)))
    return {mode.mode: mode for mode in found.modes}


def test_each_mode_of_a_part_is_judged_on_its_own_failures(valves):
    found = modes(valves, severity_level=[1, 1, 1])
    assert {name: mode.decision.task for name, mode in found.items()} == {
        "cracks": "replacement",
        "sticks": "redesign",
        "melts": "undetermined",
    }
    true_b1 = 2000 * (-log(0.99)) ** (1 / 3)
    # The lives themselves must show the 1%, which takes the age below the Weibull's own bound.
    assert 0.7 * true_b1 < found["cracks"].decision.interval < true_b1
    found = modes(valves, severity_level=[3, 3, 3])
    assert (found["cracks"].decision.task, found["sticks"].decision.task) == (
        "replacement",
        "run-to-failure",
    )


def test_a_clean_log_sets_no_test_for_a_hidden_failure(valves):
    found = modes(valves, consequence=["hidden"] * 3)
    assert found["melts"].decision.task == "undetermined"
    assert found["sticks"].decision.interval == pytest.approx(0.02 * 5000, rel=0.2)


def test_occurrence_is_proposed_and_disagreements_flagged(valves):
    found = modes(valves, severity_level=[2, 2, 2], occurrence_level=[4, 3, 2])
    assert found["cracks"].failures_a_year == pytest.approx(found["cracks"].failures / CARS / 10)
    assert [
        (found[name].field_occurrence_level, found[name].field_says)
        for name in ("cracks", "sticks", "melts")
    ] == [(2, "higher"), (3, None), (None, "lower")]


def test_a_log_without_modes_contradicts_no_mode_that_it_may_hold(valves):
    found = modes(
        valves | {"events": valves["events"].drop("mode")},
        severity_level=[3] * 3,
        occurrence_level=[2] * 3,
    )
    assert {(m.field_says, m.field_occurrence_level, m.decision.task) for m in found.values()} == {
        (None, None, "undetermined")
    }


def test_grades_follow_the_scales_unless_the_failure_has_its_own(write):
    folder = write(
        events="date,asset,part,mode,fmea_grade|2020-01-01,A,x,m,|2020-02-01,A,x,m,III|2020-03-01,A,y,m,|2020-03-02,A,x,odd,",
        fmea="part,mode,severity_level,occurrence_level|x,m,1,4",
    )
    assert index(analyze(read_tables(folder)))["grade_1_failures"] == 0
    found = analyze(read_tables(folder), Settings(scales=FmeaScales(grade_from=(5, 4, 2))))
    assert index(found)["grade_1_failures"] == 1
    assert found.unlisted.rows() == [("x", "odd", 1), ("y", "m", 1)]


def test_a_hazardous_severity_or_a_safety_row_is_never_overruled(valves):
    assert (
        modes(valves, severity_level=[2] * 3, severity=[10] * 3)["sticks"].decision.task
        == "redesign"
    )
    found = modes(
        valves,
        mode=["sticks"] * 2,
        severity_level=[1, 3],
        consequence=["safety", "hidden"],
        warning_days=[4, None],
    )
    assert found["sticks"].decision[:2] == ("inspection", 2)


def test_a_stray_failure_never_lengthens_a_hidden_test(valves):
    stray = pl.DataFrame({"date": [START], "asset": ["C1"], "kind": ["failure"]})
    frames = valves | {"events": pl.concat([valves["events"], stray], how="diagonal")}
    found = modes(frames, mode=["melts"], consequence=["hidden"], failure_rate=[2e-4])
    assert found["melts"].decision.interval == pytest.approx(0.02 / (24 * 2e-4), rel=0.01)


def day(n):
    return (datetime(2020, 1, 1) + timedelta(float(n))).date()


@pytest.fixture
def trains(write):
    """Ten trains over 1,000 days, at 500 km and 16 h a day."""

    def analysed(events, with_hours=10, **tables):
        fleet = {
            "assets": ["asset,type,in_service", *(f"T{n},emu,{day(0)}" for n in range(10))],
            "usage": ["asset,date,distance,hours"]
            + [
                f"T{n},{day(at)},{500 * at},{16 * at if n < with_hours else ''}"
                for n in range(10)
                for at in (0, 1000)
            ],
            "events": ["date,asset,part,position,mode,kind", *events],
        }
        folder = write(**{name: "|".join(rows) for name, rows in fleet.items()}, **tables)
        return analyze(read_tables(folder))

    return analysed


def stuck(position="", count=40):
    """Failures at a constant rate, since at regular times they would be wear-out."""
    days = np.random.default_rng(5).uniform(10, 990, count)
    trains = np.random.default_rng(6).integers(10, size=count)
    return [f"{day(at)},T{n},relay,{position},stuck," for at, n in zip(days, trains, strict=True)]


HIDDEN = (
    "subsystem,part,mode,severity_level,consequence,failure_rate|Fire,relay,stuck,2,hidden,1e-6"
)
UNITS = "type,part,position,part_of,lru|emu,a,A,,yes|emu,b,B,,yes"
TWINS = "type,subsystem,part,position,quantity|emu,Fire,relay,F,1|emu,Doors,relay,D,40"


@pytest.mark.parametrize(
    ("tables", "events", "items"),
    [
        ({"bom": "type,part|emu,relay"}, stuck(), 1),
        ({}, stuck(), 1),
        ({"bom": "type,part,part_of|emu,relay,|emu,coil,relay"}, stuck(), 1),
        (
            {"bom": f"{UNITS}|emu,relay,,a,|emu,relay,,b,"},
            stuck("A"),
            2,
        ),
        ({"bom": TWINS}, stuck("F") + stuck("D", 30), 1),
        ({"bom": TWINS, "fmea": f"{HIDDEN}|Doors,relay,stuck,1,safety,"}, stuck("F"), 1),
    ],
    ids=["flat", "no bill", "assembly", "in two units", "twin", "graver twin"],
)
def test_a_hidden_mode_is_tested_by_the_failures_of_its_own_items(trains, tables, events, items):
    (mode,) = (
        m for m in trains(events, **{"fmea": HIDDEN} | tables).modes if m.subsystem == "Fire"
    )
    upper = chi2.ppf(0.975, 2 * 40 + 2) / 2 / (10_000 * items)
    assert mode.decision.interval == pytest.approx(0.0201345 / upper, rel=1e-4)


def test_the_pace_comes_from_the_trains_that_have_both_meters(trains):
    found = trains(
        [f"{day(5)},T0,,,,inspection"],
        with_hours=2,
        bom="type,part|emu,relay",
        parts="part,current_interval (h)|relay,1600",
        fmea=HIDDEN,
    )
    assert found.modes[0].decision.interval == pytest.approx(0.0201345 / 16e-6, rel=1e-4)
    assert found.parts[0].replacement.current_interval == pytest.approx(50_000)


def test_a_mode_with_no_ratio_is_tested_by_its_parts_whole_rate(trains):
    fmea = "part,mode,consequence,failure_rate|relay,stuck,hidden,1e-3|relay,dirty,other,"
    found = trains(stuck(count=1), bom="type,part|emu,relay", fmea=fmea)
    assert found.modes[0].decision.interval == pytest.approx(0.0201345 / 16e-3, rel=1e-4)


def test_field_criticality_is_for_the_worksheets_hours(trains):
    fmea = "part,mode,severity_level,failure_rate,operating_hours|relay,stuck,2,2.5e-4,16"
    (mode,) = trains(stuck(), bom="type,part|emu,relay", fmea=fmea).modes
    assert (mode.criticality, mode.field_criticality) == pytest.approx((0.004, 0.004))


def test_a_warning_time_in_kilometres_is_refused(trains):
    with pytest.raises(InputError, match="must be a time"):
        trains(stuck(), fmea="part,mode,severity_level,P-F interval (km)|relay,stuck,1,20000")


def test_a_mode_of_a_unit_ranks_the_parts_in_it(trains):
    found = trains(
        stuck(count=1),
        bom="type,subsystem,unit,part|emu,Brake,caliper,relay|emu,Brake,supply,hose",
        fmea="subsystem,unit,mode,severity_level|Brake,caliper,no brake,1",
    )
    assert {part.part: part.severity_level for part in found.parts} == {"relay": 1, "hose": None}


def test_defects_speak_for_the_mode_that_they_name(trains):
    looks = [f"{day(at)},T{n},,,,inspection" for at in range(50, 1000, 50) for n in range(10)]
    defects = [f"{day(50 + 50 * (n % 19))},T{n % 10},relay,,stuck,defect" for n in range(60)]
    tasks = [
        trains(stuck(count=20) + looks + defects, bom="type,part|emu,relay", fmea=fmea)
        .modes[0]
        .decision
        for other in ("", "|relay,paint peels,4")
        for fmea in [f"part,mode,severity_level|relay,stuck,1{other}"]
    ]
    assert tasks[0] == tasks[1] and tasks[0].task == "inspection"


def test_an_unlisted_modes_wear_gives_a_random_one_no_safe_life(valves):
    assert (
        modes(valves, mode=["sticks"], severity_level=[1])["sticks"].decision.task == "undetermined"
    )


@pytest.mark.parametrize("interval", [None, 300.0, 3000.0])
def test_the_due_list_never_runs_past_a_safe_age(valves, interval):
    fmea = pl.DataFrame({"part": "valve", "mode": ["cracks", "sticks"], "severity_level": [1, 3]})
    parts = valves["parts"].with_columns(current_interval=pl.lit(interval, pl.Float64))
    found = analyze(Tables(valves | {"fmea": fmea, "parts": parts}))
    safe = next(each for each in found.modes if each.mode == "cracks").decision.interval
    assert found.due.filter(action="replace")["limit"].max() <= min(safe, interval or safe)


def test_wear_behind_early_failures_still_gets_its_age(valves):
    random, rows = np.random.default_rng(1), []
    for car in range(CARS):
        at = 0
        while (
            at := at + min(lives := (400 * random.weibull(5), 600 * random.weibull(0.5)))
        ) < DAYS:
            mode = "cracks" if lives[0] < lives[1] else "sticks"
            rows.append((START + timedelta(at), f"C{car}", "valve", mode))
    frames = {
        "events": pl.DataFrame(rows, ["date", "asset", "part", "mode"], orient="row"),
        "parts": valves["parts"].with_columns(failure_cost=50),
    }
    ages = np.linspace(0.01, 1500, 150_000)
    survival = np.exp(-((ages / 600) ** 0.5) - (ages / 400) ** 5)
    best = ages[np.argmin((survival + 50 * (1 - survival)) / np.cumsum(survival))]
    found = modes(valves | frames, severity_level=[3, 3, 3])["cracks"].decision
    assert (found.task, found.interval) == ("replacement", pytest.approx(best, rel=0.03))


def test_failures_on_an_unknown_number_of_trains_set_no_test(write):
    folder = write(
        events="date,part,mode|2020-01-01,relay,stuck|2020-06-01,relay,stuck", fmea=HIDDEN
    )
    assert analyze(read_tables(folder)).modes[0].decision.task == "undetermined"
