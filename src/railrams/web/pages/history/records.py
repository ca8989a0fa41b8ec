"""Listing, showing, editing and deleting any kind of record."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.language import _
from railrams.web.access import Request
from railrams.web.downloads import csv_download
from railrams.web.forms.moves import AssetEditForm
from railrams.web.forms.workspace_settings import SettingsForm
from railrams.web.list_pages import list_download, list_page, search_and_sort
from railrams.web.listings import Listing
from railrams.web.navigation import Action
from railrams.web.record_pages import detail_page, facts, form_page, tabs
from railrams.web.rendering import page, url
from railrams.workspace.models import Asset, FailureMode
from railrams.workspace.records.editing import delete_record
from railrams.workspace.records.exports import as_file
from railrams.workspace.records.spellings import SPELT, suggestions
from railrams.workspace.results.live import refresh_soon
from railrams.workspace.storage.frames import MODELS, load
from railrams.workspace.storage.transactions import changing, check_version


def list_view(
    request: Request, listing: Listing, among: QuerySet[Any] | None = None, **values: Any
) -> HttpResponse:
    """List or export the records of one kind, or only those `among` some rows."""
    filters = listing.filter_set(request.GET, listing.rows() if among is None else among)
    rows = search_and_sort(
        request,
        filters.qs if filters.is_valid() else listing.rows().none(),
        listing.cols,
        listing.search_fields,
    )
    if "export" in request.GET:
        if listing.name in MODELS and filters.is_valid():
            return csv_download(
                listing.name, as_file(listing.name, load(listing.name, rows), request.site)
            )
        return list_download(listing.name, rows, listing.cols)
    actions = (
        [Action(_("Add"), url(f"{listing.name}-add"), listing.write, True)] if listing.write else []
    )
    usual: dict[str, Any] = {
        "actions": actions,
        "tabs": tabs(listing.family, listing.name),
        "empty": listing.empty and _(listing.empty),
    }
    return list_page(request, _(listing.title), rows, listing.cols, filters.form, **usual | values)


def detail(request: Request, listing: Listing, pk: int) -> HttpResponse:
    """Show a record of a kind that has no page of its own."""
    record = get_object_or_404(listing.model, pk=pk)
    actions = []
    if isinstance(record, FailureMode):
        actions = [Action(_("Fault finding"), url("help", part=record.part, mode=record.mode))]
    return detail_page(request, listing, record, (), actions)


def edit(request: Request, listing: Listing, pk: int | None = None) -> HttpResponse:
    """Edit a record or, with no `pk`, add one."""
    record = None if pk is None else get_object_or_404(listing.model, pk=pk)
    trail = [(_(listing.title), url(listing.name))]
    actions = []
    if record:
        trail.append((str(record), url(f"{listing.name}-detail", pk)))
        if listing.delete:
            actions.append(Action(_("Delete"), url(f"{listing.name}-delete", pk), listing.delete))
    title = _("Edit") if record else _("Add: {what}", what=str(listing.model._meta.verbose_name))
    kind, lead = listing.form, ""
    if isinstance(record, Asset) and "first" in request.GET:
        lead = _("The parent, line and depot here are what held before the first move.")
    elif isinstance(record, Asset):
        kind = AssetEditForm
    return form_page(
        request,
        kind,
        record,
        title,
        lambda saved: url(f"{listing.name}-detail", saved.pk),
        lead=lead,
        trail=trail,
        actions=actions,
    )


def delete(request: Request, listing: Listing, pk: int) -> HttpResponse:
    """Ask before deleting a record, and then delete it."""
    if request.method == "POST":
        with changing(request.user):
            record = get_object_or_404(listing.model, pk=pk)
            check_version(record, request.POST.get("version"))
            delete_record(record)
        refresh_soon()
        messages.success(request, _("Deleted. The record of changes keeps what it held."))
        return redirect(listing.name)
    record = get_object_or_404(listing.model, pk=pk)
    title = _("Delete {name}?", name=str(record))
    back = url(f"{listing.name}-detail", pk)
    return page(
        request,
        "confirm.html",
        title,
        facts=facts(record),
        version_seen=record.version,
        button=_("Delete"),
        back=back,
    )


def settings(request: Request) -> HttpResponse:
    """Edit the workspace's settings."""
    return form_page(
        request, SettingsForm, request.site, _("Settings"), lambda _site: url("settings")
    )


def suggest(request: Request, kind: str) -> HttpResponse:
    """Give the known names that match what is being typed into a field."""
    if kind not in SPELT:
        raise Http404
    return JsonResponse({"names": suggestions(kind, request.GET.get("q", "").strip()[:200])})
