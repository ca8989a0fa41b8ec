"""Random histories: how they are written down must not matter, and a plain walk must agree."""

import csv
import tempfile
from datetime import date, timedelta
from pathlib import Path
from random import Random

import numpy as np
import polars as pl
from effort import cases
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from railrams import ReadOptions, Settings, analyze, read_tables

MILE = 1.609344
seeds = st.integers(0, 10**6)


def day(n):
    return date(2019, 1, 1) + timedelta(days=n)


def history(seed, *, untidy=True):
    random = Random(seed)
    tables = {name: [] for name in ("assets", "usage", "events")}
    for n in range(random.randint(1, 4)):
        start, end = random.choice([-200, 0, 0, 40, 300]), random.choice([900, 1200, 1200])
        train = {"line": n % 2, "in_service": day(start), "retired": day(end) if end < 1200 else ""}
        tables["assets"] += [
            {"asset": f"T{n}", "parent": "", "type": "set", **train},
            *({"asset": f"0{n}{car}", "parent": f"T{n}", "type": "car", **train} for car in "12"),
        ]
        run = 0.0 if start >= 0 else 333_333.0
        for at in [*range(max(start, 0), end, 60), end]:
            tables["usage"].append({"asset": f"T{n}", "date": day(at), "distance": run})
            run += random.uniform(5000, 9000)
            # Not near a power of ten: rolling over is the one thing that belongs to a unit.
            if untidy and 30_000 < run < 80_000 and random.random() < 0.1:
                run = random.uniform(0, 3000)
        for _event in range(random.randint(5, 40)):
            kind = random.choice(["failure"] * 6 + ["preventive", "inspection"])
            tables["events"].append(
                {
                    "date": day(random.randint(max(start, 0), end + 20 * untidy)),
                    "asset": random.choice([f"0{n}1", f"0{n}2"] * 9 + [f"T{n}", "0", "Z"] * untidy),
                    "part": random.choice(["relay", "relay", "pump"]),
                    "position": random.choice(["L", "R", *[""] * (untidy or kind == "preventive")]),
                    "kind": kind,
                    "chargeable": random.choice(["yes"] * 5 + ["no"]),
                    "delay": random.choice([0, 3, 5, 20]),
                }
            )
    if untidy:
        tables["events"] += random.sample(tables["events"], 2)
    tables["bom"] = [
        {"type": "car", "subsystem": p.upper(), "part": p, "position": at}
        for p in ("relay", "pump")
        for at in "LR"
    ]
    tables["parts"] = [
        {
            "part": part,
            "repairable": repairable,
            "preventive_cost": 1,
            "failure_cost": 30,
            "current_interval": 40_000,
        }
        for part, repairable in (("relay", "no"), ("pump", "yes" if untidy else "no"))
    ]
    return tables


def run(files, settings=None, **options):
    with tempfile.TemporaryDirectory() as folder:
        for name, rows in files.items():
            with Path(folder, f"{name}.csv").open("w", newline="") as stream:
                writer = csv.DictWriter(stream, list(rows[0]))
                writer.writeheader()
                writer.writerows(rows)
        return analyze(read_tables(folder, ReadOptions(**options)), settings)


def figures(part, scale=1):
    fit, policy = part.fit.parameters or {}, part.replacement
    ages = [fit.get("scale"), policy.interval, part.oldest_age, *part.mean, *(policy.band or ())]
    values = [fit.get("shape"), policy.saving, *(age and age * scale for age in ages)]
    counts = [part.part, part.verdict, part.failures, part.suspensions]
    return counts + [f"{value:.6e}" for value in values if value is not None]


def assert_same(one, other):
    for name in "indices", "monthly", "rolling", "pareto", "due", "lives":
        frames = [
            getattr(analysis, name).drop("source", "row", strict=False) for analysis in (one, other)
        ]
        assert_frame_equal(*frames, rel_tol=1e-9, abs_tol=1e-6)
    for mine, theirs in zip(one.parts, other.parts, strict=True):
        assert figures(mine) == figures(theirs)


@settings(max_examples=cases(5, 60))
@given(seeds, st.randoms(use_true_random=False))
def test_row_order_changes_nothing(seed, random):
    tables = history(seed)
    shuffled = {
        name: Random(random.random()).sample(rows, len(rows)) for name, rows in tables.items()
    }
    assert_same(run(tables), run(shuffled))


@settings(max_examples=cases(4, 50))
@given(seeds, st.integers(2, 3))
def test_splitting_tables_across_files_changes_nothing(seed, pieces):
    tables = history(seed)
    # Like rows with no position are two failures in one file, and an overlap in two.
    rows = tables["events"]
    tables["events"] = [row for n, row in enumerate(rows) if row["position"] or row not in rows[:n]]
    split = {
        f"{name} {n}": [dict(reversed(row.items())) if n else row for row in rows[n::pieces]]
        for name, rows in tables.items()
        for n in range(min(pieces, len(rows)))
    }
    assert_same(run(tables), run(split))


@settings(max_examples=cases(4, 50))
@given(seeds)
def test_a_change_of_unit_changes_nothing(seed):
    tables = history(seed)
    converted = dict(tables)
    for table, column, header, factor in (
        ("usage", "distance", "distance (miles)", 1 / MILE),
        ("parts", "current_interval", "current_interval (thousand km)", 1e-3),
        ("events", "delay", "delay (s)", 60),
    ):
        converted[table] = [
            {header if k == column else k: v * factor if k == column else v for k, v in row.items()}
            for row in tables[table]
        ]
    in_km, in_miles = run(tables, Settings(speed=30)), run(converted, Settings(speed=30 / MILE))
    assert_same(in_km, run(converted, Settings(speed=30), distance_unit="km"))
    assert in_miles.distance_unit == "mi"
    for mine, theirs in zip(in_km.parts, in_miles.parts, strict=True):
        assert figures(mine) == figures(theirs, MILE)
    assert_frame_equal(
        in_km.indices.select("mdbf", "mtbf", "service_failures"),
        in_miles.indices.select(pl.col("mdbf") * MILE, "mtbf", "service_failures"),
    )


def walk(tables, since):
    """The usable lives of each part, one position and one event at a time."""
    records = [row["date"] for row in tables["usage"] + tables["events"]]
    found = []
    for car in (row for row in tables["assets"] if row["parent"]):
        readings = [
            (row["date"].toordinal(), row["distance"])
            for row in tables["usage"]
            if row["asset"] == car["parent"]
        ]

        def meter(when, readings=readings):
            return np.interp(when.toordinal(), *zip(*readings, strict=True))

        for slot in tables["bom"]:
            fitted = car["in_service"] if car["in_service"] >= min(*records, since) else None
            removals = sorted(
                (row["date"], not (row["kind"] == "failure" and row["chargeable"] == "yes"))
                for row in tables["events"]
                if (row["asset"], row["part"]) == (car["asset"], slot["part"])
                and row["position"] in (slot["position"], "")
                and row["kind"] != "inspection"
            )
            for when, suspended in [*removals, (car["retired"] or max(records), True)]:
                if fitted and when > max(fitted, since):
                    entry, age = (meter(at) - meter(fitted) for at in (max(fitted, since), when))
                    found.append((slot["part"], not suspended, round(entry, 3), round(age, 3)))
                fitted = when
    return sorted(found)


@settings(max_examples=cases(12, 100))
@given(seeds, st.sampled_from([0, 100, 500]))
def test_lives_agree_with_a_plain_walk_through_the_log(seed, since):
    tables = history(seed, untidy=False)
    first = min(row["date"] for row in tables["usage"])
    if (min(row["date"] for row in tables["events"]) - first).days > 365:
        since = 0
    lives = run(tables, Settings(since=day(since))).lives.filter("used")
    rows = lives.select("part", "failed", pl.col("entry", "age").round(3)).rows()
    assert sorted(rows) == walk(tables, day(since))
