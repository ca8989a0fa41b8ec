"""Adopting a part's policies, and withdrawing one. Call each inside `changing`."""

from collections.abc import Mapping
from typing import Any

from auditlog.models import LogEntry
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet

from railrams.fleet import Analysis, PartAssessment
from railrams.fleet.maintenance.policies import PartPolicy
from railrams.fleet.maintenance.recommendations import policy_for, supports, tasks_to_adopt
from railrams.fleet.parts.decisions.decision import Decision
from railrams.language import _, use_language
from railrams.report.fleet.parts.part_findings import finding
from railrams.workspace.maintenance.standings import Standing, policy_kind, task_beside
from railrams.workspace.models import Part, Policy, User, Workspace
from railrams.workspace.models.catalogue import INTERVAL_CELLS
from railrams.workspace.records.editing import save_record
from railrams.workspace.results.snapshot import Snapshot
from railrams.workspace.storage.stored_notes import pack_notes


def action_of(kind: str, chosen: str) -> str:
    """The action of a policy. Only the MTBF rule leaves it to be `chosen`."""
    return chosen if kind == "mtbf" else "inspect" if kind == "inspection" else "replace"


def replaced_by(part: Part, kind: str, action: str) -> Policy | None:
    """The stored policy whose place a new one takes: that of the same action.

    Run to failure stands alone: it takes the place of a part's only policy, and gives way to any.
    """
    stored = {each.action: each for each in part.policies.all()}
    if same := stored.get(action_of(kind, action)):
        return same
    return next((p for p in stored.values() if "run-to-failure" in (kind, p.kind)), None)


def adopt(policy: Policy, snapshot: Snapshot, site: Workspace, user: User | None) -> None:
    """Save a policy with its evidence. One that the data do not support needs a reason.

    The part's task of the other action stays in force, unless this is run to failure.
    """
    part = _assessed(policy.part, snapshot)
    analysis = snapshot.analysis
    if not (analysis and analysis.history and part and part.fitted):
        raise ValidationError(
            _(
                "No item of this part is known to be fitted. Put it into the bill of materials "
                "first."
            )
        )
    _complete(policy, part)
    _refuse_clash(policy)
    if policy.interval and policy.meter not in analysis.history.meters:
        raise ValidationError({"meter": _("There are no readings of that meter.")})
    stored = Policy.objects.filter(pk=policy.pk).first()
    if not (stored and stored.kind == policy.kind):
        policy.since = policy.since if stored is None and policy.since else site.now()
    policy.part.refresh_from_db()
    if not (stored and stored.action == policy.action):
        # What was done at the examinations so far is, from now on, asked for and recorded by name.
        goes_on = policy.action == "inspect" and _is_inspected(policy.part, part.decision)
        policy.examined_until = policy.since if goes_on else None
    policy.evidence, policy.adopted_by = _evidence(part, policy.rule, analysis), user
    policy.overrides = not policy.evidence["supported"]
    if policy.overrides and not policy.reason:
        cause = _("The data do not recommend this policy, so give your reason.")
        raise ValidationError({"reason": cause})
    policy.save()
    # The analysis knows what is in force by the intervals in the catalogue.
    if policy.interval:
        _list_interval(policy.part, [policy.action], policy.interval, policy.meter)
    else:
        _list_interval(policy.part, list(INTERVAL_CELLS), None, None)


def adopt_decision(
    standing: Standing,
    labour_hours: Mapping[str, float],
    snapshot: Snapshot,
    site: Workspace,
    user: User | None,
) -> None:
    """Adopt each task of a part's decision. `labour_hours` for one item are by action."""
    part = standing.record
    for action, rule in standing.proposed.items():
        if not rule.interval:
            for other in part.policies.exclude(action=action):
                withdraw(other, _("The recommendation is to run to failure."), snapshot)
        policy = replaced_by(part, rule.kind, action) or Policy()
        policy.part, policy.kind, policy.action = part, rule.kind, action
        policy.interval, policy.meter, policy.reason = rule.interval, rule.meter, None
        policy.labour_hours = labour_hours.get(action, policy.labour_hours)
        adopt(policy, snapshot, site, user)


def is_last_safeguard(policy: Policy, snapshot: Snapshot) -> bool:
    """Whether a part that bears on safety would be left with no task without this policy."""
    part = _assessed(policy.part, snapshot)
    others = (cell for action, (cell, _unit) in INTERVAL_CELLS.items() if action != policy.action)
    # With no assessment, nothing says that the part is harmless.
    matters = bool(policy.interval) and (part is None or part.bears_on_safety)
    return matters and not any(getattr(policy.part, cell) for cell in others)


def withdraw(
    policy: Policy, reason: str | None, snapshot: Snapshot, *, override: bool = False
) -> None:
    """End a task. The record of changes keeps the policy, its evidence and this reason."""
    if not reason:
        raise ValidationError({"reason": _("Give a reason.")})
    policy.part.refresh_from_db()
    if is_last_safeguard(policy, snapshot) and not override:
        cause = _(
            "This is the last task of a part that bears on safety. Adopt another first, or "
            "confirm that the part is to have none."
        )
        raise ValidationError({"override": cause})
    policy.reason = reason
    policy.delete()
    _list_interval(policy.part, [policy.action], None, None)


def policy_changes(part: Part) -> QuerySet[LogEntry]:
    """The record of changes to a part's policies, the withdrawn ones included."""
    entries: QuerySet[LogEntry] = LogEntry.objects.get_for_model(Policy)
    withdrawn = entries.filter(action=LogEntry.Action.DELETE, object_repr=part.part)
    return entries.filter(
        Q(object_id__in=part.policies.values("pk")) | Q(object_id__in=withdrawn.values("object_id"))
    )


def _assessed(record: Part, snapshot: Snapshot) -> PartAssessment | None:
    parts = snapshot.analysis.parts if snapshot.analysis else ()
    return next((each for each in parts if each.part == record.part), None)


def _is_inspected(record: Part, decision: Decision) -> bool:
    by_log = any(each.task != "replacement" and each.interval for each in decision.in_force)
    return bool(record.inspection_interval or by_log)


def _list_interval(
    record: Part, actions: list[str], interval: float | None, meter: str | None
) -> None:
    cells = {
        cell: value
        for action in actions
        for cell, value in zip(INTERVAL_CELLS[action], (interval, meter), strict=True)
    }
    if any(getattr(record, cell) != value for cell, value in cells.items()):
        vars(record).update(cells)
        save_record(record)


def _complete(policy: Policy, part: PartAssessment) -> None:
    """Fill in what the kind implies."""
    if policy.kind == "run-to-failure":
        if part.bears_on_safety:
            cause = _("A part that bears on safety is never run to failure.")
            raise ValidationError({"kind": cause})
        policy.interval = None
    elif policy.kind == "mtbf" and not policy.interval:
        policy.interval = part.mean.value and float(f"{part.mean.value:.3g}")
        policy.meter = part.meter
    policy.action = action_of(policy.kind, policy.action)
    if policy.kind != "run-to-failure" and not policy.interval:
        raise ValidationError({"interval": _("This policy needs an interval.")})


def _refuse_clash(policy: Policy) -> None:
    """Refuse a policy that would end another task unasked, or stand beside run to failure."""
    stored = list(policy.part.policies.all())
    own = next((each for each in stored if each.pk == policy.pk), None)
    if (policy.pk and not own) or own != replaced_by(policy.part, policy.kind, policy.action):
        raise ValidationError(_("Someone has just changed this part's policies. Reload the page."))
    if policy.kind == "run-to-failure" and any(each != own for each in stored):
        cause = _("Run to failure excludes every other task. Withdraw the inspection first.")
        raise ValidationError({"kind": cause})


def _evidence(part: PartAssessment, rule: PartPolicy, analysis: Analysis) -> dict[str, Any]:
    """What is stored with a policy of the data on which it was adopted."""
    assert analysis.history
    summary = {}
    for language in "en", "ko":
        with use_language(language):
            words = finding(part, analysis)
            summary[language] = f"{words.headline} {words.body}"
    task = task_beside(rule.action, part, analysis.history)
    advised = policy_for(task) if task else None
    return {
        "kind": policy_kind(task),
        "interval": advised and advised.interval,
        "meter": advised.meter if advised and advised.interval else None,
        "reason": pack_notes([task.reason] if task else []),
        "supported": supports(rule, part, analysis.history),
        "tasks": [
            {"action": action}
            | {
                name: getattr(each, name)
                for name in ("task", "interval", "meter", "risk", "change")
            }
            for action, each in tasks_to_adopt(part, analysis.history).items()
        ],
        "saving": part.decision.saving and part.decision.saving._asdict(),
        "chance_of_loss": part.decision.chance_of_loss,
        "failures": part.failures,
        "suspensions": part.suspensions,
        "mtbf": part.mean.value,
        "parameters": part.fit.parameters and dict(part.fit.parameters),
        "data_until": analysis.end and analysis.end.isoformat(),
        "summary": summary,
    }
