import pytest

from railrams import Exponential, Weibull, age_replacement
from railrams.policy.pace import Pace
from railrams.policy.replacement.policy_comparison import (
    LifeModel,
    study_replacement,
    yearly_totals,
)


def test_yearly_totals_of_a_fleet_that_runs_to_failure():
    policy = age_replacement(Exponential(100_000), 200, 1000)
    per_year = Pace(distance=400).per_year("distance")
    failures = 50 * 400 * 365.25 / 100_000
    expected = {"failures": failures, "planned": 0, "cost": 1000 * failures}
    assert yearly_totals(policy, per_year, 50) == pytest.approx(expected)
    assert yearly_totals(policy, Pace().per_year("distance"), 50) == {}


def test_a_least_reliability_has_a_cost_only_where_it_sets_the_interval():
    life = LifeModel(Weibull(2, 1000))
    binding, slack = (
        study_replacement(life, "minimal", 1, 4, min_reliability=least)
        for least in (0.9394130628134758, 0.5)
    )
    # The cost is 1 / t + 4 t / 1000^2: least at 500, and a quarter more at the limit of 250.
    assert (binding.cost_of_limit, slack.cost_of_limit) == (pytest.approx(0.25), None)
