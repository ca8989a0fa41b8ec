"""The building blocks of a record's pages: its tabs, its facts, its own page and its form."""

from collections.abc import Callable, Sequence
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect

from railrams.language import _
from railrams.report.render.document import Section, Table
from railrams.web.access import Request
from railrams.web.change_log import changes_section
from railrams.web.forms.records import RecordForm, submit
from railrams.web.list_pages import as_table
from railrams.web.listings import Listing, cell_of
from railrams.web.navigation import Action, NavLink, next_url
from railrams.web.record_types import LISTINGS, TABS
from railrams.web.rendering import non_empty, page, url
from railrams.workspace.models import Record, TableRow
from railrams.workspace.results.live import refresh_soon
from railrams.workspace.storage.transactions import StaleEdit, changing


def tabs(family: Sequence[str], here: str) -> list[NavLink]:
    """Give the tabs of a family of lists, with `here` as the current one."""
    return [
        NavLink(url(name), _(TABS.get(name) or LISTINGS[name].title), name == here)
        for name in family
    ]


def excerpt(name: str, rows: QuerySet[Any], most: int = 10, without: str = "") -> list[Table]:
    """Give the first rows of a list as a table for another page, or nothing if there are none."""
    listing = LISTINGS[name]
    named = zip(listing.columns.split(), listing.cols, strict=True)
    table = as_table(rows[:most], [column for key, column in named if key not in without.split()])
    return [table] if table.rows else []


def facts(record: Record) -> list[tuple[str, Any]]:
    """Give the label and cell of each field of a record that a user may see and that is set."""
    hidden = ("id", "password", "brought_by")
    names = [
        f
        for f in record._meta.fields
        if (f.editable or f.name in ("entered", "listed", "created", "suggestions"))
        and f.name not in hidden
        and f.get_internal_type() not in ("JSONField", "BinaryField")
    ]
    return [
        (str(f.verbose_name), cell_of(record, f.name, whole=True))
        for f in names
        if getattr(record, f"{f.name}_then", getattr(record, f.name)) is not None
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
    """Show one record: its facts, the given sections, and then its changes."""
    if listing.write:
        actions = [
            *actions,
            Action(_("Edit"), url(f"{listing.name}-edit", record.pk), listing.write),
        ]
    lead = ""
    if isinstance(record, TableRow) and record.brought_by:
        lead = _(
            "From the import of {name}, row {row}.",
            name=record.brought_by.name,
            row=record.row or "–",
        )
    usual: dict[str, Any] = {
        "lead": lead,
        "facts": facts(record),
        "trail": [(_(listing.title), url(listing.name))],
        "actions": actions,
        "sections": non_empty([*sections, changes_section(record)]),
    }
    return page(request, template, str(record), **usual | values)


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
    """Show a form, or save it and go to the address that `done` gives for the record.

    `given` are further arguments of the form, and `values` go to the template.
    """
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
                advice = _("Their change is shown below. Save again to replace it with yours.")
                form.add_error(None, ValidationError([error.notes[0].message, advice]))
                transaction.set_rollback(True)
        if saved:
            refresh_soon()
            messages.success(request, _("Saved."))
            return redirect(next_url(request, done(form.instance)))
    values = (
        {"button": _("Save")} | values | ({"sections": non_empty(sections)} if sections else {})
    )
    return page(request, template, title, status, form=form, **values)
