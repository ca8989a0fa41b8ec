"""Help with a fault: guides, the causes and remedies on record, and past cases."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from railrams.language import _
from railrams.report.render.document import Block, Cell, Paragraph, Section, Table
from railrams.report.render.number_text import ABSENT, share, whole
from railrams.web.access import Request
from railrams.web.forms.guides import FaultForm, GuideForm, store_uploads
from railrams.web.navigation import Action
from railrams.web.pages.history import records
from railrams.web.record_pages import detail_page, excerpt, form_page
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import non_empty, page, url
from railrams.web.values import shown
from railrams.workspace.guides import fault_finding
from railrams.workspace.guides.versions import follow_answers
from railrams.workspace.models import Guide, Picture

_CASES = 25


def _help_sections(fault: fault_finding.Fault) -> list[Section]:
    guides: list[list[str | Cell]] = [
        [
            Cell(each.title, href=url("guides-detail", each.pk)),
            each.get_kind_display(),
            _("example") * each.example,
        ]
        for each in fault_finding.guides_for(fault)
    ]
    seen = fault_finding.causes_seen(fault)
    total = sum(each.cases for each in seen)
    ranked = [
        [
            each.cause,
            whole(each.cases),
            share(each.cases / total),
            ", ".join(f"{name} ({count:,})" for name, count in each.remedies) or ABSENT,
        ]
        for each in seen[:_CASES]
    ]
    caption = _(
        "From {count:case|cases} in this fleet. They show what was done, not whether it helped.",
        count=total,
    )
    causes: Block = Table(
        [_("Cause"), _("Cases"), _("Share"), _("Remedies")], ranked, 1, (3,), caption
    )
    no_guide = Paragraph(_("No guide has been written for this."))
    written = Table([_("Title"), _("Kind"), _("State")], guides, 3) if guides else no_guide
    causes = causes if seen else Paragraph(_("No past case matches."))
    modes = LISTINGS["fmea"].rows().filter(part__part=fault.part)
    modes = modes.filter(mode=fault.mode) if fault.mode else modes
    cases = excerpt("events", fault_finding.past_cases(fault), _CASES, "delay_minutes")
    return non_empty(
        [
            Section(_("Guides"), [written], "guides"),
            Section(_("Causes and remedies on record"), [causes], "causes"),
            Section("FMEA", excerpt("fmea", modes, without="part") if fault.part else [], "fmea"),
            Section(_("Past cases"), cases, "events"),
        ]
    )


def _diagram_sections() -> list[Section]:
    saved = excerpt("saved", LISTINGS["saved"].rows().filter(kind="fbd"), 50, "program")
    return non_empty([Section(_("Or begin at a functional diagram"), saved, "diagrams")])


def help_page(request: Request) -> HttpResponse:
    """Show the guides, causes and past cases for the fault that the address describes."""
    form = FaultForm(request.GET)
    fault = fault_finding.Fault(**form.cleaned_data) if form.is_valid() else fault_finding.Fault()
    lead = _("Name a symptom, a part or a few words, in Korean or English.")
    return page(
        request,
        "help.html",
        _("Fault finding"),
        lead=lead,
        form=form,
        sections=_help_sections(fault) if any(fault) else _diagram_sections(),
    )


def guides(request: Request) -> HttpResponse:
    """List the guides."""
    kinds = {"procedure": _("New procedure"), "diagnosis": _("New diagnosis")}
    actions = [
        Action(text, url("guides-add", kind=kind), "engineer") for kind, text in kinds.items()
    ]
    return records.list_view(request, LISTINGS["guides"], actions=actions)


def guide(request: Request, pk: int) -> HttpResponse:
    """Show a version of a procedure, or the step that a diagnosis has reached."""
    record = get_object_or_404(Guide, pk=pk)
    editions = {
        str(each.number): each
        for each in record.editions.select_related("author").order_by("-number")
    }
    edition = editions.get(request.GET.get("version", ""), record.latest)
    # A diagnosis keeps its answers in the address, so that Back and a bookmark both work.
    answers = request.GET.get("answers", "")
    if not (steps := follow_answers(edition, answers if record.kind == "diagnosis" else "")):
        raise Http404
    words = {"y": _("yes"), "n": _("no")}
    path = [(step["text"], words[answers[n]]) for n, step in enumerate(steps[:-1])]
    rows: list[list[str | Cell]] = [
        [
            Cell(number, href=url("guides-detail", pk, version=number)),
            str(each.author or ABSENT),
            shown(each.created),
        ]
        for number, each in editions.items()
    ]
    versions = Section(
        _("Versions"), [Table([_("Version"), _("Author"), _("Created")], rows, 3)], "versions"
    )
    actions = [
        Action(
            _("Past cases"),
            url("help", part=record.part, subsystem=record.subsystem, symptom=record.symptom),
        ),
        Action(_("Edit"), url("guides-edit", pk), "engineer"),
    ]
    values = {
        "edition": edition,
        "path": path,
        "step": steps[-1],
        "answers": answers,
        "outdated": edition.number < len(editions),
    }
    lead = " · ".join(
        str(each)
        for each in (_("Version {number}", number=edition.number), record.part, record.subsystem)
        if each
    )
    return detail_page(
        request,
        LISTINGS["guides"],
        record,
        [versions],
        actions,
        "guide.html",
        lead=lead,
        printable=True,
        **values,
    )


def edit(request: Request, pk: int | None = None) -> HttpResponse:
    """Write a new guide, or the next version of one."""
    record = None if pk is None else get_object_or_404(Guide, pk=pk)
    given: dict[str, Any] = {}
    if request.method == "POST":
        request.POST, given["faults"] = store_uploads(request.POST, request.FILES)
    new = _("New diagnosis") if request.GET.get("kind") == "diagnosis" else _("New procedure")
    title = record.title if record else new
    trail = [(_("Guides"), url("guides"))]
    return form_page(
        request,
        GuideForm,
        record,
        title,
        lambda saved: url("guides-detail", saved.pk),
        "guide_form.html",
        given,
        trail=trail,
    )


def picture(request: Request, pk: int) -> HttpResponse:
    """Send a picture of a guide's step."""
    return HttpResponse(bytes(get_object_or_404(Picture, pk=pk).content), "image/jpeg")
