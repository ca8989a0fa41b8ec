"""What real records add to the sample, or leave out: overhauls, serials, moves and hidden failures.

Each falls on a part whose true life it does not disturb, so `catalogue.csv` stays the truth.
"""

from datetime import date, timedelta

import polars as pl
from numpy.random import Generator

from railrams.tables.event_kinds import EventKind

_NO_POSITION, _HIDDEN, _OVERHAULED, _SERIALISED = (
    "headlight",
    "emergency handle",
    "axle box bearing",
    "train radio",
)
_EXAMINATIONS_AN_OVERHAUL, _SWAPS = 16, 40
_FAILURE = pl.col("kind") == EventKind.FAILURE


def with_holes(tables: dict[str, pl.DataFrame], random: Generator) -> dict[str, pl.DataFrame]:
    """Change the log, and add the tables of scopes, serials and moves."""
    assets = tables["assets"]
    log = tables["events"].with_columns(
        pl.when(pl.col("part").ne_missing(_NO_POSITION)).then("position")
    )
    log = _with_overhauls(_found_at_examinations(log, assets), assets)
    log, serials = _with_serials(log, assets, random)
    moves = {"asset": ["T131", "T132", "T131"], "line": ["2", "2", "1"]}
    moved = [date(2022, 3, 1), date(2022, 3, 1), date(2024, 9, 1)]
    return tables | {
        "events": log.sort("date", "time", maintain_order=True),
        "scopes": pl.DataFrame({"scope": "heavy overhaul", "part": [_OVERHAULED]}),
        "serials": serials,
        "moves": pl.DataFrame(moves).with_columns(date=pl.Series(moved)),
    }


def _found_at_examinations(log: pl.DataFrame, assets: pl.DataFrame) -> pl.DataFrame:
    """Nobody notices this part's failure until its trainset is next examined."""
    hidden = (_FAILURE & (pl.col("part") == _HIDDEN) & (pl.col("chargeable") == "yes")).fill_null(
        False
    )
    looks = log.filter(kind=EventKind.INSPECTION).select("date", parent="asset", examined="date")
    found = log.filter(hidden).join(
        assets.select("asset", "parent"), on="asset", maintain_order="left"
    )
    found = found.join_asof(
        looks, on="date", by="parent", strategy="forward", check_sortedness=False
    )
    found = found.with_columns(date="examined", time=pl.lit("12:00"), found=pl.lit("examination"))
    return pl.concat(
        [log.filter(~hidden), found.drop_nulls("date").drop("parent", "examined")], how="diagonal"
    )


def _with_overhauls(log: pl.DataFrame, assets: pl.DataFrame) -> pl.DataFrame:
    """Every four years, a trainset's examination goes with an overhaul."""
    trains = assets.filter(type="trainset").select("asset", "in_service")
    looks = log.filter(kind=EventKind.INSPECTION).join(trains, on="asset", maintain_order="left")
    number = (pl.col("date") - pl.col("in_service")).dt.total_days() // 90
    overhauls = looks.filter(number % _EXAMINATIONS_AN_OVERHAUL == 0).select(
        "date",
        "time",
        "asset",
        kind=pl.lit(EventKind.OVERHAUL.value),
        scope=pl.lit("heavy overhaul"),
    )
    return pl.concat([log, overhauls], how="diagonal")


def _with_serials(
    log: pl.DataFrame, assets: pl.DataFrame, random: Generator
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Number one part's items, and swap some between cabs. It does not age, so no failure moves."""
    own = (pl.col("part") == _SERIALISED).fill_null(False)
    cabs = assets.filter(pl.col("retired").is_null(), type="cab car")["asset"].to_list()
    first = assets["in_service"].max()
    assert isinstance(first, date)
    work = log.filter(own).to_dicts()
    for days in random.choice(2000, _SWAPS, replace=False).tolist():
        pair = random.choice(cabs, 2, replace=False).tolist()
        work.append({"date": first + timedelta(days + 1), "time": "06:00", "pair": pair})
    held = {cab: f"R{n:04}" for n, cab in enumerate(assets.filter(type="cab car")["asset"], 1)}
    rows, made = [], list(held.values())
    for job in sorted(work, key=lambda each: (each["date"], each["time"])):
        if pair := job.pop("pair", None):
            job |= {"part": _SERIALISED, "position": "A", "kind": EventKind.INSTALL.value}
            fitted = dict(zip(pair, (held[cab] for cab in reversed(pair)), strict=True))
        else:
            made.append(f"R{len(made) + 1:04}")
            fitted = {job["asset"]: made[-1]}
        rows += [
            job | {"asset": cab, "serial_off": held[cab], "serial_on": on}
            for cab, on in fitted.items()
        ]
        held |= fitted
    schema = pl.Schema({**log.schema, "serial_off": pl.String(), "serial_on": pl.String()})
    batch = pl.format("B{}", pl.int_range(pl.len()) // 50 + 1)
    serials = pl.DataFrame({"serial": made, "part": _SERIALISED}).with_columns(batch=batch)
    return pl.concat([log.filter(~own), pl.DataFrame(rows, schema)], how="diagonal"), serials
