"""The forms that adopt a policy or a whole decision, and that withdraw a task."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from railrams.language import _ as gettext
from railrams.report.render.number_text import unit_of
from railrams.web.forms.fields import Number, Text, form_field
from railrams.web.forms.records import RecordForm
from railrams.web.values import policy_text
from railrams.workspace.lazy_text import _
from railrams.workspace.maintenance import policies
from railrams.workspace.maintenance.standings import Standing, tasks_in_force
from railrams.workspace.models import Part, Policy
from railrams.workspace.models.catalogue import METERS
from railrams.workspace.models.fields import LARGEST
from railrams.workspace.results.snapshot import Snapshot


class PolicyForm(RecordForm):
    """A policy of a part, which is adopted against the evidence in the `snapshot`."""

    class Meta:
        model = Policy
        formfield_callback = form_field
        fields = ["part", "kind", "interval", "meter", "action", "labour_hours", "reason"]

    def __init__(self, *arguments: Any, snapshot: Snapshot, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.snapshot = snapshot
        self.fields["part"].widget = forms.HiddenInput()
        self.fields["meter"].widget.choices = [
            (name, unit_of(name, self.site.distance_unit)) for name in METERS
        ]
        self.fields["interval"].help_text = _(
            "For the MTBF rule, empty means the MTBF as it is now."
        )
        self.fields["action"].help_text = _("Only the MTBF rule leaves this choice.")
        self.fields["reason"].help_text = _("Needed where the policy is not the recommended one.")

    def _post_clean(self) -> None:
        # What the kind implies is filled in on adoption, so the constraints must wait until then.
        for name in self.cleaned_data.keys() & set(self.Meta.fields):
            setattr(self.instance, name, self.cleaned_data[name])

    def store(self) -> None:
        policies.adopt(self.instance, self.snapshot, self.site, self.user)


def versions_of(part: Part) -> str:
    """Text that changes with any change to a part's policies."""
    return " ".join(f"{each.pk}.{each.version}" for each in part.policies.order_by("pk"))


class AnyPolicyForm(PolicyForm):
    """A policy of either action, so that only its kind tells which stored one it replaces.

    `seen` are the `versions_of` the part's policies when the form was shown.
    """

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def _post_clean(self) -> None:
        given = self.cleaned_data
        if not self.errors:
            stored = policies.replaced_by(given["part"], given["kind"], given["action"])
            self.instance = stored or self.instance
        super()._post_clean()

    def check(self) -> None:
        part, unit = self.instance.part, self.site.distance_unit
        if self.cleaned_data["seen"] != (now := versions_of(part)):
            vars(self)["data"]["seen"] = now
            raise ValidationError(
                gettext(
                    "Someone has just changed this part's policies. What is in force now is shown "
                    "below. Adopt again to go ahead."
                )
            )
        if self.instance.kind == "run-to-failure":
            meter = part.meter or self.instance.meter
            self.warnings += [
                gettext("Run to failure ends this task: {task}.", task=policy_text(each, unit))
                for each in tasks_in_force(part, meter).values()
            ]


class DecisionForm(forms.Form):
    """The adoption of all of a decision's tasks. It holds only for the tasks that were shown."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, standing: Standing, hours: Mapping[str, object]) -> None:
        proposed = [each[:4] for each in standing.proposed.values()]
        self.shown = f"{versions_of(standing.record)} {proposed}".strip()
        super().__init__(data and data.copy(), initial={"seen": self.shown, **hours})
        labels = {
            "replace": _("Labour hours to replace one item"),
            "inspect": _("Labour hours to inspect one item"),
        }
        for action, policy in standing.proposed.items():
            if policy.interval:
                self.fields[action] = Number(
                    label=labels[action], min_value=1e-3, max_value=LARGEST
                )

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("seen") != self.shown:
            vars(self)["data"]["seen"] = self.shown
            raise ValidationError(
                gettext(
                    "The recommendation or the policies have just changed. Read the tasks again "
                    "before you adopt them."
                )
            )
        return self.cleaned_data

    @property
    def labour_hours(self) -> dict[str, float]:
        """The hours for one item, by action."""
        return {name: hours for name, hours in self.cleaned_data.items() if name != "seen"}


class WithdrawalForm(forms.Form):
    """The reason for ending a task, and the override that a safety part's last task needs."""

    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    reason = Text(label=_("Reason"), widget=forms.Textarea({"rows": 2}))
    override = forms.BooleanField(
        label=_("This part bears on safety, and I accept that it is left with no task"),
        required=False,
    )
