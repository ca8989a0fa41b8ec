"""A part's decision as policies, and whether it supports a given one."""

from math import inf

from railrams.fleet.history.build import History
from railrams.fleet.maintenance.policies import PartPolicy
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.decisions.decision import INSPECTING, PartTask, TaskInForce

_ACTIONS = {"replacement": "replace"} | dict.fromkeys(INSPECTING, "inspect")
# Converting an interval to another meter and back must not carry it past a limit.
_ROUNDING = 1e-9


def policy_for(task: PartTask | TaskInForce) -> PartPolicy | None:
    """The policy that carries a task out, if it is one that can be scheduled."""
    if task.task == "run-to-failure":
        return PartPolicy("run-to-failure")
    if task.task not in _ACTIONS or not (task.interval and task.meter):
        return None
    replacement = "block" if task.in_blocks else "age"
    kind = replacement if task.task == "replacement" else "inspection"
    return PartPolicy(kind, task.interval, task.meter, _ACTIONS[task.task])


def tasks_to_adopt(part: PartAssessment, history: History) -> dict[str, PartTask]:
    """The decision's task for each action, the replacement first. Of two, the more frequent."""
    by_action: dict[str, list[PartTask]] = {"replace": [], "inspect": []}
    for task in part.decision.tasks:
        if policy := policy_for(task):
            by_action[policy.action].append(task)

    def length(task: PartTask) -> float:
        return on_meter(task.interval, task.meter, part.meter, part.part, history) or inf

    return {
        action: min(tasks, key=length) if tasks[1:] else tasks[0]
        for action, tasks in by_action.items()
        if tasks
    }


def on_meter(
    interval: float | None, meter: str | None, other: str | None, part: str, history: History
) -> float | None:
    """An interval on the `other` meter, at the mean pace of the part's items. None with no pace."""
    if not (interval and meter and other) or meter == other:
        return interval
    pace = history.pace(part, other, meter)
    return pace and interval * pace


def supports(policy: PartPolicy, part: PartAssessment, history: History) -> bool | None:
    """Whether the part's decision bears a policy out. None where the data say nothing."""
    if policy.kind == "mtbf" and policy.meter == part.meter and policy.interval:
        _mean, lower, upper = part.mean
        if not (lower or 0) <= policy.interval <= (upper or inf):
            return False
    names = {task.task for task in part.decision.tasks}
    if policy.kind == "run-to-failure":
        return False if names & _ACTIONS.keys() else "run-to-failure" in names or None
    own = [task for task in part.decision.tasks if _ACTIONS.get(task.task) == policy.action]
    if not own:
        return None if not names or names & {"undetermined", "redesign"} else False
    long_enough = []
    for task in own:
        interval = on_meter(policy.interval, policy.meter, task.meter, part.part, history)
        if not (interval and task.interval):
            return None
        # With no range, nothing shows that any longer interval would do.
        if interval > (task.high or task.interval) * (1 + _ROUNDING):
            return False
        long_enough.append(interval >= (task.low or 0) * (1 - _ROUNDING))
    return any(long_enough)
