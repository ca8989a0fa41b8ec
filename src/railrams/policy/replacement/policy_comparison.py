"""Everything that `railrams replace` reports."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from railrams.checks import check_positive
from railrams.language import N_, Text
from railrams.life.fitting.fit import clearly_better, compare_distributions, fit, fit_groups
from railrams.life.fitting.fit_result import Bounding, Fit
from railrams.life.fitting.group_comparison import pooled
from railrams.life.life_analysis import few_failures_warning
from railrams.life.lifetimes import Lifetimes
from railrams.life.models.distributions import NAMES, Distribution, Weibull
from railrams.life.rivals.early_tail import fitted_assured_age
from railrams.life.sockets.groups import SocketGroups
from railrams.notes import Note, warning
from railrams.policy.replacement import sensitivity
from railrams.policy.replacement.best_interval import Choice, Replacement, best_replacement
from railrams.policy.replacement.cost_curves import POLICIES, Policy


@dataclass(frozen=True)
class LifeModel:
    """A distribution, and the `fits` behind it if it came from data. `reason` says why none did."""

    distribution: Distribution | None
    fits: Mapping[Any, Fit] = field(default_factory=dict)
    weights: Sequence[float] = (1,)
    oldest: float | None = None
    cautions: Sequence[Note] = ()
    reason: Note | None = None

    @property
    def fails_early(self) -> bool:
        """Whether it is a Weibull whose shape is clearly under 1."""
        if not isinstance(self.distribution, Weibull):
            return False
        bounds = (each.estimates["shape"].upper for each in self.fits.values())
        upper = next(bounds, self.distribution.shape + 0.1)
        return upper is not None and upper < 1

    def assured_age(self, reliability: float) -> float | None:
        """The age that this share of the items is sure to reach, for a model that was fitted."""
        fits = list(self.fits.values())
        if len(fits) < 2:
            return fitted_assured_age(fits[0], 1 - reliability) if fits else None
        models = sensitivity.plausible_models(fits, self.weights, reliability)
        return min((float(each.quantile(1 - reliability)) for each in models), default=None)


def model_from_lives(
    lives: Lifetimes | SocketGroups,
    distribution: str,
    groups: ArrayLike | None = None,
    fitted: Mapping[str, float] | None = None,
    confidence: float = 0.95,
) -> LifeModel:
    """Fit a life model: one distribution, or the mixture of a fit for each group."""
    cautions = []
    model: Distribution | None
    fits: dict[Any, Fit]
    candidates: Callable[[], Sequence[Fit]] = list
    if isinstance(lives, SocketGroups):
        fitters = lives.fitters(Bounding(confidence))
        fits = {name: each.fit(distribution) for name, each in fitters.items()}
        candidates = next(iter(fitters.values())).compare
    elif groups is None:
        fits = {None: fit(lives, distribution, confidence=confidence)}
        candidates = partial(compare_distributions, lives)
    else:
        fits = fit_groups(lives, groups, distribution, confidence=confidence)
    if only := fits.get(None):
        weights, model = [1.0], only.model
        ranking = candidates() if only.model else ()
        used = next((each for each in ranking if each.distribution == only.distribution), None)
        if used and (better := clearly_better(ranking, used)):
            template = N_(
                "The {name} distribution fits clearly better. Try {@distribution:{option}}."
            )
            name, option = Text(NAMES[better.distribution]), better.distribution
            cautions.append(warning("better-distribution", template, name=name, option=option))
    else:
        by_group, model = pooled(fits, fitted)
        weights = list(by_group.values())
    if model:
        cautions += few_failures_warning(min(each.failures for each in fits.values()))
    reason = next((each.reason for each in fits.values() if each.reason), None)
    oldest = max((each.oldest or 0 for each in fits.values()), default=0) or None
    return LifeModel(model, fits, weights, oldest, cautions, reason)


@dataclass(frozen=True)
class ReplacementStudy:
    """The best interval under each policy, and how firm the chosen one is.

    `chosen` is the policy asked for, and `policies` all three side by side.

    `unlimited` is the chosen policy without its least reliability, if one was set.
    """

    life: LifeModel
    chosen: Replacement
    policies: Mapping[Policy, Replacement]
    unlimited: Replacement | None
    examinations: Sequence[Choice]
    with_failure_cost: Sequence[sensitivity.Shift]
    with_fit: sensitivity.Spread | None

    @property
    def extrapolated(self) -> bool | None:
        """Whether the best interval lies beyond the oldest age observed, if both are known."""
        interval, oldest = self.chosen.interval, self.life.oldest
        return None if interval is None or oldest is None else interval > oldest

    @property
    def wear_out_unclear(self) -> bool:
        """Whether running to failure may beat the best interval, within the fit's uncertainty."""
        return bool(self.chosen.interval and self.with_fit and self.with_fit.upper is None)

    @property
    def adds_failures(self) -> bool:
        """Whether the chosen schedule brings more failures than none at all."""
        curve, rates = self.chosen.curve, self.chosen.rates
        return bool(curve and rates and rates[0] > 1.001 * curve.unplanned_rate)

    @property
    def cost_of_limit(self) -> float | None:
        """The fraction that the least reliability adds to the cost, where it sets the interval."""
        cost, least = self.chosen.cost_rate, self.unlimited and self.unlimited.cost_rate
        return cost / least - 1 if self.chosen.limited and cost and least else None


def yearly_totals(policy: Replacement, per_year: float | None, items: float) -> dict[str, float]:
    """The failures, planned replacements and cost of `items` that each run `per_year`.

    It is empty where the running or the cost is not known.
    """
    if not (per_year and policy.rates and policy.cost_rate):
        return {}
    use, (failures, planned) = per_year * items, policy.rates
    return {"failures": use * failures, "planned": use * planned, "cost": use * policy.cost_rate}


def study_replacement(
    life: LifeModel,
    policy: Policy,
    preventive_cost: float,
    failure_cost: float,
    *,
    repair_cost: float | None = None,
    current_interval: float | None = None,
    min_reliability: float | None = None,
    examinations: Sequence[float] = (),
) -> ReplacementStudy:
    """Optimise all three policies, and test the sensitivity of the one asked for.

    Under minimal repair, a failure costs `repair_cost` if that is given.
    """
    check_positive(
        preventive_cost=preventive_cost,
        failure_cost=failure_cost,
        repair_cost=repair_cost,
        oldest=life.oldest,
    )
    model = life.distribution
    if model is None:
        blank = Replacement(
            "no-estimate",
            policy,
            preventive_cost=preventive_cost,
            failure_cost=failure_cost,
            reason=life.reason,
        )
        return ReplacementStudy(life, blank, {}, None, (), (), None)

    def best(name: Policy, least: float | None) -> Replacement:
        cost = (name == "minimal" and repair_cost) or failure_cost
        assured = life.assured_age(least) if least else None
        return best_replacement(
            name, model, preventive_cost, cost, current_interval, least, assured_age=assured
        )

    policies = {name: best(name, min_reliability) for name in POLICIES}
    chosen = policies[policy]
    choices = chosen.choices(examinations)
    if examinations and not choices:
        note = warning(
            "no-examination", N_("None of the examinations keeps the least reliability.")
        )
        life = replace(life, cautions=[*life.cautions, note])
    return ReplacementStudy(
        life,
        chosen,
        policies,
        best(policy, None) if min_reliability else None,
        choices,
        sensitivity.with_failure_cost(chosen),
        sensitivity.with_fit(chosen, list(life.fits.values()), life.weights) if life.fits else None,
    )
