"""A network as a chain of decisions, one link at a time.

Only the nodes that have both decided and undecided links matter to what follows, so a state is how
those are joined. Long, narrow networks have few states.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from railrams.language import N_
from railrams.notes import refusal
from railrams.system.diagrams.blocks import SINK, SOURCE, Link, Network

CUT, JOINED = 0, 1


class Stage(NamedTuple):
    """The decision on one link.

    For each state, where it goes if the link works and if it fails.

    A target is `CUT`, `JOINED`, or 2 more than a state's place in the next stage.
    """

    link: Link
    moves: list[tuple[int, int]]


def _neighbours(network: Network) -> dict[str, dict[str, None]]:
    beside = defaultdict[str, dict[str, None]](dict)
    for _block, one, other in network.links:
        beside[one][other] = beside[other][one] = None
    return beside


def distances(network: Network) -> dict[str, int]:
    """The links from the source to each node that it reaches, nearest first."""
    beside, reached, far = _neighbours(network), [SOURCE], {SOURCE: 0}
    for node in reached:
        for other in beside[node]:
            if other not in far:
                far[other] = far[node] + 1
                reached.append(other)
    return far


def _in_order(network: Network) -> list[Link]:
    """The links, checked and sorted outwards from the source, which keeps the open nodes few."""
    rank = {node: n for n, node in enumerate(distances(network))}
    if SINK not in rank:
        template = N_('No path of links leads from the node "in" to the node "out".')
        raise refusal("bad-network", template)
    # Most likely a misspelt node, which would quietly take a path away.
    dead_ends = [
        node
        for node, others in _neighbours(network).items()
        if node not in (SOURCE, SINK) and (node not in rank or len(others.keys() - {node}) < 2)
    ]
    if dead_ends:
        template = N_("These nodes lead nowhere, so check their spelling: {names}.")
        raise refusal("bad-network", template, names=dead_ends)
    return sorted(network.links, key=lambda link: sorted((rank[link.one], rank[link.other])))


def stages(network: Network, spend: Callable[[int], None]) -> list[Stage]:
    """Turn a network into one stage for each link.

    `spend` is told of the work done, and may refuse more.
    """
    links = _in_order(network)
    last = {node: n for n, link in enumerate(links) for node in link[1:]}
    # Each open node has a label: 0 if joined to the source, 1 to the sink, else its own group's.
    nodes, found = [SOURCE, SINK], list[Stage]()
    current: list[tuple[int, ...]] = [(0, 1)]
    for n, link in enumerate(links):
        new = [node for node in dict.fromkeys(link[1:]) if node not in nodes]
        nodes += new
        one, other = nodes.index(link.one), nodes.index(link.other)
        kept = [at for at, node in enumerate(nodes) if last[node] > n]
        following: dict[tuple[int, ...], int] = {}
        moves = []
        spend(len(current) * (1 + len(nodes) // 8))
        for state in current:
            apart = (*state, *range(len(nodes) + 2, len(nodes) + 2 + len(new)))
            low, high = sorted((apart[one], apart[other]))
            together = tuple(low if label == high else label for label in apart)
            works = JOINED if (low, high) == (0, 1) else _target(together, kept, following)
            moves.append((works, _target(apart, kept, following)))
        found.append(Stage(link, moves))
        nodes, current = [nodes[at] for at in kept], list(following)
    return found


def _target(labels: tuple[int, ...], kept: list[int], states: dict[tuple[int, ...], int]) -> int:
    names = {0: 0, 1: 1}
    state = tuple(names.setdefault(labels[at], len(names)) for at in kept)
    if 0 not in state or 1 not in state:
        return CUT
    return states.setdefault(state, len(states) + 2)
