"""The pages of one asset, one part and one event."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.fleet.indices.drill_down import Scope
from railrams.language import _
from railrams.report.fleet.parts.part_findings import finding
from railrams.report.render.document import Block, Cell, Link, Section, Table
from railrams.report.render.number_text import ABSENT, amount, unit_of
from railrams.system import FailureCode
from railrams.tables.event_kinds import EventKind
from railrams.web.access import Request
from railrams.web.list_pages import Col, as_table
from railrams.web.listings import asset_link
from railrams.web.navigation import Action
from railrams.web.pages.index_blocks import index_tiles, scope_link, scope_url
from railrams.web.pages.with_results import results_if_any
from railrams.web.record_pages import detail_page, excerpt
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import url
from railrams.web.values import shown
from railrams.workspace.models import Asset, Event, OrderEvent, Part
from railrams.workspace.records import moves
from railrams.workspace.results.live import LiveResults
from railrams.workspace.results.queries import fitted_items

_MOST_FITTED = 500


def _related(name: str, most: int, without: str = "", **filters: object) -> list[Table]:
    return excerpt(name, LISTINGS[name].rows().filter(**filters), most, without)


def _excerpt_section(title: str, name: str, rows: list[Table], **query: object) -> Section:
    return Section(title, [*rows, Link(_("Show all"), url(name, **query))] if rows else [], name)


def _fitted_blocks(results: LiveResults, assets: list[Asset]) -> list[Block]:
    items = fitted_items(results.analysis, [each.asset for each in assets])
    if items.is_empty():
        return []

    def age(row: dict[str, Any]) -> str:
        unit = unit_of(row["meter"], results.analysis.distance_unit)
        return "≥ " * (row["age"] is None) + amount(row["age"] or row["run"], unit)

    def serial(row: dict[str, Any]) -> str | Cell:
        name = row["serial"]
        return Cell(name, href=url("serial", name=name, part=row["part"])) if name else ABSENT

    columns = [
        Col(None, _("Asset"), lambda row: row["asset"]),
        Col(None, _("Part"), lambda row: scope_link(row["part"], row)),
        Col(None, _("Position"), lambda row: row["position"]),
        *[Col(None, _("Serial"), serial)] * bool(items["serial"].count()),
        Col(None, _("Fitted"), lambda row: shown(row["fitted"])),
        Col(None, _("Age"), age, True),
    ]
    caption = _("≥ marks an item whose fitting date is unknown.")
    table = as_table(items.head(_MOST_FITTED).to_dicts(), columns, caption)
    return [Section(_("{count:item|items}", count=items.height), [table], folded=True)]


def _move_blocks(request: Request, record: Asset) -> list[Block]:
    """Give where an asset has been, and which others have come into it or left it."""
    blocks: list[Block] = []
    if stays := moves.stays_of(record):
        first = url("assets-edit", record.pk, first=1) if request.user.may("engineer") else None
        rows = [
            [
                Cell(shown(stay.move.date), href=url("moves-detail", stay.move.pk))
                if stay.move
                else Cell(_("at first"), href=first),
                asset_link(stay.parent),
                shown(stay.line),
                shown(stay.depot),
            ]
            for stay in stays
        ]
        blocks.append(Table([_("Holds from"), _("Parent"), _("Line"), _("Depot")], rows, 4))
    if others := excerpt("moves", moves.comings_and_goings(record), 20, "line depot"):
        blocks += [replace(others[0], caption=_("The assets that came into it or left it."))]
    return [*blocks, Link(_("Show all"), url("moves", asset=record.asset))] if blocks else []


def asset_named(request: Request) -> HttpResponse:
    """Go to the page of the asset that has a name."""
    found = get_object_or_404(Asset, asset=request.GET.get("name", "").replace("\0", ""))
    return redirect("assets-detail", found.pk)


def asset(request: Request, pk: int) -> HttpResponse:
    """Show an asset: its indices, what it holds, and its latest events and readings."""
    record, results = get_object_or_404(moves.assets_now(), pk=pk), results_if_any(request)
    contents = record.with_contents()
    scope, name = Scope(asset=record.asset), record.asset
    inside = _related("assets", 50, "parent listed", parent_then=name)
    events = excerpt("events", moves.while_inside(LISTINGS["events"].rows(), name), 15)
    readings = _related("usage", 5, "asset", asset=record)
    sections = [
        Section(_("Indices"), index_tiles(results, scope) if results else [], "indices"),
        Section(_("Inside it"), inside, "inside"),
        Section(_("Moves"), _move_blocks(request, record), "moves"),
        Section(_("Fitted now"), _fitted_blocks(results, contents) if results else [], "fitted"),
        _excerpt_section(_("Events"), "events", events, asset=name),
        _excerpt_section(_("Meter readings"), "usage", readings, asset=name),
    ]
    actions = [
        Action(_("Record a failure"), url("record-failure", asset=name), "technician", True),
        Action(
            _("Add a reading"),
            url("usage-add", asset=name, date=request.site.now().replace(second=0).isoformat()),
            "technician",
        ),
        Action(_("Record an overhaul"), url("record-overhaul", asset=name), "technician"),
        Action(_("Drill-down"), scope_url(scope)),
    ]
    stale = results and results.stale_since
    return detail_page(request, LISTINGS["assets"], record, sections, actions, stale=stale)


def part(request: Request, pk: int) -> HttpResponse:
    """Show a part: what the field says of it, its modes and guides, and its latest events."""
    record, results = get_object_or_404(Part, pk=pk), results_if_any(request)
    scope, name = Scope(part=record.part), record.part
    blocks: list[Block] = []
    if results:
        blocks += [
            finding(each, results.analysis) for each in results.analysis.parts if each.part == name
        ]
        blocks += index_tiles(results, scope)
        studies = {
            "fit": _("Life distributions"),
            "replace": _("Replacement"),
            "spares": _("Spares"),
            "extend": _("A longer interval"),
        }
        blocks += [Link(text, url("study", kind, part=name)) for kind, text in studies.items()]
    events = _related("events", 15, "part", part=record)
    sections = [
        Section(_("What the field shows"), blocks, "indices"),
        Section(_("Failure modes"), _related("fmea", 50, "part", part=record), "modes"),
        Section(_("Guides"), _related("guides", 20, "part", part=record), "guides"),
        Section(_("Where it is fitted"), _related("bom", 30, "part", part=record), "places"),
        _excerpt_section(_("Events"), "events", events, part=name),
    ]
    actions = [
        Action(_("Policy"), url("policy", pk)),
        Action(_("Fault finding"), url("help", part=name)),
        Action(_("Drill-down"), scope_url(scope)),
    ]
    stale = results and results.stale_since
    return detail_page(request, LISTINGS["parts"], record, sections, actions, stale=stale)


def event(request: Request, pk: int) -> HttpResponse:
    """Show an event, with the ways on to its serials, its fault and its work order."""
    record = get_object_or_404(Event, pk=pk)
    actions = [
        Action(_("Serial {name}", name=each), url("serial", name=each, part=record.part))
        for each in dict.fromkeys((record.serial_off, record.serial_on))
        if each
    ]
    if record.kind in (EventKind.FAILURE, EventKind.DEFECT):
        code = FailureCode.match(record.code or "", hyphens=True)
        fault = (
            {"symptom": code.symptom}
            if code
            else {"mode": record.mode, "text": None if record.part else record.code}
        )
        place = {"asset": record.asset, "part": record.part, "position": record.position}
        actions.append(Action(_("Fault finding"), url("help", part=record.part, **fault)))
        actions.append(Action(_("Ask for work"), url("requests-add", **place), "technician"))
    if record.scope:
        actions.append(Action(_("Parts in its scope"), url("scopes", scope=record.scope)))
    if work := OrderEvent.objects.filter(event=record).first():
        actions.append(Action(_("Work order"), url("orders-detail", work.order_id)))
    return detail_page(request, LISTINGS["events"], record, (), actions)
