"""The forecast of spares that could have been made a year ago, beside what was then used."""

from bisect import bisect
from dataclasses import replace

import polars as pl

from railrams.fleet.evidence.part_evidence import PartEvidence
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.decisions.in_force import tasks_in_force
from railrams.fleet.parts.decisions.part_models import PartModels
from railrams.fleet.parts.life_models.item_ages import item_ages
from railrams.fleet.parts.life_models.life_fit import fit_roughly
from railrams.fleet.parts.spares.basis import forecast_from, spares_basis
from railrams.fleet.parts.spares.removal_model import removals_of
from railrams.life import Estimate
from railrams.life.sockets.socket_fit import SocketFit
from railrams.policy.pace import DAYS_A_YEAR
from railrams.policy.spares.forecast import LastYear

_SHORTEST_LOG = DAYS_A_YEAR / 2
# Of a record with twice as many, only so many failures' worth of assets is fitted again.
_ENOUGH_FAILURES = 500
_PLANNED, _FAILED = ["preventive", "overhaul"], ["failure", "not-chargeable", "not-selected"]


def last_year(now: PartModels, part: PartAssessment) -> LastYear | None:
    """Fit and forecast from the log without its last year, for the assets that ran all of it."""
    evidence, settings = now.evidence, now.settings
    lives = evidence.lives.drop_nulls("pool")
    start, end = lives.select(pl.col("first_day").min(), pl.col("last_day").max()).row(0)
    if start is None or (day := end - DAYS_A_YEAR) - start < _SHORTEST_LOG:
        return None
    if (every := part.failures // _ENOUGH_FAILURES) > 1:
        lives = lives.filter(pl.col("pool") % every == 0)
    earlier = _until(lives, day)
    both = set(earlier.filter("current")["pool"]) & set(lives.filter("current")["pool"])
    if not both:
        return None
    then = _evidence_then(evidence, earlier, day)
    stated = part.replacement.current_interval
    fit = fit_roughly(earlier, then.catalogue, stated, part.fit, settings)
    trusted = bool(fit.model) and fit.failures >= settings.min_failures
    counted = earlier.filter("current", pl.col("pool").is_in(both))
    failures = then.logged_failures
    old = replace(
        part,
        **{"process" if part.repairable else "weibull": fit},  # type: ignore[arg-type]
        logged_failures=failures,
        failures=fit.failures,
        oldest_age=fit.oldest,
        mean=Estimate(then.running / failures if failures else None, None, None),
        item_ages=item_ages(earlier, fit, stated, trusted=trusted)
        if isinstance(fit, SocketFit)
        else None,
    )
    models = PartModels(
        then, old, tasks_in_force(then, stated), settings, weibull_alone=now.weibull_is_open
    )
    old = replace(old, removals=removals_of(models))
    if not (
        basis := spares_basis(
            old, then.catalogue._replace(lead_time_days=None, stock=None), counted
        )
    ):
        return None
    # The months within the year are not wanted, so it is run as one.
    basis = replace(basis, per_day=12 * basis.per_day)
    (year,) = forecast_from(basis, settings.service_level, 1).months
    used = pl.col("ended_by").is_in(_PLANNED if part.repairable else _PLANNED + _FAILED)
    later = lives.filter(pl.col("last_day") > day, pl.col("pool").is_in(both), used).height
    if not part.repairable:
        no_fault, defects = (
            len(days) - bisect(days, day) for days in (evidence.no_fault_days, evidence.defect_days)
        )
        replaced = evidence.lives.filter("after_defect", pl.col("last_day") > day).height
        later += round((no_fault + max(defects - replaced, 0)) * counted.height / part.fitted)
    return LastYear(counted.height, year.total, year.lower, year.upper, later)


def _until(lives: pl.DataFrame, day: float) -> pl.DataFrame:
    """The rows as they stood on that day, with each item's use shared evenly over its days."""
    cut, placed = pl.col("last_day") > day, pl.col("life").is_not_null()
    rows = lives.filter(~cut | (placed & (pl.col("first_day") < day)))
    share = (pl.col("last_day") - day) / (pl.col("last_day") - pl.col("first_day"))
    since = pl.when(cut).then(share * (pl.col("clock_to") - pl.col("clock_from"))).otherwise(0)
    rows = rows.with_columns(
        pl.col("clock_to", "age", "run", "since_new") - since,
        pl.col("failed", "planned_alone", "after_defect", "at_examination") & ~cut,
        pl.when(~cut).then(pl.col("last_working", "examined")),
        ended_by=pl.when(cut).then(pl.lit("running")).otherwise("ended_by"),
        current=cut,
        last_day=pl.col("last_day").clip(upper_bound=day),
    )
    return rows.with_columns(pl.min_horizontal("clock_working", "clock_to"))


def _evidence_then(evidence: PartEvidence, lives: pl.DataFrame, day: float) -> PartEvidence:
    """The counts that go with these rows, which may be of only some of the assets."""
    watched = (pl.col("clock_to") - pl.col("clock_from")).filter(pl.col("life").is_not_null()).sum()
    running = whole = lives.select(watched).item()
    if evidence.no_fault_days or evidence.defect_days:
        whole = _until(evidence.lives, day).select(watched).item()
    no_fault, defects = (
        days[: round(bisect(days, day) * running / (whole or 1))]
        for days in (evidence.no_fault_days, evidence.defect_days)
    )
    failures, counts = int(lives["failed"].sum()), evidence.inspections
    return replace(
        evidence,
        lives=lives,
        logged_failures=failures,
        metered_failures=failures,
        running=running,
        yearly_use=evidence.pace * DAYS_A_YEAR * int(lives["current"].sum()),
        inspections=counts and counts._replace(defects=len(defects)),
        no_fault_days=no_fault,
        defect_days=defects,
    )
