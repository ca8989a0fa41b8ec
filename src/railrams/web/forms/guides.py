"""Writing the next version of a procedure or a diagnosis."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from railrams.language import _ as gettext
from railrams.web.forms.fields import Count, Number, Text, form_field
from railrams.web.forms.records import RecordForm
from railrams.workspace.guides.fault_finding import diagnosis_faults
from railrams.workspace.guides.pictures import store_picture
from railrams.workspace.lazy_text import _
from railrams.workspace.models import Guide, Picture, Segment

MOST_STEPS = 100


def _area(label: str) -> Text:
    return Text(label=label, required=False, widget=forms.Textarea({"rows": 2}))


class StepForm(forms.Form):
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


def with_pictures(data: Any, files: Any) -> tuple[Any, dict[str, ValidationError]]:
    """Store the uploads first, so that a fault elsewhere in the form does not lose them."""
    data, faults = data.copy(), {}
    for name in (name for name in files if name.endswith("-upload")):
        try:
            data[name.removesuffix("upload") + "picture"] = str(store_picture(files[name]).pk)
        except ValidationError as error:
            faults[name.removesuffix("-upload")] = error
    return data, faults


class GuideForm(RecordForm):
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
        if symptoms := [
            (each.value, str(each))
            for each in Segment.objects.filter(segment="symptom").order_by("value")
        ]:
            self.fields["symptom"].widget = forms.Select(choices=[("", "–"), *symptoms])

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
        kept.sort(
            key=lambda each: (
                each[0]
                if diagnosis or each[1].cleaned_data["order"] is None
                else each[1].cleaned_data["order"]
            )
        )
        numbers = {old: new for new, (old, _step) in enumerate(kept, 1)}
        names = ("text", "caution", "picture", *(("yes", "no", "remedy") if diagnosis else ()))
        self.listed = [
            {
                name: numbers.get(value, -1) if name in ("yes", "no") else value
                for name in names
                if (value := step.cleaned_data[name])
            }
            for _n, step in kept
        ]
        if not kept:
            raise ValidationError(gettext("Write at least one step."))
        if diagnosis and (faults := diagnosis_faults(self.listed)):
            for n, cause in faults.items():
                kept[n - 1][1].add_error("text", cause)
            raise ValidationError(list(dict.fromkeys(faults.values())))
        return self.cleaned_data

    def store(self) -> None:
        latest = self.instance.latest if self.instance.pk else None
        super().store()
        content = {
            "tools": self.cleaned_data["tools"],
            "safety": self.cleaned_data["safety"],
            "steps": self.listed,
        }
        if latest is None or any(getattr(latest, name) != value for name, value in content.items()):
            self.instance.editions.create(
                number=latest.number + 1 if latest else 1, author=self.user, **content
            )
