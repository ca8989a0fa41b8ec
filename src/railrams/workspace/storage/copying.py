"""Copying every table between SQLite and PostgreSQL."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.management.color import no_style
from django.db import connections, models, transaction
from django.db.migrations.executor import MigrationExecutor

SCRATCH = "scratch"
_CHUNK = 2000
_AS_THEY_ARE = (
    models.CharField,
    models.TextField,
    models.IntegerField,
    models.FloatField,
    models.BooleanField,
    models.ForeignKey,
)


@contextmanager
def scratch_database(path: Path) -> Iterator[None]:
    """A SQLite file, as the connection named `SCRATCH`."""
    given = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": path}}
    connections.settings[SCRATCH] = connections.configure_settings(given)["default"]
    try:
        yield
    finally:
        connections[SCRATCH].close()
        del connections[SCRATCH], connections.settings[SCRATCH]


def _applied(alias: str) -> list[tuple[str, str]]:
    loader = MigrationExecutor(connections[alias]).loader
    return [key for key in loader.applied_migrations if key in loader.graph.nodes]


def make_tables_like(source: str, target: str) -> None:
    """Give the target the source's tables, whose format may be older than this version's."""
    executor, wanted = MigrationExecutor(connections[target]), set(_applied(source))
    graph = executor.loader.graph
    plan = executor.migration_plan(graph.leaf_nodes())
    executor.migrate(
        graph.leaf_nodes(), [step for step in plan if (step[0].app_label, step[0].name) in wanted]
    )


def copy_tables(source: str, target: str) -> None:
    """Replace all that the target holds, in one transaction. Both must be in the same format."""
    state = MigrationExecutor(connections[source]).loader.project_state(_applied(source))
    kinds = state.apps.get_models(include_auto_created=True)
    database = connections[target]
    with transaction.atomic(target), database.cursor() as cursor:
        for statement in database.ops.sql_flush(
            no_style(), [kind._meta.db_table for kind in kinds]
        ):
            cursor.execute(statement)
        for kind in kinds:
            _copy_rows(kind, source, target)
            if isinstance(kind._meta.pk, models.fields.AutoFieldMixin):
                _copy_counter(kind._meta.db_table, source, target)
        cursor.execute("ANALYZE")


def _copy_rows(kind: type[models.Model], source: str, target: str) -> None:
    fields, database = kind._meta.concrete_fields, connections[target]
    converted = [n for n, field in enumerate(fields) if not isinstance(field, _AS_THEY_ARE)]

    def prepared(row: tuple[Any, ...]) -> list[Any]:
        cells = list(row)
        for n in converted:
            cells[n] = fields[n].get_db_prep_save(cells[n], database)
        return cells

    stored = (
        kind._base_manager.using(source).order_by("pk").values_list(*(f.attname for f in fields))
    )
    # Uploads are large, so they go one at a time.
    size = 1 if any(isinstance(field, models.BinaryField) for field in fields) else _CHUNK
    rows, quote = map(prepared, stored.iterator(size)), database.ops.quote_name
    table = f"{quote(kind._meta.db_table)} ({', '.join(quote(str(f.column)) for f in fields)})"
    with database.cursor() as cursor, database.wrap_database_errors:
        if database.vendor == "postgresql":
            with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            while chunk := list(islice(rows, size)):
                cursor.executemany(
                    f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(fields))})", chunk
                )


def _copy_counter(table: str, source: str, target: str) -> None:
    """Carry a table's next id over.

    The record of changes names deleted rows by their ids, so no id may be given out twice.
    """
    sequence = "pg_get_serial_sequence(%s, 'id')"
    with connections[source].cursor() as reading, connections[target].cursor() as writing:
        if connections[source].vendor == "postgresql":
            reading.execute(f"SELECT pg_sequence_last_value({sequence}::regclass)", [table])
            writing.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            writing.execute(
                "INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, reading.fetchone()[0] or 0]
            )
        else:
            reading.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
            writing.execute(
                f"SELECT setval({sequence}, %s, false)", [table, (reading.fetchone()[0] or 0) + 1]
            )
