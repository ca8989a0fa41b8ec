"""Overhauls, serials, moves and examinations, on cars that run 100 km a day from 1 January 2020."""

from datetime import date, timedelta

import pytest
from examples import codes, note

from railrams import Settings, analyze, read_tables
from railrams.report.render.note_sections import is_question


def day(n):
    return date(2020, 1, 1) + timedelta(days=n)


@pytest.fixture
def depot(write):
    def depot(header, *events, **tables):
        log = "|".join(f"{day(n)},{rest}" for n, rest in events)
        defaults = {
            "events": f"date,asset,kind,{header}|{log}",
            "assets": f"asset,parent,type,line,in_service|T,,set,1,{day(0)}|U,,set,2,{day(0)}"
            "|C,T,car,,|D,U,car,,",
            "usage": f"asset,date,km|T,{day(0)},0|T,{day(1000)},100000"
            f"|U,{day(0)},0|U,{day(1000)},200000",
            "bom": "type,part,position|car,p,L|car,p,R|car,q,L",
        }
        return analyze(read_tables(write(**defaults | tables)), Settings(since=day(0)))

    return depot


def rows(analysis, *columns, **where):
    found = analysis.lives.filter(**where).sort("ended", maintain_order=True)
    return [
        tuple(round(v) if isinstance(v, float) else v for v in row) for row in found[columns].rows()
    ]


def test_an_overhaul_renews_the_parts_in_its_scope(depot):
    analysis = depot("scope", (300, "T,overhaul,C4"), scopes="scope,part|C4,p|C2,q")
    renewed = [(30_000, "overhaul"), (70_000, "running")]
    assert rows(analysis, "age", "ended_by", asset="C", part="p", position="R") == renewed
    assert rows(analysis, "age", asset="C", part="q") == [(100_000,)]
    assert rows(analysis, "age", asset="D", position="R") == [(200_000,)]


@pytest.mark.parametrize(
    ("scope", "code"), [("", "overhaul-without-scope"), ("C9", "scope-unknown")]
)
def test_an_overhaul_of_unknown_scope_is_a_question(depot, scope, code):
    events = (300, f"T,overhaul,{scope},"), (500, "C,failure,,q"), (600, "C,failure,,q")
    analysis = depot("scope,part", *events, scopes="scope,part|C4,p")
    assert is_question(note(analysis, code))
    assert rows(analysis, "age", "ended_by", "left_out", asset="C", part="q")[:3] == [
        (30_000, "overhaul-unknown", None),
        (50_000, "failure", "scope-unknown"),
        (10_000, "failure", None),
    ]
    assert analysis.completeness.column == "scope"


def test_the_scope_none_renews_nothing_and_a_misspelt_part_is_named(depot):
    analysis = depot(
        "scope", (300, "T,overhaul,none"), (400, "T,overhaul,C4"), scopes="scope,part|C4,pump"
    )
    assert rows(analysis, "age", asset="C", part="q") == [(100_000,)]
    assert note(analysis, "scope-part-unknown").values["names"] == ["pump"]


SERIALS = "part,position,serial_off,serial_on"


def test_a_serial_carries_its_age_and_stands_still_in_the_store(depot):
    events = (100, "C,install,q,L,A,B"), (300, "D,install,q,L,X,A"), (400, "D,failure,q,L,A,Y")
    analysis = depot(SERIALS, *events, (500, "C,install,q,L,B,A"))
    assert rows(analysis, "asset", "entry", "age", "failed", serial="A") == [
        ("C", 0, 10_000, False),
        ("D", 10_000, 30_000, True),
        ("C", 0, 50_000, False),
    ]
    part = next(each for each in analysis.parts if each.part == "q")
    assert (part.failures, part.suspensions) == (1, 4)


def test_a_repairable_serial_keeps_its_age_through_a_failure(depot):
    events = (100, "C,failure,q,L,A,B"), (300, "D,preventive,q,L,X,A")
    analysis = depot(SERIALS, *events, parts="part,repairable,current_interval|q,yes,120000")
    assert rows(analysis, "entry", "age", serial="A") == [(0, 10_000), (10_000, 150_000)]
    assert rows(analysis, "entry", "age", serial="B") == [(0, 90_000)]
    (item,) = analysis.due.filter(part="q").to_dicts()
    assert (item["serial"], item["age"]) == ("A", pytest.approx(150_000))


def test_a_swap_soon_after_a_failure_is_not_its_install(depot):
    analysis = depot(SERIALS, (100, "C,failure,q,L,A,B"), (110, "C,install,q,L,B,X"))
    assert rows(analysis, "age", serial="B") == [(1000,)]


def test_serials_place_the_failures_that_name_no_position(depot):
    events = (100, "C,failure,p,,A,B"), (250, "C,failure,p,,X,Y"), (400, "C,failure,p,,B,Z")
    analysis = depot(SERIALS, *events)
    assert rows(analysis, "serial", "age", failed=True) == [
        ("A", 10_000),
        ("X", 25_000),
        ("B", 30_000),
    ]
    assert "position-by-serial" in codes(analysis) and not analysis.lives["age_hidden"].count()


def test_a_serial_in_two_places_is_named(depot):
    analysis = depot(SERIALS, (100, "C,install,q,L,,A"), (300, "D,install,q,L,X,A"))
    assert note(analysis, "serial-in-two-places").values["names"] == ["A"]
    assert rows(analysis, "entry", asset="D", serial="A") == [(20_000,)]


def test_a_life_follows_its_car_to_another_train(depot):
    events = (600, "C,failure,q"), (700, "T,preventive,q"), (800, "U,preventive,q")
    analysis = depot("part", *events, moves=f"asset,date,parent|C,{day(400)},U")
    assert rows(analysis, "line", "entry", "age", "ended_by", asset="C", part="q") == [
        ("1", 0, 40_000, "moved"),
        ("2", 40_000, 80_000, "failure"),
        ("2", 0, 40_000, "preventive"),
        ("2", 0, 40_000, "running"),
    ]


def test_a_failure_lies_between_its_examination_and_the_one_before(depot, run_json, tmp_path):
    looks = [(n, "T,inspection,,") for n in range(100, 1000, 100)]
    found = [(n, "C,failure,q,examination") for n in (300, 400, 900)]
    analysis = depot("part,found", *looks, *found, (650, "C,failure,q,service"))
    assert rows(analysis, "last_working", "age", asset="C", part="q")[:4] == [
        (20_000, 30_000),
        (0, 10_000),
        (None, 25_000),
        (15_000, 25_000),
    ]
    analysis.lives.filter(part="q").write_csv(file := tmp_path / "lives.csv")
    (read_back,) = run_json("fit", file, "--distribution", "weibull")["fits"]
    part = next(each for each in analysis.parts if each.part == "q")
    assert read_back["parameters"] == pytest.approx(part.weibull.parameters, rel=1e-5)


def test_the_running_before_the_first_reading_is_by_the_total_or_else_by_the_pace(depot):
    usage = (
        f"asset,date,km|T,{day(500)},60000|T,{day(1000)},110000|U,{day(500)},0|U,{day(1000)},100000"
    )
    analysis = depot("part", (250, "C,failure,q"), (250, "D,failure,q"), usage=usage)
    assert rows(analysis, "asset", "age", failed=True) == [("C", 30_000), ("D", 50_000)]
    assert note(analysis, "running-estimated").values["count"] == 1
