"""The models that a set of lives leaves open, each with its weight and with draws of its hazard."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from railrams.life.fitting.fit_result import Fit
from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import Distribution, Exponential, allow_infinities
from railrams.life.rivals.age_table import AgeTable
from railrams.life.rivals.calendars import Calendar, bases
from railrams.life.rivals.hazard_fit import HazardFit
from railrams.life.rivals.hazard_shapes import CONSTANT, SHAPES, WEIBULL

DRAWS = 200
# In AIC behind the best: a change must win under the first, and the second still have a weight.
_OPEN, _WEIGHED = 2.0, 6.0
# A drift mimics the ageing of a young fleet, so it counts only where it is this far ahead.
_CLEAR_DRIFT = 8.0
# The chi-square for bends in a Weibull, and the standard score of a hazard that still rises.
_BENT, _STILL_RISING = 3.0, 1.0
# The weight of the curve with no model; and that below this p-value, at which no shape fits.
_NO_MODEL_WEIGHT, _WEIGHT_ALONE, _NO_FIT = 0.2, 0.8, 0.005
# Where few items were at risk, the curve with no model leans on the best as on this many more.
_LENT_ITEMS = 2.0


class Rival(NamedTuple):
    """One account of the lives. `rises` has a row for each draw: what each band adds to the hazard.

    A change must win under each that `is_open`. The curve with no model has no `model`.
    """

    name: str
    weight: float
    is_open: bool
    rises: Floats
    model: Distribution | None = None
    calendar: Calendar | None = None


def fit_shapes(table: AgeTable, periods: dict[Calendar, AgeTable]) -> list[HazardFit]:
    """Fit every shape, best first. Those with a calendar are tried where that can compete."""
    fits = [HazardFit(shape, table) for shape in SHAPES[:3]]
    # The shapes with many parameters are slow, and can gain only what the Weibull leaves over.
    shapes = SHAPES if fits[1].misfit() > _BENT else SHAPES[:3]
    fits += [HazardFit(shape, table) for shape in shapes[3:]]
    plain = min(each.aic for each in fits)
    for calendar, cells in periods.items():
        # A factor that is too smooth would leave the rest of a sharp season to pass for ageing.
        tried = bases(calendar, cells.events.sum(axis=0))
        constant = min((HazardFit(CONSTANT, cells, calendar, each) for each in tried), key=_aic)
        both = tried[0], constant.basis
        worn = min((HazardFit(WEIBULL, cells, calendar, each) for each in both), key=_aic)
        margin = _WEIGHED if calendar == "season" else -_CLEAR_DRIFT
        if min(constant.aic, worn.aic) < plain + margin:
            others = (HazardFit(shape, cells, calendar, worn.basis) for shape in shapes[2:])
            fits += [constant, worn, *others]
    return sorted(fits, key=_aic)


def _aic(fit: HazardFit) -> float:
    return fit.aic


def rivals_of_table(fits: Sequence[HazardFit], random: Generator) -> list[Rival]:
    """The `fits` that come near the first, and the curve with no model."""
    best = fits[0]
    near = [(each, each.aic - best.aic) for each in fits if each.aic - best.aic < _WEIGHED]
    # Age and the calendar are hard to tell apart, so then every one that has a weight is open.
    leeway = _WEIGHED if best.calendar else _OPEN
    free_weight = _WEIGHT_ALONE if best.lack_of_fit() < _NO_FIT else _NO_MODEL_WEIGHT
    share = (1 - free_weight) / sum(np.exp(-behind / 2) for _fit, behind in near)
    rivals = [
        Rival(
            each.shape.name,
            float(share * np.exp(-behind / 2)),
            behind < leeway,
            each.draw(DRAWS, random),
            each.model,
            each.calendar,
        )
        for each, behind in near
    ]
    free = _with_no_model(best, random)
    return [*rivals, Rival("no-model", free_weight, True, free, None, best.calendar)]


def _with_no_model(best: HazardFit, random: Generator) -> Floats:
    """Each band has a rate of its own. Past the lives, it goes on rising only if it was."""
    table, rises = best.table, np.minimum(best.rises, 50)
    end, rate = table.closing_rate()
    if table.rise_beyond(end / 2) < _STILL_RISING:
        level = np.minimum(rises, rate * np.diff(table.edges))
        rises = np.where(table.edges[:-1] >= end, level, rises)
    lent = _LENT_ITEMS * rises
    draws = random.gamma(table.events.sum(axis=1) + lent, size=(DRAWS, lent.size))
    return np.asarray(draws / (best.items + _LENT_ITEMS))


def constant_rival(events: float, running: float, edges: Floats, random: Generator) -> Rival:
    """The one account that a bare count gives."""
    rates = random.gamma(events + 0.5, size=(DRAWS, 1)) / running
    model = Exponential(running / (events + 0.5))
    return Rival("constant", 1.0, True, rates * np.diff(edges), model)


def rivals_of_fits(
    weibull: Fit, ranking: Sequence[Fit], constant: Rival, edges: Floats, random: Generator
) -> list[Rival]:
    """The accounts where ages are hidden, from a Weibull and the `ranking` of the distributions."""
    scores = {each.distribution: each for each in ranking if each.aicc is not None}
    rivals = [(rival_of_fit(weibull, edges, random), 0.0)]
    if (other := scores.get("lognormal")) and (own := scores.get("weibull")):
        rivals.append((rival_of_fit(other, edges, random), (other.aicc or 0) - (own.aicc or 0)))
    least = min(behind for _rival, behind in rivals)
    _shape, lower, upper = weibull.estimates["shape"]
    if (lower or 0) <= 1 <= (upper or np.inf):
        rivals.append((constant, least))
    total = sum(np.exp((least - behind) / 2) for _rival, behind in rivals)
    return [
        rival._replace(
            weight=float(np.exp((least - behind) / 2) / total), is_open=behind - least < _OPEN
        )
        for rival, behind in sorted(rivals, key=lambda each: each[1])
        if behind - least < _WEIGHED
    ]


@allow_infinities
def rival_of_fit(fit: Fit, edges: Floats, random: Generator) -> Rival:
    """Draws from the normal curve around a fit."""
    best, family = fit.maximum, fit.family
    assert best
    scales, axes = np.linalg.eigh(np.asarray(best.covariance))
    shift, stretch = axes * np.sqrt(scales.clip(0)) @ random.standard_normal((2, DRAWS))
    mu, sigma = best.mu + best.sigma * shift, best.sigma * np.exp(stretch)
    z = (family.forward(edges[1:]) - mu[:, None]) / sigma[:, None]
    rises = np.diff(np.minimum(-family.standard.log_survival(z), 1e20), prepend=0)
    return Rival(fit.distribution, 1.0, True, rises, fit.model)


def blended(rivals: Sequence[Rival]) -> Floats:
    """One set of draws, which the rivals fill by their weights."""
    ends = np.cumsum([each.weight for each in rivals])
    owner = np.searchsorted(ends, (np.arange(DRAWS) + 0.5) / DRAWS * ends[-1])
    return np.asarray(np.array([each.rises for each in rivals])[owner, np.arange(DRAWS)])
