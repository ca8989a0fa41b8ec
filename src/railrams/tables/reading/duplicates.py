"""Rows that are given twice, and rows that contradict each other."""

from collections.abc import Callable, Sequence

import polars as pl

from railrams.language import N_
from railrams.notes import Note, info, problem, warning
from railrams.tables.exports.orders import superseded
from railrams.tables.reading.like_items import UNMARKED_FAILURE, Frames, items_held
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.move_table import MOVES, NO_PARENT
from railrams.tables.schemas.schema import Table
from railrams.tables.table_set import places

Fleet = Callable[[], Sequence[Frames]]
_ORIGIN = ("source", "row")
# A file in which this many rows, and all of them, come in pairs has been pasted below itself.
_FEWEST_PASTED = 5


def drop_duplicates(
    table: Table, frame: pl.DataFrame, rule: str, notes: list[Note], fleet: Fleet
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Keep each row once, whatever the order of rows or files. Returns the copies too.

    `_block` numbers the file or sheet of each row. `fleet` gives the assets, moves and bill.
    """
    blocks, frame = frame["_block"], frame.drop("_block")
    if table.repeats:
        return frame.drop("fingerprint"), frame.clear()
    older = frame.clear()
    if table.name == "events" and (updated := superseded(frame, notes)).any():
        older, frame = frame.filter(updated), frame.filter(~updated)
        blocks = blocks.filter(~updated)
    content = [name for name in frame.columns if name not in _ORIGIN]
    hashes = frame.select(name for name in content if frame[name].count() or name == "selected")
    suspects = frame.with_row_index("_at").filter(hashes.hash_rows().is_duplicated())
    repeats = suspects.filter(~pl.struct(content).is_first_distinct())
    if (
        table.name == "events"
        and rule == "auto"
        and not repeats.filter(UNMARKED_FAILURE).is_empty()
    ):
        suspects = suspects.with_columns(blocks.gather(suspects["_at"]))
        separate = _of_other_items(suspects, content, blocks, fleet)
        template = N_(
            "{count:row is|rows are} alike in every cell to another, and counted as the failure of "
            "another item, since the asset holds several. If they were entered twice, [[give "
            "{@duplicates:drop}||delete the copies]]."
        )
        notes += about_rows(info, "like-items", template, separate.filter("selected"))
        repeats = repeats.join(separate, on="_at", how="anti", maintain_order="left")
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


def _of_other_items(
    suspects: pl.DataFrame, content: list[str], blocks: pl.Series, fleet: Fleet
) -> pl.DataFrame:
    """The repeated failures that are of further items, up to the number that the asset holds.

    Each file counts its own, so that what two overlapping files both hold is still given twice.
    """
    alike = pl.struct(content).hash()
    rows = suspects.with_columns(_alike=alike).with_columns(
        _nth=pl.int_range(pl.len()).over("_alike", "_block"),
        _times=pl.len().over("_alike", "_block"),
    )
    size = pl.col("_block").replace_strict(*blocks.value_counts(), return_dtype=pl.Int64)
    pasted_twice = (
        (pl.len() == size.first())
        & (pl.col("_times") % 2 == 0).all()
        & (pl.col("_alike").n_unique() >= _FEWEST_PASTED)
    ).over("_block")
    own = pl.col("_nth") < pl.when(pasted_twice).then(pl.col("_times") // 2).otherwise("_times")
    rows = rows.filter(own, UNMARKED_FAILURE, pl.col("_nth") > 0)
    rows = rows.unique(["_alike", "_nth"], keep="first", maintain_order=True)
    return rows.filter(rows["_nth"] < items_held(rows, fleet())) if rows.height else rows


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
    if table is MOVES:
        # Out of one trainset and into another is one move.
        parent = pl.col("parent")
        enters = (parent != NO_PARENT).any().over(table.key)
        frame = frame.with_columns(pl.when((parent != NO_PARENT) | ~enters).then(parent))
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
