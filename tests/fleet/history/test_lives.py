"""One car that runs 100 km a day from 1 January 2020, so each age can be worked out on paper."""

from datetime import date, timedelta

import numpy as np
import pytest
from examples import codes, index, note

from railrams import ReadOptions, Settings, analyze, read_tables


def day(n):
    return date(2020, 1, 1) + timedelta(days=n)


@pytest.fixture
def depot(write):
    def depot(*events, settings=None, only=(), **tables):
        log = "|".join(f"{day(n)},{rest}" for n, rest in events)
        defaults = {
            "events": f"date,asset,part,position,kind,chargeable,code|{log}",
            "assets": f"asset,parent,type,in_service|T,,set,{day(0)}|C,T,car,",
            "usage": f"asset,date,km|T,{day(0)},0|T,{day(1000)},100000",
            "bom": "type,part,position|car,p,L|car,p,R",
        }
        return analyze(read_tables(write(**defaults | tables), ReadOptions(only=only)), settings)

    return depot


def lives(analysis, position="L"):
    rows = analysis.lives.filter(position=position).select("entry", "age", "ended_by", "left_out")
    return [
        (pytest.approx(entry), pytest.approx(age), reason or end)
        for entry, age, end, reason in rows.rows()
    ]


def test_only_a_chargeable_failure_ends_a_life_in_failure(depot):
    analysis = depot(
        (100, "C,p,L"),
        (250, "C,p,L,failure,no"),
        (300, "C,p,L,inspection"),
        (600, "C,p,,preventive"),
    )
    assert lives(analysis) == [
        (0, 10_000, "failure"),
        (0, 15_000, "not-chargeable"),
        (0, 35_000, "preventive"),
        (0, 40_000, "running"),
    ]
    assert lives(analysis, "R") == [(0, 60_000, "preventive"), (0, 40_000, "running")]
    assert (analysis.parts[0].failures, analysis.parts[0].suspensions) == (1, 5)


def test_a_later_start_gives_late_entry(depot):
    analysis = depot(
        (100, "C,p,L"), (700, "C,p,L"), settings=Settings(since=day(400), until=day(899))
    )
    assert lives(analysis) == [(30_000, 60_000, "failure"), (0, 20_000, "running")]
    assert lives(analysis, "R") == [(40_000, 90_000, "running")]
    assert (index(analysis)["failures"], index(analysis)["distance"]) == (1, pytest.approx(50_000))


def test_entering_service_before_the_log_is_no_fitting_date(depot):
    analysis = depot(
        (100, "C,p,L"), assets=f"asset,parent,type,in_service|T,,set,{day(-50)}|C,T,car,"
    )
    assert lives(analysis) == [(None, None, "failure"), (0, 90_000, "running")]
    hidden = "fitting-date-unknown"
    assert analysis.lives["age_hidden"].to_list() == [hidden, None, hidden]
    assert (analysis.parts[0].failures, analysis.completeness.holes) == (1, {"install": 1})


def test_years_before_the_log_are_not_failure_free(depot):
    analysis = depot((500, "C,p,L"), (600, "C,p,L"))
    assert "log-starts-late" in codes(analysis)
    assert index(analysis)["distance"] == pytest.approx(50_000)
    assert lives(analysis)[1:] == [(0, 10_000, "failure"), (0, 40_000, "running")]
    stated = depot((500, "C,p,L"), (600, "C,p,L"), settings=Settings(since=day(0)))
    assert lives(stated)[0] == (0, 50_000, "failure")


def test_an_old_install_gives_late_entry_without_starting_the_log(depot):
    analysis = depot((20, "C,p,R,install"), *((800 + 5 * n, "C,p,L") for n in range(25)))
    assert analysis.start.date() == day(800)
    assert lives(analysis, "R") == [(78_000, 98_000, "running")]


@pytest.mark.parametrize("position", ["L", ""])
def test_the_install_that_follows_a_failure_is_the_same_job(depot, position):
    analysis = depot((100, "C,p,L"), (102, f"C,p,{position},install"))
    assert lives(analysis) == [
        (0, 10_000, "failure"),
        (0, 89_800, "running"),
    ]
    assert lives(analysis, "R") == [(0, 100_000, "running")]


def test_retirement_is_a_suspension_and_later_events_are_listed(depot):
    assets = f"asset,parent,type,in_service,retired|T,,set,{day(0)},{day(300)}|C,T,car,,"
    analysis = depot((100, "C,p,L"), (400, "C,p,R"), assets=assets)
    assert lives(analysis, "R") == [(0, 30_000, "retired")]
    assert note(analysis, "outside-service-life").places[0].row == 3
    assert analysis.due.is_empty()


def test_a_failure_after_the_last_reading_counts_but_not_in_mdbf(depot):
    analysis = depot((100, "C,p,L"), (1100, "C,p,L"))
    assert lives(analysis) == [
        (0, 10_000, "failure"),
        (0, 90_000, "readings-end"),
        (None, None, "no-readings"),
    ]
    assert (index(analysis)["failures"], index(analysis)["mdbf"]) == (2, pytest.approx(100_000))
    assert "outside-readings" in codes(analysis)


def test_a_first_reading_after_entering_service_gives_late_entry(depot):
    usage = f"asset,date,km|T,{day(30)},3000|T,{day(1000)},100000"
    analysis = depot((100, "C,p,L"), usage=usage, settings=Settings(since=day(0)))
    assert lives(analysis)[0] == (3000, 10_000, "failure")
    assert index(analysis)["distance"] == pytest.approx(97_000)


def test_a_failure_with_no_running_is_left_out_of_the_fit(depot):
    analysis = depot((100, "C,p,L,,,a"), (100, "C,p,L,,,b"))
    assert lives(analysis)[1] == (0, 0, "no-running")
    assert (analysis.parts[0].failures, index(analysis)["failures"]) == (1, 2)


def test_a_repair_renews_nothing(depot):
    analysis = depot(
        (100, "C,p,L"),
        (200, "C,p,L,,no"),
        (300, "C,p,L"),
        (600, "C,p,L,preventive"),
        parts="part,repairable|p,yes",
    )
    assert lives(analysis) == [
        (0, 10_000, "failure"),
        (10_000, 30_000, "failure"),
        (30_000, 60_000, "preventive"),
        (0, 40_000, "running"),
    ]
    assert (analysis.parts[0].weibull.reason.code, analysis.parts[0].process.failures) == (
        "repairable",
        2,
    )


def test_a_failure_with_no_position_hides_the_ages_of_all_that_it_may_be(depot):
    analysis = depot((100, "T,p,"))
    assert analysis.lives.select("asset", "position", "age", "failed").rows() == [
        ("C", "L", None, False),
        ("C", "R", None, False),
        ("T", None, None, True),
    ]
    ages = analysis.parts[0].item_ages.ages
    assert (ages.age, ages.chance) == (
        pytest.approx([90_000, 100_000]),
        pytest.approx([0.5] * 2, abs=0.01),
    )
    assert note(analysis, "position-drawn").values["count"] == 1


def test_failures_with_no_position_do_not_invent_wear_out(depot):
    days = np.unique(np.random.default_rng(3).integers(1, 1000, 250))
    analysis = depot(*((int(n), "C,p,") for n in days), bom="type,part,quantity|car,p,16")
    _shape, lower, upper = analysis.parts[0].weibull.estimates["shape"]
    assert lower < 1 < upper


def test_the_logs_names_serve_where_the_bill_gives_a_quantity(depot):
    analysis = depot((100, "C,p,L"), (300, "C,p,L"), bom="type,part,quantity|car,p,3")
    assert lives(analysis)[:2] == [(0, 10_000, "failure"), (0, 20_000, "failure")]
    assert analysis.parts[0].fitted == 3


def test_failures_outside_a_filter_still_renew(depot):
    analysis = depot((100, "C,p,L,,,wet"), (400, "C,p,L,,,worn"), only=[("code", "worn")])
    assert lives(analysis)[:2] == [(0, 10_000, "not-selected"), (0, 30_000, "failure")]
    assert analysis.start.date() == day(0)


def test_without_positions_there_is_no_fit(depot):
    analysis = depot((100, "C,q,"), (200, "C,r,A"))
    parts = {part.part: part for part in analysis.parts}
    assert parts["q"].verdict == "no-lives"
    assert [caution.code for caution in parts["r"].cautions] == ["positions-inferred"]


def test_a_part_ages_on_the_meter_that_it_asks_for(depot):
    analysis = depot((100, "C,p,L"), parts="part,meter,current_interval|p,days,20000 km")
    assert lives(analysis)[0] == (0, 100, "failure")
    assert analysis.parts[0].replacement.current_interval == pytest.approx(200)


def test_an_item_of_unknown_age_is_due_by_its_least_age(depot):
    analysis = depot(
        (80, "C,p,L"),
        assets="asset,parent,type|T,,set|C,T,car",
        parts="part,current_interval|p,95000",
    )
    due = analysis.due.select("position", "status", "basis", "age_is_minimum", "days_left").rows()
    assert due == [
        ("R", "overdue", "current-interval", True, pytest.approx(-50)),
        ("L", "soon", "current-interval", False, pytest.approx(30)),
    ]


def test_no_part_is_called_free_of_failures_that_name_no_part(depot):
    assert depot((100, "C,,")).parts == ()
    (part,) = [part for part in depot((100, "C,,"), (200, "C,q,")).parts if part.part == "p"]
    assert [caution.code for caution in part.cautions] == ["failures-without-part"]


def test_a_type_in_another_case_keeps_its_positions(depot):
    assets = f"asset,parent,type,in_service|T,,set,{day(0)}|C,T,car,|D,T,CAR.,"
    assert depot((100, "C,p,L"), assets=assets).parts[0].fitted == 4


def test_a_few_failures_long_after_an_old_install_still_start_the_log(depot):
    analysis = depot((20, "C,p,R,install"), *((800 + 30 * n, "C,p,L") for n in range(6)))
    assert analysis.start.date() == day(800)
    assert "log-starts-with-installs" in codes(depot((20, "C,p,R,install"), (800, "C,p,L")))


def test_a_long_silence_before_a_busy_log_is_noticed(depot):
    assert "log-starts-quietly" in codes(depot(*((300 + n, "C,p,L") for n in range(30))))


@pytest.mark.parametrize("position", ["L", "R"])
def test_an_install_names_the_position_of_its_failure(depot, position):
    analysis = depot((100, "C,p,"), (100, f"C,p,{position},install"))
    assert lives(analysis, position) == [(0, 10_000, "failure"), (0, 90_000, "running")]
    assert analysis.lives.height == 3


@pytest.mark.parametrize(("kind", "repairable"), [("preventive", "no"), ("failure", "yes")])
def test_an_install_with_no_position_renews_only_what_was_removed(depot, kind, repairable):
    analysis = depot(
        (100, f"C,p,L,{kind}"), (101, "C,p,,install"), parts=f"part,repairable|p,{repairable}"
    )
    assert (lives(analysis)[-1], len(lives(analysis, "R"))) == ((0, 89_900, "running"), 1)


def test_a_failure_keeps_to_the_subsystem_that_the_log_names(depot):
    log = "date,asset,part,subsystem|" + "|".join(f"{day(50 * n)},C,p,Doors" for n in range(1, 7))
    analysis = depot(events=log, bom="type,part,subsystem,position|car,p,Doors,L|car,p,Brake,R")
    assert (len(lives(analysis)), len(lives(analysis, "R"))) == (7, 1)
