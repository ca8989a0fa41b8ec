"""The forms for a request, a planner's step and the completion of work."""

from copy import copy
from typing import Any

from django import forms

from railrams.language import _ as gettext
from railrams.web.forms.failures import code_fields, composed_code, mode_choices, repeat_warning
from railrams.web.forms.fields import Day, Moment, Name, Number, Text, form_field
from railrams.web.forms.records import RecordForm
from railrams.workspace.lazy_text import _, choices
from railrams.workspace.maintenance import requests
from railrams.workspace.maintenance.defaults import completion_defaults
from railrams.workspace.maintenance.work_orders import Completion, recorded_already
from railrams.workspace.models import RepairRequest, User, WorkOrder, Workspace
from railrams.workspace.models.fields import LARGEST
from railrams.workspace.models.maintenance import OUTCOMES
from railrams.workspace.records.entry_rules import place_request
from railrams.workspace.results.snapshot import Snapshot


class RequestForm(RecordForm):
    """A repair request that is made by hand."""

    class Meta:
        model = RepairRequest
        formfield_callback = form_field
        fields = ["asset", "part", "position", "action", "due_on", "labour_hours", "note"]

    def __init__(self, *arguments: Any, snapshot: Snapshot | None, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.snapshot, self.fields["note"].required = snapshot, True
        self.initial.setdefault("due_on", self.site.now().date())

    def check(self) -> None:
        place_request(self.instance)

    def store(self) -> None:
        self.instance = requests.ask_by_hand(self.instance, self.snapshot, self.user)


class PlannerForm(forms.Form):
    """The day, reason and assignee that a planner's steps may need."""

    day = Day(label=_("Day"), required=False)
    reason = Text(label=_("Reason"), required=False)
    assignee = forms.ModelChoiceField(
        User.objects.filter(is_active=True).exclude(role="viewer").order_by("username"),
        label=_("Assigned to"),
        required=False,
        empty_label="–",
        to_field_name="username",
    )


def _amount(label: str) -> Number:
    return Number(label=label, required=False, min_value=0, max_value=LARGEST)


class CompletionForm(forms.Form):
    """What a technician reports on a work order.

    With `segmented`, a code is chosen by its segments where the workspace lists them.
    """

    outcome = forms.ChoiceField(label=_("Outcome"), choices=choices(OUTCOMES))
    date = Moment(label=_("Done on"))
    labour_hours = _amount(_("Labour hours"))
    downtime_hours = _amount(_("Downtime (h)"))
    cost = _amount(_("Cost"))
    serial_off = Name(label=_("Serial taken off"), required=False)
    serial_on = Name(label=_("Serial fitted"), required=False)
    findings = Text(label=_("Findings"), required=False, widget=forms.Textarea({"rows": 2}))
    code = Name("code", label=_("Code"), required=False)
    confirmed = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self, data: Any, order: WorkOrder, site: Workspace, *, segmented: bool = True
    ) -> None:
        asked = self.asked = order.request
        initial = completion_defaults(asked) | {"date": site.now()}
        super().__init__(copy(data), initial=initial)
        self.order, self.site, self.warnings = order, site, list[str]()
        steps = range(1, len(order.procedure.steps) + 1 if order.procedure else 1)
        self.fields["steps_done"] = forms.TypedMultipleChoiceField(
            choices=[(n, n) for n in steps], coerce=int, required=False
        )
        if modes := mode_choices(asked.part.part if asked.part else None):
            self.fields["mode"] = forms.ChoiceField(
                label=gettext("Failure mode"), choices=[("", "–"), *modes], required=False
            )
        self.only_mode = modes[0][0] if len(modes) == 1 else None
        if segmented and (segments := code_fields(required=False)):
            self.fields |= segments
            del self.fields["code"]

    def clean(self) -> dict[str, Any]:
        if "symptom" in self.fields:
            self.cleaned_data["code"] = composed_code(self, self.asked.part)
        return self.cleaned_data

    def is_confirmed(self) -> bool:
        """Tell whether the user has seen the failures that this may repeat.

        If not, `warnings` names them.
        """
        others = list(recorded_already(self.order, self.completion, self.site)[:3])
        seen = " ".join(str(each.pk) for each in others)
        if others and self.cleaned_data["confirmed"] != seen:
            vars(self)["data"]["confirmed"] = seen
            advice = gettext("If it is that failure, choose another outcome, or it counts twice.")
            self.warnings = [*map(repeat_warning, others), advice]
        return not self.warnings

    @property
    def completion(self) -> Completion:
        """The report. A fault that names no mode takes the part's only one."""
        given = {name: self.cleaned_data.get(name) for name in Completion.__dataclass_fields__}
        faulty = given["outcome"] in ("failed", "defect-mended", "defect-replaced")
        given["mode"] = given["mode"] or (self.only_mode if faulty else None)
        return Completion(**given)  # type: ignore[arg-type]
