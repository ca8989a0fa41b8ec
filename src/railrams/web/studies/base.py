"""What every analysis page is: a form that gives a report."""

import re
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError

from railrams.language import N_
from railrams.language import _ as gettext
from railrams.notes import InputError, Note, refusal
from railrams.report.render.document import Section, Table
from railrams.report.render.outputs import Result
from railrams.report.render.with_context import Extended
from railrams.tables import ReadOptions
from railrams.tables.formats.files import storable_name
from railrams.web.forms.fields import Number
from railrams.web.navigation import Action
from railrams.web.studies.limits import MOST_BYTES
from railrams.web.studies.own_tables import OwnTable, chosen_table, table_fields
from railrams.web.values import shown
from railrams.workspace.lazy_text import _, choices
from railrams.workspace.models import Workspace
from railrams.workspace.results.live import LiveResults, live_results

SOURCES = {
    "workspace": N_("the workspace's data"),
    "table": N_("a table of my own"),
    "stated": N_("figures that I know"),
}


def number(label: str, *, least: float = 1e-30, most: float = 1e30, **options: Any) -> Number:
    options.setdefault("required", "initial" in options)
    return Number(label=label, min_value=least, max_value=most, **options)


def fraction(label: str, **options: Any) -> Number:
    return number(label, least=1e-9, most=0.999999, **options)


def choice(label: str, names: Mapping[str, str], **options: Any) -> forms.ChoiceField:
    options.setdefault("initial", next(iter(names)))
    return forms.ChoiceField(
        label=label, choices=choices(names), required="" not in names, **options
    )


def source(*kinds: str) -> forms.ChoiceField:
    return choice(_("Data"), {kind: SOURCES[kind] for kind in kinds})


class Study(forms.Form):
    """`groups` lay the fields out, and those in `more` are folded away.

    `shown_for` names the sources that a field belongs to; with another it is hidden and ignored.
    `headers` start an empty table.
    """

    title: ClassVar[str]
    about: ClassVar[str]
    groups: ClassVar[dict[str, str]]
    more: ClassVar[str] = ""
    headers: ClassVar[str] = ""
    shown_for: ClassVar[dict[str, str]] = {}

    def __init__(
        self, data: Mapping[str, Any] | None, files: Any, site: Workspace, **options: Any
    ) -> None:
        super().__init__(data and dict(data.items()), None if data is None else files, **options)
        self.site = site
        self.actions: list[Action] = []
        self.appendix: list[Section] = []
        self.own_table: OwnTable | None = None
        if self.headers:
            self.fields |= table_fields(self.headers)
            self.fields["decimal"] = choice(
                _("Decimal mark"), {"": N_("automatic"), "point": "1,234.5", "comma": "1.234,5"}
            )
        # A field that is inherited but not laid out takes no value.
        self.unused = set(self.fields) - {"loaded", *self.laid_out()}
        self.fields = {
            name: field for name, field in self.fields.items() if name not in self.unused
        }
        for name, field in self.fields.items():
            if sources := self.sources_of(name):
                field.widget.attrs["data-for"] = sources
                field.required &= (data or {}).get("source") in sources.split()

    @classmethod
    def laid_out(cls) -> list[str]:
        return " ".join([*cls.groups.values(), cls.more]).split()

    @classmethod
    def sources_of(cls, name: str) -> str:
        if name in ("table", "upload", "loaded", "decimal") and "source" in cls.base_fields:
            return "table"
        return next(
            (sources for sources, names in cls.shown_for.items() if name in names.split()), ""
        )

    @property
    def given(self) -> SimpleNamespace:
        """The cleaned values, with None for those that are empty or at fault."""
        return SimpleNamespace(**dict.fromkeys([*self.fields, *self.unused]) | self.cleaned_data)

    def clean(self) -> dict[str, Any]:
        for name in self.fields:
            if (sources := self.sources_of(name)) and self.given.source not in sources.split():
                self.errors.pop(name, None)
                self.cleaned_data[name] = None
        if self.headers and self.given.table is not None:
            try:
                if upload := self.given.upload:
                    file = OwnTable(storable_name(upload.name), upload.read(MOST_BYTES + 1))
                    self.cleaned_data |= (sent := {"table": file.as_text(), "loaded": file.packed})
                    vars(self)["data"] |= sent
                self.own_table = chosen_table(self.given.table, self.given.loaded)
            except InputError as error:
                self.add_error(
                    "upload" if upload else "table", [note.message for note in error.notes]
                )
        return self.cleaned_data

    @property
    def inputs(self) -> dict[str, Any]:
        return {
            name: self.data[name] for name in self.fields if name in self.data and name != "upload"
        }

    @property
    def results(self) -> LiveResults:
        results = live_results(self.site)
        if results is None or results.snapshot.analysis is None:
            raise refusal(
                "no-figures", N_("The workspace has no figures yet. Import a failure log first.")
            )
        return results

    @property
    def reading(self) -> ReadOptions:
        return ReadOptions(decimal=self.given.decimal or None)

    def table_file(self) -> AbstractContextManager[Path]:
        assert self.own_table
        return self.own_table.as_file()

    def need(self, *names: str) -> None:
        if missing := [name for name in names if self.cleaned_data.get(name) in (None, "")]:
            raise ValidationError(
                {name: self.fields[name].error_messages["required"] for name in missing}
            )

    def run(self) -> Result:
        raise NotImplementedError

    def result(self) -> Result:
        """That of `run`, saying what it is of and what it was given."""
        result, stated = self.run(), {}
        for name in self.laid_out():
            field, value = self.fields[name], self.cleaned_data.get(name)
            if name not in ("table", "upload") and value not in (None, ""):
                stated[name] = (
                    str(field.label),
                    str(dict(getattr(field, "choices", ())).get(value) or shown(value)),
                )
        subject = [stated[name][1] for name in ("part", "asset") if name in stated]
        subject += [
            ": ".join(stated[name]) for name in ("lines", "since", "until") if name in stated
        ]
        if self.own_table and self.own_table.name != gettext("Table"):
            subject.append(self.own_table.name)
        inputs = Table(
            [gettext("Term"), gettext("Value")], [list(row) for row in stated.values()], 2
        )
        given = Section(gettext("Inputs"), [inputs] if len(stated) > 1 else [], "inputs")
        simulated = self.site.simulated and self.cleaned_data.get("source") == "workspace"
        report = Extended(result.report, subject, [*self.appendix, given], simulated)
        return replace(result, report=report)

    def explain(self, note: Note) -> None:
        """Put a refusal beside the field that it names, and name other fields by their labels."""
        named = []

        def label(found: re.Match[str]) -> str:
            if (name := found[1].replace("-", "_")) not in self.fields:
                return found[0]
            named.append(name)
            return f"“{self.fields[name].label}”"

        if note.code == "unused-terms":
            flags = [f"--{name}" for name in note.values["names"]]
            note = replace(note, code="bad-option", values={"names": flags})
        text = re.sub(r"--([a-z][-a-z]*)", label, note.describe())
        # Advice on an option that only the command line has would mislead.
        first, *rest = re.split(r"(?<=\.) ", text)
        text = " ".join([first, *(each for each in rest if not re.search("--[a-z]", each))])
        if (
            isinstance(name := note.values.get("name"), str)
            and name.replace("-", "_") in self.fields
            and not note.places
        ):
            named.append(name.replace("-", "_"))
            text = text.replace(name, f"“{self.fields[named[-1]].label}”", 1)
        in_table = self.own_table and (
            note.places or note.code not in ("bad-option", "busy", "too-slow")
        )
        self.add_error(named[0] if named else "table" if in_table else None, text)
