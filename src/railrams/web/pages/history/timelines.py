"""The history of one asset, one part or one serial."""

import polars as pl
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from railrams.fleet.indices.drill_down import Scope
from railrams.language import _
from railrams.report.fleet.parts.part_findings import finding
from railrams.report.render.document import Block, Cell, Link, Section, Table
from railrams.report.render.quantities import ABSENT, amount, unit_of
from railrams.system import FailureCode
from railrams.web.access import Request
from railrams.web.list_pages import Col
from railrams.web.navigation import Action
from railrams.web.pages.history.records import detail_page, excerpt
from railrams.web.pages.index_blocks import as_table, index_tiles, scope_url
from railrams.web.record_types import LISTINGS, cell_of
from railrams.web.rendering import page, url
from railrams.web.values import shown
from railrams.workspace.models import Asset, Event, OrderEvent, Part
from railrams.workspace.records.serials import serial_spells
from railrams.workspace.results.live import LiveResults, live_results

_MOST_FITTED = 500


def _usable(request: Request) -> LiveResults | None:
    results = live_results(request.site)
    return results if results and results.snapshot.analysis else None


def _listed(title: str, name: str, rows: list[Table], **query: object) -> Section:
    return Section(title, [*rows, Link(_("Show all"), url(name, **query))] if rows else [], name)


def _fitted(results: LiveResults, assets: list[Asset]) -> list[Block]:
    items, unit = results.analysis.items, results.analysis.distance_unit
    if (
        items.is_empty()
        or (
            items := items.filter(pl.col("asset").is_in([each.asset for each in assets]))
        ).is_empty()
    ):
        return []
    columns = [
        Col(None, _("Asset"), lambda row: row["asset"]),
        Col(
            None,
            _("Part"),
            lambda row: Cell(
                row["part"], href=scope_url(Scope(asset=row["asset"], part=row["part"]))
            ),
        ),
        Col(None, _("Position"), lambda row: row["position"]),
        Col(None, _("Fitted"), lambda row: shown(row["fitted"])),
        Col(
            None,
            _("Age"),
            lambda row: (
                "≥ " * (row["age"] is None)
                + amount(row["age"] or row["run"], unit_of(row["meter"], unit))
            ),
            True,
        ),
    ]
    table = as_table(
        items.sort("asset", "part", "position").head(_MOST_FITTED),
        columns,
        _("≥ marks an item whose fitting date is unknown."),
    )
    return [Section(_("{count:item|items}", count=items.height), [table], folded=True)]


def asset(request: Request, pk: int) -> HttpResponse:
    record, results = get_object_or_404(Asset, pk=pk), _usable(request)
    held = record.with_contents()
    scope, name = Scope(asset=record.asset), record.asset
    sections = [
        Section(_("Indices"), index_tiles(results, scope) if results else [], "indices"),
        Section(
            _("Inside it"),
            excerpt("assets", LISTINGS["assets"].rows().filter(parent=record), 50, "parent listed"),
            "inside",
        ),
        Section(_("Fitted now"), _fitted(results, held) if results else [], "fitted"),
        _listed(
            _("Events"),
            "events",
            excerpt("events", LISTINGS["events"].rows().filter(asset__in=held), 15),
            asset=name,
        ),
        _listed(
            _("Meter readings"),
            "usage",
            excerpt("usage", LISTINGS["usage"].rows().filter(asset=record), 5, "asset"),
            asset=name,
        ),
    ]
    actions = [
        Action(_("Record a failure"), url("record-failure", asset=name), "technician", True),
        Action(
            _("Add a reading"),
            url("usage-add", asset=name, date=request.site.now().replace(second=0).isoformat()),
            "technician",
        ),
        Action(_("Drill-down"), scope_url(scope)),
    ]
    return detail_page(
        request,
        LISTINGS["assets"],
        record,
        sections,
        actions,
        stale=results and results.stale_since,
    )


def part(request: Request, pk: int) -> HttpResponse:
    record, results = get_object_or_404(Part, pk=pk), _usable(request)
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
        }
        blocks += [Link(text, url("study", kind, part=name)) for kind, text in studies.items()]
    sections = [
        Section(_("What the field shows"), blocks, "indices"),
        Section(
            _("Failure modes"),
            excerpt("fmea", LISTINGS["fmea"].rows().filter(part=record), 50, "part"),
            "modes",
        ),
        Section(
            _("Guides"),
            excerpt("guides", LISTINGS["guides"].rows().filter(part=record), 20, "part"),
            "guides",
        ),
        Section(
            _("Where it is fitted"),
            excerpt("bom", LISTINGS["bom"].rows().filter(part=record), 30, "part"),
            "places",
        ),
        _listed(
            _("Events"),
            "events",
            excerpt("events", LISTINGS["events"].rows().filter(part=record), 15, "part"),
            part=name,
        ),
    ]
    return detail_page(
        request,
        LISTINGS["parts"],
        record,
        sections,
        [
            Action(_("Policy"), url("policy", pk)),
            Action(_("Fault finding"), url("help", part=name)),
            Action(_("Drill-down"), scope_url(scope)),
        ],
        stale=results and results.stale_since,
    )


def event(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Event, pk=pk)
    actions = [
        Action(_("Serial {name}", name=each), url("serial", name=each))
        for each in dict.fromkeys((record.serial_off, record.serial_on))
        if each
    ]
    if record.kind in ("failure", "defect"):
        code = FailureCode.match(record.code or "", hyphens=True)
        fault = (
            {"symptom": code.symptom}
            if code
            else {"mode": record.mode, "text": None if record.part else record.code}
        )
        place = {"asset": record.asset, "part": record.part, "position": record.position}
        actions.append(Action(_("Fault finding"), url("help", part=record.part, **fault)))
        actions.append(Action(_("Ask for work"), url("requests-add", **place), "technician"))
    if work := OrderEvent.objects.filter(event=record).first():
        actions.append(Action(_("Work order"), url("orders-detail", work.order_id)))
    return detail_page(request, LISTINGS["events"], record, (), actions)


def serial(request: Request) -> HttpResponse:
    name = request.GET.get("name", "")

    def dated(each: Event | None) -> str | Cell:
        return Cell(shown(each.date), href=url("events-detail", each.pk)) if each else ABSENT

    rows = [
        [
            *(cell_of(spell.place, key) for key in ("part", "asset", "position")),
            dated(spell.fitted),
            dated(spell.removed),
            cell_of(spell.removed, "kind")
            if spell.removed
            else Cell(_("still fitted"), tone="fine"),
        ]
        for spell in serial_spells(name)
    ]
    if not rows:
        raise Http404
    headers = [_("Part"), _("Asset"), _("Position"), _("Fitted"), _("Taken off"), _("Ended by")]
    section = Section(_("Where it has been"), [Table(headers, rows, 6)], "spells")
    return page(
        request,
        "page.html",
        _("Serial {name}", name=name),
        sections=[section],
        trail=[(_("Events"), url("events"))],
    )
