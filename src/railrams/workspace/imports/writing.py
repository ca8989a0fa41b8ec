"""Carrying out an import, and taking it back. Both run inside `changing`."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

import polars as pl
from django.db import connection
from django.db.models import Exists, OuterRef, QuerySet

from railrams.language import N_, Text
from railrams.notes import refusal
from railrams.tables.schemas.move_table import NO_PARENT
from railrams.workspace.imports.planning import ImportPlan
from railrams.workspace.models import (
    Asset,
    FormerRow,
    Import,
    Move,
    Part,
    Rule,
    TableRow,
    Workspace,
)
from railrams.workspace.models.maintenance import cells_set_by_policies
from railrams.workspace.models.records import outdate_results
from railrams.workspace.records.editing import keep_past_grades
from railrams.workspace.records.moves import refuse_circles
from railrams.workspace.storage.frames import (
    MODELS,
    NAMED,
    cells_of,
    content,
    insert,
    names,
    references,
)

Progress = Callable[[Text, float | None], None]


def apply_plan(batch: Import, plan: ImportPlan, site: Workspace, progress: Progress) -> None:
    """Write the plan's new rows and changed cells, as those of `batch`."""
    if plan.distance_unit != site.distance_unit or (plan.currency and not site.currency):
        site.distance_unit, site.currency = plan.distance_unit, site.currency or plan.currency
        site.save()
    if plan.profile.merge_within not in (None, site.merge_within):
        site.merge_within = plan.profile.merge_within
        site.save()
        outdate_results()
    for table in NAMED:
        _add_named(batch, plan, table)
    total, done = sum(each.new.height for each in plan.tables.values()), 0
    for table, found in plan.tables.items():
        if table not in NAMED:
            rows = _with_ids(table, _stamped(batch, table, found.new))
            for written in insert(MODELS[table], rows):
                progress(Text(N_("Writing the rows")), (done + written) / total)
        done += found.new.height
        batch.updates += [_update(table, row) for row in found.changed.iter_rows(named=True)]
    if total > 10_000:
        # So that the database plans its queries for the tables as they now are.
        connection.cursor().execute("ANALYZE")
    if total:
        outdate_results()


def _stamped(batch: Import, table: str, rows: pl.DataFrame) -> pl.DataFrame:
    rows = rows.select(*content(table), "row", brought_by=batch.pk, version=1)
    if table == "events":
        return rows.with_columns(entered=datetime.now(UTC).replace(tzinfo=None))
    if table == "rules":
        last = max(Rule.objects.values_list("order", flat=True), default=0)
        return rows.with_columns(order=last + 10 + 10 * pl.int_range(pl.len()))
    return rows


def _with_ids(table: str, rows: pl.DataFrame) -> pl.DataFrame:
    known = {other: names(other) for other in set(references(table).values())}
    return rows.with_columns(
        pl.col(name).replace_strict(
            known[other]["name"], known[other]["id"], default=None, return_dtype=pl.Int64
        )
        for name, other in references(table).items()
    )


def _add_named(batch: Import, plan: ImportPlan, table: str) -> None:
    """Add the new assets or parts, and an unlisted one for each further name that files use."""
    model, column = MODELS[table], NAMED[table]
    listed = plan.tables[table].new if table in plan.tables else None
    if listed is not None:
        rows = _stamped(batch, table, listed).with_columns(listed=True)
        list(insert(model, rows.drop(references(table))))
    used = [
        rows[name].unique().alias("name")
        for other, found in plan.tables.items()
        for name, target in references(other).items()
        for rows in (found.new, found.changed)
        if target == table
    ]
    if table == "assets" and (moves := plan.tables.get("moves")):
        parents = pl.concat([moves.new["parent"], moves.changed["parent"]]).alias("name")
        used.append(parents.filter(parents != NO_PARENT))
    if used:
        named = pl.concat(used).drop_nulls().unique().sort().to_frame()
        missing = named.join(names(table), on="name", how="anti").rename({"name": column})
        list(insert(model, missing.with_columns(brought_by=batch.pk, version=1, listed=False)))
    if table == "assets" and listed is not None:
        ids = dict(names(table).select("name", "id").rows())
        inside = listed.select("asset", "parent").drop_nulls().rows()
        Asset.objects.bulk_update(
            [Asset(id=ids[a], parent_id=ids[p]) for a, p in inside], ["parent"], 200
        )


def _set(record: TableRow, cells: dict[str, Any]) -> None:
    linked, kinds = references(record.table), content(record.table)
    for name, value in cells.items():
        if value is not None and name in linked:
            other = linked[name]
            value = MODELS[other]._default_manager.get_or_create(
                **{NAMED[other]: value}, defaults={"listed": False}
            )[0]
        elif isinstance(value, str) and kinds.get(name) == pl.Datetime:
            value = datetime.fromisoformat(value)
        setattr(record, name, value)


def _snapshot(record: TableRow) -> dict[str, Any]:
    return cells_of(record) | {
        name: getattr(record, name) for name in ("listed",) if record.table in NAMED
    }


def _update(table: str, row: dict[str, Any]) -> dict[str, Any]:
    record = MODELS[table]._default_manager.get(pk=row["id"])
    before = _snapshot(record)
    listed = {"listed": True} if table in NAMED else {}
    _set(record, {name: row[name] for name in content(table)} | listed)
    keep_past_grades(record)
    record.save()
    cells = {
        name: [before[name], now] for name, now in _snapshot(record).items() if now != before[name]
    }
    return {"table": table, "id": record.pk, "cells": cells}


def take_back(batch: Import) -> None:
    """Remove an import's rows, and restore each cell that it overwrote and nobody has changed."""
    later = Import.objects.filter(state="done", committed__gt=batch.committed)
    touched = {table for table, n in batch.counts.items() if n["new"] or n["changed"]}
    for other in later.order_by("-committed"):
        shared = [n for table, n in other.counts.items() if table in touched]
        overlaps = any(n["known"] or n["changed"] or n["overruled"] for n in shared)
        if overlaps if other.shares is None else batch.pk in other.shares:
            template = N_("The later import of {name} shares rows with this one. Undo that first.")
            raise refusal("undo-order", template, name=other.name)
    for update in batch.updates:
        if record := MODELS[update["table"]]._default_manager.filter(pk=update["id"]).first():
            now = _snapshot(record)
            held = cells_set_by_policies(record) if isinstance(record, Part) else ()
            back = {
                name: was
                for name, (was, became) in update["cells"].items()
                if now[name] == became and name not in held
            }
            _set(record, back)
            record.save()
    FormerRow.objects.filter(batch=batch).delete()
    _brought(Asset, batch).update(parent=None)
    for table, model in reversed(MODELS.items()):
        rows = _brought(model, batch)
        unused = _unused(rows)
        if table not in NAMED and unused.count() < rows.count():
            template = N_("Other records rest on rows of this import, so it stays.")
            raise refusal("undo-in-use", template)
        # Past the ORM, which would load and log each row. The import's files are their record.
        sql, values = unused.order_by().values("id").query.sql_with_params()
        connection.cursor().execute(
            f"DELETE FROM {model._meta.db_table} WHERE id IN ({sql})", values
        )
        if table in NAMED:
            rows.update(
                listed=False, **{name: None for name in content(table) if name != NAMED[table]}
            )
    refuse_circles()
    outdate_results()


def _brought(model: type[TableRow], batch: Import) -> QuerySet[Any]:
    """The rows that an import added, but for names that it only used and are listed by now."""
    rows: QuerySet[Any] = model._default_manager.filter(brought_by=batch)
    return rows.exclude(row=None, listed=True) if model.table in NAMED else rows


def _unused(rows: QuerySet[Any]) -> QuerySet[Any]:
    for link in rows.model._meta.get_fields(include_hidden=True):
        if link.auto_created and not link.concrete:
            users = link.related_model._base_manager.filter(**{link.field.name: OuterRef("pk")})
            rows = rows.filter(~Exists(users))
    if rows.model is Asset:
        rows = rows.filter(~Exists(Move.objects.filter(parent=OuterRef("asset"))))
    return rows
