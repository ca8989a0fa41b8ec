import random
from itertools import combinations, pairwise, product
from math import gamma, prod

import numpy as np
import pytest
from scipy import integrate, stats

from railrams import (
    ColdStandby,
    Diagram,
    Exponential,
    Group,
    InputError,
    Item,
    Link,
    Loglogistic,
    MarkovChain,
    Network,
    Weibull,
)


def works(block, up):
    if isinstance(block, Item):
        return block.name in up
    if isinstance(block, Group):
        return sum(works(member, up) for member in block.members) >= block.least
    live, reached = [set(link[1:]) for link in block.links if works(link.block, up)], {"in"}
    for _link in live:
        reached = reached.union(*(ends for ends in live if ends & reached))
    return "out" in reached


def random_block(dice, items, depth):
    kind = dice.random()
    if not depth or (depth < 3 and kind < 0.3):
        return dice.choice(items)
    if kind < 0.7:
        members = [random_block(dice, items, depth - 1) for _n in range(dice.randint(2, 4))]
        return Group("", members, dice.randint(1, len(members)))
    nodes = ["in", *"abc"[: dice.randint(1, 3)], "out"]
    ends = [*pairwise(nodes), *(dice.choices(nodes, k=2) for _n in range(4))]
    dice.shuffle(ends)
    return Network("", [Link(random_block(dice, items, min(depth - 1, 1)), *each) for each in ends])


@pytest.mark.parametrize("seed", range(88))
def test_a_random_diagram_equals_enumeration(seed):
    dice = random.Random(seed)
    items = [
        Item(str(n), Weibull(dice.uniform(0.5, 3), 10 ** dice.uniform(0, 3)), dice.uniform(0, 9))
        for n in range(2 + seed % 11)
    ]
    top = random_block(dice, items, 3)
    diagram = Diagram(top)
    names = [item.name for item in diagram.items]
    states = np.array(list(product((True, False), repeat=len(names))))
    good = np.array([works(top, set(np.array(names)[state])) for state in states])

    def chance(failing, outcome=False):
        return np.where(states, 1 - failing, failing).prod(axis=1)[good == outcome].sum()

    failing = np.array([item.life.unreliability(5) for item in diagram.items])
    assert diagram.unreliability(5) == pytest.approx(chance(failing), rel=1e-11, abs=0)
    assert diagram.reliability(5) == pytest.approx(chance(failing, True), rel=1e-9, abs=1e-15)
    down = np.array([item.mttr / (item.mttr + item.life.mean()) for item in diagram.items])
    assert diagram.unavailability == pytest.approx(chance(down), rel=1e-9, abs=0)
    for each in diagram.importance(5):
        own = np.array(names) == each.item
        turns = chance(np.where(own, 1, failing)) - chance(np.where(own, 0, failing))
        assert each.birnbaum == pytest.approx(turns, abs=1e-13)
    cuts = {frozenset(np.array(names)[~state]) for state in states[~good]}
    least = {cut for cut in cuts if not any(cut - {name} in cuts for name in cut)}
    found = diagram.cut_sets()
    assert (set(map(frozenset, found)), diagram.cut_set_count) == (least, len(least))
    assert list(map(len, found)) == sorted(map(len, least))


def test_a_tiny_chance_of_failure_keeps_its_digits():
    items = [Item(str(n), Exponential(1e6)) for n in range(4)]
    pairs = Group("", [Group("", items[:2], "any"), Group("", items[2:], "any")])
    pair = np.expm1(-1e-6) ** 2
    assert Diagram(pairs).unreliability(1) == pytest.approx(2 * pair - pair**2, rel=1e-14, abs=0)


def test_three_in_parallel():
    items = [Item(str(n), Exponential(1000 / n)) for n in (1, 2, 3)]
    assert Diagram(Group("", items, "any")).mttf == pytest.approx(3650 / 3, rel=1e-10)


@pytest.mark.parametrize("shape", [0.3, 1, 3, 50])
@pytest.mark.parametrize("scale", [1e-6, 1, 1e9])
def test_the_mttf_of_weibulls_in_series(shape, scale):
    diagram = Diagram(Group("", [Item(str(n), Weibull(shape, scale)) for n in range(7)]))
    exact = scale * 7 ** (-1 / shape) * gamma(1 + 1 / shape)
    assert diagram.mttf == pytest.approx(exact, rel=1e-9, abs=0)


def test_a_life_with_no_mean_gives_no_mttf():
    assert Diagram(Item("a", Loglogistic(0, 1.2))).mttf is None


def test_like_spares_in_cold_standby_have_a_gamma_life():
    diagram, ages = (
        Diagram(Item("a", ColdStandby([Exponential(100)] * 3))),
        np.geomspace(1e-3, 1e4, 30),
    )
    assert diagram.unreliability(ages) == pytest.approx(
        stats.gamma.cdf(ages / 100, 3), rel=1e-11, abs=0
    )
    assert diagram.reliability(ages) == pytest.approx(
        stats.gamma.sf(ages / 100, 3), rel=1e-11, abs=0
    )


@pytest.mark.parametrize("rates", [(1, 2), (1e-9, 1), (3e-4, 1e-4)])
def test_unlike_spares_add_their_lives(rates):
    diagram, age = (
        Diagram(Item("a", ColdStandby([Exponential(1 / r) for r in rates]))),
        2 / max(rates),
    )
    first, second = (stats.expon(scale=1 / rate) for rate in rates)
    failed = integrate.quad(lambda x: first.pdf(x) * second.cdf(age - x), 0, age)[0]
    assert diagram.unreliability(age) == pytest.approx(failed, rel=1e-9, abs=0)
    assert diagram.mttf == pytest.approx(sum(rates) / prod(rates), rel=1e-9)


def test_cut_sets_are_counted_where_they_cannot_be_listed():
    items = [Item(str(n), Exponential(1)) for n in range(60)]
    chains = Group("", [Group("", items[n : n + 4]) for n in range(0, 60, 4)], "any")
    assert Diagram(chains).cut_set_count == 4**15


def test_a_tangled_network_is_refused():
    ends = combinations(["in", *map(str, range(20)), "out"], 2)
    links = [Link(Item(str(each), Exponential(1)), *each) for each in ends]
    with pytest.raises(InputError, match="200,000 steps"):
        Diagram(Network("", links))


@pytest.mark.parametrize("count", [2, 20])
def test_the_convolution_of_spares_matches_the_gamma_life(count):
    diagram, ages = (
        Diagram(Item("a", ColdStandby([Weibull(1, 100)] * count))),
        np.geomspace(0.01, 2000, 40),
    )
    assert diagram.unreliability(ages) == pytest.approx(
        stats.gamma.cdf(ages / 100, count), rel=1e-6, abs=0
    )


def test_spares_that_wear_out_match_simulation():
    units, random = (
        [Weibull(8, 300), Weibull(0.6, 100), Weibull(2.5, 700)],
        np.random.default_rng(2),
    )
    lives = sum(unit.scale * random.weibull(unit.shape, 1_000_000) for unit in units)
    diagram, ages = Diagram(Item("a", ColdStandby(units))), np.array([500, 1000, 2000])
    assert diagram.reliability(ages) == pytest.approx(
        (lives[:, None] > ages).mean(axis=0), abs=0.002
    )
    assert diagram.mttf == pytest.approx(sum(unit.mean() for unit in units), rel=1e-6)


def test_the_availability_of_like_spares_matches_their_chain():
    rates = {(str(n), str(n + 1)): 0.01 for n in range(3)} | {
        (str(n), str(n - 1)): n / 20 for n in (1, 2, 3)
    }
    diagram = Diagram(Item("a", ColdStandby([Exponential(100)] * 3), mttr=20))
    assert diagram.unavailability == pytest.approx(MarkovChain(rates).steady_state()["3"])
