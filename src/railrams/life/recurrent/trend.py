"""Whether repairable units are getting better or worse."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from railrams.life.estimates import Estimate, Significance, two_sided_z
from railrams.life.fitting import quantities
from railrams.life.fitting.fit import fit
from railrams.life.fitting.fit_result import Fit
from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import allow_infinities
from railrams.life.rates import check_confidence
from railrams.life.recurrent.recurrences import Recurrences

Direction = Literal["worsening", "improving", "unclear", "none", "undetermined"]


@dataclass(frozen=True, eq=False)
class MeanCumulative:
    """The mean number of failures of one unit by each age, with pointwise bounds."""

    age: Floats
    at_risk: Floats
    failures: Floats
    mean: Floats
    std_error: Floats
    lower: Floats
    upper: Floats
    oldest: float

    def at(self, age: float) -> Estimate:
        """The mean by `age`, with its bounds. Nothing is known beyond the oldest age."""
        step = np.searchsorted(self.age, age, side="right") - 1
        if age > self.oldest or step < 0:
            return Estimate(None if age > self.oldest else 0.0, None, None)
        return Estimate.of(self.mean[step], self.lower[step], self.upper[step])


@dataclass(frozen=True)
class Trend:
    """Whether repairable units fail more or less often as they age, with the evidence.

    `trend` returns one. Each test is against a constant rate, and has a `statistic` and a two-sided
    `p_value`. It is None where there are too few failures.

    Attributes:
        recurrences: The failures that were analysed.
        mean_cumulative: The curve that `mean_cumulative_function` gives.
        process: The fit of the power-law process, under which a unit is expected to fail (age /
            scale) ** shape times by an age.
        laplace: The Laplace test. A statistic above 0 points to worsening.
        mil_hdbk_189: The chi-square test of MIL-HDBK-189.
        direction: `worsening` or `improving` if both tests show it at the confidence asked for,
            `unclear` if they disagree, `none` if neither shows a trend, and `undetermined` if there
            are no tests.

    Example:
        >>> from railrams import Recurrences, trend
        >>> found = trend(Recurrences([40, 70, 82, 90, 94, 97, 99], end=100))  # thousand km
        >>> round(found.process.parameters["shape"], 2), round(found.current_mtbf.value, 2)
        (4.17, 3.43)
    """

    recurrences: Recurrences
    mean_cumulative: MeanCumulative
    process: Fit
    laplace: Significance | None
    mil_hdbk_189: Significance | None
    direction: Direction

    @property
    def current_mtbf(self) -> Estimate:
        """One unit's MTBF at the oldest age: one over the process's failure rate there."""
        rate = quantities.hazard(self.process.family, self.recurrences.end.max(initial=0))
        return self.process.estimate(
            quantities.Quantity(lambda mu, sigma: -rate.link(mu, sigma), np.exp)
        )


def trend(recurrences: Recurrences, confidence: float = 0.95) -> Trend:
    """Test whether repairable units are getting better or worse, and fit a power-law process.

    Args:
        recurrences: The failures of the units, and how long each was watched.
        confidence: The confidence of the tests and the bounds, as a fraction from 0.5 to below 1.

    Example:
        >>> from railrams import Recurrences, trend
        >>> compressor = Recurrences([40, 70, 82, 90, 94, 97, 99], end=100)  # thousand km
        >>> found = trend(compressor)
        >>> found.direction, round(found.laplace.statistic, 2)
        ('worsening', 2.91)
    """
    laplace, handbook = _tests(recurrences)
    direction: Direction = "undetermined"
    if laplace and handbook:
        significant = [test.is_significant(confidence) for test in (laplace, handbook)]
        rising = laplace.statistic > 0
        direction = "unclear" if any(significant) else "none"
        if all(significant) and rising == (handbook.statistic < (handbook.degrees or 0)):
            direction = "worsening" if rising else "improving"
    process = fit(recurrences.as_process(), confidence=confidence)
    curve = mean_cumulative_function(recurrences, confidence)
    return Trend(recurrences, curve, process, laplace, handbook, direction)


def _tests(recurrences: Recurrences) -> tuple[Significance | None, Significance | None]:
    """The Laplace and MIL-HDBK-189 tests of whether failures fall evenly over each watch."""
    # A failure that ends the watch did not fall at random.
    kept = ~(recurrences.is_last & recurrences.ends_in_failure[recurrences.unit])
    if not kept.any():
        return None, None
    unit = recurrences.unit[kept]
    start, watched = recurrences.start[unit], (recurrences.end - recurrences.start)[unit]
    position, weight = (recurrences.age[kept] - start) / watched, watched / watched.max()
    laplace = weight @ (position - 0.5) / np.sqrt(weight @ weight / 12)
    statistic, degrees = -2 * float(np.log(position).sum()), 2 * position.size
    tail = min(special.chdtr(degrees, statistic), special.chdtrc(degrees, statistic))
    return Significance.normal(laplace), Significance(statistic, degrees, float(2 * tail))


@allow_infinities
def mean_cumulative_function(recurrences: Recurrences, confidence: float = 0.95) -> MeanCumulative:
    """Estimate the mean number of failures of one unit by each age, without a model.

    This is Nelson's estimate, with bounds on the log scale. The variance is Lawless and Nadeau's,
    which lets units differ. With fewer than five units, or where all happen to agree exactly, it is
    not taken below the Poisson variance.

    Args:
        recurrences: The failures of the units, and how long each was watched.
        confidence: The confidence of the bounds, as a fraction from 0.5 to below 1.

    Returns:
        A curve with the arrays `age`, `at_risk`, `failures`, `mean`, `std_error`, `lower` and
        `upper`, and the `oldest` age watched. Its `at(age)` gives an `Estimate`.

    Example:
        >>> from railrams import Recurrences, mean_cumulative_function
        >>> fleet = Recurrences([30_000, 70_000, 55_000], ["T1", "T1", "T2"], end=100_000)
        >>> mean_cumulative_function(fleet).mean.tolist()
        [0.5, 1.0, 1.5]
    """
    check_confidence(confidence)
    ages, step, counts = np.unique(recurrences.age, return_inverse=True, return_counts=True)
    failures = counts.astype(np.float64)
    joins, leaves = (
        np.searchsorted(ages, edge, side="right") for edge in (recurrences.start, recurrences.end)
    )

    def running(places: np.ndarray, values: Floats | None = None) -> Floats:
        return np.cumsum(np.bincount(places, values, ages.size + 1), dtype=np.float64)[:-1]

    risk = running(joins) - running(leaves)
    mean, poisson = np.cumsum(failures / risk), np.cumsum(failures / risk**2)
    # A unit's deviation is its own `level` less `poisson`. Sums of levels and of their squares
    # change only where a unit joins, fails or leaves, so no table of units by ages is needed.
    expected, unit, jump = np.concatenate([[0], poisson]), recurrences.unit, 1 / risk[step]
    first = expected[joins]
    unit_totals = np.bincount(unit, jump, first.size)
    level = np.cumsum(jump) - (np.cumsum(unit_totals) - unit_totals)[unit] + first[unit]
    last = first + unit_totals
    levels = running(joins, first) + running(step, jump) - running(leaves, last)
    squares = (
        running(joins, first**2)
        + running(step, level**2 - (level - jump) ** 2)
        - running(leaves, last**2)
    )
    departed = running(leaves, (last - expected[leaves]) ** 2)
    variance = np.maximum(departed + squares - 2 * poisson * levels + risk * poisson**2, 0)
    error = np.sqrt(
        np.where(
            (first.size < 5) | (variance < 1e-6 * poisson), np.maximum(variance, poisson), variance
        )
    )
    factor = np.exp(two_sided_z(confidence) * error / mean)
    oldest = float(recurrences.end.max(initial=0))
    return MeanCumulative(ages, risk, failures, mean, error, mean / factor, mean * factor, oldest)
