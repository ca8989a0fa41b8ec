"""One continuous total for an asset that runs as different meters at different times."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from railrams.fleet.history.assets.spans import HAS_AN_END, SPAN, STRIDE, merged, overlaps
from railrams.fleet.history.clock import DAY, LONG_AGO, NEVER, Ints
from railrams.fleet.history.meters.curves import Curves
from railrams.fleet.history.meters.meter_names import meter_name
from railrams.fleet.history.observation import Observation
from railrams.fleet.history.register import Register
from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import Note, warning

# In place of the owner of a meter.
_STILL, _UNKNOWN = -1, -2


@dataclass(frozen=True)
class Stitches:
    """The pieces of the totals of the assets that are `moved`, in order of asset and time.

    A piece is an `offset` and the curve of its `owner` or, with none, a `rate` from `since`.
    """

    moved: NDArray[np.bool_]
    curves: Curves
    keys: Ints
    since: Ints
    owner: Ints
    offset: Floats
    rate: Floats

    def _pieces(self, assets: Ints, at: Ints) -> Ints:
        return np.searchsorted(self.keys, assets * STRIDE + at, side="right") - 1

    def total(self, assets: Ints, at: Ints) -> Floats:
        """Each asset's total at a moment within its pieces."""
        piece = self._pieces(assets, at)
        owner, steady = self.owner[piece], self.rate[piece] * (at - self.since[piece])
        return self.offset[piece] + np.where(owner < 0, steady, self.curves.total(owner, at))

    def owner_before(self, assets: Ints, at: Ints) -> Ints:
        """The meter that each asset last ran as before its moment, or -1 if it stood still."""
        piece = self._pieces(assets, at - 1)
        return np.where(self.owner[piece] == _UNKNOWN, self.owner[piece - 1], self.owner[piece])


def stitch(
    name: str,
    curves: Curves,
    spans: pl.DataFrame,
    register: Register,
    observation: Observation,
    notes: list[Note],
) -> tuple[Stitches, pl.DataFrame]:
    """Join up the meters that each asset ran as. `spans` give each `owner` its readings' ends.

    Also returns the `origin`, `first` and `last` of each such asset's total.
    """
    sources = _sources(spans, register)
    changes = register.lineage_in_time.filter(HAS_AN_END)["id"].implode()
    moved = sources.filter(pl.col("moves") | pl.col("id").is_in(changes))["id"].unique().implode()
    options = pl.concat([sources, _standstills(register, observation)], how="diagonal")
    pieces = _trimmed(_pieces(options.filter(pl.col("id").is_in(moved))))
    pieces = _with_totals(pieces.join(spans, "owner", "left", maintain_order="left"), curves)
    gaps = pieces.filter(pl.col("until") - pl.col("since") > DAY, owner=_UNKNOWN)
    if names := register.frame[gaps["id"].unique().sort()].filter("selected")["asset"].to_list():
        template = N_(
            "Between moves, {count:asset has|assets have} no {meter} readings to run as, for up to "
            "{days:day|days}. That running was estimated at the asset's usual pace: {names}."
        )
        days = int((gaps["until"] - gaps["since"]).to_numpy().max()) // DAY
        values = {"count": len(names), "names": names, "meter": meter_name(name)}
        notes.append(warning("running-between-moves", template, days=days, **values))
    metered, since = pl.col("owner") >= 0, pl.col("since")
    # Running from an assumed zero gives ages, and adds nothing to indices.
    unread = (pl.col("first") > since).filter(metered).first()
    ends = pieces.group_by("id").agg(
        origin=since.first(),
        first=pl.when(unread)
        .then(pl.col("first").filter(metered).first())
        .otherwise(since.first()),
        last=pl.col("until").last(),
    )
    begins = pl.when(pl.col("id").is_first_distinct()).then(LONG_AGO).otherwise(since)
    stitches = Stitches(
        np.isin(register["id"], ends["id"].to_numpy()),
        curves,
        pieces.select(pl.col("id") * STRIDE + begins).to_series().to_numpy(),
        *(pieces[column].to_numpy() for column in ("since", "owner", "offset", "rate")),
    )
    return stitches, ends


def _sources(spans: pl.DataFrame, register: Register) -> pl.DataFrame:
    """The meters that each asset with none can run as, and when, with the best first.

    That is the nearest holder's. Failing it, it is that of the car which was longest in the same
    holder.
    """
    read = spans.select("owner", since="origin", until="last")
    unmetered = ~pl.col("id").is_in(spans["owner"].implode())
    lineage = register.lineage_in_time.with_columns(moves=HAS_AN_END)
    above = overlaps(lineage.filter(unmetered).rename({"holder": "owner"}), read, "owner")
    inside = overlaps(lineage.drop("depth").rename({"id": "owner"}), read, "owner")
    inside = inside.filter(~pl.col("holder").is_in(spans["owner"].implode())).with_columns(
        length=pl.col("until") - pl.col("since")
    )
    beside = overlaps(lineage.filter(unmetered), inside, "holder").with_columns(
        moves=pl.col("moves") | pl.col("moves_right")
    )
    best_first = (
        above.sort("depth"),
        beside.sort("depth", "length", "owner", descending=[False, True, False]),
    )
    return pl.concat(each.select("id", "owner", *SPAN.names, "moves") for each in best_first)


def _standstills(register: Register, observation: Observation) -> pl.DataFrame:
    """When each asset did not run: as a spare, in a holder that was out of service, or empty."""
    lineage, times = register.lineage_in_time, ("id", *SPAN.names)
    dates = register.frame.select("in_service", "retired")
    held = lineage.filter(pl.col("depth") > 0)
    held = held.hstack(dates[held["holder"]])
    filled = merged(held.select(*SPAN.names, id="holder"), ["id"])
    tops = register.stays.filter(parent=-1).select(times)
    earlier = pl.col("until").shift(fill_value=LONG_AGO).over("id")
    emptied = pl.concat(
        [
            filled.select("id", since=earlier, until="since"),
            filled.unique("id", keep="last").select(
                "id", since="until", until=pl.lit(NEVER, pl.Int64)
            ),
        ]
    )
    still = pl.concat(
        [
            register.stays.filter("loose").select(times),
            held.select("id", "since", until=pl.min_horizontal("until", "in_service")),
            held.select("id", since=pl.max_horizontal("since", "retired"), until="until"),
            overlaps(emptied, tops, "id"),
        ]
    )
    lasts = pl.col("since") < pl.col("until")
    still = merged(still.filter(lasts), ["id"])
    # A total needs an origin. With no date of entering service, the log's start serves.
    entered = dates["in_service"].gather(still["id"]).replace(LONG_AGO, None)
    logged = pl.min_horizontal(observation.log_start, pl.col("until") - DAY)
    origin = pl.coalesce(entered, pl.when(since=LONG_AGO).then(logged))
    return still.with_columns(
        since=pl.max_horizontal("since", origin), owner=pl.lit(_STILL, pl.Int64)
    ).filter(lasts)


def _pieces(options: pl.DataFrame) -> pl.DataFrame:
    """Cut each asset's time at the ends of its `options`, and give each piece the first of them."""
    edges = pl.concat(options.select("id", since=end) for end in SPAN.names)
    cuts = edges.unique().sort("id", "since").with_row_index("cut")
    # An option covers a run of cuts, so a trainset with many cars needs no join of all with all.
    covered = (
        options.with_row_index("rank")
        .join(cuts, on=["id", "since"])
        .join(cuts.rename({"since": "until", "cut": "end"}), on=["id", "until"])
        .select("rank", "owner", cut=pl.int_ranges("cut", "end", dtype=pl.UInt32))
        .explode("cut")
        .group_by("cut")
        .agg(pl.col("owner").sort_by("rank").first())
    )
    pieces = (
        cuts.with_columns(until=pl.col("since").shift(-1).over("id"))
        .drop_nulls("until")
        .join(covered, on="cut", how="left")
        .with_columns(pl.col("owner").fill_null(_UNKNOWN))
    )
    return merged(pieces, ["id", "owner"]).sort("id", "since")


def _trimmed(pieces: pl.DataFrame) -> pl.DataFrame:
    """Keep the pieces from the first reading to the last, and the standstills that adjoin them."""
    metered = pl.col("owner") >= 0
    within = (metered.cum_max() & metered.cum_max(reverse=True)).over("id")
    adjoins = (metered.shift(fill_value=False) | metered.shift(-1, fill_value=False)).over("id")
    return pieces.filter(within | (adjoins & (pl.col("owner") == _STILL)))


def _with_totals(pieces: pl.DataFrame, curves: Curves) -> pl.DataFrame:
    """Add the `offset` and `rate` by which each piece goes on from the one before."""
    owner, metered = pieces["owner"].to_numpy(), pl.col("owner") >= 0
    start, end = (
        np.where(owner >= 0, curves.total(owner, pieces[name].to_numpy()), 0.0)
        for name in SPAN.names
    )
    length = pl.col("until") - pl.col("since")
    usual = (pl.col("run").sum() / length.filter(metered).sum()).over("id")
    run = pl.col("run") + pl.col("rate") * length
    before = (pl.col("start").first() + run.cum_sum().shift(fill_value=0.0)).over("id")
    return (
        pieces.with_columns(start=start, run=end - start)
        .with_columns(rate=pl.when(pl.col("owner") == _UNKNOWN).then(usual).otherwise(0.0))
        .with_columns(offset=before - pl.col("start"))
    )
