"""Uploading files, and saying how they are to be read."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from railrams.language import N_
from railrams.language import _ as gettext
from railrams.studies.base.shared_options import Reading
from railrams.tables.formats.files import SUFFIXES
from railrams.tables.matching.preview import matched_columns
from railrams.tables.matching.recognition import SKIP
from railrams.web.forms.request_fields import choice, form_fields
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


def reading_fields() -> dict[str, forms.Field]:
    """Make the fields for what a file cannot say for itself, named as in `ReadOptions`."""
    duplicates = {"": N_("automatic"), "keep": N_("keep all"), "drop": N_("keep one")}
    return form_fields(Reading, "date_order decimal encoding only words") | {
        "duplicates": choice(_("Identical rows"), duplicates)
    }


class MatchForm(forms.Form):
    """Which table each sheet holds, which column each header is, and how cells are read."""

    def __init__(self, data: Mapping[str, Any] | None, batch: Import) -> None:
        super().__init__(data, initial=batch.options)
        self.fields |= reading_fields()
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

    def reading(self) -> dict[str, Any]:
        """Give the options that were set, as keywords of `ReadOptions`."""
        return {name: value for name in reading_fields() if (value := self.cleaned_data[name])}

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
