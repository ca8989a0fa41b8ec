"""Who changed what, when, from what and to what."""

from typing import Any

from auditlog.models import LogEntry
from django.contrib.contenttypes.models import ContentType
from django.db.models import Model, QuerySet
from django.http import HttpResponse

from railrams.language import N_, _, current_language
from railrams.report.render.document import Cell, Section, Table
from railrams.web.access import Request
from railrams.web.downloads import csv_download
from railrams.web.list_pages import Col, arranged, list_page, texts_of
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import url
from railrams.web.values import shown
from railrams.workspace.models import Token, User

_ACTIONS = {0: N_("added"), 1: N_("changed"), 2: N_("deleted")}


def _model(entry: Any) -> Any:
    return ContentType.objects.get_for_id(entry.content_type_id).model_class()


def _details(entry: Any) -> str:
    def value(field: Any, stored: object) -> str:
        if isinstance(stored, dict) and "summary" in stored:
            return str(stored["summary"][current_language()])
        words = dict(field.flatchoices).get(stored) if field and isinstance(stored, str) else None
        return str(words or shown(stored)).removesuffix(" 00:00:00")

    fields = {field.name: field for field in _model(entry)._meta.fields}
    pieces = []
    for name in sorted(entry.changes or {}, key=lambda name: [*fields, name].index(name)):
        before, after = (value(fields.get(name), each) for each in entry.changes[name])
        label = fields[name].verbose_name if name in fields else name
        pieces.append(f"{label}: {(after, f'{before} → {after}', before)[entry.action]}")
    return "; ".join(pieces)


def _record(entry: Any) -> Cell:
    model = _model(entry)
    name = next((each.name for each in LISTINGS.values() if each.model is model), None)
    name = None if name == "policies" else name
    href = url(f"{name}-detail", entry.object_id) if name and entry.action != 2 else None
    return Cell(f"{model._meta.verbose_name}: {entry.object_repr[:80]}", href=href)


def _columns() -> list[Col]:
    return [
        Col("timestamp", _("When"), lambda entry: shown(entry.timestamp)),
        Col("actor__username", _("Who"), lambda entry: str(entry.actor or _("system"))),
        Col("action", _("What was done"), lambda entry: _(_ACTIONS[entry.action])),
        Col(None, _("Before and after"), _details),
    ]


def changes_of(record: Model) -> QuerySet[Any]:
    kind = ContentType.objects.get_for_model(record)
    found: QuerySet[Any] = LogEntry.objects.filter(content_type=kind, object_id=record.pk)
    return found.select_related("actor").order_by("-id")


def changes_section(record: Model, most: int = 30) -> Section:
    columns = _columns()
    rows = [[column.show(entry) for column in columns] for entry in changes_of(record)[:most]]
    return Section(
        _("Changes"), [Table([c.header for c in columns], rows, 4)] if rows else [], "changes"
    )


def changes(request: Request) -> HttpResponse:
    columns = _columns()
    columns.insert(3, Col("object_repr", _("Record"), _record))
    rows = LogEntry.objects.select_related("actor").order_by("-id")
    if not request.user.may("administrator"):
        rows = rows.exclude(
            content_type__in=ContentType.objects.get_for_models(User, Token).values()
        )
    rows = arranged(request, rows, columns, ["object_repr", "actor__username", "actor__name"])
    if "export" in request.GET:
        return csv_download("changes", texts_of(rows.iterator(2000), columns))
    lead = _("The rows of an import are recorded once, with its files.")
    return list_page(request, _("Changes"), rows, columns, lead=lead)
