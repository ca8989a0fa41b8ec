"""When all of an asset's items of a part were last renewed before the log, by the log's own rhythm.

Overhauls and block replacements recur. Those in the log tell how often, and so when the one before
the log was.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from railrams.fleet.history.clock import DAY, LONG_AGO, NEVER, Ints
from railrams.fleet.history.lives.measuring import Measure
from railrams.life.lifetimes import Floats

Reading = Callable[[Ints, Ints], Floats]
# With fewer in the log, one may be a campaign that never recurs.
_FEWEST = 3
# A renewal within this share of a cycle is on time, and this share of all must be for a rhythm.
_ON_TIME, _MOSTLY = 0.12, 0.8
_MOST_CYCLES = 20


class Cycle(NamedTuple):
    """A rhythm on some meter. It is `from_new` if it has been kept since entering service."""

    length: float
    scatter: float
    from_new: bool


def with_unseen_renewals(spans: pl.DataFrame, measure: Measure) -> pl.DataFrame:
    """Move `all_new` up to the last overhaul or block before the log, where the log shows a rhythm.

    Where most assets have one but no rhythm shows, what went before is `cycle_unknown`.
    """
    history, inherited = measure.history, pl.col("fitted") == LONG_AGO
    renewals = spans.filter("whole", pl.col("mark").is_in(["overhaul", "preventive"]))
    columns = {
        "id": pl.Int64,
        "part": pl.Int64,
        "renewed": pl.Int64,
        "cycle_days": pl.Float64,
        "irregular": pl.Boolean,
    }
    found = [pl.DataFrame(schema=columns)]
    for (part,), own in renewals.partition_by("part", as_dict=True).items():
        assets = (
            spans.filter(part=part)
            .group_by("id")
            .agg(start=pl.col("log_start").first(), late=inherited.any())
            .sort("id")
        )
        ids = assets["id"].to_numpy()
        assets = assets.with_columns(
            in_service=history.register["in_service"][ids], end=history.observation.ends[ids]
        )
        assets = assets.filter(measure.running.meter.known[ids], pl.col("end") > pl.col("start"))
        overhauled = 2 * own.filter(mark="overhaul").height > own.height
        if assets["late"].any() or overhauled:
            moments, days = _last_renewals(assets, own, measure.reading)
            irregular = days is None and 2 * own["id"].n_unique() >= assets.height
            values: dict[str, Any] = {
                "part": pl.lit(part),
                "renewed": moments,
                "cycle_days": days,
                "irregular": irregular,
            }
            found.append(assets.select("id", **values).cast(pl.Schema(columns)))
    spans = spans.join(pl.concat(found), on=["id", "part"], how="left", maintain_order="left")
    unseen, length = (
        pl.col("log_start") - pl.col("all_new"),
        history.observation.end - history.observation.log_start,
    )
    # One that is on record for about that time is the same renewal.
    later = pl.col("renewed") > pl.col("all_new") + pl.col("cycle_days") * DAY / 2
    # With none on record, a cycle that the log does not show is about as long as the log at least.
    doubted = (
        pl.col("irregular")
        & (pl.col("opened_by").first().over("slot", "all_new") == "opening")
        & (unseen > length / 2)
    )
    return spans.with_columns(
        all_new=pl.when(later).then("renewed").otherwise("all_new"),
        cycle_days=pl.when(later).then("cycle_days"),
        renewed_every="cycle_days",
        cycle_unknown=(doubted & (inherited | pl.col("pooled"))).fill_null(False)
        if len(found) > 1
        else False,
    )


def _last_renewals(
    assets: pl.DataFrame, renewals: pl.DataFrame, on_meter: Reading
) -> tuple[Ints, float | None]:
    """When each asset was last renewed before the log, or `LONG_AGO`; and the cycle in days.

    `assets` have an `id`, and the moments `in_service`, `start` and `end`. `renewals` have the `id`
    and the moment `at` of each in the log. The rhythm is by the calendar or `on_meter`.
    """
    none = np.full(assets.height, LONG_AGO), None
    renewals = renewals.select("id", "at").unique().join(assets.with_row_index("n"), on="id")
    renewals = renewals.filter(pl.col("at") > pl.col("in_service") + 31 * DAY).sort("n", "at")
    if renewals.height < _FEWEST:
        return none
    ids, new, start, end = (
        assets[name].to_numpy() for name in ("id", "in_service", "start", "end")
    )
    owner, at = renewals["n"].to_numpy(), renewals["at"].to_numpy()
    found = []
    for read in _calendar, on_meter:
        zero = np.where(new > LONG_AGO, read(ids, new), np.nan)
        seen = read(ids, start), read(ids, end)
        if cycle := _cycle(owner, read(ids[owner], at), zero, *seen):
            found.append((cycle, read, zero, *seen))
    if not found:
        return none
    cycle, read, zero, began, ended = min(found, key=lambda each: each[0].scatter)
    first = np.full(ids.size, np.inf)
    np.minimum.at(first, owner, np.where(at >= start[owner], read(ids[owner], at), np.inf))
    # With none in the log, the last one lies less than a cycle before its end.
    last = np.minimum((ended - cycle.length + began) / 2, began)
    if cycle.from_new:
        # One that fell due just after the log began, and is not in it, was done early.
        early = _ON_TIME * (ended - began > 2 * _ON_TIME * cycle.length)
        on_time = zero + cycle.length * np.floor((began - zero) / cycle.length + early)
        last = np.where(np.isnan(zero), last, np.minimum(on_time, began))
    back = np.ceil((first - began) / cycle.length - _ON_TIME).clip(1)
    with np.errstate(invalid="ignore"):
        last = np.where(np.isfinite(first), np.minimum(first - back * cycle.length, began), last)
    moments = _moments(read, ids, last, start)
    pace = (ended - began).sum() / max((end - start).sum(), 1)
    too_soon = last - zero < cycle.length / 2
    return np.where(too_soon, LONG_AGO, moments), float(cycle.length / pace / DAY)


def _calendar(_assets: Ints, at: Ints) -> Floats:
    return at.astype(np.float64)


def _cycle(owner: Ints, at: Floats, zero: Floats, began: Floats, ended: Floats) -> Cycle | None:
    """The rhythm of renewals `at` these readings: from their gaps, or else the assets' ages."""
    ages = (at - zero[owner])[~np.isnan(zero[owner])]
    gaps = np.diff(at)[(np.diff(owner) == 0) & (np.diff(at) > 0)]

    def off_time(length: float) -> Floats:
        return np.asarray(np.abs(ages / length - np.round(ages / length).clip(1)))

    def kept(length: float) -> bool:
        return ages.size >= _FEWEST and bool((off_time(length) < _ON_TIME).mean() >= _MOSTLY)

    watched = float((ended - began).sum())
    if watched <= 0:
        return None
    if gaps.size >= _FEWEST:
        length = float(np.median(gaps))
        return Cycle(length, float(np.median(np.abs(gaps / length - 1))), kept(length))
    # No asset was renewed twice, so the cycle is about as long as the log, or longer.
    longest, by_count = float((ended - began).max()), watched / at.size
    for cycles in range(1, _MOST_CYCLES) if ages.size else ():
        length = float(np.sort(ages)[ages.size // 2]) / cycles
        if length < max(longest * (1 - 2 * _ON_TIME), by_count / 4 * (cycles > 1)):
            break
        length = float(ages.sum() / np.round(ages / length).clip(1).sum())
        if kept(length):
            return Cycle(length, float(np.median(off_time(length))), True)
    # Once for nearly every asset may have been a single campaign.
    return Cycle(by_count, 1.0, False) if by_count > longest * (1 + _ON_TIME) else None


def _moments(read: Reading, assets: Ints, readings: Floats, latest: Ints) -> Ints:
    """When each asset reached its reading, by bisection."""
    low, high = np.full(assets.size, LONG_AGO), latest.clip(max=NEVER)
    while (high - low > 1).any():
        middle = (low + high) // 2
        reached = read(assets, middle) >= readings
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return high
