"""How a kind of record becomes a list, its filters and its form."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any

import django_filters
from django.contrib.admin.utils import get_fields_from_path
from django.db import models
from django.db.models import Q, QuerySet

from railrams.report.render.document import Cell, Tone
from railrams.tables.event_kinds import EventKind
from railrams.tables.schemas.move_table import MOVED, NO_PARENT
from railrams.web.forms.fields import Day, Moment, Name
from railrams.web.forms.records import RecordForm, form_for
from railrams.web.list_pages import Col
from railrams.web.rendering import url
from railrams.web.values import shown
from railrams.workspace import models as stored
from railrams.workspace.lazy_text import _
from railrams.workspace.records import moves
from railrams.workspace.storage.frames import content

_LONGEST_CELL = 80
_SHOWN_BY = {stored.Asset: "asset", stored.Part: "part", stored.User: "username"}
_TONES: dict[str, Tone] = {
    EventKind.FAILURE: "act",
    EventKind.DEFECT: "watch",
    "done": "fine",
    "signed-off": "fine",
}


class _NameFilter(django_filters.Filter):  # type: ignore[misc]
    field_class = Name


class _DayFilter(django_filters.Filter):  # type: ignore[misc]
    field_class = Day


def _since(rows: QuerySet[Any], name: str, day: Any) -> QuerySet[Any]:
    return rows.filter(**{f"{name}__gte": Moment().clean(day)})


def _until(rows: QuerySet[Any], name: str, day: Any) -> QuerySet[Any]:
    return rows.filter(**{f"{name}__lt": Moment().clean(day) + timedelta(days=1)})


def _on_asset(rows: QuerySet[Any], name: str, asset: str) -> QuerySet[Any]:
    """History goes by where an asset was at its date, and work to be done by where it is now."""
    if rows.model in (stored.Event, stored.Reading):
        return moves.while_inside(rows, asset)
    if (found := stored.Asset.objects.filter(asset=asset).first()) is None:
        return rows.none()
    if rows.model is stored.Move:
        return rows.filter(Q(asset=found) | Q(pk__in=moves.comings_and_goings(found)))
    return rows.filter(**{f"{name}__in": found.with_contents()})


def asset_link(name: str | None) -> str | Cell:
    """Show an asset that a record gives by its name alone."""
    if name == NO_PARENT:
        return str(_("taken out"))
    return Cell(name, href=url("asset-named", name=name)) if name else shown(None)


def cell_of(record: models.Model, name: str, *, whole: bool = False) -> str | Cell:
    """Show a field of a record, linked if it names another. Long text is cut unless `whole`."""
    # An asset from `Asset.placed` is shown where it is, not where it began.
    value = (
        getattr(record, f"{name}_then")
        if hasattr(record, f"{name}_then")
        else getattr(record, name)
    )
    if name == "parent" and isinstance(value, str):
        return asset_link(value)
    if isinstance(value, stored.TableRow):
        return Cell(str(value), href=url(f"{value.table}-detail", value.pk))
    if isinstance(value, stored.RepairRequest):
        return Cell(str(value), href=url("requests-detail", value.pk))
    if value is not None and (words := getattr(record, f"get_{name}_display", None)):
        return Cell(str(words()), tone=_TONES[value]) if value in _TONES else str(words())
    text = shown(value)
    return text if whole or len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…"


@dataclass(frozen=True)
class Listing:
    """The description of one kind of record, from which its pages and API routes are made.

    `columns`, `search`, `order` and `filters` are names of fields, separated by spaces. `read`,
    `write` and `delete` are the least roles, and None lets nobody. `empty` is the advice for an
    empty list, and `family` names the lists in its row of tabs.
    """

    name: str
    model: type[stored.Record]
    title: str
    columns: str
    search: str
    order: str
    filters: str = ""
    empty: str = ""
    read: str = "viewer"
    write: str | None = None
    delete: str | None = None
    family: tuple[str, ...] = ()
    custom_form: type[RecordForm] | None = None

    def field(self, name: str) -> Any:
        return get_fields_from_path(self.model, name)[-1]

    def _lookup(self, name: str) -> str:
        if self.model is stored.Asset and name in MOVED:
            return f"{name}_then"
        by = _SHOWN_BY.get(self.field(name).related_model)
        return f"{name}__{by}" if by else name

    @property
    def search_fields(self) -> list[str]:
        return [name if "__" in name else self._lookup(name) for name in self.search.split()]

    def rows(self) -> QuerySet[Any]:
        """Give every record in the list's order, with the records that it names."""
        related = [
            f.name for f in self.model._meta.fields if f.is_relation and f.name != "brought_by"
        ]
        every = moves.assets_now() if self.model is stored.Asset else self.model._default_manager
        rows = every.order_by(*self.order.split())
        if self.model is stored.SavedAnalysis:
            rows = rows.defer("inputs", "result", "content")
        return rows.select_related(*related) if related else rows

    @cached_property
    def cols(self) -> list[Col]:
        def column(name: str, first: bool) -> Col:
            def show(record: models.Model) -> str | Cell:
                cell = cell_of(record, name)
                if not first:
                    return cell
                href = url(f"{self.name}-detail", record.pk)
                return Cell(getattr(cell, "text", str(cell)), href=href)

            field = self.field(name)
            numeric = isinstance(field, models.FloatField | models.IntegerField) and not first
            return Col(self._lookup(name), field.verbose_name, show, numeric)

        return [column(name, n == 0) for n, name in enumerate(self.columns.split())]

    @cached_property
    def filter_set(self) -> Any:
        filters = {}
        for name in self.filters.split():
            field = self.field(name)
            if isinstance(field, models.DateField):
                filters["since"] = _DayFilter(name, method=_since, label=_("Since"))
                filters["until"] = _DayFilter(name, method=_until, label=_("Until"))
            elif field.choices:
                filters[name] = django_filters.ChoiceFilter(
                    name, choices=field.choices, label=field.verbose_name, empty_label="–"
                )
            elif self.model is stored.Event and name == "line":
                filters[name] = _NameFilter(
                    name, method=moves.while_on, kind=name, label=field.verbose_name
                )
            elif field.related_model is stored.Asset:
                filters["asset"] = _NameFilter(
                    name, method=_on_asset, kind="asset", label=field.verbose_name
                )
            else:
                filters[name] = _NameFilter(self._lookup(name), kind=name, label=field.verbose_name)
        return type("Filters", (django_filters.FilterSet,), filters)

    @cached_property
    def form(self) -> type[RecordForm]:
        """The form that adds or edits a record."""
        if self.custom_form:
            return self.custom_form
        cells = [
            name for name in content(self.name) if not name.startswith(("fmea_", "suggestions"))
        ]
        ordered = [each.name for each in self.model._meta.fields if each.name in (*cells, "order")]
        return form_for(self.model, ordered)
