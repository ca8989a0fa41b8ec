"""What a step to a longer interval has to show, and what the log so far expects of it."""

from math import exp, expm1
from typing import Literal, NamedTuple

import numpy as np

from railrams.fleet.evidence.part_evidence import PartEvidence
from railrams.fleet.parts.decisions.mode_evidence import days_at_risk, finds
from railrams.fleet.parts.decisions.part_models import PartModels
from railrams.fleet.parts.life_models.fit_inputs import known_lives, whole_lives
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life.rivals.age_table import AgeTable, Stays
from railrams.life.rivals.early_tail import share_failed
from railrams.notes import Note, info
from railrams.policy.decision.plan_costs import Cycle
from railrams.policy.pace import DAYS_A_YEAR
from railrams.system.rcm import interval_in_mean_lives

Basis = Literal["safety", "cost", "tolerated"]
# Whatever the costs, a step at which more than this share fail is no small one.
_HIGHEST_LIMIT = 0.5
_NOT_SHOWN = info(
    "risk-not-shown",
    N_("It bears on safety, and the log does not show the tolerated risk at the present interval."),
)


class Step(NamedTuple):
    """A trial must show that under `limit` of its cases fail. The log has `expected` of them fail.

    Attributes:
        cases_a_day: What one item in the trial gives.
        first_case_days: The time until the first can be complete.
        saving: For the fleet in a year, if it goes as expected.
    """

    basis: Basis
    limit: float
    expected: float
    cases_a_day: float
    first_case_days: float
    saving: float | None


def replacement_step(models: PartModels, now: float, then: float, *, grave: bool) -> Step | Note:
    """A case is an item that reaches the present age, and runs on to the new one or fails."""
    entry, settings, pace = models.evidence.catalogue, models.settings, models.evidence.pace
    late = AgeTable.of(models.stays, np.array([0.6 * now, 0.9 * now]))
    if not late.items.any():
        template = N_("No item of known age has come near the present interval. Log the positions.")
        return info("ages-unknown", template)
    # The hazard is taken to go on as it ended, or as the best model has it if that is higher.
    hazard = (late.total + 0.5) / late.items.item() / (0.3 * now) * (then - now)
    if model := models.failures[0].model:
        hazard = max(hazard, float(np.diff(model.cumulative_hazard([now, then]))[0]))
    expected, step = -expm1(-hazard), then - now
    build = Cycle.repaired if entry.repairable else Cycle.by_age
    cycle = build(models.edges, models.failures[-1].rises, models.found)
    at_age = cycle.at(np.array([np.abs(models.edges[1:] - now).argmin()]))
    reach = float(at_age.planned.mean())
    # Only under an age does a failure save the planned replacement, and end the cycle.
    by_age = not (entry.repairable or (models.now.replacement and models.now.replacement.in_blocks))
    if not (by_age or entry.repairable):
        at_age = cycle.in_blocks(models.edges, np.array([now]))
    failed, found, planned, use = (float(each.mean()) for each in at_age)
    limits, saving = dict[Basis, float](), None
    if entry.preventive_cost and entry.failure_cost:
        spent = entry.failure_cost * failed + entry.preventive_cost * planned
        spent += (entry.defect_cost or entry.preventive_cost) * found
        earned, extra = spent / use * step, entry.failure_cost - entry.preventive_cost * by_age
        limits["cost"] = earned / max(extra + by_age * earned / 2, earned)
        longer = use + planned * step * (1 - by_age * expected / 2)
        saving = spent / use - (spent + planned * expected * extra) / longer
        saving *= models.evidence.yearly_use
    if grave:
        risk = share_failed(models.stays, now, settings.confidence)[1]
        if risk is None or risk >= settings.tolerated_risk:
            return _NOT_SHOWN
        limits["safety"] = settings.tolerated_risk - risk
    basis, limit = _tightest(limits, settings.tolerated_risk)
    cases_a_day = reach * pace / (use + planned * step)
    return Step(basis, limit, expected, cases_a_day, step / pace, saving)


def inspection_step(models: PartModels, now: float, then: float, *, grave: bool) -> Step | Note:
    """A case is a defect, which is either found or fails first."""
    entry, settings, log = models.evidence.catalogue, models.settings, models.now.inspected
    counts = models.evidence.inspections
    if not (log and log.found and counts):
        template = N_("The log holds no inspections with the defects that they found.")
        return info("no-inspections", template)
    rate = (log.found + log.failed) / counts.covered_days
    missed = (log.failed + 0.5) / (log.found + log.failed + 1) * now / log.gap
    limits: dict[Basis, float] = {}
    expected, saving = min(missed * then / now, 0.99), None
    mending = entry.defect_cost or entry.preventive_cost or 0
    if entry.inspection_cost and (extra := (entry.failure_cost or 0) - mending) > 0:
        saved = entry.inspection_cost * (1 / now - 1 / then)
        limits["cost"] = missed + saved / (rate * extra)
        saving = (saved - (expected - missed) * rate * extra) * models.part.fitted * DAYS_A_YEAR
    if grave:
        if log.risk(now, settings.confidence)[1] > settings.tolerated_risk:
            return _NOT_SHOWN
        limits["safety"] = settings.tolerated_risk
    basis, limit = _tightest(limits, settings.tolerated_risk)
    return Step(basis, limit, expected, rate, then, saving)


def testing_step(models: PartModels, now: float, then: float) -> Step | Note:
    """A case is one test of one item, which either works or is found failed."""
    hidden = [each for each in models.evidence.modes if each.listed["consequence"] == "hidden"]
    if not (models.now.inspected and all(map(days_at_risk, hidden))):
        return info("no-tests", N_("The log does not hold the tests. Log each, naming the part."))
    rate = sum((finds(each) + 0.5) / days_at_risk(each) for each in hidden)
    limit = 1 - exp(-interval_in_mean_lives(models.settings.tolerated_risk))
    cost, items = models.evidence.catalogue.inspection_cost, models.part.fitted
    saving = cost * (1 / now - 1 / then) * items * DAYS_A_YEAR if cost else None
    return Step("safety", limit, -expm1(-rate * then), 1 / then, then, saving)


def over_budget(
    evidence: PartEvidence, now: float, in_step: float | None, settings: Settings
) -> Note | None:
    """The failures before the old age and those within the step share the one tolerated risk."""
    stays = Stays.of(known_lives(whole_lives(evidence.lives.filter("used"))))
    before = share_failed(stays, now, settings.confidence)[1]
    if before and in_step and before + in_step <= settings.tolerated_risk:
        return None
    template = N_("With the failures at younger ages since, the tolerated risk is not yet shown.")
    return info("risk-not-shown", template)


def _tightest(limits: dict[Basis, float], tolerated: float) -> tuple[Basis, float]:
    """With no costs and no bearing on safety, the tolerated risk serves."""
    if not limits:
        return "tolerated", tolerated
    basis = min(limits, key=limits.__getitem__)
    return basis, min(limits[basis], _HIGHEST_LIMIT)
