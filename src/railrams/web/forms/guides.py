"""The forms for writing a guide and for describing a fault."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from railrams.language import _ as gettext
from railrams.web.forms.fields import Count, Name, Number, Text, form_field
from railrams.web.forms.records import RecordForm
from railrams.workspace.guides.fault_finding import diagnosis_faults
from railrams.workspace.guides.pictures import store_picture
from railrams.workspace.guides.versions import add_version
from railrams.workspace.lazy_text import _
from railrams.workspace.models import Guide, Picture, Segment

MOST_STEPS = 100


def _area(label: str) -> Text:
    return Text(label=label, required=False, widget=forms.Textarea({"rows": 2}))


class StepForm(forms.Form):
    """One step of a procedure, or one question or cause of a diagnosis."""

    text = _area(_("Text"))
    caution = Text(label=_("Caution"), required=False)
    yes = Count(label=_("If yes, go to step"), required=False, min_value=1, max_value=MOST_STEPS)
    no = Count(label=_("If no, go to step"), required=False, min_value=1, max_value=MOST_STEPS)
    remedy = Text(label=_("Remedy, if this is a cause"), required=False)
    upload = forms.FileField(
        label=_("Picture"),
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg,image/webp"}),
    )
    picture = forms.IntegerField(widget=forms.HiddenInput, required=False)
    without_picture = forms.BooleanField(label=_("Remove the picture"), required=False)
    order = Number(label=_("Order"), required=False)

    def place(self, number: int) -> float:
        """Give the step's place in a procedure: the order that was typed, or else its number."""
        order: float | None = self.cleaned_data["order"]
        return number if order is None else order

    def has_changed(self) -> bool:
        return True

    def clean(self) -> dict[str, Any]:
        cells = self.cleaned_data
        if (
            cells.get("without_picture")
            or not Picture.objects.filter(pk=cells.get("picture") or 0).exists()
        ):
            cells["picture"] = None
        if not cells.get("text") and any(
            cells.get(name) for name in ("caution", "yes", "no", "remedy", "picture")
        ):
            self.add_error(
                "text", gettext("Give the step's text, or empty the whole step to remove it.")
            )
        return cells


Steps = forms.formset_factory(
    StepForm, extra=3, max_num=MOST_STEPS, absolute_max=MOST_STEPS, validate_max=True
)


def store_uploads(data: Any, files: Any) -> tuple[Any, dict[str, ValidationError]]:
    """Store the uploaded pictures, and give the data with their ids and any step's fault.

    This comes first, so that a fault elsewhere in the form does not lose them.
    """
    data, faults = data.copy(), {}
    for name in (name for name in files if name.endswith("-upload")):
        try:
            data[name.removesuffix("upload") + "picture"] = str(store_picture(files[name]).pk)
        except ValidationError as error:
            faults[name.removesuffix("-upload")] = error
    return data, faults


class GuideForm(RecordForm):
    """A guide with its steps, which are numbered afresh and saved as its next version."""

    tools = _area(_("Tools"))
    safety = _area(_("Safety notes"))

    class Meta:
        model = Guide
        formfield_callback = form_field
        fields = [
            "kind",
            "title",
            "part",
            "subsystem",
            "mode",
            "symptom",
            "action",
            "example",
            "withdrawn",
        ]

    def __init__(
        self, data: Any = None, *, faults: dict[str, ValidationError] | None = None, **options: Any
    ) -> None:
        super().__init__(data, **options)
        latest = self.instance.latest if self.instance.pk else None
        self.initial.update({"tools": latest.tools, "safety": latest.safety} if latest else {})
        self.steps = Steps(
            data, initial=None if data or not latest else latest.steps, prefix="step"
        )
        self.faults = faults or {}
        self.fields["kind"].widget = forms.HiddenInput()
        if symptoms := symptom_select():
            self.fields["symptom"].widget = symptoms

    def clean(self) -> dict[str, Any]:
        diagnosis = self.cleaned_data.get("kind") == "diagnosis"
        self.steps.is_valid()
        for step in self.steps:
            if step.prefix in self.faults:
                step.add_error("upload", self.faults[step.prefix])
        if self.steps.non_form_errors() or any(step.errors for step in self.steps):
            raise ValidationError(
                list(self.steps.non_form_errors()) or gettext("Mend the marked fields.")
            )
        kept = [(n, step) for n, step in enumerate(self.steps, 1) if step.cleaned_data["text"]]
        if not diagnosis:
            kept.sort(key=lambda each: each[1].place(each[0]))
        numbers = {old: new for new, (old, _step) in enumerate(kept, 1)}
        names = ("text", "caution", "picture", *(("yes", "no", "remedy") if diagnosis else ()))
        self.numbered_steps = [
            {
                name: numbers.get(value, -1) if name in ("yes", "no") else value
                for name in names
                if (value := step.cleaned_data[name])
            }
            for _n, step in kept
        ]
        if not kept:
            raise ValidationError(gettext("Write at least one step."))
        if diagnosis and (faults := diagnosis_faults(self.numbered_steps)):
            for n, cause in faults.items():
                kept[n - 1][1].add_error("text", cause)
            raise ValidationError(list(dict.fromkeys(faults.values())))
        return self.cleaned_data

    def store(self) -> None:
        super().store()
        tools, safety = self.cleaned_data["tools"], self.cleaned_data["safety"]
        add_version(self.instance, self.user, tools=tools, safety=safety, steps=self.numbered_steps)


def symptom_select() -> forms.Select | None:
    """Give a choice of the workspace's symptom codes, if it lists any."""
    symptoms = Segment.objects.filter(segment="symptom").order_by("value")
    options = [(each.value, str(each)) for each in symptoms]
    return forms.Select(choices=[("", "–"), *options]) if options else None


class FaultForm(forms.Form):
    """What is known of a fault, for the fault-finding page."""

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["text"] = Text(label=gettext("Search"), required=False, max_length=200)
        for name, label in (
            ("part", gettext("Part")),
            ("subsystem", gettext("Subsystem")),
            ("mode", gettext("Failure mode")),
        ):
            self.fields[name] = Name(name, label=label, required=False)
        if symptoms := symptom_select():
            self.fields["symptom"] = Name(label=gettext("Symptom"), required=False, widget=symptoms)
