"""The figures behind a decision, and what would settle what it leaves open."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np

from railrams.fleet.parts.decisions.decision import Account, Candidate, Decision
from railrams.fleet.parts.decisions.on_cost import Priced
from railrams.fleet.parts.decisions.task_list import Outcome, as_advised
from railrams.language import N_, Text
from railrams.life import Estimate
from railrams.life.rivals.hazard_shapes import MODEL_NAMES
from railrams.notes import Note, info, warning
from railrams.policy.decision.comparison import Plan


def with_figures(decision: Decision, outcome: Outcome) -> Decision:
    """Add the saving, the chance of loss, the candidates and the accounts."""
    events = outcome.models.evidence.logged_failures + outcome.models.now.defects
    if not ((priced := outcome.priced) and events):
        return decision
    comparison, kept, chosen = priced.comparison, priced.kept, priced.chosen
    use, chances = outcome.models.evidence.yearly_use, comparison.chances_of_loss(kept)

    def yearly(rate: Estimate) -> Estimate:
        return Estimate(*(each and each * use for each in rate))

    def candidate(plan: Plan) -> Candidate:
        shown = (
            None if value == inf else value if value == now else as_advised(value, limit, digits)
            for value, now, limit, digits in zip(
                priced.bounds(plan), outcome.present, outcome.limits, (3, 2), strict=True
            )
        )
        age, days = shown
        cost = yearly(comparison.cost(plan))
        if plan == kept:
            return Candidate("in-force", age, days, cost, None)
        chance = float(chances[plan])
        return Candidate("advised" if plan == chosen else "other", age, days, cost, chance)

    savings = use * (comparison.by_rival[:, *kept] - comparison.by_rival[:, *chosen])
    accounts = (
        Account(each.name, each.calendar, each.weight, each.is_open, float(saving) or None)
        for each, saving in zip(comparison.rivals, savings, strict=True)
    )
    return replace(
        decision,
        saving=yearly(comparison.saving(chosen, kept)) if chosen != kept else None,
        chance_of_loss=float(chances[chosen]) if chosen != kept else None,
        candidates=tuple(map(candidate, _plans_shown(priced))),
        accounts=tuple(accounts),
    )


def _plans_shown(priced: Priced) -> list[Plan]:
    """What is in force and what is advised; and the best with each task alone, and with both."""
    inspects, replaces = np.meshgrid(priced.days < inf, priced.ages < inf, indexing="ij")
    kinds = [(inspects == one) & (replaces == other) for one in (0, 1) for other in (0, 1)]
    best = [
        priced.comparison.cheapest(priced.allowed & kind)
        for kind in kinds
        if not kind[priced.chosen] or priced.chosen == priced.kept
    ]
    return list(dict.fromkeys([priced.kept, priced.chosen, *filter(None, best)]))


def notes(outcome: Outcome) -> Iterator[Note]:
    """What the decision rests on beyond the Weibull, and what would settle an open question."""
    models = outcome.models
    yield from models.lives.notes
    yield from _overrun(outcome)
    yield from _tests_within(outcome)
    if not (priced := outcome.priced):
        return
    best = models.failures[0]
    if outcome.chosen.age < outcome.present.age and best.name in ("competing", "mixture"):
        template = N_("One Weibull does not tell the whole story. Its lives are more like {model}.")
        if not any(each.name == "weibull" for each in models.failures):
            yield info("rival-model", template, model=Text(MODEL_NAMES[best.name]))
    if all(each.calendar == "season" for each in models.failures) and not outcome.is_seasonal:
        yield info(
            "season-allowed-for", N_("Its failures follow the season, which is allowed for.")
        )
    if best.calendar == "drift":
        template = N_("Its failures change with the calendar at equal age, which is allowed for.")
        yield info("drift-allowed-for", template)
    if best.calendar == "burst":
        template = N_("Many of its failures came in one burst, which is taken not to recur.")
        yield warning("burst-allowed-for", template)
    if outcome.may_gain:
        chance = float(priced.comparison.chances_of_loss(priced.chosen)[priced.promising])
        expected = priced.comparison.expected
        template = N_(
            "Another plan may cost {saving:%} less, but is not sure to: the chance that it loses "
            "is {chance:%}, and {count:model|models} of {total} would have it lose. More failures "
            "with known ages will settle it."
        )
        by_rival = priced.comparison.by_rival
        yield info(
            "may-gain",
            template,
            saving=round(1 - float(expected[priced.promising] / expected[priced.chosen]), 2),
            chance=round(chance, 2),
            count=int((by_rival[:, *priced.promising] >= by_rival[:, *priced.chosen]).sum()),
            total=len(by_rival),
        )


def _overrun(outcome: Outcome) -> Iterator[Note]:
    models = outcome.models
    if not models.now.borne_out and outcome.chosen.age == outcome.present.age < inf:
        overran = int(models.stays.at_risk(np.array([1.25 * outcome.present.age]))[0])
        template = N_(
            "{count:item seems|items seem} to have run well past the current interval. If planned "
            "replacements are done but not logged, add them. The spares assume that they are done."
        )
        if overran >= models.settings.min_failures:
            yield warning("interval-overrun", template, count=overran)


def _tests_within(outcome: Outcome) -> Iterator[Note]:
    """A part has one interval for looking at it, so that visit has to test its hidden functions."""
    kinds = {task.task for need in outcome.needs for task in need.tasks}
    hidden = [need.mode for need in outcome.needs if need.tasks[0].task == "failure-finding"]
    if hidden and "inspection" in kinds:
        template = N_("Each visit must both look for defects and test for these modes: {names}.")
        yield warning("inspect-and-test", template, names=hidden)
