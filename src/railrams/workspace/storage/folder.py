"""Finding, creating and opening a workspace. Nothing here needs Django before it is set up."""

import atexit
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from functools import cache
from pathlib import Path

from railrams.language import N_
from railrams.notes import refusal

DATABASE = "workspace.sqlite3"


@contextmanager
def database_faults() -> Iterator[None]:
    """Turn a database that is away, full or damaged into a refusal that says so."""
    from django.db import Error

    try:
        yield
    except Error as error:
        template = N_("The database cannot be used, and nothing was changed: {cause}")
        raise refusal("database", template, cause=str(error).strip().partition("\n")[0]) from None


def holds_database(folder: Path) -> bool:
    return (folder / DATABASE).is_file() and (folder / DATABASE).stat().st_size > 0


def connect(folder: Path, settings: str, *, create: bool) -> None:
    """Set Django up on the folder's database, or on the one that RAILRAMS_DATABASE_URL names."""
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.db import connections

    url = os.environ.get("RAILRAMS_DATABASE_URL")
    if url and not url.startswith(("postgres://", "postgresql://")):
        raise refusal("database", N_("RAILRAMS_DATABASE_URL must begin with postgresql://."))
    if not (url or create or holds_database(folder)):
        template = N_("{path} is not a workspace. Make one with: railrams init --workspace {path}")
        raise refusal("no-workspace", template, path=str(folder))
    if not url:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            # It holds password hashes, so it is its owner's alone.
            if not (folder / DATABASE).exists():
                (folder / DATABASE).touch(0o600)
        except OSError as error:
            template = N_("{source} cannot be opened: {cause}.")
            raise refusal(
                "no-workspace", template, source=str(folder), cause=error.strerror
            ) from None
    if create:
        # Asked now, since Django is about to set the process's zone to UTC.
        local_time_zone()
    os.environ |= {"RAILRAMS_WORKSPACE": str(folder.resolve()), "DJANGO_SETTINGS_MODULE": settings}
    try:
        django.setup()
    except (ImproperlyConfigured, ValueError) as error:
        template = N_(
            'The database cannot be set up: {cause} PostgreSQL needs "railrams[postgres]" '
            "installed."
        )
        raise refusal("database", template, cause=str(error)) from None
    # Closing folds SQLite's write-ahead log into the one file that people will copy.
    atexit.register(connections.close_all)


def exists() -> bool:
    """Whether the connected database holds a workspace."""
    from django.db import connection

    from railrams.workspace.models import Workspace

    with connection.cursor() as cursor:
        table = Workspace._meta.db_table
        if table not in connection.introspection.table_names(cursor):
            return False
        cursor.execute(f"SELECT 1 FROM {table}")
        return cursor.fetchone() is not None


def stamp() -> str:
    """The time now, to the millisecond, for a file's name."""
    return f"{datetime.now():%Y%m%d-%H%M%S-%f}"[:-3]


def copy_sqlite(path: Path) -> None:
    """Copy the open SQLite database to `path`, as it stands at one moment."""
    import sqlite3

    from django.db import connection

    connection.ensure_connection()
    path.touch(0o600)
    try:
        with closing(sqlite3.connect(path)) as target, connection.wrap_database_errors:
            connection.connection.backup(target)
    except BaseException:
        path.unlink()
        raise


def refuse_newer(alias: str = "default") -> None:
    """Refuse a database that has a migration which this version lacks."""
    from django.db import connections
    from django.db.migrations.loader import MigrationLoader

    loader = MigrationLoader(connections[alias])
    if any(
        key[0] == "workspace" and key not in loader.graph.nodes for key in loader.applied_migrations
    ):
        template = N_(
            "This workspace was written by a newer railrams. Install that version or a later one."
        )
        raise refusal("newer-workspace", template)


def check_openable() -> None:
    """Refuse a database with no workspace, or with one from a newer version."""
    if not exists():
        raise refusal(
            "no-workspace", N_("That database holds no workspace. Make one with: railrams init")
        )
    refuse_newer()


def migrate() -> Path | None:
    """Bring the database to this version's format. Returns the copy made of a SQLite one first."""
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor

    executor, copy = MigrationExecutor(connection), None
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        if connection.vendor == "postgresql":
            # Servers that start together take turns. Closing the connection lets go.
            connection.cursor().execute("SELECT pg_advisory_lock(hashtext('railrams'))")
        elif exists():
            copy_sqlite(copy := settings.FOLDER / f"before-upgrade-{stamp()}.sqlite3")
        call_command("migrate", verbosity=0)
        call_command("createcachetable", verbosity=0)
        connection.close()
    return copy


def make_ready() -> None:
    """Give an empty database its tables."""
    if exists():
        raise refusal(
            "workspace-exists", N_("There is a workspace here already, and it was left as it is.")
        )
    migrate()


def open_existing() -> Path | None:
    """Check and upgrade the workspace. Returns the copy made before an upgrade, if any."""
    from django.conf import settings

    from railrams.workspace.models import Workspace

    check_openable()
    copy = migrate()
    settings.SECRET_KEY = Workspace.get().secret
    return copy


@cache
def local_time_zone() -> str:
    """This machine's time zone, or UTC where it cannot be found."""
    from zoneinfo import ZoneInfo

    from tzlocal import get_localzone_name

    with suppress(Exception):
        return ZoneInfo(get_localzone_name()).key
    return "UTC"
