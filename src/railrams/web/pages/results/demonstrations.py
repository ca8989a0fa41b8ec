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
from railrams.report.render.extended_report import Extended
from railrams.report.render.number_text import ABSENT, unit_of
from railrams.report.render.outputs import Result
from railrams.tables.event_kinds import EventKind
from railrams.tables.inputs.terms import MEASURES, Terms
from railrams.web.access import Request
from railrams.web.downloads import report_download
from railrams.web.forms.demonstrations import RulingForm, TermsForm
from railrams.web.list_pages import Col, as_table, frame_page
from railrams.web.navigation import Action
from railrams.web.pages.history import records
from railrams.web.record_pages import detail_page, facts, form_page
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import download_actions, page, url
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
from railrams.workspace.results.queries import failures_in_test
from railrams.workspace.storage.transactions import changing, check_version

_LATEST = 10
_STATES = {"counted": N_("counted")} | EXCLUSIONS


def list_view(request: Request) -> HttpResponse:
    """List the tests."""
    actions = [
        Action(_("Compare plans"), url("study", "plan")),
        Action(_("Write terms"), url("tests-add"), "engineer", True),
    ]
    return records.list_view(request, LISTINGS["tests"], actions=actions)


def edit(request: Request, pk: int | None = None) -> HttpResponse:
    """Write a test's terms, or edit them until it starts."""
    record = None if pk is None else get_object_or_404(DemonstrationTest, pk=pk)
    if record:
        check_unlocked(record)
    trail = [(_("Demonstration tests"), url("tests"))]
    return form_page(
        request,
        TermsForm,
        record,
        _("Terms"),
        lambda saved: url("tests-detail", saved.pk),
        trail=trail,
    )


def _terms_section(request: Request, test: DemonstrationTest) -> Section:
    form = TermsForm(instance=test, site=request.site, user=request.user)
    rows = [
        [str(each.label), shown(each.initial)]
        for each in map(form.__getitem__, " ".join(form.groups.values()).split())
        if each.initial not in (None, "")
    ]
    return Section(_("Terms"), [Table([_("Term"), _("Value")], rows, 2)], "terms")


def _rulings_section(test: DemonstrationTest) -> Section:
    rulings = test.rulings.select_related("author").order_by("-id")
    rows: list[list[str | Cell]] = [
        [
            Cell(each.subject, href=url("events-detail", each.event_id)),
            shown(each.chargeable),
            each.reason,
            str(each.author),
            shown(each.created),
        ]
        for each in rulings
    ]
    table = Table([_("Event"), _("Chargeable"), _("Reason"), _("Who"), _("When")], rows, 5)
    return Section(_("Rulings"), [table] if rows else [], "rulings")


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


def _latest_failures(test: DemonstrationTest, verdict: Demonstration) -> list[Section]:
    if verdict.record.is_totals or (every := failures_in_test(verdict)).is_empty():
        return []
    latest = every.filter(~pl.col("reason").is_in(["unit-not-in-test", "before-start"]))
    table = as_table(latest.head(_LATEST).to_dicts(), _failure_columns(test))
    tables = [table] if table.rows else []
    link = Link(
        _("Sort, search or export all {count}", count=every.height), url("tests-failures", test.pk)
    )
    return [Section(_("Latest failures"), [*tables, link], "latest")]


def failures(request: Request, pk: int) -> HttpResponse:
    """List every failure of a started test, with why any does not count."""
    test = get_object_or_404(DemonstrationTest, pk=pk, locked__isnull=False)
    with bounded():
        verdict = judge(test)
    if verdict.record.is_totals:
        raise Http404
    return frame_page(
        request,
        _("Failures"),
        failures_in_test(verdict),
        _failure_columns(test),
        ["asset", "part", "code"],
        {"reason": (_("State"), {reason: _(text) for reason, text in _STATES.items()})},
        trail=[(_("Demonstration tests"), url("tests")), (test.title, url("tests-detail", pk))],
    )


def _draft_page(request: Request, test: DemonstrationTest, terms: Terms) -> HttpResponse:
    """Show terms that are not locked yet, with the plan that they would give."""
    meter = MEASURES[terms.measure or "mdbf"]
    plan = terms.request.plan(terms.lower, in_hours=meter == "hours")
    report = PlanReport(
        plan,
        Scale(terms.lower, unit_of(meter, request.site.distance_unit), None),
        terms.request.cautions(plan),
    )
    actions = [
        Action(_("Edit"), url("tests-edit", test.pk), "engineer"),
        Action(_("Start the test"), url("tests-start", test.pk), "engineer", True),
    ]
    sections = [_terms_section(request, test), *report.document(brief=False).sections]
    return detail_page(
        request,
        LISTINGS["tests"],
        test,
        sections,
        actions,
        "page.html",
        lead=_("A draft. Starting the test locks its terms."),
    )


def detail(request: Request, pk: int) -> HttpResponse:
    """Show a test: its plan while it is a draft, and then its verdict."""
    test = get_object_or_404(DemonstrationTest, pk=pk)
    terms = terms_for(test)
    if not test.locked:
        return _draft_page(request, test, terms)
    try:
        with bounded():
            verdict = judge(test)
            rulings, simulated = _rulings_section(test), request.site.simulated
            result = Result(
                Extended(DemonstrationReport(verdict), [test.title], [rulings], simulated)
            )
            if kind := request.GET.get("download"):
                return report_download(test.title, kind, result)
            on_page = Extended(
                result.report,
                sections=[_terms_section(request, test), *_latest_failures(test, verdict)],
            )
            sections = list(on_page.document(brief=False).sections)
    except InputError as error:
        sections = [
            Section(_("No verdict yet"), [Notes(error.notes)]),
            _terms_section(request, test),
        ]
    actions = download_actions(request)
    lead = _(
        "{name} locked the terms on {time}.", name=str(test.locked_by), time=shown(test.locked)
    )
    return detail_page(
        request, LISTINGS["tests"], test, sections, actions, "page.html", lead=lead, printable=True
    )


def start(request: Request, pk: int) -> HttpResponse:
    """Warn of terms that today's records could not judge and, on a post, lock them."""
    if request.method == "POST":
        with changing(request.user):
            test = get_object_or_404(DemonstrationTest, pk=pk)
            check_version(test, request.POST.get("version"))
            start_test(test, request.user)
        return redirect("tests-detail", pk)
    test = get_object_or_404(DemonstrationTest, pk=pk)
    with bounded():
        warnings = warnings_about(test)
    for note in warnings:
        messages.warning(request, note.message)
    values = {
        "facts": facts(test),
        "version_seen": test.version,
        "back": url("tests-detail", pk),
        "sections": [_terms_section(request, test)],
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
    """Rule on whether one failure is chargeable in this test."""
    test = get_object_or_404(DemonstrationTest, pk=pk)
    failure = get_object_or_404(Event, pk=event, kind=EventKind.FAILURE)
    form = RulingForm(request.POST or None)
    if form.is_valid():
        reason, chargeable = form.cleaned_data["reason"], form.cleaned_data["chargeable"] == "yes"
        with changing(request.user):
            rule_on(test, failure, request.user, reason, chargeable=chargeable)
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
