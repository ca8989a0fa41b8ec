"""railrams fit, survival and trend"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from railrams.cli import options
from railrams.cli.command import Result, analysis_command
from railrams.cli.running import Stage
from railrams.language import N_
from railrams.notes import refusal
from railrams.studies.arguments import ages, numbers

if TYPE_CHECKING:
    from railrams.life import Lifetimes
    from railrams.tables import ReadOptions
    from railrams.tables.inputs.life_records import LifeRecords


def _prior(*names: str, **settings: Any) -> Any:
    return typer.Option(
        *names,
        rich_help_panel="Bayesian estimates (a range holds 90% of the belief)",
        show_default=False,
        **settings,
    )


Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="A table of ages.")]
At = Annotated[
    list[float] | None,
    typer.Option(metavar="AGE", help="Give the figures at this age. Repeatable."),
]
Between = Annotated[
    bool | None,
    typer.Option(
        "--between/--no-between",
        help="Take the lives between each unit's events. The default where units have `end` rows.",
    ),
]


@analysis_command
def fit(
    files: Files,
    reading: "ReadOptions",
    stage: Stage,
    distribution: options.DistributionName = None,
    method: Annotated[
        Literal["mle", "rank"], typer.Option(help="Maximum likelihood or rank regression.")
    ] = "mle",
    by: options.By = None,
    shape: Annotated[
        float | None, typer.Option(help="Hold the Weibull's shape at this value.")
    ] = None,
    regress: Annotated[
        Literal["age", "rank"], typer.Option(help="What rank regression explains.")
    ] = "age",
    confidence: options.Confidence = 0.95,
    bounds: Annotated[
        Literal["likelihood", "fisher"] | None,
        typer.Option(help="By default likelihood ratio, or Fisher for rank."),
    ] = None,
    side: Annotated[
        Literal["two-sided", "lower", "upper"], typer.Option(help="Which bounds to give.")
    ] = "two-sided",
    b_life: Annotated[
        list[float] | None,
        typer.Option(metavar="PERCENT", help="Give this B-life as well as B10. Repeatable."),
    ] = None,
    at: At = None,
    survived: Annotated[
        float | None,
        typer.Option(metavar="AGE", help="Also give each --at for an item that is this old now."),
    ] = None,
    fitted: Annotated[
        list[str] | None,
        typer.Option(metavar="GROUP=NUMBER", help="The number in service, to weight the pool."),
    ] = None,
    between: Between = None,
    bayes: Annotated[
        bool, _prior("--bayes", help="Add the estimate under a non-informative prior.")
    ] = False,
    prior_mtbf: Annotated[
        str | None, _prior(metavar="[VALUE,]LOW,HIGH", help="A supplier's mean life.")
    ] = None,
    prior_b10: Annotated[
        str | None, _prior(metavar="[VALUE,]LOW,HIGH", help="A supplier's B10 life.")
    ] = None,
    prior_shape: Annotated[
        str | None, _prior(metavar="[VALUE,]LOW,HIGH", help="The Weibull's shape, or sigma.")
    ] = None,
    prior_gamma: Annotated[
        str | None, _prior(metavar="FAILURES,EXPOSURE", help="For a constant rate.")
    ] = None,
    prior_fit: Annotated[Path | None, _prior(metavar="FILE", help="Another line's lives.")] = None,
    prior_weight: Annotated[
        float, _prior(help="The share of its own weight that --prior-fit gets.")
    ] = 1.0,
) -> Result:
    """Fit and compare life distributions."""
    from railrams.life.bayes.priors import GammaPrior
    from railrams.life.life_analysis import PriorRequest, study_lives
    from railrams.report.life.fit_estimates import Questions
    from railrams.report.life.fit_report import FitReport
    from railrams.tables.inputs.life_records import read_lifetimes

    if not all(0 < percent < 100 for percent in b_life or ()):
        raise refusal("bad-option", N_("{@b_life} is a percentage between 0 and 100."))
    if survived is not None and not any(0 <= survived <= age for age in at or ()):
        raise refusal("bad-option", N_("{@survived} needs a later age in {@at}."))
    questions = Questions(sorted({10, *(b_life or ())}), ages(at), survived)
    stage(N_("Reading the files"))
    records = read_lifetimes(files, reading, by, between)
    ranges = {"mtbf": prior_mtbf, "b10": prior_b10, "shape": prior_shape}
    stated: dict[str, Any] = {
        name: numbers(f"--prior-{name}", text, 2, 3) for name, text in ranges.items() if text
    }
    if prior_gamma:
        stated["gamma"] = GammaPrior(*numbers("--prior-gamma", prior_gamma, 2))
    if prior_fit:
        stated["lives"] = _earlier_lives(prior_fit, reading, records)
    weights = {
        name: numbers("--fitted", text, 1)[0] for name, text in options.pairs("--fitted", fitted)
    }
    if weights and records.groups is None:
        raise refusal("bad-option", N_("{@fitted} needs groups: give {@by}."))
    stage(N_("Fitting life models"))
    study = study_lives(
        records.lives,
        distribution,
        method,
        groups=records.groups,
        modes=records.modes,
        fitted=weights,
        prior=PriorRequest(**stated, weight=prior_weight) if stated or bayes else None,
        shape=shape,
        confidence=confidence,
        bounds=bounds,
        side=side,
        regress=regress,
    )
    return Result(
        FitReport(records, study, questions, by is not None and records.groups is None),
        records.sources,
    )


def _earlier_lives(path: Path, reading: "ReadOptions", own: "LifeRecords") -> "Lifetimes":
    from railrams.tables.inputs.life_records import read_lifetimes

    # Strictly, since its own notes are not shown.
    earlier = read_lifetimes(path, replace(reading, only=(), tables={}, strict=True))
    if earlier.unit and own.unit and earlier.unit != own.unit:
        raise refusal(
            "several-units",
            N_("The ages are in several units: {names}. Bring them to one."),
            names=[own.unit, earlier.unit],
        )
    return earlier.lives


@analysis_command
def survival(
    files: Files,
    reading: "ReadOptions",
    method: Annotated[
        Literal["kaplan-meier", "nelson-aalen", "turnbull"] | None,
        typer.Option(help="By default Kaplan-Meier, or Turnbull for interval data."),
    ] = None,
    by: options.By = None,
    distribution: Annotated[
        str, typer.Option(metavar="NAME", help="The fit to show the curve against.")
    ] = "weibull",
    restrict: Annotated[
        float | None,
        typer.Option(metavar="AGE", help="Take the mean up to this age, not the oldest."),
    ] = None,
    at: At = None,
    confidence: options.Confidence = 0.95,
    between: Between = None,
) -> Result:
    """The survival curve, with no model assumed."""
    from railrams.studies.survival import survival_report
    from railrams.tables.inputs.life_records import read_lifetimes

    records = read_lifetimes(files, reading, by, between)
    report = survival_report(
        records, bool(by), method, distribution, restrict, ages(at), confidence
    )
    return Result(report, records.sources)


@analysis_command
def trend(
    files: Files,
    reading: "ReadOptions",
    by: options.By = None,
    at: At = None,
    confidence: options.Confidence = 0.95,
) -> Result:
    """Whether repairable units fail more or less often as they age."""
    from railrams import life
    from railrams.report.life.trend_report import TrendReport
    from railrams.tables.inputs.recurrence_records import read_recurrences

    records = read_recurrences(files, reading, by)
    trends = {name: life.trend(each, confidence) for name, each in records.groups.items()}
    return Result(TrendReport(records, trends, ages(at)), records.sources)
