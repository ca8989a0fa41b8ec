"""The results of `railrams fit`, for JSON and for the workbook."""

from collections.abc import Sequence
from typing import Any

from railrams.language import _
from railrams.life.bayes.bayesian_fit import BayesianFit
from railrams.life.bayes.posteriors import Belief
from railrams.life.fitting.fit_result import Fit
from railrams.life.fitting.group_comparison import GroupComparison
from railrams.life.fitting.questions import Questions
from railrams.life.life_analysis import LifeStudy, Population
from railrams.life.models.distributions import Distribution
from railrams.life.sockets.socket_fit import SocketFit
from railrams.report.life.estimate_labels import estimate_label
from railrams.report.life.model_tables import distribution_name, named_beliefs
from railrams.report.render.document import Sheet, sheet_of
from railrams.report.render.json_output import fields


def fit_json(fit: Fit, group: str | None = None, *, bounds: bool = True) -> dict[str, Any]:
    found = {
        "group": group,
        **fields(
            fit,
            "distribution method status parameters log_likelihood aicc failures suspensions reason",
        ),
    }
    if not bounds:
        return found
    limits = {name: estimate[1:] for name, estimate in fit.estimates.items()}
    return found | {
        "bounds": limits,
        "bounds_method": fit.bounding.method,
        **fields(fit.bounding, "side confidence"),
        **_of_sockets(fit),
    }


def _of_sockets(fit: Fit) -> dict[str, Any]:
    if not isinstance(fit, SocketFit):
        return {}
    by_age = [each._asdict() for each in fit.by_age]
    return {"likelihood": "exact" if fit.is_exact else "composite", "by_age": by_age}


def comparison_json(comparison: GroupComparison) -> dict[str, Any]:
    return fields(comparison, "log_rank likelihood_ratio weights")


def _fits(populations: Sequence[Population], questions: Questions) -> list[dict[str, Any]]:
    return [
        fit_json(fit, population.name)
        | fields(fit, "correlation anderson_darling mean_beyond_data")
        | {
            "chosen": fit is population.chosen,
            "rivals_the_best": any(fit is rival for rival in population.rivals),
            "figures": [
                {"figure": each.quantity, "at": each.at, **each.estimate._asdict()}
                for each in questions.answers(fit)
            ],
        }
        for population in populations
        for fit in population.fits
    ]


def _combined(model: Distribution | None, questions: Questions) -> dict[str, Any] | None:
    if model is None:
        return None
    return {
        "mean": model.mean(),
        "median": model.median(),
        "b_lives": [{"at": p, "value": float(model.quantile(p / 100))} for p in questions.percents],
        "reliability": [
            {"at": age, "value": float(model.reliability(age))} for age in questions.ages
        ],
    }


def _belief(belief: Belief | None, questions: Questions) -> dict[str, Any] | None:
    if belief is None:
        return None
    return {
        "parameters": belief.estimates,
        "mean": belief.mean(),
        "b_lives": [{"at": p, **belief.b_life(p)._asdict()} for p in questions.percents],
        "reliability": [{"at": age, **belief.reliability(age)._asdict()} for age in questions.ages],
    }


def _beliefs(bayesian: BayesianFit) -> dict[str, Belief | None]:
    return fields(bayesian, "non_informative informative prior_alone")


def study_json(study: LifeStudy, questions: Questions, *, by_mode: bool) -> dict[str, Any]:
    modes, comparison = _fits(study.modes, questions), study.comparison
    return {
        "fits": modes if by_mode else _fits(study.populations, questions),
        "comparison": comparison and comparison_json(comparison),
        "mixture": _combined(comparison.mixture if comparison else None, questions),
        "modes": modes,
        "all_modes": _combined(study.all_modes, questions),
        "restricted_means": [
            {
                "group": each.name,
                "up_to": each.curve.oldest,
                **each.curve.restricted_mean()._asdict(),
            }
            for each in study.populations
            if each.curve
        ],
        "bayesian": [
            {"group": each.name, **fields(each.bayesian, "distribution agreement")}
            | {name: _belief(belief, questions) for name, belief in _beliefs(each.bayesian).items()}
            for each in study.populations
            if each.bayesian
        ],
    }


def study_sheets(study: LifeStudy, questions: Questions) -> list[Sheet]:
    """The sheets of the fits, of their estimates and of the Bayesian estimates."""
    fits, estimates, beliefs = [], [], []
    for population in (*study.populations, *study.modes):
        for fit in population.fits:
            which = population.name, distribution_name(fit.distribution)
            scores = fit.log_likelihood, fit.aicc, fit.correlation, fit.anderson_darling
            reason = fit.reason and fit.reason.message
            fits.append((*which, fit.failures, fit.suspensions, *scores, reason))
            estimates += [
                (*which, estimate_label(quantity, at, questions.survived), *estimate)
                for quantity, at, estimate in questions.answers(fit)
            ]
        if bayesian := population.bayesian:
            which = population.name, distribution_name(bayesian.distribution)
            for method, belief in named_beliefs(bayesian):
                lives = {_("Mean life"): belief.mean(), "B10": belief.b_life(10)}
                beliefs += [
                    (*which, method, label, *estimate)
                    for label, estimate in (belief.estimates | lives).items()
                ]
    labels, counts = [_("Group"), _("Distribution")], [_("Failures"), _("Suspensions")]
    criteria = [_("Log-likelihood"), "AICc", _("Correlation"), _("Adjusted A-D")]
    bounded = [_("Figure"), _("Estimate"), _("Lower bound"), _("Upper bound")]
    return [
        sheet_of(_("Fits"), [*labels, *counts, *criteria, _("Note")], fits),
        sheet_of(_("Figures"), [*labels, *bounded], estimates),
        sheet_of(_("Bayesian"), [*labels, _("Method"), *bounded], beliefs),
    ]
