"""An import from upload to undo. Each long step is a job, so a closed tab loses nothing."""

import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl
from django.db.models import Q
from django.utils import timezone
from django_tasks import task

from railrams.fleet.history.reconciliation import outcome_counts
from railrams.language import N_, Text
from railrams.notes import InputError, Note, problem, refusal
from railrams.tables import ReadOptions, Tables
from railrams.tables.exports.profiles import profile_text
from railrams.tables.formats.files import find_files, storable_name
from railrams.tables.reading.reader import read_beside, refuse_problems
from railrams.workspace.imports.choices import chosen_options, data_files, first_choices, remember
from railrams.workspace.imports.outcomes import keep_outcomes
from railrams.workspace.imports.planning import ImportPlan, plan_import
from railrams.workspace.imports.writing import Progress, apply_plan, take_back
from railrams.workspace.models import (
    Event,
    Import,
    Part,
    PeriodTotal,
    Reading,
    Target,
    User,
)
from railrams.workspace.models.imports import WORKING
from railrams.workspace.models.site import Workspace
from railrams.workspace.storage import jobs
from railrams.workspace.storage.frames import stored_tables
from railrams.workspace.storage.stored_notes import pack_notes, unpack_notes
from railrams.workspace.storage.transactions import StaleEdit, changing

_SHOWN_CHANGES = 200
_LEAVING_OUT = N_("Nothing was imported. Mend these, or choose to leave them out ({@leave_out}).")


def holds_distances() -> bool:
    """Whether any distance is stored. Until one is, a file's unit becomes the workspace's."""
    given = (
        Reading.objects.exclude(distance=None),
        Event.objects.exclude(distance=None),
        PeriodTotal.objects.exclude(distance=None),
        Target.objects.exclude(mdbf=None, mdbsf=None),
        Part.objects.filter(
            Q(current_interval_meter="distance") | Q(inspection_interval_meter="distance")
        ),
    )
    return any(rows.exists() for rows in given)


def _read(paths: Sequence[Path], options: ReadOptions) -> Tables:
    site = Workspace.get()
    fixed = holds_distances() or site.distance_unit == "mi"
    if fixed and options.distance_unit not in (None, site.distance_unit):
        template = N_(
            "The workspace keeps distances in {unit}. Put the file's unit in its headers."
        )
        raise refusal("bad-option", template, unit=site.distance_unit)
    options = replace(options, time_zone=site.time_zone)
    return read_beside(
        lambda: stored_tables("assets", "moves", "bom").frames,
        paths,
        replace(options, distance_unit=site.distance_unit) if fixed else options,
    )


def _store(user: User | None, files: Iterable[tuple[str, bytes]]) -> Import:
    batch, taken = Import.objects.create(user=user), list[str]()
    for given, data in files:
        name = storable_name(given)
        while name.casefold() in map(str.casefold, taken):
            name = f"_{name}"
        taken.append(name)
        batch.files.create(name=name, content=zlib.compress(data, 1))
    Import.objects.filter(pk=batch.pk).update(name=", ".join(taken))
    batch.refresh_from_db()
    return batch


def _keep_plan(batch: Import, plan: ImportPlan) -> None:
    batch.counts, batch.notes, batch.shares = plan.counts, pack_notes(plan.notes), plan.shares
    batch.outcomes, batch.profile = outcome_counts(plan.outcomes), profile_text(plan.profile)
    keep_outcomes(batch, plan.outcomes)


def _write(batch: Import, plan: ImportPlan, site: Workspace, progress: Progress) -> None:
    apply_plan(batch, plan, site, progress)
    _keep_plan(batch, plan)
    batch.errors, batch.pairs = [], []
    batch.state, batch.committed = "done", timezone.now()
    batch.save()


def import_files(
    paths: Sequence[Path],
    options: ReadOptions | None = None,
    user: User | None = None,
    *,
    leave_out: bool = False,
    pair: bool = False,
    progress: Progress = lambda _stage, _share: None,
) -> Import:
    """Read, check and write the files in one step, as the command line does.

    With `pair`, a new row corrects the stored event that it resembles and the file no longer holds.
    """
    progress(Text(N_("Reading the files")), None)
    with changing(user) as site:
        read = _read(paths, options or ReadOptions())
        progress(Text(N_("Checking the history")), None)
        plan = plan_import(read, lambda _offered: pair)
        if not leave_out:
            refuse_problems(plan.notes, _LEAVING_OUT)
        batch = _store(
            user, ((f.path.name, f.path.read_bytes()) for f in find_files(paths, [], []))
        )
        _write(batch, plan, site, progress)
    return batch


def dry_run(paths: Sequence[Path], options: ReadOptions, *, pair: bool = False) -> ImportPlan:
    """What `import_files` would do."""
    return plan_import(_read(paths, options), lambda _offered: pair)


def upload(user: User, files: Iterable[tuple[str, bytes]]) -> Import:
    """Store uploaded files, each a name and its bytes, and begin to read them."""
    with changing(user):
        batch = _store(user, files)
        _enqueue(batch, "reading", user)
    return batch


def advance(batch_id: int, state: str, user: User, **changes: Any) -> None:
    """Begin the job of that state, if the import is at the step before it."""
    before = {
        "reading": ["matching"],
        "checking": ["matching", "checked"],
        "importing": ["checked"],
        "undoing": ["done"],
    }
    with changing(user):
        batch = Import.objects.get(pk=batch_id)
        if batch.state not in before[state]:
            raise StaleEdit
        vars(batch).update(changes)
        _enqueue(batch, state, user)


def _waiting(batch_id: int) -> Import:
    if batch := Import.objects.filter(pk=batch_id, state__in=["matching", "checked"]).first():
        return batch
    raise StaleEdit


def return_to_matching(batch_id: int, user: User, **changes: Any) -> None:
    """Take an import that has written nothing back to the matching of its columns."""
    with changing(user):
        batch = _waiting(batch_id)
        vars(batch).update(changes, state="matching", errors=[])
        batch.save()


def discard(batch_id: int, user: User) -> None:
    """Delete an import that has written nothing."""
    with changing(user):
        _waiting(batch_id).delete()


def _enqueue(batch: Import, state: str, user: User) -> None:
    batch.state, batch.errors, batch.job = state, [], run_step.enqueue(batch.pk, user.pk).id
    batch.save()


@task()
def run_step(batch_id: int, user_id: int) -> None:
    """The job that does the step which the import's state names."""
    batch, user = Import.objects.get(pk=batch_id), User.objects.get(pk=user_id)
    steps: dict[str, Callable[[Import, User, Progress], None]] = {
        "reading": _survey,
        "checking": _check,
        "importing": _commit,
        "undoing": _undo,
    }
    if batch.state in steps and batch.job:
        with jobs.reporting(batch.job) as progress:
            try:
                steps[batch.state](batch, user, progress)
            except InputError as error:
                _stop(batch, error.notes)


def _stop(batch: Import, causes: Sequence[Note]) -> None:
    with changing(None):
        now = Import.objects.filter(pk=batch.pk, job=batch.job, state__in=WORKING).first()
        if now:
            now.state, now.errors = WORKING[now.state], pack_notes(causes)
            now.save()


def recover_if_cut_off(batch: Import) -> None:
    """If the import's job was cut off, go back to the step before and say so."""
    if batch.state in WORKING and batch.job and jobs.was_cut_off(batch.job):
        template = N_(
            "This step was cut off, as by a restart or a full disk, and changed nothing. Try it "
            "again."
        )
        _stop(batch, [problem("cut-off", template)])
        batch.refresh_from_db()


@contextmanager
def _unpacked(batch: Import) -> Iterator[list[Path]]:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for file in batch.files.iterator(1):
            Path(folder, file.name).write_bytes(zlib.decompress(file.content))
        yield sorted(Path(folder).iterdir())


def _survey(batch: Import, user: User, progress: Progress) -> None:
    progress(Text(N_("Reading the files")), None)
    with _unpacked(batch) as paths:
        batch.sheets, batch.options = first_choices(paths, batch.options)
    with changing(user):
        batch.state = "matching"
        batch.save()


def _planned(batch: Import, progress: Progress) -> ImportPlan:
    progress(Text(N_("Reading the files")), None)
    with _unpacked(batch) as paths:
        read = _read(data_files(paths), chosen_options(batch.sheets, batch.options))
    progress(Text(N_("Checking the history")), None)
    accepted = {(p["source"], p["row"], p["id"]) for p in batch.pairs if p.get("accepted")}
    return plan_import(read, lambda pair: (pair["source"], pair["row"], pair["id"]) in accepted)


def _overwritten(plan: ImportPlan) -> list[dict[str, Any]]:
    def cells(row: dict[str, Any]) -> dict[str, list[str | None]]:
        pairs = {name[4:]: (row[name], row[name[4:]]) for name in row if name.startswith("was_")}
        return {
            n: [None if v is None else str(v) for v in p] for n, p in pairs.items() if p[0] != p[1]
        }

    return [
        {"table": table, "id": row["id"], "cells": cells(row)}
        for table, found in plan.tables.items()
        for row in found.changed.head(_SHOWN_CHANGES).iter_rows(named=True)
    ]


def _check(batch: Import, user: User, progress: Progress) -> None:
    plan = _planned(batch, progress)
    with changing(user):
        _keep_plan(batch, plan)
        offered = plan.tables["events"].offered if "events" in plan.tables else pl.DataFrame()
        batch.state, batch.updates, batch.pairs = "checked", _overwritten(plan), offered.to_dicts()
        batch.save()


def _commit(batch: Import, user: User, progress: Progress) -> None:
    with changing(user) as site:
        if not Import.objects.filter(pk=batch.pk, state="importing", job=batch.job).exists():
            return
        plan = _planned(batch, progress)

        def losses(notes: Iterable[Note]) -> list[tuple[str, int]]:
            return [(note.code, len(note.places)) for note in notes if note.level == "problem"]

        paired = sum(bool(pair.get("accepted")) for pair in batch.pairs)
        overwrites_more = any(
            n["changed"] > batch.counts[t]["changed"] + paired * (t == "events")
            for t, n in plan.counts.items()
        )
        if overwrites_more or losses(plan.notes) != losses(unpack_notes(batch.notes)):
            template = N_(
                "The workspace has changed since these files were checked. Check them again."
            )
            raise refusal("check-again", template)
        batch.updates = []
        _write(batch, plan, site, progress)
        remember(batch.sheets, batch.options, plan.profile)


def _undo(batch: Import, user: User, progress: Progress) -> None:
    progress(Text(N_("Removing the rows")), None)
    with changing(user):
        take_back(batch)
        batch.state = "undone"
        batch.save()
