"""Uploading files, and saying how they are to be read."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

from railrams.language import _ as gettext
from railrams.tables.formats.files import SUFFIXES
from railrams.tables.matching.preview import matched_columns
from railrams.tables.matching.recognition import SKIP
from railrams.web.forms.fields import Text
from railrams.workspace.lazy_text import _
from railrams.workspace.models import Import
from railrams.workspace.storage.frames import MODELS, TABLES

MOST_MEGABYTES = 500


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class _Files(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        one = super().clean
        return [one(each, initial) for each in data or [None]]


class UploadForm(forms.Form):
    files = _Files(
        label=_("Files"), widget=_ManyFiles({"accept": ",".join(SUFFIXES)}), max_length=1000
    )  # type: ignore[assignment]


class Pairs(Text):
    """Lines of the form left=right."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, widget=forms.Textarea({"rows": 2}), **options)

    def prepare_value(self, value: Any) -> Any:
        pairs = value.items() if isinstance(value, dict) else value
        return value if isinstance(value, str | None) else "\n".join(map("=".join, pairs))

    def clean(self, value: Any) -> list[tuple[str, str]]:
        lines = [
            line.partition("=")
            for line in (super().clean(value) or "").splitlines()
            if line.strip()
        ]
        if not all(left.strip() and equals for left, equals, _right in lines):
            raise ValidationError(gettext('Each line takes two parts joined by "=".'))
        return [(left.strip(), right.strip()) for left, _equals, right in lines]


def _choice(label: str, *choices: tuple[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[("", _("automatic")), *choices])


class ReadingOptions(forms.Form):
    """What a file cannot say for itself."""

    date_order = _choice(
        _("Order of dates"),
        ("dmy", _("day first")),
        ("mdy", _("month first")),
        ("ymd", _("year first")),
    )
    decimal = _choice(_("Decimal mark"), ("point", "1,234.5"), ("comma", "1.234,5"))
    encoding = Text(
        label=_("Encoding"),
        required=False,
        max_length=40,
        help_text=_("Only for old text files, such as cp1251."),
    )
    only = Pairs(
        label=_("Keep only"), help_text=_("A header and a pattern on each line, such as Code=E*.")
    )
    words = Pairs(
        label=_("Your own words"),
        help_text=_("A word and its meaning on each line, such as BD=failure."),
    )

    def reading(self, *more: str) -> dict[str, Any]:
        """As keywords of `ReadOptions`."""
        given = {name: self.cleaned_data[name] for name in (*ReadingOptions.base_fields, *more)}
        return {
            name: dict(value) if name == "words" else value
            for name, value in given.items()
            if value
        }


class MatchForm(ReadingOptions):
    """For each sheet its table, and for each of its headers a column of that table."""

    duplicates = _choice(_("Identical rows"), ("keep", _("keep all")), ("drop", _("keep one")))

    def __init__(self, data: Mapping[str, Any] | None, batch: Import) -> None:
        super().__init__(data, initial=batch.options)
        self.sheets: list[dict[str, Any]] = []
        self.table_changed = False
        tables = [(name, f"{model._meta.verbose_name} ({name})") for name, model in MODELS.items()]
        for n, stored in enumerate(batch.sheets):
            sheet, chosen = dict(stored), (data or {}).get(f"table-{n}")
            self.fields[f"table-{n}"] = forms.ChoiceField(
                label=gettext("Table"),
                choices=[*tables, (SKIP, gettext("do not import"))],
                initial=sheet["table"],
            )
            if chosen != sheet["table"] and chosen in (*MODELS, SKIP):
                headers = [header for header, _cells in sheet["examples"]]
                sheet |= {
                    "table": chosen,
                    "columns": {} if chosen == SKIP else matched_columns(TABLES[chosen], headers),
                }
                self.table_changed |= chosen != SKIP
            elif sheet["table"] != SKIP:
                self._add_columns(n, sheet)
            self.sheets.append(sheet)

    def _add_columns(self, n: int, sheet: dict[str, Any]) -> None:
        labels = column_labels(sheet["table"])
        choices = [("", gettext("not used")), *labels.items()]
        taken = {header: name for name, header in sheet["columns"].items()}
        for at, (header, _cells) in enumerate(sheet["examples"]):
            self.fields[f"column-{n}-{at}"] = forms.ChoiceField(
                label=header, choices=choices, required=False, initial=taken.get(header)
            )

    def clean(self) -> dict[str, Any]:
        for n, sheet in enumerate(self.sheets):
            if f"column-{n}-0" not in self.fields:
                continue
            table, labels, sheet["columns"] = (
                TABLES[sheet["table"]],
                column_labels(sheet["table"]),
                {},
            )
            for at, (header, _cells) in enumerate(sheet["examples"]):
                if (name := self.cleaned_data.get(f"column-{n}-{at}")) in sheet["columns"]:
                    self.add_error(
                        f"column-{n}-{at}", gettext("Another header has this column already.")
                    )
                elif name:
                    sheet["columns"][name] = header
            missing = [
                labels[c.name]
                for c in table.columns
                if c.required and c.name not in sheet["columns"]
            ]
            if missing and not self.table_changed:
                self.add_error(
                    f"table-{n}", gettext("This table needs a column for: {names}.", names=missing)
                )
        return self.cleaned_data


def column_labels(table: str) -> dict[str, str]:
    labels = {field.name: str(field.verbose_name) for field in MODELS[table]._meta.fields}
    return {
        column.name: labels.get(column.name, gettext("Time of day"))
        for column in TABLES[table].columns
    }
