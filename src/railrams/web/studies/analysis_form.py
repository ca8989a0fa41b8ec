"""What every analysis page is: a form that gives a report."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

from django import forms

from railrams.language import _
from railrams.notes import Note
from railrams.report.render.document import Section, Table
from railrams.report.render.extended_report import Extended
from railrams.report.render.outputs import Result
from railrams.setting_names import Namer
from railrams.web.forms.setting_labels import in_fields, in_workspace
from railrams.web.navigation import Action
from railrams.web.values import shown
from railrams.workspace.models import Workspace
from railrams.workspace.results.depot import StoredDepot


class AnalysisForm(forms.Form):
    """A form whose `run` gives a report.

    `groups` lay out fields under headings, and every other field is folded away. While it runs, a
    form may add `actions` to offer, `appendix` sections, and the values that it `filled_in`.
    """

    title: ClassVar[str]
    about: ClassVar[str]
    groups: ClassVar[dict[str, str]]

    def __init__(self, data: Mapping[str, Any] | None, files: Any, site: Workspace) -> None:
        super().__init__(data and dict(data.items()), None if data is None else files)
        self.depot = StoredDepot(site)
        self.actions: list[Action] = []
        self.appendix: list[Section] = []
        self.filled_in: Mapping[str, Any] = {}

    @property
    def laid_out(self) -> list[str]:
        """The visible fields, in the order of the page."""
        others = (name for name, field in self.fields.items() if not field.widget.is_hidden)
        return list(dict.fromkeys([*" ".join(self.groups.values()).split(), *others]))

    @property
    def more(self) -> str:
        return " ".join(self.laid_out[len(" ".join(self.groups.values()).split()) :])

    @property
    def inputs(self) -> dict[str, Any]:
        """What was typed, to be kept with a saved analysis."""
        return {
            name: self.data[name] for name in self.fields if name in self.data and name != "upload"
        }

    @property
    def namer(self) -> Namer:
        """How the notes on this page name settings."""
        return in_fields(self.fields, in_workspace)

    def run(self) -> Result:
        raise NotImplementedError

    def subject(self, stated: Mapping[str, tuple[str, str]]) -> list[str]:
        """Say what the report is of, given the label and the value of each field that was used."""
        subject = [stated[name][1] for name in ("part", "asset") if name in stated]
        narrowed = (stated[name] for name in ("lines", "since", "until") if name in stated)
        return [*subject, *map(": ".join, narrowed)]

    def result(self) -> Result:
        """Run, and add to the report what it is of and what it was given."""
        result, stated = self.run(), {}
        for name in self.laid_out:
            field, value = self.fields[name], self.filled_in.get(name, self.cleaned_data.get(name))
            unticked = isinstance(field, forms.BooleanField) and not value
            if name in ("table", "upload") or value in (None, "") or unticked:
                continue
            if isinstance(value, list | tuple | dict):
                value = "; ".join(filter(str.strip, self.data[name].splitlines()))
            labels = dict(getattr(field, "choices", ()))
            stated[name] = str(field.label), str(labels.get(value) or shown(value))
        inputs = Table([_("Term"), _("Value")], [list(row) for row in stated.values()], 2)
        given = Section(_("Inputs"), [inputs] if len(stated) > 1 else [], "inputs")
        simulated = self.depot.site.simulated and self.cleaned_data.get("source") == "workspace"
        report = Extended(result.report, self.subject(stated), [*self.appendix, given], simulated)
        return replace(result, report=report)

    def field_at_fault(self, note: Note) -> str | None:
        """Find the field that a refusal is to stand beside."""
        return next((name for name in note.text.settings if name in self.fields), None)
