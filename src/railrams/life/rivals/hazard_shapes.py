"""The shapes that a hazard may have, in parameters that have no limits.

Ages are multiples of the typical one. Parameters have a row for each model, and so has the result.
"""

from collections.abc import Callable
from math import exp, log
from typing import NamedTuple

import numpy as np
from scipy import special

from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.life.models.composites import CompetingModes, Mixture
from railrams.life.models.distributions import Distribution, Exponential, Lognormal, Weibull

MODEL_NAMES = {
    "constant": N_("a constant rate"),
    "weibull": N_("Weibull"),
    "lognormal": N_("lognormal"),
    "competing": N_("random or early failures beside wear-out"),
    "mixture": N_("a mixture of weak and sound items"),
    "no-model": N_("the curve with no model"),
}


class HazardShape(NamedTuple):
    """A cumulative hazard by the logarithms of the ages, with a weak prior on its parameters.

    `levels` marks the parameters whose prior moves with the logarithm of the observed hazard.
    """

    name: str
    cumulative: Callable[[Floats, Floats], Floats]
    model: Callable[[Floats, float], Distribution]
    starts: tuple[tuple[float, ...], ...]
    spreads: tuple[float, ...]
    levels: tuple[int, ...]


def _power(values: Floats, log_ages: Floats) -> Floats:
    return np.exp(np.minimum(values[:, :1] + np.exp(values[:, 1:2]) * log_ages, 50))


def _weibull(values: Floats, unit: float) -> Weibull:
    shape = exp(values[1])
    return Weibull(shape, unit * exp(min(max(-values[0] / shape, -200), 200)))


def _lognormal(values: Floats, log_ages: Floats) -> Floats:
    return np.asarray(-special.log_ndtr(-values[:, :1] - np.exp(values[:, 1:]) * log_ages))


def _weak(values: Floats) -> Floats:
    """The weak items' parameters, from the logarithms of their scale and of their shape."""
    return np.stack([-np.exp(values[..., 2]) * values[..., 1], values[..., 2]], axis=-1)


def _mixture(values: Floats, log_ages: Floats) -> Floats:
    odds = values[:, :1]
    weak, sound = odds - _power(_weak(values), log_ages), -_power(values[:, 3:], log_ages)
    return np.asarray(np.logaddexp(0, odds) - np.logaddexp(weak, sound))


CONSTANT = HazardShape(
    "constant",
    lambda values, log_ages: np.exp(values + log_ages),
    lambda values, unit: Exponential(unit * exp(-values[0])),
    ((0,),),
    (10,),
    (0,),
)
WEIBULL = HazardShape("weibull", _power, _weibull, ((0, 0.4),), (10, 2), (0,))
LOGNORMAL = HazardShape(
    "lognormal",
    _lognormal,
    lambda values, unit: Lognormal(log(unit) - values[0] / exp(values[1]), exp(-values[1])),
    ((-0.5, 0.2),),
    (5, 2),
    (),
)
COMPETING = HazardShape(
    "competing",
    lambda values, log_ages: _power(values, log_ages) + _power(values[:, 2:], log_ages),
    lambda values, unit: CompetingModes([_weibull(values, unit), _weibull(values[2:], unit)]),
    ((-1, -0.1, -1, 1.3),),
    (2, 0.4, 5, 0.6),
    (0, 2),
)
MIXTURE = HazardShape(
    "mixture",
    _mixture,
    lambda values, unit: Mixture(
        [_weibull(_weak(values), unit), _weibull(values[3:], unit)], [exp(values[0]), 1]
    ),
    ((-1.5, -2, 0, -0.7, 1.2), (-0.5, -0.4, 1.1, -2, 1.2)),
    (1.5, 2, 0.7, 5, 0.6),
    (3,),
)
SHAPES = CONSTANT, WEIBULL, LOGNORMAL, COMPETING, MIXTURE
