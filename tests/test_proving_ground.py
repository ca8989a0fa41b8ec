"""The proving ground's prices are right, and the advice passes on its gravest depots."""

from dataclasses import replace
from math import exp, gamma

import numpy as np
import pytest
from proving_ground.depots.catalogue import KINDS
from proving_ground.depots.kind import Policy
from proving_ground.depots.simulation import FAILURES, deliver, simulate
from proving_ground.judging import criteria
from proving_ground.judging.pricing import price
from proving_ground.judging.scores import score
from proving_ground.trials import try_kind
from scipy import special


def test_age_replacement_has_its_closed_form():
    hazard = (400 / 1200) ** 3
    failing, used = 1 - exp(-hazard), 1200 * gamma(4 / 3) * special.gammainc(1 / 3, hazard)
    found = price(KINDS["wear-out"], Policy(400))
    assert found.cost == pytest.approx((100 + 1400 * failing) / used, rel=1e-3)
    assert found.items_failing == pytest.approx(failing, rel=1e-3)


def test_blocks_add_only_their_own_cost_where_nothing_ages():
    found = price(KINDS["no-ageing"], Policy(500, in_blocks=True))
    assert found.cost == pytest.approx(1 + 100 / 500, rel=2e-3)


def test_inspection_and_failure_finding_have_their_closed_forms():
    missed = price(KINDS["optimistic-warning"], Policy(None, 30)).defects_failing
    assert missed == pytest.approx(1 - (1 - exp(-0.5)) / 0.5, rel=3e-3)
    down = price(KINDS["hidden"], Policy(None, 90)).time_failed
    assert down == pytest.approx(1 - (1 - exp(-0.03)) / 0.03, rel=5e-3)


@pytest.mark.parametrize("name", ["overhauls", "inspection-misses", "recurring-and-worn"])
def test_a_long_simulation_costs_what_the_pricing_says(name):
    kind, random = KINDS[name], np.random.default_rng(0)
    kind = replace(kind, fleet=replace(kind.fleet, assets=100, positions=4, ages=(55000, 55001)))
    costs = kind.costs
    spent = sum(
        costs.failure if event.ending in FAILURES else costs.preventive
        for event in simulate(kind, deliver(kind, random), random)
        if event.day < 1
    )
    looks = costs.inspection / (kind.in_force.inspect_every or np.inf)
    assert spent / 400 / 55000 + looks == pytest.approx(price(kind, kind.in_force).cost, rel=0.04)


@pytest.mark.parametrize(
    "name",
    [
        "wear-out",
        "replacement-in-force",
        "inspection-in-force",
        "optimistic-warning",
        "sudden-defects",
        "hidden-untested",
        "safe-life-early-tail",
        "hot-summers",
        "early-and-worn",
    ],
)
def test_the_advice_is_safe_to_follow(name):
    scores = [score(KINDS[name], try_kind(KINDS[name], runs=4, seed=0))]
    assert [each for each in criteria.criteria(scores) if each.misses] == []
