"""What becomes of each order, and that the outcomes add up."""

from datetime import date, datetime, timedelta

import numpy as np
import polars as pl
import pytest
from examples import codes, index, note

from railrams import ReadOptions, Settings, Tables, analyze, read_tables
from railrams.fleet.history.reconciliation import outcome_counts

HEAD = "order,date,asset,part,kind,status,follows,result,cost,downtime_hours"


def analysed(write, rows, **options):
    return analyze(read_tables(write(events=f"{HEAD}|{rows}"), ReadOptions(**options)))


def outcomes(analysis):
    return analysis.reconciliation.sort("row")["outcome"].to_list()


def test_every_row_has_one_outcome(write, run_json):
    ahead = date.today() + timedelta(90)
    rows = {
        "1,2024-01-05,T1,fan,CM,CLOSE,,replaced,100,2": "failure",
        "2,2024-01-07,T1,fan,CM,CLOSE,1,,30,3": "follow-up",
        "3,2024-02-01,T1,fan,CM,CAN,,,999,9": "cancelled",
        "4,2024-02-02,T1,fan,CM,CLOSE,,NFF,10,1": "no-fault-found",
        "5,2024-02-03,T1,fan,PM,CLOSE,,,5,": "servicing",
        "6,2024-02-04,T1,fan,PM,CLOSE,,replaced,,": "preventive",
        "7,2024-03-01,T1,fan,CM,INPRG,,,,": "failure",
        "8,2024-09-01,T1,fan,PM,WSCH,,,,": "planned",
        f"9,{ahead},T1,fan,PM,,,,,": "planned",
        "10,someday,T1,fan,CM,CLOSE,,,,": "unreadable",
    }
    analysis = analysed(write, "|".join([*rows, next(iter(rows))]))
    assert outcomes(analysis) == [*rows.values(), "duplicate"]
    fleet = index(analysis)
    assert (fleet["failures"], fleet["cost"], fleet["downtime_hours"]) == (2, 145, 6)
    assert analysis.end == datetime(2024, 3, 1)
    found = run_json("analyze", write(), "--since", "2024-02-03", "--until", "2024-02-20")[
        "reconciliation"
    ]
    counts = {each["outcome"]: each["rows"] for each in found["outcomes"]}
    assert (found["rows"], sum(counts.values()), counts["outside-period"]) == (11, 11, 3)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("CM,CLOSE,|CM,CAN,1|CM,CLOSE,2", "failure cancelled follow-up"),
        ("CM,CAN,|CM,CLOSE,1|CM,CLOSE,1", "cancelled failure follow-up"),
        ("PM,CLOSE,|CM,CLOSE,1|PM,CLOSE,2", "servicing failure follow-up"),
        ("CM,CLOSE,SR9|CM,CLOSE,SR9|CM,CLOSE,SR8", "failure follow-up failure"),
        ("CM,CLOSE,3|CM,CLOSE,1|CM,CLOSE,2", "failure follow-up follow-up"),
        ("CM,CLOSE,1|install,CLOSE,1|CM,CLOSE,", "failure install failure"),
    ],
)
def test_chains_rings_and_first_orders_that_are_no_failure(write, rows, expected):
    numbered = (f"{n},2024-0{n}-01,T1,fan,{row},,," for n, row in enumerate(rows.split("|"), 1))
    assert outcomes(analysed(write, "|".join(numbered))) == expected.split()


def test_a_fault_that_a_follow_up_finds_was_a_failure(write):
    rows = "1,2024-01-05,T1,,CM,CLOSE,,NFF,,|2,2024-01-09,T1,fan,CM,CLOSE,1,replaced,,"
    assert analysed(write, rows).failures.select("date", "part").rows() == [
        (datetime(2024, 1, 5), "fan")
    ]


def test_the_lines_of_one_order_are_one_failure(write):
    fleet = index(analysed(write, "1,2024-01-05,T1,fan,CM,,,,10,4|1,2024-01-06,T1,fan,CM,,,,20,4"))
    assert (fleet["failures"], fleet["cost"], fleet["downtime_hours"]) == (1, 30, 4)


def test_a_failure_in_the_future_is_counted_with_a_warning(write):
    analysis = analysed(write, "1,2024-01-05,T1,fan,CM,,,,,|2,2094-01-05,T1,fan,CM,,,,,")
    assert (index(analysis)["failures"], len(note(analysis, "future-dates").places)) == (2, 1)


@pytest.fixture(scope="module")
def simulated():
    """Wearing motors' true failures; and those among follow-ups, false alarms and cancellations."""
    random, start = np.random.default_rng(5), datetime(2015, 1, 1)
    true, extra = [], []
    for car in range(60):
        true.append((start, f"C{car}", "install", f"i{car}", None, None, None))
        for day in np.cumsum(700 * random.weibull(3, 8)):
            if day < 2900:
                at, number = start + timedelta(day), f"f{len(true)}"
                true.append((at, f"C{car}", "failure", number, None, "closed", "replaced"))
                for n in range(random.poisson(0.8)):
                    extra.append(
                        (
                            at + timedelta(n + 1),
                            f"C{car}",
                            "failure",
                            f"{number}-{n}",
                            number,
                            "closed",
                            None,
                        )
                    )
        for n, cells in enumerate([("cancelled", None), ("closed", "no-fault-found")]):
            extra.append(
                (
                    start + timedelta(random.uniform(0, 2800)),
                    f"C{car}",
                    "failure",
                    f"x{car}-{n}",
                    None,
                    *cells,
                )
            )
    names = ["date", "asset", "kind", "order", "follows", "status", "result"]
    return [
        pl.DataFrame(rows, names, orient="row", infer_schema_length=None).with_columns(
            part=pl.lit("motor"), position=pl.lit("A")
        )
        for rows in (true, true + extra)
    ]


def shape(events, merge_within=None):
    tables = Tables(
        {"events": events, "assets": events.select("asset").unique()}, merge_within=merge_within
    )
    analysis = analyze(tables, Settings(until=date(2022, 12, 31)))
    return analysis.parts[0].weibull.parameters["shape"], analysis


def test_the_orders_give_the_life_model_of_the_true_failures(simulated):
    true, orders = simulated
    assert shape(orders)[0] == pytest.approx(shape(true)[0], rel=1e-9)
    assert shape(true)[0] == pytest.approx(3, rel=0.1)


def test_with_no_links_merging_is_offered_and_does_what_it_showed(simulated):
    true, orders = simulated
    (expected, tidy), (unmerged, analysis) = shape(true), shape(orders.drop("follows"))
    failures = index(tidy)["failures"]
    assert unmerged < 1 and "close-failures" not in codes(tidy)
    assert f"{failures} with 3 days" in note(analysis, "close-failures").message
    merged, analysis = shape(orders.drop("follows"), 3)
    assert merged == pytest.approx(expected, rel=1e-9)
    assert outcome_counts(analysis.reconciliation)["failure"] == failures


def test_the_report_says_how_many_suggestions_it_rests_on(write):
    rows = (
        "2024-01-05,T1,,part: fan (0.93)|2024-02-05,T1,,part: fan (0.4)|"
        "2024-03-05,T1,pump,part: fan (0.9)"
    )
    analysis = analyze(read_tables(write(events=f"date,asset,part,suggestions|{rows}")))
    assert analysis.failures["part"].to_list() == ["fan", None, "pump"]
    assert [
        note(analysis, f"suggestions-{each}").values["count"] for each in ("used", "unsure")
    ] == [1, 1]


@pytest.mark.parametrize("scale", [900, 60])
def test_a_log_that_begins_soon_after_delivery_keeps_the_first_lives(scale):
    days = np.cumsum(scale * np.random.default_rng(3).weibull(3, (80, 60)), axis=1)
    days[0, 0] = 100
    cars, nth = np.nonzero((days >= 100) & (days < 2500))
    start = datetime(2015, 1, 1)
    dates = [start + timedelta(day) for day in days[cars, nth]]
    events = pl.DataFrame({"date": dates, "asset": cars, "part": "motor", "position": "A"})
    assets = pl.DataFrame({"asset": range(80), "in_service": start})
    (part,) = analyze(Tables({"events": events, "assets": assets})).parts
    assert part.failures == events.height
    assert part.weibull.parameters["shape"] == pytest.approx(3, rel=0.1)


def test_a_follow_ups_downtime_stays_at_its_own_date(write):
    rows = "1,2024-01-20 08:00,T1,fan,CM,,,,,48|2,2024-01-21 08:00,T1,,CM,,1,,,12"
    rows += "|3,2024-02-10 08:00,T1,,CM,,1,,,30"
    analysis = analysed(write, f"{rows}|4,2024-02-29 08:00,T1,fan,PM,,,,,")
    assert analysis.monthly.filter(level="fleet")["downtime_hours"].to_list() == [48, 30]
    assert index(analysis, "part", "fan")["downtime_hours"] == 78


def test_each_train_has_its_own_first_car(write):
    rows = "2024-01-05,T1,C1|2024-01-06,T2,C1|2024-01-07,T2,C2|2024-01-08,T1,C2|2024-01-09,T1,C1"
    analysis = analyze(read_tables(write(faults=f"Date,Train,Car|{rows}")))
    assert [index(analysis, "asset", name)["failures"] for name in ("T1", "T2", "T1-C1")] == [
        3,
        2,
        2,
    ]
