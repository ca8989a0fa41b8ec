"""The routes that tell where an asset was on a day, and where a serial has been."""

from datetime import date, datetime, time, timedelta
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from ninja import Schema

from railrams.tables.reading.whereabouts import NOW
from railrams.web.access import Request
from railrams.web.api.base import REFUSALS, Bearer, api
from railrams.workspace.maintenance.serial_lives import AgedSpell, serial_lives
from railrams.workspace.models import Asset, Workspace
from railrams.workspace.records.moves import place_of, stored_whereabouts


class AssetPlace(Schema):
    """An asset's parent, line and depot, and what is inside it. A car has its trainset's line."""

    parent: str | None
    line: str | None
    depot: str | None
    contents: list[str]


class SerialSpell(Schema):
    """A time at one position. `running` and `age`, which is that at its end, are on the `meter`."""

    asset: str | None
    position: str | None
    fitted: str | None
    removed: str | None
    fitted_event: int | None
    removed_event: int | None
    ended_by: str | None
    running: float | None
    age: float | None
    failures: int
    days_in_store_after: float | None


class SerialItem(Schema):
    serial: str
    part: str | None
    supplier: str | None
    batch: str | None
    meter: str | None
    fitted_now: bool
    spells: list[SerialSpell]


class SerialItems(Schema):
    count: int
    items: list[SerialItem]


def _usual(answer: type[Schema], tag: str) -> dict[str, Any]:
    return {"auth": Bearer("viewer"), "response": {200: answer, **REFUSALS}, "tags": [tag]}


@api.get("/assets/{int:id}/place", **_usual(AssetPlace, "assets"))
def asset_place(request: Request, id: int, on: date | None = None) -> Any:
    """Give where an asset is after its moves, or where it was at the end of a day."""
    asset, at = (
        get_object_or_404(Asset, pk=id),
        datetime.combine(on, time(23, 59, 59)) if on else None,
    )
    place = place_of(stored_whereabouts(), asset.asset, at or NOW)
    return place | {"contents": [each.asset for each in asset.with_contents(at)[1:]]}


def _spell(each: AgedSpell) -> SerialSpell:
    place, fitted, removed = each.spell
    end = removed.date if removed else each.retired
    return SerialSpell(
        asset=place.asset.asset if place.asset else None,
        position=place.position,
        fitted=fitted.date.isoformat() if fitted else None,
        removed=end.isoformat() if end else None,
        fitted_event=fitted.pk if fitted else None,
        removed_event=removed.pk if removed else None,
        ended_by=removed.kind if removed else "retired" if each.retired else None,
        running=each.running,
        age=each.age,
        failures=each.failures,
        days_in_store_after=None if each.stored is None else each.stored / timedelta(days=1),
    )


@api.get("/serials/life", **_usual(SerialItems, "serials"))
def serial_life(request: Request, serial: str) -> Any:
    """Give the whole life of the item with a serial number: one for each part that has it."""
    items = [
        SerialItem(
            serial=life.serial,
            part=life.part.part if life.part else None,
            supplier=life.listed.supplier if life.listed else None,
            batch=life.listed.batch if life.listed else None,
            meter=life.meter,
            fitted_now=life.is_fitted,
            spells=list(map(_spell, life.spells)),
        )
        for life in serial_lives(serial.replace("\0", ""), Workspace.get())
    ]
    if not items:
        raise Http404
    return {"count": len(items), "items": items}
