"""Survival without a model: Kaplan-Meier and Nelson-Aalen."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import inf

import numpy as np

from railrams.language import N_
from railrams.life.estimates import Estimate, two_sided_z
from railrams.life.lifetimes import Floats, Lifetimes
from railrams.life.models.distributions import allow_infinities
from railrams.life.rates import check_confidence
from railrams.notes import Note, refusal, warning

_THIN = 3


@dataclass(frozen=True, eq=False)
class SurvivalCurve:
    """A step at each `age` with failures, which happened after `since` (the same, if exact).

    Bounds are pointwise, on the log-log scale, and NaN where there are none.
    """

    method: str
    confidence: float
    oldest: float | None
    age: Floats
    since: Floats
    at_risk: Floats
    failures: Floats
    survival: Floats
    std_error: Floats
    lower: Floats
    upper: Floats
    notes: tuple[Note, ...] = ()
    _greenwood: Floats | None = field(default=None, repr=False)

    @property
    @allow_infinities
    def cumulative_hazard(self) -> Floats:
        return -np.log(self.survival)

    def at(self, age: float) -> Estimate:
        """The survival at `age`. Nothing is known beyond the oldest age, unless all had failed."""
        step = int(np.searchsorted(self.age, age, side="right")) - 1
        if age > (self.oldest or 0) and (step < 0 or self.survival[step] > 0):
            return Estimate(None, None, None)
        return (
            Estimate.of(self.survival[step], self.lower[step], self.upper[step])
            if step >= 0
            else Estimate(1.0, None, None)
        )

    def median(self) -> Estimate:
        """The first ages at which the curve and its bounds reach one half."""
        reached = (
            self.age[curve <= 0.5 + 1e-12] for curve in (self.survival, self.lower, self.upper)
        )
        return Estimate.of(*(ages[0] if ages.size else np.nan for ages in reached))

    def restricted_mean(self, limit: float | None = None) -> Estimate:
        """The area under the curve up to `limit`, by default the oldest age."""
        area, error = self.area(limit)
        spread = two_sided_z(self.confidence) * (np.nan if error is None else error)
        end = self.oldest or 0 if limit is None else limit
        return Estimate.of(
            np.nan if area is None else area,
            np.maximum((area or 0) - spread, 0),
            np.minimum((area or 0) + spread, end),
        )

    def area(self, limit: float | None = None) -> tuple[float | None, float | None]:
        """The restricted mean and its standard error. An interval's failures fall in its middle."""
        if self.oldest is None:
            return None, None
        end = self.oldest if limit is None else limit
        if not 0 < end < inf or self.at(end).value is None:
            template = N_(
                "The mean can be restricted only to an age up to the oldest, {oldest:,g}."
            )
            raise refusal("bad-option", template, oldest=self.oldest)
        edges = np.concatenate([[0], np.minimum((self.since + self.age) / 2, end), [end]])
        beyond = np.cumsum((np.diff(edges) * np.concatenate([[1], self.survival]))[::-1])[::-1]
        if self._greenwood is None or not self.age.size:
            return float(beyond[0]), None
        weights = np.where(np.isfinite(self._greenwood), self._greenwood, 0.0)
        return float(beyond[0]), end * float(np.sqrt(weights @ (beyond[1:] / end) ** 2))


def oldest_in_common(curves: Iterable[SurvivalCurve]) -> float | None:
    """The greatest age that all the curves reach. Only up to it can their means be compared."""
    return min((curve.oldest for curve in curves if curve.oldest), default=None)


def count_below(values: Floats, count: Floats, limits: Floats) -> Floats:
    """For each limit, the total count of the values that lie strictly below it."""
    if (count == 1).all():
        return np.searchsorted(np.sort(values), limits).astype(np.float64)
    order = np.argsort(values)
    return np.concatenate([[0.0], np.cumsum(count[order])])[np.searchsorted(values[order], limits)]


def failure_ages(lives: Lifetimes) -> tuple[Floats, Floats]:
    """The distinct ages at failure, and how many failed at each."""
    ages, count = lives.age[lives.failed], lives.count[lives.failed]
    if (count == 1).all():
        distinct, failures = np.unique(ages, return_counts=True)
        return distinct, failures.astype(np.float64)
    distinct, step = np.unique(ages, return_inverse=True)
    return distinct, np.bincount(step, count).astype(np.float64)


def at_risk(lives: Lifetimes, ages: Floats, weight: Floats | None = None) -> Floats:
    """An item is at risk at the age at which it leaves, but not at the age at which it enters."""
    count = lives.count if weight is None else lives.count * weight
    entered = count_below(lives.entry, count, ages) if lives.has_late_entry else count.sum()
    return entered - count_below(lives.age, count, ages)


def kaplan_meier(lives: Lifetimes, confidence: float = 0.95) -> SurvivalCurve:
    """The product-limit curve, with Greenwood's variance.

    >>> kaplan_meier(Lifetimes([1, 2, 3, 4], [1, 0, 1, 0])).survival.tolist()
    [0.75, 0.375]
    """
    return _step_curve("kaplan-meier", lives, confidence)


def nelson_aalen(lives: Lifetimes, confidence: float = 0.95) -> SurvivalCurve:
    """The summed hazard, with Aalen's variance. Its `survival` is exp(-`cumulative_hazard`)."""
    return _step_curve("nelson-aalen", lives, confidence)


@allow_infinities
def _step_curve(method: str, lives: Lifetimes, confidence: float) -> SurvivalCurve:
    check_confidence(confidence)
    if lives.has_intervals:
        raise refusal(
            "interval-data",
            N_("Some failures are known only to an interval. Use Turnbull's estimate."),
        )
    lives = lives.informative
    ages, failures = failure_ages(lives)
    risk = at_risk(lives, ages)
    if method == "kaplan-meier":
        survival = np.cumprod(1 - failures / risk, dtype=np.float64)
        variances = failures / (risk * (risk - failures))
    else:
        survival, variances = np.exp(-np.cumsum(failures / risk)), failures / risk**2
    error = survival * np.sqrt(np.cumsum(variances))
    steps = ages, ages, risk, failures, survival, error
    bounds, notes = log_log_bounds(survival, error, confidence), entry_notes(lives, ages, risk)
    return SurvivalCurve(method, confidence, lives.oldest, *steps, *bounds, notes, variances)


@allow_infinities
def log_log_bounds(survival: Floats, error: Floats, confidence: float) -> tuple[Floats, Floats]:
    log_survival = np.log(survival)
    factor = np.exp(two_sided_z(confidence) * error / (survival * -log_survival))
    return np.exp(log_survival * factor), np.exp(log_survival / factor)


def entry_notes(lives: Lifetimes, ages: Floats, risk: Floats) -> tuple[Note, ...]:
    """What late entry can do to a curve without showing."""
    if not lives.has_late_entry:
        return ()
    notes = []
    if lives.entry.min() > 0:
        template = N_(
            "No item was watched before age {age}, so the curve is for items that reach it."
        )
        notes.append(warning("conditional-curve", template, age=float(lives.entry.min())))
    order = np.argsort(lives.entry)
    reach = np.maximum.accumulate(lives.age[order])[:-1]
    if (gaps := np.flatnonzero(lives.entry[order][1:] > reach)).size:
        template = N_(
            "No item was watched from age {start} to {end}, and the curve assumes no failure there."
        )
        start, end = float(reach[gaps[0]]), float(lives.entry[order][gaps[0] + 1])
        notes.append(warning("unwatched-ages", template, start=start, end=end))
    if (thin := np.flatnonzero((risk <= _THIN) & (ages <= lives.entry.max()))).size:
        template = N_(
            "Only {count:item was|items were} at risk at the failure at age {age}, which pulls "
            "the whole curve down."
        )
        notes.append(
            warning("thin-risk-set", template, count=round(risk[thin[0]]), age=float(ages[thin[0]]))
        )
    return tuple(notes)
