"""The fields that the forms share."""

import re
from datetime import date, datetime
from typing import Any

import polars as pl
from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse_lazy
from django.utils import timezone
from django.utils.dateparse import parse_datetime

from railrams.tables.cells.text import tidy
from railrams.tables.reading.conversion import parse_identifiers
from railrams.workspace.lazy_text import _
from railrams.workspace.models import Asset, Part
from railrams.workspace.models.fields import LONGEST_TEXT, NAME_LENGTH, WallClockField
from railrams.workspace.records.spellings import SPELT, usual_spelling

_GROUPED = re.compile(r"\s*[1-9]\d{0,2}(,\d{3})+(\.\d*)?\s*")


class Text(forms.CharField):
    """A text, tidied as a file's cell would be, so that an export reads back the same."""

    def __init__(self, **options: Any) -> None:
        usual: dict[str, Any] = {"max_length": LONGEST_TEXT, "empty_value": None}
        super().__init__(**usual | options)

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        return text and tidy(pl.Series([text.encode(errors="replace").decode()]))[0]


class Name(Text):
    """A name, such as a part's.

    `kind` is a key of `SPELT`, whose known names are suggested and whose spelling is taken.
    """

    def __init__(self, kind: str | None = None, **options: Any) -> None:
        super().__init__(**options | {"max_length": NAME_LENGTH})
        self.kind = kind if kind in SPELT else None
        if self.kind:
            self.widget.attrs |= {
                "data-suggest": reverse_lazy("suggest", args=[kind]),
                "autocomplete": "off",
            }

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        text = text and parse_identifiers(pl.Series([text, "x"]))[0]
        return usual_spelling(self.kind, text) if text and self.kind else text


class Named(Name):
    """An asset or a part, by its name. With `adds_new`, a new name becomes an unlisted record."""

    def __init__(
        self, model: type[Asset] | type[Part], *, adds_new: bool = False, **options: Any
    ) -> None:
        self.model, self.adds_new = model, adds_new
        super().__init__("asset" if model is Asset else "part", **options)

    def prepare_value(self, value: Any) -> Any:
        return self.model.objects.filter(pk=value).first() if isinstance(value, int) else value

    def clean(self, value: Any) -> Any:
        if (name := super().clean(value)) is None:
            return None
        named = {str(self.kind): name}
        found = self.model.objects.filter(**named).first()
        if found is None and not self.adds_new:
            raise ValidationError(
                _('"{name}" is not known here. Choose one of the suggestions.', name=name)
            )
        return found or self.model.objects.create(**named, listed=False)


class Moment(forms.Field):
    """A day, or a time on the depot's clock. One with a zone is converted to that."""

    def __init__(self, *, timed: bool = True, **options: Any) -> None:
        attributes = {"type": "datetime-local", "step": "any"} if timed else {"type": "date"}
        super().__init__(**options, widget=forms.TextInput(attributes))
        self.timed = timed

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, datetime):
            return value
        return (
            value.isoformat(timespec="seconds" if value.second else "minutes")
            if self.timed
            else value.date().isoformat()
        )

    def to_python(self, value: Any) -> datetime | None:
        if value in self.empty_values:
            return None
        try:
            found = parse_datetime(str(value).strip())
            if found and found.tzinfo:
                found = timezone.make_naive(found)
        except (ValueError, OverflowError):
            found = None
        if found is None or not 1900 <= found.year < 2100:
            raise ValidationError(_("Write a date such as 2024-03-05, from 1900 to 2099."))
        return found.replace(microsecond=0)


class Day(Moment):
    """A date with no time."""

    def __init__(self, **options: Any) -> None:
        super().__init__(timed=False, **options)

    def to_python(self, value: Any) -> date | None:  # type: ignore[override]
        found = super().to_python(value)
        return found and found.date()


class _NumberAsText(forms.TextInput):
    """A text box for a number, which may have commas between its thousands.

    A browser's number box sends nothing for what it cannot read, which would pass as empty.
    """

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        value = data.get(name)
        return (
            value.replace(",", "")
            if isinstance(value, str) and _GROUPED.fullmatch(value)
            else value
        )


class Count(forms.IntegerField):
    """A whole number."""

    widget = _NumberAsText({"inputmode": "numeric"})


class Number(forms.FloatField):
    """A number that may have decimals."""

    widget = _NumberAsText({"inputmode": "decimal"})

    def prepare_value(self, value: Any) -> Any:
        return str(value).removesuffix(".0") if isinstance(value, float) else value


def form_field(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    """Choose the form field for a model's field. Model forms use it as their callback."""
    usual: dict[str, Any] = {"label": field.verbose_name, "required": not field.blank}
    if field.related_model in (Asset, Part):
        return Named(Asset if field.related_model is Asset else Part, **usual)
    if isinstance(field, WallClockField):
        return Moment(timed=field.name == "date", **usual)
    if isinstance(field, models.DateField):
        return Day(**usual)
    if field.choices:
        blank = [("", "–")] * field.blank
        known = [(value, text) for value, text in field.flatchoices if value is not None]
        return field.formfield(**options, choices=[*blank, *known])
    if isinstance(field, models.TextField):
        return Text(**usual, widget=forms.Textarea({"rows": 2}))
    if isinstance(field, models.CharField):
        # A record's own name must be free to change its spelling.
        kind = None if field.unique or field.name == "serial" else field.name
        kind = "serial" if kind in ("serial_off", "serial_on") else kind
        return Name(kind, **usual, initial=field.get_default())
    if isinstance(field, models.FloatField):
        options["form_class"] = Number
    elif isinstance(field, models.IntegerField):
        options["form_class"] = Count
    return field.formfield(**options)
