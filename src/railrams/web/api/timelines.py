"""The routes that tell where an asset was on a day."""

from datetime import date, datetime, time
from typing import Any

from django.shortcuts import get_object_or_404
from ninja import Schema

from railrams.tables.reading.whereabouts import NOW
from railrams.web.access import Request
from railrams.web.api.base import REFUSALS, Bearer, api
from railrams.workspace.models import Asset
from railrams.workspace.records.moves import place_of, stored_whereabouts


class AssetPlace(Schema):
    """An asset's parent, line and depot, and all that is inside it. A car has its trainset's line."""

    parent: str | None
    line: str | None
    depot: str | None
    contents: list[str]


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
