"""Time our code beside its peers, in one process."""

from collections.abc import Callable
from time import perf_counter
from typing import TypeVar

T = TypeVar("T")


def timed(work: Callable[[], T], budget: float = 4.0) -> tuple[float, T]:
    """The best time of as many runs as fit into `budget` seconds, and the answer."""
    times = []
    while sum(times) < budget and len(times) < 200:
        began = perf_counter()
        answer = work()
        times.append(perf_counter() - began)
    return min(times), answer


def report(work: str, ours: float, peers: dict[str, float], target: float) -> bool:
    ratio = min(peers.values()) / ours
    others = ", ".join(f"{name} {seconds:.3g} s" for name, seconds in peers.items())
    verdict = "met" if ratio >= target else "MISSED"
    print(
        f"{work}: railrams {ours:.3g} s; {others}. {ratio:.0f}x the fastest; {target:g}x "
        f"{verdict}.",
        flush=True,
    )
    return ratio >= target
