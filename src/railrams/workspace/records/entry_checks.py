"""Checks of a record that is entered by hand, against the records around it."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

import polars as pl
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet

from railrams.fleet.history.positions import position_names
from railrams.language import _
from railrams.tables.bom.bills import opened_bill
from railrams.tables.event_kinds import SCOPED_KINDS
from railrams.workspace.models import Asset, BillRow, Event, Reading, ScopeRow, Workspace
from railrams.workspace.models.history import HAPPENED
from railrams.workspace.storage.frames import as_read, load

# The scope of an overhaul that renews nothing.
NO_PARTS = "none"
EARLIEST = datetime(1900, 1, 1)
_SAME_FAILURE = timedelta(hours=24)


class Fitting(NamedTuple):
    """A place on an asset, under the names that the analysis gives it."""

    asset: Asset
    subsystem: str | None
    part: str
    position: str
    label: str


def fittings(asset: Asset, at: datetime | None = None) -> list[Fitting]:
    """Everything that the bill puts on the asset and on those inside it, at a moment or now."""
    assets = asset.with_contents(at)
    types = {each.type for each in assets if each.type}
    if (
        not types
        and BillRow.objects.values("type").distinct().count() == 1
        and not Asset.objects.exclude(type=None).exists()
    ):
        types = {BillRow.objects.values_list("type", flat=True)[0]}
        assets = [Asset(id=each.id, asset=each.asset, type=min(types)) for each in assets]
    rows = load("bom", BillRow.objects.filter(type__in=types or [""]).order_by("id"))
    bill = opened_bill(as_read("bom", rows), []).filter("lru")
    unnamed = bill.filter(pl.col("position").is_null())["part"].unique().to_list()
    logged = Event.objects.filter(part__part__in=unnamed, asset__listed=True).exclude(position=None)
    labels = logged.values_list("asset__type", "part__part", "position").distinct()
    names = [(kind or min(types), *rest) for kind, *rest in (labels if unnamed else ())]
    named = position_names(bill, names).sort("entry", maintain_order=True)
    places = named.select("type", "subsystem", "part", "position", "label").rows_by_key("type")
    return [Fitting(each, *row) for each in assets for row in places.get(each.type, ())]


def check_moment(
    asset: Asset | None, moment: datetime | None, site: Workspace, *, fitting: bool = False
) -> None:
    """Refuse a date at which the asset was not in service.

    A `fitting` may be earlier, since a part can be fitted in the works.
    """
    if moment is None:
        return
    if not EARLIEST <= moment <= site.now() + timedelta(days=1):
        raise ValidationError({"date": _("That date is in the future, or before 1900.")})
    lineage = asset.lineage(moment) if asset else []
    begins = next((each.in_service for each in lineage if each.in_service), None)
    ends = next((each.retired for each in lineage if each.retired), None)
    early = begins and moment < begins and not fitting
    if early or (ends and moment >= ends + timedelta(days=1)):
        cause = _("{asset} was not in service on that day.", asset=str(asset))
        raise ValidationError({"date": cause})


def check_position(event: Event, places: Iterable[Fitting] | None = None) -> None:
    """Refuse a position at which the bill does not put the event's part."""
    if not (event.asset and event.part and event.position):
        return
    places = places or fittings(event.asset, event.date)
    own = [each for each in places if each.part == event.part.part]
    if own and all(event.position not in each[3:] for each in own):
        names = list(dict.fromkeys(each.position for each in own))
        cause = _("Its positions on this asset are: {names}.", names=names)
        raise ValidationError({"position": cause})


def questions_on_scope(event: Event) -> list[str]:
    """Why an overhaul or a modification would have no effect on any part, if it would have none."""
    if event.kind not in SCOPED_KINDS:
        return [_("Only an overhaul or a modification has a scope.")] if event.scope else []
    if event.scope == NO_PARTS:
        return []
    if event.scope and not ScopeRow.objects.filter(scope=event.scope).exists():
        unknown = _('Which parts are in "{name}"? It has none under Scopes.', name=event.scope)
        return [unknown]
    if not (event.scope or event.part):
        return [
            _("Which parts does it cover? With no scope, its effect on their lives is unknown.")
        ]
    return []


def likely_duplicates(event: Event, since: datetime | None = None) -> QuerySet[Event]:
    """The stored events that may be this one.

    They are of the same kind and part, within a day of it or of the time `since`, on the asset or
    on one around it or inside it.
    """
    if event.asset is None:
        return Event.objects.none()
    related = [*event.asset.lineage(event.date)[1:], *event.asset.with_contents(event.date)]
    near = Event.objects.filter(
        HAPPENED,
        asset__in=related,
        kind=event.kind,
        date__range=((since or event.date) - _SAME_FAILURE, event.date + _SAME_FAILURE),
    )
    if event.part:
        near = near.filter(Q(part=event.part) | Q(part=None))
    if event.position:
        near = near.filter(Q(position=event.position) | Q(position=None))
    return near.exclude(pk=event.pk).select_related("asset", "part").order_by("-date")


def check_not_outranked(reading: Reading) -> None:
    """Refuse a new reading that a higher one at the same moment would overrule.

    Of two readings at one moment the higher counts, unless the meter was changed.
    """
    for meter in ("distance", "hours", "cycles"):
        if reading.pk or (value := getattr(reading, meter)) is None:
            continue
        read = Reading.objects.filter(asset=reading.asset).exclude(**{meter: None})
        before = read.filter(date__lt=reading.date).order_by("-date").values_list(meter).first()
        higher = read.filter(date=reading.date, **{f"{meter}__gt": value})
        if before and value >= before[0] and higher.exists():
            cause = _("A higher reading is stored for that moment. Correct that one instead.")
            raise ValidationError({meter: cause})


def warnings_about(reading: Reading) -> list[str]:
    """Why a reading looks mistyped, if it does.

    A meter that falls is a slip more often than it is a new meter.
    """
    others = Reading.objects.filter(asset=reading.asset).exclude(pk=reading.pk)
    warnings = []
    for meter in ("distance", "hours", "cycles"):
        if (value := getattr(reading, meter)) is None:
            continue
        read = others.exclude(**{meter: None}).values_list(meter, "date")
        before = list(read.filter(date__lte=reading.date).order_by("-date")[:13])
        after = read.filter(date__gt=reading.date).order_by("date").first()
        for known, day in (*before[:1], *filter(None, [after])):
            if known > value if day <= reading.date else known < value:
                warnings.append(_("On {day} the meter read {value:,.0f}.", day=day, value=known))
        if len(before) > 1 and (span := before[0][1] - before[-1][1]):
            days = max(reading.date - before[0][1], timedelta(days=3))
            if value - before[0][0] > 3 * (before[0][0] - before[-1][0]) * (days / span) > 0:
                warnings.append(
                    _("That is over three times its usual pace since {day}.", day=before[0][1])
                )
    return warnings
