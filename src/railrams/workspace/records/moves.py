"""The stored moves: recording and checking one, and finding records by where their assets were."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Case, Q, QuerySet, When

from railrams.language import N_, _
from railrams.notes import refusal
from railrams.tables.reading.whereabouts import EVER, NOW, Span, Whereabouts
from railrams.tables.schemas.move_table import MOVED, NO_PARENT
from railrams.workspace.models import Asset, Move, Workspace
from railrams.workspace.records.entry_checks import check_moment
from railrams.workspace.storage.frames import load, names


class Stay(NamedTuple):
    """An asset's parent, line and depot from a `move` on. Its first stay has none."""

    move: Move | None
    parent: str | None
    line: str | None
    depot: str | None


def stored_whereabouts() -> Whereabouts:
    return Whereabouts(load("assets"), load("moves"))


def stays_of(asset: Asset) -> list[Stay]:
    """Where an asset has been, oldest first."""
    stays = [Stay(None, asset.parent.asset if asset.parent else None, asset.line, asset.depot)]
    for move in asset.moves.order_by("date"):
        parent, line, depot = (getattr(move, c) or getattr(stays[-1], c) for c in MOVED)
        stays.append(Stay(move, None if parent == NO_PARENT else parent, line, depot))
    return stays


def comings_and_goings(asset: Asset) -> QuerySet[Move]:
    """The moves by which others came into an asset or left it, latest first."""
    where, name = stored_whereabouts(), asset.asset
    moves = Move.objects.filter(asset__asset__in=where.ever_inside(name)).exclude(parent=None)
    found = [
        pk
        for pk, other, date, parent in moves.values_list("pk", "asset__asset", "date", "parent")
        if name in (parent, where.own(other, "parent", date - timedelta(seconds=1)))
    ]
    return Move.objects.filter(pk__in=found).select_related("asset").order_by("-date", "-id")


def move_from(asset: Asset, date: datetime, cells: Mapping[str, str | None]) -> Move:
    """The unsaved move that gives an asset these cells from a date. It may add to a stored one."""
    move = asset.moves.filter(date=date).first() or Move(asset=asset, date=date)
    for cell, value in cells.items():
        if value is None and cell != "parent":
            raise ValidationError({cell: _("A move cannot empty this. Give the new one.")})
        setattr(move, cell, value or NO_PARENT)
    return move


def check_move(move: Move, site: Workspace) -> list[str]:
    """Refuse a move that cannot have happened, and give the warnings on one that is odd."""
    asset, warnings = move.asset, []
    check_moment(None, move.date, site)
    if not _in_service(asset, move.date):
        cause = _("{asset} was not in service on that day.", asset=str(asset))
        raise ValidationError({"date": cause})
    if move.parent == asset.asset:
        raise ValidationError({"parent": _("An asset cannot be inside itself.")})
    parent = Asset.objects.filter(asset=move.parent).first() if move.parent else None
    if parent and not _in_service(parent, move.date):
        cause = _("{asset} was not in service on that day.", asset=str(parent))
        if parent.retired and move.date > parent.retired:
            raise ValidationError({"parent": cause})
        # A new trainset is formed before it enters service.
        warnings.append(cause)
    given = {cell: value for cell in MOVED if (value := getattr(move, cell))}
    before = asset.place(move.date - timedelta(seconds=1))
    if not move.pk and all((before[cell] or NO_PARENT) == given[cell] for cell in given):
        warnings.append(_("{asset} was there already on that day.", asset=str(asset)))
    return warnings


def _in_service(asset: Asset, moment: datetime) -> bool:
    """By its own dates alone, since those of a parent end with the move out of it."""
    early = asset.in_service and moment < asset.in_service
    return not (early or (asset.retired and moment >= asset.retired + timedelta(days=1)))


def overtaken_by(move: Move, cells: Iterable[str]) -> Move | None:
    """The first later move that sets one of these cells again."""
    again = Q(*((f"{cell}__isnull", False) for cell in cells), _connector=Q.OR)
    return move.asset.moves.filter(again, date__gt=move.date).order_by("date").first()


def refuse_circles(where: Whereabouts | None = None) -> None:
    """Refuse assets and moves by which an asset is ever inside itself. By default, those stored."""
    if where is None and not Move.objects.exclude(parent=None).exists():
        return
    if (circle := (where or stored_whereabouts()).first_circle()) and circle[0] != EVER:
        template = N_("From {day}, these assets would be inside themselves: {names}.")
        raise refusal("asset-cycle", template, day=str(circle[0].date()), names=circle[1])


def while_inside(rows: QuerySet[Any], asset: str) -> QuerySet[Any]:
    """The dated records of an asset, and of those that were inside it at their date."""
    where = stored_whereabouts()
    inside = _while(where, where.ever_inside(asset), lambda a, at: asset in where.lineage(a, at))
    return rows.filter(inside)


def while_on(rows: QuerySet[Any], cell: str, name: str) -> QuerySet[Any]:
    """The events of the assets that were on a line, or of a depot, at their date.

    An event's own line counts where its asset has none.
    """
    where, assets = stored_whereabouts(), names("assets")["name"]
    found = _while(where, assets, lambda asset, at: where.inherited(asset, cell, at) == name)
    if cell == "line":
        unplaced = _while(where, assets, lambda asset, at: not where.inherited(asset, cell, at))
        found |= Q(line=name) & (Q(asset=None) | unplaced)
    return rows.filter(found)


def _while(where: Whereabouts, assets: Iterable[str], holds: Callable[[str, datetime], bool]) -> Q:
    """The records at whose date something `holds` of their asset."""
    ids, during = dict(names("assets")["name", "id"].rows()), defaultdict[Span, list[int]](list)
    for asset in filter(ids.__contains__, assets):
        for span in where.spans(asset, holds):
            during[span].append(ids[asset])
    always = Q(asset__in=during.pop((EVER, NOW), []))
    # SQLite limits how many conditions may be joined by "or", but not how many cases there are.
    cases = [
        When(Q(asset__in=those, **_between(*span)), then=True) for span, those in during.items()
    ]
    moved = Q(asset__in={pk for those in during.values() for pk in those})
    return always | (moved & Q(Case(*cases, default=False))) if cases else always


def _between(since: datetime, until: datetime) -> dict[str, datetime]:
    ends = {"date__gte": since, "date__lt": until}
    return {lookup: moment for lookup, moment in ends.items() if moment not in (EVER, NOW)}
