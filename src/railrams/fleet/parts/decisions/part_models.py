"""The rival models of a part's failures and of its removals on condition."""

from functools import cached_property

import numpy as np
import polars as pl
from numpy.random import default_rng

from railrams.fleet.evidence.part_evidence import PartEvidence
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.decisions.calendar_signs import CalendarSigns
from railrams.fleet.parts.decisions.in_force import InForce
from railrams.fleet.parts.decisions.telling_lives import telling_lives
from railrams.fleet.parts.life_models.record_cautions import FOUND_IN_DOUBT
from railrams.fleet.parts.mode_wear import MARKED_RISE
from railrams.fleet.settings import Settings
from railrams.life.lifetimes import Floats
from railrams.life.rivals import rival_models
from railrams.life.rivals.age_table import AgeTable, age_edges
from railrams.life.rivals.calendars import Calendar
from railrams.life.rivals.hazard_fit import HazardFit
from railrams.life.rivals.rival_models import Rival

# With this share of the events at known ages, those lives alone give the models.
_MOSTLY_KNOWN = 0.6
# In AIC: by this much the known lives must refute the Weibull of all, to take its place.
_REFUTED = 6.0
_SEASON_SUSPECTED, _SEASON_SURE = 0.02, 1e-3
# The standard score of a rise in the hazard.
_STILL_RISING = 3.0


class PartModels:
    """What a part's records leave open. The bands of age have an edge at each of `ages`.

    With `weibull_alone`, the failures are taken to follow the part's own fit, with no rivals.
    """

    def __init__(
        self,
        evidence: PartEvidence,
        part: PartAssessment,
        now: InForce,
        settings: Settings,
        *ages: float | None,
        weibull_alone: bool = False,
    ) -> None:
        self.evidence, self.part, self.now, self.settings = evidence, part, now, settings
        self._cautions = {each.code for each in part.cautions}
        self._signs = CalendarSigns(evidence.lives, evidence.dispersion)
        self.lives = telling_lives(
            evidence.lives.with_columns(on_condition=now.on_condition),
            evidence.pace,
            repairable=part.repairable,
            trend="lives-trend" in self._cautions,
            by_calendar=self._signs.has_burst or self._signs.has_season(_SEASON_SURE),
        )
        self.known, self.stays = self.lives.rows, self.lives.stays
        if part.trend:
            # Failures that come in clusters are worth as much as fewer independent ones.
            self.stays = self.stays._replace(items=self.stays.items / part.trend.clusters)
        longest = evidence.lives.select((pl.col("clock_to") - pl.col("clock_from")).max()).item()
        self.oldest = part.oldest_age or longest or evidence.running or 1.0
        self.edges, self._random = age_edges(self.oldest, *ages), default_rng(0)
        self._weibull_alone = weibull_alone

    @cached_property
    def table(self) -> AgeTable:
        return AgeTable.of(self.stays, self.edges)

    @cached_property
    def may_be_unlogged(self) -> bool:
        """Whether a replacement in force may be done but not logged, so that items look older.

        A hazard that goes on rising beyond the interval shows that it is not done.
        """
        task = self.now.replacement
        if not (task and task.interval) or self.now.borne_out:
            return False
        wears = self.part.fit.model and (self.part.fit.estimates["shape"].lower or 0) > MARKED_RISE
        return not wears or self.table.rise_beyond(task.interval) < _STILL_RISING

    @cached_property
    def defects_dated(self) -> bool:
        """Whether most defects ended a life of known age."""
        known = (self.now.on_condition & self.evidence.lives["used"]).sum()
        return known >= max(_MOSTLY_KNOWN * self.now.defects, self.settings.min_failures)

    @cached_property
    def ages_tell(self) -> bool:
        """Whether the records can show what a replacement at another age would do."""
        fitted = self.part.fit.model and self.part.failures >= self.settings.min_failures
        few = self.part.logged_failures < self.settings.min_failures
        return FOUND_IN_DOUBT not in self._cautions and bool(fitted or (few and self.defects_dated))

    @cached_property
    def failures(self) -> list[Rival]:
        """The rival models of the failures, the best first."""
        evidence, fit = self.evidence, self.part.fit
        constant = self.constant(evidence.metered_failures)
        if not self.ages_tell:
            return [constant]
        if self._weibull_alone and fit.model:
            return [rival_models.rival_of_fit(fit, self.edges, self._random)]
        exact = pl.col("failed") & pl.col("used") & pl.col("last_working").is_null()
        dated = evidence.lives.select(exact.sum()).item()
        if dated >= _MOSTLY_KNOWN * fit.failures or self.lives.notes or not fit.model:
            return rival_models.rivals_of_table(self._fits, self._random)
        if self.table.total >= 4 * self.settings.min_failures and self._refutes_weibull():
            return rival_models.rivals_of_table(self._fits, self._random)
        ranking = self.part.checks.fits if self.part.checks else ()
        rivals = rival_models.rivals_of_fits(fit, ranking, constant, self.edges, self._random)
        if self._season_explains():
            return [constant._replace(calendar="season")]
        return rivals

    @property
    def weibull_stands(self) -> bool:
        """Whether one Weibull for all the lives, with nothing for the calendar, is a rival."""
        plain = any(each.name == "weibull" and not each.calendar for each in self.failures)
        return plain and not self.lives.notes

    @property
    def weibull_is_open(self) -> bool:
        """Whether that Weibull is about as good as the best rival."""
        plain = (each for each in self.failures if each.name == "weibull" and not each.calendar)
        return self.weibull_stands and any(each.is_open for each in plain)

    @cached_property
    def defects(self) -> list[Rival]:
        """The rival models of the removals on condition, the best first."""
        if not (self.defects_dated and self.ages_tell):
            return [self.constant(self.now.defects)]
        removals = self.stays._replace(event=self.known["on_condition"].to_numpy())
        fits = rival_models.fit_shapes(AgeTable.of(removals, self.edges), {})
        return rival_models.rivals_of_table(fits, self._random)

    @cached_property
    def found(self) -> Floats:
        """Draws of the hazard of a removal on condition."""
        if not self.now.defects:
            return np.zeros((1, self.edges.size - 1))
        return self._random.permutation(rival_models.blended(self.defects))

    def constant(self, events: int) -> Rival:
        """The account of so many events at a constant rate."""
        running = self.evidence.running or self.oldest
        return rival_models.constant_rival(events, running, self.edges, self._random)

    @cached_property
    def _fits(self) -> list[HazardFit]:
        wanted: dict[Calendar, bool] = {
            "season": self._signs.has_season(_SEASON_SUSPECTED),
            "drift": "lives-trend" in self._cautions,
            "burst": self._signs.has_burst,
        }
        days = self.known["first_day"].to_numpy(), self.known["last_day"].to_numpy()
        periods = {
            name: self.table.by_period(self.stays, *days, yearly=name == "season")
            for name, suspected in wanted.items()
            if suspected
        }
        return rival_models.fit_shapes(self.table, periods)

    def _refutes_weibull(self) -> bool:
        """Failures spread over their intervals are too blurred to refute it by shape alone."""
        best = self._fits[0]
        plain = next(f for f in self._fits if f.shape.name == "weibull" and not f.calendar)
        blurred = self.known["last_working"].count() > self.table.total / 2
        other = best.calendar or (best.shape.name in ("competing", "mixture") and not blurred)
        return bool(other) and plain.aic - best.aic > _REFUTED

    def _season_explains(self) -> bool:
        """With hidden ages, whether the season accounts for as much as the ageing seems to."""
        fits = self.part.checks.fits if self.part.checks else ()
        heights = {each.distribution: each.log_likelihood or -np.inf for each in fits}
        ageing = 2 * (heights.get("weibull", 0) - heights.get("exponential", 0))
        return self._signs.has_season(_SEASON_SURE) and bool(self._signs.season_score > ageing)
