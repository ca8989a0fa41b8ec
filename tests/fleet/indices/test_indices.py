from datetime import date
from math import exp

import pytest
from examples import DATA, codes, index, note
from scipy.stats import chi2

from railrams import InputError, ReadOptions, Settings, analyze, read_tables

FLEET = {
    "assets": "asset,parent,type,line|A,,set,1|a1,A,car,|B,,set,2|b1,B,car,|P,,points,1",
    "usage": "asset,date,km,cycles|A,2020-01-01,0,|A,2020-04-10,30000,"
    "|B,2020-01-01,500,|B,2020-04-10,10500,"
    "|P,2020-01-01,,0|P,2020-04-10,,7000",
    "bom": "type,subsystem,unit,part,quantity|car,Doors,Drive,motor,2"
    "|points,Points,,detector,1|car,Horn,,horn,1",
    "events": "date,asset,part,delay,effect,chargeable,repair_hours,downtime_hours,mode"
    "|2020-01-10,a1,motor,5,,,1,10,stuck|2020-02-10,a1,motor,4.9,,,2,10,slow|2020-02-11,a1,motor,30,,no,9,10,"
    "|2020-03-10,b1,motor,0,withdrawn,,6,20,stuck|2020-03-11,0,,1,,,3,0,slow|2020-03-12,P,detector,9,,,3,22,slow",
    "fmea": "mode,severity_level,occurrence_level|stuck,2,2|slow,3,3",
}


@pytest.fixture
def fleet(write):
    def fleet(settings=None, only=(), **more):
        return analyze(read_tables(write(**FLEET | more), ReadOptions(only=only)), settings)

    return fleet


def test_every_index_of_the_fleet(fleet):
    row = index(fleet(Settings(speed=40, mission_hours=10, confidence=0.9)))
    expected = {
        "failures": 4,
        "failures_in_mdbf": 4,
        "service_failures": 2,
        "not_chargeable": 1,
        "distance": 40_000,
        "mdbf": 10_000,
        "mdbf_lower": 80_000 / chi2.ppf(0.95, 10),
        "mdbf_upper": 80_000 / chi2.ppf(0.05, 8),
        "mdbsf": 20_000,
        "mtbf": 250,
        "mtbsf": 500,
        "failures_per_hour": 0.004,
        "mission_reliability": exp(-10 / 250),
        "mttr": 3,
        "maintainability": 0.75,
        "inherent_availability": 250 / 253,
        "operational_availability": 1 - 50 / (2 * 100 * 24),
        "safety_index": 50,
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("level", "key", "name", "value"),
    [
        ("class", "fixed", "operational_availability", 1 - 22 / (100 * 24)),
        ("line", "1", "mdbf", 15_000),
        ("asset", "B", "mdbf", 10_000),
        ("asset", "a1", "mdbf", 15_000),
        ("type", "points", "mcbf", 7000),
        ("subsystem", "Doors", "mdbf", 40_000 / 3),
        ("subsystem", "Points", "distance", None),
        ("unit", "Doors / Drive", "failures", 3),
        ("part", "motor", "mdbf", 40_000 / 3),
        ("part", "motor", "item_mdbf", 80_000 / 3),
        ("part", "horn", "mdbf", None),
        ("part", "horn", "mdbf_lower", 80_000 / chi2.ppf(0.95, 2)),
        ("position", "detector / points / 1", "mcbf", 7000),
    ],
)
def test_each_level_has_its_own_running(fleet, level, key, name, value):
    assert index(fleet(), level, key)[name] == pytest.approx(value)


def test_months_add_up_and_are_interpolated(fleet):
    months = fleet().monthly.filter(level="fleet")
    assert months["distance"].to_list() == pytest.approx([12_400, 11_600, 12_400, 3600])
    assert months.select("failures", "partial").rows() == [
        (1, False),
        (1, False),
        (2, False),
        (0, True),
    ]


def test_rolling_windows_equal_analyses_of_those_months():
    tables = read_tables(DATA / "depot")
    window = analyze(tables, Settings(monthly=["part"])).rolling.filter(key="door relay")
    year = analyze(tables, Settings(since=date(2020, 7, 1), until=date(2021, 6, 30)))
    assert window.filter(month="2021-06")["mdbf"][0] == pytest.approx(
        index(year, "part", "door relay")["mdbf"]
    )
    assert window["failures"].is_null().to_list()[:13] == [True] * 12 + [False]


def test_targets_are_judged_by_the_bounds(fleet):
    targets = "subsystem,mdbf,mtbf|,1000,5|Doors,500000,|Horn,100000,|Bogie,1,"
    analysis = fleet(targets=targets)
    assert analysis.targets["status"].to_list() == [
        "met",
        "no-data",
        "no-data",
        "missed",
        "no-failures",
    ]
    assert fleet(targets="mdbf|9000").targets["status"][0] == "above"


def test_pareto_by_count_and_by_delay(fleet):
    ranking = fleet().pareto.filter(level="part").select("by", "key", "cumulative_share").rows()
    assert [(by, key) for by, key, _share in ranking] == [
        ("failures", "motor"),
        ("failures", "detector"),
        ("delay_minutes", "motor"),
        ("delay_minutes", "detector"),
    ]
    assert [share for *_rest, share in ranking] == pytest.approx(
        [0.6, 0.8, 9.9 / 19.9, 18.9 / 19.9]
    )


@pytest.mark.parametrize("only", [("line", "2"), ("asset", "b")])
def test_a_filter_on_assets_carries_over_to_events_and_readings(fleet, only):
    row = index(fleet(only=[only]))
    assert (row["failures"], row["distance"]) == (1, 10_000)


def test_a_filter_on_the_bill_carries_over_to_events(fleet):
    analysis = fleet(only=[("subsystem", "doors")])
    assert (index(analysis)["failures"], [part.part for part in analysis.parts]) == (3, ["motor"])


def test_selected_cars_run_as_their_trainsets(fleet):
    assert index(fleet(only=[("type", "car")]))["mdbf"] == pytest.approx(40_000 / 3)


def test_unknown_and_placeholder_assets_each_get_a_note(fleet):
    analysis = fleet(events="date,Vehicle|2020-01-10,a1|2020-01-11,Z9|2020-01-12,0")
    assert note(analysis, "unknown-asset").places == (("events.csv", 3, "Vehicle", "Z9"),)
    assert note(analysis, "no-asset").places[0].row == 4
    assert (index(analysis)["failures"], index(analysis)["mdbf"]) == (3, 20_000)
    assert index(analysis)["service_failures"] is None


def test_running_with_only_unmetered_failures_gives_no_bound(fleet):
    row = index(fleet(events="date,asset|2020-01-11,Z9"))
    assert (row["status"], row["mdbf_lower"]) == ("no-usage", None)


def test_a_code_table_gives_chargeability_and_subsystem(fleet):
    analysis = fleet(
        events="date,asset,code|2020-01-10,a1,D|2020-01-11,a1,V",
        codes="code,description,subsystem,chargeable|D,Door stuck,Doors,yes|V,Vandalism,,no",
    )
    assert (index(analysis)["failures"], index(analysis, "subsystem", "Doors")["failures"]) == (
        1,
        1,
    )
    assert index(analysis, "code", "D")["name"] == "Door stuck"


def test_a_cycle_of_parents_is_named(fleet):
    with pytest.raises(InputError, match="inside themselves: A, B"):
        fleet(assets="asset,parent|A,B|B,A|c,A")


def test_a_mistyped_year_is_noticed(write):
    days = "|".join(f"2020-{month:02}-{day:02}" for month in range(1, 13) for day in (5, 15, 25))
    analysis = analyze(read_tables(write(events=f"date|2002-03-04|{days}")))
    assert note(analysis, "gap-in-log").places[0].value == "2002-03-04"


def test_until_includes_the_whole_day(write):
    tables = read_tables(write(events="date|2020-01-01|2020-01-31 23:00|2020-02-01"))
    assert index(analyze(tables, Settings(until=date(2020, 1, 31))))["failures"] == 2
    with pytest.raises(InputError, match="outside the records"):
        analyze(tables, Settings(since=date(2021, 1, 1)))


def test_a_filter_sees_names_as_the_analysis_does(fleet):
    tables = {
        "assets": "asset,parent,line|0031,T,1|0032,U,2",
        "usage": "asset,date,km|T,2020-01-01,0|T,2020-02-01,900|U,2020-01-01,0|U,2020-02-01,50",
        "events": "date,asset|2020-01-05,31|2020-01-06,T|2020-01-07,32",
    }
    for only in ("line", "1"), ("asset", "T"):
        assert index(fleet(only=[only], **tables))["mdbf"] == 450
    with pytest.raises(InputError, match="no asset"):
        fleet(only=[("type", "boat")], bom="type,part|boat,oar")


def test_filtering_on_a_subsystem_gives_that_subsystems_row(fleet):
    tables = {
        "bom": "type,subsystem,part,position|car,Doors,relay,D|car,Brake,relay,B|car,Doors,motor,M",
        "codes": "code,subsystem|X,Doors|Y,Brake",
        "events": "date,asset,subsystem,part,position,code|2020-01-02,a1,Doors|2020-01-03,a1,,motor"
        "|2020-01-04,a1,,relay,D|2020-01-05,a1,,relay,B|2020-01-06,a1,,,,X|2020-01-07,a1,,,,Y",
    }
    assert index(fleet(**tables), "subsystem", "Doors")["failures"] == 4
    assert index(fleet(only=[("subsystem", "Doors")], **tables))["failures"] == 4


def test_a_blank_kind_passes_a_filter_on_failures(fleet):
    events = "date,kind|2020-01-02,failure|2020-01-03,|2020-01-04,preventive"
    assert index(fleet(only=[("kind", "failure")], events=events))["failures"] == 2


def test_a_line_named_only_in_the_log_brings_no_failure_without_its_running(fleet):
    analysis = fleet(
        assets="asset,line|A,1|B,", events="date,asset,line|2020-01-02,A,1|2020-01-03,B,1"
    )
    assert (index(analysis, "line", "1")["failures"], index(analysis, "line", "1")["mdbf"]) == (
        2,
        30_000,
    )


def test_a_type_that_the_bill_omits_brings_all_its_running(fleet):
    analysis = fleet(
        assets="asset,type|A,old|B,new|C,new",
        usage="asset,date,km|" + "|".join(f"{n},2020-01-01,0|{n},2020-02-01,100" for n in "ABC"),
        bom="type,subsystem,part|old,Doors,motor",
        events="date,asset,subsystem,part|2020-01-02,A,Doors,motor|2020-01-03,B,Doors,",
    )
    assert index(analysis, "subsystem", "Doors")["distance"] == 300


def test_severity_counts_without_an_occurrence_level(fleet):
    analysis = fleet(fmea="mode,severity_level,occurrence_level|stuck,1,|slow,3,3")
    assert (index(analysis)["severity_1_failures"], "mode-not-graded" in codes(analysis)) == (
        2,
        True,
    )


def test_positions_are_not_shown_where_failures_name_none(fleet):
    assert "motor / car / 1" not in fleet().indices["key"]
