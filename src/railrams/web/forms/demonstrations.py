"""The terms of a demonstration test, and a ruling on one of its failures."""

from typing import Any

from django import forms

from railrams.language import N_
from railrams.language import _ as gettext
from railrams.report.render.number_text import unit_of
from railrams.studies.demonstration.plan import PlanStudy
from railrams.tables.inputs.terms import HEADINGS, MEASURES
from railrams.web.forms.fields import Day, Number, Text, form_field
from railrams.web.forms.records import RecordForm
from railrams.web.forms.request_fields import choice, form_fields
from railrams.workspace.lazy_text import _
from railrams.workspace.models import DemonstrationTest
from railrams.workspace.results.demonstrations import check_unlocked, terms_for

PLAN = "name kind alpha beta ratio duration"
_SECTIONS = {
    "item": "description measure lower",
    "units": "assets",
    "settling_in": "start days",
    "plan": PLAN,
    "mission": "profile running",
    "conditions": "operation maintenance",
    "failures": "definition service_delay not_chargeable not_chargeable_codes",
}
_LISTS = ("assets", "not_chargeable_codes")
_TRUSTED = {"trust_delay": ("delay", "effect"), "trust_chargeable": ("chargeable",)}


def _words(label: str) -> Text:
    return Text(label=label, widget=forms.Textarea({"rows": 2}))


class TermsForm(RecordForm):
    groups = {_("Demonstration test"): "title speed"} | {
        _(HEADINGS[name]): fields for name, fields in _SECTIONS.items()
    }
    groups[_("Blank cells")] = " ".join(_TRUSTED)
    description = Text(label=_("What is tested"))
    measure = choice(_("Measure"), {name: name.upper() for name in MEASURES}, initial="mdbsf")
    assets = Text(
        label=_("Trainsets"),
        initial="*",
        help_text=_("Separated by commas. * stands for anything."),
    )
    start = Day(label=_("Nothing counts before"))
    days = Number(
        label=_("Nor a unit's first days in service"), min_value=0, max_value=3650, initial=0
    )
    profile = _words(_("The service that the units run"))
    running = _words(_("What the meter readings include"))
    operation = _words(_("Operating conditions"))
    maintenance = _words(_("Who maintains the units, and how"))
    definition = _words(_("What counts as a failure"))
    service_delay = Number(
        label=_("Delay that makes a service failure (min)"),
        min_value=1e-30,
        max_value=1e6,
        initial=5,
    )
    not_chargeable = _words(_("What is not charged to the supplier"))
    not_chargeable_codes = Text(
        label=_("Codes that are not charged"),
        required=False,
        help_text=_("Separated by commas. * stands for anything."),
    )
    trust_delay = forms.BooleanField(
        label=_("A blank delay or effect means that there was none"),
        required=False,
        help_text=_("Otherwise there is a verdict only if the blanks cannot change it."),
    )
    trust_chargeable = forms.BooleanField(
        label=_("A failure counts unless it is marked as not chargeable"),
        required=False,
        help_text=_("Otherwise there is a verdict only if the blanks cannot change it."),
    )

    class Meta:
        model = DemonstrationTest
        formfield_callback = form_field
        fields = ["title", "speed"]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields |= form_fields(PlanStudy, f"lower {PLAN}")
        self.fields["lower"].required = True
        self.fields["speed"].help_text = _("Gives hours to assets with no hour meter.")
        self.fields["lower"].help_text = gettext(
            "The value that the buyer wants to rule out: in {unit} for MDBF and MDBSF, and "
            "otherwise in hours.",
            unit=unit_of("distance", self.site.distance_unit),
        )
        if not self.instance.pk:
            self.initial["speed"] = self.site.speed
        for terms in self.instance.terms.values():
            self.initial.update(
                {
                    name: ", ".join(value) if name in _LISTS else value
                    for name, value in terms.items()
                }
            )
        trusted = self.initial.get("trust_blanks", ())
        self.initial.update({name: True for name, own in _TRUSTED.items() if own[0] in trusted})

    def plan_terms(self) -> dict[str, Any]:
        return {name: value for name in PLAN.split() if (value := self.cleaned_data.get(name))}

    def clean(self) -> dict[str, Any]:
        if not (self.errors or self.plan_terms().keys() & {"name", "kind"}):
            self.add_error("name", gettext("Choose a standard plan, or a kind of test."))
        return self.cleaned_data

    def check(self) -> None:
        check_unlocked(self.instance)
        cells = self.cleaned_data | {"start": self.cleaned_data["start"].isoformat()}
        cells |= {
            name: [each.strip() for each in (cells[name] or "").split(",") if each.strip()]
            for name in _LISTS
        }
        terms = {
            section: {name: cells[name] for name in names.split()}
            for section, names in _SECTIONS.items()
        }
        if trusted := [each for name, own in _TRUSTED.items() if cells[name] for each in own]:
            terms["failures"]["trust_blanks"] = trusted
        terms["item"]["unit"] = (
            "hours" if MEASURES[cells["measure"]] == "hours" else self.site.distance_unit
        )
        self.instance.terms = terms | {"plan": self.plan_terms()}
        terms_for(self.instance)


class RulingForm(forms.Form):
    chargeable = choice(_("Ruling"), {"no": N_("not chargeable"), "yes": N_("chargeable")})
    reason = Text(label=_("Reason"), widget=forms.Textarea({"rows": 2}))
