"""Entries of the record of changes, as rows of a table."""

from typing import Any

from auditlog.models import LogEntry
from django.contrib.contenttypes.models import ContentType
from django.db.models import Model, QuerySet

from railrams.language import N_, _, current_language
from railrams.report.render.document import Section
from railrams.web.list_pages import Col, as_table
from railrams.web.values import shown

_ACTIONS = {0: N_("added"), 1: N_("changed"), 2: N_("deleted")}


def changed_model(entry: Any) -> Any:
    """Give the model of the record that an entry is about."""
    return ContentType.objects.get_for_id(entry.content_type_id).model_class()


def _details(entry: Any) -> str:
    def value(field: Any, stored: object) -> str:
        if isinstance(stored, dict) and "summary" in stored:
            return str(stored["summary"][current_language()])
        words = dict(field.flatchoices).get(stored) if field and isinstance(stored, str) else None
        return str(words or shown(stored)).removesuffix(" 00:00:00")

    fields = {field.name: field for field in changed_model(entry)._meta.fields}
    pieces = []
    for name in sorted(entry.changes or {}, key=lambda name: [*fields, name].index(name)):
        before, after = (value(fields.get(name), each) for each in entry.changes[name])
        label = fields[name].verbose_name if name in fields else name
        pieces.append(f"{label}: {(after, f'{before} → {after}', before)[entry.action]}")
    return "; ".join(pieces)


def change_columns() -> list[Col]:
    """Give the columns that say when, who, what was done, and the values before and after."""
    return [
        Col("timestamp", _("When"), lambda entry: shown(entry.timestamp)),
        Col("actor__username", _("Who"), lambda entry: str(entry.actor or _("system"))),
        Col("action", _("What was done"), lambda entry: _(_ACTIONS[entry.action])),
        Col(None, _("Before and after"), _details),
    ]


def changes_section(record: Model, most: int = 30) -> Section:
    """List a record's latest changes."""
    kind = ContentType.objects.get_for_model(record)
    return entries_section(LogEntry.objects.filter(content_type=kind, object_id=record.pk), most)


def entries_section(entries: QuerySet[Any], most: int = 30) -> Section:
    """List the latest of these entries."""
    table = as_table(entries.select_related("actor").order_by("-id")[:most], change_columns())
    return Section(_("Changes"), [table] if table.rows else [], "changes")
