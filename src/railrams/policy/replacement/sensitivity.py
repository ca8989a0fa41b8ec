"""How far a replacement interval moves when what went into it is uncertain."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

from railrams.life.fitting.fit_result import Fit
from railrams.life.models.composites import Mixture
from railrams.life.models.distributions import Distribution
from railrams.policy.replacement.best_interval import Replacement, best_replacement

COST_FACTORS = (0.25, 0.5, 2.0, 4.0)


class Shift(NamedTuple):
    """The best interval under another assumption, where None is running to failure.

    `regret` is the extra cost, as a fraction, of keeping the first answer even so.
    """

    factor: float
    interval: float | None
    regret: float | None


class Spread(NamedTuple):
    """The best interval over a fit's confidence region. No `upper` means running to failure."""

    lower: float | None
    upper: float | None
    regret: float | None


def _reoptimise(first: Replacement, model: Distribution, factor: float = 1.0) -> Shift:
    assert first.curve
    costs = first.curve.preventive_cost, factor * first.curve.failure_cost
    limits = first.interval, first.min_reliability
    other = best_replacement(first.policy, model, *costs, *limits, assured_age=first.longest)
    kept = other.current_cost_rate if first.interval else other.run_to_failure_cost_rate
    return Shift(
        factor,
        other.interval,
        max(kept / other.cost_rate - 1, 0.0) if kept and other.cost_rate else None,
    )


def with_failure_cost(result: Replacement) -> list[Shift]:
    """Find the best interval again with the failure cost multiplied by each of `COST_FACTORS`."""
    return (
        [_reoptimise(result, result.curve.model, factor) for factor in COST_FACTORS]
        if result.curve
        else []
    )


def with_fit(
    result: Replacement, fits: Sequence[Fit], weights: Sequence[float] = (1,)
) -> Spread | None:
    """Find the range of the best interval over the edge of the fits' confidence regions.

    For a mixture, each group's fit is moved in turn.
    """
    if result.curve is None:
        return None
    shifts = [
        _reoptimise(result, model)
        for model in plausible_models(fits, weights, result.min_reliability)
    ]
    intervals = [shift.interval or inf for shift in shifts] + [result.interval or inf]
    lower, upper = (None if end == inf else end for end in (min(intervals), max(intervals)))
    return Spread(
        lower,
        upper,
        max((shift.regret for shift in shifts if shift.regret is not None), default=None),
    )


def plausible_models(
    fits: Sequence[Fit], weights: Sequence[float], min_reliability: float | None
) -> Iterable[Distribution]:
    """The models around the fits' confidence regions, in which a new item has that reliability."""
    best = [fit.require_model() for fit in fits]
    for n, fit in enumerate(fits):
        for other in fit.plausible_models(max(8, 32 // len(fits))):
            model = (
                other if len(fits) == 1 else Mixture([*best[:n], other, *best[n + 1 :]], weights)
            )
            if model.reliability(0) > (min_reliability or 0):
                yield model
