"""Life data: distributions, survival curves and trends."""

from typing import Any

from railrams import life
from railrams.language import N_
from railrams.life.life_analysis import PriorRequest, study_lives
from railrams.report.life.fit_estimates import Questions
from railrams.report.life.fit_report import FitReport
from railrams.report.life.trend_report import TrendReport
from railrams.report.render.outputs import Result
from railrams.studies.arguments import numbers
from railrams.studies.survival import survival_report
from railrams.tables.inputs.recurrence_records import read_recurrences
from railrams.web.forms.fields import Text
from railrams.web.studies.base import Study, choice, number, source
from railrams.web.studies.lives import OF_A_PART, OnLives, distribution
from railrams.workspace.lazy_text import _

_DATA = f"source {OF_A_PART} table upload by"


def confidence() -> Any:
    return number(_("Confidence level"), least=0.5, most=0.9999, initial=0.95)


def _range(label: str) -> Text:
    return Text(
        label=label,
        required=False,
        max_length=100,
        help_text=_("Low,high: a range that holds 90% of your belief."),
    )


class FitStudy(OnLives):
    title = N_("Life distributions")
    about = N_(
        "Fit and compare distributions, for a part or between groups, with a prior if you have one."
    )
    groups = {_("Lives"): _DATA, _("Model"): "distribution at b_life"}
    more = "method shape confidence prior_mtbf prior_b10 prior_shape decimal"
    shown_for = {"workspace": OF_A_PART, "table": "by"}
    source = source("workspace", "table")
    distribution = distribution(compared=True)
    at = number(_("Reliability at this age"), least=0)
    b_life = number(_("B-life (% failed)"), least=1e-6, most=99.9999)
    method = choice(_("Method"), {"mle": N_("maximum likelihood"), "rank": N_("rank regression")})
    shape = number(_("Known shape"), least=0.01, most=100)
    confidence = confidence()
    prior_mtbf = _range(_("Prior mean life"))
    prior_b10 = _range(_("Prior B10 life"))
    prior_shape = _range(_("Prior shape"))

    def run(self) -> Result:
        records = self.records()
        ranges: dict[str, Any] = {
            name: numbers(f"--prior-{name}", text, 2, 3)
            for name in ("mtbf", "b10", "shape")
            if (text := self.cleaned_data[f"prior_{name}"])
        }
        study = study_lives(
            records.lives,
            self.given.distribution or None,
            self.given.method,
            groups=records.groups,
            modes=records.modes,
            prior=PriorRequest(**ranges) if ranges else None,
            shape=self.given.shape,
            confidence=self.given.confidence,
        )
        questions = Questions(
            sorted({10, self.given.b_life or 10}), [] if self.given.at is None else [self.given.at]
        )
        by_mode = bool(self.given.by or self.given.grouping) and records.groups is None
        return Result(FitReport(records, study, questions, by_mode), records.sources)


class SurvivalStudy(OnLives):
    title = N_("Survival curves")
    about = N_("Kaplan-Meier curves with no model assumed, and the log-rank test between groups.")
    groups = {_("Lives"): _DATA}
    more = "distribution at restrict confidence decimal"
    shown_for = FitStudy.shown_for
    source = source("workspace", "table")
    distribution = distribution()
    at = number(_("Reliability at this age"), least=0)
    restrict = number(_("Take the mean up to this age"))
    confidence = confidence()

    def run(self) -> Result:
        records, at = self.records(), [] if self.given.at is None else [self.given.at]
        report = survival_report(
            records,
            bool(self.given.by or self.given.grouping),
            None,
            self.given.distribution,
            self.given.restrict,
            at,
            self.given.confidence,
        )
        return Result(report, records.sources)


class TrendStudy(Study):
    title = N_("Trend of repairable units")
    about = N_(
        "Whether units fail more or less often as they age. Give each failure's cumulative age, "
        "and an end row for each unit."
    )
    groups = {_("Data"): "table upload"}
    more = "confidence decimal"
    headers = "unit age status"
    confidence = confidence()

    def run(self) -> Result:
        with self.table_file() as path:
            records = read_recurrences(path, self.reading)
        trends = {
            name: life.trend(each, self.given.confidence) for name, each in records.groups.items()
        }
        return Result(TrendReport(records, trends, []), records.sources)
