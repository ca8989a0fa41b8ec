"""Each kind of record that has a list: its columns, its filters, and who may change it."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any

import django_filters
from django.contrib.admin.utils import get_fields_from_path
from django.db import models
from django.db.models import QuerySet

from railrams.language import N_
from railrams.report.render.document import Cell, Tone
from railrams.web.forms.fields import Day, Moment, Name
from railrams.web.forms.records import RecordForm, form_for
from railrams.web.forms.site import UserForm
from railrams.web.list_pages import Col
from railrams.web.rendering import url
from railrams.web.values import shown
from railrams.workspace import models as stored
from railrams.workspace.lazy_text import _
from railrams.workspace.storage.frames import MODELS, content

_CUT = 80
_SHOWN_BY = {stored.Asset: "asset", stored.Part: "part", stored.User: "username"}
_TONES: dict[str, Tone] = {
    "failure": "act",
    "defect": "watch",
    "done": "fine",
    "signed-off": "fine",
}


class _NameFilter(django_filters.Filter):  # type: ignore[misc]
    field_class = Name


class _DayFilter(django_filters.Filter):  # type: ignore[misc]
    field_class = Day


def _from(rows: QuerySet[Any], name: str, day: Any) -> QuerySet[Any]:
    return rows.filter(**{f"{name}__gte": Moment().clean(day)})


def _until(rows: QuerySet[Any], name: str, day: Any) -> QuerySet[Any]:
    return rows.filter(**{f"{name}__lt": Moment().clean(day) + timedelta(days=1)})


def _on_asset(rows: QuerySet[Any], name: str, asset: str) -> QuerySet[Any]:
    found = stored.Asset.objects.filter(asset=asset).first()
    return rows.filter(**{f"{name}__in": found.with_contents() if found else []})


def cell_of(record: models.Model, name: str, *, whole: bool = False) -> str | Cell:
    value = getattr(record, name)
    if isinstance(value, stored.TableRow):
        return Cell(str(value), href=url(f"{value.table}-detail", value.pk))
    if isinstance(value, stored.RepairRequest):
        return Cell(str(value), href=url("requests-detail", value.pk))
    if value is not None and (words := getattr(record, f"get_{name}_display", None)):
        return Cell(str(words()), tone=_TONES[value]) if value in _TONES else str(words())
    text = shown(value)
    return text if whole or len(text) <= _CUT else text[:_CUT] + "…"


@dataclass(frozen=True)
class Listing:
    """`columns`, `search` and `filters` are names of fields. A role of None lets nobody do that."""

    name: str
    model: type[stored.Record]
    title: str
    columns: str
    search: str
    order: str
    filters: str = ""
    empty: str = ""
    read: str = "viewer"
    write: str | None = "engineer"
    delete: str | None = "engineer"
    family: tuple[str, ...] = ()
    own_form: type[RecordForm] | None = None

    def field(self, name: str) -> Any:
        return get_fields_from_path(self.model, name)[-1]

    def _lookup(self, name: str) -> str:
        by = _SHOWN_BY.get(self.field(name).related_model)
        return f"{name}__{by}" if by else name

    @property
    def searched(self) -> list[str]:
        return [name if "__" in name else self._lookup(name) for name in self.search.split()]

    def rows(self) -> QuerySet[Any]:
        related = [
            each.name
            for each in self.model._meta.fields
            if each.is_relation and each.name != "batch"
        ]
        rows = self.model._default_manager.order_by(*self.order.split())
        if self.model is stored.SavedAnalysis:
            rows = rows.defer("inputs", "result", "content")
        return rows.select_related(*related) if related else rows

    @cached_property
    def cols(self) -> list[Col]:
        def column(name: str, first: bool) -> Col:
            def show(record: models.Model) -> str | Cell:
                cell = cell_of(record, name)
                return (
                    Cell(
                        getattr(cell, "text", str(cell)), href=url(f"{self.name}-detail", record.pk)
                    )
                    if first
                    else cell
                )

            own = self.field(name)
            return Col(
                self._lookup(name),
                own.verbose_name,
                show,
                isinstance(own, models.FloatField | models.IntegerField) and not first,
            )

        return [column(name, n == 0) for n, name in enumerate(self.columns.split())]

    @cached_property
    def filter_set(self) -> Any:
        filters = {}
        for name in self.filters.split():
            own = self.field(name)
            if isinstance(own, models.DateField):
                filters["since"] = _DayFilter(name, method=_from, label=_("Since"))
                filters["until"] = _DayFilter(name, method=_until, label=_("Until"))
            elif own.choices:
                filters[name] = django_filters.ChoiceFilter(
                    name, choices=own.choices, label=own.verbose_name, empty_label="–"
                )
            elif own.related_model is stored.Asset:
                filters["asset"] = _NameFilter(
                    name, method=_on_asset, kind="asset", label=own.verbose_name
                )
            else:
                filters[name] = _NameFilter(self._lookup(name), kind=name, label=own.verbose_name)
        return type("Filters", (django_filters.FilterSet,), filters)

    @cached_property
    def form(self) -> type[RecordForm]:
        if self.own_form:
            return self.own_form
        cells = [name for name in content(self.name) if not name.startswith("fmea_")]
        ordered = [each.name for each in self.model._meta.fields if each.name in (*cells, "order")]
        return form_for(self.model, ordered)


_IMPORT_OR_ADD = N_("Import a file, or add one by hand.")
_BILL, _CODES, _RUNNING = (
    ("trees", "bom", "rules"),
    ("segments", "codes", "by-code"),
    ("usage", "totals"),
)
TABS = {
    "worksheet": N_("Worksheet"),
    "fmea-tasks": N_("Matrix and tasks"),
    "trees": N_("Trees"),
    "by-code": N_("Failures by segment"),
}


def _table(
    name: str, title: str, columns: str, search: str, order: str, filters: str = "", **more: Any
) -> Listing:
    more.setdefault("empty", _IMPORT_OR_ADD)
    return Listing(name, MODELS[name], title, columns, search, order, filters, **more)


LISTINGS = {
    listing.name: listing
    for listing in (
        _table(
            "events",
            N_("Events"),
            "date asset kind part position code delay_minutes notes",
            "asset part code mode notes serial_off serial_on",
            "-date -id",
            "asset part kind date",
            write="technician",
        ),
        _table(
            "usage",
            N_("Meter readings"),
            "date asset distance hours cycles",
            "asset",
            "-date -id",
            "asset date",
            write="technician",
            family=_RUNNING,
        ),
        _table(
            "totals",
            N_("Period totals"),
            "period asset failures service_failures distance hours",
            "period asset",
            "-period asset",
            family=_RUNNING,
        ),
        _table(
            "assets",
            N_("Assets"),
            "asset parent type line in_service retired listed",
            "asset parent type line",
            "asset",
            "type line",
        ),
        _table(
            "parts",
            N_("Parts"),
            "part name number preventive_cost failure_cost current_interval stock",
            "part name number",
            "part",
        ),
        _table(
            "bom",
            N_("Rows of the bill"),
            "type subsystem unit part part_of position quantity lru",
            "type subsystem unit part",
            "id",
            "type subsystem part",
            family=_BILL,
        ),
        _table(
            "rules",
            N_("Rule sets"),
            "view order group type subsystem unit part position",
            "view group subsystem part",
            "order id",
            "view",
            family=_BILL,
        ),
        _table(
            "segments",
            N_("Six-segment codes"),
            "value segment description chargeable",
            "value description",
            "segment value",
            "segment",
            family=_CODES,
            empty=N_("Import a list, or load the starter set under Imports."),
        ),
        _table(
            "codes",
            N_("The depot's own codes"),
            "code description subsystem chargeable",
            "code description subsystem",
            "code",
            "subsystem",
            family=_CODES,
        ),
        _table(
            "fmea",
            N_("Failure modes"),
            "mode part effect cause severity_level occurrence_level consequence",
            "mode part effect cause",
            "id",
            "part consequence",
            family=("worksheet", "fmea-tasks", "fmea"),
        ),
        _table(
            "targets", N_("Targets"), "subsystem mdbf mdbsf mtbf mtbsf weight", "subsystem", "id"
        ),
        Listing(
            "policies",
            stored.Policy,
            N_("Policies"),
            "part kind",
            "part",
            "id",
            "kind",
            write=None,
            delete=None,
        ),
        Listing(
            "requests",
            stored.RepairRequest,
            N_("Repair requests"),
            "asset",
            "asset part note",
            "id",
            "asset part state",
            write=None,
            delete=None,
        ),
        Listing(
            "orders",
            stored.WorkOrder,
            N_("Work orders"),
            "request state assignee started completed outcome",
            "request__asset__asset request__part__part findings",
            "-id",
            "request__asset state",
            write=None,
            delete=None,
            empty=N_("Assign a planned request to a technician."),
        ),
        Listing(
            "guides",
            stored.Guide,
            N_("Guides"),
            "title kind part subsystem example withdrawn",
            "title part subsystem",
            "title",
            "kind part",
            write=None,
            delete=None,
            empty=N_("An engineer can write procedures and diagnoses here."),
        ),
        Listing(
            "saved",
            stored.SavedAnalysis,
            N_("Saved analyses"),
            "title author created program",
            "title author",
            "-id",
            write=None,
            empty=N_("Run an analysis, and save it to keep it as it is."),
        ),
        Listing(
            "tests",
            stored.DemonstrationTest,
            N_("Demonstration tests"),
            "title locked locked_by",
            "title",
            "-id",
            write=None,
            delete=None,
            empty=N_("Compare plans, and then write the terms."),
        ),
        Listing(
            "imports",
            stored.Import,
            N_("Imports"),
            "name created user state",
            "name user",
            "-id",
            "state",
            read="engineer",
            write=None,
            delete=None,
            empty=N_("Drop the depot's files above to begin."),
        ),
        Listing(
            "users",
            stored.User,
            N_("Users"),
            "username name role is_active last_login",
            "username name",
            "username",
            "role",
            read="administrator",
            write="administrator",
            delete=None,
            own_form=UserForm,
        ),
    )
}
