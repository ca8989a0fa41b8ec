"""Each part's tasks in force beside its decision, and whether they need a review."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from railrams.fleet import PartAssessment
from railrams.fleet.history.build import History
from railrams.fleet.maintenance.policies import PartPolicy
from railrams.fleet.maintenance.recommendations import policy_for, supports, tasks_to_adopt
from railrams.fleet.parts.decisions.decision import PartTask
from railrams.workspace.maintenance.erased_intervals import erased_intervals
from railrams.workspace.models import Part, Policy
from railrams.workspace.models.catalogue import INTERVAL_CELLS
from railrams.workspace.results.snapshot import Snapshot

# An override is looked at again once the recommendation has moved by this share.
_MOVED = 0.25
_STRICTER = ("new", "shorten")


class Standing(NamedTuple):
    """A part's tasks beside its decision. The mappings and sets are by action.

    Attributes:
        in_force: Its adopted `policies`, and the catalogue's interval for any other action.
        proposed: What adopting the decision would put in force.
        doubted: The adopted policies that the data no longer support.
        lacking: The tasks that the data have come to ask for since the last adoption.
        unmetered: How many items lack a policy's meter, and so never come due for it.
        erased: The replacement that an adopted inspection took away in an earlier release.
    """

    part: PartAssessment
    record: Part
    policies: Mapping[str, Policy]
    in_force: Mapping[str, PartPolicy]
    proposed: Mapping[str, PartPolicy]
    doubted: frozenset[str]
    lacking: frozenset[str]
    unmetered: int
    erased: PartPolicy | None

    @property
    def flagged(self) -> bool:
        """Whether its policies need a review."""
        return bool(self.doubted or self.lacking or self.erased)


def standings(snapshot: Snapshot, only: Part | None = None) -> list[Standing]:
    """Where each part of the analysis stands, or `only` one."""
    if not (snapshot.analysis and (history := snapshot.analysis.history)):
        return []
    records = {each.part: each for each in ([only] if only else Part.objects.all())}
    adopted = defaultdict[int, dict[str, Policy]](dict)
    for policy in Policy.objects.select_related("part").order_by("-action"):
        adopted[policy.part_id][policy.action] = policy
    erased = erased_intervals(policy for own in adopted.values() for policy in own.values())
    limited = snapshot.limits.group_by("part", "action").len().rows()
    counted = {(part, action): count for part, action, count in limited}
    found = []
    for part in snapshot.analysis.parts:
        if (record := records.get(part.part)) is None:
            continue
        policies = adopted[record.pk]
        in_force = tasks_in_force(record, part.meter) | {a: p.rule for a, p in policies.items()}
        tasks = tasks_to_adopt(part, history)
        unmetered = (
            part.fitted - counted.get((part.part, action), 0)
            for action in policies
            if (then := snapshot.policies.get((part.part, action))) and then.interval
        )
        doubted = (a for a, each in policies.items() if _is_doubted(each, part, history))
        lost = erased.get(record.pk)
        found.append(
            Standing(
                part,
                record,
                policies,
                dict(sorted(in_force.items(), reverse=True)),
                _proposed(tasks, in_force, part, history),
                frozenset(doubted),
                _lacking(tasks, policies),
                max(unmetered, default=0),
                PartPolicy("age", lost.interval, lost.meter or part.meter) if lost else None,
            )
        )
    return found


def tasks_in_force(record: Part, meter: str) -> dict[str, PartPolicy]:
    """The catalogue's interval for each action. One with no unit is on `meter`."""
    kinds = {"replace": "age", "inspect": "inspection"}
    return {
        action: PartPolicy(kinds[action], interval, getattr(record, unit) or meter, action)
        for action, (cell, unit) in INTERVAL_CELLS.items()
        if (interval := getattr(record, cell))
    }


def _proposed(
    tasks: Mapping[str, PartTask],
    in_force: Mapping[str, PartPolicy],
    part: PartAssessment,
    history: History,
) -> dict[str, PartPolicy]:
    """The policy for each task. One that is to be kept stays on its own clock and meter."""
    found = {action: policy for action, task in tasks.items() if (policy := policy_for(task))}
    return found | {
        action: policy
        for action, policy in in_force.items()
        if action in tasks and tasks[action].change == "keep" and supports(policy, part, history)
    }


def _lacking(tasks: Mapping[str, PartTask], policies: Mapping[str, Policy]) -> frozenset[str]:
    """The new or shorter tasks that a part with policies lacks, unless they were passed over."""

    def passed_over(action: str, then: Mapping[str, Any]) -> bool:
        if "tasks" not in then:
            return bool(then.get("kind") == policy_kind(tasks[action]))
        return any(
            each["action"] == action and each["interval"] and each["change"] in _STRICTER
            for each in then["tasks"]
        )

    return frozenset(
        action
        for action, task in tasks.items()
        if task.interval and task.change in _STRICTER and policies and action not in policies
        if not any(passed_over(action, each.evidence) for each in policies.values())
    )


def policy_kind(task: PartTask | None) -> str | None:
    """The kind of the policy for a task, if it has one."""
    policy = policy_for(task) if task else None
    return policy.kind if policy else None


def task_beside(action: str, part: PartAssessment, history: History) -> PartTask | None:
    """The task that a policy is set against: that of its action, or else the decision's first."""
    tasks = tasks_to_adopt(part, history)
    return tasks.get(action) or next(iter([*tasks.values(), *part.decision.tasks]), None)


def _is_doubted(policy: Policy, part: PartAssessment, history: History) -> bool:
    """Whether a policy is unsupported now, and was not so in the same way when chosen."""
    if policy.kind == "run-to-failure" and part.bears_on_safety:
        return True
    if supports(policy.rule, part, history) is not False:
        return False
    then, task = policy.evidence, task_beside(policy.action, part, history)
    if then.get("supported") is not False or then.get("kind") != policy_kind(task):
        return True
    pairs = [
        (then.get("interval"), task and task.interval),
        *[(then.get("mtbf"), part.mean.value)] * (policy.kind == "mtbf"),
    ]
    return any(before and now and abs(now / before - 1) > _MOVED for before, now in pairs)
