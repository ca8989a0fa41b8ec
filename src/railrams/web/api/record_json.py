"""Records as JSON and back, through the forms that the pages use."""

from collections.abc import Sequence
from datetime import date
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.db import models
from ninja import Schema
from ninja.errors import HttpError
from pydantic import create_model

from railrams.language import _
from railrams.web.api.base import Invalid, Strict
from railrams.web.forms.records import RecordForm, submit
from railrams.web.record_types import Listing
from railrams.workspace.models import Asset, Event, FormerRow, Part, Record, User, Workspace
from railrams.workspace.storage.frames import NAMED, as_cell

_BY_NAME = (Asset, Part, User)
_HIDDEN = ("batch", "row")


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
    """Assets, parts and users go by their names, and other records by their ids."""

    def plain(field: Any) -> Any:
        if field.related_model in _BY_NAME:
            other = getattr(record, field.name)
            return other and (other.username if isinstance(other, User) else str(other))
        value = getattr(record, field.attname)
        return value.isoformat() if isinstance(value, date) else value

    return {field.name: plain(field) for field in record._meta.fields if field.name not in _HIDDEN}


def schema_of(model: type[Record]) -> Any:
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
    fields: dict[str, Any] = {"version": (int, ...)} if change else {}
    for name in listing.form._meta.fields or ():
        field = listing.field(name)
        needed = not (change or field.blank or field.has_default())
        fields[name] = (_type(field), ...) if needed else (_type(field) | None, None)
    return create_model(
        f"{'Changed' if change else 'New'}{listing.model.__name__}", __base__=Strict, **fields
    )


def saved(
    kind: type[RecordForm],
    values: dict[str, Any],
    user: User,
    pk: int | None = None,
    **options: Any,
) -> Any:
    form, done = submit(
        kind,
        {name: "" if value is None else value for name, value in values.items()},
        user,
        pk,
        sure=True,
        **options,
    )
    if not done:
        raise Invalid.of(form)
    return form.instance


def _cleaned(listing: Listing, values: dict[str, Any], user: User) -> dict[str, Any] | None:
    """As a form would clean them. None if it would refuse one."""
    fields = listing.form(site=Workspace.get(), user=user).fields
    try:
        cells = {name: fields[name].clean(value) for name, value in values.items()}
    except ValidationError:
        return None
    return {name: None if value == "" else value for name, value in cells.items()}


def _since_changed(
    listing: Listing, cells: dict[str, Any] | None, reference: str | None, taken: list[int]
) -> Record | None:
    """The event or reading that was sent like this, and has been corrected here."""
    if listing.name not in ("events", "usage") or cells is None:
        return None
    past = FormerRow.objects.filter(table=listing.name).exclude(record__in=taken).order_by("id")
    given = {name: as_cell(value) for name, value in cells.items()}
    for row in (
        past.filter(cells__reference=reference)
        if reference
        else past.filter(cells__date=given["date"])
    ):
        if reference or all(row.cells.get(name, value) == value for name, value in given.items()):
            record: Record | None = listing.rows().filter(pk=row.record).first()
            if record is None and listing.model is Event:
                cause = _(
                    "That event was deleted here. To add it again, give it a new Idempotency-Key."
                )
                raise HttpError(409, cause)
            return record
    return None


def created(
    listing: Listing,
    given: dict[str, Any],
    user: User,
    key: str | None,
    taken: Sequence[Record] = (),
) -> tuple[bool, Record]:
    """Unless an event has a key, a record that is or was alike in every cell is the same one."""
    values = {n: listing.field(n).get_default() if v is None else v for n, v in given.items()}
    cells, twins = _cleaned(listing, values, user), [r.pk for r in taken if isinstance(r, Event)]
    alike = listing.rows().order_by("id").exclude(pk__in=twins)
    listed = {"listed": True} if listing.name in NAMED else {}
    alike = alike.none() if cells is None else alike.filter(**cells, **listed)
    reference = f"api:{key}" if key and listing.model is Event else None
    if known := Event.objects.filter(reference=reference).first() if reference else alike.first():
        if reference and known.version == 1 and not alike.filter(pk=known.pk).exists():
            raise HttpError(409, _("That Idempotency-Key was used for another event."))
        return False, known
    if corrected := _since_changed(listing, cells, reference, twins):
        return False, corrected
    record = saved(listing.form, values, user)
    if reference:
        record.reference = reference
        Event.objects.filter(pk=record.pk).update(reference=reference)
    return True, record
