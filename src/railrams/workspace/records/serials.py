"""Where one physical item has been."""

from typing import NamedTuple

from django.db.models import Q

from railrams.tables.event_kinds import EventKind, renewing_kinds
from railrams.workspace.models import Event
from railrams.workspace.models.history import HAPPENED


class Spell(NamedTuple):
    """The time that a serial spent at one position.

    `place` is an event that names where it was. Either end may be missing from the log.
    """

    place: Event
    fitted: Event | None
    removed: Event | None


def serial_spells(serial: str) -> list[Spell]:
    """The spells of a serial, oldest first.

    A later renewal at its position ends a spell, whether or not it names the serial.
    """
    # Ignoring case altogether would pass the index by.
    spelt = {serial, serial.upper(), serial.lower()}
    named = Event.objects.filter(HAPPENED, Q(serial_on__in=spelt) | Q(serial_off__in=spelt))
    named = named.select_related("asset", "part")
    spells: list[Spell] = []
    for event in named.order_by("date", "id")[:1000]:
        if event.serial_off in spelt:
            ends = spells and spells[-1].removed is None and spells[-1].place.asset == event.asset
            fitted = spells.pop().fitted if ends else None
            spells.append(Spell(event, fitted, event))
        if event.serial_on in spelt:
            spells.append(Spell(event, event, None))
    return [spell._replace(removed=spell.removed or next_renewal(spell.place)) for spell in spells]


def next_renewal(fitting: Event) -> Event | None:
    """The first later event that puts another item in the place of this one."""
    kinds = renewing_kinds(repairable=bool(fitting.part and fitting.part.repairable))
    place = Q(asset=fitting.asset) & (Q(position=fitting.position) if fitting.position else Q())
    own = place & (Q(kind__in=kinds) | Q(serial_on__isnull=False))
    # One with no position renews them all, on the asset and on those inside it.
    around = fitting.asset.lineage() if fitting.asset else []
    whole = Q(asset__in=around, position=None, kind=EventKind.PREVENTIVE)
    later = Event.objects.filter(HAPPENED, own | whole, part=fitting.part, date__gt=fitting.date)
    later = later.exclude(result="no-fault-found", serial_on=None)
    return later.order_by("date").first()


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
