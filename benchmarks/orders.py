"""Time a million work orders beside a million tidy events, and the labelling of their text.

The orders hold what a tidy log does, and also a number, a status, a link, a description, a second
date and two costs. Each time is the best of three, taken in turn, from the file to its events.
"""

import sys
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
import polars as pl
from large_fleet import write_fleet

from railrams import Settings, read_tables, suggest_labels
from railrams.fleet.history.event_log import event_log

ROWS, MOST_RATIO, TEXTS, MOST_SECONDS = 1_000_000, 1.5, 100_000, 10
SYMPTOMS = ["stuck", "leaking", "noisy", "no power", "cracked", "worn out", "slow", "tripped"]


def as_export(events: pl.DataFrame) -> pl.DataFrame:
    """The log as Maximo would give it: a tenth follow-ups, and a twentieth cancelled."""
    random, rows = np.random.default_rng(2), events.height
    lot, number = pl.Series(random.random(rows)), pl.int_range(pl.len()) + 10_000_000
    date, symptom = pl.col("date"), pl.Series(SYMPTOMS).gather(random.integers(8, size=rows))
    finished = date.str.to_datetime() + pl.duration(
        minutes=pl.Series(random.integers(30, 900, rows))
    )
    return events.select(
        WONUM=number,
        DESCRIPTION=pl.format("{} {} on car {}", "part", symptom, "asset"),
        ASSETNUM="asset",
        COMPONENT="part",
        POSITION="position",
        WORKTYPE=pl.col("kind").replace({"failure": "CM", "preventive": "PM"}),
        STATUS=pl.when(lot > 0.95).then(pl.lit("CAN")).otherwise(pl.lit("CLOSE")),
        REPORTDATE=date,
        ACTFINISH=finished.dt.to_string("%Y-%m-%d %H:%M"),
        FAILURECODE="code",
        ORIGRECORDID=pl.when(lot < 0.1).then(number - 1),
        ACTLABCOST=pl.Series(random.integers(20, 500, rows)),
        ACTMATCOST=pl.Series(random.integers(0, 2000, rows)),
    )


def seconds_to_read(paths: list[Path]) -> tuple[float, float]:
    """The seconds until the tables are read, and until their rows have become events."""
    began = perf_counter()
    tables = read_tables(paths)
    read = perf_counter() - began
    event_log(tables, Settings())
    return read, perf_counter() - began


def bench_reading(folder: Path) -> float:
    others = [path for path in folder.glob("*.csv") if path.name != "events.csv"]
    as_export(pl.read_csv(folder / "events.csv", infer_schema=False)).write_csv(folder / "WO.csv")
    logs = [folder / "events.csv", folder / "WO.csv"]
    tidy, orders = np.min([[seconds_to_read([log, *others]) for log in logs] for _ in range(3)], 0)
    for name, log, (read, whole) in zip(("Tidy", "Orders"), logs, (tidy, orders), strict=True):
        print(f"{name}, {log.stat().st_size / 1e6:.0f} MB: read {read:.2f} s, events {whole:.2f} s")
    print(f"Orders take {orders[0] / tidy[0]:.2f} and {orders[1] / tidy[1]:.2f} times as long.")
    return float(orders[0] / tidy[0])


def bench_labels(folder: Path) -> float:
    orders = pl.read_csv(folder / "WO.csv", n_rows=TEXTS, infer_schema=False)
    slowest = 0.0
    for labelled in 200, 50_000:
        labels = orders.select(pl.when(pl.int_range(pl.len()) < labelled).then("COMPONENT"))
        began = perf_counter()
        suggest_labels(orders["DESCRIPTION"], labels.to_series())
        slowest = max(slowest, seconds := perf_counter() - began)
        print(f"{TEXTS:,} texts, {labelled:,} of them labelled: {seconds:.1f} s")
    return slowest


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        write_fleet(Path(name), 1000, ROWS)
        ratio, seconds = bench_reading(Path(name)), bench_labels(Path(name))
    met = ratio <= MOST_RATIO and seconds <= MOST_SECONDS
    print(f"Targets ({MOST_RATIO} times, {MOST_SECONDS} s): {'met' if met else 'MISSED'}")
    sys.exit(not met)
