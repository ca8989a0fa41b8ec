"""The first stage: the rows of the tables as dated events and readings of known assets."""

from dataclasses import dataclass, replace

import polars as pl

from railrams.fleet.history.events.counting import dated_events, dated_readings
from railrams.fleet.history.events.failure_codes import decoded
from railrams.fleet.history.events.failure_modes import listed_modes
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

    `tables` are those given, with what the failure codes add. The frames are `DATED_EVENTS`,
    `READINGS`, `BILL`, `MODES`, `SPLIT_CODES` and `CODE_LIST`.
    """

    tables: Tables
    register: Register
    events: pl.DataFrame
    readings: pl.DataFrame
    bill: pl.DataFrame
    modes: pl.DataFrame
    codes: pl.DataFrame
    code_list: pl.DataFrame


def event_log(tables: Tables, settings: Settings) -> tuple[EventLog, list[Note]]:
    """Give each row its asset, its moment and the part that it is charged to."""
    notes: list[Note] = []
    bill = opened_bill(tables["bom"], notes)
    tables, codes, code_list = decoded(without_other_units(tables, notes), notes)
    events = charged_to_lrus(tables["events"], bill, notes)
    tables = replace(tables, frames={**tables.frames, "events": events})
    worksheet = scored_worksheet(tables["fmea"], settings.scales, settings.mission_hours, notes)
    modes = listed_modes(worksheet, bill)
    register = build_register(tables, notes)
    events = dated_events(tables, register, notes)
    readings = dated_readings(tables, register, notes)
    return EventLog(tables, register, events, readings, bill, modes, codes, code_list), notes
