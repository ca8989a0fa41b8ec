"""The fleet at a glance: what needs attention, the indices, the trend and the worst subsystems."""

from collections.abc import Iterator, Sequence

from django.http import HttpResponse

from railrams.fleet.history.assets.class_words import FIXED
from railrams.fleet.indices.drill_down import Scope
from railrams.language import N_, _
from railrams.report.fleet.indices import trend_and_target_sections
from railrams.report.fleet.indices.index_labels import (
    CLASS_NAMES,
    LEVEL_NAMES,
    class_title,
    plain_key,
)
from railrams.report.fleet.reconciliation_section import reconciliation_section
from railrams.report.render.document import Finding, Section, Tone
from railrams.web.access import Request
from railrams.web.list_pages import as_table
from railrams.web.pages.history.reconciliation import rows_url
from railrams.web.pages.index_blocks import index_columns, index_tiles, scope_url, trend_charts
from railrams.web.pages.maintenance.policy_sections import unmetered_finding
from railrams.web.pages.with_results import results_page, with_results
from railrams.web.record_pages import excerpt
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import non_empty, url
from railrams.workspace.maintenance.backlog import count_requests
from railrams.workspace.maintenance.due_requests import raise_if_outdated
from railrams.workspace.maintenance.standings import standings
from railrams.workspace.models import WorkOrder, Workspace
from railrams.workspace.models.history import true_failures
from railrams.workspace.results.live import LiveResults
from railrams.workspace.results.queries import count_overdue, targets_with
from railrams.workspace.results.rankings import broadest_level, worst_first

_WORST_ROWS = 8
_TARGET_FINDINGS: dict[str, tuple[str, Tone]] = {
    "missed": (N_("{count:target is|targets are} missed."), "act"),
    "undetermined": (N_("Blank cells leave {count:target|targets} open."), "watch"),
}


def _work_findings(results: LiveResults, site: Workspace) -> Iterator[Finding]:
    counts = count_requests(site.now().date())
    if counts["late"] or counts["open"]:
        headline = _("{late} repair requests are overdue, and {open} are not planned.", **counts)
        safety = counts["safety"]
        body = _("{count} of the overdue bear on safety.", count=safety) if safety else ""
        yield Finding(headline, body, "act", href=url("requests"))
    policies = standings(results.snapshot)
    for each in policies:
        if each.unmetered:
            yield unmetered_finding(each, url("policy", each.record.pk))
    if flagged := [each.part.part for each in policies if each.flagged]:
        headline = _(
            "{count:policy is|policies are} no longer supported by the data.", count=len(flagged)
        )
        yield Finding(
            headline, _("{names}.", names=flagged), "watch", href=url("policies", state="flagged")
        )
    if waiting := WorkOrder.objects.filter(state="completed").count():
        headline = _("{count:order waits|orders wait} to be signed off.", count=waiting)
        yield Finding(headline, "", href=url("orders", state="completed"))


def _analysis_findings(results: LiveResults) -> Iterator[Finding]:
    analysis, (overdue, safety) = results.analysis, count_overdue(results)
    if overdue:
        body = _("{count} of them bear on safety.", count=safety) if safety else ""
        headline = _("{count:item is|items are} past the limit.", count=overdue)
        yield Finding(headline, body, "act", href=url("due", status="overdue"))
    for status, (template, tone) in _TARGET_FINDINGS.items():
        if (targets := targets_with(analysis, status)).height:
            names = [
                _("Whole train") if key == "all" else key
                for key in targets["key"].unique(maintain_order=True)
            ]
            headline = _(template, count=targets.height)
            yield Finding(headline, _("{names}.", names=names), tone, "targets")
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
        headline = _("{count:warning|warnings} about the data.", count=len(warnings))
        yield Finding(headline, body, "watch", href=url("data-notes"))


def _anchor(name: str, asset_class: str | None) -> str:
    return f"{name}-{FIXED}" if asset_class == FIXED else name


def _indices(results: LiveResults, asset_class: str | None) -> Section:
    scope = Scope(asset_class=asset_class)
    blocks = [*index_tiles(results, scope), *trend_charts(results, scope)]
    title = _(CLASS_NAMES[asset_class]) if asset_class else _("Indices")
    return Section(title, blocks, _anchor("indices", asset_class))


def _most_failures(results: LiveResults, asset_class: str | None) -> Section | None:
    if (found := broadest_level(results, asset_class)) is None:
        return None
    level, rows = found

    def href(key: str) -> str:
        if level == "code":
            return url("events", q=plain_key(key))
        return scope_url(Scope(**{level: key}, asset_class=asset_class))

    columns = index_columns(rows, _(LEVEL_NAMES[level]), href, results.analysis)
    table = as_table(worst_first(rows).head(_WORST_ROWS).to_dicts(), columns)
    return Section(
        class_title(_("Most failures"), asset_class), [table], _anchor("worst", asset_class)
    )


@with_results
def dashboard(request: Request, results: LiveResults) -> HttpResponse:
    """Show the dashboard, having raised any requests that have come due."""
    analysis = results.analysis
    if results.is_current:
        raise_if_outdated(results.snapshot, request.site)
    latest = LISTINGS["events"].rows().filter(true_failures())
    findings = [*_work_findings(results, request.site), *_analysis_findings(results)]
    classes: Sequence[str | None] = results.classes(Scope()) or [None]
    sections = [
        Section(_("Needs attention"), findings, "attention"),
        *(_indices(results, name) for name in classes),
        trend_and_target_sections.targets(analysis) if analysis.targets.height else None,
        *(_most_failures(results, name) for name in classes),
        Section(_("Latest failures"), excerpt("events", latest, 8, "kind"), "latest"),
        reconciliation_section(results.snapshot.outcomes, rows_url),
    ]
    lead = _("{first} to {last}", first=analysis.start, last=analysis.end) if analysis.start else ""
    return results_page(request, results, _("Dashboard"), lead=lead, sections=non_empty(sections))
