"""A demonstration test's verdict, with the estimate and a check of its assumption."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy import special

from railrams.checks import check_positive
from railrams.demonstration import DemonstrationPlan, Verdict
from railrams.demonstration.repeated_looks import repeated_look_risk
from railrams.fleet.demonstration.grounds import Grounds, verdict_on
from railrams.fleet.demonstration.record import Record, from_log, from_totals
from railrams.fleet.indices.period_totals import uses_totals
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life.estimates import Estimate, Significance
from railrams.life.rates import check_confidence
from railrams.notes import Note, info, refusal, warning
from railrams.tables import Source, Tables
from railrams.tables.inputs.terms import MEASURES, Terms

_SIGNIFICANT = 0.05
_LEAST_FAILURES = 5


@dataclass(frozen=True)
class Demonstration:
    """The outcome of a demonstration test so far.

    `estimate` is over all the records, with a one-sided bound at `confidence` on each side.

    The bounds allow for blank cells and for clusters. They take the running as fixed beforehand, so
    they do not allow for sequential stopping. `grounds` tell why a `verdict` is withheld, if it is.
    `trend` and `scatter` test that the failure rate was constant.
    """

    terms: Terms
    plan: DemonstrationPlan
    record: Record
    distance_unit: str
    verdict: Verdict
    estimate: Estimate
    confidence: float
    trend: Significance | None
    scatter: Significance | None
    notes: tuple[Note, ...]
    sources: tuple[Source, ...]
    grounds: Grounds

    @property
    def extremes(self) -> tuple[float | None, float | None]:
        """The estimate if every blank cell is at its worst, and at its best."""
        record = self.record
        worst, best = (record.total / n if n else None for n in (record.most, record.fewest))
        return worst, best

    @property
    def repeated_look_risk(self) -> float:
        """The chance that a lower bound taken after each month, or period, so far misleads once.

        That is, it shows the lower MTBF to be exceeded where that is just the true one.
        """
        length = self.record.total / self.terms.lower / self.record.dispersion
        return repeated_look_risk(length, self.record.looks, self.confidence)

    @property
    def rate_is_constant(self) -> bool | None:
        """Whether both tests bear a constant rate out. None with too few failures for either."""
        tests = [test for test in (self.trend, self.scatter) if test]
        return all(test.p_value >= _SIGNIFICANT / len(tests) for test in tests) if tests else None


def demonstrate(
    tables: Tables,
    terms: Terms,
    speed: float | None = None,
    confidence: float = 0.9,
    until: date | None = None,
) -> Demonstration:
    """Judge a reliability demonstration test on a log with its readings, or on period totals.

    The terms decide which running and which failures count, and their plan gives the verdict. The
    estimate is that running over those failures, with chi-square bounds. Where blank cells could
    change the verdict, or failures cluster so that it would not keep the plan's risks, it is
    `undetermined`.

    Args:
        tables: The records, as `read_tables` gives them.
        terms: The test's terms, as `read_terms` gives them.
        speed: Mean speed, in the distance unit per hour, for assets with no hour meter.
        confidence: Of each one-sided bound on the estimate, as a fraction.
        until: The last day that counts. By default, the end of the records.

    Returns:
        The `verdict`, the `estimate` in the unit of the terms' measure, the `record` of what was
        counted, two tests that the failure rate was constant, and `notes`.

    Example:
        >>> from railrams import Tables, Terms, demonstrate
        >>> from railrams.demonstration.plan_request import PlanRequest
        >>> import polars as pl
        >>> months = {"period": ["2024-01", "2024-02"], "failures": [3, 1], "distance": [7e4, 5e4]}
        >>> tables = Tables({"totals": pl.DataFrame(months)})
        >>> test = demonstrate(tables, Terms(40_000, PlanRequest("I-D")))
        >>> test.verdict.decision, test.estimate.value
        ('continue', 30000.0)
    """
    check_positive(lower=terms.lower)
    check_confidence(confidence)
    if terms.unit in ("km", "mi") and terms.unit != tables.distance_unit:
        template = N_(
            "The terms are in {terms}, but the tables in {tables}. Read them with "
            "{@distance_unit:{terms}}."
        )
        raise refusal("bad-term", template, terms=terms.unit, tables=tables.distance_unit)
    settings = Settings(
        terms.start,
        until,
        speed,
        service_delay=terms.service_delay,
        trust_blanks=terms.trust_blanks,
    )
    has_totals, notes = uses_totals(tables)
    notes = [*tables.notes, *notes]
    record = (from_totals if has_totals else from_log)(tables, terms, settings, notes)
    plan = terms.request.plan(terms.lower, in_hours=MEASURES[record.measure] == "hours")
    notes += terms.request.cautions(plan)
    if terms.trust_blanks:
        template = N_("A blank cell was taken as an answer, and not as unknown, for: {names}.")
        notes.append(info("blanks-trusted", template, names=list(terms.trust_blanks)))
    verdict, grounds = verdict_on(record, plan, terms.lower)
    estimate = _estimate(record, confidence)
    if not 0.01 < (estimate.value or terms.lower) / terms.lower < 100:
        template = N_("The estimate is over 100 times from the lower MTBF. Check its unit.")
        notes.append(warning("lower-far-off", template))
    return Demonstration(
        terms,
        plan,
        record,
        tables.distance_unit,
        verdict,
        estimate,
        confidence,
        *_constancy(record),
        tables.in_users_terms(notes),
        tables.sources,
        grounds,
    )


def _estimate(record: Record, confidence: float) -> Estimate:
    """The running over the counted failures, with a one-sided bound on each side."""
    scale, fewest = record.dispersion, 0.0
    most = scale * special.gammaincinv(record.most / scale + 1, confidence)
    if record.fewest:
        fewest = min(
            each * float(special.gammainccinv(max(record.fewest / each, 1), confidence))
            for each in (1, scale)
        )
    counts = record.failures, most, fewest
    return Estimate(*(record.total / float(each) if each else None for each in counts))


def _constancy(record: Record) -> tuple[Significance | None, Significance | None]:
    """Laplace's test for a trend, and the chi-square test of the periods' counts."""
    count, running = record.failures, record.rows["running"].to_numpy() / record.total
    if count < _LEAST_FAILURES:
        return None, None
    if record.is_totals:
        shares, seen = running, record.rows["failures"].to_numpy()
        middles = np.cumsum(shares) - shares / 2
        spread = shares @ (middles - 0.5) ** 2
        trend = (
            Significance.normal(seen @ (middles - 0.5) / np.sqrt(count * spread))
            if spread > 1e-12
            else None
        )
    else:
        trend = Significance.normal((running.mean() - 0.5) * np.sqrt(12 * count))
        middles, seen = running, np.ones(count)
    # Classes of about five expected failures each, so that the chi-square curve holds.
    classes = min(count // _LEAST_FAILURES, 24)
    place = np.minimum(middles * classes, classes - 1).astype(np.intp)
    expected = count * (
        np.bincount(place, shares, classes) if record.is_totals else np.full(classes, 1 / classes)
    )
    kept = expected > 0
    if kept.sum() < 2:
        return trend, None
    excess = np.bincount(place, seen, classes)[kept] - expected[kept]
    return trend, Significance.chi_square((excess**2 / expected[kept]).sum(), int(kept.sum()) - 1)
