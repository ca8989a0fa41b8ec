"""Help with a fault: guides, the causes and remedies on record, and past cases."""

from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from railrams.language import _
from railrams.report.render.document import Block, Cell, Paragraph, Section, Table
from railrams.report.render.quantities import ABSENT, share, whole
from railrams.web.access import Request
from railrams.web.forms.fields import Name, Text
from railrams.web.forms.guides import GuideForm, with_pictures
from railrams.web.navigation import Action
from railrams.web.pages.history import records
from railrams.web.record_types import LISTINGS
from railrams.web.rendering import filled, page, url
from railrams.web.values import shown
from railrams.workspace.guides import fault_finding
from railrams.workspace.models import Guide, Picture, Segment

_CASES = 25


class FaultForm(forms.Form):
    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["text"] = Text(label=_("Search"), required=False, max_length=200)
        for name, label in (
            ("part", _("Part")),
            ("subsystem", _("Subsystem")),
            ("mode", _("Failure mode")),
        ):
            self.fields[name] = Name(name, label=label, required=False)
        if symptoms := [
            (each.value, str(each))
            for each in Segment.objects.filter(segment="symptom").order_by("value")
        ]:
            self.fields["symptom"] = Name(
                label=_("Symptom"),
                required=False,
                widget=forms.Select(choices=[("", "–"), *symptoms]),
            )


def _findings(fault: fault_finding.Fault) -> list[Section]:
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
    modes = (
        LISTINGS["fmea"]
        .rows()
        .filter(part__part=fault.part, **{"mode": fault.mode} if fault.mode else {})
    )
    return filled(
        [
            Section(
                _("Guides"),
                [
                    Table([_("Title"), _("Kind"), _("State")], guides, 3)
                    if guides
                    else Paragraph(_("No guide has been written for this."))
                ],
                "guides",
            ),
            Section(
                _("Causes and remedies on record"),
                [causes if seen else Paragraph(_("No past case matches."))],
                "causes",
            ),
            Section(
                "FMEA", records.excerpt("fmea", modes, without="part") if fault.part else [], "fmea"
            ),
            Section(
                _("Past cases"),
                records.excerpt("events", fault_finding.past_cases(fault), _CASES, "delay_minutes"),
                "events",
            ),
        ]
    )


def _diagrams() -> list[Section]:
    saved = records.excerpt("saved", LISTINGS["saved"].rows().filter(kind="fbd"), 50, "program")
    return filled([Section(_("Or begin at a functional diagram"), saved, "diagrams")])


def help_page(request: Request) -> HttpResponse:
    form = FaultForm(request.GET)
    fault = fault_finding.Fault(**form.cleaned_data) if form.is_valid() else fault_finding.Fault()
    lead = _("Name a symptom, a part or a few words, in Korean or English.")
    return page(
        request,
        "help.html",
        _("Fault finding"),
        lead=lead,
        form=form,
        sections=_findings(fault) if any(fault) else _diagrams(),
    )


def guides(request: Request) -> HttpResponse:
    kinds = {"procedure": _("New procedure"), "diagnosis": _("New diagnosis")}
    actions = [
        Action(text, url("guides-add", kind=kind), "engineer") for kind, text in kinds.items()
    ]
    return records.listed(request, LISTINGS["guides"], actions=actions)


def guide(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Guide, pk=pk)
    editions = {
        str(each.number): each
        for each in record.editions.select_related("author").order_by("-number")
    }
    edition = editions.get(request.GET.get("version", ""), record.latest)
    # A diagnosis keeps its answers in the address, so that Back and a bookmark both work.
    path, at, answers = [], 1, request.GET.get("answers", "")
    for answer in answers if record.kind == "diagnosis" else "":
        if not (following := edition.steps[at - 1].get({"y": "yes", "n": "no"}.get(answer))):
            raise Http404
        path.append((edition.steps[at - 1]["text"], _("yes") if answer == "y" else _("no")))
        at = following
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
        "step": edition.steps[at - 1],
        "answers": answers,
        "outdated": edition.number < len(editions),
    }
    lead = " · ".join(
        str(each)
        for each in (_("Version {number}", number=edition.number), record.part, record.subsystem)
        if each
    )
    return records.detail_page(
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
    record = None if pk is None else get_object_or_404(Guide, pk=pk)
    given: dict[str, Any] = {}
    if request.method == "POST":
        request.POST, given["faults"] = with_pictures(request.POST, request.FILES)
    title = (
        record.title
        if record
        else _("New diagnosis")
        if request.GET.get("kind") == "diagnosis"
        else _("New procedure")
    )
    trail = [(_("Guides"), url("guides"))]
    return records.form_page(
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
    return HttpResponse(bytes(get_object_or_404(Picture, pk=pk).content), "image/jpeg")
