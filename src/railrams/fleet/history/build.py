"""The second stage: the events counted, placed and metered, as one consistent history."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from railrams.fleet.history.assets.class_words import TRAIN
from railrams.fleet.history.catalogue import part_catalogue
from railrams.fleet.history.clock import Ints
from railrams.fleet.history.counted_time import (
    with_counted_stays,
    within_selection,
    without_time_away,
)
from railrams.fleet.history.event_log import EventLog, event_log
from railrams.fleet.history.events.clusters import DISPERSIONS, with_dispersions
from railrams.fleet.history.events.counting import (
    COUNTED_EVENTS,
    counted,
)
from railrams.fleet.history.events.event_warnings import warn_about_events
from railrams.fleet.history.events.exclusions import (
    EXCLUSION_FLAGS,
    check_excluded,
    marked_excluded,
)
from railrams.fleet.history.events.failure_codes import by_code
from railrams.fleet.history.events.failure_modes import with_modes
from railrams.fleet.history.events.placement import place_events
from railrams.fleet.history.events.whereabouts import event_classes, warn_about_moves, whereabouts
from railrams.fleet.history.meters.meter import Meter, build_meters, mean_pace
from railrams.fleet.history.meters.meter_names import meter_name
from railrams.fleet.history.observation import Observation, observe
from railrams.fleet.history.positions import fitted_positions, slot_holders, with_later_names
from railrams.fleet.history.reconciliation import row_outcomes
from railrams.fleet.history.register import Register
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import Note, info, warning
from railrams.tables import Tables
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema

HISTORY_EVENTS = FrameSchema(
    COUNTED_EVENTS,
    EXCLUSION_FLAGS,
    DISPERSIONS,
    ("slot root", int, "its position where that is certain, and its top-level asset at the time"),
    ("depot asset_class", str, "that asset's depot at the time, and train or fixed"),
    ("type unit", str, "the top-level asset's type, and the unit in the bill"),
    ("mode_id severity_level", int, "the listed mode that it is, and that mode's severity"),
    ("critical", bool, "the mode is of grade I; null where it has no grade"),
)


@dataclass(frozen=True)
class History:
    """What happened to which item, and how far each asset had run by then.

    The frames are `HISTORY_EVENTS`, `BILL`, `POSITIONS` with the `EXCLUSION_FLAGS`, `HOLDERS`,
    `PLACED`, `CATALOGUE`, `MODES`, `SPLIT_CODES`, `CODE_LIST` and `ROW_OUTCOMES`.
    """

    register: Register
    observation: Observation
    meters: dict[str, Meter]
    events: pl.DataFrame
    bill: pl.DataFrame
    positions: pl.DataFrame
    holders: pl.DataFrame
    placed: pl.DataFrame
    parts: pl.DataFrame
    modes: pl.DataFrame
    codes: pl.DataFrame
    code_list: pl.DataFrame
    outcomes: pl.DataFrame

    def pace(self, part: str, meter: str, per: str) -> float | None:
        """What the part's items run on one meter for each unit of another."""
        if meter not in self.meters or per not in self.meters:
            return None
        assets = self.positions.filter("selected", part=part)["id"].to_numpy()
        return mean_pace(self.meters[meter], self.meters[per], assets)

    def selected_run(self, meter: str, assets: Ints) -> Floats:
        """What each asset ran on a meter, while it was both observed and selected."""
        if not self.register.has_moves:
            return self.meters[meter].whole_run(assets)
        stays = self.register.stays.filter("selected")
        ids, spans = stays["id"].to_numpy(), stays.select("since", "until").to_numpy()
        runs = self.meters[meter].run(ids, spans)[:, 0]
        return np.bincount(ids, runs, len(self.register)).astype(np.float64)[assets]


def history_of(tables: Tables, settings: Settings) -> tuple[History, list[Note]]:
    """Run the first two stages, from rows to the history."""
    log, log_notes = event_log(tables, settings)
    history, notes = build_history(log, settings)
    return history, log_notes + notes


def build_history(log: EventLog, settings: Settings) -> tuple[History, list[Note]]:
    """Decide when the fleet was observed, which events count, and where each happened."""
    notes: list[Note] = []
    tables, register, bill = log.tables, log.register, log.bill
    followed_up = log.rows.select("date", "outcome").filter(outcome="follow-up")["date"]
    records = pl.concat([log.readings["at"], followed_up.dt.epoch("s")]).to_numpy()
    observation = observe(log.events, records, register, settings, notes)
    register, observation, events = within_selection(register, observation, log.events)
    meters = build_meters(log.readings, register, observation, settings.speed, notes)
    register = with_counted_stays(register, observation, meters)
    events = counted(events, tables["codes"], observation, settings, notes)
    events = without_time_away(events, register, notes)
    positions = fitted_positions(bill, events, register, notes)
    events = with_later_names(events, positions, bill, register)
    holders = slot_holders(positions, bill)
    placed = place_events(events, positions, holders, register, notes)
    logged_lines = events["line"]
    events = with_structure(events, tables["codes"], bill, register, positions, placed)
    warn_about_moves(events, logged_lines, register, notes)
    # Only now, since a position can tell the subsystem, and that the mode.
    events = with_modes(events, log.modes, bill)
    warn_about_events(events.filter("observed"), tables, register, notes)
    events = with_dispersions(events, observation, notes)
    check_excluded(settings.excluded, events, positions)
    events = HISTORY_EVENTS.check(marked_excluded(events, settings.excluded))
    positions = marked_excluded(positions, settings.excluded)
    parts = part_catalogue(log, events, positions, meters, notes)
    failures = events.select("root", "at", "date", "source", "row", "asset_class").filter(
        events["failure"]
    )
    notes += _unmetered_failures(failures, register, meters)
    frames = events, bill, positions, holders, placed, parts, log.modes, log.codes, log.code_list
    return History(register, observation, meters, *frames, row_outcomes(log, events)), notes


def with_structure(
    events: pl.DataFrame,
    codes: pl.DataFrame,
    bill: pl.DataFrame,
    register: Register,
    positions: pl.DataFrame,
    placed: pl.DataFrame,
) -> pl.DataFrame:
    """Give each event its whereabouts, class, subsystem, unit and, where certain, its `slot`."""
    certain = placed.filter(~pl.col("guessed"), pl.col("event").is_unique())
    slot = pl.Series("slot", dtype=pl.Int64).extend_constant(None, events.height)
    slot = slot.scatter(certain["event"], certain["slot"]) if certain.height else slot
    at_slot = (
        positions.select(pl.col("subsystem", "unit").gather(slot)) if positions.height else None
    )

    def from_bom(name: str) -> pl.Expr:
        sole = bill.select("part", name).drop_nulls().unique().filter(pl.col("part").is_unique())
        by_part = pl.col("part").replace_strict(
            sole["part"], sole[name], default=None, return_dtype=pl.String
        )
        if at_slot is None:
            return by_part
        if sole.height == bill.drop_nulls(name)["part"].n_unique():
            return pl.coalesce(at_slot[name], by_part)
        # A name that several items share may still tell where they are.
        on = ["part", "position"]
        placed_once = bill.select(*on, name).unique().filter(pl.struct(on).is_unique())
        by_label = events.select(on).join(placed_once, on=on, how="left", maintain_order="left")[
            name
        ]
        return pl.coalesce(at_slot[name], by_part, by_label)

    events = events.with_columns(
        slot,
        *whereabouts(events, register),
        subsystem=pl.coalesce("subsystem", from_bom("subsystem"), by_code(codes, "subsystem")),
        unit=from_bom("unit"),
    )
    return events.with_columns(asset_class=event_classes(events, positions, register))


def _unmetered_failures(
    failures: pl.DataFrame, register: Register, meters: dict[str, Meter]
) -> Iterator[Note]:
    """Notes on the failures that count, but have no running to be set against."""
    roots, at = failures["root"].to_numpy(), failures["at"].to_numpy()
    indices = {"distance": "MDBF", "hours": "MTBF", "cycles": "MCBF"}
    running = {name: meter for name, meter in meters.items() if name in indices}
    template = N_(
        "{count:failure lies|failures lie} outside the span of the asset's readings: counted, but "
        "left out of {index}."
    )
    for name, meter in running.items():
        rows = failures.filter(meter.known[roots] & ~meter.covers(roots, at))
        index = indices[name]
        yield from about_rows(warning, "outside-readings", template, rows, "date", index=index)
    if not running:
        return
    name, meter = next(iter(running.items()))
    top = register.top_stays.unique("id", keep="first", maintain_order=True)
    if register.is_mixed and name == "distance":
        # Fixed plant has figures of its own, in which no distance is missed.
        top, roots = top.filter(asset_class=TRAIN), roots[failures["asset_class"] == TRAIN]
    ids = top["id"].to_numpy()
    if (bare := top.filter(~meter.known[ids] & meters["days"].known[ids])).height:
        # A point machine has no odometer, and needs none. A train without one is a gap.
        metered = top.filter(meter.known[ids])["type"]
        gap = bare["type"].fill_null("").is_in(metered.fill_null("").implode()).any()
        listed = register["listed"][roots] | (roots == register.nameless)
        template = N_(
            "{assets:asset has|assets have} no {meter} readings: {names}. Their {count:failure "
            "is|failures are} counted, but left out of {index}."
        )
        values = {"assets": bare.height, "names": bare["asset"].to_list(), "index": indices[name]}
        values |= {"meter": meter_name(name), "count": int((listed & ~meter.known[roots]).sum())}
        yield (warning if gap else info)("assets-without-readings", template, **values)
