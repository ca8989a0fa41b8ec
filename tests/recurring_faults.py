"""Simulated logs of trains that run 300 km a day, whose faults may recur."""

from datetime import datetime, timedelta

import numpy as np
import polars as pl

from railrams import Tables

START, DAYS, DISTANCE = datetime(2023, 1, 1), 730, 219_000.0


def failures(seed, trains, repeats, part="door", mdbf=15_000):
    """Each fault fails `repeats` times, a day apart."""
    random = np.random.default_rng(seed)
    faults = random.poisson(trains * DISTANCE / mdbf / repeats)
    return [
        (START + timedelta((day + again) % DAYS), f"T{train}", part)
        for train, day in zip(
            random.integers(trains, size=faults), random.uniform(0, DAYS, faults), strict=True
        )
        for again in range(repeats)
    ]


def depot(rows, trains, **more):
    """Lines of three trains each."""
    names = [f"T{n}" for n in range(trains)]
    usage = [(n, START + timedelta(d), 300.0 * d) for n in names for d in (0, DAYS)]
    frames = {
        "events": pl.DataFrame(rows, ["date", "asset", "part"], orient="row").with_columns(**more),
        "usage": pl.DataFrame(usage, ["asset", "date", "distance"], orient="row"),
        "assets": pl.DataFrame({"asset": names, "line": [f"L{n // 3}" for n in range(trains)]}),
    }
    return Tables(frames)
