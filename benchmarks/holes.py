"""The bias of the shape, and how often its 95% bounds hold the truth, on histories with holes.

Each design is a simulated fleet whose parts are independent runs. They go through the product from
the tables to the fit. `--runs` is for each design, and `--only` names the holes to try.
"""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from math import ceil
from multiprocessing import get_context
from random import Random
from zlib import crc32

os.environ.setdefault("POLARS_MAX_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import polars as pl
from holed_fleets import Fleet, simulate

from railrams import Settings, Tables
from railrams.fleet.evidence.part_evidence import catalogue_entries
from railrams.fleet.history.build import history_of
from railrams.fleet.history.lives import rebuild_lives
from railrams.fleet.parts.life_models.life_fit import fit_part

SHAPES, POSITIONS, FAILURES = (0.7, 1.5, 3.0, 5.0), (1, 2, 8, 32), (70, 300)
HOLES = (
    *("no-position", "half-named", "named-lately", "late", "late meter", "examined", "overhauls"),
    *("serials", "late no-in-service", "late no-position", "late half-named", "late examined"),
    *("late overhauls", "late interval", "late serials", "examined no-position"),
    *("late no-position damage", "late no-position examined overhauls meter"),
)
FEWEST_FAILURES, MOST_BIAS, COVERAGE = 50, 0.1, (0.92, 0.98)
_NEED_SEVERAL = {"no-position", "half-named", "named-lately"}


def sized(fleet: Fleet, failures: int) -> Fleet:
    """The fleet with as many assets as give about these failures, and at least three."""
    trial = replace(fleet, assets=max(400 // fleet.positions, 30), parts=1)
    log = simulate(trial, 0).frames["events"].filter("chargeable", kind="failure")
    return replace(fleet, assets=max(ceil(failures * trial.assets / max(log.height, 1)), 3))


def run(design: tuple[str, float, str, int, int, int]) -> list[dict]:
    holes, shape, age, positions, failures, runs = design
    fleet = sized(Fleet(shape, age, positions, frozenset(holes.split()), parts=runs), failures)
    tables, settings = Tables(simulate(fleet, crc32(repr(design).encode())).frames), Settings()
    history, _notes = history_of(tables, settings)
    lives, rows = rebuild_lives(history)[0].partition_by("part", as_dict=True), []
    for entry in catalogue_entries(history.parts):
        found = fit_part(lives[entry.part,], entry, entry.current_interval, settings).weibull
        (value, lower, upper), b10 = found.estimates["shape"], found.b_life(10)
        true_b10 = fleet.scale * 0.10536052 ** (1 / shape)
        rows.append(
            {"holes": holes, "shape": shape, "age": age, "positions": positions, "size": failures}
            | {"failures": found.failures, "ratio": value and value / shape}
            | {"covered": value and (lower or 0) <= shape <= (upper or 1e9)}
            | {"b10_covered": value and (b10.lower or 0) <= true_b10 <= (b10.upper or 1e99)}
            | {"false_wear": shape < 1 and (lower or 0) > 1}
        )
    return rows


def summary(runs: pl.DataFrame, *by: str) -> pl.DataFrame:
    return (
        runs.sort(by)
        .group_by(by, maintain_order=True)
        .agg(
            runs=pl.len(),
            gave_up=pl.col("ratio").is_null().mean(),
            bias=pl.col("ratio").mean() - 1,
            coverage=pl.col("covered").mean(),
            b10=pl.col("b10_covered").mean(),
        )
    )


def show(table: pl.DataFrame) -> None:
    print("\n| " + " | ".join(table.columns) + " |\n" + "|---" * table.width + "|")
    for *labels, runs, gave_up, bias, coverage, b10 in table.rows():
        figures = ["–"] * 3 if bias is None else [f"{bias:+.1%}", f"{coverage:.1%}", f"{b10:.1%}"]
        print(
            "| " + " | ".join([*map(str, labels), f"{runs:,}", f"{gave_up:.0%}", *figures]) + " |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--designs", type=int, help="Only so many, drawn at random.")
    parser.add_argument("--only", action="append")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--out", help="A CSV file for every run.")
    asked = parser.parse_args()
    designs = [
        (*design, asked.runs)
        for design in product(asked.only or HOLES, SHAPES, ("young", "old"), POSITIONS, FAILURES)
        if design[3] > 1 or not _NEED_SEVERAL & set(design[0].split())
    ]
    Random(1).shuffle(designs)
    designs = designs[: asked.designs]
    with ProcessPoolExecutor(asked.workers, get_context("spawn")) as pool:
        runs = pl.DataFrame(
            [row for rows in pool.map(run, designs) for row in rows], infer_schema_length=None
        )
    if asked.out:
        runs.write_csv(asked.out)
    runs = runs.filter(pl.col("failures") >= FEWEST_FAILURES)
    tables = [
        summary(runs, "holes", "age"),
        *(summary(runs, by) for by in ("shape", "positions", "size")),
    ]
    for table in tables:
        show(table)
    false_wear = runs.filter(pl.col("shape") < 1)["false_wear"].mean()
    print(f"\nWear-out was claimed in {false_wear:.2%} of the runs with early failures.")
    met = pl.col("bias").abs().lt(MOST_BIAS) & pl.col("coverage").is_between(*COVERAGE)
    missed = sum(table.filter(~met).height for table in tables)
    print(f"Rows outside the targets: {missed}")
    sys.exit(missed > 0)


if __name__ == "__main__":
    main()
