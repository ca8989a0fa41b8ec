import numpy as np
import polars as pl
import pytest
from examples import DATA, reference
from scipy import optimize, stats

from railrams import (
    InputError,
    Lifetimes,
    compare_distributions,
    fit,
    fit_groups,
    fit_modes,
    read_lifetimes,
)
from railrams.life.fitting.fit import rivals
from railrams.life.models.distributions import FAMILIES

RANKED = Lifetimes([150, 560, 800, 1720, 5230, 6890, 340, 1130, 2470, 4210], [1] * 6 + [0] * 4)
CASES = [
    (file, name, known)
    for file, fits in reference("life-fits").items()
    for name, known in fits.items()
]


def awkward(name):
    return Lifetimes(**pl.read_csv(DATA / "awkward-lives" / f"{name}.csv").to_dict())


def censored(seed, size=100, shape=2.0, share=0.2):
    lives = 1000 * np.random.default_rng(seed).weibull(shape, size)
    end = 1000 * (-np.log(1 - share)) ** (1 / shape)
    return Lifetimes(np.minimum(lives, end), lives < end)


@pytest.mark.parametrize(
    ("file", "name", "known"), CASES, ids=[f"{file}-{name}" for file, name, _known in CASES]
)
def test_real_files_match_r(real_data, file, name, known):
    result = fit(read_lifetimes(real_data / "lives" / f"{file}.csv").lives, name, bounds="fisher")
    assert result.parameters == pytest.approx(known["parameters"], rel=1e-6)
    assert result.log_likelihood == pytest.approx(known["log_likelihood"], abs=1e-4)
    if "b10" in known:
        assert result.b_life(10) == pytest.approx((known["b10"], *known["b10_95_fisher"]), rel=1e-5)


def test_rank_regression_follows_minitab():
    result = fit(RANKED, "weibull", "rank")
    assert result.points.share == pytest.approx(
        [0.067308, 0.174145, 0.280983, 0.405627, 0.613367, 0.821106], abs=1e-6
    )
    figures = *result.parameters.values(), result.correlation, result.anderson_darling
    assert figures == pytest.approx((0.802719, 4047.298, 0.990845, 5.04175), rel=1e-6)


@pytest.mark.parametrize("name", [name for name in FAMILIES if name != "exponential"])
def test_both_directions_of_rank_regression(name):
    family, points = FAMILIES[name], fit(RANKED, name, "rank").points
    value, z = family.forward(points.age), family.standard.quantile(points.share)
    assert fit(RANKED, name, "rank").model.location_scale == pytest.approx(
        np.polyfit(z, value, 1)[::-1]
    )
    slope, intercept = np.polyfit(value, z, 1)
    assert fit(RANKED, name, "rank", regress="rank").model.location_scale == pytest.approx(
        (-intercept / slope, 1 / slope)
    )


def test_counts_equal_repeated_rows_and_failures_come_first_in_a_tie():
    short, long = (
        Lifetimes([5, 5, 9], [0, 1, 1], [2, 2, 1]),
        Lifetimes([5, 5, 5, 5, 9], [1, 1, 0, 0, 1]),
    )
    assert fit(short, method="rank").points.share * 5.4 + 0.3 == pytest.approx([1, 2, 4])
    for method in "mle", "rank":
        assert fit(short, "lognormal", method).parameters == pytest.approx(
            fit(long, "lognormal", method).parameters
        )


def mixed(seed):
    """Exact, suspended, interval and left-censored lives, some entering late."""
    random = np.random.default_rng(seed)
    life, kind = 100 * random.weibull(2, 60), random.integers(0, 4, 60)
    lower = life * np.choose(kind, [1, 0.8, 0.7, 0])
    upper = life * np.choose(kind, [1, np.inf, 1.2, 1.5])
    return Lifetimes(lower=lower, upper=upper, entry=lower * random.choice([0, 0.5], 60))


def plain_likelihood(lives, family, mu, sigma):
    model = {
        "sev": stats.gumbel_l,
        "weibull": stats.gumbel_l,
        "normal": stats.norm,
        "lognormal": stats.norm,
    }.get(family.name, stats.logistic)(mu, sigma)

    def surviving(age):
        return np.where(age > 0, model.sf(family.forward(age)), 1)

    density = model.pdf(family.forward(lives.age)) / (lives.age if family.logarithmic else 1)
    between = surviving(lives.lower) - surviving(lives.age)
    chance = np.where(
        lives.failed, np.where(lives.lower < lives.age, between, density), surviving(lives.age)
    )
    return lives.count @ np.log(chance / surviving(lives.entry))


@pytest.mark.parametrize("name", [name for name in FAMILIES if name != "exponential"])
def test_mixed_censoring_matches_a_plain_search(name):
    lives, family = mixed(1), FAMILIES[name]
    result = fit(lives, name)
    mu, sigma = result.model.location_scale
    found = optimize.minimize(
        lambda x: -plain_likelihood(lives, family, *x),
        [1.05 * mu, 1.2 * sigma],
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-11},
    )
    assert (mu, sigma, result.log_likelihood) == pytest.approx((*found.x, -found.fun), rel=1e-6)


@pytest.mark.parametrize("name", ["weibull", "lognormal", "logistic"])
@pytest.mark.parametrize("lives", [RANKED, mixed(2), Lifetimes([3, 8, 9], [1, 1, 0], [1, 1, 30])])
def test_likelihood_ratio_bounds_lie_where_the_profile_has_fallen_enough(name, lives):
    result, family = fit(lives, name), FAMILIES[name]
    z, sigma = family.standard.quantile(np.asarray(0.1)), result.model.location_scale[1]
    for bound in result.b_life(10)[1:]:
        grid = sigma * np.exp(np.linspace(-2, 3, 60))
        with np.errstate(all="ignore"):

            def profile(s, bound=bound):
                return -plain_likelihood(lives, family, family.forward(bound) - s * z, s)

            best = int(np.nanargmin([profile(s) for s in grid]))
            least = optimize.minimize_scalar(profile, bounds=grid[[best - 1, best + 1]]).fun
        assert 2 * (result.log_likelihood + least) == pytest.approx(
            stats.chi2.ppf(0.95, 1), abs=2e-3
        )


def test_likelihood_ratio_bounds_cover_95_percent():
    covered = []
    for seed in range(1000):
        result = fit(censored(seed))
        pairs = (result.estimates["shape"], 2), (result.b_life(10), 1000 * (-np.log(0.9)) ** 0.5)
        covered.append([estimate.lower < truth < estimate.upper for estimate, truth in pairs])
    print("coverage of shape and B10:", np.mean(covered, axis=0))
    assert all(0.93 <= share <= 0.97 for share in np.mean(covered, axis=0))


def figures(result, scale=1.0):
    ages = result.mean(), result.median(), result.b_life(1)
    chances = (
        result.reliability(300 * scale),
        result.conditional_reliability(100 * scale, 200 * scale),
    )
    rate = [value * scale for value in result.hazard(300 * scale)]
    return (
        [value and value / scale for each in ages for value in each]
        + [v for each in chances for v in each]
        + rate
    )


@pytest.mark.parametrize("name", FAMILIES)
def test_the_two_kinds_of_bounds_agree_on_many_failures(name):
    lives = censored(1, 20_000, share=0.7)
    likelihood, fisher = (
        np.reshape(figures(fit(lives, name, bounds=kind)), (-1, 3))
        for kind in ("likelihood", "fisher")
    )
    assert np.diff(likelihood) == pytest.approx(np.diff(fisher), rel=0.03)


@pytest.mark.parametrize("bounds", ["likelihood", "fisher"])
def test_a_one_sided_bound_is_one_end_of_a_narrower_interval(bounds):
    value, lower, upper = fit(RANKED, bounds=bounds, confidence=0.8).b_life(10)
    assert fit(RANKED, bounds=bounds, confidence=0.9, side="lower").b_life(10) == (
        value,
        pytest.approx(lower),
        None,
    )
    assert fit(RANKED, bounds=bounds, confidence=0.9, side="upper").b_life(10) == (
        value,
        None,
        pytest.approx(upper),
    )


@pytest.mark.parametrize("scale", [1e-6, 1e9])
@pytest.mark.parametrize("method", ["mle", "rank"])
def test_a_change_of_scale_changes_only_the_ages(scale, method):
    lives = censored(5, share=0.5)
    plain = compare_distributions(lives, method=method)
    scaled = compare_distributions(Lifetimes(lives.age * scale, lives.failed), method=method)
    assert [each.distribution for each in plain] == [each.distribution for each in scaled]
    for one, other in zip(plain, scaled, strict=True):
        assert figures(other, scale) == pytest.approx(figures(one), rel=1e-5)
        assert other.parameters.get("shape", 1) == pytest.approx(one.parameters.get("shape", 1))


@pytest.mark.parametrize("file", reference("awkward-lives"))
@pytest.mark.parametrize("options", [{}, {"bounds": "fisher"}, {"method": "rank"}], ids=str)
def test_every_distribution_gives_sound_figures_or_a_reason(file, options):
    lives = awkward(file)
    for result in compare_distributions(lives, **options):
        if result.status == "no-estimate":
            assert result.reason.message and result.parameters is None
            continue
        for age in 0, lives.age.min(), 1e3 * lives.age.max():
            value, lower, upper = result.reliability(age)
            assert 0 <= lower <= value + 1e-12 and value <= upper + 1e-12 and upper <= 1
        if result.method == "mle" and not result.fixed_shape:
            mu, sigma = result.model.location_scale
            for shift, factor in (0.01, 1), (-0.01, 1), (0, 1.01), (0, 0.99):
                assert (
                    plain_likelihood(lives, result.family, mu + shift * sigma, sigma * factor)
                    < result.log_likelihood
                )


@pytest.mark.parametrize(
    "lives",
    [
        Lifetimes(lower=[0, 0], upper=[5, 9]),
        Lifetimes(lower=[1, 2, 3], upper=[4, 5, None]),
        Lifetimes(lower=[0, 9], upper=[5, None]),
        Lifetimes([]),
    ],
)
def test_data_that_fix_no_spread_have_no_estimate(lives):
    assert {fit(lives, name).status for name in FAMILIES if name != "exponential"} == {
        "no-estimate"
    }


def test_a_fixed_shape_has_a_closed_form_and_a_bound_with_no_failures():
    assert fit(RANKED, shape=2).parameters["scale"] == pytest.approx(
        np.sqrt((RANKED.age**2).sum() / 6)
    )
    result = fit(Lifetimes([300, 400], [0, 0]), shape=2, confidence=0.9)
    least = 500 / np.sqrt(-np.log(0.1))
    assert (result.status, result.estimates["scale"]) == (
        "no-estimate",
        (None, pytest.approx(least), None),
    )
    assert result.reliability(100) == (None, pytest.approx(np.exp(-((100 / least) ** 2))), 1)


def test_aicc_picks_the_true_distribution_and_admits_doubt():
    lives = Lifetimes(np.random.default_rng(1).lognormal(3, 0.6, 2000))
    fits = compare_distributions(lives)
    assert (fits[0].distribution, rivals(fits)) == ("lognormal", [])
    assert fits[0].aicc == pytest.approx(4 - 2 * fits[0].log_likelihood + 12 / 1997)
    assert len(rivals(compare_distributions(RANKED))) >= 2


def test_groups_fitted_at_once_equal_groups_fitted_alone():
    random = np.random.default_rng(2)
    age, group = random.weibull(1.5, 400), random.integers(0, 60, 400)
    lives = Lifetimes(
        age,
        random.random(400) < 0.4,
        random.integers(1, 3, 400),
        age * random.choice([0, 0.4], 400),
    )
    together = fit_groups(lives, group, bounds="fisher")
    assert {each.status for each in together.values()} == {"ok", "no-estimate"}
    for name, result in together.items():
        alone = fit(lives[group == name], bounds="fisher")
        assert result.reason == alone.reason
        assert result.reason or result.b_life(10) == pytest.approx(alone.b_life(10))


def test_each_mode_takes_the_others_as_suspensions():
    fits = fit_modes(
        Lifetimes([1, 2, 3, 4, 5], [1, 1, 1, 1, 0]), ["a", "b", "a", "b", ""], "exponential"
    )
    assert {name: each.parameters["scale"] for name, each in fits.items()} == pytest.approx(
        {"a": 7.5, "b": 7.5}
    )


@pytest.mark.parametrize("name", ["weibull", "lognormal"])
def test_the_warm_start_on_many_lives_changes_nothing(name):
    lives = censored(3, 150_000)
    ages, counts = np.unique(lives.age, return_counts=True)
    merged = Lifetimes(ages, ages < ages[-1], counts)
    assert fit(lives, name).parameters == pytest.approx(fit(merged, name).parameters, rel=1e-9)


@pytest.mark.parametrize(
    "options",
    [
        {"distribution": "gamma"},
        {"distribution": "normal", "shape": 2},
        {"method": "rank", "bounds": "likelihood"},
        {"side": "left"},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        fit(RANKED, **options)


def test_bounds_follow_the_ridge_that_late_entry_makes():
    lives = Lifetimes(
        [33, 109, 52, 38, 40, 66, 97],
        [0, 0, 0, 1, 1, 0, 1],
        [1, 1, 20, 1, 1, 1000, 1],
        [23, 78, 31, 18, 36, 24, 1],
    )
    assert fit(lives).b_life(10).lower < 1e-10
    lives = Lifetimes(lower=[70, 91, 107, 47], upper=[80, None, None, None], entry=[20, 79, 29, 26])
    assert fit(lives, "lognormal").reliability(50).lower < 1e-9
    assert (
        fit(Lifetimes([29, 64, 38], entry=[24, 15, 13]), "normal").b_life(10).lower or -np.inf
    ) < -1e6


@pytest.mark.parametrize(
    "lives",
    [
        Lifetimes([98, 26], entry=[66, 23]),
        Lifetimes(lower=[30, 110], upper=[40, 120], entry=[28, 99]),
    ],
)
def test_a_flat_likelihood_is_no_estimate(lives):
    assert fit(lives, "logistic").status == "no-estimate"


def test_modes_seen_only_at_inspections_are_nearly_unbiased():
    both = np.random.default_rng(1).exponential(1000, (2, 20_000))
    lower = both.min(axis=0) // 500 * 500
    fits = fit_modes(Lifetimes(lower=lower, upper=lower + 500), both.argmin(axis=0), "exponential")
    assert fits[0].parameters["scale"] == pytest.approx(1000, rel=0.06)


def test_rank_regression_keeps_the_interval_in_which_the_last_items_failed():
    lives = Lifetimes(lower=[0, 100, 200], upper=[100, 200, 300], count=[5, 5, 90])
    assert 200 < fit(lives, method="rank").mean().value < 300


def test_a_band_is_the_estimate_at_each_age():
    result = fit(censored(1))
    band = np.transpose(result.reliability_band([200, 400]))
    assert band == pytest.approx(np.array([result.reliability(age) for age in (200, 400)]))
