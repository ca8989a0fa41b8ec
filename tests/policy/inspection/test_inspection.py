from itertools import product

import numpy as np
import pytest
from examples import codes
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from railrams import (
    Equipment,
    Exponential,
    InputError,
    InspectionCosts,
    InspectionModel,
    MarkovChain,
    best_inspection,
    forecast_spares,
    infer_rates,
    share_budget,
)

COSTS, TIMES = InspectionCosts(200, 1500, 20_000), (0.002, 0.005, 0.02)


@pytest.mark.parametrize(
    ("spacing", "policy", "times", "interval", "cost"),
    [
        ("random", "age", TIMES, 0.137712, 3915.440),
        ("random", "block", TIMES, 0.137712, 3915.440),
        ("random", "minimal", TIMES, 0.103917, 4418.134),
        ("periodic", "block", (0, 0, 0), 0.169494, 3188.715),
        ("periodic", "age", (0, 0, 0), 0.169574, 3181.730),
        ("periodic", "minimal", (0, 0, 0), 0.146088, 3421.817),
    ],
)
def test_the_five_state_example(spacing, policy, times, interval, cost):
    result = best_inspection(InspectionModel(0.5, 2, *times, spacing, policy), COSTS)
    assert (result.interval, result.cost_rate) == (
        pytest.approx(interval, abs=1e-6),
        pytest.approx(cost, abs=1e-3),
    )


def test_the_general_chain_gives_the_same_cost():
    chain = InspectionModel(0.5, 2, *TIMES, "random").chain(0.137712)
    events = {
        ("normal", "preventive"): 200,
        ("defect", "corrective"): 1500,
        ("defect", "failure"): 20_000,
    }
    assert chain.cost_rate({"failure": 7}, events) == pytest.approx(
        3915.440 + 7 * chain.steady_state()["failure"], abs=1e-3
    )


def test_transient_probabilities_match_the_two_state_formula():
    chain = MarkovChain({("up", "down"): 1, ("down", "up"): 9})
    assert chain.transient(0.1, "up")["up"] == pytest.approx(0.9 + 0.1 * np.exp(-1))
    assert MarkovChain({("a", "b"): 1}).steady_state() == {"a": 0, "b": 1}
    with pytest.raises(InputError, match="where it starts"):
        MarkovChain({("a", "b"): 1, ("a", "c"): 1}).steady_state()


def test_inference_for_random_spacing_and_what_it_would_do_to_a_periodic_history():
    times = {"preventive_time": 0.01, "repair_time": 0.05, "corrective_time": 0.02}
    rates = infer_rates(0.1464128843, 0.2928257687, 1, interval=0.25, spacing="random", **times)
    assert (rates.defect_rate.value, rates.failure_rate.value) == pytest.approx((0.5, 2), rel=1e-8)
    seen = InspectionModel(0.5, 2).outcome(0.05)
    assert infer_rates(
        seen.failures, seen.defects_found, 1, interval=0.05
    ).failure_rate.value == pytest.approx(2)
    assert infer_rates(
        seen.failures, seen.defects_found, 1, interval=0.05, spacing="random"
    ).failure_rate.value == pytest.approx(1, rel=0.03)


@pytest.mark.parametrize("spacing", ["periodic", "random"])
@pytest.mark.parametrize(
    ("counts", "more", "why"),
    [
        ((5, 0), {}, "any warning"),
        ((0, 5), {}, "No defect ran"),
        ((5, 400), {}, "every inspection"),
        ((50, 5), {"repair_time": 3}, "downtimes"),
    ],
)
def test_counts_that_no_rates_could_give_are_explained(spacing, counts, more, why):
    rates = infer_rates(*counts, 100, interval=0.25, spacing=spacing, **more)
    assert rates.status == "no-estimate"
    assert why in rates.reason.message


def test_where_inspection_never_pays_it_says_so():
    result = best_inspection(InspectionModel(0.5, 200), COSTS)
    assert (result.status, result.interval, codes(result)) == (
        "run-to-failure",
        None,
        ["never-pays"],
    )
    assert result.cost_rate == pytest.approx(20_000 / (2 + 1 / 200))


@pytest.mark.parametrize(
    ("spacing", "policy"), list(product(["periodic", "random"], ["age", "block"]))
)
@pytest.mark.parametrize("hours", [0.03, 0.06, 0.5])
@pytest.mark.parametrize("floor", [None, 0.2])
def test_inspecting_all_the_time_is_never_recommended(spacing, policy, hours, floor):
    result = best_inspection(
        InspectionModel(0.5, 2, hours, hours, 0, spacing, policy), COSTS, min_availability=floor
    )
    assert result.interval > 0.04
    assert not result.limited


def test_an_availability_floor():
    model = InspectionModel(0.5, 2, *TIMES)
    free, held = (
        best_inspection(model, COSTS),
        best_inspection(model, COSTS, min_availability=0.99),
    )
    assert free.best.availability < 0.99
    assert (held.limited, held.best.availability, held.band[0]) == (
        True,
        pytest.approx(0.99),
        held.interval,
    )
    assert best_inspection(model, COSTS, min_availability=0.9999).status == "infeasible"


def test_the_benefit_of_a_change_over_its_cost():
    result = best_inspection(InspectionModel(0.5, 2), COSTS, current_interval=1)
    saved, added = (
        result.current.interruption - result.best.interruption,
        result.best.spending - result.current.spending,
    )
    assert result.benefit_to_cost == pytest.approx(saved / added)
    assert result.benefit_to_cost > 1


@settings(max_examples=80)
@given(
    st.floats(-6, 6),
    st.floats(-2, 3),
    st.floats(0, 6),
    st.floats(0, 1),
    st.sampled_from(["periodic", "random"]),
    st.sampled_from(["age", "block", "minimal"]),
)
def test_no_interval_beats_the_answer(log_rate, log_faster, log_ratio, corrective, spacing, policy):
    rate = 10**log_rate
    model, costs = (
        InspectionModel(rate, rate * 10**log_faster, spacing=spacing, policy=policy),
        InspectionCosts(1, 10 ** (corrective * log_ratio), 10**log_ratio),
    )
    result = best_inspection(model, costs)
    least = costs.total(model.outcome(np.logspace(-9, 7, 900) / rate)).min()
    assert least >= result.cost_rate * (1 - (1e-8 if result.interval else 1.001e-3))


KINDS = [
    Equipment("breaker", 10, InspectionModel(0.5, 2, *TIMES), COSTS),
    Equipment(
        "isolator", 40, InspectionModel(0.1, 6), InspectionCosts(80, 400, 6000, repair_cost=500)
    ),
]


@pytest.mark.parametrize("budget", [2500, 6000, 15_000, 60_000])
def test_no_pair_of_intervals_does_better_within_the_budget(budget):
    found, figures = share_budget(KINDS, budget), []
    for kind in KINDS:
        outcomes = kind.model.outcome(np.geomspace(0.04, 1e4, 1500)), kind.model.outcome(None)
        figures.append(
            [
                kind.quantity * np.hstack([part(each) for each in outcomes])
                for part in (kind.costs.spending, kind.costs.interruption)
            ]
        )
    spending, interruption = (np.add.outer(one, other) for one, other in zip(*figures, strict=True))
    assert found.spending <= budget
    assert found.interruption <= interruption[spending <= budget].min() * (1 + 1e-6)


def test_a_budget_that_cannot_be_met_says_what_is_needed():
    found = share_budget(KINDS, 100)
    assert (found.status, codes(found)) == ("over-budget", ["over-budget"])


@pytest.mark.parametrize("items", [3, 400, 90_000])
def test_spares_at_a_constant_rate_are_poisson(items):
    forecast = forecast_spares(
        Exponential(5000), [700], 1, count=[items], lead_time_days=365.25, service_level=0.99
    )
    mean = items * 365.25 / 5000
    assert forecast.months[-1].total == pytest.approx(mean, rel=1e-5)
    assert (*forecast.months[-1][-2:], forecast.stock_needed) == tuple(
        stats.poisson.ppf([0.05, 0.95, 0.99], mean)
    )


def test_a_kind_that_gets_nothing_is_never_inspected():
    isolator = Equipment("isolator", 40, InspectionModel(0.1, 6), InspectionCosts(80, 400, 6000))
    assert share_budget([KINDS[0], isolator], 15_000).plans[1].interval is None


@pytest.mark.parametrize("outage", [0, 1, 1000])
def test_long_inspections_always_get_a_warning(outage):
    result = best_inspection(
        InspectionModel(0.5, 2, 0.2), InspectionCosts(200, 1500, 20_000, planned_outage_cost=outage)
    )
    assert (result.interval > 0.15, "much-downtime" in codes(result)) == (True, True)


def test_rates_are_found_where_nearly_every_inspection_finds_a_defect():
    seen = InspectionModel(10, 0.83, policy="minimal").outcome(0.73)
    rates = infer_rates(seen.failures, seen.defects_found, 1, interval=0.73, policy="minimal")
    assert (rates.defect_rate.value, rates.failure_rate.value) == pytest.approx(
        (10, 0.83), rel=1e-4
    )


def test_a_budget_goes_right_up_to_the_availability_floor():
    (plan,) = share_budget(
        [Equipment("a", 1, InspectionModel(0.5, 2, 0.002), COSTS)], 100_000, 0.995
    ).plans
    assert plan.availability == pytest.approx(0.995, abs=1e-7)


@pytest.mark.parametrize("days", [21, 28, 30])
def test_a_short_interval_does_not_drift(days):
    forecast = forecast_spares(Exponential(1e12), [0], 1, count=[100], interval=days)
    assert [month.upper for month in forecast.months] == [
        100 * int(n * 365.25 / 12 / days) for n in range(1, 13)
    ]
