"""The drill-down: from the fleet to a line, depot, train or car, or a subsystem, unit or part."""

from collections.abc import Iterator

from django.http import HttpResponse

from railrams.fleet.history.assets.class_words import FIXED
from railrams.fleet.indices.drill_down import Scope
from railrams.language import _
from railrams.report.fleet.indices.index_labels import CLASS_NAMES, LEVEL_NAMES, means_are_for
from railrams.report.render.document import Block, Link, Paragraph, Section
from railrams.web.access import Request
from railrams.web.list_pages import Col, as_table, frame_page
from railrams.web.navigation import Action
from railrams.web.pages.index_blocks import index_columns, index_tiles, scope_url, trend_charts
from railrams.web.pages.with_results import results_page, with_results
from railrams.web.rendering import non_empty, url
from railrams.workspace.models import Asset, Part
from railrams.workspace.results.live import LiveResults
from railrams.workspace.results.rankings import (
    levels_below,
    place_now,
    unplaced_failures,
    worst_first,
)

_ROWS = 20
_LEVELS = ("line", "depot", "asset", "subsystem", "unit", "part", "position")


def _scope_asked(request: Request, results: LiveResults) -> Scope:
    scope = Scope(*(request.GET.get(name) or None for name in Scope._fields))
    classes = results.classes(scope)
    if scope.asset:
        scope = scope._replace(line=None, depot=None, asset_class=None)
    if scope.asset_class not in results.classes(Scope()):
        scope = scope._replace(asset_class=next(iter(classes), None))
    return scope


def _trail(scope: Scope, results: LiveResults) -> list[tuple[str, str]]:
    reached = Scope(asset_class=scope.asset_class)
    steps = [(_("Fleet"), Scope())]
    if scope.asset_class == FIXED:
        steps.append((_(CLASS_NAMES[FIXED]), reached))
    line, holders = place_now(results, scope.asset) if scope.asset else (scope.line, [])
    if line:
        steps.append((_("Line {name}", name=line), reached := reached._replace(line=line)))
    if scope.depot:
        reached = reached._replace(depot=scope.depot)
        steps.append((_("Depot {name}", name=scope.depot), reached))
    for each in holders:
        steps.append((each, reached := Scope(asset=each)))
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


def _other_class(results: LiveResults, scope: Scope) -> Iterator[Section]:
    """The headline of the class that the page is not about, if the scope holds any of it."""
    for name in results.classes(scope):
        if name != scope.asset_class:
            other = scope._replace(asset_class=name)
            link = Link(_("Drill-down"), scope_url(other))
            yield Section(_(CLASS_NAMES[name]), [*index_tiles(results, other), link], name)


@with_results
def drill_down(request: Request, results: LiveResults) -> HttpResponse:
    """Show a scope's indices and the levels below it, or the whole list of the level `by`."""
    scope = _scope_asked(request, results)
    asset = Asset.objects.filter(asset=scope.asset).first() if scope.asset else None
    *trail, (title, here) = _trail(scope, results)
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
    heading = (
        _(CLASS_NAMES[scope.asset_class]) if scope.asset_class and not scope.asset else _("Indices")
    )
    sections = [
        Section(heading, [*tiles, *trend_charts(results, scope)], "indices"),
        *(_level_section(results, scope, level) for level in levels_below(results, scope)),
        *_other_class(results, scope),
    ]
    actions = [Action(_("The asset's history"), url("assets-detail", asset.pk))] if asset else []
    if scope.part and (part := Part.objects.filter(part=scope.part).first()):
        actions.append(Action(_("The part's history"), url("parts-detail", part.pk)))
    lead = _("Means are for this asset.") if scope.asset else means_are_for(scope.asset_class)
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
