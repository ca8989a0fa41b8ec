"""Importing files: drop them, confirm the columns, review the problems, commit, undo."""

import io
import zipfile
import zlib
from typing import Any, BinaryIO

import polars as pl
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.fleet.history.reconciliation import OUTCOMES
from railrams.language import _
from railrams.notes import Note
from railrams.report.fleet.blank_workbook import write_template
from railrams.report.fleet.import_report import ImportReport
from railrams.report.fleet.reconciliation_section import reconciliation_section
from railrams.report.render.csv_export import write_csv
from railrams.report.render.document import Cell, Notes, Section, Table
from railrams.report.render.note_sections import is_question, questions
from railrams.report.render.number_text import ABSENT
from railrams.sample.starter_set import starter_tables
from railrams.web.access import Request
from railrams.web.change_log import changes_section
from railrams.web.downloads import csv_download, download
from railrams.web.forms.imports import MatchForm, UploadForm, column_labels
from railrams.web.navigation import Action
from railrams.web.pages.history.reconciliation import outcomes_page
from railrams.web.pages.history.records import list_view
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import non_empty, page, url
from railrams.workspace.imports import steps
from railrams.workspace.imports.outcomes import kept_outcomes
from railrams.workspace.models import Event, Import, ImportFile
from railrams.workspace.models.history import FOUND, KINDS, RESULTS, STATUSES
from railrams.workspace.models.imports import WORKING
from railrams.workspace.records.exports import exported_tables
from railrams.workspace.results.live import refresh_soon
from railrams.workspace.storage import jobs
from railrams.workspace.storage.stored_notes import unpack_notes


def imports(request: Request) -> HttpResponse:
    """List the imports, and take the files of a new one."""
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        files = ((each.name, each.read()) for each in form.cleaned_data["files"])
        return redirect("imports-detail", steps.upload(request.user, files).pk)
    actions = [
        Action(_("Empty workbook"), url("template")),
        Action(_("Load the starter set"), url("starter"), post=True),
        Action(_("Export everything"), url("export")),
    ]
    return list_view(
        request, LISTINGS["imports"], template="imports.html", form=form, actions=actions
    )


def starter(request: Request) -> HttpResponse:
    """Begin an import of the starter set's tables."""
    files = []
    for name, frame in starter_tables().items():
        write_csv(frame, stream := io.BytesIO())
        files.append((f"{name}.csv", stream.getvalue()))
    messages.info(request, _("These are examples. Pass over any table that you do not want."))
    return redirect("imports-detail", steps.upload(request.user, files).pk)


def template(request: Request) -> HttpResponse:
    """Download the empty workbook."""
    return download("depot", "xlsx", write_template)


def export(request: Request) -> HttpResponse:
    """Download every table as CSV, in one archive."""

    def write(stream: BinaryIO) -> None:
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, frame in exported_tables().items():
                write_csv(frame, table := io.BytesIO())
                archive.writestr(f"{name}.csv", table.getvalue())

    return download(request.site.name, "zip", write)


def file(request: Request, pk: int) -> HttpResponse:
    """Download an imported file as it was uploaded. An HTML file comes as text."""
    found = get_object_or_404(ImportFile, pk=pk)
    stem, _dot, kind = found.name.rpartition(".")
    kind = kind.lower() if kind.isascii() and kind.isalnum() and kind.lower() != "html" else "txt"
    return download(
        stem or found.name, kind, lambda stream: stream.write(zlib.decompress(found.content))
    )


def _review_sections(batch: Import) -> list[Section]:
    notes = unpack_notes(batch.notes)
    counts = ImportReport(batch.pk, batch.counts, notes).table(
        {t: _(LISTINGS[t].title) for t in batch.counts}
    )
    ids = [each["id"] for each in batch.updates[:200] if each["table"] == "events"]
    orders: dict[Any, str | None] = dict(
        Event.objects.filter(pk__in=ids).values_list("pk", "order")
    )
    words = {"kind": KINDS, "status": STATUSES, "result": RESULTS, "found": FOUND}

    def worded(name: str, value: Any) -> str:
        return _(words[name][value]) if value in words.get(name, ()) else str(value)

    cells: list[list[str | Cell]] = [
        [
            Cell(
                orders.get(each["id"] if each["table"] == "events" else None)
                or f"{_(LISTINGS[each['table']].title)} {each['id']}",
                href=url(f"{each['table']}-detail", each["id"]),
            ),
            column_labels(each["table"]).get(name, name),
            *(ABSENT if value is None else worded(name, value) for value in pair),
        ]
        for each in batch.updates[:200]
        for name, pair in each["cells"].items()
    ]
    overwritten = Table([_("Record"), _("Column"), _("Before"), _("After")], cells, 4)
    problems = [note for note in notes if note.level == "problem"]
    # While they can be paired, the form below lists them.
    notes = [note for note in notes if note.code != "events-resemble" or not batch.pairs]
    others = [note for note in notes if note.level != "problem" and not is_question(note)]
    in_order = {name: batch.outcomes[name] for name in OUTCOMES if name in batch.outcomes}
    return non_empty(
        [
            reconciliation_section(
                in_order, lambda name: url("import-rows", batch.pk, outcome=name)
            ),
            Section(_("Rows"), [counts], "rows"),
            Section(
                _("Input that could not be used"), [Notes(problems)] if problems else [], "problems"
            ),
            questions(notes),
            Section(_("Cells that are overwritten"), [overwritten] if cells else [], "overwritten"),
            Section(_("Warnings and assumptions"), [Notes(others)] if others else [], "notes"),
        ]
    )


def _has_problems(batch: Import) -> bool:
    return any(note["level"] == "problem" for note in batch.notes)


def _take_step(request: Request, batch: Import, form: MatchForm) -> bool:
    """Take the step that was posted, and tell whether it was taken. If not, the form says why."""
    step, user = request.POST.get("step"), request.user
    if step == "match":
        if not form.is_valid():
            return False
        options = form.reading()
        if options.get("encoding") != batch.options.get("encoding") or not batch.sheets:
            steps.advance(batch.pk, "reading", user, options=options)
        elif form.table_changed or "check" not in request.POST:
            steps.return_to_matching(batch.pk, user, sheets=form.sheets, options=options)
        else:
            steps.advance(batch.pk, "checking", user, sheets=form.sheets, options=options, pairs=[])
    elif step == "commit":
        ticked, every = request.POST.getlist("pair"), "pair_all" in request.POST
        pairs = [
            pair | {"accepted": every or str(n) in ticked} for n, pair in enumerate(batch.pairs)
        ]
        if _has_problems(batch) and not request.POST.get("leave_out"):
            batch.pairs = pairs
            messages.error(
                request,
                _("Nothing was imported. Mend the files, or choose to leave the listed rows out."),
            )
            return not pairs
        steps.advance(batch.pk, "importing", user, pairs=pairs)
    elif step == "back":
        steps.return_to_matching(batch.pk, user)
    elif step == "undo":
        steps.advance(batch.pk, "undoing", user)
    return True


def detail(request: Request, pk: int) -> HttpResponse:
    """Show an import at the step that it has reached, or take the next step."""
    batch = get_object_or_404(Import, pk=pk)
    steps.recover_if_cut_off(batch)
    form = MatchForm(request.POST if request.POST.get("step") == "match" else None, batch)
    if request.POST.get("step") == "discard":
        steps.discard(pk, request.user)
        return redirect("imports")
    if request.method == "POST" and _take_step(request, batch, form):
        return redirect("imports-detail", pk)
    if "export" in request.GET:
        return csv_download("problems", _notes_frame(unpack_notes(batch.notes)))
    if "profile" in request.GET and batch.profile:
        return download("profile", "toml", lambda stream: stream.write(batch.profile.encode()))
    if batch.state in ("done", "undone"):
        refresh_soon()
    sections = _review_sections(batch) if batch.state in ("checked", "done") else []
    stage, share = jobs.progress_of(batch.job or "") if batch.state in WORKING else (None, None)
    values: dict[str, Any] = {
        "batch": batch,
        "form": form,
        "errors": unpack_notes(batch.errors),
        "stage": stage and _(stage),
        "share": share,
        "files": batch.files.values_list("pk", "name"),
        "has_problems": _has_problems(batch),
        "sections": sections
        + non_empty([changes_section(batch)] if batch.state == "undone" else []),
    }
    trail = [(_("Imports"), url("imports"))]
    return page(
        request,
        "import.html",
        batch.name[:120],
        lead=batch.get_state_display(),
        trail=trail,
        **values,
    )


def rows(request: Request, pk: int) -> HttpResponse:
    """List the rows of an import's log, each with what became of it."""
    batch = get_object_or_404(Import, pk=pk)
    if not (outcomes := kept_outcomes(batch)).width:
        raise Http404
    trail = [(_("Imports"), url("imports")), (batch.name[:120], url("imports-detail", pk))]
    return outcomes_page(request, outcomes, trail=trail)


def _notes_frame(notes: list[Note]) -> pl.DataFrame:
    rows = [(note.code, note.message, *place) for note in notes for place in note.places]
    headers = [_("Code"), _("Description"), _("File"), _("Row"), _("Column"), _("Value")]
    return pl.DataFrame(rows, headers, orient="row", infer_schema_length=None)
