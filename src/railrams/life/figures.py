"""The figures that are read off a life model, each as a function of mu and sigma.

Each is given on a scale on which it is unbounded, with the way back. Bounds that are found there
cannot leave the figure's range.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from railrams.life.distributions import LocationScale, as_ages, as_shares, at_the_limits
from railrams.life.lifetimes import Floats

Family = type[LocationScale]


class Figure(NamedTuple):
    """`link` takes mu and sigma, and `back` is increasing."""

    link: Callable[[Floats, Floats], Floats]
    back: Callable[[Floats], Floats]


@at_the_limits
def quantile(family: Family, share: ArrayLike) -> Figure:
    z = family.standard.quantile(as_shares(share))
    return Figure(lambda mu, sigma: mu + sigma * z, family.back)


def mean(family: Family) -> Figure:
    return Figure(lambda mu, sigma: mu + family.mean_offset(sigma), family.back)


def reliability(family: Family, age: ArrayLike) -> Figure:
    value = family.forward(as_ages(age))
    return Figure(
        lambda mu, sigma: (mu - value) / sigma,
        lambda link: np.exp(family.standard.log_survival(-link)),
    )


def hazard(family: Family, age: ArrayLike) -> Figure:
    ages = as_ages(age)
    return Figure(lambda mu, sigma: family.log_hazard_at(ages, mu, sigma), np.exp)


def conditional_reliability(family: Family, further: ArrayLike, age: ArrayLike) -> Figure:
    ends = family.forward(as_ages(age)), family.forward(as_ages(age) + as_ages(further))

    def link(mu: Floats, sigma: Floats) -> Floats:
        now, later = (family.standard.log_survival((end - mu) / sigma) for end in ends)
        return -np.log(np.where(np.isinf(later), np.inf, now - later))

    return Figure(link, lambda value: np.exp(-np.exp(-value)))


def parameters(family: Family) -> dict[str, Figure]:
    known = {
        "shape": Figure(lambda mu, sigma: -np.log(sigma), np.exp),
        "scale": Figure(lambda mu, sigma: mu, np.exp),
        "mu": Figure(lambda mu, sigma: mu, np.asarray),
        "sigma": Figure(lambda mu, sigma: np.log(sigma), np.exp),
    }
    return {name: known[name] for name in family.at(0.0, 1.0).parameters}
