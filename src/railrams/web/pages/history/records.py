"""Listing, showing, editing and deleting any kind of record."""

from collections.abc import Callable, Sequence
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.language import _
from railrams.report.render.document import Section, Table
from railrams.web.access import Request
from railrams.web.downloads import csv_download
from railrams.web.forms.records import RecordForm, submit
from railrams.web.forms.site import SettingsForm
from railrams.web.list_pages import arranged, list_page, texts_of
from railrams.web.navigation import Action, Entry
from railrams.web.pages.accounts import onward
from railrams.web.pages.history.changes import changes_section
from railrams.web.record_types import LISTINGS, TABS, Listing, cell_of
from railrams.web.rendering import filled, page, url
from railrams.workspace.models import FailureMode, Record, TableRow
from railrams.workspace.records.editing import delete_record
from railrams.workspace.records.exports import as_file
from railrams.workspace.records.spellings import SPELT, suggestions
from railrams.workspace.results.live import refresh_soon
from railrams.workspace.storage.frames import MODELS, load
from railrams.workspace.storage.transactions import StaleEdit, changing, check_version


def tabs(family: Sequence[str], here: str) -> list[Entry]:
    return [
        Entry(url(name), _(TABS.get(name) or LISTINGS[name].title), name == here) for name in family
    ]


def listed(
    request: Request, listing: Listing, among: QuerySet[Any] | None = None, **values: Any
) -> HttpResponse:
    filters = listing.filter_set(request.GET, listing.rows() if among is None else among)
    rows = arranged(
        request,
        filters.qs if filters.is_valid() else listing.rows().none(),
        listing.cols,
        listing.searched,
    )
    if "export" in request.GET:
        if listing.name in MODELS and filters.is_valid():
            return csv_download(
                listing.name, as_file(listing.name, load(listing.name, rows), request.site)
            )
        return csv_download(listing.name, texts_of(rows.iterator(2000), listing.cols))
    actions = (
        [Action(_("Add"), url(f"{listing.name}-add"), listing.write, True)] if listing.write else []
    )
    usual: dict[str, Any] = {
        "actions": actions,
        "tabs": tabs(listing.family, listing.name),
        "empty": listing.empty and _(listing.empty),
    }
    return list_page(request, _(listing.title), rows, listing.cols, filters.form, **usual | values)


def excerpt(name: str, rows: QuerySet[Any], most: int = 10, without: str = "") -> list[Table]:
    """The first rows of a list, for another page."""
    listing = LISTINGS[name]
    columns = [
        c
        for c, key in zip(listing.cols, listing.columns.split(), strict=True)
        if key not in without.split()
    ]
    cells = [[column.show(row) for column in columns] for row in rows[:most]]
    wordy = [n for n, column in enumerate(columns) if not column.figure]
    return [Table([str(c.header) for c in columns], cells, 1, wordy)] if cells else []


def facts(record: Record) -> list[tuple[str, Any]]:
    hidden = ("id", "password", "batch")
    names = [
        f
        for f in record._meta.fields
        if (f.editable or f.name in ("entered", "listed", "created"))
        and f.name not in hidden
        and f.get_internal_type() not in ("JSONField", "BinaryField")
    ]
    return [
        (str(f.verbose_name), cell_of(record, f.name, whole=True))
        for f in names
        if getattr(record, f.name) is not None
    ]


def detail_page(
    request: Request,
    listing: Listing,
    record: Record,
    sections: Sequence[Section | None] = (),
    actions: Sequence[Action] = (),
    template: str = "detail.html",
    **values: Any,
) -> HttpResponse:
    edit = (
        [Action(_("Edit"), url(f"{listing.name}-edit", record.pk), listing.write)]
        if listing.write
        else []
    )
    lead = ""
    if isinstance(record, TableRow) and record.batch:
        lead = _(
            "From the import of {name}, row {row}.", name=record.batch.name, row=record.row or "–"
        )
    usual: dict[str, Any] = {
        "lead": lead,
        "facts": facts(record),
        "trail": [(_(listing.title), url(listing.name))],
        "actions": [*actions, *edit],
        "sections": filled([*sections, changes_section(record)]),
    }
    return page(request, template, str(record), **usual | values)


def detail(request: Request, listing: Listing, pk: int) -> HttpResponse:
    record = get_object_or_404(listing.model, pk=pk)
    actions = []
    if isinstance(record, FailureMode):
        actions = [Action(_("Fault finding"), url("help", part=record.part, mode=record.mode))]
    return detail_page(request, listing, record, (), actions)


def form_page(
    request: Request,
    kind: type[RecordForm],
    record: Any,
    title: str,
    done: Callable[[Any], str],
    template: str = "form.html",
    given: dict[str, Any] | None = None,
    **values: Any,
) -> HttpResponse:
    """Show a form, or save it and go to the address that `done` gives for the record."""
    usual: dict[str, Any] = {"site": request.site, "user": request.user, "instance": record}
    given = given or {}
    status, sections = 200, []
    if request.method != "POST":
        usual["initial"] = {} if record else request.GET.dict()
        form = kind(**usual | given)
    else:
        try:
            form, saved = submit(kind, request.POST, request.user, record and record.pk, **given)
        except StaleEdit as error:
            # What was typed stays, and a second save, made knowing the change, goes through.
            record.refresh_from_db()
            sections, data = [changes_section(record, 5)], request.POST.copy()
            data["version"] = str(record.version)
            form, saved, status = kind(data, **usual, **given), False, 409
            with changing(request.user):
                form.add_error(
                    None,
                    ValidationError(
                        [
                            error.notes[0].message,
                            _("Their change is shown below. Save again to replace it with yours."),
                        ]
                    ),
                )
                transaction.set_rollback(True)
        if saved:
            refresh_soon()
            messages.success(request, _("Saved."))
            return redirect(onward(request, done(form.instance)))
    return page(
        request,
        template,
        title,
        status,
        form=form,
        **{"button": _("Save")} | values | ({"sections": filled(sections)} if sections else {}),
    )


def edit(request: Request, listing: Listing, pk: int | None = None) -> HttpResponse:
    record = None if pk is None else get_object_or_404(listing.model, pk=pk)
    trail = [(_(listing.title), url(listing.name))]
    actions = []
    if record:
        trail.append((str(record), url(f"{listing.name}-detail", pk)))
        actions = (
            [Action(_("Delete"), url(f"{listing.name}-delete", pk), listing.delete)]
            if listing.delete
            else []
        )
    title = _("Edit") if record else _("Add: {what}", what=str(listing.model._meta.verbose_name))
    return form_page(
        request,
        listing.form,
        record,
        title,
        lambda saved: url(f"{listing.name}-detail", saved.pk),
        trail=trail,
        actions=actions,
    )


def delete(request: Request, listing: Listing, pk: int) -> HttpResponse:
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
    return form_page(
        request, SettingsForm, request.site, _("Settings"), lambda _site: url("settings")
    )


def suggest(request: Request, kind: str) -> HttpResponse:
    if kind not in SPELT:
        raise Http404
    return JsonResponse({"names": suggestions(kind, request.GET.get("q", "").strip()[:200])})
