"""The page of one serial, with its whole life."""

from collections.abc import Iterator

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from railrams.language import _
from railrams.report.render.document import Block, Cell, Paragraph, Section, Table, Tile, Tiles
from railrams.report.render.number_text import ABSENT, amount, unit_of, whole
from railrams.web.access import Request
from railrams.web.change_log import changes_section
from railrams.web.listings import cell_of
from railrams.web.navigation import Action
from railrams.web.rendering import non_empty, page, url
from railrams.web.values import shown
from railrams.workspace.maintenance.serial_lives import AgedSpell, SerialLife, serial_lives
from railrams.workspace.models import Event, Serial


def _dated(event: Event | None) -> str | Cell:
    return Cell(shown(event.date), href=url("events-detail", event.pk)) if event else ABSENT


def _ending(each: AgedSpell, *, is_last: bool) -> str | Cell:
    if each.spell.removed:
        return cell_of(each.spell.removed, "kind")
    if each.retired:
        return _("asset retired")
    return (
        Cell(_("still fitted"), tone="fine") if is_last else Cell(_("not recorded"), tone="watch")
    )


def _rows(life: SerialLife, unit: str) -> Iterator[list[str | Cell]]:
    for each in life.spells:
        place, fitted, removed = each.spell
        yield [
            cell_of(place, "asset"),
            cell_of(place, "position"),
            _dated(fitted),
            shown(each.retired) if each.retired else _dated(removed),
            _ending(each, is_last=each is life.spells[-1]),
            amount(each.running, unit),
            amount(each.age, unit),
            whole(each.stored.days) if each.stored and each.stored.days else ABSENT,
        ]


def _blocks(life: SerialLife, distance_unit: str) -> list[Block]:
    if not life.spells:
        return [
            Paragraph(_("No event names it yet. Give it as the serial fitted when it goes in."))
        ]
    unit, last = unit_of(life.meter, distance_unit) if life.meter else "", life.spells[-1]
    place, _fitted, removed = last.spell
    where = " · ".join(str(each) for each in (place.asset, place.position) if each)
    since = last.spell.fitted if life.is_fitted else removed
    known = [each.running for each in life.spells if each.running is not None]
    running = "≥ " * (0 < len(known) < len(life.spells)) + amount(
        sum(known) if known else None, unit
    )
    tiles = [
        Tile(
            _("Where it is now"),
            where if life.is_fitted else _("asset retired") if last.retired else _("off the asset"),
            _("since {day}", day=shown(since.date)) if since else "",
        ),
        Tile(_("Age") if life.is_fitted else _("Age when taken off"), amount(last.age, unit)),
        Tile(_("Running in all"), running),
        Tile(_("Failures"), whole(sum(each.failures for each in life.spells))),
        Tile(_("Days in the store"), whole(life.days_in_store)),
    ]
    headers = [_("Asset"), _("Position"), _("Fitted"), _("Until"), _("Ended by"), _("Running")]
    headers += [_("Age at the end"), _("Days in the store after")]
    caption = _(
        "Its age stands still in the store. An overhaul renews it, and so does removal for a "
        "failure or a planned replacement, unless the part is repairable."
    )
    return [Tiles(tiles), Table(headers, list(_rows(life, unit)), 5, caption=caption)]


def _facts(life: SerialLife) -> list[tuple[str, str | Cell]]:
    part = Cell(life.part.part, href=url("parts-detail", life.part.pk)) if life.part else ABSENT
    supplier, batch = (life.listed.supplier, life.listed.batch) if life.listed else (None, None)
    return [(_("Part"), part), (_("Supplier"), shown(supplier)), (_("Batch"), shown(batch))]


def serial(request: Request, pk: int | None = None) -> HttpResponse:
    """Show the life of a listed serial or, with no `pk`, of the one that the query names."""
    record = None if pk is None else get_object_or_404(Serial, pk=pk)
    name = record.serial if record else request.GET.get("name", "").replace("\0", "")
    lives = serial_lives(name, request.site)
    part = record.part and record.part.part if record else request.GET.get("part")
    if not (life := next((e for e in lives if str(e.part) == part), lives[0] if lives else None)):
        raise Http404
    listed = record or life.listed
    actions = [
        Action(str(other.part), url("serial", name=name, part=other.part))
        for other in lives
        if other is not life and other.part
    ]
    actions.append(
        Action(_("Edit"), url("serials-edit", listed.pk), "engineer")
        if listed
        else Action(
            _("Give its supplier"), url("serials-add", serial=name, part=life.part), "engineer"
        )
    )
    sections = [
        Section(_("Where it has been"), _blocks(life, request.site.distance_unit), "spells"),
        changes_section(listed) if listed else None,
    ]
    return page(
        request,
        "detail.html",
        _("Serial {name}", name=life.serial),
        lead=_("Another part has an item with this number too.") if len(lives) > 1 else "",
        facts=_facts(life),
        actions=actions,
        sections=non_empty(sections),
        trail=[(_("Serials"), url("serials"))],
    )
