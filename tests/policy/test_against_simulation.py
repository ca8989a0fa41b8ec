"""Each figure must lie within four standard errors of a separately written simulation."""

from itertools import product
from random import Random

import event_simulation as simulate
import numpy as np
import pytest

from railrams import (
    InspectionCosts,
    InspectionModel,
    Mixture,
    Weibull,
    best_replacement,
    forecast_spares,
    infer_rates,
)
from railrams.policy.spares.forecast import DAYS_A_MONTH

POLICIES = "age", "block", "minimal"
REGIMES = list(product(["periodic", "random"], POLICIES))


def assert_within_error(value, samples):
    samples = np.asarray(samples, dtype=float)
    assert abs(value - samples.mean()) <= 4 * samples.std() / np.sqrt(samples.size) + 1e-9


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    "components", [[(2.5, 1000, 1)], [(0.7, 300, 1), (4, 1000, 3)]], ids=["weibull", "mixture"]
)
@pytest.mark.parametrize("interval", [500, 1800])
def test_replacement_costs(policy, components, interval):
    model = Mixture([Weibull(*each[:2]) for each in components], [each[2] for each in components])
    rate = best_replacement(policy, model, 1, 5, interval).current_cost_rate
    failures, planned, use = np.array(
        list(simulate.replacement(policy, simulate.weibulls(*components), interval, 40_000))
    ).T
    assert_within_error(0, 5 * failures + planned - rate * use)


@pytest.mark.parametrize(("spacing", "policy"), REGIMES)
@pytest.mark.parametrize("times", [(0, 0, 0), (0.02, 0.05, 0.1)])
def test_inspection_costs_and_availability(spacing, policy, times):
    outcome = InspectionModel(0.5, 2, *times, spacing, policy).outcome(0.3)
    runs = [
        simulate.inspection(0.5, 2, times, spacing, policy, 0.3, 1500, seed) for seed in range(40)
    ]
    cost = InspectionCosts(200, 1500, 20_000, outage_cost=900, planned_outage_cost=900).total(
        outcome
    )
    assert_within_error(
        cost,
        [
            (
                200 * run["clean"]
                + 1500 * run["found"]
                + 20_000 * run["failures"]
                + 900 * run["down"]
            )
            / 1500
            for run in runs
        ],
    )
    for figure, name in (
        (outcome.clean_inspections, "clean"),
        (outcome.defects_found, "found"),
        (1 - outcome.availability, "down"),
    ):
        assert_within_error(figure, [run[name] / 1500 for run in runs])


@pytest.mark.parametrize(("spacing", "policy"), REGIMES)
def test_inferred_rates_recover_the_truth_and_their_bounds_cover_it(spacing, policy):
    times, found = (0.01, 0.02, 0.05), []
    regime = dict(
        zip(("preventive_time", "corrective_time", "repair_time"), times, strict=True),
        spacing=spacing,
        policy=policy,
    )
    for seed in range(120):
        run = simulate.inspection(0.5, 2, times, spacing, policy, 0.25, 600, seed)
        given = {"interval": 0.25} if seed % 2 else {"inspections": run["clean"] + run["found"]}
        rates = infer_rates(run["failures"], run["found"], 600, **given, **regime)
        found.append([rates.defect_rate, rates.failure_rate])
    for truth, (values, lower, upper) in zip((0.5, 2), np.transpose(found, (1, 2, 0)), strict=True):
        assert_within_error(np.log(truth), np.log(values))
        assert np.mean((lower < truth) & (truth < upper)) >= 0.9


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        (2.5, {}),
        (0.7, {}),
        (2.5, {"interval": 610}),
        (2.5, {"interval": 610, "policy": "block", "next_block": 215}),
    ],
    ids=["to failure", "early failures", "age", "block"],
)
def test_spares(shape, options):
    ages, random = [0, 0, 90, 130, 250, 333, 480, 555, 700, 1200], Random(1)
    forecast = forecast_spares(
        Weibull(shape, 800),
        ages,
        100 / DAYS_A_MONTH,
        months=18,
        lead_time_days=3 * DAYS_A_MONTH,
        stock=14,
        **options,
    )
    blocks = [215, 825, 1435] if "policy" in options else []
    interval = np.inf if blocks else options.get("interval", np.inf)
    runs = np.array(
        [
            simulate.spares(shape, 800, ages, range(100, 1900, 100), interval, blocks, random)
            for _run in range(3000)
        ]
    )
    totals = runs.sum(axis=2)
    for month in 0, 2, 8, 17:
        so_far = forecast.months[: month + 1]
        assert_within_error(sum(each.failures for each in so_far), runs[:, month, 0])
        assert_within_error(sum(each.planned for each in so_far), runs[:, month, 1])
        for level, stock in (0.05, so_far[-1].lower), (0.95, so_far[-1].upper):
            assert (
                np.mean(totals[:, month] < stock) - 0.016
                < level
                < np.mean(totals[:, month] <= stock) + 0.016
            )
    assert forecast.stock_needed == forecast.months[2].upper
    safe = int(forecast.order_in_days / DAYS_A_MONTH) + 3
    assert forecast.months[safe].upper > 14 and (
        forecast.order_in_days == 0 or forecast.months[safe - 1].upper <= 14
    )


@pytest.mark.parametrize("items", [12, 900])
def test_spares_where_each_item_has_its_own_next_block(items):
    random = Random(2)
    ages = [random.uniform(0, 900) for _item in range(items)]
    first = [max(random.uniform(-100, 610), 0) for _item in range(items)]
    forecast = forecast_spares(
        Weibull(2.5, 800), ages, 100 / DAYS_A_MONTH, interval=610, policy="block", next_block=first
    )

    def fleet():
        return sum(
            np.array(
                simulate.spares(
                    2.5,
                    800,
                    [age],
                    [300, 1200],
                    np.inf,
                    [use + 1e-9 + 610 * n for n in range(3)],
                    random,
                )
            )
            for age, use in zip(ages, first, strict=True)
        )

    runs = np.array([fleet() for _run in range(24_000 // items)])
    assert forecast.overdue == first.count(0) > 0
    for n, months in enumerate([3, 12]):
        so_far = forecast.months[:months]
        assert_within_error(sum(each.failures for each in so_far), runs[:, n, 0])
        # One class of the hundred may lie across a month's end.
        planned = sum(each.planned for each in so_far)
        assert planned == pytest.approx(runs[0, n, 1], abs=items // 100 + 1e-6)
