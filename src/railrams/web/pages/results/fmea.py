"""The workspace's FMEA, edited in place, with its matrix and its tasks."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect

from railrams.language import _
from railrams.report.fleet.parts import mode_sections
from railrams.report.render.document import Paragraph, Section
from railrams.report.render.outputs import Result
from railrams.report.system.fmea_report import FmeaReport
from railrams.system import FmeaScales
from railrams.tables.inputs.fmea_worksheet import scored_worksheet
from railrams.web.access import Request
from railrams.web.downloads import report_download
from railrams.web.forms.records import RecordForm, add_causes, form_for, submit
from railrams.web.list_pages import searched
from railrams.web.navigation import Action
from railrams.web.pages.history.records import tabs
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import filled, page, url
from railrams.web.values import shown
from railrams.workspace.models import FailureMode
from railrams.workspace.results.live import live_results, refresh_soon
from railrams.workspace.storage.frames import stored_tables
from railrams.workspace.storage.transactions import changing

_ROWS = 25


class _RowForm(RecordForm):
    """Each cell carries what it showed, so that only this user's edits are saved."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for field in self.fields.values():
            field.show_hidden_initial = not field.widget.is_hidden


def _kind() -> type[RecordForm]:
    by_rpn = FailureMode.objects.exclude(severity=None).exists()
    by_level = not by_rpn or FailureMode.objects.exclude(severity_level=None).exists()
    ratings = ["severity_level", "occurrence_level"] * by_level + [
        "severity",
        "occurrence",
        "detection",
    ] * by_rpn
    return form_for(FailureMode, ["effect", "cause", "action", *ratings, "consequence"], _RowForm)


def _merged(form: RecordForm) -> tuple[QueryDict, dict[str, str]]:
    """The cells that were edited, on the row as it now is; and those that another edited too."""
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


def _save(request: Request, kind: type[RecordForm]) -> list[RecordForm] | None:
    """All the changed rows or none. Returns the forms if any has a fault."""
    forms, sound = [], True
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
                data, clashes = _merged(form)
                if clashes:
                    form, saved = kind(data, **usual, prefix=prefix), False
                    add_causes(form, ValidationError(clashes))
                else:
                    form, saved = submit(kind, data, request.user, row.pk, prefix=prefix)
                sound &= saved
            forms.append(form)
        transaction.set_rollback(not sound)
    if len(forms) < len(posted[:_ROWS]):
        messages.warning(request, _("Someone has deleted a row of this page, with any edit to it."))
    return None if sound else forms


def worksheet(request: Request) -> HttpResponse:
    listing, kind = LISTINGS["fmea"], _kind()
    rows = Paginator(
        searched(listing.rows(), request.GET.get("q", "").split()[:8], listing.searched), _ROWS
    ).get_page(request.GET.get("page"))
    if request.method != "POST":
        forms = [
            kind(site=request.site, user=request.user, instance=row, prefix=f"r{row.pk}")
            for row in rows
        ]
    elif (faulty := _save(request, kind)) is None:
        refresh_soon()
        messages.success(request, _("Saved."))
        return redirect(request.get_full_path())
    else:
        forms = faulty
    scales = FmeaScales(**request.site.scales)

    def result(row: Any) -> str:
        levels, ratings = (
            (row.severity_level, row.occurrence_level),
            (row.severity, row.occurrence, row.detection),
        )
        graded = f"{scales.grade(*levels)} ({scales.score(*levels):.2f})" if all(levels) else ""
        return " ".join(
            [graded, f"RPN {ratings[0] * ratings[1] * ratings[2]}" if all(ratings) else ""]
        ).strip()

    actions = [Action(_("Add"), url("fmea-add", next=request.get_full_path()), "engineer")]
    return page(
        request,
        "worksheet.html",
        "FMEA",
        forms=forms,
        result=result,
        shown_page=rows,
        tabs=tabs(listing.family, "worksheet"),
        actions=actions,
    )


def decisions(request: Request) -> HttpResponse:
    scales, notes, results = (
        FmeaScales(**request.site.scales),
        list[Any](),
        live_results(request.site),
    )
    modes = scored_worksheet(
        stored_tables("fmea")["fmea"].drop("selected"), scales, request.site.mission_hours, notes
    )
    sections, actions = [Section("FMEA", [Paragraph(_("Import a file, or add one by hand."))])], []
    if modes.height:
        report = FmeaReport(modes, scales, notes, ())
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
    return page(
        request,
        "page.html",
        "FMEA",
        tabs=tabs(LISTINGS["fmea"].family, "fmea-tasks"),
        sections=filled(sections),
        actions=actions,
        stale=results and results.stale_since,
    )
