"""Whether a target is met, by a rule that holds under blanks, clusters and monthly looks."""

import numpy as np
import polars as pl

from railrams.fleet.indices.count_bounds import count_bounds
from railrams.fleet.indices.formulas import TARGETED

# Five years of monthly looks, at the whole period and at its last 12 months, overlap so much that
# they mislead less often than this many independent looks. benchmarks/verdicts.py checks it.
_INDEPENDENT_LOOKS = 50
LOOK_YEARS = 5


def verdict_confidence(confidence: float) -> float:
    """That of the two-sided bounds by which a false verdict has a chance of 1 - `confidence`."""
    return 1 - 2 * (1 - confidence) / _INDEPENDENT_LOOKS


def judged(
    rows: pl.DataFrame, indices: pl.DataFrame, excluded: pl.Series, confidence: float
) -> pl.DataFrame:
    """Add each target's estimate, its extremes, its bounds and its status.

    `rows` have a `level`, `key`, `index` and `target`. `excluded` subsystems are not the fleet's.
    """
    indices = indices.filter(pl.col("level").is_in(["fleet", "class", "subsystem"]))
    found = pl.concat(_counts(indices, name, excluded) for name in TARGETED)
    joined = rows.join(found, on=["level", "key", "index"], how="left", maintain_order="left")
    fewest, most = (joined[name].fill_null(0).to_numpy() for name in ("fewest", "most"))
    running, dispersion = joined["running"].to_numpy(), joined["dispersion"].fill_null(1)
    counts = {"worst": most, "best": fewest}
    for prefix, level in ("", confidence), ("verdict_", verdict_confidence(confidence)):
        least, greatest = count_bounds(fewest, most, dispersion.to_numpy(), level)
        counts |= {f"{prefix}lower": greatest, f"{prefix}upper": least}
    means = {
        name: pl.Series(running / np.where(count > 0, count, np.nan), nan_to_null=True)
        for name, count in counts.items()
    }
    return (
        joined.select(*rows.columns, "estimate", "none_logged", **means)
        .with_columns(
            status=_status(pl.col("verdict_lower"), pl.col("verdict_upper")),
            single_look=_status(pl.col("lower"), pl.col("upper")),
        )
        .drop("none_logged")
    )


def _counts(indices: pl.DataFrame, index: str, excluded: pl.Series) -> pl.DataFrame:
    """The running behind one index, and the fewest and most failures that can lie in it."""
    running = pl.when(pl.col(f"{index}_lower").is_not_null()).then(TARGETED[index])
    fewest, most = (
        (running / pl.col(f"{index}_{end}")).round().fill_null(0) for end in ("best", "worst")
    )
    # A failure that names no subsystem may be any subsystem's.
    level, mixed = pl.col("level"), "asset_class" in indices
    named = (level == "subsystem") & ~pl.col("key").is_in(excluded.implode())
    unnamed = (most * (level == ("class" if mixed else "fleet"))).sum() - (most * named).sum()
    unnamed = unnamed.over("asset_class") if mixed else unnamed
    return indices.select(
        "level",
        "key",
        index=pl.lit(index),
        estimate=index,
        running=running,
        none_logged=most == 0,
        fewest=fewest,
        most=most + unnamed.clip(0) * named,
        dispersion="service_dispersion" if "bsf" in index else "dispersion",
    )


def _status(lower: pl.Expr, upper: pl.Expr) -> pl.Expr:
    """A key of `TARGET_STATUS`. With no failures at its best, a mean's `best` is null."""
    target = pl.col("target")
    return (
        pl.when(lower.is_null())
        .then(pl.lit("no-data"))
        .when(lower >= target)
        .then(pl.lit("met"))
        .when("none_logged")
        .then(pl.lit("no-failures"))
        .when(upper < target)
        .then(pl.lit("missed"))
        .when(pl.col("worst") >= target)
        .then(pl.lit("above"))
        .when(pl.col("best") < target)
        .then(pl.lit("below"))
        .otherwise(pl.lit("undetermined"))
    )
