"""Which limits a part's items go by: those in force, and else those that the data give."""

from collections.abc import Sequence
from datetime import datetime
from math import inf
from typing import NamedTuple

from railrams.fleet.history.build import History
from railrams.fleet.maintenance.policies import PartPolicy, Policies
from railrams.fleet.maintenance.recommendations import policy_for
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.decisions.decision import PartTask, TaskInForce

_CATALOGUED = {"replace": "current-interval", "inspect": "current-inspection"}


class Limit(NamedTuple):
    """When the `action` falls due on a part's items. `basis` says what sets it.

    `interval` is counted on the `clock` of a policy or, with none, as an age on the part's meter.
    """

    action: str
    basis: str
    interval: float
    clock: PartPolicy | None = None


def catalogue_policies(history: History, parts: Sequence[PartAssessment]) -> Policies:
    """The catalogue's intervals, each on the meter that it was stated in if all items have that."""

    def all_have(part: str, meter: str) -> bool:
        assets = history.positions.filter(part=part)["id"].to_numpy()
        return meter in history.meters and bool(history.meters[meter].known[assets].all())

    rows = {row["part"]: row for row in history.parts.iter_rows(named=True)}
    found = {}
    for part in parts:
        name, row = part.part, rows[part.part]
        if age := part.replacement.current_interval:
            meter = row["current_interval_meter"] or part.meter
            as_stated = meter != part.meter and all_have(name, meter)
            every, on = (row["current_interval"], meter) if as_stated else (age, part.meter)
            found[name, "replace"] = PartPolicy("age", every, on)
        if days := row["inspection_days"]:
            meter = row["inspection_interval_meter"] or part.meter
            as_stated = all_have(name, meter)
            every, on = (row["inspection_interval"], meter) if as_stated else (days, "days")
            found[name, "inspect"] = PartPolicy("inspection", every, on, "inspect", datetime.max)
    return found


def limits_in_force(part: PartAssessment, catalogued: Policies, adopted: Policies) -> list[Limit]:
    """A part's limits by its adopted policies, and for any other action by the catalogue."""
    if _runs_to_failure(part, adopted):
        return []
    limits = []
    for action, basis in _CATALOGUED.items():
        if (policy := adopted.get((part.part, action))) and policy.interval:
            limits.append(Limit(action, f"{policy.kind}-policy", policy.interval, policy))
        elif (policy := catalogued.get((part.part, action))) and policy.interval:
            limits.append(Limit(action, basis, policy.interval, policy))
    return limits


def advised_limits(part: PartAssessment, catalogued: Policies, adopted: Policies) -> list[Limit]:
    """The limits in force, and the decision's where they are shorter and no policy is adopted.

    With no limit at all, an item past its MTBF is to be inspected: nothing shows that replacing it
    would pay.
    """
    limits = {each.action: each for each in limits_in_force(part, catalogued, adopted)}
    if _runs_to_failure(part, adopted):
        return []
    if (part.part, "replace") not in adopted and (
        found := _replacement(part, limits.get("replace"))
    ):
        limits["replace"] = found
    if (part.part, "inspect") not in adopted and (found := _shorter_inspection(part)):
        limits["inspect"] = found
    if not limits and (mean := _mean_life(part)):
        return [Limit("inspect", "mtbf", mean)]
    return list(limits.values())


def _replacement(part: PartAssessment, stated: Limit | None) -> Limit | None:
    """The decision's replacement. An interval in force stays until an engineer lengthens it."""

    def limit_of(task: PartTask | TaskInForce, basis: str) -> Limit:
        return Limit(
            "replace", basis, task.interval or inf, policy_for(task) if task.in_blocks else None
        )

    if stated and stated.clock and stated.clock.meter == part.meter:
        stated = stated._replace(clock=None)
    logged = (
        limit_of(t, "logged-interval") for t in part.decision.in_force if t.task == "replacement"
    )
    in_force = stated or next(logged, None)
    # The catalogue's interval may be on another meter, so it is compared as it was converted.
    current = part.replacement.current_interval or (in_force.interval if in_force else inf)
    for task in part.decision.tasks:
        if task.task == "replacement" and (task.interval or inf) < current:
            return limit_of(task, "logged-interval" if task.change == "keep" else "replacement-age")
    return in_force


def _shorter_inspection(part: PartAssessment) -> Limit | None:
    """The decision's inspection, if it shortens one. A new one has no last date to count from."""
    for task in part.decision.tasks:
        policy = policy_for(task)
        if policy and policy.action == "inspect" and policy.interval and task.change == "shorten":
            clock = policy._replace(examined_until=datetime.max)
            return Limit("inspect", "advised-inspection", policy.interval, clock)
    return None


def _runs_to_failure(part: PartAssessment, adopted: Policies) -> bool:
    policy = adopted.get((part.part, "replace"))
    return policy is not None and policy.kind == "run-to-failure"


def _mean_life(part: PartAssessment) -> float | None:
    # While few items have worn out, running over failures is far above their mean life.
    if part.verdict in ("needs-costs", "does-not-pay") and part.weibull.model:
        return part.weibull.model.mean()
    return part.mean.value
