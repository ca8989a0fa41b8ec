"""The first stage: the rows of the tables as dated events and readings of known assets."""

from dataclasses import dataclass, replace

import polars as pl

from railrams.fleet.history.events.counting import dated_events, dated_readings
from railrams.fleet.history.events.failure_codes import decoded
from railrams.fleet.history.events.failure_modes import listed_modes
from railrams.fleet.history.events.orders import standing_events
from railrams.fleet.history.meters.other_running import (
    amounts_as_readings,
    beside_usage,
    event_readings,
)
from railrams.fleet.history.register import Register, build_register
from railrams.fleet.settings import Settings
from railrams.notes import Note
from railrams.tables import Tables
from railrams.tables.bom.bills import charged_to_lrus, opened_bill
from railrams.tables.inputs.fmea_worksheet import scored_worksheet
from railrams.tables.inputs.hourly_rates import without_other_units


@dataclass(frozen=True)
class EventLog:
    """The events and readings, and what is needed to tell where each happened and what it was.

    `tables` are those given, with only the rows that are events, and with what the failure codes
    add. The frames are `DATED_EVENTS`, `READINGS`, `BILL`, `MODES`, `SPLIT_CODES`, `CODE_LIST` and
    `LOG_ROWS`.
    """

    tables: Tables
    register: Register
    events: pl.DataFrame
    readings: pl.DataFrame
    bill: pl.DataFrame
    modes: pl.DataFrame
    codes: pl.DataFrame
    code_list: pl.DataFrame
    rows: pl.DataFrame


def event_log(tables: Tables, settings: Settings) -> tuple[EventLog, list[Note]]:
    """Give each row its asset, its moment and the part that it is charged to."""
    notes: list[Note] = []
    bill = opened_bill(tables["bom"], notes)
    events, rows = standing_events(tables, notes)
    tables = _with(without_other_units(tables, notes), events=events)
    tables, codes, code_list = decoded(tables, notes)
    tables = _with(tables, events=charged_to_lrus(tables["events"], bill, notes))
    worksheet = scored_worksheet(tables["fmea"], settings.scales, settings.mission_hours, notes)
    modes = listed_modes(worksheet, bill)
    usage, on_events = tables["usage"], event_readings(tables, notes)
    register = build_register(tables, notes)
    readings = amounts_as_readings(usage, notes)
    if on_events.height and (on_events := beside_usage(on_events, usage, register, notes)).height:
        readings = pl.concat([readings, on_events], how="diagonal")
        # With no table of assets, those that have readings are the fleet.
        register = build_register(_with(tables, usage=readings), [])
    events = dated_events(tables, register, notes)
    readings = dated_readings(_with(tables, usage=readings), register, notes)
    return EventLog(tables, register, events, readings, bill, modes, codes, code_list, rows), notes


def _with(tables: Tables, **frames: pl.DataFrame) -> Tables:
    return replace(tables, frames={**tables.frames, **frames})
