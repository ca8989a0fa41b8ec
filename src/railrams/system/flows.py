"""A functional block diagram: what feeds what, arranged in layers."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from railrams.language import N_
from railrams.notes import refusal

MOST_FLOWS = 300
_SWEEPS = 8
# A block, or the point at which the flow of that number crosses the layer of that number.
Waypoint = str | tuple[int, int]


class Flow(NamedTuple):
    """What one block passes to another, such as power or air."""

    source: str
    target: str
    carries: str | None = None


@dataclass(frozen=True)
class Arrangement:
    """The layers of a functional diagram, and the route of each flow through them.

    Blocks stand in even layers. Each flow's route runs from first layer to last, or back to its own
    block; those in `backward` point the other way.
    """

    layers: list[list[Waypoint]]
    routes: list[list[Waypoint]]
    backward: set[int]


def arrange(flows: Sequence[Flow]) -> Arrangement:
    """Put the blocks in layers, so that flows run one way and few of them cross."""
    if not 0 < len(flows) <= MOST_FLOWS:
        raise refusal(
            "bad-flows", N_("A functional diagram has 1 to {most} flows."), most=MOST_FLOWS
        )
    backward = _feedback(flows)
    ends = [flow[1::-1] if n in backward else flow[:2] for n, flow in enumerate(flows)]
    layer = _layers(ends)
    routes: list[list[Waypoint]] = [
        [
            one,
            *((n, at) for at in range(layer[one] + 1, max(layer[other], layer[one] + 2))),
            other,
        ]
        for n, (one, other) in enumerate(ends)
    ]
    layers = defaultdict[int, list[Waypoint]](list)
    for stop in dict.fromkeys(stop for route in routes for stop in route):
        layers[layer[stop] if isinstance(stop, str) else stop[1]].append(stop)
    ordered = [layers[at] for at in range(max(layers) + 1)]
    _untangle(ordered, routes)
    return Arrangement(ordered, routes, backward)


def horizontal_positions(
    plan: Arrangement, room: Callable[[Waypoint], float]
) -> dict[Waypoint, float]:
    """The middle of each stop: in line with its neighbours, as far as the `room` of each allows."""
    from scipy.optimize import isotonic_regression

    beside = defaultdict[Waypoint, list[Waypoint]](list)
    for one, other in (pair for route in plan.routes for pair in pairwise(route)):
        beside[one].append(other)
        beside[other].append(one)
    sizes = [np.array([room(stop) for stop in layer]) for layer in plan.layers]
    packed = [np.cumsum(each) - each / 2 for each in sizes]
    middles = dict.fromkeys(beside, 0.0)
    for _sweep in range(5 * _SWEEPS):
        for layer, least in zip(plan.layers, packed, strict=True):
            wanted = np.array([fmean(middles[each] for each in beside[stop]) for stop in layer])
            middles |= zip(layer, isotonic_regression(wanted - least).x + least, strict=True)
    left = min(middle - room(stop) / 2 for stop, middle in middles.items())
    return {stop: float(round(middle - left)) for stop, middle in middles.items()}


def _feedback(flows: Sequence[Flow]) -> set[int]:
    """The flows that close a loop with those listed before them."""
    feeds, found = defaultdict[str, set[str]](set), set[int]()
    for n, (source, target, _carries) in enumerate(flows):
        reached = {target}
        while more := {each for block in reached for each in feeds[block]} - reached:
            reached |= more
        if source in reached:
            found.add(n)
        else:
            feeds[source].add(target)
    return found


def _layers(ends: Sequence[Sequence[str]]) -> dict[str, int]:
    before: dict[str, list[str]] = {name: [] for pair in ends for name in pair}
    after: dict[str, list[str]] = {name: [] for name in before}
    for one, other in ends:
        if one != other:
            before[other].append(one)
            after[one].append(other)
    layer: dict[str, int] = {}
    for name in TopologicalSorter(before).static_order():
        layer[name] = max((layer[each] + 2 for each in before[name]), default=0)
    # A supply stands beside the first thing that it feeds.
    for name in before:
        if after[name] and not before[name]:
            layer[name] = min(layer[each] for each in after[name]) - 2
    return layer


def _untangle(layers: list[list[Waypoint]], routes: list[list[Waypoint]]) -> None:
    """Sort each layer by where its neighbours stand, to and fro, so that few flows cross."""
    left, right = (
        defaultdict[Waypoint, list[Waypoint]](list),
        defaultdict[Waypoint, list[Waypoint]](list),
    )
    for one, other in (pair for route in routes for pair in pairwise(route)):
        left[other].append(one)
        right[one].append(other)

    def spread(layer: list[Waypoint]) -> dict[Waypoint, float]:
        return {stop: n - len(layer) / 2 for n, stop in enumerate(layer)}

    height = {stop: at for layer in layers for stop, at in spread(layer).items()}
    for sweep in range(_SWEEPS + 1):
        order, beside = (layers[::-1], right) if sweep % 2 else (layers, left)
        for layer in order:
            pull = {stop: fmean(height[each] for each in beside[stop] or [stop]) for stop in layer}
            layer.sort(key=pull.__getitem__)
            height |= spread(layer)
