"""From the fleet to a line, a trainset and a car, and to a subsystem, a unit and a part."""

from collections.abc import Iterator

from django.http import HttpResponse

from railrams.fleet.indices.drill_down import Scope
from railrams.language import _
from railrams.report.fleet.indices.index_labels import LEVEL_NAMES
from railrams.report.render.document import Block, Link, Paragraph, Section
from railrams.web.access import Request
from railrams.web.list_pages import Col, frame_page
from railrams.web.navigation import Action
from railrams.web.pages.index_blocks import (
    as_table,
    index_columns,
    index_tiles,
    scope_url,
    trend_charts,
    with_results,
    worst_first,
)
from railrams.web.rendering import filled, page, url
from railrams.workspace.models import Asset, Part
from railrams.workspace.results.live import LiveResults

_ROWS = 20
LEVELS = ("line", "asset", "subsystem", "unit", "part", "position")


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


def _levels(results: LiveResults, scope: Scope) -> Iterator[str]:
    """The next level of the fleet, and the next of the train."""
    has_lines = not (scope.line or scope.asset) and results.indices(scope, "line").height
    yield "line" if has_lines else "asset"
    if scope.part:
        yield "position"
    elif not scope.subsystem:
        yield "subsystem" if results.indices(scope, "subsystem").height else "part"
    else:
        yield from ("part",) if scope.unit else ("unit", "part")


def _columns(results: LiveResults, scope: Scope, by: str) -> list[Col]:
    def href(key: str) -> str | None:
        return None if by == "position" else scope_url(scope._replace(**{by: key}))

    label = _("Car") if by == "asset" and scope.asset else _(LEVEL_NAMES[by])
    return index_columns(results.indices(scope, by), label, href, results.analysis)


def _below(results: LiveResults, scope: Scope, by: str, failures: int) -> Section | None:
    if (rows := results.indices(scope, by)).is_empty():
        return None
    columns, caption = (
        _columns(results, scope, by),
        _("Means are for one fitted item.") * (by == "position"),
    )
    if (unplaced := failures - rows["failures"].sum()) > 0:
        caption += " " + _(
            "{count:failure is|failures are} in none of these rows.", count=int(unplaced)
        )
    blocks: list[Block] = [as_table(worst_first(rows).head(_ROWS), columns, caption)]
    if by == "position" and unplaced > 0.1 * failures:
        blocks = [
            Paragraph(_("Too many of its failures name no position for positions to be compared."))
        ]
    else:
        blocks.append(
            Link(
                _("Sort, search or export all {count}", count=rows.height), scope_url(scope, by=by)
            )
        )
    return Section(str(columns[0].header), blocks, f"by-{by}")


@with_results
def drill_down(request: Request, results: LiveResults) -> HttpResponse:
    scope = Scope(*(request.GET.get(name) or None for name in Scope._fields))
    scope = scope._replace(line=None) if scope.asset else scope
    asset = Asset.objects.filter(asset=scope.asset).first() if scope.asset else None
    *trail, (title, _here) = _trail(scope, asset)
    if (by := request.GET.get("by")) in LEVELS:
        rows = worst_first(results.indices(scope, by))
        return frame_page(
            request,
            _(LEVEL_NAMES[by]),
            rows,
            _columns(results, scope, by),
            ["key"],
            trail=[*trail, (title, _here)],
            stale=results.stale_since,
        )
    own = results.indices(scope)
    failures = own["failures"][0] or 0 if own.height else 0
    tiles = index_tiles(results, scope) or [Paragraph(_("Nothing is recorded for this."))]
    sections = [
        Section(_("Indices"), [*tiles, *trend_charts(results, scope)], "indices"),
        *(_below(results, scope, level, failures) for level in _levels(results, scope)),
    ]
    actions = [Action(_("The asset's history"), url("assets-detail", asset.pk))] if asset else []
    if scope.part and (part := Part.objects.filter(part=scope.part).first()):
        actions.append(Action(_("The part's history"), url("parts-detail", part.pk)))
    lead = (
        _("Means are for this asset.")
        if scope.asset
        else _("Means are for one train, or other top-level asset.")
    )
    if own.height and own["per"][0] == "fleet":
        lead = _("Days between failures count all vehicles together.")
    return page(
        request,
        "page.html",
        title,
        lead=lead,
        trail=trail,
        actions=actions,
        sections=filled(sections),
        stale=results.stale_since,
    )
