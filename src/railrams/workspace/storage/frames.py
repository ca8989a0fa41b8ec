"""The history's tables between the database and Polars, a million rows at a time."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl
from django.db import connection
from django.db.models import Count, Model, QuerySet, TextField
from django.db.models.functions import Cast

from railrams.tables import Tables
from railrams.tables.schemas.history_tables import HISTORY
from railrams.tables.table_set import with_all_columns
from railrams.workspace import models
from railrams.workspace.storage.transactions import one_moment

TABLES = {table.name: table for table in HISTORY}
# In an order in which each can be written: what is named comes before what names it.
MODELS: dict[str, type[models.TableRow]] = {
    model.table: model
    for model in (
        *(models.Asset, models.Part, models.BillRow, models.Rule, models.Code, models.Segment),
        *(models.FailureMode, models.Target, models.PeriodTotal, models.Reading, models.Event),
        *(models.Move, models.ScopeRow, models.Serial),
    )
}
# The tables whose rows others refer to, and the column that names a row.
NAMED = {"assets": "asset", "parts": "part"}
_CHUNK, _FEW = 50_000, 900


def content(table: str) -> dict[str, pl.DataType]:
    """The columns that a file can give."""
    schema = TABLES[table].schema
    return {name: schema[name] for name in schema if name not in ("source", "row", "selected")}


def references(table: str) -> dict[str, str]:
    """Each column that names a row of another table, and that table."""
    related = {field.name: field.related_model for field in MODELS[table]._meta.fields}
    return {name: getattr(related[name], "table", "") for name in content(table) if related[name]}


def as_cell(value: object) -> object:
    """A field's value as a file would give it, and fit for JSON."""
    return value if value is None or isinstance(value, int | float) else str(value)


def cells_of(record: models.TableRow) -> dict[str, Any]:
    """The cells of a record that a file can give."""
    return {name: as_cell(getattr(record, name)) for name in content(record.table)}


def frame_of(table: str, rows: list[dict[str, Any]]) -> pl.DataFrame:
    """A typed frame from the `cells_of` some records."""
    schema = content(table)
    stored = {name: pl.String if kind == pl.Datetime else kind for name, kind in schema.items()}
    return _with_dates(pl.DataFrame(rows, schema=stored), schema)


def _with_dates(frame: pl.DataFrame, schema: Mapping[str, pl.DataType]) -> pl.DataFrame:
    return frame.with_columns(
        pl.col(name).str.head(19).str.to_datetime("%Y-%m-%d %H:%M:%S", time_unit="us")
        for name, kind in schema.items()
        if kind == pl.Datetime
    )


def _fetched(rows: QuerySet[Any], schema: Mapping[str, pl.DataType]) -> pl.DataFrame:
    """Read rows past the ORM, which would spend most of the time on making Python dates."""
    dates = {name for name, kind in schema.items() if kind == pl.Datetime}
    wanted = [Cast(name, TextField()) if name in dates else name for name in schema]
    stored = {name: pl.String() if name in dates else kind for name, kind in schema.items()}
    pieces = [pl.DataFrame(schema=stored)]
    with connection.cursor() as cursor:
        cursor.execute(*rows.values_list(*wanted).query.sql_with_params())
        while chunk := cursor.fetchmany(_CHUNK):
            columns = zip(stored.items(), zip(*chunk, strict=True), strict=True)
            pieces.append(
                pl.DataFrame([pl.Series(name, cells, kind) for (name, kind), cells in columns])
            )
    return _with_dates(pl.concat(pieces, rechunk=True), schema)


def names(table: str, among: pl.Series | None = None) -> pl.DataFrame:
    """The `id` and `name` of every asset or part, or at least of those whose ids are given."""
    rows = MODELS[table]._default_manager.all()
    if among is not None and among.len() <= _FEW:
        rows = rows.filter(pk__in=[0, *among.drop_nulls()])
    schema = {"id": pl.Int64(), NAMED[table]: pl.String()}
    return _fetched(rows, schema).rename({NAMED[table]: "name"})


def batches(table: str) -> pl.DataFrame:
    """The `id` of each row that an import brought, and that import as `brought_by`."""
    # A name that an import only used has no row in it.
    rows = MODELS[table]._default_manager.exclude(brought_by=None).exclude(row=None).order_by()
    return _fetched(rows, {"id": pl.Int64(), "brought_by": pl.Int64()})


def load(table: str, rows: QuerySet[Any] | None = None) -> pl.DataFrame:
    """A table's rows, with `id` and with names for references. By default all, as entered."""
    model, linked, whole = MODELS[table], references(table), rows is None
    if rows is None:
        rows = model._default_manager.order_by(*model._meta.ordering or ["id"])
    schema = {"id": pl.Int64()} | content(table) | dict.fromkeys(linked, pl.Int64())
    schema |= {"listed": pl.Boolean()} if table in NAMED else {}
    # A log leaves most of its columns empty, and counting is far quicker than fetching.
    counts = rows.aggregate(*map(Count, schema)) if table == "events" and whole else {}
    filled = {
        name: kind
        for name, kind in schema.items()
        if counts.get(f"{name}__count", 1) or name == "id"
    }
    frame = _fetched(rows, filled)
    frame = frame.select(
        pl.col(n) if n in filled else pl.lit(None, kind).alias(n) for n, kind in schema.items()
    )
    known = {name: names(other, frame[name].unique()) for name, other in linked.items()}
    return frame.with_columns(
        pl.col(name).replace_strict(rows["id"], rows["name"], default=None, return_dtype=pl.String)
        for name, rows in known.items()
    )


def as_read(table: str, frame: pl.DataFrame) -> pl.DataFrame:
    """Loaded rows as the reader would give them. A note's place is then a table and an id."""
    if table in NAMED:
        frame = frame.filter("listed").drop("listed")
    return with_all_columns(
        TABLES[table], frame.rename({"id": "row"}).with_columns(source=pl.lit(table))
    )


def stored_tables(*only: str) -> Tables:
    """The stored history, or `only` some of its tables, as it stood at one moment."""
    with one_moment():
        site = models.Workspace.get()
        frames = {table: as_read(table, load(table)) for table in only or MODELS}
    filled = {table: frame for table, frame in frames.items() if frame.height}
    if "usage" in filled and "totals" not in filled and "events" in frames:
        filled["events"] = frames["events"]
    return Tables(filled, site.distance_unit, site.currency, merge_within=site.merge_within)


def insert(model: type[Model], frame: pl.DataFrame) -> Iterator[int]:
    """Write a frame whose columns are fields, and yield the number of rows written so far."""
    quote, columns = connection.ops.quote_name, {f.name: f.column for f in model._meta.fields}
    frame = frame.select(name for name in frame.columns if frame[name].count())
    listed = ", ".join(quote(str(columns[name])) for name in frame.columns)
    target = f"{quote(model._meta.db_table)} ({listed})"
    with connection.cursor() as cursor:
        for start in range(0, frame.height, _CHUNK):
            piece = frame.slice(start, _CHUNK).with_columns(
                pl.col(pl.Datetime).dt.to_string("%Y-%m-%d %H:%M:%S")
            )
            if connection.vendor == "postgresql":
                piece.write_csv(text := io.BytesIO(), include_header=False)
                with (
                    connection.wrap_database_errors,
                    cursor.copy(f"COPY {target} FROM STDIN (FORMAT csv)") as copy,
                ):
                    copy.write(text.getvalue())
            else:
                cursor.executemany(
                    f"INSERT INTO {target} VALUES ({', '.join(['%s'] * frame.width)})", piece.rows()
                )
            yield start + piece.height
