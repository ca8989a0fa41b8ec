"""Whether a repairable part's items fail more often as each grows older."""

from math import sqrt
from typing import NamedTuple

import polars as pl

from railrams.life.estimates import Significance

# The items' own scatter is drawn towards that of independent failures as if from this many.
_PLAIN_ITEMS = 10


class RepairTrend(NamedTuple):
    """Laplace's `test` within each item, and the factor by which `clusters` widen its variance."""

    test: Significance
    clusters: float


def repair_trend(lives: pl.DataFrame) -> RepairTrend | None:
    """Each item is its own control, so items that differ in their rate make no trend."""
    start, end = pl.col("entry").min(), pl.col("age").max()
    lateness = ((pl.col("age") - start) / (end - start) - 0.5).filter("failed")
    items = lives.filter("used").group_by("life").agg(score=lateness.sum(), count=lateness.len())
    items = items.filter(pl.col("count") > 0)
    if items.is_empty():
        return None
    score, plain = items["score"].to_numpy(), items["count"].to_numpy() / 12
    beside = score - plain * score.sum() / plain.sum()
    scatter = float(beside @ beside / plain.sum())
    clusters = max((items.height * scatter + _PLAIN_ITEMS) / (items.height - 1 + _PLAIN_ITEMS), 1)
    return RepairTrend(Significance.normal(score.sum() / sqrt(clusters * plain.sum())), clusters)
