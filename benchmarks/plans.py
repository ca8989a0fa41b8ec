"""The time to design a test plan for 10% risks at a ratio of 1.5."""

import sys

from timing import timed

from railrams import design_plan

SECONDS = 2

if __name__ == "__main__":
    times = {
        kind: timed(lambda kind=kind: design_plan(kind, 0.1, 0.1, 1.5))[0]
        for kind in ("fixed", "sequential", "combined")
    }
    print(
        ", ".join(f"{kind} {seconds:.3g} s" for kind, seconds in times.items()),
        f"(target {SECONDS} s)",
    )
    sys.exit(max(times.values()) > SECONDS)
