"""Recording an overhaul or a modification of a whole asset, with its scope."""

from typing import Any

from django import forms

from railrams.language import _
from railrams.tables.event_kinds import SCOPED_KINDS, EventKind
from railrams.web.forms.failures import repeat_warning
from railrams.web.forms.fields import form_field
from railrams.web.forms.records import RecordForm
from railrams.workspace.models import Event, ScopeRow
from railrams.workspace.models.history import KINDS
from railrams.workspace.records.entry_checks import NO_PARTS, likely_duplicates

_MOST_SHOWN = 4


def _scope_choices() -> list[tuple[str, str]]:
    """Give each scope, with the first of its parts."""
    parts: dict[str, list[str]] = {}
    for scope, part in ScopeRow.objects.order_by("scope", "id").values_list("scope", "part__part"):
        parts.setdefault(scope, []).append(part)
    return [
        (scope, f"{scope}: {', '.join(names[:_MOST_SHOWN])}" + ", …" * (len(names) > _MOST_SHOWN))
        for scope, names in parts.items()
    ]


class OverhaulForm(RecordForm):
    """The form for a new overhaul or modification. The scopes are a choice once there are any."""

    class Meta:
        model = Event
        formfield_callback = form_field
        fields = ["asset", "kind", "scope", "date", "downtime_hours", "cost", "notes"]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.initial.setdefault("date", self.site.now().replace(second=0))
        self.initial["kind"] = EventKind.OVERHAUL.value
        self.fields["asset"].required = True
        kinds = [(kind, _(KINDS[kind])) for kind in SCOPED_KINDS]
        self.fields["kind"] = forms.ChoiceField(label=_("Kind"), choices=kinds)
        if scopes := _scope_choices():
            nothing = NO_PARTS, _("It renews nothing")
            self.fields["scope"].widget = forms.Select(choices=[("", "–"), *scopes, nothing])

    def check(self) -> None:
        super().check()
        alike = likely_duplicates(self.instance).filter(scope=self.instance.scope)
        self.warnings += map(repeat_warning, alike[:3])
