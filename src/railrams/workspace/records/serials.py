"""Where one physical item has been."""

from datetime import datetime
from typing import NamedTuple

from django.db.models import Q, QuerySet

from railrams.tables.event_kinds import EventKind, renewing_kinds
from railrams.tables.reading.whereabouts import Whereabouts
from railrams.workspace.models import Asset, Event, Move, Part, ScopeRow
from railrams.workspace.models.history import HAPPENED
from railrams.workspace.records.moves import stored_whereabouts

_MOST_EVENTS = 1000


class Spell(NamedTuple):
    """The time that a serial spent at one position.

    `place` is an event that names where it was. Either end may be missing from the log.
    """

    place: Event
    fitted: Event | None
    removed: Event | None


def spellings_of(serial: str) -> set[str]:
    """The forms in which to look for a serial. Ignoring case altogether would pass the index by."""
    return {serial, serial.upper(), serial.lower()}


def serial_spells(serial: str) -> list[Spell]:
    """The spells of a serial, oldest first.

    A later renewal at its position ends a spell, whether or not it names the serial.
    """
    return [
        spell._replace(removed=spell.removed or next_renewal(spell.place))
        for spell in _named_spells(serial)
    ]


def spells_between_overhauls(serial: str) -> list[Spell]:
    """As `serial_spells`, where an overhaul that names no other serial begins a new spell too.

    The lives take such an overhaul to have renewed the item and left it in place.
    """
    spells, named = [], _named_spells(serial)
    for n, (place, fitted, removed) in enumerate(named):
        later = (each.place for each in named[n + 1 :] if each.place.part == place.part)
        limit = removed or next(later, None)
        for each in renewals(place, after=fitted.date) if fitted else ():
            stays = each.kind == EventKind.OVERHAUL and not (each.serial_on or each.serial_off)
            if limit and (each.date > limit.date or (stays and each.date == limit.date)):
                break
            if stays:
                spells.append(Spell(place, fitted, each))
                fitted = each
            elif removed is None:
                removed = each
                break
        spells.append(Spell(place, fitted, removed))
    return spells


def _named_spells(serial: str) -> list[Spell]:
    """The spells as far as the events that name the serial tell them."""
    spelt = spellings_of(serial)
    named = Event.objects.filter(HAPPENED, Q(serial_on__in=spelt) | Q(serial_off__in=spelt))
    events = list(named.select_related("asset", "part").order_by("date", "id")[:_MOST_EVENTS])
    spells: list[Spell] = []
    open_at: dict[int | None, int] = {}
    while events:
        event = events.pop(_next_of(events, spelt, open_at))
        if event.serial_off in spelt:
            at = open_at.pop(event.part_id, None)
            if at is not None and _is_there(spells[at].place.asset, event):
                spells[at] = spells[at]._replace(removed=event)
            else:
                spells.append(Spell(event, None, event))
        if event.serial_on in spelt:
            open_at[event.part_id] = len(spells)
            spells.append(Spell(event, event, None))
    return spells


def _next_of(events: list[Event], spelt: set[str], open_at: dict[int | None, int]) -> int:
    """Of the earliest events, a removal while it is fitted: a swap is logged in any order."""
    for n, each in enumerate(events):
        if each.date > events[0].date:
            break
        if each.serial_off in spelt and each.part_id in open_at:
            return n
    return 0


def _is_there(asset: Asset | None, event: Event) -> bool:
    """Whether an event names the asset, or one that held it or lay inside it at the time."""
    if asset is None or event.asset is None or asset == event.asset:
        return asset == event.asset
    return event.asset in asset.lineage(event.date) or asset in event.asset.lineage(event.date)


def renewals(place: Event, after: datetime | None = None) -> list[Event]:
    """The events that put a new item at the asset, part and position of `place`, oldest first."""
    part, asset = place.part, place.asset
    kinds = [*renewing_kinds(repairable=bool(part and part.repairable)), EventKind.OVERHAUL]
    own = Q(asset=asset) & (Q(position=place.position) if place.position else Q())
    found = own & Q(part=part) & (Q(kind__in=kinds) | Q(serial_on__isnull=False))
    where = stored_whereabouts() if Move.objects.exclude(parent=None).exists() else None
    if asset and part:
        found |= Q(asset__asset__in=_ever_around(asset, where), position=None) & _of_all(part)
    events: QuerySet[Event] = Event.objects.filter(HAPPENED, found).select_related("asset")
    events = events.exclude(result="no-fault-found", serial_on=None)
    return [
        each
        for each in (events.filter(date__gt=after) if after else events).order_by("date", "id")
        if not (where and asset) or str(each.asset) in where.lineage(asset.asset, each.date)
    ]


def _ever_around(asset: Asset, where: Whereabouts | None) -> list[str]:
    return where.ever_around(asset.asset) if where else [each.asset for each in asset.lineage()]


def _of_all(part: Part) -> Q:
    """The work that, with no position, renews each item on its asset and on those inside it."""
    scopes = ScopeRow.objects.filter(part=part).values("scope")
    in_scope = Q(kind=EventKind.OVERHAUL, part=None, scope__in=scopes)
    return in_scope | Q(part=part, kind__in=[EventKind.PREVENTIVE, EventKind.OVERHAUL])


def next_renewal(fitting: Event) -> Event | None:
    """The first later event that renews the item in this place, or puts another there."""
    return next(iter(renewals(fitting, after=fitting.date)), None)


def fitted_elsewhere(fitting: Event) -> Event | None:
    """Where its serial is on record at some time during the spell that it begins."""
    end = next_renewal(fitting)
    for _place, fitted, removed in serial_spells(fitting.serial_on) if fitting.serial_on else ():
        if (
            fitted
            and fitted.part == fitting.part
            and (fitted.asset, fitted.position) != (fitting.asset, fitting.position)
            and (end is None or fitted.date < end.date)
            and (removed is None or removed.date > fitting.date)
        ):
            return fitted
    return None
