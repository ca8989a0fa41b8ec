"""The estimates that a user asks of a fit: B-lives, and reliabilities at given ages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from railrams.life.estimates import Estimate
from railrams.life.fitting.fit_result import Fit


class Answer(NamedTuple):
    """One estimate. `quantity` is its JSON key, and `at` the percentage or age asked for."""

    quantity: str
    at: float | None
    estimate: Estimate


@dataclass(frozen=True)
class Questions:
    """The B-lives (`percents`) and the `ages` at which estimates are wanted.

    With `survived`, each of `ages` also gets its chance for an item that has reached that age.
    """

    percents: Sequence[float] = (10,)
    ages: Sequence[float] = ()
    survived: float | None = None

    def answers(self, fit: Fit) -> Iterator[Answer]:
        """The parameters, the mean and the median, and then each estimate that was asked for."""
        for name, estimate in fit.estimates.items():
            yield Answer(name, None, estimate)
        yield Answer("mean", None, fit.mean())
        yield Answer("median", None, fit.median())
        for percent in self.percents:
            yield Answer("b_life", percent, fit.b_life(percent))
        for age in self.ages:
            yield Answer("reliability", age, fit.reliability(age))
            yield Answer("hazard", age, fit.hazard(age))
            if self.survived is not None and age >= self.survived:
                chance = fit.conditional_reliability(age - self.survived, self.survived)
                yield Answer("conditional_reliability", age, chance)
