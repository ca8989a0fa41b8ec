"""Block diagrams beside repyability's. Each time covers building one and solving it at 100 ages."""

import sys
from itertools import pairwise, product

import numpy as np
import repyability
import surpyval
from timing import report, timed

from railrams import Diagram, Group, Item, Link, Network, Weibull

AGES = np.linspace(1, 300, 100)


def scale(n):
    return 1000.0 + n


def our_pairs(blocks):
    items = [Item(str(n), Weibull(1.5, scale(n))) for n in range(blocks)]
    return Diagram(Group("", [Group("", items[n : n + 2], "any") for n in range(0, blocks, 2)]))


def their_pairs(blocks):
    stages = [["in"], *([n, n + 1] for n in range(0, blocks, 2)), ["out"]]
    edges = [edge for one, other in pairwise(stages) for edge in product(one, other)]
    return repyability.NonRepairableRBD(edges, dict(enumerate(MODELS[:blocks]))).sf(AGES)


def ladder():
    rails = [["in", *(f"{side}{n}" for n in range(9)), "out"] for side in "ab"]
    rungs = [(f"a{n}", f"b{n}") for n in range(9)]
    return [*pairwise(rails[0]), *pairwise(rails[1]), *rungs, ("in", "a0")]


def our_ladder():
    links = [Link(Item(str(n), Weibull(1.5, scale(n))), *ends) for n, ends in enumerate(ladder())]
    return Diagram(Network("", links)).reliability(AGES)


def their_ladder():
    links = {n: (*ends, MODELS[n]) for n, ends in enumerate(ladder())}
    return repyability.Network(links, "in", "out").sf(AGES)


def everything(blocks):
    diagram = our_pairs(blocks)
    return diagram.reliability(AGES), diagram.mttf, diagram.importance(100), diagram.cut_sets()


if __name__ == "__main__":
    MODELS = [surpyval.Weibull.from_params([scale(n), 1.5]) for n in range(200)]
    met = []
    for work, ours, theirs in (
        ("200 blocks", lambda: our_pairs(200).reliability(AGES), lambda: their_pairs(200)),
        ("A ladder of 30 blocks", our_ladder, their_ladder),
    ):
        (seconds, found), (peer, expected) = timed(ours), timed(theirs)
        np.testing.assert_allclose(found, expected, rtol=1e-9)
        met.append(report(work, seconds, {"repyability": peer}, 1))
    seconds, _found = timed(lambda: everything(5000))
    print(f"5,000 blocks, with MTTF, importance and cut sets: {seconds:.2f} s (target 1 s)")
    sys.exit(not all(met) or seconds > 1)
