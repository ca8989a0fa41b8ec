"""Running, saving, reopening and downloading analyses."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.fleet.history.lives import LIVES
from railrams.language import _
from railrams.notes import InputError
from railrams.report.render.html import render_html
from railrams.setting_names import naming_settings
from railrams.studies.base.part_lives import PartLives
from railrams.web.access import Request
from railrams.web.downloads import download, report_download
from railrams.web.forms.fields import Name
from railrams.web.list_pages import Col, frame_page
from railrams.web.navigation import Action, report_tabs
from railrams.web.record_pages import excerpt
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import page, url
from railrams.web.studies import saving
from railrams.web.studies.analysis_form import AnalysisForm
from railrams.web.studies.catalogue import EXAMPLES, GROUPS, PAGES
from railrams.web.studies.layouts import SurvivalPage
from railrams.web.studies.life_list import HEADERS, life_cells
from railrams.web.studies.limits import bounded
from railrams.web.values import shown
from railrams.workspace.models import SavedAnalysis
from railrams.workspace.storage.transactions import changing


def hub(request: Request) -> HttpResponse:
    saved = excerpt("saved", LISTINGS["saved"].rows())
    return page(
        request, "studies.html", _("Analyses"), groups=GROUPS, examples=EXAMPLES, saved=saved
    )


def _defaults(kind: type[AnalysisForm], request: Request) -> dict[str, Any]:
    return {
        name: field.initial
        for name, field in kind(None, None, request.site).fields.items()
        if name != "table" and field.initial is not None
    }


def _given(request: Request, name: str) -> dict[str, Any] | None:
    """Find the inputs to run: those posted, an example's, a saved analysis's or the address's."""
    defaults, asked = _defaults(PAGES[name], request), request.GET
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
    if (chosen := PAGES.get(kind)) is None:
        raise Http404
    if request.POST.get("step") == "save" and not request.user.may("engineer"):
        raise PermissionDenied
    form = chosen(_given(request, kind), request.FILES, request.site)
    with naming_settings(form.namer):
        return _answer(request, kind, form)


def _answer(request: Request, kind: str, form: AnalysisForm) -> HttpResponse:
    step, document, kept = request.POST.get("step"), None, None
    try:
        with bounded():
            if form.is_valid():
                result = form.result()
                if step in ("html", "xlsx"):
                    return report_download(_(form.title), step, result)
                document = result.report.document(brief=False)
                kept = (
                    saving.new_record(kind, form.inputs, result, document)
                    if step == "save"
                    else None
                )
    except InputError as error:
        for note in error.notes:
            form.add_error(form.field_at_fault(note), note.describe())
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
        _(form.title),
        lead=_(form.about),
        form=form,
        document=document,
        sections=sections,
        printable=True,
        **values,
    )


def saved(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(SavedAnalysis, pk=pk)
    document, kind = saving.saved_document(record), request.GET.get("download")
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
    form = SurvivalPage(request.GET.dict() | {"source": "workspace"}, None, request.site)
    if not form.is_valid():
        raise Http404
    asked = [form.cleaned_data[name] or None for name in ("meter", "since", "until")]
    part, lines = str(form.cleaned_data["part"]), form.cleaned_data["lines"] or ()
    with bounded():
        frame = PartLives.of(form.depot, part, lines, *asked).frame.select(LIVES.names)

    def column(n: int, key: str) -> Col:
        return Col(key, _(HEADERS[key]), lambda row: life_cells(row)[n], n > 5)

    columns = [column(n, key) for n, key in enumerate(HEADERS)]
    return frame_page(
        request,
        _("Lives of {name}", name=part),
        frame,
        columns,
        ["asset", "position"],
        trail=[(_("Analyses"), url("studies"))],
    )
