"""The candidate plans for a part, priced on one cost, and the choice among them."""

from math import inf
from typing import NamedTuple

import numpy as np

from railrams.fleet.parts.decisions.part_models import PartModels
from railrams.life.lifetimes import Flags, Floats
from railrams.policy.decision.comparison import Comparison, Plan
from railrams.policy.decision.plan_costs import Cycle, Inspections, PlanCosts, Prices
from railrams.policy.decision.warning_time import missed_by_statement

_SHORTER, _LONGER = 1.15 ** np.arange(-15.0, 0), np.array([1.25, 1.5, 2, 3, 4, 6])
_OF_WARNING = np.geomspace(0.04, 1.5, 16)
# The extra cost within which the usual model's optimum is taken, since the least of a noisy curve
# is partly luck: for a Weibull that is open, for one that is refuted, and otherwise.
_AS_GOOD_IF_OPEN, _AS_GOOD_IF_REFUTED, _AS_GOOD = 0.06, 0.005, 0.03
# An age is stretched by this much at least, and only to where so many items were at risk.
_LEAST_STRETCH, _FEWEST_AT_RISK = 1.2, 20
# Where dates come in batches, an age spans at least so many.
_FEWEST_BATCHES = 3
# As multiples of the oldest age: the last candidate, and how long an unrenewed repairable runs.
_FURTHEST, _REPAIRED_FOR = 3, 4


class Bounds(NamedTuple):
    """For the age and for the days between inspections: infinity stands for no task."""

    age: float
    days: float


class Priced(NamedTuple):
    """The `comparison` of each of `days` with each of `ages`, and the plans that stand out.

    `kept` is what is in force, `limited` that within the limits for safety, and `chosen` the best
    change from there that wins. `promising` costs least on average, whether or not it wins.
    """

    comparison: Comparison
    ages: Floats
    days: Floats
    allowed: Flags
    kept: Plan
    limited: Plan
    chosen: Plan
    promising: Plan

    def bounds(self, plan: Plan) -> Bounds:
        return Bounds(float(self.ages[plan.age]), float(self.days[plan.interval]))


def price_plans(
    models: PartModels, now: Bounds, limits: Bounds, favoured: Bounds, *, grave: bool
) -> Priced | None:
    """Compare the plans, if the costs are known. Nothing of a `grave` part is relaxed.

    The `favoured` age and days are taken where they are as good as the best.
    """
    entry = models.evidence.catalogue
    planned = entry.preventive_cost or entry.defect_cost
    if not (planned and entry.failure_cost and models.evidence.pace):
        return None
    prices = Prices(
        planned, entry.failure_cost * models.lives.repeats, entry.defect_cost or planned
    )
    capped = Bounds(*map(min, now, limits))
    days, inspections = _inspections(models, now.days, capped.days, favoured.days)
    ages, cycles = _cycles(models, now.age, capped.age, favoured.age)
    costs = [
        np.stack([PlanCosts(cycle, inspections, prices).of(n) for n in range(days.size)], axis=1)
        for cycle in cycles
    ]
    comparison = Comparison(models.failures, np.stack(costs))

    def plan(at: Bounds) -> Plan:
        return Plan(_nearest(days, at.days), _nearest(ages, at.age))

    kept, limited = plan(now), plan(capped)
    most = capped if grave else limits
    allowed = (days <= most.days)[:, None] & (ages <= most.age) & _tried(models, ages, now.age)
    allowed[limited] = True
    chosen = comparison.choose(limited, allowed)
    wins, least = allowed & comparison.wins(limited), comparison.expected[chosen]
    by_weibull = _AS_GOOD if models.weibull_stands else _AS_GOOD_IF_REFUTED
    by_weibull = _AS_GOOD_IF_OPEN if models.weibull_is_open else by_weibull
    for name, leeway in ("age", by_weibull), ("interval", _AS_GOOD):
        other = chosen._replace(**{name: getattr(plan(favoured), name)})
        changed = getattr(chosen, name) != getattr(limited, name)
        if changed and wins[other] and comparison.expected[other] < (1 + leeway) * least:
            chosen = other
    promising = comparison.cheapest(allowed) or limited
    return Priced(comparison, ages, days, allowed, kept, limited, chosen, promising)


def _nearest(values: Floats, wanted: float) -> int:
    return int(np.abs(1 / values - 1 / wanted).argmin())


def _tried(models: PartModels, ages: Floats, now: float) -> Flags:
    """The ages that the evidence reaches: beyond the one in force, enough items must have run."""
    entry, finite = models.evidence.catalogue, np.minimum(ages, models.oldest)
    if not (models.ages_tell and entry.preventive_cost):
        return np.asarray(ages == now)
    seen = (ages > _FEWEST_BATCHES * models.lives.grain) | (ages == now)
    if now == inf:
        # A model with many parameters says nothing of the ages that no item has reached.
        furthest = models.oldest * (_FURTHEST if models.weibull_is_open else 1)
        return np.asarray(seen & ((ages <= furthest) | (ages == inf)))
    believed = not models.may_be_unlogged
    reached = (models.stays.at_risk(finite) >= _FEWEST_AT_RISK) & (ages <= models.oldest)
    return np.asarray(seen & (ages <= now) | (believed & reached & (ages >= _LEAST_STRETCH * now)))


def _cycles(
    models: PartModels, now: float, capped: float, favoured: float
) -> tuple[Floats, list[Cycle]]:
    """The candidate ages, and under each rival what happens in a cycle of each."""
    edges, ends, replacement = models.edges, models.edges[1:], models.now.replacement
    build = Cycle.repaired if models.part.repairable else Cycle.by_age
    cycles = [build(edges, rival.rises, models.found) for rival in models.failures]
    if replacement and replacement.in_blocks and not models.part.repairable:
        # An overhaul goes on, so the work between two has to divide its interval.
        shares = 1 / np.arange(6.0, 0, -1) if models.now.by_overhaul else np.linspace(0.1, 1, 19)
        ages = np.union1d(now * shares[:-1], [capped, now])
        return ages, [cycle.in_blocks(edges, ages) for cycle in cycles]
    never = ends.size - 1
    if models.part.repairable:
        never = int(np.searchsorted(ends, _REPAIRED_FOR * models.oldest))
    usual = (ends > 0.005 * models.oldest) & (ends <= _FURTHEST * models.oldest)
    columns = np.flatnonzero(usual | np.isin(ends, [now, capped, favoured]))
    if now < inf:
        # Items that ran on with no failure may have been lucky, so one more failure is allowed for.
        unseen = (ends > now) / np.maximum(models.stays.at_risk(ends), 1)
        luck = np.random.default_rng(2).exponential(size=(len(cycles[0].failures), 1)) * unseen
        cycles = [each._replace(failures=each.failures + luck * each.planned) for each in cycles]
    return np.append(ends[columns], inf), [each.at(np.append(columns, never)) for each in cycles]


def _inspections(
    models: PartModels, now: float, capped: float, favoured: float
) -> tuple[Floats, Inspections]:
    """The candidate intervals in days, and what each does to today's failures and defects."""
    evidence, log, task = models.evidence, models.now.inspected, models.now.inspection
    cost = (evidence.catalogue.inspection_cost or 0) / evidence.pace
    if cost and log and log.found and task and task.task == "inspection":
        days = log.gap * np.append(_SHORTER, _LONGER)
        days = np.union1d(days[days >= 1], [now, capped, favoured, inf])
        effects = log.still_failing(days), log.newly_failing(days), np.zeros(days.size)
        return days, Inspections(cost / days, *effects)
    warned = [each for each in evidence.modes if each.listed["warning_days"]]
    if cost and warned and not task:
        warning = min(each.listed["warning_days"] for each in warned)
        days = np.union1d(warning * _OF_WARNING, [capped, inf])
        share = sum(each.failures for each in warned) / max(evidence.logged_failures, 1)
        share = 1.0 if warned[0].only_mode else share
        still = 1 - share * (1 - missed_by_statement(warning, days))
        lost = np.maximum(warning - days / 2, 0) * evidence.pace
        return days, Inspections(cost / days, still, np.zeros(days.size), lost)
    return np.array([capped]), Inspections.unchanged(cost / capped)
