"""Uploading files, and saying how they are to be read."""

from collections.abc import Mapping
from typing import Any
from zlib import crc32

import polars as pl
from django import forms
from django.core.files.uploadedfile import UploadedFile

from railrams.language import N_
from railrams.language import _ as gettext
from railrams.notes import InputError, Note
from railrams.setting_names import naming_settings
from railrams.studies.base.shared_options import LogReading
from railrams.tables.cells.text import key
from railrams.tables.exports.locations import split_codes
from railrams.tables.exports.questions import asked_words
from railrams.tables.formats.files import SUFFIXES
from railrams.tables.matching.recognition import SKIP
from railrams.tables.reading.preview import matched_columns
from railrams.web.forms.request_fields import choice, form_fields
from railrams.workspace.lazy_text import _
from railrams.workspace.models import Import
from railrams.workspace.models.assets import ASSET_CLASSES
from railrams.workspace.models.history import FOUND, KINDS, RESULTS, STATUSES
from railrams.workspace.storage.frames import MODELS, TABLES
from railrams.workspace.storage.stored_notes import unpack_notes

MOST_MEGABYTES = 500
_RUNNING = {
    "": N_("automatic"),
    "readings": N_("meter readings"),
    "day": N_("amounts for each day"),
    "week": N_("amounts for each week"),
    "month": N_("amounts for each month"),
    "year": N_("amounts for each year"),
}
_KINDS = KINDS | {"inspection": N_("servicing or inspection")}
_METERS = {"distance": N_("Distance"), "hours": N_("Hours run"), "cycles": N_("Cycles")}
_MEANINGS = (
    _KINDS | STATUSES | RESULTS | FOUND | ASSET_CLASSES | _METERS | {SKIP: N_("do not import")}
)


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class _Files(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        one = super().clean
        return [one(each, initial) for each in data or [None]]


class UploadForm(forms.Form):
    files = _Files(
        label=_("Files"),
        widget=_ManyFiles({"accept": ",".join((*SUFFIXES, ".toml"))}),
        max_length=1000,
    )  # type: ignore[assignment]


def reading_fields() -> dict[str, forms.Field]:
    """Make the fields for what a file cannot say for itself, named as in `ReadOptions`."""
    duplicates = {"": N_("automatic"), "keep": N_("keep all"), "drop": N_("keep one")}
    return form_fields(
        LogReading, "date_order decimal encoding only words location merge_within"
    ) | {"duplicates": choice(_("Identical rows"), duplicates)}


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
            self._add_whole_sheet(n, sheet)
            self.sheets.append(sheet)
        self.kept = {
            name: value for name, value in batch.options.items() if name not in self.fields
        }
        self.questions = unpack_notes(
            note for sheet in self.sheets for note in sheet.get("questions", ())
        )
        self.words = self._add_words(
            [*self.questions, *unpack_notes([*batch.notes, *batch.errors])]
        )

    def reading(self) -> dict[str, Any]:
        """Give the options that were set, as keywords of `ReadOptions`."""
        given = {name: self.cleaned_data[name] for name in reading_fields()}
        answers = {word: to for name, word in self.words.items() if (to := self.cleaned_data[name])}
        given["words"] = (given["words"] or {}) | answers
        return self.kept | {name: value for name, value in given.items() if value or value == 0}

    def _add_whole_sheet(self, n: int, sheet: dict[str, Any]) -> None:
        if sheet["table"] == "events":
            kinds = {"": _KINDS["failure"]} | {
                k: text for k, text in _KINDS.items() if k != "failure"
            }
            kind = sheet.get("kind") if sheet.get("kind") in kinds else ""
            self.fields[f"kind-{n}"] = choice(_("Rows with no kind are"), kinds, initial=kind)
        if sheet["table"] == "usage":
            running = sheet.get("running") or ""
            self.fields[f"running-{n}"] = choice(_("The figures are"), _RUNNING, initial=running)

    def _add_words(self, notes: list[Note]) -> dict[str, str]:
        """Add a list of meanings for each word that is asked about. Returns the fields' words."""
        declared, added = set(map(key, self.initial.get("words", ()))), {}
        for word, (text, meanings) in asked_words(notes).items():
            if key(word) not in declared:
                names = {"": "–"} | {each: _MEANINGS.get(each, each) for each in meanings}
                self.fields[name := f"word-{crc32(word.encode()):x}"] = choice(str(text), names)
                added[name] = word
        return added

    def location_preview(self) -> tuple[list[str], list[tuple[str | None, ...]]] | None:
        """The headers and rows that show how the pattern splits the first location codes."""
        codes = [
            code
            for sheet in self.sheets
            for header, cells in sheet["examples"]
            if header == sheet["columns"].get("location")
            for code in cells
        ]
        if (
            not (self["location"].value() or any(set(code) & set("-./_") for code in codes))
            or not codes
        ):
            return None
        try:
            split = split_codes(pl.Series(codes), self["location"].value() or "*")
        except InputError:
            return [], []
        labels = column_labels("events") | {"code": gettext("Location code")}
        return [labels[name] for name in split.columns], split.rows()

    def clean_location(self) -> str | None:
        if pattern := self.cleaned_data["location"]:
            try:
                split_codes(pl.Series([""]), pattern)
            except InputError as error:
                with naming_settings(lambda _name, _value: f"“{self.fields['location'].label}”"):
                    raise forms.ValidationError(str(error)) from None
        return pattern  # type: ignore[no-any-return]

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
            sheet |= {
                name: self.cleaned_data.get(f"{name}-{n}") or None for name in ("kind", "running")
            }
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
        column.name: gettext(column.folded) if column.folded else labels[column.name]
        for column in TABLES[table].columns
    }
