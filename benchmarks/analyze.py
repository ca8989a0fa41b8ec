"""Time `railrams analyze` on large simulated fleets, beside a bare Polars read of the files.

Each figure is the median of three whole processes, start-up included. Needs Linux or macOS.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

SECONDS, MEGABYTES, GROWTH, WITH_HOLES = 15, 2000, 12, 2
BARE_READ = """
import pathlib, sys, time, polars
began = time.perf_counter()
frames = [polars.read_csv(path) for path in pathlib.Path(sys.argv[1]).glob("*.csv")]
print(time.perf_counter() - began)
"""


def measure(arguments: list[str], output: Path) -> tuple[float, float]:
    """Seconds and peak megabytes."""
    runs = []
    for _run in range(3):
        with output.open("wb") as stream:
            began = perf_counter()
            process = subprocess.Popen(
                [sys.executable, *arguments], stdout=stream, stderr=subprocess.DEVNULL
            )
            _pid, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"failed: {arguments}")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        runs.append((perf_counter() - began, peak))
    return median(seconds for seconds, _peak in runs), max(peak for _seconds, peak in runs)


def bench(trainsets: int, events: int, *holes: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as name:
        folder, output = Path(name, "fleet"), Path(name, "output")
        folder.mkdir()
        # In another process, since a child's peak memory starts from its parent's.
        maker = Path(__file__).with_name("large_fleet.py")
        subprocess.run(
            [sys.executable, maker, folder, str(trainsets), str(events), *holes], check=True
        )
        bare, _peak = measure(["-c", BARE_READ, str(folder)], output)
        read = float(output.read_text())
        command = ["-m", "railrams", "analyze", str(folder), "--json"]
        with_report, most = measure([*command, "--out", f"{name}/report.html"], output)
        seconds, peak = measure(command, output)
        with output.open(encoding="utf-8") as stream:
            parts = next(line for line in stream if line.startswith('"parts"'))
    fitted = sum(part["weibull"]["status"] == "ok" for part in json.loads(parts[8:-2]))
    print(
        f"{events:>9,} events{' with holes' * bool(holes)}, {trainsets:>5,} trainsets, "
        f"{fitted} parts fitted: {seconds:.1f} s, "
        f"{peak:,.0f} MB; with the report {with_report:.1f} s, {most:,.0f} MB. "
        f"Bare Polars: {bare:.2f} s as a process ({seconds / bare:.0f}x), "
        f"{read:.2f} s for the read alone ({seconds / read:.0f}x)."
    )
    return seconds, max(peak, most)


if __name__ == "__main__":
    small, _peak = bench(100, 100_000)
    large, peak = bench(1000, 1_000_000)
    print(f"Ten times the data took {large / small:.1f} times as long.")
    holed, _peak = bench(1000, 1_000_000, "holes")
    print(f"With no positions and a late log it took {holed / large:.2f} times as long.")
    met = large <= SECONDS and peak < MEGABYTES and large / small <= GROWTH
    met &= holed / large <= WITH_HOLES
    targets = f"{SECONDS} s, {MEGABYTES:,} MB, {GROWTH} times, {WITH_HOLES} times with holes"
    print(f"Targets ({targets}): {'met' if met else 'MISSED'}")
    sys.exit(not met)
