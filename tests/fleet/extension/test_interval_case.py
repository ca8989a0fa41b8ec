"""A trial of a longer interval on simulated fleets, from its plan to its result."""

from datetime import date, datetime, timedelta

import numpy as np
import polars as pl
import pytest
from examples import DATA

from railrams import InputError, Tables, longer_interval, read_tables

NEW, TRIAL, END, CARS = datetime(2015, 1, 1), 2000, 3500, [f"C{n:03}" for n in range(120)]
STARTED = (NEW + timedelta(TRIAL)).date()


def tables_of(rows, fmea=None, **costs):
    days, *others = zip(*rows, strict=True)
    columns = dict(zip(["asset", "part", "kind"], others, strict=True))
    frames = {
        "events": pl.DataFrame({"date": [NEW + timedelta(day) for day in days], **columns}),
        "assets": pl.DataFrame({"asset": CARS, "type": "car", "in_service": NEW}),
        "bom": pl.DataFrame({"type": ["car"], "part": "seal"}),
        "parts": pl.DataFrame(
            {"part": ["seal"], "preventive_cost": 100, "failure_cost": 900, **costs}
        ),
    }
    return Tables(frames | ({"fmea": pl.DataFrame({"part": ["seal"], **fmea})} if fmea else {}))


def replaced(wall, until, in_trial=(), **more):
    """Replaced at 200 days, or at 240 in the trial. Items fail at random, and at the `wall`."""
    rows = []
    for n, car in enumerate(CARS):
        random, day = np.random.default_rng(n), 0
        while True:
            limit = 240 if car in in_trial and day + 200 >= TRIAL else 200
            life = min(random.exponential(8000), wall)
            if (day := day + min(life, limit)) > until:
                break
            rows.append((day, car, "seal", "failure" if life < limit else "preventive"))
    return tables_of([*rows, (until, CARS[0], None, "other")], **more)


@pytest.fixture(scope="module")
def proposal():
    return longer_interval(replaced(999, TRIAL - 0.01), "Seal")


def test_the_limit_is_where_the_step_stops_paying(proposal):
    def cost(age, further):
        reach = np.exp(-200 / 8000)
        use = 8000 * (1 - reach) + reach * (age - 200) * (1 - further / 2)
        return (900 - 800 * reach * (1 - further)) / use

    assert (proposal.status, proposal.proposed, proposal.step.basis) == ("proposed", 240, "cost")
    # Today's cost is itself known from some 30 failures, to about 3%.
    assert cost(240, proposal.step.limit) == pytest.approx(cost(200, 0), rel=0.03)
    assert 0 < len(proposal.assets) <= len(CARS) / 2


@pytest.mark.parametrize(
    ("wall", "until", "status"),
    [(999, END, "passed"), (225, END, "stopped"), (999, 2100, "running")],
)
def test_the_trial_is_judged_by_the_plan_that_was_made_before_it(proposal, wall, until, status):
    case = longer_interval(replaced(wall, until, proposal.assets), "seal", started=STARTED)
    assert (case.status, case.plan[:2], case.assets) == (status, proposal.plan[:2], proposal.assets)


def test_a_trial_that_was_never_carried_out_does_not_pass():
    case = longer_interval(replaced(999, END), "seal", started=STARTED)
    assert (case.status, case.result.cases) == ("running", 0)
    assert case.notes[0].code == "cut-short"


def test_a_safety_part_that_misses_its_risk_has_no_case():
    case = longer_interval(read_tables(DATA / "histories" / "sudden-defects"), "coupler pin")
    assert (case.status, case.reason.code) == ("no-case", "risk-not-met")


def inspected(warning, until, in_trial=()):
    """Inspected every 30 days, or every 36 in the trial. Each defect fails after the `warning`."""
    rows = []
    for n, car in enumerate(CARS):
        random, day = np.random.default_rng(n), 0
        looks = np.append(np.arange(n % 30 + 1, TRIAL, 30), np.inf)
        looks = np.append(
            looks[:-1], looks[-2] + np.arange(1, 60) * (36 if car in in_trial else 30)
        )
        rows += [(int(each), car, None, "inspection") for each in looks[looks <= until]]
        while (day := day + random.exponential(300)) < until - 36:
            found = looks[looks >= day][0]
            day = min(found, day + warning)
            rows.append((int(day), car, "seal", "defect" if day == found else "failure"))
    return tables_of(rows, {"mode": "cracks", "severity_level": 1})


@pytest.mark.parametrize(("warning", "status"), [(50, "passed"), (31, "stopped")])
def test_a_safety_inspection_goes_further_only_with_no_failure(warning, status):
    plan = longer_interval(inspected(warning, TRIAL - 1), "seal")
    assert (plan.status, plan.proposed, plan.plan[:2]) == ("proposed", 36, (299, 0))
    log = inspected(warning, END, plan.assets)
    assert longer_interval(log, "seal", started=STARTED, assets=plan.assets).status == status


@pytest.mark.parametrize(
    ("asked", "code"),
    [
        ({"part": "nut"}, "no-such-part"),
        ({"to": 400}, "bad-option"),
        ({"to": 150}, "bad-option"),
        ({"task": "inspection"}, "no-interval"),
        ({"assets": ["C999"]}, "no-such-asset"),
        ({"started": date(2030, 1, 1)}, "bad-option"),
    ],
)
def test_a_request_that_cannot_be_met_names_the_cause(asked, code):
    with pytest.raises(InputError) as error:
        longer_interval(replaced(999, 1300), **{"part": "seal"} | asked)
    assert error.value.notes[0].code == code


def with_failures(tables, cars, day, **cells):
    rows = {"date": NEW + timedelta(day), "asset": cars, "part": "seal", "kind": "failure", **cells}
    events = pl.concat([tables.frames["events"], pl.DataFrame(rows)], how="diagonal_relaxed")
    return Tables({**tables.frames, "events": events})


def test_the_assets_that_ran_longer_are_the_trial_whichever_were_named(proposal):
    others = sorted(set(CARS) - set(proposal.assets))[:40]
    case = longer_interval(replaced(225, END, others), "seal", started=STARTED)
    assert case.status == "stopped"
    assert {each.asset for each in case.result.failures} >= set(others[:10])


def test_failures_on_no_known_asset_count_against_the_trial(proposal):
    log = with_failures(replaced(999, END, proposal.assets), ["?"] * 30, 2100, notes=CARS[:30])
    assert longer_interval(log, "seal", started=STARTED).status == "stopped"


def test_a_changed_catalogue_does_not_move_the_step(proposal):
    log = replaced(999, END, proposal.assets, current_interval=240.0)
    case = longer_interval(log, "seal", started=STARTED)
    assert (case.task.interval, case.proposed, case.status) == (200, 240, "passed")


def test_failures_in_the_rest_of_the_fleet_overrule_a_pass():
    plan = longer_interval(inspected(50, TRIAL - 1), "seal")
    others = sorted(set(CARS) - set(plan.assets))
    log = with_failures(inspected(50, END, plan.assets), others[:60], 3000)
    case = longer_interval(log, "seal", started=STARTED, assets=plan.assets)
    assert (case.status, case.result.failed) == ("stopped", 0)
    assert case.reason.code == "more-work-needed"
