"""Downtime in the periods that it covers, with each asset's overlapping stops counted once."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import Ints
from railrams.fleet.history.events.whereabouts import whereabouts


def cut_at_moves(events: pl.DataFrame, history: History, counts: Sequence[str]) -> pl.DataFrame:
    """End each stop where its asset moves, and add the rest as a stop at the new place.

    Such a row has nothing but downtime: its columns `counts` are empty.
    """
    register = history.register
    if not (register.has_moves and events["down_to"].count()):
        return events
    ends = register.stays["until"].gather(register.stay_numbers(events["id"], events["at"]))
    crosses = ((ends < events["down_to"]) & (ends < history.observation.end)).fill_null(False)
    stays = register.stays.filter("selected", pl.col("since") < history.observation.end)
    until = pl.when(pl.col("until") < history.observation.end).then("until")
    rest = (
        events.filter(crosses)
        .join(stays.select("id", "since", until, new_class="asset_class"), on="id")
        .filter(pl.col("since").is_between("at", "down_to", closed="none"))
        .with_columns(
            pl.when(False).then(pl.col(counts)).name.keep(),
            at="since",
            down_from=pl.max_horizontal("down_from", "since"),
            down_to=pl.min_horizontal("down_to", "until"),
        )
        .filter(pl.col("asset_class") == pl.col("new_class"))
    )
    rest = rest.with_columns(whereabouts(rest, register)).select(events.columns)
    cut = events.with_columns(down_to=pl.when(crosses).then(ends).otherwise("down_to"))
    return pl.concat([cut, rest])


def hours_down(
    events: pl.DataFrame, history: History, edges: Ints, *, open_ended: bool
) -> pl.DataFrame:
    """The `downtime_hours` of each `key` in each `period` between `edges`, whatever the cause.

    `events` are those of a `Grouping`. Only the time in which their carrier was observed counts.
    If the period is `open_ended`, what lasts beyond the last record is `downtime_beyond`.
    """
    stops = events.select("key", "carrier", "down_from", "down_to").drop_nulls()
    if stops.is_empty():
        sums = dict.fromkeys(("downtime_hours", "downtime_beyond"), pl.Float64)
        return pl.DataFrame(schema={"key": pl.String, "period": pl.Int64, **sums})
    days, assets = history.meters["days"], stops["carrier"].to_numpy()
    last = history.observation.end
    goes_on = open_ended & (days.last[assets] >= last)
    stops = stops.with_columns(
        down_from=np.maximum(stops["down_from"].to_numpy(), days.first[assets]),
        down_to=np.minimum(
            stops["down_to"].to_numpy(), np.where(goes_on, np.inf, days.last[assets])
        ),
    )
    stops = stops.filter(pl.col("down_to") > pl.col("down_from"))
    stops = stops.sort(pl.col("key").cast(pl.Categorical).to_physical(), "carrier", "down_from")
    # Stops that name no asset may be of different ones.
    other = (pl.col("key") != pl.col("key").shift()) | (
        pl.col("carrier") != pl.col("carrier").shift()
    )
    other = (other | (pl.col("carrier") == history.register.nameless)).fill_null(True)
    stops = stops.with_columns(group=other.cum_sum())
    covered = pl.col("down_to").cum_max().shift().over("group")
    stops = stops.with_columns(down_from=pl.max_horizontal("down_from", covered))
    stops = stops.filter(pl.col("down_to") > pl.col("down_from"))
    start, end = stops["down_from"].to_numpy(), stops["down_to"].to_numpy()
    first = np.searchsorted(edges[1:-1], start, side="right")
    counts = np.searchsorted(edges[1:-1], end, side="left") - first + 1
    stop = np.repeat(np.arange(start.size), counts)
    period = first[stop] + np.arange(stop.size) - np.repeat(np.cumsum(counts) - counts, counts)
    seconds = np.minimum(end[stop], edges[period + 1]) - np.maximum(start[stop], edges[period])
    pieces = {
        "key": stops["key"].gather(stop),
        "period": period,
        "downtime_hours": np.maximum(seconds, 0) / 3600,
        "downtime_beyond": np.maximum(end - np.maximum(start, last), 0)[stop] / 3600,
    }
    return pl.DataFrame(pieces).group_by("key", "period").sum()
