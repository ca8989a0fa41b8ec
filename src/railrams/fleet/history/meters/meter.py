"""How much each asset had run at any moment."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from railrams.fleet.history.clock import DAY, LONG_AGO, NEVER, Ints
from railrams.fleet.history.meters.curves import Curves
from railrams.fleet.history.meters.meter_faults import running_totals
from railrams.fleet.history.meters.meter_names import METERS, meter_name
from railrams.fleet.history.meters.spare_cars import pace_in_trainsets, still_while_spare
from railrams.fleet.history.meters.stitching import Stitches, stitch
from railrams.fleet.history.observation import Observation
from railrams.fleet.history.register import Register
from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import Note, info


@dataclass(frozen=True)
class Meter:
    """Usage, interpolated linearly between readings. The arrays are indexed by asset.

    An asset is both metered and observed from `first` to `last`. Its meter's value is known from
    `origin`, which may be earlier. It runs as the curve of its `_owner` or, if that changes with
    time, as its `_stitches` say. `_daily` is a pace that a move has set, and else NaN.
    """

    first: Ints
    last: Ints
    origin: Ints
    _owner: Ints
    _curves: Curves
    _stitches: Stitches | None = None
    _daily: Floats | None = None

    @property
    def known(self) -> NDArray[np.bool_]:
        """Whether each asset was metered for any of the time under observation."""
        return self.last > self.first

    def covers(self, assets: Ints, at: Ints) -> NDArray[np.bool_]:
        """Whether each asset was both metered and observed at its moment."""
        return self.known[assets] & (self.first[assets] <= at) & (at <= self.last[assets])

    def reading(self, assets: Ints, at: Ints) -> Floats:
        """Each asset's total at its moment. It stands still before and after the readings."""
        within = np.minimum(np.maximum(at, self.origin[assets]), self.last[assets])
        totals = self._curves.total(self._owner[assets], within)
        if self._stitches is None:
            return totals
        totals, assets = np.array(totals), np.broadcast_to(assets, np.shape(within))
        moved = self._stitches.moved[assets]
        totals[moved] = self._stitches.total(assets[moved], np.asarray(within)[moved])
        return totals

    def run(self, assets: Ints, edges: Ints) -> Floats:
        """The observed usage of each asset (rows) between each pair of edges (columns).

        The edges are the same for all, or else a row for each asset.
        """
        column = assets[:, None]
        run = np.diff(self.reading(column, np.maximum(edges, self.first[column])), axis=1)
        return np.where(self.known[column], run, 0.0)

    def whole_run(self, assets: Ints) -> Floats:
        """The usage of each asset over all its observation."""
        return self.run(assets, np.array([LONG_AGO, NEVER]))[:, 0]

    def daily(self) -> Floats:
        """Each asset's usage in a day, over its last metered year. A car has its trainset's."""
        assets, since = np.arange(self.first.size), np.maximum(self.first, self.last - 365 * DAY)
        run = self.reading(assets, self.last) - self.reading(assets, since)
        daily = run * DAY / np.maximum(self.last - since, 1)
        if self._daily is not None:
            daily = np.where(np.isnan(self._daily), daily, self._daily)
        return np.where(self.known, daily, 0.0)


def mean_pace(meter: Meter, per: Meter, assets: Ints) -> float | None:
    """What the assets ran on one meter for each unit of another, in the time that both cover."""
    first = np.maximum(meter.first, per.first)[assets]
    last = np.minimum(meter.last, per.last)[assets]
    both = last > first
    runs = [
        float((m.reading(assets[both], last[both]) - m.reading(assets[both], first[both])).sum())
        for m in (meter, per)
    ]
    return runs[0] / runs[1] if all(runs) else None


def build_meters(
    usage: pl.DataFrame,
    register: Register,
    observation: Observation,
    speed: float | None,
    notes: list[Note],
) -> dict[str, Meter]:
    """The meters that any asset has. `days` is the calendar, which every listed asset has."""
    curves = {
        name: _from_new(running_totals(usage.drop_nulls(name), name, notes), name, register, notes)
        for name in METERS[:3]
        if usage[name].count()
    }
    if "at_failure" in usage and "distance" in curves:
        curves["distance"] = _after_first_failure(curves["distance"], usage)
    if speed and "distance" in curves:
        derived = curves["distance"].with_columns(pl.col("total") / speed)
        own = curves.get("hours", derived.clear())
        curves["hours"] = pl.concat([own, derived.join(own, on="id", how="anti")]).sort(
            "id", maintain_order=True
        )
    meters = {
        name: _meter(name, curve, register, observation, notes) for name, curve in curves.items()
    }
    meters = {name: meters[name] for name in METERS if name in meters and meters[name].known.any()}
    seen = register["listed"] | (np.arange(len(register)) == register.nameless)
    span = np.array([LONG_AGO, NEVER], dtype=np.float64)
    last = np.where(seen, observation.ends, LONG_AGO)
    origin, owner = np.full(len(register), LONG_AGO), np.zeros(len(register), dtype=np.int64)
    return meters | {
        "days": Meter(observation.starts, last, origin, owner, Curves(span, span / DAY))
    }


def _from_new(
    curve: pl.DataFrame, name: str, register: Register, notes: list[Note]
) -> pl.DataFrame:
    """Add a zero on the day of entering service, where the first reading bears that out."""
    firsts = curve.unique("id", keep="first", maintain_order=True).join(
        register.frame.select("id", "in_service"), on="id"
    )
    expected = pl.col("pace") * (pl.col("at") - pl.col("in_service"))
    zeros = firsts.filter(
        pl.col("in_service").is_between(LONG_AGO, "at", closed="none"),
        pl.col("total") <= 2 * expected,
        (pl.col("total") >= expected / 2) | (pl.col("at") - pl.col("in_service") <= 62 * DAY),
    )
    if zeros.height:
        template = N_(
            "For {count:asset|assets} with no reading on entering service, the {meter} meter was "
            "taken as zero on that day. This gives the ages of parts, and adds nothing to indices."
        )
        notes.append(
            info("meter-zero-assumed", template, count=zeros.height, meter=meter_name(name))
        )
    zeros = zeros.select("id", at="in_service", total=0.0, read=False)
    both = pl.concat([zeros, curve.select("id", "at", "total", read=True)])
    return both.sort("id", maintain_order=True)


def _after_first_failure(curve: pl.DataFrame, usage: pl.DataFrame) -> pl.DataFrame:
    """Begin a second later where the first reading was taken because of a failure.

    Otherwise n failures would stand against the n - 1 runs between them.
    """
    opens = (pl.col("at") == pl.col("at").filter("read").min().over("id")) & pl.col("read")
    failures = usage.filter("at_failure").select("id", "at")
    late = curve.filter(opens).join(failures, on=["id", "at"], how="semi")
    rest = curve.join(late, on=["id", "at"], how="anti")
    later = late.unique("id", keep="last").with_columns(pl.col("at") + 1)
    return pl.concat([late.with_columns(read=False), later, rest]).sort(
        "id", "at", maintain_order=True
    )


def _meter(
    name: str, curve: pl.DataFrame, register: Register, observation: Observation, notes: list[Note]
) -> Meter:
    """Give each asset the readings of its own meter, or else those of a related asset's."""
    if register.regrouped:
        curve = still_while_spare(curve, register)
    spans = curve.group_by(owner="id").agg(
        origin=pl.col("at").min(), first=pl.col("at").filter("read").min(), last=pl.col("at").max()
    )
    spans = spans.filter(pl.col("last") > pl.col("first"))
    above = register.lineage.join(spans, left_on="holder", right_on="owner", coalesce=False)
    # A trainset whose cars carry the meters runs as the car that was read for longest.
    below = register.lineage.join(spans, left_on="id", right_on="owner", coalesce=False).select(
        pl.exclude("id", "holder"), id="holder"
    )
    nearest = above.sort("depth").unique("id", keep="first")
    borrowed = below.sort(pl.col("first") - pl.col("last"), "owner").unique("id", keep="first")
    borrowed = borrowed.join(nearest, on="id", how="anti")
    siblings = register.lineage.join(borrowed.drop("depth"), left_on="holder", right_on="id").sort(
        "depth"
    )
    owners = register.frame.select("id").join(
        pl.concat([nearest, siblings], how="diagonal").unique("id", keep="first"),
        on="id",
        how="left",
        maintain_order="left",
    )
    if borrowed.height:
        template = N_("{count:asset|assets} with no meter took the running of an asset inside.")
        notes.append(info("meter-from-child", template, count=borrowed.height))
    curves, stitches = Curves.of(curve), None
    if register.regrouped:
        stitches, ends = stitch(name, curves, spans, register, observation, notes)
        owners = owners.update(ends, on="id", include_nulls=True)
    first = np.maximum(owners["first"].fill_null(NEVER).to_numpy(), observation.starts)
    last = np.minimum(owners["last"].fill_null(LONG_AGO).to_numpy(), observation.ends)
    counted = (last > first) & register["selected"]
    if counted.any():
        # A spare car is known to stand still beyond the readings, but the fleet is not.
        first[register.nameless] = max(first[counted].min(), spans["first"].to_numpy().min())
        last[register.nameless] = min(last[counted].max(), spans["last"].to_numpy().max())
    origin, owner = owners["origin"].fill_null(NEVER), owners["owner"].fill_null(0)
    meter = Meter(first, last, origin.to_numpy(), owner.to_numpy(), curves, stitches)
    if stitches is None:
        return meter
    return replace(meter, _daily=_pace_after_moves(meter, curves, stitches, spans, register))


def _pace_after_moves(
    meter: Meter, curves: Curves, stitches: Stitches, spans: pl.DataFrame, register: Register
) -> Floats:
    """The daily running of the assets whose own last year is no guide to it, and else NaN."""
    daily = pace_in_trainsets(curves, spans, register, meter.last)
    moved = np.flatnonzero(stitches.moved & meter.known)
    owners, last = stitches.owner_before(moved, meter.last[moved]), meter.last[moved]
    read_from = spans.select("owner", "first").rows()
    first = np.array([*map(dict(read_from).get, owners, last)], dtype=np.int64)
    since = np.minimum(np.maximum(first, last - 365 * DAY), last - 1)
    run = curves.total(owners, last) - curves.total(owners, since)
    pace = np.where(np.isnan(daily[owners]), run * DAY / (last - since), daily[owners])
    daily[moved] = np.where(owners < 0, 0.0, pace)
    return daily
