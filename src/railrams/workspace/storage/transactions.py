"""Writing and reading in transactions, and the record of who changed what."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from typing import Any

from auditlog.models import LogEntry
from auditlog.registry import auditlog
from django.contrib.contenttypes.models import ContentType
from django.db import connection, transaction
from django.db.models import F, Model
from django.db.models.signals import pre_save

from railrams.language import N_
from railrams.notes import InputError, problem
from railrams.workspace.models import Record, User, Workspace

_actor: ContextVar[User | None] = ContextVar("actor", default=None)
_AT_ONCE = 500
# Secrets, bookkeeping, and what is too large to keep twice.
_UNRECORDED = {
    *("id", "version", "revision", "secret", "password", "last_login", "digest", "job"),
    *("sheets", "updates", "errors", "content", "result", "reference", "entered", "row"),
}


class StaleEdit(InputError):
    """The record was changed after the user last saw it."""

    def __init__(self) -> None:
        template = N_("Someone else changed this in the meantime, so nothing was saved.")
        super().__init__(problem("stale", template))


def keep_changes(models: Iterable[type[Model]]) -> None:
    """Have each change to these models' records logged, with the user who made it."""
    for model in models:
        if issubclass(model, Record | Workspace):
            names = {field.name for field in model._meta.fields} - _UNRECORDED
            auditlog.register(
                model, include_fields=sorted(names - set(getattr(model, "unrecorded", ())))
            )
    pre_save.connect(_sign, sender=LogEntry)


def _sign(instance: Any, **_signal: Any) -> None:
    instance.actor = instance.actor or _actor.get()


@contextmanager
def changing(user: User | None) -> Iterator[Workspace]:
    """A transaction for writing, in the name of `user` or of the command line.

    Writers take turns, on every database and across processes. What is read inside therefore still
    holds when it is acted on, and that is all that keeps duplicates and lost updates out.
    """
    token = _actor.set(user)
    try:
        with transaction.atomic():
            yield Workspace.objects.select_for_update().get()
    finally:
        _actor.reset(token)


def change_all(records: Sequence[Record], **cells: str | date | None) -> None:
    """Set cells as saving each record would, in far fewer queries. They must move no result."""
    for start in range(0, len(records), _AT_ONCE):
        some = records[start : start + _AT_ONCE]
        kind = type(some[0])
        LogEntry.objects.bulk_create(
            LogEntry(
                content_type=ContentType.objects.get_for_model(kind),
                object_pk=str(record.pk),
                object_id=record.pk,
                object_repr=str(record),
                action=LogEntry.Action.UPDATE,
                actor=_actor.get(),
                changes={
                    name: [value and str(value) for value in (getattr(record, name), new)]
                    for name, new in cells.items()
                    if getattr(record, name) != new
                },
            )
            for record in some
        )
        stored = kind._default_manager.filter(pk__in=[record.pk for record in some])
        stored.update(**cells, version=F("version") + 1)


@contextmanager
def one_moment() -> Iterator[None]:
    """Read the database as it stood at the first query, without holding up any writer."""
    if connection.in_atomic_block:
        yield
        return
    connection.ensure_connection()
    mode = vars(transaction.get_connection())
    usual = mode.get("transaction_mode")
    mode["transaction_mode"] = None
    try:
        with transaction.atomic():
            if connection.vendor == "postgresql":
                connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield
    finally:
        mode["transaction_mode"] = usual


def check_version(record: Record | Workspace, version: object) -> None:
    """Raise `StaleEdit` unless the record is still at the version that the user saw."""
    if str(record.version) != str(version):
        raise StaleEdit
