"""Simulated fleets whose records have holes. It shares no code with the product's models.

Each position is followed item by item. Time is in days, and the mean life is `LIFE`.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from math import gamma, inf

import numpy as np
import polars as pl

LIFE = 1500.0
END = datetime(2024, 12, 31)
# By the fleet's age: its assets' ages at the end, and the length of a late log, in mean lives.
AGES = {"young": ((0.4, 1.3), 0.4), "old": ((1.5, 4.0), 1.0)}
EXAMINATION_GAP, OVERHAUL_GAP, INTERVAL = 180, 1350, 1200
_SWAPS_A_LIFE, _DAMAGES_A_LIFE = 2.0, 0.2


@dataclass(frozen=True)
class Fleet:
    """A fleet, and the `holes` in its records. Each of its `parts` has the same true life.

    The holes are: no-position, half-named, named-lately, late, meter, no-in-service, examined,
    overhauls, interval, serials, damage.
    """

    shape: float
    age: str = "old"
    positions: int = 4
    holes: frozenset[str] = frozenset()
    assets: int = 40
    parts: int = 1

    @property
    def scale(self) -> float:
        return LIFE / gamma(1 + 1 / self.shape)


@dataclass(frozen=True)
class Records:
    """The tables; and each part's true ages at the end, with its failures in the year after."""

    frames: dict[str, pl.DataFrame]
    ages: dict[str, dict[tuple[str, str], float]]
    next_year: dict[str, int]


def _date(day: float) -> datetime:
    return END + timedelta(days=float(day))


class _Asset:
    """Days count from the end of the log, and an item ages by `pace` in each."""

    def __init__(self, name: str, fleet: Fleet, random: np.random.Generator) -> None:
        self.name, holes = name, fleet.holes
        self.entered = -round(LIFE * random.uniform(*AGES[fleet.age][0]))
        self.pace = random.uniform(0.7, 1.3) if "meter" in holes else 1.0
        self.examinations = self._every(EXAMINATION_GAP, random) if "examined" in holes else []
        self.overhauls = self._every(OVERHAUL_GAP, random) if "overhauls" in holes else []

    def _every(self, gap: int, random: np.random.Generator) -> list[int]:
        steps = np.round(gap * random.uniform(0.95, 1.05, (1000 - self.entered) // gap + 2))
        return (self.entered + steps.cumsum()).astype(int).tolist()


def _after(days: list[int], day: float) -> float:
    return next((each for each in days if each > day), inf)


def _position(fleet: Fleet, asset: _Asset, random: np.random.Generator):
    """Each removal at one position until a year after the end: fitted, removed, and why."""
    day, holes = float(asset.entered), fleet.holes
    while day <= 365:
        life = fleet.scale * random.weibull(fleet.shape)
        fails = day + life / asset.pace
        found = _after(asset.examinations, fails) if asset.examinations else fails
        planned = (
            day + INTERVAL * random.normal(1, 0.03) / asset.pace if "interval" in holes else inf
        )
        damaged = day + random.exponential(LIFE / _DAMAGES_A_LIFE) if "damage" in holes else inf
        overhaul = _after(asset.overhauls, day)
        ends = min(found, planned, damaged, overhaul)
        # An overhaul finds a failure that lay hidden.
        kind = {planned: "preventive", damaged: "damage", overhaul: "overhaul"}.get(ends)
        yield day, ends, "failure" if fails <= ends else kind
        day = ends


def _with_serials(rows: list[dict], fleet: Fleet, assets: list[_Asset], random) -> dict:
    """One part's log where items are swapped between positions, and so wear out elsewhere."""
    part, serials = rows.pop()["part"], iter(range(10**9))
    places = [(asset, str(n + 1)) for asset in assets for n in range(fleet.positions)]

    def new(day: float) -> tuple[str, float, float]:
        return f"{part}-{next(serials)}", day, day + fleet.scale * random.weibull(fleet.shape)

    items = [new(asset.entered) for asset, _position in places]
    fails, first = np.array([each[2] for each in items]), min(a.entered for a in assets)
    swaps = np.sort(random.uniform(first, 0, int(_SWAPS_A_LIFE * len(places) * -first / LIFE / 2)))

    def log(n: int, day: float, kind: str, item: tuple[str, float, float]) -> None:
        where = {"asset": places[n][0].name, "part": part, "position": places[n][1]}
        rows.append(
            {"day": day, "kind": kind, "serial_off": items[n][0], "serial_on": item[0], **where}
        )
        items[n], fails[n] = item, item[2]

    for day in [*swaps, 0.0]:
        while fails[n := int(fails.argmin())] <= day:
            log(n, fails[n], "failure", new(fails[n]))
        one, other = random.integers(len(places), size=2)
        if day < 0 and one != other and max(places[one][0].entered, places[other][0].entered) < day:
            first_item, second_item = items[one], items[other]
            log(one, day, "install", second_item)
            log(other, day, "install", first_item)
    return {
        (asset.name, position): -item[1]
        for (asset, position), item in zip(places, items, strict=True)
    }


def simulate(fleet: Fleet, seed: int) -> Records:
    random, holes = np.random.default_rng(seed), fleet.holes
    assets = [_Asset(f"C{n:04}", fleet, random) for n in range(fleet.assets)]
    first = min(asset.entered for asset in assets)
    begins = -round(LIFE * AGES[fleet.age][1]) if "late" in holes else first
    parts = [f"part {n:03}" for n in range(fleet.parts)]
    rows, ages, next_year = [], {part: {} for part in parts}, dict.fromkeys(parts, 0)
    for part in parts:
        if "serials" in holes:
            rows.append({"part": part})
            ages[part] = _with_serials(rows, fleet, assets, random)
            continue
        for asset in assets:
            for position in map(str, range(1, fleet.positions + 1)):
                for fitted, day, kind in _position(fleet, asset, random):
                    if fitted <= 0 < day:
                        ages[part][asset.name, position] = -fitted * asset.pace
                    next_year[part] += 0 < day <= 365 and kind == "failure"
                    if kind != "overhaul" and day <= 0:
                        rows.append(
                            {
                                "day": day,
                                "asset": asset.name,
                                "part": part,
                                "position": position,
                                "kind": kind,
                            }
                        )
    for asset in assets:
        rows += [
            {"day": day, "asset": asset.name, "kind": "inspection"} for day in asset.examinations
        ]
        rows += [
            {"day": day, "asset": asset.name, "kind": "overhaul", "scope": "heavy"}
            for day in asset.overhauls
        ]
    # Some other work on the first and the last day, as any real log has.
    rows += [{"day": day, "kind": "other"} for day in (begins, 0)]
    frames = {
        "events": _log(rows, begins, holes, random),
        **_other_tables(fleet, assets, parts, begins),
    }
    return Records(frames, ages, next_year)


def _log(
    rows: list[dict], begins: int, holes: frozenset[str], random: np.random.Generator
) -> pl.DataFrame:
    names = "asset", "part", "position", "kind", "scope", "serial_off", "serial_on"
    log = pl.DataFrame(rows, {"day": pl.Float64} | dict.fromkeys(names, pl.String))
    log = log.filter(pl.col("day").is_between(begins, 0)).sort("day", maintain_order=True)
    removal = pl.col("kind").is_in(["failure", "damage"])
    named = pl.lit("no-position" not in holes)
    if "half-named" in holes:
        named = pl.lit(pl.Series(random.random(log.height) < 0.5))
    if "named-lately" in holes:
        named = pl.col("day") > begins / 3
    return log.with_columns(
        pl.when(named | ~removal).then("position"),
        pl.col("kind").replace("damage", "failure"),
        date=END + pl.duration(minutes=(pl.col("day") * 1440).round().cast(pl.Int64)),
        chargeable=pl.col("kind") != "damage",
        found=pl.when(pl.col("kind") == "failure", "examined" in holes).then(pl.lit("examination")),
    ).drop("day")


def _other_tables(
    fleet: Fleet, assets: list[_Asset], parts: list[str], begins: int
) -> dict[str, pl.DataFrame]:
    holes, names = fleet.holes, [asset.name for asset in assets]
    register = pl.DataFrame({"asset": names, "type": "car"})
    if "no-in-service" not in holes:
        register = register.with_columns(
            in_service=pl.Series([_date(each.entered) for each in assets])
        )
    catalogue = {"preventive_cost": 100.0, "failure_cost": 1500.0}
    catalogue |= {"current_interval": float(INTERVAL)} if "interval" in holes else {}
    frames = {
        "assets": register,
        "bom": pl.DataFrame({"type": "car", "part": parts, "quantity": fleet.positions}),
        "parts": pl.DataFrame({"part": parts, **catalogue}),
        "scopes": pl.DataFrame({"scope": "heavy", "part": parts}),
    }
    if "meter" in holes:
        # Every other meter was replaced when the log began, and so does not hold the total.
        readings = [
            (
                asset.name,
                _date(day),
                asset.pace * (day - (max(begins, asset.entered) if n % 2 else asset.entered)),
            )
            for n, asset in enumerate(assets)
            for day in [*range(max(begins, asset.entered) + 30, 0, 360), 0]
        ]
        frames["usage"] = pl.DataFrame(readings, ["asset", "date", "distance"], orient="row")
    return frames
