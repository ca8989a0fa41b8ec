"""The CSV files that a depot would keep of a true history, holes and all."""

import csv
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from itertools import count
from math import floor, inf
from pathlib import Path

import numpy as np
from numpy.random import Generator

from proving_ground.depots.kind import YEAR, Kind
from proving_ground.depots.simulation import FAILURES, Asset, Event

Row = dict[str, object]

LAST_DAY = date(2025, 12, 31)
MODES = {"failure": "worn", "other mode": "broken"}
SCOPE = "C4"


def write_depot(
    folder: Path, kind: Kind, assets: list[Asset], parts: dict[str, list[Event]], random: Generator
) -> None:
    positions = range(1, kind.fleet.positions + 1)
    tables: dict[str, list[Row]] = {
        "assets": [
            {"asset": asset.name, "type": "car", "in_service": _date(asset.delivered)}
            for asset in assets
        ],
        "bom": [{"type": "car", "part": part, "position": n} for part in parts for n in positions],
        "parts": [_catalogue(kind, part) for part in parts],
        "events": _log(kind, assets, parts, random),
    }
    if kind.consequence:
        tables["fmea"] = [row for part in parts for row in _fmea(kind, part)]
    if kind.records.planned == "overhaul":
        tables["scopes"] = [{"scope": SCOPE, "part": part} for part in parts]
    if kind.records.odometer and not kind.records.odometer.on_events:
        tables["usage"] = [
            {"asset": asset.name, "date": _date(day), "distance": _read(kind, asset, day, random)}
            for asset in assets
            for day in (*range(max(asset.delivered, log_start(kind)), -1, 30), -1)
        ]
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list({column: 0 for row in rows for column in row}))
            writer.writeheader()
            writer.writerows(rows)


def log_start(kind: Kind) -> int:
    return -(kind.records.log_days or kind.fleet.ages[1])


@cache
def _date(day: int) -> str:
    return (LAST_DAY + timedelta(days=day + 1)).isoformat()


def _catalogue(kind: Kind, part: str) -> Row:
    costs, records, interval = kind.costs, kind.records, kind.in_force.replace_at
    row: Row = {"part": part, "preventive_cost": costs.preventive, "failure_cost": costs.failure}
    if kind.truth.delay and records.inspection_cost:
        row["inspection_cost"] = costs.inspection
    if interval and records.interval:
        row["current_interval"] = interval * (records.odometer.pace if records.odometer else 1)
    if kind.truth.repairable:
        row["repairable"] = "yes"
    return row


def _fmea(kind: Kind, part: str) -> Iterator[Row]:
    severity = {"safety": 1, "hidden": 2}.get(kind.consequence or "", 3)
    for mode in MODES.values() if kind.records.modes else ["fails"]:
        row: Row = {"mode": mode, "part": part, "severity_level": severity, "occurrence_level": 3}
        if kind.consequence == "hidden":
            row["consequence"] = "hidden"
        if kind.records.warning_days:
            row["warning_days"] = kind.records.warning_days
        yield row


def _read(kind: Kind, asset: Asset, day: float, random: Generator) -> int | None:
    """The odometer as it was written down."""
    odometer = kind.records.odometer
    assert odometer
    reading = round((day - asset.delivered) * asset.pace * odometer.pace)
    luck = random.random()
    if luck < odometer.blank:
        return None
    if luck < odometer.blank + odometer.mistyped:
        digits = f"{reading:02}"
        slips = reading * 10, reading // 10, int(digits[1] + digits[0] + digits[2:]), 0
        return slips[random.integers(len(slips))]
    return reading


def _log(
    kind: Kind, assets: list[Asset], parts: dict[str, list[Event]], random: Generator
) -> list[Row]:
    entries = list(_asset_work(kind, assets))
    for part, events in parts.items():
        past = [event for event in events if event.day < 0]
        work = _with_serials if kind.records.swaps else _part_work
        entries += [(*at, {"part": part} | row) for *at, row in work(kind, assets, past, random)]
    if kind.records.follow_ups:
        entries = list(_as_orders(entries, random))
    rows, start, odometer = [], log_start(kind), kind.records.odometer
    for day, number, row in sorted(entries, key=lambda entry: entry[0]):
        if start <= day < 0:
            if odometer and odometer.on_events:
                row["distance"] = _read(kind, assets[number], day, random)
            rows.append({"date": _date(floor(day)), "asset": assets[number].name} | row)
    return rows


# The day, the asset's number, and the rest of a row of the log.
Entry = tuple[float, int, Row]


def _asset_work(kind: Kind, assets: list[Asset]) -> Iterator[Entry]:
    policy, records = kind.in_force, kind.records
    for number, asset in enumerate(assets):
        # Acceptance, which shows that a complete log does go back to delivery.
        yield asset.delivered, number, {"kind": "other"}
        if records.inspections and asset.first_examination < inf:
            for day in np.arange(asset.first_examination, 0, policy.inspect_every).tolist():
                yield day, number, {"kind": "inspection"}
        if records.planned == "overhaul" and policy.replace_at:
            step = policy.replace_at / asset.pace
            for day in np.arange(asset.delivered + step, 0, step).tolist():
                yield day, number, {"kind": "overhaul", "scope": SCOPE}
        if records.odometer and records.odometer.on_events:
            for day in range(asset.delivered + 91, 0, 91):
                yield day, number, {"kind": "other"}


def _part_work(
    kind: Kind, assets: list[Asset], events: list[Event], random: Generator
) -> Iterator[Entry]:
    records = kind.records
    for day, number, position, ending, _ in events:
        row: Row = {"position": position, "kind": "preventive"}
        if ending == "defect":
            if records.defects:
                yield day, number, row | {"kind": "defect"}
        elif ending == "planned":
            if records.planned != "preventive":
                continue
        else:
            row["kind"] = "failure"
            if random.random() >= records.positions:
                row["position"] = None
            if ending == "damage":
                row["chargeable"] = "no"
            if ending == "false alarm":
                row["result"] = "no fault found"
            if records.modes and ending in FAILURES:
                row["mode"] = MODES[ending]
            if kind.truth.latent and records.found:
                row["found"] = "examination"
            day += (-1 - floor(day)) % records.booked_every
        yield day, number, row


def _with_serials(
    kind: Kind, assets: list[Asset], events: list[Event], random: Generator
) -> Iterator[Entry]:
    """Moves items between assets. The assets are alike, so that changes only where each fails."""
    homes = [(a, p) for a in range(len(assets)) for p in range(1, kind.fleet.positions + 1)]
    numbers = (f"S{number:05}" for number in count(1))
    place, serial = {home: home for home in homes}, {home: next(numbers) for home in homes}

    def entry(day: float, home: tuple[int, int], work: str, off: str | None) -> Entry:
        number, position = place[home]
        row: Row = {"position": position, "kind": work}
        return day, number, row | {"serial_off": off, "serial_on": serial[home]}

    for home in homes:
        yield entry(assets[home[0]].delivered, home, "install", None)
    span = kind.fleet.ages[0] - 1
    swaps = random.uniform(-span, 0, int(kind.records.swaps * len(homes) * span / YEAR / 2))
    timeline = [(event.day, event) for event in events] + [(day, None) for day in swaps.tolist()]
    for day, event in sorted(timeline, key=lambda pair: pair[0]):
        if event:
            home = event.asset, event.position
            off, serial[home] = serial[home], next(numbers)
            yield entry(day, home, "preventive" if event.ending == "planned" else "failure", off)
        else:
            one, other = (homes[at] for at in random.choice(len(homes), 2, replace=False))
            place[one], place[other] = place[other], place[one]
            yield entry(day, one, "install", serial[other])
            yield entry(day, other, "install", serial[one])


def _as_orders(entries: list[Entry], random: Generator) -> Iterator[Entry]:
    """Numbers the rows, and adds the orders that follow a failure up or are raised by mistake."""
    orders = count(40001)
    for day, number, row in entries:
        first = next(orders)
        yield day, number, row | {"order": first, "status": "closed"}
        if row["kind"] != "failure" or "result" in row:
            continue
        for _ in range(random.poisson(0.7)):
            follow_up = {"order": next(orders), "status": "closed", "follows": first}
            yield day + random.uniform(1, 6), number, row | follow_up
        if random.random() < 0.2:
            mistake = {"order": next(orders), "status": "cancelled"}
            yield day + random.uniform(1, YEAR), number, row | mistake
