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
    """The share of items that survive to each age, estimated without a distribution.

    `kaplan_meier`, `nelson_aalen` and `turnbull` return one. Each array has an entry for each step
    of the curve. Ages are in the unit of the lives.

    Attributes:
        method: `kaplan-meier`, `nelson-aalen` or `turnbull`.
        confidence: The confidence of the two-sided bounds, as a fraction.
        oldest: The greatest age observed, or None if there was no running.
        age: The age by which the failures of each step had happened.
        since: The age after which they happened. It equals `age` for exact failures.
        at_risk: The number of items at risk at each step.
        failures: The number that failed at each step. Turnbull's may be fractional.
        survival: The share that survive each step.
        std_error: The standard error of `survival`, or NaN where there is none.
        lower: The pointwise lower bound, found on the log-log scale, or NaN where there is none.
        upper: The upper bound, found in the same way.
        notes: Warnings, such as of ages at which no item was watched.

    Example:
        >>> from railrams import Lifetimes, kaplan_meier
        >>> curve = kaplan_meier(Lifetimes([10, 20, 30, 40], failed=[1, 0, 1, 0]))
        >>> curve.age.tolist(), curve.at_risk.tolist()
        ([10.0, 30.0], [4.0, 2.0])
        >>> curve.median().value, curve.restricted_mean().value
        (30.0, 28.75)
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
        """The cumulative hazard at each step, which is -ln(`survival`)."""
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
        """Return the first ages at which the curve and its bounds fall to one half."""
        reached = (
            self.age[curve <= 0.5 + 1e-12] for curve in (self.survival, self.lower, self.upper)
        )
        return Estimate.of(*(ages[0] if ages.size else np.nan for ages in reached))

    def restricted_mean(self, limit: float | None = None) -> Estimate:
        """Return the mean life up to an age, with its bounds: the area under the curve.

        Args:
            limit: The age up to which life counts. By default it is the oldest age observed.
        """
        area, error = self.area(limit)
        spread = two_sided_z(self.confidence) * (np.nan if error is None else error)
        end = self.oldest or 0 if limit is None else limit
        return Estimate.of(
            np.nan if area is None else area,
            np.maximum((area or 0) - spread, 0),
            np.minimum((area or 0) + spread, end),
        )

    def area(self, limit: float | None = None) -> tuple[float | None, float | None]:
        """Return the restricted mean and its standard error.

        Failures that are known only to an interval count in its middle. Turnbull's curve gives no
        standard error here.

        Args:
            limit: The age up to which life counts. By default it is the oldest age observed.
        """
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
    """Add up the counts of the values that lie strictly below each limit."""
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
    """Count the items at risk at each of `ages`, each with its `weight` if given.

    An item is at risk at the age at which it leaves, but not at the age at which it enters.
    """
    count = lives.count if weight is None else lives.count * weight
    entered = count_below(lives.entry, count, ages) if lives.has_late_entry else count.sum()
    return entered - count_below(lives.age, count, ages)


def kaplan_meier(lives: Lifetimes, confidence: float = 0.95) -> SurvivalCurve:
    """Estimate the survival curve by the Kaplan-Meier product, with Greenwood's variance.

    At each failure age the survival is multiplied by 1 - failures / items at risk.

    Args:
        lives: Exact failures and suspensions, with or without late entry. For failures that are
            known only to an interval, use `turnbull`.
        confidence: The confidence of the bounds, as a fraction from 0.5 to below 1.

    Example:
        >>> from railrams import Lifetimes, kaplan_meier
        >>> lives = Lifetimes([10_000, 20_000, 30_000, 40_000], failed=[1, 0, 1, 0])
        >>> kaplan_meier(lives).survival.tolist()  # 3/4, and then half of that
        [0.75, 0.375]
    """
    return _step_curve("kaplan-meier", lives, confidence)


def nelson_aalen(lives: Lifetimes, confidence: float = 0.95) -> SurvivalCurve:
    """Estimate the cumulative hazard by the Nelson-Aalen sum, with Aalen's variance.

    Each failure age adds failures / items at risk. The curve's `survival` is
    exp(-`cumulative_hazard`).

    Args:
        lives: Exact failures and suspensions, with or without late entry.
        confidence: The confidence of the bounds, as a fraction from 0.5 to below 1.

    Example:
        >>> from railrams import Lifetimes, nelson_aalen
        >>> lives = Lifetimes([10_000, 20_000, 30_000, 40_000], failed=[1, 0, 1, 0])
        >>> nelson_aalen(lives).cumulative_hazard.round(4).tolist()  # 1/4, and then 1/2 more
        [0.25, 0.75]
    """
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
    """Pointwise bounds on a survival curve, which stay between 0 and 1."""
    log_survival = np.log(survival)
    factor = np.exp(two_sided_z(confidence) * error / (survival * -log_survival))
    return np.exp(log_survival * factor), np.exp(log_survival / factor)


def entry_notes(lives: Lifetimes, ages: Floats, risk: Floats) -> tuple[Note, ...]:
    """Warnings of what late entry can do to a curve without showing."""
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
