"""Bayesian estimates, under a non-informative prior and under the engineer's own."""

from dataclasses import dataclass
from math import exp

import numpy as np
from scipy import special

from railrams.language import N_
from railrams.life.bayes.posteriors import Belief, GammaBelief, GridBelief, integrate
from railrams.life.bayes.priors import GammaPrior, Prior
from railrams.life.fitting import quantities
from railrams.life.fitting.fit import fit
from railrams.life.fitting.likelihood import Likelihood
from railrams.life.lifetimes import Floats, Lifetimes, total_exposure
from railrams.life.models.distributions import allow_infinities, family_named
from railrams.life.rates import check_confidence
from railrams.notes import Note, check_choice, info, refusal, warning

DISTRIBUTIONS = ("weibull", "exponential", "lognormal", "normal")
MOST_ROWS = 20_000
_CONFLICT = 0.05


@dataclass(frozen=True)
class BayesianFit:
    """What the prior alone, the data alone and both together say about a life distribution.

    `bayesian_fit` returns one. Each of the three beliefs has `estimates` (the parameters, by name),
    `mean()`, `b_life(percent)` and `reliability(age)`. They give an `Estimate`: the median of the
    belief, with equal-tailed credible bounds. A belief that does not exist is None.

    Attributes:
        distribution: The name of the distribution.
        prior: The prior that was used, if any.
        prior_alone: The belief before the data.
        non_informative: The posterior under a non-informative prior.
        informative: The posterior under `prior`.
        agreement: A two-sided p-value for how well data like these agree with the prior. Below 0.05
            they conflict.

    Example:
        >>> from railrams import GammaPrior, Lifetimes, bayesian_fit
        >>> lives = Lifetimes([100_000, 100_000, 200_000])
        >>> found = bayesian_fit(lives, "exponential", GammaPrior(20, 200_000))
        >>> [note.code for note in found.notes]
        ['prior-conflict']
    """

    distribution: str
    prior: Prior | GammaPrior | None
    prior_alone: Belief | None
    non_informative: Belief | None
    informative: Belief | None
    agreement: float | None

    @property
    def notes(self) -> list[Note]:
        """Why a posterior is missing, and a warning if the prior and the data conflict."""
        notes = []
        if self.non_informative is None:
            template = N_(
                "Without a prior there is no Bayesian estimate: the data alone say too little."
            )
            notes.append(info("no-posterior", template))
        if self.prior and self.informative is None:
            template = N_("Even with the prior, the data give no proper posterior.")
            notes.append(warning("no-posterior", template))
        if self.agreement is not None and self.agreement < _CONFLICT:
            template = N_(
                "The prior and the data conflict (p = {p:.2g}). The estimate that blends them fits "
                "neither. Check the prior's unit and source, and prefer the data."
            )
            notes.append(warning("prior-conflict", template, p=self.agreement))
        return notes


def bayesian_fit(
    lives: Lifetimes,
    distribution: str = "weibull",
    prior: Prior | GammaPrior | None = None,
    confidence: float = 0.95,
) -> BayesianFit:
    """Estimate a life distribution from few failures, with the help of what was known before.

    A constant rate has an exact gamma posterior. The other distributions are integrated on a grid,
    with no random sampling. The non-informative prior is Jeffreys's for a constant rate, and 1 /
    sigma otherwise.

    Args:
        lives: The failures and suspensions. The exponential needs exact ages, and the others take
            up to 20,000 different rows.
        distribution: `weibull`, `exponential`, `lognormal` or `normal`.
        prior: A `GammaPrior` for the exponential, or else a `Prior` for this distribution, in the
            unit of the lives. With none, only the non-informative posterior is found.
        confidence: The belief that the credible bounds hold, as a fraction from 0.5 to below 1.

    Example:
        >>> from railrams import GammaPrior, Lifetimes, bayesian_fit
        >>> lives = Lifetimes([100_000, 100_000, 200_000])  # hours
        >>> found = bayesian_fit(lives, "exponential", GammaPrior(2, 200_000))
        >>> round(found.informative.mean().value)  # as from 5 failures in 600,000 hours
        128455
    """
    check_confidence(confidence)
    name = family_named(distribution).name
    check_choice("distribution", name, DISTRIBUTIONS)
    if prior and name != ("exponential" if isinstance(prior, GammaPrior) else prior.distribution):
        raise refusal("bad-prior", N_("This prior is not for the {name} distribution."), name=name)
    if isinstance(prior, GammaPrior) or name == "exponential":
        if isinstance(prior, Prior):
            raise refusal("bad-prior", N_("A constant rate takes a GammaPrior."))
        return _conjugate(lives, prior, confidence)
    return _on_grid(_merge_equal_rows(lives.informative), name, prior, confidence)


def _conjugate(lives: Lifetimes, prior: GammaPrior | None, confidence: float) -> BayesianFit:
    if lives.has_intervals:
        raise refusal(
            "interval-data", N_("The conjugate estimate needs exact ages. Use the Weibull.")
        )
    failures, exposure = lives.failures, total_exposure(lives)
    flat = GammaBelief(failures + 0.5, exposure, confidence) if exposure else None
    if prior is None or not prior.exposure + exposure:
        return BayesianFit("exponential", None, None, flat, None, None)
    blended = GammaBelief(prior.failures + failures, prior.exposure + exposure, confidence)
    if not prior.exposure:
        return BayesianFit("exponential", prior, None, flat, blended, None)
    # Before the data, the number of failures in this exposure was negative binomial.
    chance = prior.exposure / (prior.exposure + exposure)
    at_most = special.betainc(prior.failures, failures + 1, chance)
    at_least = special.betaincc(prior.failures, failures, chance) if failures else 1.0
    alone = GammaBelief(prior.failures, prior.exposure, confidence)
    return BayesianFit(
        "exponential", prior, alone, flat, blended, _two_sided(float(at_most), float(at_least))
    )


def _merge_equal_rows(lives: Lifetimes) -> Lifetimes:
    """Make equal rows one, since the grid's cost grows with the rows."""
    table = np.column_stack([lives.age, lives.failed, lives.entry, lives.lower])
    rows, back = np.unique(table, axis=0, return_inverse=True)
    if len(rows) > MOST_ROWS:
        template = N_(
            "Bayesian estimates take up to {limit} different lives, not {count}. With so many, a "
            "prior makes no difference: use the maximum-likelihood fit."
        )
        raise refusal("too-large", template, limit=MOST_ROWS, count=len(rows))
    count = np.bincount(back, lives.count, len(rows)).astype(np.float64)
    return Lifetimes._trusted(rows[:, 0], rows[:, 1] == 1, count, rows[:, 2], rows[:, 3])


def _on_grid(lives: Lifetimes, name: str, prior: Prior | None, confidence: float) -> BayesianFit:
    family = family_named(name)
    likelihood, best = Likelihood(lives, family), fit(lives, name).maximum

    def from_data(mu: Floats, sigma: Floats) -> Floats:
        return likelihood.values((mu - likelihood.centre) / sigma, likelihood.spread / sigma)

    flat = None
    if best and lives.failures > 1:
        flat = integrate(from_data, family, likelihood.centre, best.sigma, confidence)
        # With late entry the density can climb again towards an endless sigma, until overflow
        # hides that it never falls. Its peak is then nowhere near the likelihood's.
        if flat and abs(np.log(flat.sigma[flat.weight.argmax()] / best.sigma)) > 2:
            flat = None
    if prior is None:
        return BayesianFit(name, None, None, flat, None, None)
    start = prior.life[0], exp(prior.log_sigma[0])
    alone = integrate(prior.log_density, family, *start, confidence)
    if best and flat:
        start = likelihood.centre, best.sigma
    blended = integrate(
        lambda *point: from_data(*point) + prior.log_density(*point), family, *start, confidence
    )
    return BayesianFit(name, prior, alone, flat, blended, _agreement(prior, flat, lives))


@allow_infinities
def _agreement(prior: Prior, flat: GridBelief | None, lives: Lifetimes) -> float:
    family = family_named(prior.distribution)
    normal = special.ndtri((np.arange(200) + 0.5) / 200)
    life, log_sigma = (centre + width * normal for centre, width in (prior.life, prior.log_sigma))
    # Is the number of failures in keeping with the prior?
    sigma = np.exp(log_sigma[5::10])[:, None, None]
    mu = life[2::5][None, :, None] - prior.figure.link(np.zeros(1), sigma)

    def expected(ages: Floats) -> Floats:
        ends = family.forward(lives.entry), family.forward(ages)
        rows = []
        for mus, one in zip(mu, sigma, strict=True):
            before, after = (family.standard.log_survival((end - mus) / one) for end in ends)
            rows.append(
                np.nan_to_num(np.where(lives.entry > 0, before, 0) - after, nan=np.inf)
                @ lives.count
            )
        return np.array(rows)

    # An interval's running is known only between two ends, so each tail takes the kinder one.
    most = expected(lives.age)
    least = expected(lives.lower) if lives.has_intervals else most
    at_least = special.pdtrc(lives.failures - 1, most).mean() if lives.failures else 1.0
    checks = [_two_sided(special.pdtr(lives.failures, least).mean(), at_least)]
    if flat:
        # And what the data alone say of the life, and of sigma?
        spread = quantities.Quantity(lambda _mu, sigma: np.log(sigma), np.exp)
        for figure, values in (prior.figure, life), (spread, log_sigma):
            below = float(np.mean([flat.below(figure, value) for value in values]))
            checks.append(_two_sided(below, 1 - below))
    return min(1.0, len(checks) * min(checks))


def _two_sided(at_most: float, at_least: float) -> float:
    return float(np.clip(2 * min(at_most, at_least), 0, 1))
