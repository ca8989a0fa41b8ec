"""The form of a study: its request's fields, a choice of data, and a table of the user's own."""

from collections.abc import Mapping
from typing import Any, ClassVar

from django import forms

from railrams.fleet.maintenance.policies import PartPolicy
from railrams.language import N_, _
from railrams.notes import InputError, Note
from railrams.report.render.outputs import Result
from railrams.setting_names import Namer, naming_settings
from railrams.studies.base.options import fields_of
from railrams.studies.base.study import Context, Study, StudyResult
from railrams.tables.formats.files import storable_name
from railrams.web.forms.fields import Named
from railrams.web.forms.request_fields import choice, form_fields
from railrams.web.forms.setting_labels import in_fields, in_workspace
from railrams.web.navigation import Action
from railrams.web.rendering import url
from railrams.web.studies.analysis_form import AnalysisForm
from railrams.web.studies.life_list import lives_section
from railrams.web.studies.limits import MOST_BYTES, MOST_GROUPS
from railrams.web.studies.own_tables import OwnTable, as_files, chosen_table, table_fields
from railrams.workspace.models import Part, Workspace

SOURCES = {
    "workspace": N_("the workspace's data"),
    "table": N_("a table of my own"),
    "stated": N_("figures that I know"),
}


class StudyForm(AnalysisForm):
    """The page of `study`, with a field for each of its options.

    Attributes:
        sources: The kinds of data to choose from. A field of another kind is hidden and ignored.
        headers: The headers that start an empty table. With none, the page has no table.
        required: The fields that this page needs although the request has a default.
        renamed: The form's name for a field of the request, where saved inputs have another.
    """

    study: ClassVar[type[Study]]
    sources: ClassVar[Mapping[str, str]] = {}
    headers: ClassVar[str] = ""
    required: ClassVar[str] = ""
    renamed: ClassVar[Mapping[str, str]] = {}

    def __init__(self, data: Mapping[str, Any] | None, files: Any, site: Workspace) -> None:
        super().__init__(data, files, site)
        self.own_table: OwnTable | None = None
        built = {self.renamed.get(name, name): f for name, f in form_fields(self.study).items()}
        if "part" in built:
            built["part"] = Named(Part, label=built["part"].label)
        table = table_fields(self.headers) if self.headers else {}
        self.fields = built | table | self.fields
        self.sources_of = dict.fromkeys(table, "table") | {
            field.name: field.option.sources for field in fields_of(self.study, "page")
        }
        for name in self.required.split():
            self.fields[name].required = True
        if self.sources:
            self.fields["source"] = choice(_("Data"), self.sources)
            for name in filter(self.sources_of.get, self.fields):
                self.fields[name].widget.attrs["data-for"] = self.sources_of[name]
                self.fields[name].required &= self._is_shown(name)

    def _is_shown(self, name: str) -> bool:
        sources = self.sources and self.sources_of.get(name, "").split()
        return not sources or self.data.get("source") in sources

    @property
    def namer(self) -> Namer:
        """Name a field that is shown; else one of the workspace's; else one for other data."""
        every, shown = dict[str, forms.Field](), dict[str, forms.Field]()
        aliases = {"files": "table", "by": "grouping", **self.renamed}
        for setting, name in [*aliases.items(), *((name, name) for name in self.fields)]:
            if name in self.fields:
                every[setting] = self.fields[name]
                shown |= {setting: self.fields[name]} if self._is_shown(name) else {}
        hidden = in_fields(every)
        # A table of the user's own owes nothing to the workspace's settings or imports.
        if self.data.get("source") != "workspace":
            return in_fields(shown, hidden)
        return in_fields(shown, lambda *named: in_workspace(*named) or hidden(*named))

    def clean(self) -> dict[str, Any]:
        for name in self.fields:
            if not self._is_shown(name):
                self.errors.pop(name, None)
                self.cleaned_data[name] = None
        if self.cleaned_data.get("table") is not None:
            try:
                self.own_table = self._sent_table()
            except InputError as error:
                with naming_settings(self.namer):
                    causes = [note.message for note in error.notes]
                self.add_error("upload" if self.cleaned_data.get("upload") else "table", causes)
        return self.cleaned_data

    def _sent_table(self) -> OwnTable:
        """An upload is put into the form, as text to edit and as the file itself."""
        given, encoding = self.cleaned_data, self.cleaned_data.get("encoding")
        if upload := given.get("upload"):
            file = OwnTable(storable_name(upload.name), upload.read(MOST_BYTES + 1))
            vars(self)["data"] |= {"table": file.as_text(encoding), "loaded": file.packed}
            return file
        return chosen_table(given["table"], given.get("loaded") or "", encoding)

    def values(self) -> dict[str, Any]:
        """Give the request's fields that were filled in."""
        names = (field.name for field in fields_of(self.study, "page"))
        values = {name: self.cleaned_data.get(self.renamed.get(name, name)) for name in names}
        values |= {"part": str(part)} if (part := values.get("part")) else {}
        return {name: value for name, value in values.items() if value not in (None, "")}

    def run(self) -> Result:
        with as_files([self.own_table] if self.own_table else []) as files:
            request = self.study.of(self.values() | ({"files": files} if files else {}))
            result = request.run(
                Context(self.depot, most_groups=MOST_GROUPS, warnings=self.slips())
            )
        self.filled_in = result.filled_in
        if result.lives:
            self.appendix.append(lives_section(result.lives.frame, self.data))
        if result.policy:
            self.actions.append(_adoption(self.cleaned_data["part"], result.policy))
        return self.on_page(result)

    def slips(self) -> list[Note]:
        """Warn of what was read as it was typed, but may have been meant otherwise."""
        return []

    def on_page(self, result: StudyResult) -> Result:
        """Add what only a page has, such as links to the workspace's records."""
        return result

    def subject(self, stated: Mapping[str, tuple[str, str]]) -> list[str]:
        name = self.own_table.name if self.own_table else None
        return super().subject(stated) + ([name] if name and name != _("Table") else [])

    def field_at_fault(self, note: Note) -> str | None:
        named = (self.renamed.get(name, name) for name in note.text.settings)
        shown = (name for name in named if name in self.fields and self._is_shown(name))
        of_table = self.own_table and note.code not in ("bad-option", "busy", "too-slow")
        if self.own_table and note.places:
            return "table"
        return next(shown, "table" if of_table else None)


def _adoption(part: Part, policy: PartPolicy) -> Action:
    proposed = {"kind": "run-to-failure"}
    if policy.interval:
        interval = repr(float(f"{policy.interval:.3g}"))
        proposed = {"kind": policy.kind, "interval": interval, "meter": policy.meter}
    address = url("policy-edit", part.pk, **proposed)
    return Action(_("Adopt as the part's policy"), address, "engineer")
