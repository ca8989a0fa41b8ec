import numpy as np
import pytest
from examples import DATA, codes
from scipy import stats

from railrams import GammaPrior, InputError, Lifetimes, Prior, bayesian_fit, fit, read_lifetimes

FEW = Lifetimes([400, 700, 900, 1000], [1, 1, 1, 0], [1, 1, 1, 12])


def test_gamma_prior_then_three_failures():
    found = bayesian_fit(Lifetimes([1e5, 1e5, 2e5]), "exponential", GammaPrior(2, 200_000))
    quantiles = [found.informative.rate_quantile(share) for share in (0.05, 0.5, 0.95)]
    assert quantiles == pytest.approx([3.28358e-6, 7.78485e-6, 1.52559e-5], rel=5e-6)
    assert found.non_informative.mean().lower == pytest.approx(8e5 / stats.chi2.ppf(0.975, 7))
    assert found.agreement == pytest.approx(min(1, 2 * stats.nbinom.cdf(3, 2, 1 / 3)))


@pytest.mark.parametrize("size", [2, 5, 40])
def test_a_complete_normal_sample_gives_students_interval(size):
    ages = np.random.default_rng(size).normal(100, 9, size)
    belief = bayesian_fit(Lifetimes(ages), "normal").non_informative
    lower, upper = stats.t.interval(0.95, size - 1, ages.mean(), stats.sem(ages))
    assert belief.mean() == pytest.approx((ages.mean(), lower, upper), abs=1e-4 * (upper - lower))
    sigma = np.sqrt(ages.var() * size / stats.chi2.ppf([0.5, 0.975, 0.025], size - 1))
    assert belief.estimates["sigma"] == pytest.approx(sigma, rel=2e-4)


def test_a_complete_lognormal_sample_gives_the_noncentral_t_bounds_on_b10():
    logs = np.random.default_rng(1).normal(5, 0.5, 12)
    belief = bayesian_fit(Lifetimes(np.exp(logs)), "lognormal").non_informative
    factor = stats.nct.ppf([0.5, 0.975, 0.025], 11, stats.norm.ppf(0.9) * np.sqrt(12)) / np.sqrt(12)
    assert belief.b_life(10) == pytest.approx(
        np.exp(logs.mean() - factor * logs.std(ddof=1)), rel=2e-4
    )


def test_a_weibull_posterior_matches_importance_sampling():
    random = np.random.default_rng(1)
    b10 = np.exp(random.normal(np.log(600), np.log(2) / 1.644854, 1_000_000))
    shape = np.exp(random.normal(np.log(2), np.log(2) / 1.644854, 1_000_000))
    scale = b10 / (-np.log(0.9)) ** (1 / shape)
    model = stats.weibull_min(shape, scale=scale)
    weight = model.pdf(400) * model.pdf(700) * model.pdf(900) * model.sf(1000) ** 12
    belief = bayesian_fit(
        FEW, "weibull", Prior.from_range("weibull", b10=(300, 1200), shape=(1, 4))
    ).informative
    for ours, draws in (
        (belief.b_life(10), b10),
        (belief.estimates["shape"], shape),
        (belief.mean(), model.mean()),
        (belief.reliability(500), model.sf(500)),
    ):
        assert ours == pytest.approx(
            np.quantile(draws, [0.5, 0.025, 0.975], weights=weight, method="inverted_cdf"), rel=6e-3
        )


@pytest.mark.parametrize("name", ["weibull", "lognormal", "normal"])
def test_a_prior_holds_90_percent_of_its_belief_in_the_range(name):
    alone = bayesian_fit(
        FEW, name, Prior.from_range(name, mtbf=(1000, 3000)), confidence=0.9
    ).prior_alone
    assert alone.mean()[1:] == pytest.approx((1000, 3000), rel=1e-3)


def test_so_does_a_gamma_prior():
    alone = bayesian_fit(
        FEW, "exponential", GammaPrior.from_mtbf((1000, 3000)), confidence=0.9
    ).prior_alone
    assert alone.mean()[1:] == pytest.approx((1000, 3000))


def test_another_lines_fit_as_prior_is_close_to_pooling_the_lives():
    ages = 1000 * np.random.default_rng(2).weibull(2, 500)
    lives = Lifetimes(np.minimum(ages, 900), ages < 900)
    blended = bayesian_fit(lives[400:], "weibull", Prior.from_fit(fit(lives[:400]))).informative
    assert blended.b_life(10) == pytest.approx(fit(lives).b_life(10), rel=0.01)


@pytest.mark.parametrize("lives", [FEW, Lifetimes([1000], [0], [40])], ids=["failures", "none"])
def test_a_conflict_is_reported_and_agreement_is_not(lives):
    assert "prior-conflict" in codes(
        bayesian_fit(lives, prior=Prior.from_range("weibull", b10=(20, 40)))
    )
    assert "prior-conflict" not in codes(
        bayesian_fit(lives, prior=Prior.from_range("weibull", b10=(700, 4000)))
    )


def test_with_no_failures_only_the_prior_gives_an_estimate():
    found = bayesian_fit(
        Lifetimes([1000], [0], [40]), prior=Prior.from_range("weibull", b10=(700, 4000))
    )
    assert (found.non_informative, codes(found)) == (None, ["no-posterior"])
    assert found.informative.b_life(10).lower > found.prior_alone.b_life(10).lower


def test_a_backward_range_is_refused():
    with pytest.raises(InputError, match="LOW,HIGH"):
        Prior.from_range("weibull", b10=(9, 3))


def test_an_improper_posterior_is_no_result():
    lives = read_lifetimes(DATA / "awkward-lives/all-joined-late.csv").lives
    assert bayesian_fit(lives, "weibull").non_informative is None


def test_coarse_intervals_raise_no_false_conflict():
    lives = Lifetimes(
        lower=[0, 500, 1000, 1500], upper=[500, 1000, 1500, 2000], count=[9, 42, 40, 9]
    )
    assert (
        bayesian_fit(
            lives, prior=Prior.from_range("weibull", mtbf=(900, 1100), shape=(2.7, 3.3))
        ).agreement
        > 0.5
    )
