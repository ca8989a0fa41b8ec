"""Random fleets whose cars and trainsets move, and their history worked out one day at a time."""

from datetime import datetime, timedelta
from random import Random

import polars as pl

START, DAYS = datetime(2021, 1, 1), 500


def date_of(day):
    return START + timedelta(days=day)


class MovingFleet:
    """Five trainsets and twelve cars, of which two start as spares. Only A cars have a pantograph.

    `days[n]` has each asset's trainset (or None), line and depot on day n.
    """

    def __init__(self, seed, *, meters_on_cars=False):
        self.random, self.meters_on_cars = Random(seed), meters_on_cars
        self.trains = [f"T{n}" for n in range(5)]
        self.cars = {f"C{n:02}": "AB"[n % 2] for n in range(12)}
        self.pace = {train: 100.0 + 37 * n for n, train in enumerate(self.trains)}
        self.first = {
            train: (None, "12"[n % 2], "NS"[n // 3]) for n, train in enumerate(self.trains)
        }
        for n, car in enumerate(self.cars):
            self.first[car] = (self.trains[n // 2] if n < 10 else None, None, None)
        self.moves, self.days, self.failures = [], [], []
        state = self.first
        for day in range(DAYS):
            state = self._next(state, day)
            self.days.append(state)
            for car, kind in self.cars.items():
                if self.random.random() < 0.03:
                    part = self.random.choice(["door", "pantograph"] if kind == "A" else ["door"])
                    self.failures.append((day, car, part))

    def _next(self, state, day):
        state, choose = dict(state), self.random.choice
        for asset in self.random.sample(sorted(state), choose([0] * 12 + [1, 3]) if day else 0):
            parent, line, depot = state[asset]
            if asset in self.cars:
                into = choose([*self.trains, "-"])
                self.moves.append((asset, date_of(day), into, None, None))
                state[asset] = (None if into == "-" else into, line, depot)
            else:
                to_line, to_depot = choose(["1", "2", "3", None]), choose("NS")
                self.moves.append((asset, date_of(day), None, to_line, to_depot))
                state[asset] = (parent, to_line or line, to_depot)
        return {a: (p, *state[p][1:]) if p else (p, *rest) for a, (p, *rest) in state.items()}

    def run_on(self, day, asset):
        """The asset's distance on one day. A trainset with no cars runs only on its own meter."""
        if asset in self.cars:
            return self.pace.get(self.days[day][asset][0], 0.0)
        return self.pace[asset] * (not self.meters_on_cars or bool(self.cars_in(day, asset)))

    def cars_in(self, day, train):
        return [car for car in self.cars if self.days[day][car][0] == train]

    def frames(self):
        assets = [
            (asset, *place, self.cars.get(asset, "set"), START)
            for asset, place in self.first.items()
        ]
        usage = []
        for asset in self.cars if self.meters_on_cars else self.trains:
            total = 0.0
            for day in range(DAYS + 1):
                if self.meters_on_cars or day % 50 == 0:
                    usage.append((asset, date_of(day), total))
                total += self.run_on(day, asset) if day < DAYS else 0
        rows = {
            "assets": ("asset parent line depot type in_service", assets),
            "moves": ("asset date parent line depot", self.moves),
            "usage": ("asset date distance", usage),
            "events": ("date asset part", [(date_of(d), *rest) for d, *rest in self.failures]),
            "bom": (
                "type subsystem part",
                [("A", "Power", "pantograph"), ("A", "Doors", "door"), ("B", "Doors", "door")],
            ),
        }
        frames = {
            name: pl.DataFrame(data, names.split(), orient="row", infer_schema_length=None)
            for name, (names, data) in rows.items()
        }
        frames["events"] = frames["events"].with_columns(kind=pl.lit("failure"))
        frames["bom"] = frames["bom"].with_columns(quantity=1)
        return frames

    def write(self, folder):
        for name, frame in self.frames().items():
            frame.write_csv(folder / f"{name}.csv", datetime_format="%Y-%m-%d")
        return folder
