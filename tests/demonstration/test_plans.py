from itertools import product
from random import Random

import event_simulation as simulate
import numpy as np
import pytest
from effort import cases
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from railrams import (
    AllEquipmentPlan,
    AssurancePlan,
    InputError,
    TablePlan,
    design_plan,
    plan_for_length,
    standard_plan,
)
from railrams.demonstration.standard_plans import NAMES

ALPHAS = (
    11.1,
    22.7,
    12.8,
    22.3,
    11.1,
    18.2,
    31.9,
    29.3,
    12.0,
    10.9,
    19.7,
    9.6,
    9.8,
    19.9,
    9.4,
    10.9,
    17.5,
)
BETAS = (
    12.0,
    23.2,
    12.8,
    22.5,
    10.9,
    19.3,
    32.2,
    29.9,
    9.9,
    21.4,
    19.6,
    10.6,
    20.9,
    21.0,
    9.9,
    21.3,
    19.7,
)


@pytest.mark.parametrize(("name", "alpha", "beta"), list(zip(NAMES, ALPHAS, BETAS, strict=True)))
def test_true_risks_of_the_standard_plans(name, alpha, beta):
    plan = standard_plan(name)
    assert (100 * plan.true_alpha, 100 * plan.true_beta) == pytest.approx((alpha, beta), abs=0.051)


def test_fixed_plans_are_poisson():
    plan = standard_plan("ix-d")
    assert (plan.true_alpha, plan.true_beta) == pytest.approx(
        (stats.poisson.sf(36, 30), stats.poisson.cdf(36, 45))
    )
    shortest = design_plan("fixed", 0.1, 0.1, 2)
    assert (round(shortest.longest, 3), shortest.reject_at) == (20.128, 15)
    usual = TablePlan(ratio=2, accept=[18.95] * 14)
    assert (usual.true_alpha, usual.true_beta) == pytest.approx((0.1003, 0.1003), abs=5e-5)
    assert plan_for_length(19_946_701 / 121_000, 0.1).reject_at == 149


def test_assurance():
    assert AssurancePlan(run=10 / 150, window=20 / 150, tick=1 / 150).true_beta == pytest.approx(
        149**10 * 160 / 150**11
    )
    plan = AssurancePlan.for_pass_probability(0.98)
    assert (round(plan.run, 2), plan.true_beta) == (0.21, pytest.approx(0.98))


def assert_agrees(plan, simulation, runs=20_000):
    for exact in plan.at_lower, plan.at_upper:
        random = Random(1)
        found = np.array([simulation(exact.mtbf, random) for _run in range(runs)], dtype=float)
        assert (
            np.abs(found.mean(axis=0) - exact[1:]) <= 4 * found.std(axis=0) / np.sqrt(runs) + 1e-9
        ).all()


@pytest.mark.parametrize("name", [*NAMES[:9], "XVII-D", "fixed", "sequential", "combined"])
def test_a_simulation_agrees_on_risks_and_lengths(name):
    plan = standard_plan(name) if name in NAMES else design_plan(name, 0.05, 0.2, 1.8)
    assert_agrees(
        plan, lambda mtbf, random: simulate.demonstration(plan.accept, plan.reject, mtbf, random)
    )


@pytest.mark.parametrize(("name", "length"), [("III-D", 30), ("VI-D", 7.3), ("I-D", 3)])
def test_and_on_the_all_equipment_test(name, length):
    plan = AllEquipmentPlan.from_lines(standard_plan(name), length)
    assert_agrees(
        plan,
        lambda *given: simulate.all_equipment(plan.slope, plan.above, plan.below, length, *given),
        60_000,
    )


def test_an_all_equipment_plot_that_is_never_held_is_a_table_plan():
    plan = AllEquipmentPlan(ratio=2, slope=1.386, above=12.5, below=3.47, length=12.3)
    table = TablePlan(
        ratio=2, accept=[12.3] * 12, reject=[max(1.386 * k - 3.47, 0) for k in range(12)]
    )
    assert (*plan.at_lower, *plan.at_upper) == pytest.approx(
        (*table.at_lower, *table.at_upper), rel=2e-4
    )


def test_and_on_the_assurance_test():
    plan = AssurancePlan(run=0.8, window=1.3, ratio=3)
    assert_agrees(plan, lambda *given: simulate.assurance(0.8, 1.3, *given))


def assert_designs_hold(alpha, beta, ratio):
    fixed = design_plan("fixed", alpha, beta, ratio)
    for kind in "fixed", "sequential", "combined":
        plan = design_plan(kind, alpha, beta, ratio)
        assert plan.true_alpha <= alpha and plan.true_beta <= beta
        if kind != "fixed" and fixed.reject_at > 1:
            assert plan.at_upper.expected_length < fixed.longest
        if fixed.reject_at > 3:
            assert plan.kind == kind


@pytest.mark.parametrize(
    ("alpha", "beta", "ratio"), list(product([0.05, 0.3], [0.05, 0.3], [1.25, 2, 5]))
)
def test_designed_plans_keep_their_risks_at_the_corners(alpha, beta, ratio):
    assert_designs_hold(alpha, beta, ratio)


@settings(max_examples=cases(8, 100))
@given(st.floats(0.05, 0.3), st.floats(0.05, 0.3), st.floats(1.25, 5))
def test_and_in_between(alpha, beta, ratio):
    assert_designs_hold(alpha, beta, ratio)


def test_no_straight_accept_line_beats_the_combined_curve():
    plan = design_plan("combined", 0.1, 0.1, 2)
    counts = np.arange(plan.reject_at)
    for first, slope, end in product(
        np.linspace(3.5, 8, 10), np.linspace(1, 1.8, 9), np.linspace(22, 27, 6)
    ):
        other = TablePlan(ratio=2, accept=np.minimum(first + slope * counts, end))
        if other.true_alpha <= 0.1 and other.true_beta <= 0.1:
            assert other.at_upper.expected_length > plan.at_upper.expected_length


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ((0.1, 0.1, 1), "above 1"),
        ((0.1, 0.1, np.nan), "above 1"),
        ((10, 0.1, 2), "fraction"),
        ((0.1, 0, 2), "fraction"),
        ((0.01, 0.01, 1.001), "over"),
    ],
)
@pytest.mark.parametrize("kind", ["fixed", "sequential", "combined"])
def test_an_impossible_request_is_refused(kind, request_, cause):
    with pytest.raises(InputError, match=cause):
        design_plan(kind, *request_)
