"""The figures that a user asks of a fit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from railrams.language import _
from railrams.life.estimates import Estimate
from railrams.life.fitting.fit_result import Fit
from railrams.report.life.model_tables import parameter_name


class Answer(NamedTuple):
    """`figure` is a JSON key, and `at` the percentage or age that it was asked for."""

    figure: str
    at: float | None
    label: str
    estimate: Estimate


@dataclass(frozen=True)
class Questions:
    """With `survived`, each of `ages` also gets its chance for an item that is that old now."""

    percents: Sequence[float] = (10,)
    ages: Sequence[float] = ()
    survived: float | None = None

    def answers(self, fit: Fit) -> Iterator[Answer]:
        for name, estimate in fit.estimates.items():
            yield Answer(name, None, parameter_name(name), estimate)
        yield Answer("mean", None, _("Mean life"), fit.mean())
        yield Answer("median", None, _("Median life"), fit.median())
        for percent in self.percents:
            yield Answer(
                "b_life", percent, _("B{percent:g} life", percent=percent), fit.b_life(percent)
            )
        for age in self.ages:
            yield Answer(
                "reliability", age, _("Reliability at {age:,.10g}", age=age), fit.reliability(age)
            )
            yield Answer("hazard", age, _("Failure rate at {age:,.10g}", age=age), fit.hazard(age))
            if self.survived is not None and age >= self.survived:
                label = _(
                    "Reliability from {survived:,.10g} to {age:,.10g}",
                    survived=self.survived,
                    age=age,
                )
                yield Answer(
                    "conditional_reliability",
                    age,
                    label,
                    fit.conditional_reliability(age - self.survived, self.survived),
                )
