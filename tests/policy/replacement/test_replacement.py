import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railrams import (
    InputError,
    Lifetimes,
    Lognormal,
    Mixture,
    RenewalFunction,
    Weibull,
    age_replacement,
    best_replacement,
    fit,
    minimal_repair,
)
from railrams.life.models.distributions import FAMILIES
from railrams.policy.replacement.cost_curves import POLICIES
from railrams.policy.replacement.sensitivity import with_failure_cost, with_fit


@pytest.mark.parametrize(
    ("shape", "scale", "age", "cost", "band", "unplanned"),
    [
        (1.153, 115_666, 72_829, 255.454, (49_252, 117_512), 269.800),
        (1.275, 117_675, 46_530, 230.909, (35_139, 63_487), 271.963),
    ],
)
def test_door_relay(shape, scale, age, cost, band, unplanned):
    result = age_replacement(Weibull(shape, scale), 2_171_000, 29_677_000)
    assert (result.interval, *result.band) == pytest.approx((age, *band), abs=1)
    assert (result.cost_rate, result.run_to_failure_cost_rate) == pytest.approx(
        (cost, unplanned), abs=1e-3
    )


@pytest.mark.parametrize(
    ("policy", "age", "cost"),
    [(age_replacement, 493.047, 0.00346204), (minimal_repair, 446.658, 0.00373141)],
)
def test_textbook_case(policy, age, cost):
    result = policy(Weibull(2.5, 1000), 1, 5)
    assert (result.interval, result.cost_rate) == pytest.approx((age, cost), rel=2e-6)


@pytest.mark.parametrize(
    ("shape", "preventive", "reason"),
    [
        (0.7, 1, "no-wear-out"),
        (1, 1, "no-wear-out"),
        (3, 5, "no-cost-advantage"),
        (1.05, 2, "saving-too-small"),
    ],
)
def test_running_to_failure_has_a_reason(shape, preventive, reason):
    result = age_replacement(Weibull(shape, 100), preventive, 5)
    assert (result.status, result.interval, result.reason.code) == ("run-to-failure", None, reason)
    assert result.cost_rate == pytest.approx(5 / Weibull(shape, 100).mean())


def test_the_band_has_no_upper_end_when_the_saving_is_under_one_percent():
    result = age_replacement(Weibull(1.5, 100), 1, 2.3)
    assert 0.001 < result.saving < 0.01
    assert result.band[1] is None


def test_the_cost_of_the_current_interval_matches_a_simulation():
    lives = 1000 * np.random.default_rng(1).weibull(2.5, 400_000)
    simulated = np.where(lives < 900, 5, 1).sum() / np.minimum(lives, 900).sum()
    result = age_replacement(Weibull(2.5, 1000), 1, 5, current_interval=900)
    assert result.current_cost_rate == pytest.approx(simulated, rel=5e-3)
    assert result.saving_against_current == pytest.approx(1 - 0.00346204 / simulated, abs=5e-3)


SHAPES, SCALES, RATIOS = st.floats(0.3, 50), st.floats(-6, 9), st.floats(-0.5, 6)


def assert_global(result, ages, tolerance=1e-7):
    """No age beats the answer, and an optimum has dearer neighbours on both sides."""
    costs = result.curve.costs(ages)
    if result.status == "run-to-failure":
        assert result.interval is None and result.reason
        assert result.cost_rate is None or np.nanmin(costs) >= result.cost_rate * (1 - 1.0001e-3)
        return
    assert np.nanmin(costs) >= result.cost_rate * (1 - tolerance)
    lower, upper = result.band
    assert lower < result.interval < (upper or np.inf)
    assert result.curve.costs([lower, upper or lower]) == pytest.approx(
        1.01 * result.cost_rate, rel=1e-5
    )


@settings(max_examples=300)
@given(SHAPES, SCALES, RATIOS, st.sampled_from(POLICIES))
def test_no_age_beats_the_answer_for_a_weibull(shape, log_scale, log_ratio, policy):
    model = Weibull(shape, 10**log_scale)
    result = best_replacement(policy, model, 1, 10**log_ratio)
    assert_global(
        result, model.scale * np.concatenate([np.logspace(-9, 4, 3000), np.linspace(0.5, 3, 1000)])
    )
    assert shape > 1 or result.status == "run-to-failure"


@settings(max_examples=200)
@given(
    st.sampled_from(list(FAMILIES.values())),
    SHAPES,
    SHAPES,
    SCALES,
    st.floats(0, 3),
    RATIOS,
    st.sampled_from(POLICIES),
    st.booleans(),
)
def test_nor_for_other_distributions_and_mixtures(
    family, shape, other, log_scale, apart, log_ratio, policy, mixed
):
    scale = 10**log_scale
    model = (
        family.at(np.log(scale), 1 / shape)
        if family.logarithmic
        else family.at(scale, scale / shape)
    )
    if mixed:
        model = Mixture([model, Weibull(other, scale * 10**apart)], [1, 4])
    assert_global(
        best_replacement(policy, model, 1, 10**log_ratio), scale * np.logspace(-9, 6, 8000), 1e-5
    )


def test_the_deeper_of_two_minima_wins():
    model = Mixture([Weibull(8, 100), Weibull(8, 1000)], [1, 9])
    assert age_replacement(model, 1, 10).interval > 500
    assert age_replacement(model, 1, 1000).interval < 100


def test_pooled_door_relay():
    pool = Mixture([Weibull(1.153, 115_666), Weibull(1.275, 117_675)], [1200, 976])
    result = age_replacement(pool, 2_171_000, 29_677_000)
    assert (result.interval, *result.band) == pytest.approx((57_067, 41_122, 83_092), abs=1)
    assert (result.cost_rate, result.run_to_failure_cost_rate) == pytest.approx(
        (245.245, 270.766), abs=1e-3
    )


def test_block_replacement_and_the_renewal_function():
    result = best_replacement("block", Weibull(2.5, 1000), 1, 5)
    assert (result.interval, result.cost_rate) == (
        pytest.approx(478.5, abs=0.1),
        pytest.approx(0.00364352, abs=5e-9),
    )
    assert RenewalFunction(Weibull(2.5, 1000))(1000) == pytest.approx(0.702507, abs=5e-7)
    ages = np.array([1e-3, 1, 30, 1e4])
    assert RenewalFunction(Weibull(1, 2))(ages) == pytest.approx(ages / 2, rel=1e-4)


def test_a_min_reliability_binds_only_when_it_must():
    free = age_replacement(Weibull(2.5, 1000), 1, 5)
    assert (
        best_replacement("age", Weibull(2.5, 1000), 1, 5, min_reliability=0.5).interval
        == free.interval
    )
    for model in Weibull(2.5, 1000), Weibull(0.8, 1000):
        held = best_replacement("age", model, 1, 5, min_reliability=0.99)
        assert (held.limited, held.reliability, held.band[1]) == (
            True,
            pytest.approx(0.99),
            held.interval,
        )


def test_examinations_come_cheapest_first():
    choices = age_replacement(Weibull(2.5, 1000), 1, 5).choices([100, 400, 800])
    assert [choice.interval for choice in choices] == [400, 800, 100]
    assert 0 < choices[0].excess < 0.04


def test_the_optimum_moves_with_the_cost_and_with_the_fit():
    lives = 1000 * np.random.default_rng(1).weibull(2.5, (300, 40))
    covered = []
    for ages in lives:
        fitted = fit(Lifetimes(ages))
        spread = with_fit(age_replacement(fitted.model, 1, 5), [fitted])
        covered.append(spread.lower < 493.047 < spread.upper)
    assert 0.92 <= np.mean(covered) <= 0.98
    shifts = with_failure_cost(age_replacement(Weibull(2.5, 1000), 1, 5))
    assert shifts[2].interval == age_replacement(Weibull(2.5, 1000), 1, 10).interval
    assert shifts[2].regret > 0


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf])
def test_impossible_costs_are_refused(bad):
    for arguments in (bad, 5), (1, bad), (1, 5, bad):
        with pytest.raises(InputError, match="above zero"):
            age_replacement(Weibull(2, 1), *arguments)


@pytest.mark.parametrize(
    ("policy", "model", "failure"),
    [("minimal", Lognormal(7, 0.3), 20), ("block", Weibull(10, 1000), 1)],
)
def test_under_a_min_reliability_a_cheaper_interval_is_not_missed(policy, model, failure):
    result = best_replacement(policy, model, 1, failure, min_reliability=0.3)
    assert result.cost_rate <= result.curve.costs(np.linspace(1, model.quantile(0.7), 2000)).min()
