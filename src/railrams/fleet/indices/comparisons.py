"""The latest month or year set against the year before it."""

from typing import Literal, NamedTuple

import polars as pl

from railrams.fleet.indices.formulas import INDEX_VALUES, TALLY_ROWS
from railrams.tables.schemas.frame_schema import FrameSchema

_SHOWN = (
    "failures service_failures delay_minutes "
    "failures_fewest service_failures_fewest service_failures_most blank_delay"
)
MONTH_BY_KEY = FrameSchema(
    TALLY_ROWS.pick("key"),
    INDEX_VALUES.pick(_SHOWN),
    ("usual", float, "mean failures in the whole months among the 12 before"),
)


class YearOnYear(NamedTuple):
    """An index over the last 12 months and the 12 before. A change is clear of the bounds."""

    now: float
    before: float
    change: Literal["worse", "better"] | None


def year_on_year(windows: pl.DataFrame, index: str) -> YearOnYear | None:
    """Compare the last of the whole rolling `windows` with the one a year earlier."""
    mean, lower, upper = (windows[index + end] for end in ("", "_lower", "_upper"))
    if windows.height < 24 or not (mean[-1] and mean[-13]):
        return None
    worse, better = upper[-1] < lower[-13], lower[-1] > upper[-13]
    return YearOnYear(mean[-1], mean[-13], "worse" if worse else "better" if better else None)


def last_month_by_key(by_key: pl.DataFrame, monthly: pl.DataFrame) -> pl.DataFrame:
    """The keys that had failures in the last month of `monthly`, the worst first."""
    now = pl.col("month") == monthly["month"][-1]
    year = monthly.tail(13).head(-1).filter(~pl.col("partial"))["month"]
    rows = by_key.group_by("key").agg(
        pl.col(_SHOWN.split()).filter(now).first(),
        usual=pl.col("failures").filter(pl.col("month").is_in(year.implode())).mean(),
    )
    rows = rows.filter(pl.col("failures") > 0).sort("failures", "key", descending=[True, False])
    return MONTH_BY_KEY.check(rows)
