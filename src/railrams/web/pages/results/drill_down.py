"""The drill-down: from the fleet to a line, a train and a car, or a subsystem, unit and part."""

from django.http import HttpResponse

from railrams.fleet.indices.drill_down import Scope
from railrams.language import _
from railrams.report.fleet.indices.index_labels import LEVEL_NAMES
from railrams.report.render.document import Block, Link, Paragraph, Section
from railrams.web.access import Request
from railrams.web.list_pages import Col, as_table, frame_page
from railrams.web.navigation import Action
from railrams.web.pages.index_blocks import index_columns, index_tiles, scope_url, trend_charts
from railrams.web.pages.with_results import results_page, with_results
from railrams.web.rendering import non_empty, url
from railrams.workspace.models import Asset, Part
from railrams.workspace.results.live import LiveResults
from railrams.workspace.results.rankings import levels_below, unplaced_failures, worst_first

_ROWS = 20
_LEVELS = ("line", "asset", "subsystem", "unit", "part", "position")


def _trail(scope: Scope, asset: Asset | None) -> list[tuple[str, str]]:
    steps, reached = [(_("Fleet"), Scope())], Scope()
    lineage = asset.lineage()[::-1] if asset else []
    if line := scope.line or next((each.line for each in lineage if each.line), None):
        steps.append((_("Line {name}", name=line), reached := Scope(line)))
    for each in lineage:
        steps.append((each.asset, reached := Scope(asset=each.asset)))
    for name, value in scope.structure.items():
        steps.append((value, reached := reached._replace(**{name: value})))
    return [(text, scope_url(each)) for text, each in steps]


def _columns(results: LiveResults, scope: Scope, by: str) -> list[Col]:
    def href(key: str) -> str | None:
        return None if by == "position" else scope_url(scope._replace(**{by: key}))

    label = _("Car") if by == "asset" and scope.asset else _(LEVEL_NAMES[by])
    return index_columns(results.indices(scope, by), label, href, results.analysis)


def _level_section(results: LiveResults, scope: Scope, by: str) -> Section | None:
    if (rows := results.indices(scope, by)).is_empty():
        return None
    columns = _columns(results, scope, by)
    unplaced, comparable = unplaced_failures(results, scope, by)
    caption = _("Means are for one fitted item.") if by == "position" else ""
    if unplaced > 0:
        caption += " " + _("{count:failure is|failures are} in none of these rows.", count=unplaced)
    blocks: list[Block] = [
        as_table(worst_first(rows).head(_ROWS).to_dicts(), columns, caption),
        Link(_("Sort, search or export all {count}", count=rows.height), scope_url(scope, by=by)),
    ]
    if not comparable:
        blocks = [
            Paragraph(_("Too many of its failures name no position for positions to be compared."))
        ]
    return Section(str(columns[0].header), blocks, f"by-{by}")


@with_results
def drill_down(request: Request, results: LiveResults) -> HttpResponse:
    """Show a scope's indices and the levels below it, or the whole list of the level `by`."""
    scope = Scope(*(request.GET.get(name) or None for name in Scope._fields))
    scope = scope._replace(line=None) if scope.asset else scope
    asset = Asset.objects.filter(asset=scope.asset).first() if scope.asset else None
    *trail, (title, here) = _trail(scope, asset)
    if (by := request.GET.get("by")) in _LEVELS:
        rows = worst_first(results.indices(scope, by))
        return frame_page(
            request,
            _(LEVEL_NAMES[by]),
            rows,
            _columns(results, scope, by),
            ["key"],
            trail=[*trail, (title, here)],
            stale=results.stale_since,
        )
    overall = results.indices(scope)
    tiles = index_tiles(results, scope) or [Paragraph(_("Nothing is recorded for this."))]
    sections = [
        Section(_("Indices"), [*tiles, *trend_charts(results, scope)], "indices"),
        *(_level_section(results, scope, level) for level in levels_below(results, scope)),
    ]
    actions = [Action(_("The asset's history"), url("assets-detail", asset.pk))] if asset else []
    if scope.part and (part := Part.objects.filter(part=scope.part).first()):
        actions.append(Action(_("The part's history"), url("parts-detail", part.pk)))
    lead = (
        _("Means are for this asset.")
        if scope.asset
        else _("Means are for one train, or other top-level asset.")
    )
    if overall.height and overall["per"][0] == "fleet":
        lead = _("Days between failures count all vehicles together.")
    return results_page(
        request,
        results,
        title,
        lead=lead,
        trail=trail,
        actions=actions,
        sections=non_empty(sections),
    )
