"""The workspace's FMEA, edited in place, with its matrix and its tasks."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect

from railrams.language import _
from railrams.notes import Note
from railrams.report.fleet.parts import mode_sections
from railrams.report.render.document import Paragraph, Section
from railrams.report.render.outputs import Result
from railrams.report.system.fmea_report import FmeaReport
from railrams.system import FmeaScales
from railrams.web.access import Request
from railrams.web.downloads import report_download
from railrams.web.forms.records import RecordForm, add_causes, form_for, submit
from railrams.web.list_pages import search_rows
from railrams.web.navigation import Action
from railrams.web.pages.with_results import results_page
from railrams.web.record_pages import tabs
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import non_empty, page, url
from railrams.web.values import shown
from railrams.workspace.models import FailureMode
from railrams.workspace.results.fmea import ratings_in_use, risk_priority_number, scored_modes
from railrams.workspace.results.live import live_results, refresh_soon
from railrams.workspace.storage.transactions import changing

_ROWS = 25


class _RowForm(RecordForm):
    """One row of the worksheet.

    Each cell carries what it showed, so that only this user's edits are saved.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for field in self.fields.values():
            field.show_hidden_initial = not field.widget.is_hidden


def _row_form() -> type[RecordForm]:
    fields = ["effect", "cause", "action", *ratings_in_use(), "consequence"]
    return form_for(FailureMode, fields, _RowForm)


def _merge_edits(form: RecordForm) -> tuple[QueryDict, dict[str, str]]:
    """Put the edited cells onto the row as it now is, and name those that another edited too."""
    data, row, clashes = QueryDict(mutable=True), form.instance, {}
    data.update(form.data)
    is_stale = data[form.add_prefix("version")] != str(row.version)
    data[form.add_prefix("version")] = str(row.version)
    for bound in form.visible_fields() if is_stale else ():
        field, stored = bound.field, getattr(row, bound.name)
        now = "" if stored is None else str(stored)
        if bound.name not in form.changed_data:
            data[bound.html_name] = now
        elif all(
            field.has_changed(stored, data.get(key, ""))
            for key in (bound.html_initial_name, bound.html_name)
        ):
            clashes[bound.name] = _(
                "Someone else changed this to “{value}”. Save again to replace that.",
                value=shown(stored),
            )
        data[bound.html_initial_name] = now
    return data, clashes


def _save_rows(request: Request, kind: type[RecordForm]) -> list[RecordForm] | None:
    """Save all the changed rows or none. Returns the forms if any has a fault."""
    forms, all_saved = [], True
    posted = [
        name[1:-8] for name in request.POST if name.endswith("-version") and name[1:-8].isdecimal()
    ]
    with changing(request.user) as site:
        for row in FailureMode.objects.filter(pk__in=[pk[:18] for pk in posted[:_ROWS]]).order_by(
            "id"
        ):
            usual: dict[str, Any] = {"site": site, "user": request.user, "instance": row}
            prefix = f"r{row.pk}"
            form = kind(request.POST, **usual, prefix=prefix)
            if set(form.changed_data) - {"version", "confirmed"}:
                data, clashes = _merge_edits(form)
                if clashes:
                    form, saved = kind(data, **usual, prefix=prefix), False
                    add_causes(form, ValidationError(clashes))
                else:
                    form, saved = submit(kind, data, request.user, row.pk, prefix=prefix)
                all_saved &= saved
            forms.append(form)
        transaction.set_rollback(not all_saved)
    if len(forms) < len(posted[:_ROWS]):
        messages.warning(request, _("Someone has deleted a row of this page, with any edit to it."))
    return None if all_saved else forms


def worksheet(request: Request) -> HttpResponse:
    """Show a page of the FMEA as a sheet of fields, or save it."""
    listing, kind = LISTINGS["fmea"], _row_form()
    found = search_rows(listing.rows(), request.GET.get("q"), listing.search_fields)
    rows = Paginator(found, _ROWS).get_page(request.GET.get("page"))
    if request.method != "POST":
        forms = [
            kind(site=request.site, user=request.user, instance=row, prefix=f"r{row.pk}")
            for row in rows
        ]
    elif (faulty := _save_rows(request, kind)) is None:
        refresh_soon()
        messages.success(request, _("Saved."))
        return redirect(request.get_full_path())
    else:
        forms = faulty
    scales = FmeaScales(**request.site.scales)

    def rating(mode: Any) -> str:
        levels, rpn = (mode.severity_level, mode.occurrence_level), risk_priority_number(mode)
        grade = f"{scales.grade(*levels)} ({scales.score(*levels):.2f})" if all(levels) else ""
        return f"{grade} RPN {rpn}".strip() if rpn else grade

    actions = [Action(_("Add"), url("fmea-add", next=request.get_full_path()), "engineer")]
    return page(
        request,
        "worksheet.html",
        "FMEA",
        forms=forms,
        rating=rating,
        shown_page=rows,
        tabs=tabs(listing.family, "worksheet"),
        actions=actions,
    )


def matrix_and_tasks(request: Request) -> HttpResponse:
    """Show the risk matrix, each mode's task, and the check against the field."""
    notes, results = list[Note](), live_results(request.site)
    modes = scored_modes(request.site, notes)
    sections, actions = [Section("FMEA", [Paragraph(_("Import a file, or add one by hand."))])], []
    if modes.height:
        report = FmeaReport(modes, FmeaScales(**request.site.scales), notes, ())
        if kind := request.GET.get("download"):
            return report_download("FMEA", kind, Result(report))
        sections = list(report.document(brief=False).sections)
        actions = [Action(_("Download the workbook"), url("fmea-tasks", download="xlsx"))]
        if results and results.snapshot.analysis and results.analysis.modes:
            ranking = next(n for n, each in enumerate(sections) if each.anchor == "modes")
            sections[ranking:ranking] = [
                mode_sections.tasks(results.analysis),
                mode_sections.field_check(results.analysis),
            ]
    return results_page(
        request,
        results,
        "FMEA",
        tabs=tabs(LISTINGS["fmea"].family, "fmea-tasks"),
        sections=non_empty(sections),
        actions=actions,
    )
