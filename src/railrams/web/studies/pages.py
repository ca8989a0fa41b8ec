"""Running, saving, reopening and downloading analyses."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.fleet.history.lives import COLUMNS
from railrams.language import _
from railrams.notes import InputError
from railrams.report.render.html import render_html
from railrams.web.access import Request
from railrams.web.downloads import download, report_download
from railrams.web.forms.fields import Name
from railrams.web.forms.records import add_causes
from railrams.web.list_pages import Col, frame_page
from railrams.web.navigation import Action, report_tabs
from railrams.web.pages.history import records
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import page, url
from railrams.web.studies import saving
from railrams.web.studies.base import Study
from railrams.web.studies.catalogue import EXAMPLES, GROUPS, STUDIES
from railrams.web.studies.life import SurvivalStudy
from railrams.web.studies.limits import bounded
from railrams.web.studies.lives import life_cells, life_headers
from railrams.web.values import shown
from railrams.workspace.models import SavedAnalysis
from railrams.workspace.storage.transactions import changing


def hub(request: Request) -> HttpResponse:
    saved = records.excerpt("saved", LISTINGS["saved"].rows())
    return page(
        request, "studies.html", _("Analyses"), groups=GROUPS, examples=EXAMPLES, saved=saved
    )


def _defaults(kind: type[Study], request: Request) -> dict[str, Any]:
    return {
        name: field.initial
        for name, field in kind(None, None, request.site).fields.items()
        if name in kind.base_fields and field.initial is not None
    }


def _given(request: Request, name: str) -> dict[str, Any] | None:
    """The inputs to run at once: those posted, an example's, a saved analysis's, or the
    address's."""
    defaults, asked = _defaults(STUDIES[name], request), request.GET
    if request.method == "POST":
        return request.POST.dict()
    if example := EXAMPLES.get(asked.get("example", "")):
        return defaults | example.values_in(request.site.distance_unit)
    if asked.get("again", "").isdecimal():
        return defaults | dict(
            get_object_or_404(SavedAnalysis, pk=asked["again"][:18], kind=name).inputs
        )
    return defaults | asked.dict() if asked or name == "monthly" else None


def study(request: Request, kind: str) -> HttpResponse:
    if (chosen := STUDIES.get(kind)) is None:
        raise Http404
    step, document, kept = request.POST.get("step"), None, None
    if step == "save" and not request.user.may("engineer"):
        raise PermissionDenied
    form = chosen(_given(request, kind), request.FILES, request.site)
    try:
        with bounded():
            if form.is_valid():
                result = form.result()
                if step in ("html", "xlsx"):
                    return report_download(_(chosen.title), step, result)
                document = result.report.document(brief=False)
                kept = (
                    saving.unsaved(kind, form.inputs, result, document) if step == "save" else None
                )
    except ValidationError as error:
        add_causes(form, error)
    except InputError as error:
        for note in error.notes:
            form.explain(note)
    if document and kept:
        title = Name().to_python(request.POST.get("saved_as", "").replace("\0", "")[:200])
        with changing(request.user):
            kept.title, kept.author = (
                title or f"{document.title}: {document.subtitle}".strip(": ")[:200],
                request.user,
            )
            kept.save()
        messages.success(request, _("Saved."))
        return redirect("saved-detail", kept.pk)
    values: dict[str, Any] = {"trail": [(_("Analyses"), url("studies"))]}
    if kind == "monthly":
        values = {"tabs": report_tabs("monthly")}
    values["own_data"] = (
        bool(document) and kind != "monthly" and form.data.get("source") != "workspace"
    )
    sections = document.sections if document else []
    return page(
        request,
        "study.html",
        _(chosen.title),
        lead=_(chosen.about),
        form=form,
        document=document,
        sections=sections,
        printable=True,
        **values,
    )


def saved(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(SavedAnalysis, pk=pk)
    document, kind = saving.as_it_was(record), request.GET.get("download")
    if kind in ("html", "xlsx"):
        content = (
            bytes(record.content)
            if kind == "xlsx"
            else render_html(document).encode(errors="replace")
        )
        return download(record.title, kind, lambda stream: stream.write(content))
    actions = [
        Action(
            _("Edit, or run on today's data"), url("study", record.kind, again=pk), primary=True
        ),
        Action(_("Download the report"), url("saved-detail", pk, download="html")),
        Action(_("Download the workbook"), url("saved-detail", pk, download="xlsx")),
        Action(_("Delete"), url("saved-delete", pk), "engineer"),
    ]
    lead = _(
        "As {author} saved it on {time}, with railrams {program}.",
        author=str(record.author or "–"),
        time=shown(record.created),
        program=record.program,
    )
    trail = [(_("Analyses"), url("studies")), (_("Saved analyses"), url("saved"))]
    return page(
        request,
        "page.html",
        record.title,
        lead=f"{document.subtitle} · {lead}".strip(" ·"),
        trail=trail,
        actions=actions,
        sections=document.sections,
        printable=True,
    )


def lives(request: Request) -> HttpResponse:
    form = SurvivalStudy(
        _defaults(SurvivalStudy, request) | request.GET.dict() | {"source": "workspace"},
        None,
        request.site,
    )
    try:
        with bounded():
            if not form.is_valid():
                raise Http404
            frame = form.workspace_lives().select(COLUMNS)
    except ValidationError:
        raise Http404 from None
    keys = ("asset", "position", "fitted", "ended", "ended_by", "left_out", "entry", "age")

    def column(n: int, header: str) -> Col:
        return Col(keys[n], header, lambda row: life_cells(row)[n], n > 5)

    columns = [column(n, header) for n, header in enumerate(life_headers())]
    return frame_page(
        request,
        _("Lives of {name}", name=str(form.given.part)),
        frame,
        columns,
        ["asset", "position"],
        trail=[(_("Analyses"), url("studies"))],
    )
