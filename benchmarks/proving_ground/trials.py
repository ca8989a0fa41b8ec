"""Simulates a fleet, has it analysed, and judges the advice on each of its parts."""

from pathlib import Path
from tempfile import TemporaryDirectory
from zlib import crc32

import numpy as np

from proving_ground.depots.files import write_depot
from proving_ground.depots.kind import Kind
from proving_ground.depots.simulation import deliver, simulate
from proving_ground.judging.runs import Run, judge
from proving_ground.product import Adviser, advise

# Parts share a fleet's assets and calendar, which saves reading, but fail independently.
PARTS_IN_A_FLEET = 8


def try_kind(
    kind: Kind, runs: int, seed: int, adviser: Adviser = advise, keep: Path | None = None
) -> list[Run]:
    """A run's history depends on its kind, seed and number alone. `keep` saves the files."""
    results = []
    for first in range(0, runs, PARTS_IN_A_FLEET):
        key = [crc32(kind.name.encode()), seed]
        random = np.random.default_rng([*key, first, 1])
        assets = deliver(kind, random)
        numbers = {f"part {run:03}": run for run in range(first, runs)[:PARTS_IN_A_FLEET]}
        parts = {
            name: simulate(kind, assets, np.random.default_rng([*key, run, 2]))
            for name, run in numbers.items()
        }
        with TemporaryDirectory() as scratch:
            folder = keep / f"{kind.name}-{first:03}" if keep else Path(scratch)
            folder.mkdir(parents=True, exist_ok=True)
            write_depot(folder, kind, assets, parts, random)
            advice = {part["part"]: part for part in adviser(folder, kind)}
        results += [judge(kind, seed, numbers[name], parts[name], advice[name]) for name in parts]
    return results
