"""Saving and deleting single records of the history."""

from django.db.models import Model, ProtectedError

from railrams.language import N_
from railrams.notes import refusal
from railrams.system import FmeaScales
from railrams.tables.bom.bills import opened_bill
from railrams.workspace.models import (
    Asset,
    BillRow,
    Event,
    FailureMode,
    FormerRow,
    Move,
    Part,
    Record,
    TableRow,
    Workspace,
)
from railrams.workspace.records.moves import refuse_circles
from railrams.workspace.storage.frames import NAMED, as_read, cells_of, load


def save_record(record: Record) -> None:
    """Save a validated record, and keep what it replaces. Call it inside `changing`."""
    if isinstance(record, TableRow):
        _keep_former_row(record, unless=record)
        if record.table in NAMED:
            vars(record)["listed"] = True
    if isinstance(record, Part):
        _keep_excluded(record)
    if isinstance(record, Asset):
        _rename_in_moves(record)
    if isinstance(record, Event):
        _keep_grade(record)
    keep_past_grades(record)
    record.save()
    if isinstance(record, BillRow):
        opened_bill(as_read("bom", load("bom")), [])
    if isinstance(record, Asset | Move):
        refuse_circles()


def delete_record(record: Record) -> None:
    """Delete a record that no other names. Call it inside `changing`."""
    if isinstance(record, TableRow):
        _keep_former_row(record)
    keep_past_grades(record, going=True)
    try:
        if isinstance(record, Asset) and (moves := Move.objects.filter(parent=record.asset)):
            raise ProtectedError(record.asset, set(moves))
        record.delete()
    except ProtectedError as error:
        users = sorted({str(each._meta.verbose_name) for each in error.protected_objects})
        template = N_("{name} cannot be deleted while other records name it: {kinds}.")
        raise refusal("in-use", template, name=str(record), kinds=users) from None
    if isinstance(record, Move):
        refuse_circles()


def _rename_in_moves(asset: Asset) -> None:
    """Carry an asset's new name into the moves that name it as the parent."""
    old = Asset.objects.filter(pk=asset.pk).exclude(asset=asset.asset).first()
    for move in Move.objects.filter(parent=old.asset) if old else ():
        move.parent = asset.asset
        move.save()


def _keep_former_row(record: TableRow, unless: TableRow | None = None) -> None:
    """Keep the stored cells that are about to change, so that no old file restores them."""
    stored = type(record)._default_manager.filter(pk=record.pk).first()
    if stored and getattr(stored, "listed", True):
        cells = cells_of(stored)
        now = cells_of(unless) if unless else {}
        if corrected := [name for name in cells if name not in now or cells[name] != now[name]]:
            FormerRow.objects.create(
                table=record.table,
                record=record.pk,
                cells=cells
                | ({"reference": stored.reference} if isinstance(stored, Event) else {}),
                corrected=corrected,
                # A name that an import only used outlives an undo, and so must its past.
                batch_id=stored.brought_by_id if stored.row else None,
            )


def _keep_excluded(part: Part) -> None:
    """Carry a part's new name into the settings, where they exclude it."""
    old, site = Part.objects.filter(pk=part.pk).first(), Workspace.get()
    if old and old.part != part.part:
        names = [part.part if n.casefold() == old.part.casefold() else n for n in site.excluded]
        if names != site.excluded:
            site.excluded = names
            site.save()


def _keep_grade(event: Event) -> None:
    """Write onto an event the grade that its mode has as it is recorded."""
    stored = Event.objects.filter(pk=event.pk).values_list("part", "mode").first()
    if stored == (event.part_id, event.mode) or (stored is None and event.fmea_grade):
        return
    event.fmea_grade, event.fmea_severity_level = _ratings(event.part_id, event.mode)


def _ratings(part: int | None, mode: str | None) -> tuple[str | None, int | None]:
    modes = FailureMode.objects.filter(mode=mode, part=part).exclude(severity_level=None)
    levels = list(modes.values_list("severity_level", "occurrence_level")) if mode else []
    scales = FmeaScales(**Workspace.get().scales)
    grade = min((scales.grade(s, o) for s, o in levels if s and o), default=None)
    return grade, min((s for s, _o in levels if s), default=None)


def keep_past_grades(record: Model, *, going: bool = False) -> None:
    """Before a rating changes, write the old one onto the imported failures that have none."""
    modes = FailureMode.objects.none()
    if isinstance(record, FailureMode):
        cells = "part", "mode", "severity_level", "occurrence_level"
        same = {name: getattr(record, name) for name in cells}
        modes = FailureMode.objects.filter(pk=record.pk)
        modes = modes if going else modes.exclude(**same)
    elif (
        isinstance(record, Workspace)
        and FmeaScales(**record.scales).grades != FmeaScales(**Workspace.get().scales).grades
    ):
        modes = FailureMode.objects.all()
    for part, mode in set(modes.values_list("part", "mode")):
        grade, level = _ratings(part, mode)
        ungraded = Event.objects.filter(mode=mode, fmea_grade=None, fmea_severity_level=None)
        (ungraded.filter(part=part) if part else ungraded).update(
            fmea_grade=grade, fmea_severity_level=level
        )
