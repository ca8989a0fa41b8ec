"""Each part's policy beside what the data recommend."""

from typing import Any

import polars as pl
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from railrams.fleet.maintenance.policies import KINDS
from railrams.language import N_, _, current_language
from railrams.report.fleet.parts.part_findings import finding
from railrams.report.render.document import Block, Cell, Finding, Paragraph, Section, Tone
from railrams.report.render.number_text import ABSENT, unit_of
from railrams.web.access import Request
from railrams.web.change_log import changes_section
from railrams.web.forms.maintenance import PolicyForm
from railrams.web.list_pages import Col, frame_page
from railrams.web.navigation import Action
from railrams.web.pages.with_results import with_results
from railrams.web.record_pages import facts, form_page
from railrams.web.rendering import non_empty, page, url
from railrams.web.values import shown
from railrams.workspace.maintenance.defaults import policy_defaults
from railrams.workspace.maintenance.policies import Standing, standings
from railrams.workspace.models import Part, Policy
from railrams.workspace.results.live import LiveResults
from railrams.workspace.storage.stored_notes import unpack_notes

_STATES: dict[str, tuple[str, Tone]] = {
    "flagged": (N_("no longer supported"), "act"),
    "none": (N_("none adopted"), "plain"),
    "override": (N_("engineer's override"), "watch"),
    "adopted": (N_("as recommended"), "fine"),
}


def _policy_text(
    kind: str | None, interval: float | None, meter: str | None, distance_unit: str
) -> str:
    if kind is None:
        return ABSENT
    return _(KINDS[kind]) + (
        f": {shown(float(interval))} {unit_of(meter, distance_unit)}" if interval and meter else ""
    )


def _row(standing: Standing, ids: dict[str, int], unit: str) -> dict[str, Any]:
    part, advice, policy, flagged, _unmetered = standing
    current = part.replacement.current_interval
    listed = (
        _policy_text("age", float(f"{current:.6g}"), part.meter, unit) + " *" if current else ABSENT
    )
    state = "none" if not policy else "override" if policy.overrides else "adopted"
    return {
        "id": ids.get(part.part),
        "part": part.part,
        "subsystem": part.subsystem,
        "in_force": _policy_text(policy.kind, policy.interval, policy.meter, unit)
        if policy
        else listed,
        "recommended": _policy_text(advice.kind, advice.interval, advice.meter, unit),
        "state": "flagged" if flagged else state,
    }


@with_results
def policies(request: Request, results: LiveResults) -> HttpResponse:
    """List each fitted part's policy beside its recommendation, the flagged ones first."""
    ids, unit = dict(Part.objects.values_list("part", "id")), request.site.distance_unit
    found = sorted(standings(results.snapshot), key=lambda each: not each.flagged)
    schema = {"id": pl.Int64} | dict.fromkeys(
        ("part", "subsystem", "in_force", "recommended", "state"), pl.String
    )
    frame = pl.DataFrame(
        [_row(each, ids, unit) for each in found if each.part.fitted], schema
    ).drop_nulls("id")
    columns = [
        Col("part", _("Part"), lambda row: Cell(row["part"], href=url("policy", row["id"]))),
        Col("in_force", _("In force"), lambda row: row["in_force"]),
        Col("recommended", _("Recommended now"), lambda row: row["recommended"]),
        Col(
            "state",
            _("State"),
            lambda row: Cell(_(_STATES[row["state"]][0]), tone=_STATES[row["state"]][1]),
        ),
    ]
    choices = {
        "state": (_("State"), {code: _(text) for code, (text, _tone) in _STATES.items()}),
        "subsystem": (_("Subsystem"), {}),
    }
    lead = _(
        "An interval changes only when an engineer adopts it. * marks the catalogue's interval, "
        "which holds until then."
    )
    return frame_page(
        request,
        _("Policies"),
        frame,
        columns,
        ["part"],
        choices,
        lead=lead,
        empty=_("Policies need a bill of materials."),
        stale=results.stale_since,
    )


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


def _standing_of(part: Part, results: LiveResults) -> Standing | None:
    return next((each for each in standings(results.snapshot) if each.part.part == part.part), None)


def _evidence_sections(standing: Standing | None, results: LiveResults) -> list[Section]:
    if standing is None:
        return []
    part, advice, policy, flagged, _unmetered = standing
    unit = results.analysis.distance_unit
    headline = (
        _policy_text(advice.kind, advice.interval, advice.meter, unit)
        if advice.kind
        else _("No recommendation.")
    )
    now: list[Block] = [
        Finding(headline, advice.reason.message, "act"),
        finding(part, results.analysis),
    ]
    if flagged:
        headline = _("Newer data no longer support the policy in force.")
        now.insert(0, Finding(headline, _("It stays as it is until you change it."), "watch"))
    if standing.unmetered:
        now.insert(0, unmetered_finding(standing))
    then: list[Block] = []
    if policy and (evidence := policy.evidence):
        advised = (
            _policy_text(evidence["kind"], evidence["interval"], evidence["meter"], unit)
            if evidence["kind"]
            else _("No recommendation.")
        )
        then = [
            Finding(advised, unpack_notes(evidence["reason"])[0].message),
            Paragraph(evidence["summary"][current_language()]),
        ]
    return non_empty(
        [
            Section(_("What the data say now"), now, "now"),
            Section(_("What they said when it was adopted"), then, "then"),
            changes_section(policy) if policy else None,
        ]
    )


@with_results
def policy(request: Request, results: LiveResults, pk: int) -> HttpResponse:
    """Show a part's policy, with what the data say now and said when it was adopted."""
    part = get_object_or_404(Part, pk=pk)
    standing, stored = _standing_of(part, results), Policy.objects.filter(part=part).first()
    actions = [Action(_("The part's history"), url("parts-detail", pk))]
    if standing and (advice := standing.advice).kind:
        proposed = {"kind": advice.kind, "interval": advice.interval, "meter": advice.meter}
        actions.append(
            Action(
                _("Adopt the recommendation"), url("policy-edit", pk, **proposed), "engineer", True
            )
        )
    actions.append(Action(_("Set another policy"), url("policy-edit", pk), "engineer"))
    shown_facts = facts(stored) if stored else [(_("Policy"), _("none adopted"))]
    trail = [(_("Policies"), url("policies"))]
    return page(
        request,
        "detail.html",
        part.part,
        facts=shown_facts,
        trail=trail,
        actions=actions,
        sections=_evidence_sections(standing, results),
    )


@with_results
def edit(request: Request, results: LiveResults, pk: int) -> HttpResponse:
    """Adopt a policy for a part. The address may propose its kind, interval and meter."""
    part = get_object_or_404(Part, pk=pk)
    standing, stored = _standing_of(part, results), Policy.objects.filter(part=part).first()
    initial: dict[str, Any] = {"part": part.part, "reason": None}
    if standing and not stored:
        initial |= policy_defaults(standing.part, results.analysis)
    if request.GET.get("kind"):
        initial |= {
            name: request.GET.get(name, "").removesuffix(".0")
            for name in ("kind", "interval", "meter")
            if name != "meter" or name in request.GET
        }
    return form_page(
        request,
        PolicyForm,
        stored,
        _("Policy for {name}", name=part.part),
        lambda _saved: url("policy", pk),
        given={"snapshot": results.snapshot, "initial": initial},
        trail=[(_("Policies"), url("policies")), (part.part, url("policy", pk))],
        button=_("Adopt"),
        sections=_evidence_sections(standing, results)[:1],
    )
