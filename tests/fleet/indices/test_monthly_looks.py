import numpy as np
import polars as pl

from railrams import Settings
from railrams.fleet.indices.formulas import with_indices
from railrams.fleet.indices.target_verdicts import judged


def test_a_fleet_on_its_target_is_seldom_told_otherwise_in_five_years():
    runs, months = 600, np.arange(1, 61)
    so_far = np.random.default_rng(0).poisson(10, (runs, 61)).cumsum(axis=1)
    counts = np.hstack([so_far[:, 1:] - so_far[:, :1], so_far[:, 12:] - so_far[:, :-12]])
    distance = 1e4 * np.tile(np.append(months, [12] * 49), runs)
    tallies = pl.DataFrame({"failures": counts.ravel(), "distance": distance}).with_columns(
        failures_in_distance="failures",
        level=pl.lit("subsystem"),
        key=pl.int_range(pl.len()).cast(pl.String),
        per=pl.lit("asset"),
    )
    targets = tallies.select("level", "key", index=pl.lit("mdbf"), target=1000.0)
    indices = with_indices(tallies, Settings(), "km")
    found = judged(targets, indices, pl.Series(dtype=pl.String), 0.95)

    def ever(column, status):
        return (found[column] == status).to_numpy().reshape(runs, -1).any(axis=1).mean()

    assert 0 < ever("status", "met") <= 0.05 and 0 < ever("status", "missed") <= 0.05
    assert ever("single_look", "met") > 0.15
