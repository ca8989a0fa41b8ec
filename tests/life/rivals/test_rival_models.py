import numpy as np
import pytest
from scipy import stats

from railrams import Lifetimes, fit
from railrams.life.rivals.age_table import AgeTable, Stays, age_edges
from railrams.life.rivals.early_tail import assured_age, items_to_show, share_failed
from railrams.life.rivals.rival_models import blended, fit_shapes, rivals_of_table


def table_of(lives):
    return AgeTable.of(Stays.of(lives), age_edges(lives.oldest))


def test_a_table_worked_on_paper():
    lives = Lifetimes([3, 10, 6, 25], [True, True, False, True], [1, 2, 1, 1], entry=[0, 0, 4, 0])
    table = AgeTable.of(Stays.of(lives), np.array([0.0, 5, 10, 20]))
    assert table.events.ravel().tolist() == [1, 2, 0]
    assert table.items.ravel() == pytest.approx([19 / 5, 16 / 5, 1])
    assert Stays.of(lives).at_risk(np.array([1.0, 5, 10, 11])).tolist() == [4, 4, 3, 1]


def test_the_weibull_of_the_bands_is_that_of_the_lives():
    ages = 1000 * np.random.default_rng(1).weibull(4, 600)
    lives = Lifetimes(ages.clip(max=1100), ages < 1100)
    found = next(each for each in fit_shapes(table_of(lives), {}) if each.shape.name == "weibull")
    exact = fit(lives)
    assert found.model.parameters == pytest.approx(exact.parameters, rel=0.01)
    hazards = np.cumsum(found.draw(2000, np.random.default_rng(2)), axis=1)
    at = np.searchsorted(found.table.edges, 600)
    _value, lower, upper = exact.reliability(found.table.edges[at])
    ends = np.quantile(np.exp(-hazards[:, at - 1]), [0.025, 0.975])
    assert ends == pytest.approx([lower, upper], abs=0.005)


@pytest.mark.parametrize(
    ("draw", "best"),
    [
        (lambda r: r.lognormal(6, 0.8, 900), "lognormal"),
        (lambda r: np.minimum(r.exponential(2000, 900), 1000 * r.weibull(8, 900)), "competing"),
        (lambda r: np.append(100 * r.weibull(3, 300), 1000 * r.weibull(5, 600)), "mixture"),
    ],
)
def test_the_true_shape_leads_and_the_draws_follow_the_lives(draw, best):
    ages = draw(random := np.random.default_rng(3))
    table = table_of(Lifetimes(ages))
    rivals = rivals_of_table(fit_shapes(table, {}), random)
    assert (rivals[0].name, rivals[-1].name) == (best, "no-model")
    assert sum(each.weight for each in rivals) == pytest.approx(1)
    failed = 1 - np.exp(-np.cumsum(blended(rivals), axis=1)).mean(axis=0)
    assert failed == pytest.approx((ages[:, None] <= table.edges[1:]).mean(axis=0), abs=0.03)


@pytest.mark.parametrize("failures", [0, 3, 20])
def test_the_share_failed_is_the_binomial_bound_where_none_is_suspended(failures):
    ages = np.append(np.linspace(1, 9, failures), np.full(400 - failures, 50))
    upper = share_failed(Stays.of(Lifetimes(ages)), 10, 0.95)[1]
    assert upper == pytest.approx(stats.beta.ppf(0.975, failures + 1, 400 - failures), rel=0.03)


def test_there_is_no_bound_for_an_age_that_no_item_has_reached():
    assert share_failed(Stays.of(Lifetimes([5.0] * 500, [False] * 500)), 10, 0.95)[1] is None


def test_an_assured_age_holds_where_the_weibull_misses_the_early_tail():
    random, held = np.random.default_rng(4), []
    for _run in range(100):
        ages = np.minimum(1000 * random.weibull(6, 800), random.exponential(12_000, 800))
        by_model = fit(lives := Lifetimes(ages), bounds="fisher").b_life(1).lower
        both = np.array([by_model, assured_age(Stays.of(lives), by_model, 0.01, 0.95)])
        held.append(1 - np.exp(-both / 12_000 - (both / 1000) ** 6) <= 0.01)
    by_model, assured = np.mean(held, axis=0)
    assert by_model < 0.1
    assert assured > 0.75
    assert items_to_show(0.01, 0.9) == 299
