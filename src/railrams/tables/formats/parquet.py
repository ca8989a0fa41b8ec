"""Parquet files to a grid."""

from pathlib import Path

import polars as pl

from railrams.tables import size_limits
from railrams.tables.formats.grid import Grid, numbered, tidy_cells, unreadable_table


def read_parquet(path: Path, source: str) -> Grid:
    """Read a Parquet file to a grid, with its column names as row 0."""
    try:
        scan = pl.scan_parquet(path, glob=False, hive_partitioning=False)
        schema = scan.collect_schema()
        size_limits.check_shape(source, scan.select(pl.len()).collect().item(), len(schema))
        frame = numbered(scan.collect(), first_row=1)
        text = frame.select("row", *(_text(name, frame.schema[name]) for name in frame.columns[1:]))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        raise unreadable_table(source, error) from None
    header = pl.DataFrame([[0, *schema.names()]], schema=text.schema, orient="row")
    numbers = frame.select(
        "row",
        *(
            (pl.col(name) if dtype.is_numeric() else pl.lit(None)).cast(pl.Float64).alias(name)
            for name, dtype in frame.drop("row").schema.items()
        ),
    )
    return Grid(path, source, tidy_cells(pl.concat([header, text])), numbers=lambda: numbers)


def _text(name: str, dtype: pl.DataType) -> pl.Expr:
    if dtype.is_nested() or dtype in (pl.Binary, pl.Object):
        return pl.lit(None, dtype=pl.String).alias(name)
    if dtype == pl.Duration:
        return pl.format("{} s", pl.col(name).dt.total_seconds()).alias(name)
    return (pl.col(name).fill_nan(None) if dtype.is_float() else pl.col(name)).cast(pl.String)
