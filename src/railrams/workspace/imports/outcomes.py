"""What an import makes of each row of its log, and keeping that for the review."""

import io
from datetime import datetime, timedelta

import polars as pl

from railrams.fleet.history.reconciliation import ROW_OUTCOMES, with_rows_set_aside
from railrams.tables import Tables
from railrams.workspace.imports.comparison import Comparison
from railrams.workspace.models import Import, ImportRows

_ORIGIN = ["source", "row"]


def is_ahead(now: datetime) -> pl.Expr:
    """Whether a row's date is in the future, by more than clocks and zones can differ."""
    return pl.col("date") > now + timedelta(days=1)


def file_outcomes(
    read: Tables,
    storable: pl.DataFrame | None,
    found: Comparison | None,
    merged: pl.DataFrame | None,
    now: datetime,
) -> pl.DataFrame:
    """The `ROW_OUTCOMES` of the files' rows, as they will stand among the stored ones.

    `merged` has the outcomes of the history as it will be, in which a stored row goes by its id.
    """
    rows = read["events"]
    if storable is None or found is None or merged is None:
        return with_rows_set_aside(rows.clear().with_columns(outcome=pl.lit("")), read.set_aside)
    stored = merged.filter(source="events").select("outcome", id=pl.col("row").cast(pl.Int64))
    known = pl.concat(
        [
            merged.filter(pl.col("source") != "events").select(*_ORIGIN, "outcome"),
            found.matched.join(stored, on="id").drop("id"),
            # What is left of these was deleted here.
            storable.select(*_ORIGIN, outcome=pl.lit("deleted")),
        ]
    ).unique(_ORIGIN, keep="first")
    to_come = is_ahead(now) & ~pl.col("kind").is_in(["failure", "defect"])
    otherwise = (
        pl.when(~pl.col("selected")).then(pl.lit("filtered")).when(to_come).then(pl.lit("planned"))
    )
    rows = rows.join(known, on=_ORIGIN, how="left", maintain_order="left")
    rows = rows.with_columns(pl.col("outcome").fill_null(otherwise.otherwise(pl.lit("unreadable"))))
    return with_rows_set_aside(rows.select(ROW_OUTCOMES.names), read.set_aside)


def keep_outcomes(batch: Import, outcomes: pl.DataFrame) -> None:
    outcomes.with_columns(pl.col("notes").str.head(200)).write_parquet(stream := io.BytesIO())
    ImportRows.objects.update_or_create(batch=batch, defaults={"content": stream.getvalue()})


def kept_outcomes(batch: Import) -> pl.DataFrame:
    """The `ROW_OUTCOMES` of an import. One that has not been checked has no columns."""
    kept = ImportRows.objects.filter(batch=batch).first()
    return pl.read_parquet(bytes(kept.content)) if kept else pl.DataFrame()
