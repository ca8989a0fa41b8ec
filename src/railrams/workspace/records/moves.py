"""The stored moves: recording and checking one, and finding records by where their assets were."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Case, Q, QuerySet, Value, When

from railrams.language import N_, _
from railrams.notes import refusal
from railrams.tables.reading.whereabouts import EVER, INSTANT, NOW, Span, Whereabouts
from railrams.tables.schemas.move_table import MOVED, NO_PARENT
from railrams.workspace.models import Asset, Move, Workspace
from railrams.workspace.models.assets import cell_then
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


def assets_now() -> QuerySet[Any]:
    """`Asset.placed` for today, in which a car's own line or depot gives way to its trainset's."""
    if not Move.objects.exists():
        return Asset.placed()
    where, cells = stored_whereabouts(), {}
    for cell in MOVED[1:]:
        taken = defaultdict[str | None, list[int]](list)
        for pk, asset in names("assets").iter_rows():
            if (own := where.own(asset, cell)) and (now := where.inherited(asset, cell)) != own:
                taken[now].append(pk)
        cases = (When(pk__in=those, then=Value(now)) for now, those in taken.items())
        cells[f"{cell}_then"] = Case(*cases, default=cell_then(cell))
    placed: QuerySet[Any] = Asset.objects.annotate(parent_then=cell_then("parent"), **cells)
    return placed


def place_of(where: Whereabouts, asset: str, at: datetime = NOW) -> dict[str, str | None]:
    """An asset's parent, and the line and depot that its failures and running count for."""
    inherited = {cell: where.inherited(asset, cell, at) for cell in MOVED[1:]}
    return {"parent": where.own(asset, "parent", at)} | inherited


def stays_of(asset: Asset) -> list[Stay]:
    """Where an asset was at first and after each of its moves. With no moves, the list is empty."""
    if not (moves := list(asset.moves.order_by("date"))):
        return []
    where = stored_whereabouts()
    return [
        Stay(move, **place_of(where, asset.asset, move.date if move else EVER))
        for move in (None, *moves)
    ]


def comings_and_goings(asset: Asset) -> QuerySet[Move]:
    """The moves by which others came into an asset or left it, latest first."""
    where, name = stored_whereabouts(), asset.asset
    moves = Move.objects.filter(asset__asset__in=where.ever_inside(name)).exclude(parent=None)
    found = [
        pk
        for pk, other, date, parent in moves.values_list("pk", "asset__asset", "date", "parent")
        if name in (parent, where.own(other, "parent", date - INSTANT))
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
    return warnings + _why_idle(move)


def _why_idle(move: Move) -> list[str]:
    """Why a move would change nothing, or less than it says."""
    where, name = stored_whereabouts(), move.asset.asset
    given = {cell: value for cell in MOVED if (value := getattr(move, cell))}
    before = place_of(where, name, move.date - INSTANT)
    if not move.pk and all((before[cell] or NO_PARENT) == given[cell] for cell in given):
        return [_("{asset} was there already on that day.", asset=name)]
    parent = given.pop("parent", before["parent"])
    theirs = place_of(where, parent, move.date) if parent else {}
    if any(theirs.get(cell) not in (None, value) for cell, value in given.items()):
        advice = _(
            "{asset} has the line and depot of {parent} while it is inside that. Move {parent}, or "
            "take {asset} out.",
            asset=name,
            parent=parent,
        )
        return [advice]
    return []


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
