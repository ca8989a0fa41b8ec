"""Which time of the assets that move is the fleet's: not that as a spare, or outside `only`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from railrams.fleet.history.clock import LONG_AGO, NEVER, Ints
from railrams.fleet.history.meters.meter import Meter
from railrams.fleet.history.meters.spare_cars import SHUNTING
from railrams.fleet.history.observation import Observation
from railrams.fleet.history.register import Register
from railrams.language import N_
from railrams.notes import Note, info
from railrams.tables.row_notes import about_rows


def _selected_ends(register: Register) -> tuple[Ints, Ints]:
    """When each asset is first selected, and when it is selected no more."""
    chosen = pl.col("selected")
    ends = register.stays.group_by("id", maintain_order=True).agg(
        pl.col("since").filter(chosen).min().fill_null(LONG_AGO),
        pl.col("until").filter(chosen).max().fill_null(NEVER),
    )
    return ends["since"].to_numpy(), ends["until"].to_numpy()


def within_selection(
    register: Register, observation: Observation, events: pl.DataFrame
) -> tuple[Register, Observation, pl.DataFrame]:
    """Observe an asset from when `only` first selects it, and retire it when that ends for good.

    Its lives then enter late and are suspended, as they must if its other failures are left out.
    """
    if not register.has_moves:
        return register, observation, events
    since, until = _selected_ends(register)
    ids, at = events["id"].to_numpy(), events["at"].to_numpy()
    events = events.with_columns(
        pl.col("selected") & pl.Series((since[ids] <= at) & (at < until[ids]))
    )
    retired = np.minimum(register["retired"], until)
    starts, ends = np.maximum(observation.starts, since), np.minimum(observation.ends, until)
    return (
        replace(register, frame=register.frame.with_columns(retired=retired)),
        replace(observation, starts=starts, ends=ends),
        events,
    )


def without_time_away(events: pl.DataFrame, register: Register, notes: list[Note]) -> pl.DataFrame:
    """Take out of the indices what happened between two times for which an asset is selected.

    A life cannot leave out a stretch in its middle, so those events stay selected for the lives.
    """
    if not register.has_moves:
        return events
    chosen = register.stays["selected"].gather(register.stay_numbers(events["id"], events["at"]))
    away = events["selected"] & ~chosen & (events["id"] != register.nameless)
    template = N_(
        "Some assets left what {@only} selects, and came back: {names}. Their {count:event|events} "
        "and running in between are left out of the indices, but count in the lives of parts."
    )
    notes += about_rows(info, "selected-again", template, events.filter(away, "observed"), "asset")
    return events.with_columns(
        pl.col("observed", "failure", "service") & ~away,
        pl.when(~away).then(pl.col("down_from", "down_to")),
    )


def with_counted_stays(
    register: Register, observation: Observation, meters: Mapping[str, Meter]
) -> Register:
    """Settle which stays are the fleet's time.

    A spare car's days would lift the availability of trains, so they count only if it runs alone.
    """
    if not register.has_moves:
        return register
    stays = register.stays
    ids, spans = stays["id"].to_numpy(), stays.select("since", "until").to_numpy()
    days, runs = meters["days"].run(ids, spans)[:, 0], np.zeros(stays.height, dtype=bool)
    loose = stays["loose"].to_numpy()
    for meter in (each for name, each in meters.items() if name != "days"):
        pace = meter.run(ids, spans)[:, 0] / np.where(days > 0, days, np.inf)
        usual = pace[~loose & (pace > 0)]
        runs |= pace > (SHUNTING * np.median(usual) if usual.size else 0)
    # With no length at all, a stay that begins with the last record still holds that record.
    seen = (spans[:, 0] <= observation.last) & (spans[:, 1] > observation.starts[ids])
    counts = (seen | ~stays["id"].is_duplicated().to_numpy()) & (runs | ~loose)
    return replace(register, stays=stays.with_columns(counts=counts))
