"""What the suppliers' failure rates would have given over the fleet's own running."""

import numpy as np
import polars as pl

from railrams.fleet.history.build import History


def predicted_failures(history: History) -> pl.Series:
    """The failures predicted for each position. Null where it ran, and its part has no rate."""
    positions = history.positions
    hours = np.zeros(positions.height)
    if "hours" in history.meters:
        hours = history.selected_run("hours", positions["id"].to_numpy())
    rates = positions.select("part", hours=hours).join(
        history.parts.select("part", "predicted_rate"), on="part", how="left", maintain_order="left"
    )
    expected = pl.when(pl.col("hours") > 0).then(pl.col("hours") * pl.col("predicted_rate"))
    return rates.select(predicted=expected.otherwise(0.0)).to_series()


def with_predictions(indices: pl.DataFrame, history: History) -> pl.DataFrame:
    """Add `predicted_mtbf` and `predicted_mdbf` to the fleet, its subsystems and its parts.

    The bill is taken in series. A row has none unless each of its parts has a rate.
    """
    expected = pl.DataFrame(schema={"level": pl.String, "key": pl.String, "predicted": pl.Float64})
    if history.parts["predicted_rate"].count():
        slots = history.positions.with_columns(predicted_failures(history)).filter("selected")
        counted = slots.filter(~pl.col("excluded"))
        total = pl.when(pl.col("predicted").null_count() == 0).then(pl.col("predicted").sum())
        expected = pl.concat(
            rows.group_by(key=key)
            .agg(total)
            .select(pl.lit(level).alias("level"), "key", "predicted")
            for level, rows, key in (
                ("fleet", counted, pl.lit("all")),
                ("subsystem", counted, pl.col("subsystem")),
                ("part", slots, pl.col("part")),
            )
        )
    failures = pl.col("predicted").replace(0, None)
    return (
        indices.join(expected, on=["level", "key"], how="left", maintain_order="left")
        .with_columns(
            predicted_mtbf=pl.col("hours") / failures, predicted_mdbf=pl.col("distance") / failures
        )
        .drop("predicted")
    )
