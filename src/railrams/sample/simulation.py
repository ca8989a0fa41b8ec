"""Eight simulated years of two metro lines, with the blemishes of real records.

`catalogue.csv` holds the truth: each part's Weibull shape and scale (km; cycles for points), and
the share of its failures that delay a train. Where a part has `warning_days`, the Weibull gives the
start of a defect, which an examination may find before it fails. All of it is invented.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from importlib.resources import files
from typing import Any

import numpy as np
import polars as pl
from numpy.random import Generator

from railrams.language import use_language
from railrams.life.lifetimes import Floats
from railrams.sample.holes import with_holes
from railrams.sample.starter_set import starter_segments, starter_tables
from railrams.system import FailureCode
from railrams.tables.event_kinds import EventKind

SPEED = 30.0
_FIRST, _LAST = date(2018, 1, 1), date(2026, 1, 1)
_FORMATION = ("cab", "motor", "trailer", "trailer", "motor", "cab")
# Line: trainsets, how many of them are older than the log, and km a day.
_LINES = {"1": (32, 8, 335.0), "2": (28, 0, 285.0)}
_POINTS_A_LINE = 12
_EXAMINATION_DAYS = 90
_TYPES = {
    "cab": "cab car",
    "motor": "motor car",
    "trailer": "trailer car",
    "point": "point machine",
}
Row = dict[str, Any]


@dataclass(frozen=True)
class _Runner:
    """A trainset or point machine. `days` count from the log's first day; `run` is its meter."""

    name: str
    line: str
    meter: str
    days: Floats
    run: Floats
    retired: bool
    carriers: tuple[tuple[str, str], ...]


def catalogue() -> pl.DataFrame:
    """The true parameters from which the sample is drawn."""
    return pl.read_csv((files("railrams.sample") / "catalogue.csv").read_bytes())


def simulate(seed: int = 1, ending: date | None = None) -> dict[str, pl.DataFrame]:
    """The sample's tables by name, as a depot would keep them. `ending` moves all their dates."""
    later = (ending or _LAST) - _LAST
    tables = with_holes(_tables(seed), np.random.default_rng([seed, 1]))
    return {name: frame.with_columns(pl.col(pl.Date) + later) for name, frame in tables.items()}


def _tables(seed: int) -> dict[str, pl.DataFrame]:
    random, parts = np.random.default_rng(seed), catalogue()
    runners = list(_runners(random))
    events = [
        event
        for part in parts.iter_rows(named=True)
        for runner in runners
        for asset, kind in runner.carriers
        if kind in part["carried_by"].split()
        for position in part["positions"].split()
        for event in (_inspected_history if part["warning_days"] else _position_history)(
            part, runner, asset, position, random
        )
    ]
    events += [event for runner in runners for event in _examinations(runner, random)]
    return {
        "events": _log(events, random),
        "assets": pl.DataFrame([row for runner in runners for row in _asset_rows(runner)]),
        "usage": _readings(runners),
        "bom": parts.select(
            "subsystem",
            "unit",
            "part",
            type=pl.col("carried_by").str.split(" "),
            position=pl.col("positions").str.split(" "),
        )
        .explode("type")
        .explode("position")
        .with_columns(pl.col("type").replace(_TYPES)),
        "parts": parts.select(
            "part",
            "number",
            "repairable",
            "current_interval",
            pl.col("preventive_cost", "failure_cost", "inspection_cost").name.suffix(" (EUR)"),
            lead_time_days=pl.Series(random.choice([30, 60, 90, 180], parts.height)),
            stock=pl.Series(random.integers(5, 60, parts.height)),
        ),
        "fmea": parts.select("part", "mode", "severity_level", "occurrence_level", "consequence"),
        "rules": _rules(),
        "segments": starter_segments(),
        "targets": pl.DataFrame(
            [
                (None, 8_000, 30_000),
                ("Doors and door control", 30_000, None),
                ("HVAC", 80_000, None),
                ("Propulsion and electric brake", 110_000, None),
                ("Friction brake and pneumatics", 60_000, None),
                ("Signalling (ATC/ATO)", 250_000, None),
            ],
            schema=["subsystem", "mdbf (km)", "mdbsf (km)"],
            orient="row",
        ),
    }


def _day(days: float) -> date:
    return _FIRST + timedelta(days=int(np.floor(days)))


def _runners(random: Generator) -> Iterator[_Runner]:
    months = np.arange("2014-01", "2026-02", dtype="datetime64[M]").astype("datetime64[D]")
    firsts = (months - np.datetime64(_FIRST)).astype(np.float64)

    def meter(start: float, end: float, daily: float) -> tuple[Floats, Floats]:
        days = np.concatenate([[start], firsts[(firsts > start) & (firsts < end)], [end]])
        pace = daily * random.normal(1, 0.05) * random.normal(1, 0.1, days.size - 1).clip(0.3)
        return days, np.concatenate([[0], np.cumsum(pace * np.diff(days))]).round()

    for line, (count, older, daily) in _LINES.items():
        for n in range(1, count + 1):
            start = -1100 + 30 * n if n <= older else 12 * (n - older - 1) + 150 * (line == "2")
            retired = older > 0 and n <= 2
            days, run = meter(start, firsts[-1] - retired * (200 + 90 * n), daily)
            cars = tuple((f"{line}{car}{n:02}", kind) for car, kind in enumerate(_FORMATION, 1))
            yield _Runner(f"T{line}{n:02}", line, "distance (km)", days, run, retired, cars)
        for n in range(1, _POINTS_A_LINE + 1):
            name = f"PM{line}{n:02}"
            days, run = meter(0, firsts[-1], random.uniform(90, 260))
            yield _Runner(name, line, "cycles", days, run, False, ((name, "point"),))


def _position_history(
    part: Row, runner: _Runner, asset: str, position: str, random: Generator
) -> Iterator[Row]:
    shape, scale, interval = part["shape"], part["scale"], part["current_interval"]
    fitted = age = 0.0
    while True:
        # From its present age: zero for a new item, more for one that was only repaired.
        fails_at = scale * ((age / scale) ** shape + random.exponential()) ** (1 / shape)
        planned = interval * random.uniform(0.97, 1.03) if interval else np.inf
        damaged = np.inf if part["repairable"] == "yes" else age + random.exponential(25 * scale)
        age = min(fails_at, planned, damaged)
        if fitted + age >= runner.run[-1]:
            return
        day = float(np.interp(fitted + age, runner.run, runner.days))
        event = {"day": day, "asset": asset, "part": part["part"], "position": position}
        if age == planned:
            yield event | {"kind": EventKind.PREVENTIVE.value}
        else:
            yield event | _failure(part, random, chargeable=age == fails_at)
        if part["repairable"] == "no" or age == planned:
            fitted, age = fitted + age, 0.0


def _inspected_history(
    part: Row, runner: _Runner, asset: str, position: str, random: Generator
) -> Iterator[Row]:
    run, examinations = 0.0, _examination_days(runner)
    while (run := run + part["scale"] * random.weibull(part["shape"])) < runner.run[-1]:
        begins = float(np.interp(run, runner.run, runner.days))
        fails = begins + random.exponential(part["warning_days"])
        day = min(fails, examinations[examinations > begins].min(initial=np.inf))
        if day >= runner.days[-1]:
            return
        event = {"day": day, "asset": asset, "part": part["part"], "position": position}
        defect = {"kind": EventKind.DEFECT.value}
        yield event | (_failure(part, random, chargeable=True) if day == fails else defect)
        run = float(np.interp(day, runner.days, runner.run))


def _failure(part: Row, random: Generator, *, chargeable: bool) -> Row:
    delay = round(random.lognormal(1.6, 0.7)) if random.random() < part["delays"] else 0
    repair = round(part["repair_hours"] * random.lognormal(-0.08, 0.4), 1)
    return {
        "kind": EventKind.FAILURE.value,
        "mode": part["mode"] if chargeable else None,
        "code": _code(part, repair, delayed=delay > 0, chargeable=chargeable),
        "effect": "withdrawn" if delay > 12 else "delay" if delay else "none",
        "delay_minutes": delay,
        "repair_hours": repair,
        "downtime_hours": round(repair + random.gamma(2, 2), 1),
        "chargeable": "yes" if chargeable else "no",
        "notes": None if chargeable else "Damaged from outside",
    }


def _code(part: Row, repair_hours: float, *, delayed: bool, chargeable: bool) -> str:
    found, action = "A" if delayed else "B", 2 if part["repairable"] == "yes" else 1
    group = (3 if part["shape"] < 1 else 1) if chargeable else 7
    # The quickest repairs are put down to dirt, and the slowest to no known cause.
    usual = repair_hours / part["repair_hours"]
    cause = 5 if usual < 0.6 else 99 if usual > 1.6 else part["cause"]
    what = (part["symptom"], cause) if chargeable else (9, 15)
    return str(FailureCode.compose(found, *what, action, group, part["number"]))


def _rules() -> pl.DataFrame:
    """The starter's rules for whole subsystems, and the points beside them."""
    with use_language("en"):
        rules = starter_tables()["rules"].filter(pl.col("part").is_null()).drop("part")
    points = {
        "view": ["function", "location", "trade"],
        "group": ["Set the route", "Track", "Signalling"],
    }
    return pl.concat(
        [rules, pl.DataFrame(points).with_columns(subsystem=pl.lit("Points"))], how="diagonal"
    )


def _examination_days(runner: _Runner) -> Floats:
    return np.arange(runner.days[0] + _EXAMINATION_DAYS + 0.4, runner.days[-1], _EXAMINATION_DAYS)


def _examinations(runner: _Runner, random: Generator) -> Iterator[Row]:
    for day in _examination_days(runner):
        hours = round(random.normal(16 if len(runner.carriers) > 1 else 2, 0.4), 1)
        event = {"day": day, "asset": runner.name, "kind": EventKind.INSPECTION.value}
        yield event | {"downtime_hours": hours}


def _log(events: list[Row], random: Generator) -> pl.DataFrame:
    log = (
        pl.DataFrame(events, infer_schema_length=None)
        .filter(pl.col("day") >= 0)
        .sort("day", "asset")
    )
    moment = pl.lit(_FIRST).cast(pl.Datetime) + pl.duration(
        minutes=(pl.col("day") * 1440).cast(pl.Int64)
    )
    # Now and then, nobody wrote the position down.
    forgotten = (pl.col("kind") == EventKind.FAILURE) & pl.Series(random.random(log.height) < 0.004)
    return log.select(
        moment.dt.date().alias("date"),
        moment.dt.to_string("%H:%M").alias("time"),
        pl.exclude("day"),
    ).with_columns(pl.when(~forgotten).then("position"))


def _asset_rows(runner: _Runner) -> Iterator[Row]:
    is_train = len(runner.carriers) > 1
    row = {
        "asset": runner.name,
        "parent": None,
        "type": "trainset" if is_train else _TYPES["point"],
        "line": runner.line,
        "in_service": _day(runner.days[0]),
        "retired": _day(runner.days[-1]) if runner.retired else None,
    }
    yield row
    for car, kind in runner.carriers if is_train else ():
        yield row | {"asset": car, "parent": runner.name, "type": _TYPES[kind]}


def _readings(runners: list[_Runner]) -> pl.DataFrame:
    frames = []
    for runner in runners:
        shown = runner.run.copy()
        if runner.name == "T117":
            # Its odometer was changed, and the new one began again from zero.
            shown[50:] -= (shown[49] + shown[50]) // 2
        logged = runner.days >= 0
        dates = [_day(day) for day in runner.days[logged]]
        values = shown[logged].astype(np.int64)
        frames.append(pl.DataFrame({"asset": runner.name, "date": dates, runner.meter: values}))
    return pl.concat(frames, how="diagonal")
