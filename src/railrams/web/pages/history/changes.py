"""The page of all changes: who changed what, when, from what and to what."""

from typing import Any

from auditlog.models import LogEntry
from django.contrib.contenttypes.models import ContentType
from django.http import HttpResponse

from railrams.language import _
from railrams.report.render.document import Cell
from railrams.web.access import Request
from railrams.web.change_log import change_columns, changed_model
from railrams.web.list_pages import Col, list_download, list_page, search_and_sort
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import url
from railrams.workspace.models import Token, User


def _record_link(entry: Any) -> Cell:
    model = changed_model(entry)
    name = next((each.name for each in LISTINGS.values() if each.model is model), None)
    name = None if name == "policies" else name
    href = url(f"{name}-detail", entry.object_id) if name and entry.action != 2 else None
    return Cell(f"{model._meta.verbose_name}: {entry.object_repr[:80]}", href=href)


def changes(request: Request) -> HttpResponse:
    """List the changes. Only an administrator sees those of users and tokens."""
    columns = change_columns()
    columns.insert(3, Col("object_repr", _("Record"), _record_link))
    rows = LogEntry.objects.select_related("actor").order_by("-id")
    if not request.user.may("administrator"):
        rows = rows.exclude(
            content_type__in=ContentType.objects.get_for_models(User, Token).values()
        )
    rows = search_and_sort(
        request, rows, columns, ["object_repr", "actor__username", "actor__name"]
    )
    if "export" in request.GET:
        return list_download("changes", rows, columns)
    lead = _("The rows of an import are recorded once, with its files.")
    return list_page(request, _("Changes"), rows, columns, lead=lead)
