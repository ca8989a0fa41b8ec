"""railrams fit"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from railrams.language import N_
from railrams.notes import refusal
from railrams.studies.base import parsing
from railrams.studies.base.options import NO_PAGE, ZERO_OR_MORE, option
from railrams.studies.base.shared_options import confidence_option
from railrams.studies.base.study import Context, StudyResult
from railrams.studies.life.lives import (
    OnLives,
    ages_option,
    between_option,
    check_group_count,
    distribution_option,
    sorted_ages,
)

if TYPE_CHECKING:
    from railrams.life.life_analysis import PriorRequest
    from railrams.studies.base.part_lives import PartLives
    from railrams.tables.inputs.life_records import LifeRecords

_prior = partial(option, panel="Bayesian estimates (a range holds 90% of the belief)")
_range = partial(
    _prior,
    hint=N_("Low,high: a range that holds 90% of your belief."),
    parse=parsing.numbers,
    metavar="[VALUE,]LOW,HIGH",
)
_Numbers = tuple[float, ...] | None


@dataclass(frozen=True, kw_only=True)
class FitStudy(OnLives):
    """Fit and compare life distributions."""

    distribution: str | None = distribution_option(
        "weibull, exponential, lognormal, loglogistic, normal, logistic or sev."
    )
    method: Literal["mle", "rank"] = option(
        N_("Method"),
        "Maximum likelihood or rank regression.",
        choices={"mle": N_("maximum likelihood"), "rank": N_("rank regression")},
        default="mle",
    )
    shape: float | None = option(
        N_("Known shape"), "Hold the Weibull's shape at this value.", between=(0.01, 100)
    )
    regress: Literal["age", "rank"] = option(
        N_("Rank regression explains"),
        "What rank regression explains.",
        choices={"age": N_("the age"), "rank": N_("the rank")},
        default="age",
    )
    confidence: float = confidence_option()
    bounds: Literal["likelihood", "fisher"] | None = option(
        N_("Kind of bounds"),
        "By default likelihood ratio, or Fisher for rank.",
        choices={"likelihood": N_("likelihood ratio"), "fisher": N_("Fisher matrix")},
    )
    side: Literal["two-sided", "lower", "upper"] = option(
        N_("Bounds to give"),
        "Which bounds to give.",
        choices={"two-sided": N_("both"), "lower": N_("lower only"), "upper": N_("upper only")},
        default="two-sided",
    )
    b_life: Sequence[float] = option(
        N_("B-life (% failed)"),
        "Give this B-life as well as B10. Repeatable.",
        between=(1e-6, 99.9999),
        metavar="PERCENT",
        default=(),
    )
    at: Sequence[float] = ages_option()
    survived: float | None = option(
        N_("Age already reached"),
        "Also give each age's figures for an item that is this old now.",
        between=ZERO_OR_MORE,
        metavar="AGE",
    )
    fitted: Mapping[str, float] = option(
        N_("Number in service"),
        "The number in service, to weight the pool.",
        N_("A group and its number on each line, such as A=120."),
        parse=parsing.named_numbers,
        metavar="GROUP=NUMBER",
        default={},
    )
    between: bool | None = between_option()
    sockets: int | None = option(
        N_("Items in each unit"),
        "Each unit holds this many items, and its replacements do not say which.",
        N_("For a table of each unit's replacements that names no position."),
        between=(1, 10_000),
        sources="table",
        metavar="N",
    )
    bayes: bool = _prior(
        N_("Add a Bayesian estimate"),
        "Add the estimate under a non-informative prior.",
        default=False,
    )
    prior_mtbf: _Numbers = _range(N_("Prior mean life"), "A supplier's mean life.")
    prior_b10: _Numbers = _range(N_("Prior B10 life"), "A supplier's B10 life.")
    prior_shape: _Numbers = _range(N_("Prior shape"), "The Weibull's shape, or sigma.")
    prior_gamma: _Numbers = _prior(
        N_("Prior failures,exposure"),
        "For a constant rate.",
        parse=parsing.numbers,
        metavar="FAILURES,EXPOSURE",
    )
    prior_fit: Path | None = _prior("", "Another line's lives.", metavar="FILE")
    prior_weight: float = _prior(
        "", "The share of their own weight that those lives get.", front_ends=NO_PAGE, default=1.0
    )

    def run(self, context: Context) -> StudyResult:
        from railrams.life.fitting.fit_result import Bounding
        from railrams.life.fitting.questions import Questions
        from railrams.life.life_analysis import study_lives, study_sockets
        from railrams.report.life.fit_report import FitReport

        if not all(0 < percent < 100 for percent in self.b_life):
            raise refusal("bad-option", N_("{@b_life} is a percentage between 0 and 100."))
        if self.survived is not None and not any(0 <= self.survived <= age for age in self.at):
            raise refusal("bad-option", N_("{@survived} needs a later age in {@at}."))
        questions = Questions(sorted({10, *self.b_life}), sorted_ages(self.at), self.survived)
        context.progress(N_("Reading the files"))
        records, part = self._records(context)
        prior = self._prior(records.unit)
        parted = records.sockets.is_parted if records.sockets else records.groups is not None
        if self.fitted and not parted:
            raise refusal("bad-option", N_("{@fitted} needs groups: give {@by}."))
        context.progress(N_("Fitting life models"))
        if records.sockets:
            bounding = Bounding(self.confidence, self.bounds or "likelihood", self.side)
            fits = study_sockets(
                records.sockets, self.distribution, self.fitted, self.shape, bounding
            )
            return StudyResult(
                FitReport(records, fits, questions, False), records.sources, lives=part
            )
        fits = study_lives(
            records.lives,
            self.distribution,
            self.method,
            groups=records.groups,
            modes=records.modes,
            fitted=self.fitted,
            prior=prior,
            shape=self.shape,
            confidence=self.confidence,
            bounds=self.bounds,
            side=self.side,
            regress=self.regress,
        )
        report = FitReport(records, fits, questions, self.is_parted and records.groups is None)
        return StudyResult(report, records.sources, lives=part)

    def _records(self, context: Context) -> tuple["LifeRecords", "PartLives | None"]:
        from railrams.tables.inputs.life_records import read_sockets

        priors = self.prior_mtbf, self.prior_b10, self.prior_shape, self.prior_gamma, self.prior_fit
        known_ages = self.method == "rank" or self.bayes or any(priors)
        if self.sockets is None or not self.files:
            return self.read_lives(context, self.between, known_ages=known_ages)
        if known_ages or self.between is not None:
            template = N_(
                "With {@sockets} no item's age is known, so only maximum likelihood applies: no "
                "rank regression, no prior, and no {@between}."
            )
            raise refusal("bad-option", template)
        records = read_sockets(self.files, self.reading, self.by, self.sockets)
        check_group_count("by", len(records.sockets.groups) if records.sockets else 0, context)
        return records, None

    def _prior(self, unit: str | None) -> "PriorRequest | None":
        from railrams.life.bayes.priors import GammaPrior
        from railrams.life.life_analysis import PriorRequest
        from railrams.tables.inputs.life_records import read_lifetimes

        ranges = {"mtbf": self.prior_mtbf, "b10": self.prior_b10, "shape": self.prior_shape}
        stated: dict[str, Any] = {
            name: parsing.counted(f"prior_{name}", values, 2, 3)
            for name, values in ranges.items()
            if values is not None
        }
        if self.prior_gamma is not None:
            stated["gamma"] = GammaPrior(*parsing.counted("prior_gamma", self.prior_gamma, 2))
        if self.prior_fit:
            # Strictly, since its own notes are not shown.
            options = replace(self.reading, only=(), tables={}, strict=True)
            earlier = read_lifetimes(self.prior_fit, options)
            if earlier.unit and unit and earlier.unit != unit:
                template = N_("The ages are in several units: {names}. Bring them to one.")
                raise refusal("several-units", template, names=[unit, earlier.unit])
            stated["lives"] = earlier.lives
        return PriorRequest(**stated, weight=self.prior_weight) if stated or self.bayes else None
