"""The fields of a study's request as the fields of a form."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from railrams.language import N_
from railrams.notes import InputError
from railrams.setting_names import naming_settings
from railrams.studies.base.options import Field, fields_of
from railrams.web.forms.fields import Count, Day, Number, Text
from railrams.workspace.lazy_text import _, choices

_MOST_NUMBERS = 50


class _Parsed(Text):
    """Text that is read as the command line reads it, with a line for each use of the flag."""

    def __init__(self, field: Field, **options: Any) -> None:
        lines = field.repeatable and field.item is not str
        super().__init__(**options, widget=forms.Textarea({"rows": 2}) if lines else None)
        self.declared = field

    def prepare_value(self, value: Any) -> Any:
        pairs = value.items() if isinstance(value, dict) else value
        return value if isinstance(value, str | None) else "\n".join(map("=".join, pairs))

    def clean(self, value: Any) -> Any:
        lines = [line for line in (super().clean(value) or "").splitlines() if line.strip()]
        assert self.declared.option.parse
        try:
            return self.declared.option.parse(self.declared.name, lines) if lines else None
        except InputError as error:
            with naming_settings(lambda _name, _value: f"“{self.label}”"):
                raise ValidationError(str(error)) from None


class _Numbers(Text):
    """Numbers separated by semicolons, since a comma or a space may part thousands."""

    def __init__(self, each: Number, **options: Any) -> None:
        super().__init__(**options | {"help_text": _("Several are separated by semicolons.")})
        self.each = each

    def clean(self, value: Any) -> Any:
        typed = (super().clean(value) or "").split(";", _MOST_NUMBERS)
        as_one_field = self.each.widget.value_from_datadict
        return [
            self.each.clean(as_one_field({"": text}, {}, "")) for text in typed if text.strip()
        ] or None


def choice(label: str, names: Mapping[str, str], **options: Any) -> forms.ChoiceField:
    """Make a list to choose from. It begins on its first entry, and may be empty if that is ""."""
    usual: dict[str, Any] = {"initial": next(iter(names)), "required": "" not in names}
    return forms.ChoiceField(label=label, choices=choices(names), **usual | options)


def _form_field(field: Field) -> forms.Field:
    option, (least, most) = field.option, field.option.between
    usual: dict[str, Any] = {
        "label": _(option.label),
        "help_text": option.hint and _(option.hint),
        "required": field.required,
        "initial": None if field.required else field.default or None,
    }
    automatic = {"": N_("automatic")} if field.default is None else {}
    if option.parse:
        return _Parsed(field, **usual)
    if names := option.choices() if callable(option.choices) else option.choices:
        return choice(names=automatic | dict(names), **usual)
    if field.item is bool and automatic:
        yes_or_no = choices(automatic | {"yes": N_("yes"), "no": N_("no")})
        return forms.TypedChoiceField(choices=yes_or_no, coerce="yes".__eq__, **usual)
    if field.item in (int, float):
        kind = Count if field.item is int else Number
        one = kind(min_value=least, max_value=most, **usual)  # type: ignore[arg-type]
        return _Numbers(one, **usual) if isinstance(one, Number) and field.repeatable else one
    if field.item is str:
        return Text(max_length=200, **usual)
    return Day(**usual) if field.item is date else forms.BooleanField(**usual)


def form_fields(request: type[Any], only: str = "") -> dict[str, forms.Field]:
    """Make a form field for each field of a request, or for those that `only` lists."""
    return {
        field.name: _form_field(field)
        for field in fields_of(request, "page")
        if not only or field.name in only.split()
    }
