"""railrams survival"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from railrams.language import N_
from railrams.studies.base.options import option
from railrams.studies.base.shared_options import confidence_option
from railrams.studies.base.study import Context, StudyResult
from railrams.studies.life.lives import (
    OnLives,
    ages_option,
    between_option,
    distribution_option,
    sorted_ages,
)


@dataclass(frozen=True, kw_only=True)
class SurvivalStudy(OnLives):
    """The survival curve, with no model assumed."""

    method: Literal["kaplan-meier", "nelson-aalen", "turnbull"] | None = option(
        N_("Method"),
        "By default Kaplan-Meier, or Turnbull for interval data.",
        choices={
            "kaplan-meier": N_("Kaplan-Meier"),
            "nelson-aalen": N_("Nelson-Aalen"),
            "turnbull": N_("Turnbull"),
        },
    )
    distribution: str = distribution_option("The fit to show the curve against.", default="weibull")
    restrict: float | None = option(
        N_("Take the mean up to this age"),
        "Take the mean up to this age, not the oldest.",
        metavar="AGE",
    )
    at: Sequence[float] = ages_option()
    confidence: float = confidence_option()
    between: bool | None = between_option()

    def run(self, context: Context) -> StudyResult:
        from railrams.life import fit
        from railrams.life.fitting.group_comparison import log_rank
        from railrams.life.nonparametric.turnbull import survival_curve
        from railrams.report.life.survival_report import SurvivalReport

        records, part = self.read_lives(context, self.between, known_ages=True)
        lives, groups = records.lives, {}
        if records.groups:
            groups = lives.by_group(records.groups)
        elif self.is_parted and records.modes:
            groups = lives.by_mode(records.modes)
        curves = {
            name: survival_curve(each, self.confidence, self.method)
            for name, each in {None: lives, **groups}.items()
        }
        test = log_rank(list(groups.values())) if records.groups else None
        model, ages = fit(lives, self.distribution), sorted_ages(self.at)
        report = SurvivalReport(records, curves, model, test, self.restrict, ages)
        return StudyResult(report, records.sources, lives=part)
