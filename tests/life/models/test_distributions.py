import numpy as np
import pytest
from scipy import integrate, stats

import railrams as r

PAIRS = [
    (r.Weibull(2.5, 1000), stats.weibull_min(2.5, scale=1000)),
    (r.Weibull(0.6, 1000), stats.weibull_min(0.6, scale=1000)),
    (r.Exponential(700), stats.expon(scale=700)),
    (r.Lognormal(6.5, 0.8), stats.lognorm(0.8, scale=np.exp(6.5))),
    (r.Loglogistic(6.5, 0.4), stats.fisk(2.5, scale=np.exp(6.5))),
    (r.Loglogistic(6.5, 1.5), stats.fisk(1 / 1.5, scale=np.exp(6.5))),
    (r.Normal(800, 300), stats.norm(800, 300)),
    (r.Logistic(800, 150), stats.logistic(800, 150)),
    (r.SmallestExtremeValue(900, 200), stats.gumbel_l(900, 200)),
]
COMPOSITES = [
    r.Mixture([r.Weibull(0.8, 300), r.Lognormal(7, 0.2)], [1, 3]),
    r.CompetingModes([r.Weibull(0.8, 3000), r.Lognormal(7, 0.2)]),
]
AGES = np.array([1e-4, 30, 500, 1200, 2500])


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
def test_each_distribution_matches_scipy(ours, theirs):
    assert ours.reliability(AGES) == pytest.approx(theirs.sf(AGES), rel=1e-9)
    assert ours.density(AGES) == pytest.approx(theirs.pdf(AGES), rel=1e-9)
    assert ours.quantile([0.01, 0.5, 0.99]) == pytest.approx(theirs.ppf([0.01, 0.5, 0.99]))
    assert ours.conditional_reliability(700, age=500) == pytest.approx(
        theirs.sf(1200) / theirs.sf(500)
    )
    assert ours.mean() == pytest.approx(theirs.mean() if np.isfinite(theirs.mean()) else np.inf)


@pytest.mark.parametrize("model", [ours for ours, _theirs in PAIRS] + COMPOSITES, ids=repr)
def test_restricted_mean_and_hazard_follow_from_reliability(model):
    areas = [
        integrate.quad(model.reliability, 0, age, epsabs=0, epsrel=1e-10, limit=200)[0]
        for age in AGES
    ]
    assert model.restricted_mean(AGES) == pytest.approx(areas, rel=1e-8)
    slope = np.diff(model.cumulative_hazard([499.999, 500.001])) / 0.002
    assert model.hazard(500) == pytest.approx(slope[0], rel=1e-6)


@pytest.mark.parametrize("model", COMPOSITES, ids=repr)
def test_a_composite_has_quantiles_and_a_mean(model):
    shares = [0, 1e-6, 0.1, 0.5, 0.999]
    assert model.unreliability(model.quantile(shares)) == pytest.approx(shares, rel=1e-9)
    assert model.mean() == pytest.approx(
        integrate.quad(model.reliability, 0, 30_000, points=[1000, 2000])[0]
    )


def test_the_pooled_door_relay():
    pool = r.Mixture([r.Weibull(1.153, 115_666), r.Weibull(1.275, 117_675)], [1200, 976])
    assert pool.mean() == pytest.approx(109_604, abs=0.5)


@pytest.mark.parametrize(
    "build",
    [
        lambda: r.Weibull(0, 1),
        lambda: r.Normal(np.nan, 1),
        lambda: r.Exponential(np.inf),
        lambda: r.Mixture([r.Exponential(1)], [-1]),
        lambda: r.Exponential(1).reliability(-1),
        lambda: r.Exponential(1).quantile(2),
    ],
)
def test_impossible_values_are_refused(build):
    with pytest.raises(r.InputError):
        build()
