"""Recognising a record that a program or a form sends a second time, so it is stored once."""

from typing import Any

from railrams.language import _
from railrams.workspace.models import Event, FormerRow, Record
from railrams.workspace.storage.frames import MODELS, NAMED, as_cell


class KeyConflict(Exception):
    """The sender's key belongs to another event, or to one that was deleted."""


def sent_before(
    table: str, cells: dict[str, Any] | None, reference: str | None, taken: list[int]
) -> Record | None:
    """Find the stored record that these cells repeat, as it is or as it was before a correction.

    An event with a `reference` goes by that, and any other record by being alike in every cell.
    `cells` are None if they are not valid. The records `taken` answer other rows of the batch.
    """
    alike = MODELS[table]._default_manager.order_by("id").exclude(pk__in=taken)
    listed = {"listed": True} if table in NAMED else {}
    alike = alike.none() if cells is None else alike.filter(**cells, **listed)
    if known := Event.objects.filter(reference=reference).first() if reference else alike.first():
        if reference and known.version == 1 and not alike.filter(pk=known.pk).exists():
            raise KeyConflict(_("That Idempotency-Key was used for another event."))
        return known
    if table not in ("events", "usage") or cells is None:
        return None
    past = FormerRow.objects.filter(table=table).exclude(record__in=taken).order_by("id")
    given = {name: as_cell(value) for name, value in cells.items()}
    key = {"cells__reference": reference} if reference else {"cells__date": given["date"]}
    for row in past.filter(**key):
        if reference or all(row.cells.get(name, value) == value for name, value in given.items()):
            record = MODELS[table]._default_manager.filter(pk=row.record).first()
            if record is None and table == "events":
                raise KeyConflict(
                    _(
                        "That event was deleted here. To add it again, give it a new "
                        "Idempotency-Key."
                    )
                )
            return record
    return None


def first_sending(event: Event) -> Event | None:
    """Find the event that the same form stored before, by the form's `reference`.

    A form that was used again for another failure loses its reference, and is a new event.
    """
    sent = Event.objects.filter(reference=event.reference).first() if event.reference else None
    if sent and (sent.asset, sent.part, sent.date) != (event.asset, event.part, event.date):
        event.reference = sent = None
    return sent
