"""Everything that `railrams fit` reports about a set of lives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any, Unpack

from numpy.typing import ArrayLike

from railrams.language import N_
from railrams.life.bayes.bayesian_fit import DISTRIBUTIONS, BayesianFit, bayesian_fit
from railrams.life.bayes.priors import GammaPrior, Prior, Range
from railrams.life.fitting.fit import (
    FitOptions,
    fit,
    fit_groups,
    fit_modes,
    ranked,
    ranking_score,
    rivals,
)
from railrams.life.fitting.fit_result import Bounding, Fit, Method
from railrams.life.fitting.group_comparison import GroupComparison, compare_groups
from railrams.life.lifetimes import Lifetimes, total_exposure
from railrams.life.models.composites import CompetingModes
from railrams.life.models.distributions import FAMILIES, family_named
from railrams.life.nonparametric.kaplan_meier import SurvivalCurve
from railrams.life.nonparametric.turnbull import survival_curve
from railrams.life.recurrent.recurrences import Recurrences
from railrams.life.recurrent.trend import trend
from railrams.life.sockets.groups import SocketGroups
from railrams.life.sockets.socket_fit import SocketFit
from railrams.notes import Note, refusal, warning

FEW_FAILURES = 5


def few_failures_warning(count: int) -> list[Note]:
    """The warning that a fit rests on few failures, or nothing where it does not apply."""
    template = N_("With only {count:failure|failures}, the estimates and their bounds are rough.")
    return [warning("few-failures", template, count=count)] if 0 < count < FEW_FAILURES else []


@dataclass(frozen=True)
class PriorRequest:
    """A prior before the distribution is chosen. With nothing set, only the non-informative one."""

    mtbf: Range | None = None
    b10: Range | None = None
    shape: Range | None = None
    gamma: GammaPrior | None = None
    lives: Lifetimes | None = field(default=None, repr=False)
    weight: float = 1.0

    def prior(self, distribution: str) -> Prior | GammaPrior | None:
        """Build the prior for this distribution, or None if nothing was stated."""
        given = sum(each is not None for each in (self.mtbf, self.b10, self.gamma, self.lives))
        if given > 1 or (self.shape and not (self.mtbf or self.b10)):
            template = N_(
                "Give one prior: an MTBF or a B10 (with a shape, if known), a gamma, or another "
                "fit."
            )
            raise refusal("bad-prior", template)
        if self.gamma or not given:
            return self.gamma
        if self.lives is not None and distribution == "exponential":
            exposure = total_exposure(self.lives)
            return GammaPrior(self.weight * self.lives.failures, self.weight * exposure)
        if self.lives is not None:
            return Prior.from_fit(fit(self.lives, distribution), self.weight)
        if distribution == "exponential":
            b10_to_mean = 1 / float(FAMILIES[distribution].at(0, 1).quantile(0.1))
            stated: Any = self.mtbf or tuple(value * b10_to_mean for value in self.b10 or ())
            return GammaPrior.from_mtbf(stated)
        return Prior.from_range(distribution, mtbf=self.mtbf, b10=self.b10, shape=self.shape)


@dataclass(frozen=True)
class Population:
    """One group, one failure mode, or (with no `name`) all the lives.

    `fits` are ranked, `chosen` is the one reported in full, and `rivals` those that the data cannot
    tell from the best. Where ages are hidden there is no observed `curve`.
    """

    name: str | None
    fits: Sequence[Fit]
    chosen: Fit
    rivals: Sequence[Fit]
    curve: SurvivalCurve | None
    bayesian: BayesianFit | None

    @property
    def warnings(self) -> list[Note]:
        """What could make this population's estimates unsound, each under its name."""
        chosen = self.chosen
        notes = [*(self.curve.notes if self.curve else ()), *few_failures_warning(chosen.failures)]
        if chosen.model and (share := float(chosen.model.unreliability(0))) > 0.005:
            template = N_(
                "This distribution has {share:%} of the items failing before age zero. Do not use "
                "it for early life."
            )
            notes.append(warning("negative-ages", template, share=share))
        notes += self.bayesian.notes if self.bayesian else []
        if self.name is None:
            return notes
        named = N_("{name}: {text}")
        return [
            Note(note.code, note.level, named, {"name": self.name, "text": note.text})
            for note in notes
        ]


@dataclass(frozen=True)
class LifeStudy:
    """The fits of all the lives or of each group, with the groups' `comparison`.

    `modes` and their product, `all_modes`, are there if the failures were told apart.
    """

    populations: Sequence[Population]
    comparison: GroupComparison | None = None
    modes: Sequence[Population] = ()
    all_modes: CompetingModes | None = None

    def warnings(self, lives: Lifetimes, recurrences: Recurrences | None) -> list[Note]:
        """What could make the fits unsound. Give the `recurrences` that the lives came from."""
        notes = [note for each in (*self.populations, *self.modes) for note in each.warnings]
        if self.modes and lives.has_intervals:
            template = N_(
                "With intervals, the fits by mode are approximate: other modes' failures are "
                "suspended mid-interval."
            )
            notes.append(warning("modes-approximate", template))
        has_trend = recurrences and trend(recurrences).direction in ("worsening", "improving")
        if has_trend and self.populations[0].chosen.model:
            template = N_(
                "The units' failure rate changes with their age. Unless that is only the first "
                "items wearing out, the lives are not alike and this fit is unsound: see "
                "railrams trend."
            )
            notes.append(warning("lives-trend", template))
        return notes


def study_lives(
    lives: Lifetimes,
    distribution: str | None = None,
    method: Method = "mle",
    *,
    groups: ArrayLike | None = None,
    modes: ArrayLike | None = None,
    fitted: Mapping[str, float] | None = None,
    prior: PriorRequest | None = None,
    **options: Unpack[FitOptions],
) -> LifeStudy:
    """Fit `distribution`, or all seven, to the lives or to each of their groups."""
    if options.get("shape") is not None:
        distribution = distribution or "weibull"
        if prior:
            template = N_("With a prior, give the shape's range with {@prior_shape}, not {@shape}.")
            raise refusal("bad-option", template)
    if prior and prior.shape:
        # For another distribution the range would be that of sigma.
        distribution = distribution or "weibull"
    if prior and prior.gamma:
        distribution = distribution or "exponential"
    names = [family_named(distribution).name] if distribution else list(FAMILIES)
    comparison = None
    if groups is None:
        populations = _populations(
            [{None: fit(lives, name, method, **options)} for name in names], prior
        )
    else:
        populations = _populations(
            [fit_groups(lives, groups, name, method, **options) for name in names], prior
        )
        comparison = compare_groups(
            lives, groups, populations[0].chosen.distribution, method, fitted, **options
        )
    if modes is None or groups is not None:
        return LifeStudy(populations, comparison)
    by_mode = _populations(
        [fit_modes(lives, modes, name, method, **options) for name in names], None
    )
    models = [mode.chosen.model for mode in by_mode if mode.chosen.model]
    together = CompetingModes(models) if len(models) == len(by_mode) > 1 else None
    return LifeStudy(populations, None, by_mode, together)


def study_sockets(
    sockets: SocketGroups,
    distribution: str | None,
    fitted: Mapping[str, float] | None,
    shape: float | None,
    bounding: Bounding,
) -> LifeStudy:
    """Fit `distribution`, or all seven, by maximum likelihood where ages are hidden."""
    distribution = distribution or ("weibull" if shape else None)
    names = [family_named(distribution).name] if distribution else list(FAMILIES)
    if shape and names != ["weibull"]:
        raise refusal("bad-option", N_("A fixed shape is a number above zero, for the Weibull."))
    fitters = sockets.fitters(bounding)
    populations = _populations(
        [{group: each.fit(name, shape) for group, each in fitters.items()} for name in names], None
    )
    chosen = {each.name: each.chosen for each in populations}
    return LifeStudy(populations, sockets.compare(chosen, fitted) if sockets.is_parted else None)


def _populations(
    candidates: Sequence[Mapping[Any, Fit]], prior: PriorRequest | None
) -> list[Population]:
    """Rank each population's fits, and choose one distribution for all so that they compare."""

    def total(fits: Mapping[Any, Fit]) -> tuple[int, int, float]:
        scores = [ranking_score(each) for each in fits.values() if each.model]
        finite = [score for score in scores if score < inf]
        return -len(scores), -len(finite), round(sum(finite), 7)

    order = sorted(candidates, key=total)
    populations = []
    for name, chosen in order[0].items():
        fits = ranked([each[name] for each in candidates])
        bayesian = None
        if prior:
            usable = (
                each[name].distribution
                for each in order
                if each[name].distribution in DISTRIBUTIONS
            )
            exact = not chosen.lives.has_intervals
            family = next(
                (each for each in usable if exact or each != "exponential"), chosen.distribution
            )
            bayesian = bayesian_fit(chosen.lives, family, prior.prior(family), chosen.confidence)
        hidden = isinstance(chosen, SocketFit)
        curve = None if hidden else survival_curve(chosen.lives, chosen.confidence)
        populations.append(Population(name, fits, chosen, rivals(fits), curve, bayesian))
    return populations
