"""How pages name the settings that a note mentions: by the label of a field, and where it is."""

from collections.abc import Mapping

from django import forms

from railrams.language import N_, _
from railrams.setting_names import Namer
from railrams.web.forms.imports import reading_fields
from railrams.workspace.models import Workspace

_IN_SETTINGS = ("speed", "since", "excluded", "merge_within", "trust_blanks")
# The import has one such list for each sheet and each header.
_IMPORT_LISTS = {
    "tables": N_("Table"),
    "columns": N_("Read as"),
    "kinds": N_("Rows with no kind are"),
    "running": N_("The figures are"),
}


def _labelled(label: object, value: str) -> str:
    return f"“{label}: {value}”" if value else f"“{label}”"


def in_fields(fields: Mapping[str, forms.Field], elsewhere: Namer | None = None) -> Namer:
    """Name a setting by its field among `fields`, or else as `elsewhere` does."""

    def namer(name: str, value: str) -> str | None:
        if field := fields.get(name):
            choices = dict(getattr(field, "choices", ()))
            return _labelled(field.label, value and choices.get(value, value))
        return elsewhere and elsewhere(name, value)

    return namer


def in_workspace(name: str, value: str) -> str | None:
    """Name a setting that the workspace's results depend on: its own, or an import's."""
    if name in _IN_SETTINGS:
        label = getattr(Workspace, name).field.verbose_name
        return _("{field} under Settings", field=_labelled(label, value))
    if name in _IMPORT_LISTS:
        field: str | None = _labelled(_(_IMPORT_LISTS[name]), "")
    else:
        field = in_fields(reading_fields())(name, value)
    return field and _("{field} in the import", field=field)
