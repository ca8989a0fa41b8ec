"""Rows that hold for a time: from `since` up to, but not including, `until`."""

from collections.abc import Sequence

import polars as pl

from railrams.fleet.history.clock import LONG_AGO, NEVER
from railrams.tables.schemas.frame_schema import FrameSchema

SPAN = FrameSchema(
    ("since until", int, "half-open, in seconds since 1970; LONG_AGO and NEVER at open ends")
)
# More than all time, so that a number and a moment make one number.
STRIDE = 4 * NEVER
ALWAYS = {"since": pl.lit(LONG_AGO, pl.Int64), "until": pl.lit(NEVER, pl.Int64)}
HOLDS_AT = pl.col("at").is_between("since", "until", closed="left")
HAS_AN_END = (pl.col("since") > LONG_AGO) | (pl.col("until") < NEVER)


def merged(rows: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """The `keys` with their spans, in which those that overlap or touch are one."""
    order = [
        pl.col(name).cast(pl.Categorical).to_physical()
        if rows.schema[name] == pl.String
        else pl.col(name)
        for name in keys
    ]
    other = pl.any_horizontal(each.ne_missing(each.shift()) for each in order)
    # Each key's times lie above the last one's, so that one running maximum serves them all.
    base = pl.col("group").cast(pl.Int64) * STRIDE
    begins = (base + pl.col("since") > pl.col("reach").shift()).fill_null(True)
    return (
        rows.select(*keys, *SPAN.names)
        .sort(*order, "since")
        .with_columns(group=other.cum_sum())
        .with_columns(reach=(base + pl.col("until")).cum_max())
        .select(
            pl.col(*keys, "since").filter(begins),
            until=(pl.col("reach") - base).filter(begins.shift(-1, fill_value=True)),
        )
    )


def overlaps(left: pl.DataFrame, right: pl.DataFrame, on: str) -> pl.DataFrame:
    """Join two frames, with each pair for the time in which both rows hold.

    A frame with no spans holds always.
    """
    both = left.join(right, on=on)
    if "since_right" not in both:
        return both
    return (
        both.with_columns(
            since=pl.max_horizontal("since", "since_right"),
            until=pl.min_horizontal("until", "until_right"),
        )
        .filter(pl.col("since") < pl.col("until"))
        .drop("since_right", "until_right")
    )


def distinct(rows: pl.DataFrame) -> pl.DataFrame:
    """Each row once, and if the rows have spans, each moment of it once."""
    if "since" not in rows:
        return rows.unique()
    return merged(rows, [name for name in rows.columns if name not in SPAN.names])
