"""A backup is a zip file of one SQLite database, whichever database it was taken from."""

import json
import shutil
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.conf import settings
from django.core.management import call_command
from django.db import connection, connections

from railrams import __version__
from railrams.language import N_
from railrams.notes import refusal
from railrams.workspace.storage import folder
from railrams.workspace.storage.copying import (
    SCRATCH,
    copy_tables,
    make_tables_like,
    scratch_database,
)
from railrams.workspace.storage.transactions import one_moment

_IN_USE = N_("The workspace is in use. Stop its servers, and then restore.")


@contextmanager
def _scratch_file(near: Path) -> Iterator[Path]:
    """An empty file in the folder `near`, since the system's temporary one may be small."""
    try:
        with TemporaryDirectory(prefix=".railrams-", dir=near, ignore_cleanup_errors=True) as made:
            (path := Path(made, folder.DATABASE)).touch(0o600)
            yield path
    except (OSError, sqlite3.Error) as error:
        template = N_("{path} cannot be used: {cause}.")
        cause = getattr(error, "strerror", None) or str(error)
        raise refusal("bad-output", template, path=str(near), cause=cause) from None


def write_backup(stream: BinaryIO, near: Path) -> None:
    """Write the workspace as it stood at one moment. Nothing waits, and nothing is upgraded."""
    folder.check_openable()
    with _scratch_file(near) as path:
        if connection.vendor == "sqlite":
            folder.copy_sqlite(path)
        else:
            with scratch_database(path):
                make_tables_like("default", SCRATCH)
                with one_moment():
                    copy_tables("default", SCRATCH)
        if fault := _fault_of(path):
            template = N_("The workspace is damaged, so no backup was written: {cause}")
            raise refusal("damaged", template, cause=fault)
        about = {"railrams": __version__, "taken": datetime.now(UTC).isoformat(timespec="seconds")}
        with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("backup.json", json.dumps(about))
            archive.write(path, folder.DATABASE)


def _fault_of(path: Path) -> str | None:
    try:
        with closing(sqlite3.connect(path)) as database:
            database.execute("PRAGMA journal_mode=DELETE")
            database.execute("SELECT secret FROM workspace_workspace").fetchall()[0]
            if (found := database.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
                return str(found)
            orphan = database.execute("PRAGMA foreign_key_check").fetchone()
            return orphan and f"{orphan[0]} {orphan[1]} → {orphan[2]}"
    except (sqlite3.DatabaseError, IndexError) as error:
        return str(error)


def _unpack(backup: Path, path: Path) -> None:
    """Put a backup's database at `path`, or refuse it. Reading it through tests its checksum."""
    try:
        with backup.open("rb") as file:
            is_database = file.read(15) == b"SQLite format 3"
        if is_database:
            # One of the copies that a restore or an upgrade keeps.
            with closing(sqlite3.connect(backup)) as kept, closing(sqlite3.connect(path)) as copy:
                kept.backup(copy)
        else:
            with (
                ZipFile(backup) as archive,
                archive.open(folder.DATABASE) as packed,
                path.open("wb") as target,
            ):
                shutil.copyfileobj(packed, target)
        fault = _fault_of(path)
    except (
        BadZipFile,
        KeyError,
        EOFError,
        RuntimeError,
        ValueError,
        zlib.error,
        sqlite3.DatabaseError,
    ) as error:
        fault = str(error)
    if fault is not None:
        template = N_(
            "{path} is damaged, or is no railrams backup, so nothing was changed: {cause}"
        )
        raise refusal("bad-backup", template, path=str(backup), cause=fault)


@contextmanager
def checked_backup(backup: Path) -> Iterator[Path]:
    """The backup's database, found sound and brought to this version's format."""
    with _scratch_file(settings.FOLDER if connection.vendor == "sqlite" else backup.parent) as path:
        _unpack(backup, path)
        with scratch_database(path):
            folder.refuse_newer(SCRATCH)
            call_command("migrate", database=SCRATCH, verbosity=0)
        yield path


def holds_anything() -> bool:
    """Whether a restore would replace anything."""
    if connection.vendor == "sqlite":
        return folder.holds_database(settings.FOLDER)
    return folder.exists()


def put_in_place(path: Path) -> Path | None:
    """Make `path` the workspace's database, and return where an old SQLite one was put."""
    if connection.vendor == "sqlite":
        return _swap_files(path)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND pid <> "
            "pg_backend_pid() AND application_name = 'railrams'"
        )
        if cursor.fetchone():
            raise refusal("in-use", _IN_USE)
    folder.migrate()
    with scratch_database(path):
        copy_tables(SCRATCH, "default")
    return None


def _swap_files(path: Path) -> Path | None:
    target, aside = settings.FOLDER / folder.DATABASE, None
    connections.close_all()
    if holds_anything():
        try:
            # This empties the write-ahead log, and fails while any other connection is open.
            with closing(sqlite3.connect(target, timeout=1)) as old:
                old.execute("PRAGMA journal_mode=DELETE")
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise refusal("in-use", _IN_USE) from None
        aside = settings.FOLDER / f"before-restore-{folder.stamp()}.sqlite3"
    for ending in "", "-wal", "-shm":
        if (file := Path(f"{target}{ending}")).exists():
            file.replace(f"{aside}{ending}") if aside else file.unlink()
    path.replace(target)
    return aside
