import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railrams import InputError, Weibull, age_replacement, minimal_repair
from railrams.policy.replacement import cost_rate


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


@given(st.floats(1.001, 80), st.floats(-6, 9), st.floats(0.01, 7))
def test_no_age_on_a_fine_grid_beats_the_answer(shape, log_scale, log_ratio):
    model, failure = Weibull(shape, 10**log_scale), 10**log_ratio
    result = age_replacement(model, 1, failure)
    grid = cost_rate("age", model, 1, failure, model.scale * np.logspace(-8, 2, 5000))
    assert grid.min() >= result.cost_rate * (1 - (1e-9 if result.status == "optimum" else 1e-3))


def test_a_free_replacement_is_refused():
    with pytest.raises(InputError, match="above zero"):
        age_replacement(Weibull(2, 1), 0, 5)
