"""A large simulated fleet, written as CSV files."""

import sys
from datetime import timedelta
from pathlib import Path

import numpy as np
import polars as pl

PARTS, CARS, YEARS, KM_A_DAY = 100, 4, 10, 330.0
UNSEEN = 0.15
START = np.datetime64("2015-01-01T00:00", "m")


def write_fleet(folder: Path, trainsets: int, events: int, *, holes: bool = False) -> None:
    """Each car carries each part once. Lives are Weibull, and the first `events` are kept.

    With `holes`, a failure names only its trainset, and the log and the readings begin after the
    first `UNSEEN` of that many events.
    """
    random = np.random.default_rng(1)
    sets = pl.Series([f"T{n:04}" for n in range(trainsets)])
    cars = pl.Series([f"{n:04}{car}" for n in range(trainsets) for car in range(CARS)])
    parts = pl.Series([f"part {n:03}" for n in range(PARTS)])

    mean_days = 365 * YEARS / (events / (cars.len() * PARTS) + 0.4)
    shapes = np.tile(np.linspace(0.8, 3.5, PARTS), cars.len())[:, None]
    lives = 1.1 * mean_days * random.weibull(shapes, (shapes.size, 16))
    days = lives.cumsum(axis=1).ravel()
    first = np.argsort(days)[int(holes * UNSEEN * events) :][:events]
    position, last_day = first // 16, days[first[-1]]
    moments = (START + (days[first] * 1440).astype("timedelta64[m]")).astype("datetime64[ms]")
    failure, asset = random.random(events) < 0.9, cars.gather(position // PARTS)
    pl.DataFrame(
        {
            "date": moments,
            "asset": asset.zip_with(
                pl.Series(~(failure & holes)), sets.gather(position // PARTS // CARS)
            ),
            "part": parts.gather(position % PARTS),
            "kind": pl.Series(["preventive", "failure"]).gather(failure.astype(int)),
            "code": pl.Series([f"F{n:03}" for n in range(300)]).gather(
                position % PARTS * 3 + first % 3
            ),
            "delay_minutes": random.geometric(0.3, events) - 1,
            "repair_hours": random.gamma(2, 1, events).round(1),
            "chargeable": pl.Series(["no", "yes"]).gather(
                (random.random(events) < 0.95).astype(int)
            ),
        }
    ).with_columns(position=pl.when(pl.Series(~(failure & holes))).then(pl.lit("A"))).write_csv(
        folder / "events.csv", datetime_format="%Y-%m-%d %H:%M"
    )

    months = np.arange("2015-01", "2040-01", dtype="datetime64[M]").astype("datetime64[D]")
    months = months[(months - months[0]).astype(int) < last_day + 31]
    run = KM_A_DAY * 30.4 * random.normal(1, 0.1, (trainsets, months.size))
    run[:, 0] = 0
    pl.DataFrame(
        {
            "asset": sets.gather(np.repeat(np.arange(trainsets), months.size)),
            "date": np.tile(months, trainsets),
            "distance (km)": run.cumsum(axis=1).round(1).ravel(),
        }
    ).filter(pl.col("date") >= moments[0].item() - timedelta(31 if holes else 9999)).write_csv(
        folder / "usage.csv"
    )

    trains = pl.DataFrame({"asset": sets, "type": "trainset", "line": np.arange(trainsets) % 9 + 1})
    inside = pl.DataFrame(
        {"asset": cars, "type": "car", "parent": sets.gather(np.arange(cars.len()) // CARS)}
    )
    assets = pl.concat([trains, inside], how="diagonal").with_columns(
        in_service=pl.lit("2015-01-01")
    )
    assets.write_csv(folder / "assets.csv")
    subsystems = [f"subsystem {n % 14}" for n in range(PARTS)]
    pl.DataFrame(
        {"type": "car", "part": parts, "subsystem": subsystems, "position": "A"}
    ).write_csv(folder / "bom.csv")
    pl.DataFrame({"part": parts, "preventive_cost": 100, "failure_cost": 900}).write_csv(
        folder / "parts.csv"
    )


if __name__ == "__main__":
    write_fleet(
        Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), holes="holes" in sys.argv[4:]
    )
