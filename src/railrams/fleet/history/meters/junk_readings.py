"""Readings that are no readings: placeholders such as 0 and 99999, and runs of stray numbers."""

import numpy as np
import polars as pl

from railrams.fleet.history.clock import DAY

_PLACEHOLDER = r"^(?:0|1|(?:9{3,}|1{5,}|8{5,}|12345\d*))$"
# Against the pace that nine steps in ten keep below.
_FASTEST = 5
_FEWEST_STEPS = 3
# The search among an asset's readings takes their number squared.
_MOST_READINGS = 4000


def junk_readings(frame: pl.DataFrame) -> pl.Series:
    """Mark the junk in readings that are in order, each with its `step` and the time `elapsed`.

    A single wrong reading between two sound ones, and a changed meter, are left to the caller.
    """
    junk = np.zeros(frame.height, dtype=bool)
    step, value = pl.col("step"), pl.col("value")
    odd = value.round().cast(pl.Int64, strict=False).cast(pl.String).str.contains(_PLACEHOLDER)
    frame = frame.select("id", "at", "value", "step", "elapsed", odd=odd).with_row_index()
    sound = ~pl.col("odd") & ~pl.col("odd").shift() & (step > 0) & (pl.col("elapsed") > 0)
    paces = frame.filter(sound).select("id", pace=step / pl.col("elapsed"))
    if paces.height < _FEWEST_STEPS or (frame["step"] < 0).sum() > paces.height / 2:
        return pl.Series(junk)
    # An asset that always runs more than the fleet, as a train among shunters, has its own pace.
    own = paces.group_by("id").agg(
        own=pl.when(pl.len() >= _FEWEST_STEPS).then(pl.col("pace").median())
    )
    fleet = paces["pace"].quantile(0.9, "lower")
    frame = frame.join(own, on="id", how="left", maintain_order="left")
    frame = frame.with_columns(most=_FASTEST * pl.max_horizontal("own", fleet))
    faulty = (step < 0) | (step > pl.col("most") * pl.col("elapsed").clip(DAY))
    for rows in frame.filter(faulty.any().over("id")).partition_by("id"):
        if rows.height <= _MOST_READINGS:
            junk[rows["index"].to_numpy()] = _of_one_asset(rows)
    return pl.Series(junk)


def without_junk(frame: pl.DataFrame, junk: pl.Series) -> pl.DataFrame:
    """Drop the junk, but put an estimate in place of an asset's first or last reading.

    The asset was in use on that day, and ran at its usual pace or else at the fleet's.
    """
    sound = (
        ~pl.col("junk") & ~pl.col("junk").shift() & (pl.col("step") >= 0) & (pl.col("elapsed") > 0)
    )
    paces = pl.when(sound).then(pl.col("step") / pl.col("elapsed"))
    frame = frame.with_columns(junk=junk).with_columns(pace=paces)
    pace = pl.col("pace").median().over("id").fill_null(pl.col("pace").median())
    kept = {name: pl.when(~pl.col("junk")).then(name) for name in ("at", "value")}
    at, value = (each.forward_fill().backward_fill().over("id") for each in kept.values())
    edge = pl.col("id").is_first_distinct() | pl.col("id").is_last_distinct()
    estimate = pl.when("junk").then(pl.when(edge).then(value + pace * (pl.col("at") - at)))
    return (
        frame.with_columns(value=estimate.otherwise("value"))
        .drop_nulls("value")
        .drop("junk", "pace")
    )


def _of_one_asset(rows: pl.DataFrame) -> np.ndarray:
    at, value, odd = (rows[name].to_numpy() for name in ("at", "value", "odd"))
    most = rows["most"][0]

    def follows(before: np.ndarray | int, after: np.ndarray | int) -> np.ndarray:
        run = value[after] - value[before]
        return np.asarray((run >= 0) & (run <= most * np.maximum(at[after] - at[before], DAY)))

    # A placeholder is a true reading only if it leads on to, or from, an ordinary one beside it.
    each = np.arange(at.size)
    joined = follows(each[:-1], each[1:])
    beside = np.r_[joined & ~odd[1:], False] | np.r_[False, joined & ~odd[:-1]]
    # An idle meter repeats itself, and is judged with the reading that ends the run.
    runs = np.cumsum(np.r_[True, value[1:] != value[:-1]])
    junk = odd & ~np.isin(runs, runs[beside]) & ~odd.all()
    lone = junk[1:-1] & ~junk[:-2] & ~junk[2:] & follows(each[:-2], each[2:])
    junk[1:-1] &= ~lone
    kept = each[~junk]
    # Stretches that hang together. A short one is junk if its neighbours go on past it.
    stretches = np.split(kept, np.flatnonzero(~follows(kept[:-1], kept[1:])) + 1)
    n = 0
    while n < len(stretches) - 2:
        last, skipped = stretches[n][-1], 0
        for m in range(n + 1, min(n + 6, len(stretches) - 1)):
            skipped += stretches[m].size
            after = stretches[m + 1]
            if 1 < skipped < min(6, stretches[n].size + after.size) and follows(last, after[0]):
                junk[np.concatenate(stretches[n + 1 : m + 1])] = True
                stretches[n : m + 2] = [np.r_[stretches[n], after]]
                break
        else:
            n += 1
    return np.asarray(junk)
