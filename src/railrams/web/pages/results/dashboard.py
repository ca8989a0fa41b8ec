"""The fleet at a glance: what needs attention, the indices, the trend and the worst subsystems."""

from collections.abc import Iterator

import polars as pl
from django.db.models import Count, Q
from django.http import HttpResponse

from railrams.fleet.indices.drill_down import Scope
from railrams.language import _
from railrams.report.fleet.indices import trend_and_target_sections
from railrams.report.fleet.indices.index_labels import LEVEL_NAMES
from railrams.report.render.document import Finding, Section
from railrams.web.access import Request
from railrams.web.pages.history.records import excerpt
from railrams.web.pages.index_blocks import (
    as_table,
    index_columns,
    index_tiles,
    scope_url,
    trend_charts,
    with_results,
    worst_first,
)
from railrams.web.pages.maintenance.policies import unmetered_finding
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import filled, page, url
from railrams.workspace.maintenance.due_requests import keep_up
from railrams.workspace.maintenance.policies import standings
from railrams.workspace.models import RepairRequest, WorkOrder, Workspace
from railrams.workspace.models.maintenance import HARMLESS, LIVE
from railrams.workspace.results.live import LiveResults

_WORST = 8


def _work(results: LiveResults, site: Workspace) -> Iterator[Finding]:
    live = RepairRequest.objects.filter(state__in=LIVE)
    late = Q(due_on__lt=site.now().date())
    counts = live.aggregate(
        late=Count("id", filter=late),
        grave=Count("id", filter=late & Q(urgency__lt=HARMLESS)),
        open=Count("id", filter=Q(state="open")),
    )
    if counts["late"] or counts["open"]:
        headline = _("{late} repair requests are overdue, and {open} are not planned.", **counts)
        body = _("{count} of the overdue bear on safety.", count=counts["grave"]) * bool(
            counts["grave"]
        )
        yield Finding(headline, body, "act", href=url("requests"))
    policies = standings(results.snapshot)
    for each in policies:
        if each.unmetered and each.policy:
            yield unmetered_finding(each, url("policy", each.policy.part_id))
    if flagged := [each.part.part for each in policies if each.flagged]:
        headline = _(
            "{count:policy is|policies are} no longer supported by the data.", count=len(flagged)
        )
        yield Finding(
            headline, _("{names}.", names=flagged), "watch", href=url("policies", state="flagged")
        )
    if waiting := WorkOrder.objects.filter(state="completed").count():
        yield Finding(
            _("{count:order waits|orders wait} to be signed off.", count=waiting),
            "",
            href=url("orders", state="completed"),
        )


def _attention(results: LiveResults) -> Iterator[Finding]:
    analysis, due = results.analysis, results.due
    if (
        due.height
        and (overdue := due.select("status", "bears_on_safety").filter(status="overdue")).height
    ):
        grave = int(overdue["bears_on_safety"].sum())
        body = _("{count} of them bear on safety.", count=grave) if grave else ""
        headline = _("{count:item is|items are} past the limit.", count=overdue.height)
        yield Finding(headline, body, "act", href=url("due", status="overdue"))
    missed = analysis.targets.filter(
        pl.coalesce(pl.col("recent_status").replace("no-data", None), "status") == "missed"
    )
    if missed.height:
        names = [
            _("Whole train") if key == "all" else key
            for key in missed["key"].unique(maintain_order=True)
        ]
        yield Finding(
            _("{count:target is|targets are} missed.", count=missed.height),
            _("{names}.", names=names),
            "act",
            "targets",
        )
    if higher := [mode.mode for mode in analysis.modes if mode.field_says == "higher"]:
        headline = _(
            "{count:mode occurs|modes occur} more often than the FMEA says.", count=len(higher)
        )
        yield Finding(
            headline, _("{names}.", names=higher), "watch", href=url("fmea-tasks") + "#fmea"
        )
    if warnings := [note for note in analysis.notes if note.level != "info"]:
        body = _("Chargeability was not supplied, so read the figures as incidents.") * any(
            n.code == "chargeability-not-supplied" for n in warnings
        )
        yield Finding(
            _("{count:doubt|doubts} about the data.", count=len(warnings)),
            body,
            "watch",
            href=url("data-notes"),
        )


def _worst(results: LiveResults) -> Section | None:
    for level in "subsystem", "part", "code", "asset":
        analysis = results.analysis
        rows = (
            analysis.indices.filter(level=level)
            if level == "code"
            else results.indices(Scope(), level)
        )
        if rows.height:
            break
    else:
        return None

    def href(key: str) -> str:
        return url("events", q=key) if level == "code" else scope_url(Scope(**{level: key}))

    columns = index_columns(rows, _(LEVEL_NAMES[level]), href, analysis)
    return Section(_("Most failures"), [as_table(worst_first(rows).head(_WORST), columns)], "worst")


@with_results
def dashboard(request: Request, results: LiveResults) -> HttpResponse:
    analysis = results.analysis
    if results.is_current:
        keep_up(results.snapshot, request.site)
    latest = LISTINGS["events"].rows().filter(kind="failure")
    sections = [
        Section(
            _("Needs attention"), [*_work(results, request.site), *_attention(results)], "attention"
        ),
        Section(
            _("Indices"),
            [*index_tiles(results, Scope()), *trend_charts(results, Scope())],
            "indices",
        ),
        trend_and_target_sections.targets(analysis) if analysis.targets.height else None,
        _worst(results),
        Section(_("Latest failures"), excerpt("events", latest, 8, "kind"), "latest"),
    ]
    lead = _("{first} to {last}", first=analysis.start, last=analysis.end) if analysis.start else ""
    return page(
        request,
        "page.html",
        _("Dashboard"),
        lead=lead,
        sections=filled(sections),
        stale=results.stale_since,
    )
