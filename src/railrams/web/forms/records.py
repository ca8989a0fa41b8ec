"""Forms for single records, and saving one. The pages and the API both go through these."""

from collections.abc import Mapping
from copy import copy
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.shortcuts import get_object_or_404

from railrams.language import _
from railrams.notes import InputError
from railrams.setting_names import naming_settings
from railrams.web.forms.fields import Named, form_field
from railrams.web.forms.setting_labels import in_fields, in_workspace
from railrams.workspace.models import (
    Record,
    TableRow,
    User,
    Workspace,
)
from railrams.workspace.records import editing
from railrams.workspace.records.entry_rules import check_entry, takes_new_names
from railrams.workspace.storage.frames import NAMED, TABLES
from railrams.workspace.storage.transactions import changing, check_version


class RecordForm(forms.ModelForm):  # type: ignore[type-arg]
    """The form for one record, which `submit` validates, checks and stores.

    `warnings` hold the save back until the user, having read them, sends the form again.
    """

    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    confirmed = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self, data: Mapping[str, Any] | None = None, *, site: Workspace, user: User, **options: Any
    ) -> None:
        super().__init__(copy(data), **options)
        self.site, self.user, self.warnings = site, user, list[str]()
        self.initial["version"] = self.instance.version
        columns = TABLES[self.instance.table].by_name if isinstance(self.instance, TableRow) else {}
        for name, field in self.fields.items():
            if name in columns:
                unit = {"distance": site.distance_unit, "money": site.currency}.get(
                    columns[name].quantity or ""
                )
                field.label = f"{field.label} ({unit})" if unit else field.label
                field.help_text = (
                    ""
                    if name in ("date", "distance", "kind", "line", "notes")
                    else _(columns[name].help)
                )
            if isinstance(field, Named) and name != "parent":
                field.adds_new = takes_new_names(self.instance, field.model)

    def clean(self) -> dict[str, Any]:
        table = getattr(self.instance, "table", None)
        if table in NAMED and (name := self.cleaned_data.get(NAMED[table])):
            others = type(self.instance).objects.exclude(pk=self.instance.pk)
            other = others.filter(**{f"{NAMED[table]}__iexact": name}).first()
            if other and not other.listed and not self.instance.pk:
                self.instance = other
            elif other:
                self.add_error(NAMED[table], _("{name} exists already.", name=str(other)))
        return self.cleaned_data

    def check(self) -> None:
        """Make the checks that need the whole record. They raise, or add to `warnings`."""
        changed = set(self.changed_data if self.instance.pk else ())
        self.warnings += check_entry(self.instance, changed, self.site)

    def store(self) -> None:
        editing.save_record(self.instance)


def form_for(
    model: type[Record], fields: list[str], base: type[RecordForm] = RecordForm
) -> type[RecordForm]:
    """Make a form class for these fields of a model."""
    meta = type("Meta", (), {"model": model, "fields": fields, "formfield_callback": form_field})
    return type(f"{model.__name__}Form", (base,), {"Meta": meta})


def submit(
    kind: type[RecordForm],
    data: Mapping[str, Any],
    user: User,
    pk: int | None = None,
    *,
    confirmed: bool = False,
    **options: Any,
) -> tuple[RecordForm, bool]:
    """Validate, check and store a record in one transaction; give the form and whether it saved.

    `confirmed` passes over the warnings. Raises `StaleEdit` for an older version of the record.
    """
    model = kind._meta.model
    with changing(user) as site:
        instance = get_object_or_404(model, pk=pk) if pk is not None else None
        form = kind(data, site=site, user=user, instance=instance, **options)
        if instance:
            check_version(instance, data.get(form.add_prefix("version")))
        try:
            if form.is_valid():
                form.check()
                read = "\n".join(form.warnings)
                if confirmed or not read or data.get("confirmed", "").replace("\r", "") == read:
                    with transaction.atomic():
                        form.store()
                    return form, True
                vars(form)["data"]["confirmed"] = read
        except (ValidationError, InputError) as error:
            add_causes(form, error)
        transaction.set_rollback(True)
    return form, False


def add_causes(form: forms.BaseForm, error: ValidationError | InputError) -> None:
    """Add an error's causes to a form, beside their fields where the form shows those."""
    if isinstance(error, InputError):
        with naming_settings(in_fields(form.fields, in_workspace)):
            error = ValidationError([note.message for note in error.notes])
    for name, causes in getattr(error, "error_dict", {None: error}).items():
        form.add_error(name if name in form.fields else None, ValidationError(causes))
