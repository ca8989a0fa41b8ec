"""Each part's policies beside what the data recommend."""

from typing import Any

import polars as pl
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.language import _
from railrams.notes import InputError
from railrams.report.render.document import Cell, Section
from railrams.report.render.number_text import ABSENT
from railrams.web.access import Request
from railrams.web.change_log import entries_section
from railrams.web.forms.policies import AnyPolicyForm, DecisionForm, WithdrawalForm, versions_of
from railrams.web.forms.records import add_causes
from railrams.web.list_pages import Col, frame_page
from railrams.web.navigation import Action
from railrams.web.pages.maintenance.policy_sections import (
    STATES,
    decision_section,
    erased_finding,
    evidence_section,
    in_force_section,
    state_cell,
    task_text,
)
from railrams.web.pages.with_results import with_results
from railrams.web.record_pages import facts, form_page
from railrams.web.rendering import non_empty, page, url
from railrams.web.values import policy_text
from railrams.workspace.maintenance import policies as adoption
from railrams.workspace.maintenance.defaults import policy_defaults
from railrams.workspace.maintenance.standings import Standing, standings
from railrams.workspace.models import Part, Policy
from railrams.workspace.results.live import LiveResults, refresh_soon
from railrams.workspace.storage.transactions import changing, check_version


def _state(standing: Standing) -> str:
    if standing.flagged or not standing.policies:
        return "flagged" if standing.flagged else "none"
    if any(each.overrides for each in standing.policies.values()):
        return "override"
    waiting = (
        action not in standing.policies and policy != standing.in_force.get(action)
        for action, policy in standing.proposed.items()
    )
    return "partly" if any(waiting) else "adopted"


def _row(standing: Standing, unit: str) -> dict[str, Any]:
    in_force = (
        policy_text(policy, unit) + ("" if action in standing.policies else " *")
        for action, policy in standing.in_force.items()
    )
    advised = (task for task in standing.part.decision.tasks if task.task != "undetermined")
    return {
        "id": standing.record.pk,
        "part": standing.part.part,
        "subsystem": standing.part.subsystem,
        "in_force": "; ".join(in_force) or ABSENT,
        "recommended": "; ".join(task_text(task, unit) for task in advised) or ABSENT,
        "state": _state(standing),
    }


@with_results
def policies(request: Request, results: LiveResults) -> HttpResponse:
    """List each fitted part's tasks beside the recommended ones, the flagged parts first."""
    unit = request.site.distance_unit
    found = sorted(standings(results.snapshot), key=lambda each: not each.flagged)
    schema = {"id": pl.Int64} | dict.fromkeys(
        ("part", "subsystem", "in_force", "recommended", "state"), pl.String
    )
    frame = pl.DataFrame([_row(each, unit) for each in found if each.part.fitted], schema)
    columns = [
        Col("part", _("Part"), lambda row: Cell(row["part"], href=url("policy", row["id"]))),
        Col("in_force", _("In force"), lambda row: row["in_force"]),
        Col("recommended", _("Recommended now"), lambda row: row["recommended"]),
        Col("state", _("State"), lambda row: state_cell(row["state"])),
    ]
    choices = {
        "state": (_("State"), {code: _(text) for code, (text, _tone) in STATES.items()}),
        "subsystem": (_("Subsystem"), {}),
    }
    lead = _(
        "An interval changes only when an engineer adopts it. * marks the catalogue's interval, "
        "which holds until then."
    )
    erased = [erased_finding(s, unit, url("policy", s.record.pk)) for s in found if s.erased]
    return frame_page(
        request,
        _("Policies"),
        frame,
        columns,
        ["part"],
        choices,
        lead=lead,
        above=erased,
        empty=_("Policies need a bill of materials."),
        stale=results.stale_since,
    )


def _standing_of(part: Part, results: LiveResults) -> Standing | None:
    return next(iter(standings(results.snapshot, part)), None)


def _trail(part: Part) -> list[tuple[str, str]]:
    return [(_("Policies"), url("policies")), (part.part, url("policy", part.pk))]


def _beside_a_form(standing: Standing | None, results: LiveResults) -> list[Section]:
    if standing is None:
        return []
    in_force = in_force_section(standing, results.analysis.distance_unit)
    return [in_force, decision_section(standing, results.analysis)]


@with_results
def policy(request: Request, results: LiveResults, pk: int) -> HttpResponse:
    """Show a part's tasks, with what the data say now and said when each was adopted."""
    part, unit = get_object_or_404(Part, pk=pk), request.site.distance_unit
    standing, is_engineer = _standing_of(part, results), request.user.may("engineer")
    actions = [Action(_("The part's history"), url("parts-detail", pk))]
    sections = [entries_section(adoption.policy_changes(part))]
    if standing:
        sections[:0] = [
            in_force_section(standing, unit, may_change=is_engineer),
            decision_section(standing, results.analysis, may_adopt=is_engineer),
            evidence_section(standing, unit),
        ]
    if standing and standing.proposed:
        text = _("Adopt the recommendation")
        actions.append(Action(text, url("policy-adopt", pk), "engineer", True))
    actions.append(Action(_("Set another policy"), url("policy-edit", pk), "engineer"))
    # A part that has left the analysis has no standing, but may still have its policies.
    stored = [] if standing else [fact for each in part.policies.all() for fact in facts(each)]
    return page(
        request,
        "detail.html" if stored else "page.html",
        part.part,
        facts=stored,
        trail=_trail(part)[:1],
        actions=actions,
        sections=non_empty(sections),
        stale=results.stale_since,
    )


@with_results
def edit(request: Request, results: LiveResults, pk: int) -> HttpResponse:
    """Adopt one policy for a part. The address may propose its kind, interval, meter and action."""
    part, asked = get_object_or_404(Part, pk=pk), request.GET
    standing = _standing_of(part, results)
    initial: dict[str, Any] = {"part": part.part, "seen": versions_of(part)}
    if standing:
        initial |= policy_defaults(standing.part, results.analysis)
    stored = part.policies.order_by("-action").first()
    if asked.get("kind"):
        initial["action"] = adoption.action_of(asked["kind"], asked.get("action", "replace"))
        stored = part.policies.filter(action=initial["action"]).first()
    if stored:
        cells = "kind", "interval", "meter", "action", "labour_hours"
        initial |= {name: getattr(stored, name) for name in cells}
    if asked.get("kind"):
        initial |= {
            name: asked.get(name, "").removesuffix(".0")
            for name in ("kind", "interval", "meter")
            if name != "meter" or name in asked
        }
    return form_page(
        request,
        AnyPolicyForm,
        None,
        _("Policy for {name}", name=part.part),
        lambda _saved: url("policy", pk),
        given={"snapshot": results.snapshot, "initial": initial},
        lead=_("Adopting an inspection leaves the replacement in force, and the other way round."),
        trail=_trail(part),
        button=_("Adopt"),
        sections=_beside_a_form(standing, results),
    )


def _adoption_lead(standing: Standing, unit: str) -> str:
    """Say what adopting the decision puts in force, and what becomes of the other tasks."""
    tasks = "; ".join(policy_text(each, unit) for each in standing.proposed.values())
    said = [_("To be in force: {tasks}.", tasks=tasks)]
    ends_all = not all(each.interval for each in standing.proposed.values())
    for action, each in standing.in_force.items():
        task = policy_text(each, unit)
        if each.interval and ends_all:
            said.append(_("Run to failure ends this task: {task}.", task=task))
        elif each.interval and action not in standing.proposed:
            said.append(_("This task stays until you withdraw it: {task}.", task=task))
    return " ".join(said)


def _saved(request: Request, pk: int) -> HttpResponse:
    refresh_soon()
    messages.success(request, _("Saved."))
    return redirect(url("policy", pk))


@with_results
def adopt(request: Request, results: LiveResults, pk: int) -> HttpResponse:
    """Adopt all the tasks of a part's decision at once."""

    def form_for(data: Any) -> tuple[Standing, DecisionForm] | None:
        standing = _standing_of(get_object_or_404(Part, pk=pk), results)
        if not (standing and standing.proposed):
            return None
        usual = policy_defaults(standing.part, results.analysis)["labour_hours"]
        hours = dict.fromkeys(standing.proposed, usual)
        hours |= {action: each.labour_hours for action, each in standing.policies.items()}
        return standing, DecisionForm(data, standing, hours)

    if request.method != "POST":
        found = form_for(None)
    else:
        with changing(request.user) as site:
            if (found := form_for(request.POST)) and found[1].is_valid():
                standing, form = found
                try:
                    with transaction.atomic():
                        hours, snapshot = form.labour_hours, results.snapshot
                        adoption.adopt_decision(standing, hours, snapshot, site, request.user)
                except ValidationError as error:
                    add_causes(form, error)
        if found and not found[1].errors:
            return _saved(request, pk)
    if found is None:
        messages.warning(request, _("The data recommend no task that can be adopted."))
        return redirect(url("policy", pk))
    standing, form = found
    return page(
        request,
        "form.html",
        _("Adopt the recommendation for {name}", name=standing.part.part),
        form=form,
        lead=_adoption_lead(standing, request.site.distance_unit),
        trail=_trail(standing.record),
        button=_("Adopt"),
        sections=_beside_a_form(standing, results),
        stale=results.stale_since,
    )


@with_results
def withdraw(request: Request, results: LiveResults, pk: int, action: str) -> HttpResponse:
    """End one of a part's adopted tasks, for a reason."""
    tasks = Policy.objects.filter(part=pk, action=action)
    stored, posted = get_object_or_404(tasks), request.method == "POST"
    form = WithdrawalForm(request.POST if posted else None, initial={"version": stored.version})
    if not adoption.is_last_safeguard(stored, results.snapshot):
        del form.fields["override"]
    if form.is_valid():
        given = form.cleaned_data
        try:
            with changing(request.user):
                check_version(current := get_object_or_404(tasks), given["version"])
                override = given.get("override", False)
                adoption.withdraw(current, given["reason"], results.snapshot, override=override)
        except (ValidationError, InputError) as error:
            add_causes(form, error)
        else:
            return _saved(request, pk)
    lead = _(
        "To be withdrawn: {task}. Its open requests lapse, and the catalogue keeps no interval "
        "for it.",
        task=policy_text(stored.rule, request.site.distance_unit),
    )
    return page(
        request,
        "form.html",
        _("Withdraw a task of {name}", name=stored.part.part),
        form=form,
        lead=lead,
        trail=_trail(stored.part),
        button=_("Withdraw"),
        sections=_beside_a_form(_standing_of(stored.part, results), results),
    )
