"""The fitted items that are past their limit, or close to it."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from railrams.fleet.assessment import PartAssessment
from railrams.fleet.history import History
from railrams.language import N_

BASES = {
    "replacement-age": N_("best age"),
    "current-interval": N_("current interval"),
    "mtbf": N_("MTBF"),
}
ACTIONS = {"replace": N_("replace"), "inspect": N_("inspect")}


def due_list(
    history: History, lives: pl.DataFrame, parts: Sequence[PartAssessment], within: float
) -> pl.DataFrame:
    """Severity-1 parts first, then replacements before inspections, by grade and by limit used.

    Past its MTBF an item is to be inspected: nothing shows that replacing it would pay.
    """
    limits = pl.DataFrame(
        [
            (p.part, *limit, p.repairable, p.severity_level, p.grade)
            for p in parts
            if (limit := _limit(p))
        ],
        schema={
            "part": pl.String,
            "basis": pl.String,
            "limit": pl.Float64,
            "repairable": pl.Boolean,
            "severity_level": pl.Int64,
            "grade": pl.String,
        },
        orient="row",
    )
    items = lives.filter("current").join(limits, on="part")
    daily = np.zeros(items.height)
    for name, meter in history.meters.items():
        daily = np.where(
            (items["meter"] == name).to_numpy(), meter.daily()[items["id"].to_numpy()], daily
        )
    by_mtbf = pl.col("basis") == "mtbf"
    since_repair = by_mtbf & pl.col("repairable")
    used = pl.col("age") / pl.col("limit")
    return (
        items.with_columns(
            age=pl.when(since_repair).then("run").otherwise(pl.coalesce("age", "run")),
            age_is_minimum=pl.col("age").is_null(),
            daily=daily,
        )
        .filter(used >= 1 - within)
        .sort(
            pl.col("severity_level").ne_missing(1),
            by_mtbf,
            pl.col("grade").fill_null("V"),
            -used.round(9),
            "slot",
        )
        .select(
            "asset",
            "part",
            "position",
            "line",
            pl.when(used >= 1).then(pl.lit("overdue")).otherwise(pl.lit("soon")).alias("status"),
            pl.when(by_mtbf).then(pl.lit("inspect")).otherwise(pl.lit("replace")).alias("action"),
            "basis",
            "meter",
            "age",
            "age_is_minimum",
            "limit",
            used.alias("share_used"),
            pl.when(pl.col("daily") > 0)
            .then((pl.col("limit") - pl.col("age")) / pl.col("daily"))
            .alias("days_left"),
            "fitted",
            "as_of",
            "severity_level",
            "grade",
        )
    )


def _limit(part: PartAssessment) -> tuple[str, float] | None:
    best, current = part.replacement.interval, part.replacement.current_interval
    # An interval in force stays the limit until an engineer lengthens it.
    if (
        part.verdict == "replace"
        and best
        and not (current and (current < best or part.keeps_current))
    ):
        return "replacement-age", best
    if current:
        return "current-interval", current
    # While few items have worn out, running over failures is far above their mean life.
    if part.verdict in ("needs-costs", "does-not-pay") and part.weibull.model:
        return "mtbf", part.weibull.model.mean()
    return ("mtbf", part.mean.value) if part.mean.value else None
