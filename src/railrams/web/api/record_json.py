"""Records as JSON and back, through the forms that the pages use."""

from collections.abc import Sequence
from datetime import date
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.db import models
from ninja import Schema
from ninja.errors import HttpError
from pydantic import create_model

from railrams.web.api.base import Invalid, Strict
from railrams.web.forms.records import RecordForm, submit
from railrams.web.listings import Listing
from railrams.workspace.models import Asset, Event, Part, Record, User, Workspace
from railrams.workspace.records.resent import KeyConflict, sent_before

_BY_NAME = (Asset, Part, User)
_HIDDEN = ("brought_by", "row")


def _type(field: Any) -> Any:
    if field.is_relation:
        return str if field.related_model in _BY_NAME else int
    kinds = {
        models.BooleanField: bool,
        models.FloatField: float,
        models.IntegerField: int,
        models.JSONField: Any,
    }
    found = next((kind for base, kind in kinds.items() if isinstance(field, base)), str)
    return (
        Literal[tuple(code for code, _text in field.choices)]
        if found is str and field.choices
        else found
    )


def as_json(record: Record) -> dict[str, Any]:
    """Give a record as JSON. Assets, parts and users go by name, and other records by id."""

    def plain(field: Any) -> Any:
        if field.related_model in _BY_NAME:
            other = getattr(record, field.name)
            return other and (other.username if isinstance(other, User) else str(other))
        value = getattr(record, field.attname)
        return value.isoformat() if isinstance(value, date) else value

    return {field.name: plain(field) for field in record._meta.fields if field.name not in _HIDDEN}


def schema_of(model: type[Record]) -> Any:
    """Make the schema of what `as_json` gives for a model."""
    fields: dict[str, Any] = {
        field.name: (
            _type(field) | None if field.null and _type(field) is not Any else _type(field),
            ...,
        )
        for field in model._meta.fields
        if field.name not in _HIDDEN
    }
    return create_model(model.__name__, __base__=Schema, **fields)


def input_schema(listing: Listing, *, change: bool) -> Any:
    """Make the schema of a new record or, with `change`, of a change to one."""
    fields: dict[str, Any] = {"version": (int, ...)} if change else {}
    for name in listing.form._meta.fields or ():
        field = listing.field(name)
        needed = not (change or field.blank or field.has_default())
        fields[name] = (_type(field), ...) if needed else (_type(field) | None, None)
    return create_model(
        f"{'Changed' if change else 'New'}{listing.model.__name__}", __base__=Strict, **fields
    )


def save_json(
    kind: type[RecordForm],
    values: dict[str, Any],
    user: User,
    pk: int | None = None,
    **options: Any,
) -> Any:
    """Save JSON values through a form, and give the record. Raises `Invalid` if it has faults."""
    data = {name: "" if value is None else value for name, value in values.items()}
    form, done = submit(kind, data, user, pk, confirmed=True, **options)
    if not done:
        raise Invalid.of(form)
    return form.instance


def _cleaned(listing: Listing, values: dict[str, Any], user: User) -> dict[str, Any] | None:
    """Clean values as the form would, or give None if it would refuse one."""
    fields = listing.form(site=Workspace.get(), user=user).fields
    try:
        cells = {name: fields[name].clean(value) for name, value in values.items()}
    except ValidationError:
        return None
    return {name: None if value == "" else value for name, value in cells.items()}


def add_once(
    listing: Listing,
    given: dict[str, Any],
    user: User,
    key: str | None,
    taken: Sequence[Record] = (),
) -> tuple[bool, Record]:
    """Add a record unless it was sent before; give whether it is new, and the record.

    `key` is the Idempotency-Key, and `taken` are the records of the batch's earlier rows.
    """
    values = {n: listing.field(n).get_default() if v is None else v for n, v in given.items()}
    reference = f"api:{key}" if key and listing.model is Event else None
    twins = [each.pk for each in taken if isinstance(each, Event)]
    try:
        if known := sent_before(listing.name, _cleaned(listing, values, user), reference, twins):
            return False, known
    except KeyConflict as conflict:
        raise HttpError(409, str(conflict)) from None
    record = save_json(listing.form, values, user)
    if reference:
        record.reference = reference
        Event.objects.filter(pk=record.pk).update(reference=reference)
    return True, record
