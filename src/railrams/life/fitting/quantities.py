"""The quantities that are read off a life model, each as a function of mu and sigma.

Each is given on a scale on which it is unbounded, with the way back. Bounds that are found there
cannot leave the quantity's range.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import LocationScale, allow_infinities, as_ages, as_shares

Family = type[LocationScale]


class Quantity(NamedTuple):
    """A quantity's `link`, from mu and sigma to the unbounded scale, and the rising way `back`."""

    link: Callable[[Floats, Floats], Floats]
    back: Callable[[Floats], Floats]


@allow_infinities
def quantile(family: Family, share: ArrayLike) -> Quantity:
    z = family.standard.quantile(as_shares(share))
    return Quantity(lambda mu, sigma: mu + sigma * z, family.back)


def mean(family: Family) -> Quantity:
    return Quantity(lambda mu, sigma: mu + family.mean_offset(sigma), family.back)


def reliability(family: Family, age: ArrayLike) -> Quantity:
    value = family.forward(as_ages(age))
    return Quantity(
        lambda mu, sigma: (mu - value) / sigma,
        lambda link: np.exp(family.standard.log_survival(-link)),
    )


def hazard(family: Family, age: ArrayLike) -> Quantity:
    ages = as_ages(age)
    return Quantity(lambda mu, sigma: family.log_hazard_at(ages, mu, sigma), np.exp)


def conditional_reliability(family: Family, further: ArrayLike, age: ArrayLike) -> Quantity:
    ends = family.forward(as_ages(age)), family.forward(as_ages(age) + as_ages(further))

    def link(mu: Floats, sigma: Floats) -> Floats:
        now, later = (family.standard.log_survival((end - mu) / sigma) for end in ends)
        return -np.log(np.where(np.isinf(later), np.inf, now - later))

    return Quantity(link, lambda value: np.exp(-np.exp(-value)))


def parameters(family: Family) -> dict[str, Quantity]:
    known = {
        "shape": Quantity(lambda mu, sigma: -np.log(sigma), np.exp),
        "scale": Quantity(lambda mu, sigma: mu, np.exp),
        "mu": Quantity(lambda mu, sigma: mu, np.asarray),
        "sigma": Quantity(lambda mu, sigma: np.log(sigma), np.exp),
    }
    return {name: known[name] for name in family.at(0.0, 1.0).parameters}
