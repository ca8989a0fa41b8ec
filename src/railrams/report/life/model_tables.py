"""Tables of life models that several reports share."""

from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from railrams.language import _
from railrams.life.bayes.bayesian_fit import BayesianFit
from railrams.life.bayes.posteriors import Belief
from railrams.life.estimates import Estimate, Significance
from railrams.life.fitting.fit_result import Bounding, Fit
from railrams.life.lifetimes import Lifetimes
from railrams.life.models.distributions import NAMES
from railrams.report.render.document import Finding, Sheet, Table
from railrams.report.render.number_text import ABSENT, level, number, span, whole


def distribution_name(name: str) -> str:
    return _(NAMES[name])


def parameter_name(name: str) -> str:
    return {"shape": _("shape"), "scale": _("scale")}.get(name, name)


def based_on(lives: Lifetimes | Fit) -> str:
    """The sentence that gives the numbers of failures and suspensions."""
    counts = {"failures": lives.failures, "suspensions": lives.suspensions}
    return _(
        "Based on {failures:failure|failures} and {suspensions:suspension|suspensions}.", **counts
    )


def named_beliefs(bayesian: BayesianFit) -> list[tuple[str, Belief]]:
    """The beliefs that exist, each under its heading."""
    named = {
        _("Non-informative prior and data"): bayesian.non_informative,
        _("Your prior and data"): bayesian.informative,
        _("Your prior alone"): bayesian.prior_alone,
    }
    return [(name, belief) for name, belief in named.items() if belief]


def curve_sheet(
    title: str, frames: Mapping[str | None, pl.DataFrame], columns: Mapping[str, str]
) -> Sheet:
    """The groups' curves, one below the other. `columns` holds untranslated headers."""
    stacked = (each.with_columns(group=pl.lit(name, pl.String)) for name, each in frames.items())
    headers = {"group": _("Group")} | {key: _(header) for key, header in columns.items()}
    return Sheet(title, pl.concat(stacked), headers)


def describe_parameters(fit: Fit) -> str:
    if fit.parameters is None:
        return _("no estimate")
    return ", ".join(
        f"{parameter_name(name)} {number(value, 4)}" for name, value in fit.parameters.items()
    )


def bounds_header(bounding: Bounding) -> str:
    method = _("likelihood ratio") if bounding.method == "likelihood" else _("Fisher")
    if bounding.side == "two-sided":
        return _("{level} bounds ({method})", level=level(bounding.confidence), method=method)
    return _("One-sided {level} bound ({method})", level=level(bounding.confidence), method=method)


def with_bounds(estimate: Estimate, digits: int = 3) -> str:
    """An estimate as text, with its bounds in brackets."""
    if estimate.lower is None and estimate.upper is None:
        return number(estimate.value, digits)
    return f"{number(estimate.value, digits)} ({span(estimate.lower, estimate.upper, digits)})"


def p_value(test: Significance | None) -> str:
    if test is None:
        return ABSENT
    return "< 0.0001" if test.p_value < 1e-4 else number(test.p_value, 2)


def tests_table(tests: Mapping[str, Significance | None], caption: str = "") -> Table:
    """A row for each significance test, by its name."""
    rows = [
        [name, f"{test.statistic:,.3f}", whole(test.degrees), p_value(test)]
        if test
        else [name, *[ABSENT] * 3]
        for name, test in tests.items()
    ]
    return Table(
        [_("Test"), _("Statistic"), _("Degrees of freedom"), _("p-value")], rows, caption=caption
    )


def _fixed(value: float | None, decimals: int) -> str:
    return ABSENT if value is None else f"{value:,.{decimals}f}"


def ranking_table(fits: Sequence[Fit], *, on_paper: bool = True) -> Table:
    """A row for each fit. `on_paper` adds the measures that come from the probability plot."""
    headers = [_("Distribution"), _("Parameters"), "AICc", _("Log-likelihood"), "B10"]
    rows = [
        [
            distribution_name(fit.distribution),
            describe_parameters(fit),
            _fixed(fit.aicc, 1),
            _fixed(fit.log_likelihood, 2),
            number(float(fit.model.quantile(0.1))) if fit.model else ABSENT,
            *([_fixed(fit.correlation, 3), _fixed(fit.anderson_darling, 2)] if on_paper else []),
        ]
        for fit in fits
    ]
    caption = _("Best first. A lower AICc is better, and a gap under 4 means little.")
    if on_paper:
        headers += [_("Correlation"), _("Adjusted A-D")]
        caption = _(
            "Best first. Lower is better for AICc and Anderson-Darling (A-D), and higher for "
            "correlation. Under heavy censoring, A-D is nearly the same for all and says little."
        )
    return Table(headers, rows, labels=2, caption=caption if len(fits) > 1 else "")


def groups_table(fits: Mapping[Any, Fit], label: str) -> Table:
    """A row for each group's fit, with its parameters and B10 life. `label` heads the groups."""
    first = next(iter(fits.values()))
    headers = [label, _("Failures"), _("Suspensions"), *map(parameter_name, first.estimates), "B10"]
    rows = [
        [
            str(name),
            whole(fit.failures),
            whole(fit.suspensions),
            *map(with_bounds, [*fit.estimates.values(), fit.b_life(10)]),
        ]
        for name, fit in fits.items()
    ]
    caption = _(
        "{name} fits. In brackets: {bounds}.",
        name=distribution_name(first.distribution),
        bounds=bounds_header(first.bounding),
    )
    return Table(headers, rows, caption=caption)


def shape_sentence(weibull: Fit) -> str:
    """Say what a Weibull's shape and its bounds show about wear-out."""
    value, lower, upper = weibull.estimates["shape"]
    shape = {"shape": value, "level": level(weibull.confidence), "bounds": span(lower, upper)}
    if lower is not None and lower > 1:
        return _("Wear-out is clear (shape {shape}, {level} bounds {bounds}).", **shape)
    if upper is not None and upper < 1:
        return _(
            "The failure rate falls with age (shape {shape}, {level} bounds {bounds}).", **shape
        )
    if weibull.bounding.side != "two-sided":
        return _("The Weibull shape is {shape} ({level} bound: {bounds}).", **shape)
    return _("A constant failure rate fits too (shape {shape}, {level} bounds {bounds}).", **shape)


def difference_finding(tests: Sequence[Significance | None], confidence: float) -> Finding:
    """Say whether the tests show that the groups differ."""
    shown = [test.is_significant(confidence) for test in tests if test]
    if not shown:
        return Finding(
            _("The groups cannot be compared."),
            _(
                "The log-rank test needs exact ages, and the likelihood-ratio test a fit for each "
                "group."
            ),
        )
    if all(shown):
        return Finding(
            _("The groups differ."), _("Treat them apart, or pool them as a mixture."), "watch"
        )
    if any(shown):
        return Finding(
            _("The groups may differ."), _("Only one of the two tests shows it."), "watch"
        )
    return Finding(
        _("The data show no difference between the groups."),
        _("With few failures, a real difference can go unseen."),
    )
