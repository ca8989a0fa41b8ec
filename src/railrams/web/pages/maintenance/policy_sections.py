"""What a part's pages of policies say: the tasks in force, the decision, and the evidence."""

from typing import Any

from railrams.fleet import Analysis
from railrams.fleet.maintenance.policies import PartPolicy
from railrams.fleet.maintenance.recommendations import policy_for
from railrams.fleet.parts.decisions.decision import INSPECTING, PartTask, TaskInForce
from railrams.language import N_, _, current_language
from railrams.report.fleet.parts.part_findings import finding
from railrams.report.fleet.parts.task_words import CHANGES, risk_text
from railrams.report.render.document import (
    Block,
    Cell,
    Finding,
    Link,
    Paragraph,
    Section,
    Table,
    Tone,
)
from railrams.report.render.number_text import ABSENT
from railrams.system.rcm import TASKS
from railrams.web.rendering import url
from railrams.web.values import policy_text, shown
from railrams.workspace.maintenance.standings import Standing
from railrams.workspace.models import Policy
from railrams.workspace.storage.stored_notes import unpack_notes

STATES: dict[str, tuple[str, Tone]] = {
    "flagged": (N_("needs a review"), "act"),
    "none": (N_("none adopted"), "plain"),
    "override": (N_("engineer's override"), "watch"),
    "partly": (N_("partly adopted"), "watch"),
    "adopted": (N_("as recommended"), "fine"),
}


def state_cell(state: str) -> Cell:
    """Show one of the `STATES`."""
    text, tone = STATES[state]
    return Cell(_(text), tone=tone)


def adoption_url(pk: int, policy: PartPolicy) -> str:
    """The address of the form for a part, filled in with a policy."""
    every: dict[str, Any] = {"interval": policy.interval, "meter": policy.meter}
    proposed = every | {"action": policy.action} if policy.interval else {}
    return url("policy-edit", pk, kind=policy.kind, **proposed)


def task_text(task: PartTask | TaskInForce, unit: str) -> str:
    """Write a task as the policy that would carry it out, or else by its name."""
    policy = policy_for(task)
    if policy:
        return policy_text(policy, unit)
    return _("remove on condition") if task.task in INSPECTING else _(TASKS[task.task])


def unmetered_finding(standing: Standing, href: str | None = None) -> Finding:
    """Warn of the items that lack the meter of their part's policy."""
    headline = _(
        "{part}: {count:item has|items have} no readings of the policy's meter.",
        part=standing.part.part,
        count=standing.unmetered,
    )
    return Finding(
        headline, _("They never come due. Add readings, or choose another meter."), "act", href=href
    )


def erased_finding(standing: Standing, unit: str, href: str | None = None) -> Finding:
    """Tell of the replacement that an earlier release erased."""
    assert standing.erased
    headline = _(
        "{part} lost a task when its inspection was adopted: {task}.",
        part=standing.part.part,
        task=policy_text(standing.erased, unit),
    )
    body = _(
        "An earlier release kept one task for each part, and no replacement has been requested "
        "since. Restore it or, if that was meant, adopt the inspection again."
    )
    return Finding(headline, body, "watch", href=href)


def _warnings(standing: Standing, unit: str, *, may_change: bool) -> list[Block]:
    found: list[Block] = []
    if standing.erased:
        restore = adoption_url(standing.record.pk, standing.erased)
        found += [erased_finding(standing, unit)]
        found += [Link(_("Restore the replacement"), restore)] * may_change
    if standing.unmetered:
        found.append(unmetered_finding(standing))
    stays = _("It stays as it is until you change it.")
    for action, policy in standing.in_force.items():
        if action in standing.doubted:
            task = policy_text(policy, unit)
            headline = _("Newer data no longer support this task: {task}.", task=task)
            found.append(Finding(headline, stays, "watch"))
    for action, policy in standing.proposed.items():
        if action in standing.lacking:
            headline = _(
                "Newer data also ask for this task: {task}.", task=policy_text(policy, unit)
            )
            found.append(Finding(headline, _("It is not in force until you adopt it."), "watch"))
    return found


def in_force_section(standing: Standing, unit: str, *, may_change: bool = False) -> Section:
    """List the tasks in force, after any warnings about them."""
    pk, rows = standing.record.pk, []
    for action, rule in standing.in_force.items():
        row: list[str | Cell] = [policy_text(rule, unit)]
        if policy := standing.policies.get(action):
            state = "override" if policy.overrides else "adopted"
            row += [state_cell("flagged" if action in standing.doubted else state)]
            row += [shown(policy.since.date()), str(policy.adopted_by or ABSENT)]
            row += [shown(policy.labour_hours) if rule.interval else ABSENT, shown(policy.reason)]
            ending = Cell(_("Withdraw"), href=url("policy-withdraw", pk, action))
        else:
            row += [_("from the catalogue"), *[ABSENT] * 4]
            ending = Cell(_("Edit the part"), href=url("parts-edit", pk))
        links = [Cell(_("Change"), href=adoption_url(pk, rule)), ending]
        rows.append(row + [*links] * may_change)
    headers = [_("Task"), _("State"), _("In force since"), _("Adopted by")]
    headers += [_("Labour hours"), _("Reason"), *[_("Change"), _("Withdraw")] * may_change]
    tasks: list[Block] = [Table(headers, rows, len(headers))] if rows else []
    tasks += [
        Paragraph(
            _(
                "The log shows this task being done: {task}. Only an interval that is adopted or "
                "in the catalogue raises requests.",
                task=task_text(each, unit),
            )
        )
        for each in standing.part.decision.in_force
        if each.source == "log"
    ]
    tasks = tasks or [Paragraph(_("No task is in force."))]
    warnings = _warnings(standing, unit, may_change=may_change)
    return Section(_("In force"), [*warnings, *tasks], "in-force")


def decision_section(standing: Standing, analysis: Analysis, *, may_adopt: bool = False) -> Section:
    """Give the decision in words, and then its tasks."""
    unit, rows = analysis.distance_unit, []
    for task in standing.part.decision.tasks:
        advised = policy_for(task)
        row: list[str | Cell] = [
            task_text(task, unit),
            _(CHANGES[task.change]) if advised and advised.interval else ABSENT,
            risk_text(task.risk),
            task.reason.message,
        ]
        if may_adopt and advised:
            address = adoption_url(standing.record.pk, standing.proposed[advised.action])
            row.append(Cell(_("Adopt this alone"), href=address))
        rows.append(row + [ABSENT] * (may_adopt and not advised))
    headers = [_("Task"), _("Against today"), _("Risk at most"), _("Reason")]
    headers += [_("Adopt")] * may_adopt
    caption = _(
        "The risk is the share that fails in spite of the task or, for a hidden function, the "
        "share of the time that it is failed."
    )
    has_risk = any(task.risk is not None for task in standing.part.decision.tasks)
    tasks = Table(headers, rows, len(headers), caption=caption if has_risk else "")
    return Section(_("What the data say now"), [finding(standing.part, analysis), tasks], "now")


def evidence_section(standing: Standing, unit: str) -> Section:
    """Give what the data said when each policy was adopted."""
    blocks = [_evidence(each, unit) for each in standing.policies.values() if each.evidence]
    return Section(_("What they said when it was adopted"), blocks, "then")


def _evidence(policy: Policy, unit: str) -> Finding:
    then = policy.evidence
    advised = PartPolicy(then["kind"], then["interval"], then["meter"])
    said = [
        _("Recommended then: {task}.", task=policy_text(advised, unit))
        if then["kind"]
        else _("No recommendation."),
        *(note.message for note in unpack_notes(then["reason"])),
        then["summary"][current_language()],
    ]
    return Finding(policy_text(policy.rule, unit), " ".join(dict.fromkeys(said)))
