"""Rows that are given twice, and rows that contradict each other."""

import polars as pl

from railrams.language import N_
from railrams.notes import Note, problem, warning
from railrams.tables.exports.orders import superseded
from railrams.tables.schemas.schema import Table
from railrams.tables.table_set import places

_ORIGIN = ("source", "row")


def drop_duplicates(
    table: Table, frame: pl.DataFrame, rule: str, notes: list[Note]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Keep each row once, whatever the order of rows or files. Returns the copies too."""
    if table.repeats:
        return frame.drop("fingerprint"), frame.clear()
    older = frame.clear()
    if table.name == "events" and (updated := superseded(frame, notes)).any():
        older, frame = frame.filter(updated), frame.filter(~updated)
    content = [name for name in frame.columns if name not in _ORIGIN]
    hashes = frame.select(name for name in content if frame[name].count() or name == "selected")
    suspects = frame.with_row_index("_at").filter(hashes.hash_rows().is_duplicated())
    repeats = suspects.filter(~pl.struct(content).is_first_distinct())
    certain = _certain(table, rule)
    dropped = repeats.filter(certain)
    if not (shown := dropped.filter("selected")).is_empty():
        template = N_(
            "Left out {count:duplicate row|duplicate rows} of {table}, alike in every cell to an "
            "earlier one. If they are separate records, [[give {@duplicates:keep}||make them "
            "differ, in a note for example]]."
        )
        notes.append(
            warning("duplicate-rows", template, places(shown), count=shown.height, table=table.name)
        )
    if not (shown := repeats.filter(~certain, "selected")).is_empty():
        template = N_(
            "Kept {count:duplicate row|duplicate rows} of {table}, alike in every cell to an "
            "earlier one. If they were entered twice, [[give {@duplicates:drop}||delete the "
            "copies]]."
        )
        notes.append(
            warning(
                "duplicate-rows-kept", template, places(shown), count=shown.height, table=table.name
            )
        )
    if not dropped.is_empty():
        frame = frame.filter(
            ~pl.int_range(pl.len(), dtype=pl.UInt32).is_in(dropped["_at"].implode())
        )
    frame = frame.drop("fingerprint")
    copies = pl.concat([older, dropped.drop("_at")])
    return _merge(table, frame, notes) if table.key else frame, copies


def _certain(table: Table, rule: str) -> pl.Expr:
    if rule != "auto":
        return pl.col("selected").is_not_null() & (rule == "drop")
    if table.name == "events":
        timed = pl.col("date") != pl.col("date").dt.truncate("1d")
        placed = pl.col("asset").is_not_null() & pl.col("part").is_not_null()
        return timed | placed | pl.col("order").is_not_null()
    if table.name == "bom":
        # With no position, a row for each fitted item is a fair way to give a quantity.
        return pl.col("position").is_not_null() | pl.col("quantity").is_not_null()
    return pl.col("selected").is_not_null()


def _merge(table: Table, frame: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """One row for each key. A cell on which the rows disagree is left empty."""
    repeated = pl.struct(table.key).is_duplicated()
    if not frame.select(repeated.any()).item():
        return frame
    merged = []
    for name in frame.columns:
        if name in table.key or name in _ORIGIN:
            continue
        values = pl.col(name).drop_nulls()
        if name == "selected" or (name in table.by_name and table.by_name[name].kind == "text"):
            merged.append(values.max())
            continue
        merged.append(pl.when(values.n_unique() == 1).then(values.first()).alias(name))
        clashes = frame.filter(values.n_unique().over(table.key) > 1)
        if not clashes.is_empty():
            template = N_(
                "Rows of {table} for the same {key} disagree on {column}, so it was taken as "
                "empty. Keep one row for each."
            )
            what = {"table": table.name, "key": table.key[0], "column": name}
            notes.append(problem("conflicting-rows", template, places(clashes, name), **what))
    grouped = frame.group_by(table.key, maintain_order=True)
    return grouped.agg(*merged, pl.col(_ORIGIN).first()).select(frame.columns)
