import numpy as np
import pandas as pd
import polars as pl
import pytest
from examples import DATA, reference
from scipy import integrate, stats

from railrams import InputError, Lifetimes, Weibull, fit
from railrams.life.nonparametric.probability_plot import plotting_positions
from railrams.life.rates import expected_count_bounds


@pytest.mark.parametrize(("name", "expected"), reference("awkward-lives").items())
def test_awkward_lives_give_the_reference_or_a_reason(name, expected):
    result = fit(Lifetimes(**pl.read_csv(DATA / "awkward-lives" / f"{name}.csv").to_dict()))
    if expected is None:
        assert (result.status, result.parameters) == ("no-estimate", None)
        assert result.reason.message
    else:
        assert result.parameters == pytest.approx(expected["parameters"], rel=1e-6)
        assert result.log_likelihood == pytest.approx(expected["log_likelihood"], abs=1e-4)


def test_bounds_with_late_entry_match_a_numerical_hessian():
    rows = pl.read_csv(DATA / "awkward-lives" / "all-joined-late.csv")
    age, failed, entry = (rows[name].to_numpy() for name in ("age", "failed", "entry"))
    result = fit(Lifetimes(age, failed, entry=entry), bounds="fisher")

    def likelihood(point):
        model = stats.weibull_min(np.exp(point[0]), scale=np.exp(point[1]))
        return (np.where(failed, model.logpdf(age), model.logsf(age)) - model.logsf(entry)).sum()

    best, steps = np.log(list(result.parameters.values())), 1e-4 * np.eye(2)
    hessian = [
        [
            sum(s * t * likelihood(best + s * a + t * b) for s in (1, -1) for t in (1, -1)) / 4e-8
            for a in steps
        ]
        for b in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(-np.array(hessian))))
    for centre, error, found in zip(best, errors, result.estimates.values(), strict=True):
        assert found[1:] == pytest.approx(
            np.exp(centre + np.array([-1, 1]) * 1.959964 * error), rel=1e-3
        )


def test_late_entry_with_a_collapsing_rate_has_no_estimate():
    result = fit(Lifetimes([101, 102, 103, 9000, 9000], [1, 1, 1, 0, 0], entry=[100] * 5))
    assert result.reason.code == "no-maximum"


@pytest.mark.parametrize("column", [list, np.array, pd.Series, pl.Series])
def test_any_kind_of_column_is_accepted(column):
    lives = Lifetimes(age=column([3, 5, 9, 12]), failed=column([True, True, False, True]))
    assert (fit(lives, "weibull").failures, lives.suspensions) == (3, 1)


def test_impossible_lives_are_all_named_by_row():
    with pytest.raises(InputError) as error:
        Lifetimes([5, -1, 7, 0], entry=[0, 0, 9, 0])
    assert {place.row for note in error.value.notes for place in note.places} == {2, 3, 4}


@pytest.mark.parametrize(("shape", "age"), [(0.4, 50), (2.5, 300), (2.5, 5000), (300, 10)])
def test_restricted_mean_is_the_integral_of_reliability(shape, age):
    model = Weibull(shape, 1000)
    assert model.restricted_mean(age) == pytest.approx(integrate.quad(model.reliability, 0, age)[0])


def test_plotting_positions_do_not_count_an_item_before_it_enters():
    lives = Lifetimes([2, 4, 5, 6], [1, 1, 0, 1], entry=[0, 0, 2, 4])
    ages, shares = plotting_positions(lives, Weibull(1, 5))
    # At risk: 2, 2 and 1, so the curve steps from 1 to 1/2, 1/4 and 0.
    assert (list(ages), list(shares)) == ([2, 4, 6], [0.25, 0.625, 0.875])


def test_count_bounds_invert_the_poisson_distribution():
    lower, upper = expected_count_bounds([7, 0], 0.9)
    assert stats.poisson.sf(6, lower[0]) == pytest.approx(0.05)
    assert stats.poisson.cdf(7, upper[0]) == pytest.approx(0.05)
    assert (lower[1], upper[1]) == pytest.approx((0, -np.log(0.1)))
