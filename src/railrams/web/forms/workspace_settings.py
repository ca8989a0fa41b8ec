"""The form for the workspace's settings."""

from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.core.exceptions import ValidationError

from railrams.language import _ as gettext
from railrams.notes import InputError
from railrams.system import FmeaScales
from railrams.web.forms.fields import Text, form_field
from railrams.web.forms.records import RecordForm
from railrams.workspace.imports.steps import holds_distances
from railrams.workspace.lazy_text import _
from railrams.workspace.models import Workspace
from railrams.workspace.records.entry_rules import is_subsystem_or_part

_SCALES = {
    "severity_points": _("Points for severity levels 1 to 4"),
    "occurrence_points": _("Points for occurrence levels 1 to 5"),
    "grade_from": _("Least score of grades I to III"),
    "occurrence_from": _("Failures a year from which levels 1 to 4 begin"),
}
_TRUSTED = {
    "trust_delay": (("delay", "effect"), _("A blank delay or effect means that there was none")),
    "trust_downtime": (("downtime", "cost"), _("A blank downtime or cost means none")),
    "trust_chargeable": (
        ("chargeable",),
        _("A failure counts unless it is marked as not chargeable"),
    ),
}


class SettingsForm(RecordForm):
    """The settings in their groups, with the FMEA's scales as text."""

    excluded = Text(
        label=_("Excluded from the trains' indices"),
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("Subsystems or parts, such as consumables. One on each line."),
    )
    matrix = Text(
        label=_("Risk matrix"),
        required=False,
        widget=forms.Textarea({"rows": 4}),
        help_text=_("To set the grades yourself: 4 lines of 5 grades, such as I I II II III."),
    )
    groups = {
        _("Workspace"): "name distance_unit currency time_zone",
        _("Indices"): "speed since confidence service_delay mission_hours repair_within "
        "merge_within excluded",
        _(
            "Maintenance"
        ): "min_failures due_within tolerated_risk examination_days horizon_days labour_hours",
        _("Blank cells"): " ".join(_TRUSTED),
        _("FMEA scales"): " ".join([*_SCALES, "matrix"]),
    }

    class Meta:
        model = Workspace
        formfield_callback = form_field
        exclude = ["scales", "trust_blanks"]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        scales = FmeaScales(**self.instance.scales)
        zones = [(zone, zone) for zone in sorted(available_timezones() | {self.instance.time_zone})]
        self.fields["time_zone"] = forms.ChoiceField(label=_("Time zone"), choices=zones)
        self.fields["speed"].help_text = _("Gives hours to assets with no hour meter.")
        self.fields["examination_days"].help_text = _("Empty means the usual gap in the log.")
        self.initial["excluded"] = "\n".join(self.instance.excluded)
        self.initial["matrix"] = "\n".join(map(" ".join, scales.matrix or ()))
        for name, (columns, label) in _TRUSTED.items():
            self.fields[name] = forms.BooleanField(label=label, required=False)
            self.initial[name] = columns[0] in self.instance.trust_blanks
        for name, label in _SCALES.items():
            self.fields[name] = Text(label=label)
            self.initial[name] = ", ".join(f"{each:g}" for each in getattr(scales, name))

    def clean_distance_unit(self) -> str:
        unit = self.cleaned_data["distance_unit"]
        if unit != self.instance.distance_unit and holds_distances():
            raise ValidationError(
                gettext(
                    "Distances are stored in the present unit. To convert them, export the tables "
                    "and import them into a new workspace."
                )
            )
        return str(unit)

    def clean_excluded(self) -> list[str]:
        lines = (self.cleaned_data["excluded"] or "").splitlines()
        names = [line.strip() for line in lines if line.strip()][:100]
        for name in names:
            if not is_subsystem_or_part(name):
                raise ValidationError(gettext("There is no subsystem or part {name}.", name=name))
        return names

    def clean(self) -> dict[str, Any]:
        stated: dict[str, Any] = {}
        for name in (*_SCALES, "matrix"):
            if not (text := (self.cleaned_data.get(name) or "").replace(",", " ")):
                continue
            try:
                stated[name] = (
                    [line.upper().split() for line in text.splitlines()]
                    if name == "matrix"
                    else [float(each) for each in text.split()]
                )
                FmeaScales(**{name: stated[name]})
            except ValueError as error:
                self.add_error(
                    name,
                    str(error)
                    if isinstance(error, InputError)
                    else gettext("Write numbers, separated by commas."),
                )
        self.instance.scales = stated
        ticked = (
            columns for name, (columns, _label) in _TRUSTED.items() if self.cleaned_data[name]
        )
        self.instance.trust_blanks = [each for columns in ticked for each in columns]
        return self.cleaned_data

    def check(self) -> None:
        if "currency" in self.changed_data and self.initial["currency"]:
            self.warnings.append(
                gettext("The stored costs keep their figures, and are not converted.")
            )
