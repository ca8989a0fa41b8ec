"""Events that came after a history was built, counted by its rules without building it again."""

from dataclasses import replace

import polars as pl

from railrams.fleet.history.build import HISTORY_EVENTS, History, with_structure
from railrams.fleet.history.events.clusters import DISPERSIONS
from railrams.fleet.history.events.counting import counted, dated_events
from railrams.fleet.history.events.exclusions import marked_excluded
from railrams.fleet.history.events.failure_codes import decoded
from railrams.fleet.history.events.failure_modes import with_modes
from railrams.fleet.history.events.orders import standing_events
from railrams.fleet.history.events.placement import place_events
from railrams.fleet.settings import Settings
from railrams.notes import Note
from railrams.tables import Tables
from railrams.tables.bom.bills import charged_to_lrus


def with_events_alone(history: History, tables: Tables, settings: Settings) -> History:
    """Put the events of `tables` in place of the history's own, with no new running."""
    register, ignored = history.register, list[Note]()
    # A follow-up's first order may be among the older events.
    firsts = {**tables.frames, "events": tables["events"].filter(pl.col("follows").is_null())}
    events = standing_events(replace(tables, frames=firsts, merge_within=0), ignored)[0]
    tables = replace(tables, frames={**tables.frames, "events": events})
    tables, _codes, _list = decoded(tables, ignored)
    events = charged_to_lrus(tables["events"], history.bill, ignored)
    tables = replace(tables, frames={**tables.frames, "events": events})
    events = dated_events(tables, register, ignored)
    last = max([history.observation.last, *events["at"]])
    observation = replace(history.observation, last=last, end=last)
    events = counted(events, tables["codes"], observation, settings, ignored, history.events)
    near = register.lineage_in_time.filter(pl.col("holder").is_in(events["id"].implode()))["id"]
    slots = history.positions.filter(pl.col("id").is_in(near.implode()))["slot"]
    holders = history.holders.filter(pl.col("slot").is_in(slots.implode()))
    placed = place_events(events, history.positions, holders, register, ignored)
    events = with_structure(
        events, tables["codes"], history.bill, register, history.positions, placed
    )
    events = marked_excluded(with_modes(events, history.modes, history.bill), settings.excluded)
    # A few events cannot tell how failures cluster. The tallies that they are added to do.
    events = events.with_columns(pl.lit(None, pl.Float64).alias(n) for n in DISPERSIONS.names)
    return replace(
        history, events=HISTORY_EVENTS.check(events), placed=placed, observation=observation
    )
