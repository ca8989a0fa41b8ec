"""Recording a failure: the shortest form that gives a whole, coded event."""

from collections import defaultdict
from datetime import datetime
from typing import Any
from uuid import uuid4

from django import forms
from django.core.exceptions import ValidationError

from railrams.language import _ as gettext
from railrams.system.failure_codes import SEGMENTS, FailureCode
from railrams.web.forms.fields import form_field
from railrams.web.forms.records import RecordForm
from railrams.web.values import shown
from railrams.workspace.lazy_text import _
from railrams.workspace.models import Asset, Code, Event, FailureMode, Move, Part, Segment
from railrams.workspace.records import entry_checks
from railrams.workspace.records.resent import first_sending
from railrams.workspace.records.spellings import usual_spelling

_SEGMENT_FIELDS = ("symptom", "cause", "action", "cause_group", "class")
_BLANK = [("", "–")]


def code_fields(*, required: bool) -> dict[str, forms.Field]:
    """Give a choice for each segment of a code, if the workspace lists values for all five."""
    listed = defaultdict(list)
    for each in Segment.objects.order_by("value"):
        listed[each.segment.replace("-", "_")].append((each.value, str(each)))
    if set(listed) != set(_SEGMENT_FIELDS):
        return {}
    return {
        name: forms.ChoiceField(
            label=gettext(SEGMENTS[name]),
            choices=_BLANK * (name != "class") + listed[name],
            required=required,
        )
        for name in _SEGMENT_FIELDS
    }


def composed_code(form: forms.BaseForm, part: Part | None) -> str | None:
    """Compose the code from the form's segments.

    If some but not all are given, each that is missing gets an error.
    """
    given = {name: form.cleaned_data.get(name) for name in _SEGMENT_FIELDS}
    if not any(value for name, value in given.items() if name != "class"):
        return None
    missing = [name for name, value in given.items() if not value and name not in form.errors]
    for name in missing:
        form.add_error(name, gettext("A code needs every segment."))
    if missing or form.errors.keys() & set(_SEGMENT_FIELDS):
        return None
    if part is None:
        form.add_error("part" if "part" in form.fields else None, gettext("A code needs the part."))
        return None
    return str(
        FailureCode.compose(
            *(str(given[name]) for name in list(SEGMENTS)[:5]), part.number or part.part
        )
    )


def mode_choices(part: str | None) -> list[tuple[str, str]]:
    """Give a part's failure modes, in the FMEA's order."""
    modes = (
        FailureMode.objects.filter(part__part=part).order_by("id").values_list("mode", flat=True)
    )
    return [(mode, mode) for mode in dict.fromkeys(modes)]


def repeat_warning(other: Event) -> str:
    """Word the warning that a failure may be this other one."""
    what = " ".join(str(each) for each in (other.asset, other.part, other.position) if each)
    return gettext(
        "This may be recorded already: {what}, on {date}.", what=what, date=shown(other.date)
    )


class FailureForm(RecordForm):
    """The form for a new failure.

    Once the asset is known, its parts are a choice; once the part is, its places are. A hidden
    `reference` keeps a form that is sent twice from being stored twice.
    """

    reference = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4, required=False)
    place = forms.ChoiceField(label=_("Position"), required=False)

    class Meta:
        model = Event
        formfield_callback = form_field
        fields = [
            *("asset", "part", "mode", "code", "date", "effect", "delay_minutes", "downtime_hours"),
            *("notes", "repair_hours", "chargeable", "cost", "serial_off", "serial_on"),
            "found",
        ]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        given = self.data if self.is_bound else self.initial
        self.initial.setdefault("date", self.site.now().replace(second=0))
        self.fields["asset"].required = True
        for field in self.fields.values():
            field.help_text = ""
        name = str(given.get("asset") or "").strip().replace("\0", "")
        asset = Asset.objects.filter(asset=usual_spelling("asset", name)).first() if name else None
        self.places = entry_checks.fittings(asset, self._moment(given.get("date"))) if asset else []
        self.goes_by_date = Move.objects.exclude(parent=None).exists()
        self._offer_parts(str(given.get("part") or "").replace("\0", ""))
        if segments := code_fields(required=False):
            self.fields |= segments
            del self.fields["code"]
        elif codes := list(Code.objects.order_by("code")[:1000]):
            options = {each.code: f"{each.code} {each.description or ''}" for each in codes}
            self.fields["code"].widget = forms.Select(choices=[*_BLANK, *options.items()])

    def _moment(self, given: object) -> datetime | None:
        """The date as far as it has been typed, which decides what was in the asset."""
        try:
            return self.fields["date"].to_python(given)
        except ValidationError:
            return None

    def _offer_parts(self, chosen: str) -> None:
        groups = defaultdict[str, dict[str, str]](dict)
        for each in self.places:
            groups[each.subsystem or "–"][each.part] = each.part
        if groups:
            options = [(name, list(parts.items())) for name, parts in groups.items()]
            self.fields["part"].widget = forms.Select(choices=[*_BLANK, *options])
        items = self.items = {
            f"{each.asset.pk}:{each.position}": each for each in self.places if each.part == chosen
        }
        choices = [(key, f"{each.asset} · {each.position}") for key, each in items.items()]
        unsure = [("", "–"), ("?", gettext("not known"))] * (len(items) > 1)
        self.fields["place"] = forms.ChoiceField(
            label=gettext("Position"),
            choices=[*unsure[:1], *choices, *unsure[1:]],
            required=len(items) > 1,
        )
        modes = mode_choices(chosen or None)
        self.fields["mode"].widget = forms.Select(choices=[*_BLANK, *modes])
        self.initial["mode"] = modes[0][0] if len(modes) == 1 else self.initial.get("mode")
        for name, known in ("place", items), ("mode", modes):
            if not known:
                del self.fields[name]

    def clean(self) -> dict[str, Any]:
        cleaned = self.cleaned_data
        if "symptom" in self.fields:
            self.instance.code = composed_code(self, cleaned.get("part"))
        only = next(iter(self.items.values())) if len(self.items) == 1 else None
        if place := self.items.get(cleaned.get("place") or "", only):
            cleaned["asset"] = Asset.objects.get(pk=place.asset.pk)
            self.instance.position = place.position
        if cleaned.get("delay_minutes") and not cleaned.get("effect"):
            cleaned["effect"] = "delay"
        if (
            cleaned.get("effect") == "delay"
            and cleaned.get("delay_minutes") is None
            and "delay_minutes" not in self.errors
        ):
            self.add_error(
                "delay_minutes",
                gettext("Give the minutes, which decide whether it is a service failure."),
            )
        return cleaned

    def check(self) -> None:
        event = self.instance
        event.reference = (reference := self.cleaned_data["reference"]) and f"form:{reference}"
        if sent := first_sending(event):
            self.instance = sent
            return
        super().check()
        alike = entry_checks.likely_duplicates(event)[:3]
        self.warnings += map(repeat_warning, alike)
        if alike and len(self.items) > 1 and not all(e.position for e in (event, *alike)):
            several = gettext(
                "{count} such items are fitted, so it may be another.", count=len(self.items)
            )
            self.warnings.append(several)

    def store(self) -> None:
        if self.instance.pk is None:
            super().store()
