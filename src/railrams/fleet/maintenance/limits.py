"""Which limits a part's items go by: those in force, and else those that the data give."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from railrams.fleet.history.build import History
from railrams.fleet.maintenance.policies import PartPolicy, Policies
from railrams.fleet.parts.assessment import PartAssessment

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
    """The limits in force, with the best age where no replacement has been adopted.

    With no limit at all, an item past its MTBF is to be inspected: nothing shows that replacing it
    would pay.
    """
    limits = {each.action: each for each in limits_in_force(part, catalogued, adopted)}
    if (part.part, "replace") in adopted:
        return list(limits.values())
    best, current = part.replacement.interval, part.replacement.current_interval
    # An interval in force stays the limit until an engineer lengthens it.
    if (
        part.verdict == "replace"
        and best
        and not (current and (current < best or part.keeps_current))
    ):
        limits["replace"] = Limit("replace", "replacement-age", best)
    elif (limit := limits.get("replace")) and limit.clock and limit.clock.meter == part.meter:
        limits["replace"] = limit._replace(clock=None)
    if not limits and (mean := _mean_life(part)):
        return [Limit("inspect", "mtbf", mean)]
    return list(limits.values())


def _runs_to_failure(part: PartAssessment, adopted: Policies) -> bool:
    policy = adopted.get((part.part, "replace"))
    return policy is not None and policy.kind == "run-to-failure"


def _mean_life(part: PartAssessment) -> float | None:
    # While few items have worn out, running over failures is far above their mean life.
    if part.verdict in ("needs-costs", "does-not-pay") and part.weibull.model:
        return part.weibull.model.mean()
    return part.mean.value
