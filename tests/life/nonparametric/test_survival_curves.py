import numpy as np
import polars as pl
import pytest
from examples import DATA, codes
from scipy import optimize, stats

from railrams import (
    InputError,
    Lifetimes,
    compare_groups,
    kaplan_meier,
    nelson_aalen,
    read_lifetimes,
    turnbull,
)
from railrams.life.fitting.group_comparison import drift, log_rank


def random_lives(seed, size=80, late=True):
    random = np.random.default_rng(seed)
    age = random.integers(2, 25, size)
    return Lifetimes(
        age,
        random.random(size) < 0.6,
        random.integers(1, 4, size),
        late * random.integers(0, age) // 2,
    )


def test_shock_absorbers_match_r(real_data):
    curve = kaplan_meier(read_lifetimes(real_data / "lives/shockabsorber.csv").lives)
    for column in pl.read_csv(DATA / "reference/kaplan-meier-shockabsorber.csv").rename(
        {"time": "age"}
    ):
        assert getattr(curve, column.name) == pytest.approx(column.to_numpy(), rel=1e-9)
    assert curve.area(28_100) == pytest.approx((22_874.73, 1_282.89), abs=0.005)
    assert curve.median() == (26_510, 20_100, None)


def test_power_transformers_enter_late(real_data):
    curve = kaplan_meier(read_lifetimes(real_data / "lives/power_transformer.csv").lives)
    assert [curve.at(age).value for age in (20, 40, 60, 80)] == pytest.approx(
        [0.975310, 0.910654, 0.724795, 0.317493], abs=1e-6
    )


def test_both_curves_match_a_count_at_each_age():
    lives = random_lives(1)
    ages = np.unique(lives.age[lives.failed])
    risk = np.array([lives.count[(lives.entry < age) & (age <= lives.age)].sum() for age in ages])
    failures = np.array([lives.count[lives.failed & (lives.age == age)].sum() for age in ages])
    assert kaplan_meier(lives).survival == pytest.approx(np.cumprod(1 - failures / risk))
    curve = nelson_aalen(lives)
    assert curve.cumulative_hazard == pytest.approx(np.cumsum(failures / risk))
    assert curve.std_error / curve.survival == pytest.approx(np.sqrt(np.cumsum(failures / risk**2)))


def test_nothing_is_claimed_beyond_the_oldest_age():
    curve = kaplan_meier(Lifetimes([1, 2], [1, 0]))
    assert (curve.at(0).value, curve.at(2).value, curve.at(3).value) == (1, 0.5, None)
    with pytest.raises(InputError, match="up to the oldest"):
        curve.restricted_mean(3)


def test_the_traps_of_late_entry_are_named():
    curve = kaplan_meier(Lifetimes([2, 9, 9], [1, 0, 1], entry=[1, 5, 5]))
    assert codes(curve) == ["conditional-curve", "unwatched-ages", "thin-risk-set"]


@pytest.mark.parametrize("late", [False, True])
def test_turnbull_on_exact_lives_is_kaplan_meier(late):
    lives = random_lives(2, late=late)
    ours, known = turnbull(lives), kaplan_meier(lives)
    for name in "age", "since", "survival", "std_error":
        assert getattr(ours, name) == pytest.approx(getattr(known, name), abs=1e-6, nan_ok=True)


@pytest.mark.parametrize("late", [False, True])
def test_turnbull_maximises_the_likelihood(late):
    random = np.random.default_rng(3)
    lower = random.integers(0, 6, 70)
    upper = np.where(random.random(70) < 0.3, 8, lower + random.integers(1, 3, 70))
    lower = np.where(upper == 8, np.maximum(lower, 1), lower)
    entry = late * random.integers(0, lower + 1) // 2

    def loss(hazards):
        surviving = np.concatenate([[1], np.cumprod(1 - hazards), [0]])
        return -np.log((surviving[lower] - surviving[upper]) / surviving[entry]).sum()

    best = optimize.minimize(loss, np.full(7, 0.2), bounds=[(1e-9, 1 - 1e-9)] * 7, tol=1e-13).x
    curve = turnbull(Lifetimes(lower=lower, upper=np.where(upper == 8, np.inf, upper), entry=entry))
    assert [curve.at(age).value for age in range(1, 7)] == pytest.approx(
        np.cumprod(1 - best)[:6], abs=1e-4
    )


def test_heat_exchangers_equal_their_life_table(real_data):
    curve = turnbull(read_lifetimes(real_data / "lives/heatexchanger.csv").lives)
    risk, failures = np.array([300, 197, 97]), np.array([4, 5, 2])
    assert curve.survival == pytest.approx(np.cumprod(1 - failures / risk))
    assert curve.std_error == pytest.approx(
        curve.survival * np.sqrt(np.cumsum(failures / risk / (risk - failures)))
    )


def test_braking_grids(real_data):
    records = read_lifetimes([real_data / f"recurrent/grids{n}.csv" for n in (1, 2)], by="file")
    found = compare_groups(records.lives, records.groups)
    parameters = [value for each in found.fits.values() for value in each.parameters.values()]
    assert parameters == pytest.approx([1.365913, 417.9835, 1.145010, 300.7427], rel=1e-6)
    assert found.log_rank.statistic == pytest.approx(3.18247, abs=1e-5)


def test_log_rank_matches_scipy_and_the_trend_test_for_two_groups():
    random = np.random.default_rng(4)
    lives, second = (
        Lifetimes(random.integers(1, 30, 90), random.random(90) < 0.7),
        random.random(90) < 0.4,
    )
    groups = lives[~second], lives[second]
    known = stats.logrank(
        *(stats.CensoredData.right_censored(each.age, ~each.failed) for each in groups)
    )
    assert log_rank(groups).p_value == pytest.approx(known.pvalue)
    assert drift(lives, second * 1.0)[0].p_value == pytest.approx(known.pvalue)


def test_both_tests_raise_a_false_alarm_one_time_in_twenty():
    random, alarms = np.random.default_rng(5), []
    for _run in range(400):
        life, entry = random.weibull(2, 240), random.uniform(0, 0.3, 240)
        seen = life > entry
        lives = Lifetimes(np.minimum(life, 1.2)[seen], (life < 1.2)[seen], entry=entry[seen])
        found = compare_groups(lives, np.arange(len(lives)) % 3)
        alarms.append([found.log_rank.p_value < 0.05, found.likelihood_ratio.p_value < 0.05])
    assert np.mean(alarms, axis=0) == pytest.approx([0.05, 0.05], abs=0.03)


def test_the_pool_is_weighted_by_the_numbers_fitted():
    found = compare_groups(
        Lifetimes([1, 3, 10, 30]), list("aabb"), "exponential", fitted={"a": 300, "b": 100}
    )
    assert found.mixture.mean() == pytest.approx(0.75 * 2 + 0.25 * 20)
