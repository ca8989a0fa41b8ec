"""Demonstration tests of the workspace's own fleet."""

import polars as pl
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from railrams.fleet.demonstration.record import EXCLUSIONS
from railrams.fleet.demonstration.verdict import Demonstration
from railrams.language import N_, _
from railrams.notes import InputError
from railrams.report.demonstration.plan_report import PlanReport, Scale
from railrams.report.demonstration.verdict_report import DemonstrationReport
from railrams.report.render.document import Cell, Link, Notes, Section, Table
from railrams.report.render.outputs import Result
from railrams.report.render.quantities import ABSENT, unit_of
from railrams.report.render.with_context import Extended
from railrams.tables.inputs.terms import MEASURES
from railrams.web.access import Request
from railrams.web.downloads import report_download
from railrams.web.forms.demonstrations import RulingForm, TermsForm
from railrams.web.list_pages import Col, frame_page
from railrams.web.navigation import Action
from railrams.web.pages.history import records
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import page, url
from railrams.web.studies.limits import bounded
from railrams.web.values import shown
from railrams.workspace.models import DemonstrationTest, Event
from railrams.workspace.results.demonstrations import (
    check_unlocked,
    judge,
    rule_on,
    start_test,
    terms_for,
    warnings_about,
)
from railrams.workspace.storage.transactions import changing, check_version

_LATEST = 10
_STATES = {"counted": N_("counted")} | EXCLUSIONS


def listed(request: Request) -> HttpResponse:
    actions = [
        Action(_("Compare plans"), url("study", "plan")),
        Action(_("Write terms"), url("tests-add"), "engineer", True),
    ]
    return records.listed(request, LISTINGS["tests"], actions=actions)


def edit(request: Request, pk: int | None = None) -> HttpResponse:
    record = None if pk is None else get_object_or_404(DemonstrationTest, pk=pk)
    if record:
        check_unlocked(record)
    trail = [(_("Demonstration tests"), url("tests"))]
    return records.form_page(
        request,
        TermsForm,
        record,
        _("Terms"),
        lambda saved: url("tests-detail", saved.pk),
        trail=trail,
    )


def _terms(request: Request, test: DemonstrationTest) -> Section:
    form = TermsForm(instance=test, site=request.site, user=request.user)
    rows = [
        [str(each.label), shown(each.initial)]
        for each in map(form.__getitem__, " ".join(form.groups.values()).split())
        if each.initial not in (None, "")
    ]
    return Section(_("Terms"), [Table([_("Term"), _("Value")], rows, 2)], "terms")


def _rulings(test: DemonstrationTest) -> Section:
    rulings = test.rulings.select_related("author").order_by("-id")
    made: list[list[str | Cell]] = [
        [
            Cell(each.subject, href=url("events-detail", each.event_id)),
            shown(each.chargeable),
            each.reason,
            str(each.author),
            shown(each.created),
        ]
        for each in rulings
    ]
    table = Table([_("Event"), _("Chargeable"), _("Reason"), _("Who"), _("When")], made, 5)
    return Section(_("Rulings"), [table] if made else [], "rulings")


def _every_failure(found: Demonstration) -> pl.DataFrame:
    """The latest first, each with the `reason` for which it does not count, or `counted`."""
    counted = found.record.rows.with_columns(reason=pl.lit("counted"))
    every = pl.concat([counted, found.record.excluded], how="diagonal")
    return every.sort("date", "row", descending=True).drop("source")


def _failure_columns(test: DemonstrationTest) -> list[Col]:
    return [
        Col("date", _("Date"), lambda row: shown(row["date"])),
        Col("asset", _("Asset"), lambda row: row["asset"] or ABSENT),
        Col("part", _("Part"), lambda row: row["part"] or row["code"] or ABSENT),
        Col("reason", _("State"), lambda row: _(_STATES[row["reason"]])),
        Col(
            None,
            _("Ruling"),
            lambda row: Cell(_("Rule on it"), href=url("tests-rule", test.pk, row["row"])),
        ),
    ]


def _failures(test: DemonstrationTest, found: Demonstration) -> list[Section]:
    if found.record.is_totals or (every := _every_failure(found)).is_empty():
        return []
    latest = every.filter(~pl.col("reason").is_in(["unit-not-in-test", "before-start"]))
    columns = _failure_columns(test)
    rows = [[each.show(row) for each in columns] for row in latest.head(_LATEST).to_dicts()]
    tables = [Table([each.header for each in columns], rows, 5)] if rows else []
    link = Link(
        _("Sort, search or export all {count}", count=every.height), url("tests-failures", test.pk)
    )
    return [Section(_("Latest failures"), [*tables, link], "latest")]


def failures(request: Request, pk: int) -> HttpResponse:
    test = get_object_or_404(DemonstrationTest, pk=pk, locked__isnull=False)
    with bounded():
        found = judge(test)
    if found.record.is_totals:
        raise Http404
    return frame_page(
        request,
        _("Failures"),
        _every_failure(found),
        _failure_columns(test),
        ["asset", "part", "code"],
        {"reason": (_("State"), {reason: _(text) for reason, text in _STATES.items()})},
        trail=[(_("Demonstration tests"), url("tests")), (test.title, url("tests-detail", pk))],
    )


def detail(request: Request, pk: int) -> HttpResponse:
    test = get_object_or_404(DemonstrationTest, pk=pk)
    terms = terms_for(test)
    if not test.locked:
        meter = MEASURES[terms.measure or "mdbf"]
        plan = terms.request.plan(terms.lower, in_hours=meter == "hours")
        report = PlanReport(
            plan,
            Scale(terms.lower, unit_of(meter, request.site.distance_unit), None),
            terms.request.cautions(plan),
        )
        actions = [
            Action(_("Edit"), url("tests-edit", pk), "engineer"),
            Action(_("Start the test"), url("tests-start", pk), "engineer", True),
        ]
        sections = [_terms(request, test), *report.document(brief=False).sections]
        return records.detail_page(
            request,
            LISTINGS["tests"],
            test,
            sections,
            actions,
            "page.html",
            lead=_("A draft. Starting the test locks its terms."),
        )
    try:
        with bounded():
            found = judge(test)
            result = Result(
                Extended(
                    DemonstrationReport(found),
                    [test.title],
                    [_rulings(test)],
                    request.site.simulated,
                )
            )
            if kind := request.GET.get("download"):
                return report_download(test.title, kind, result)
            shown_here = Extended(
                result.report, sections=[_terms(request, test), *_failures(test, found)]
            )
            sections = list(shown_here.document(brief=False).sections)
    except InputError as error:
        sections = [Section(_("No verdict yet"), [Notes(error.notes)]), _terms(request, test)]
    actions = [
        Action(text, url("tests-detail", pk, download=kind))
        for kind, text in (("html", _("Download the report")), ("xlsx", _("Download the workbook")))
    ]
    lead = _(
        "{name} locked the terms on {time}.", name=str(test.locked_by), time=shown(test.locked)
    )
    return records.detail_page(
        request, LISTINGS["tests"], test, sections, actions, "page.html", lead=lead, printable=True
    )


def start(request: Request, pk: int) -> HttpResponse:
    if request.method == "POST":
        with changing(request.user):
            check_version(
                test := get_object_or_404(DemonstrationTest, pk=pk), request.POST.get("version")
            )
            start_test(test, request.user)
        return redirect("tests-detail", pk)
    test = get_object_or_404(DemonstrationTest, pk=pk)
    with bounded():
        warnings = warnings_about(test)
    for note in warnings:
        messages.warning(request, note.message)
    values = {
        "facts": records.facts(test),
        "version_seen": test.version,
        "back": url("tests-detail", pk),
        "sections": [_terms(request, test)],
    }
    return page(
        request,
        "confirm.html",
        _("Start the test"),
        200,
        lead=_("Its terms can never be changed after this."),
        button=_("Lock the terms"),
        **values,
    )


def rule(request: Request, pk: int, event: int) -> HttpResponse:
    test, failure = (
        get_object_or_404(DemonstrationTest, pk=pk),
        get_object_or_404(Event, pk=event, kind="failure"),
    )
    form = RulingForm(request.POST or None)
    if form.is_valid():
        with changing(request.user):
            given = form.cleaned_data
            rule_on(
                test,
                failure,
                request.user,
                given["reason"],
                chargeable=given["chargeable"] == "yes",
            )
        messages.success(request, _("Saved."))
        return redirect("tests-detail", pk)
    lead = _("It holds for this test alone. The fleet's own record is not changed.")
    return page(
        request,
        "form.html",
        f"{_('Ruling')}: {failure}",
        form=form,
        button=_("Save"),
        lead=lead,
        trail=[(test.title, url("tests-detail", pk))],
    )
