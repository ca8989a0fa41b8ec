"""Life-data fits beside surpyval, lifelines, reliability and SciPy, on 70% censored lives.

Our times include validating the input. Each peer's answer must agree with ours.
"""

import sys
import warnings

import lifelines
import numpy as np
import surpyval
from reliability import Fitters
from scipy import stats
from timing import report, timed

import railrams

LIVES = 1_000_000
QUIET = {"show_probability_plot": False, "print_results": False}


def censored(lives, random):
    ends = random.uniform(0, 1, lives.size)
    ends *= np.quantile(lives / ends, 0.3)
    return np.minimum(lives, ends), lives <= ends


def compare(work, ours, peers, target, tolerance=1e-3):
    seconds, answer = timed(ours)
    times = {}
    for name, peer in peers.items():
        times[name], theirs = timed(peer)
        np.testing.assert_allclose(theirs, answer, rtol=tolerance, err_msg=f"{work}: {name}")
    return report(work, seconds, times, target)


def fitted(result, *names):
    return [getattr(result, name) for name in names]


def weibull(random):
    age, failed = censored(1000 * random.weibull(2, LIVES), random)

    def ours():
        fit = railrams.fit(railrams.Lifetimes(age, failed), "weibull", bounds="fisher")
        return fit.estimates["scale"].value, fit.estimates["shape"].value

    peers = {
        "surpyval": lambda: surpyval.Weibull.fit(age, c=~failed * 1).params,
        "lifelines": lambda: fitted(lifelines.WeibullFitter().fit(age, failed), "lambda_", "rho_"),
        "reliability": lambda: fitted(
            Fitters.Fit_Weibull_2P(age[failed], age[~failed], **QUIET), "alpha", "beta"
        ),
        "SciPy": lambda: stats.weibull_min.fit(
            stats.CensoredData.right_censored(age, ~failed), floc=0
        )[::-2],
    }
    return compare("Weibull with covariance, 1,000,000 lives", ours, peers, 15)


def groups(random):
    age, failed = censored(1000 * random.weibull(2, 200_000), random)
    labels = np.repeat(np.arange(1000), 200)

    def ours():
        fits = railrams.fit_groups(railrams.Lifetimes(age, failed), labels)
        return [(fit.model.scale, fit.model.shape) for fit in fits.values()]

    pairs = list(zip(age.reshape(1000, 200), (~failed * 1).reshape(1000, 200), strict=True))
    peers = {"surpyval": lambda: [surpyval.Weibull.fit(x, c=c).params for x, c in pairs]}
    return compare("1,000 groups of 200 lives", ours, peers, 200)


def lognormal(random):
    age, failed = censored(random.lognormal(7, 0.6, LIVES), random)

    def ours():
        fit = railrams.fit(railrams.Lifetimes(age, failed), "lognormal", bounds="fisher")
        return fit.estimates["mu"].value, fit.estimates["sigma"].value

    def scipy():
        sigma, _shift, scale = stats.lognorm.fit(
            stats.CensoredData.right_censored(age, ~failed), floc=0
        )
        return np.log(scale), sigma

    peers = {
        "surpyval": lambda: surpyval.LogNormal.fit(age, c=~failed * 1).params,
        "lifelines": lambda: fitted(lifelines.LogNormalFitter().fit(age, failed), "mu_", "sigma_"),
        "reliability": lambda: fitted(
            Fitters.Fit_Lognormal_2P(age[failed], age[~failed], **QUIET), "mu", "sigma"
        ),
        "SciPy": scipy,
    }
    return compare("Lognormal, 1,000,000 lives", ours, peers, 5)


def kaplan_meier(random):
    age, failed = censored(1000 * random.weibull(2, LIVES), random)

    def scipy():
        curve = stats.ecdf(stats.CensoredData.right_censored(age, ~failed)).sf
        bounds = curve.confidence_interval(method="log-log")
        return [each.evaluate(600) for each in (curve, bounds.low, bounds.high)]

    def ours():
        return railrams.kaplan_meier(railrams.Lifetimes(age, failed)).at(600)

    return compare("Kaplan-Meier with bounds, 1,000,000 lives", ours, {"SciPy": scipy}, 1, 1e-9)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    met = [work(np.random.default_rng(1)) for work in (weibull, groups, lognormal, kaplan_meier)]
    sys.exit(not all(met))
