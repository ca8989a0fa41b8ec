"""The running of cars that have meters of their own, and are in no trainset for a time."""

import numpy as np
import polars as pl

from railrams.fleet.history.assets.spans import merged
from railrams.fleet.history.clock import DAY, YEAR, Ints
from railrams.fleet.history.meters.curves import Curves
from railrams.fleet.history.register import Register
from railrams.life.lifetimes import Floats

# Below this share of its pace in a trainset, a spare car is only being shunted or tested.
SHUNTING = 0.05


def _spare_times(register: Register, owners: pl.Series) -> dict[int, tuple[Ints, Ints]]:
    loose = register.stays.filter("loose", pl.col("id").is_in(owners.implode()))
    return {
        asset: (rows["since"].to_numpy(), rows["until"].to_numpy())
        for (asset,), rows in merged(loose, ["id"]).partition_by("id", as_dict=True).items()
    }


def _time_in_trainsets(at: Ints, since: Ints, until: Ints) -> Ints:
    """A clock that stops while the car is spare."""
    return np.asarray(at - (np.clip(at[:, None], since, until) - since).sum(axis=1))


def still_while_spare(curve: pl.DataFrame, register: Register) -> pl.DataFrame:
    """Put the running between two readings into the time that the car spent in a trainset.

    A straight line would have it run on while it stood spare. A unit whose readings show that it
    runs alone is left as it is, and so is one with cars of its own unless they show that it stood.
    """
    spare = _spare_times(register, curve["id"].unique())
    units = set(register.lineage_in_time.filter(pl.col("depth") > 0)["holder"])
    knots = []
    for (asset,), rows in (
        curve.filter(pl.col("id").is_in(list(spare))).partition_by("id", as_dict=True).items()
    ):
        at, total = rows["at"].to_numpy(), rows["total"].to_numpy()
        clock = _time_in_trainsets(at, *spare[asset])
        alone, run, elapsed = np.diff(clock) == 0, np.diff(total), np.diff(at)
        runs_alone = run[alone].sum() * (clock[-1] - clock[0]) > (
            SHUNTING * run[~alone].sum() * elapsed[alone].sum()
        )
        if runs_alone or alone.all() or (asset in units and not alone.any()):
            continue
        edges = np.setdiff1d(np.concatenate(spare[asset]), at)
        edges = edges[(edges > at[0]) & (edges < at[-1])]
        gap = np.searchsorted(at, edges) - 1
        share = (_time_in_trainsets(edges, *spare[asset]) - clock[gap]) / np.diff(clock)[gap]
        found = {"at": edges, "total": total[gap] + share * run[gap], "read": False}
        knots.append(pl.DataFrame(found).with_columns(id=pl.lit(asset, pl.Int64)))
    if not knots:
        return curve
    return pl.concat([curve, *knots], how="diagonal").sort("id", "at", maintain_order=True)


def pace_in_trainsets(
    curves: Curves, spans: pl.DataFrame, register: Register, last: Ints
) -> Floats:
    """The daily running of each car that was spare in the year to `last`, and else NaN.

    Back in a trainset, its days as a spare say nothing of its pace. Out of one, they alone do.
    """
    daily, first = np.full(len(register), np.nan), dict(spans.select("owner", "first").rows())
    for asset, (since, until) in _spare_times(register, spans["owner"]).items():
        ends = np.array([max(first[asset], last[asset] - YEAR), last[asset]])
        if ends[0] >= ends[1]:
            continue
        spare = np.clip([since, until], *ends)
        spare_runs = np.diff(curves.total(np.array(asset), spare), axis=0)[0]
        spare_times = spare[1] - spare[0]
        if (now := (since < ends[1]) & (ends[1] <= until)).any():
            daily[asset] = DAY * spare_runs[now].sum() / spare_times[now].sum()
        elif spare_times.any():
            run = np.diff(curves.total(np.array(asset), ends))[0] - spare_runs.sum()
            daily[asset] = DAY * run / (ends[1] - ends[0] - spare_times.sum())
    return daily
