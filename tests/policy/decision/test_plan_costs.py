import numpy as np
import pytest
from scipy import stats

from railrams import Weibull
from railrams.life.rivals.age_table import age_edges
from railrams.life.rivals.rival_models import DRAWS, Rival
from railrams.policy.decision.comparison import Comparison, Plan
from railrams.policy.decision.plan_costs import Cycle, Inspections, PlanCosts, Prices
from railrams.policy.decision.trial_plan import plan_trial
from railrams.policy.decision.warning_time import InspectedLog
from railrams.policy.spares.model_error import model_error

EDGES, NONE = age_edges(1500, 493.047, 446.658), np.zeros((1, 1))
RISES = np.diff(Weibull(2.5, 1000).cumulative_hazard(EDGES))[None]


def costs(cycle):
    return PlanCosts(cycle, Inspections.unchanged(), Prices(1, 5, 1)).of(0)[0]


def test_the_three_policies_cost_what_the_reference_gives():
    by_age, repaired = (build(EDGES, RISES, NONE) for build in (Cycle.by_age, Cycle.repaired))
    assert costs(by_age)[EDGES[1:] == 493.047] == pytest.approx(0.00346204, rel=1e-3)
    assert costs(by_age)[-1] == pytest.approx(5 / Weibull(2.5, 1000).mean(), rel=1e-3)
    assert costs(repaired)[EDGES[1:] == 446.658] == pytest.approx(0.00373141, rel=1e-5)
    blocks = by_age.in_blocks(EDGES, np.array([478.5, 1000]))
    assert costs(blocks) == pytest.approx([0.00364352, (1 + 5 * 0.702507) / 1000], rel=3e-3)


def inspected(sudden, random, defects=3000):
    """Simulated: inspections every 30 days, and warnings of 60 days on average or of none."""
    warnings = random.exponential(60, defects) * (random.random(defects) > sudden)
    fails_at = random.uniform(0, 30, defects) + warnings
    phases = fails_at[fails_at < 30] / 30
    return InspectedLog(30, defects - phases.size, phases.size, phases)


@pytest.mark.parametrize("sudden", [0, 0.1, 0.5])
def test_the_timing_of_failures_bounds_what_a_shorter_interval_misses(sudden):
    random, true = np.random.default_rng(1), sudden + (1 - sudden) * (1 + 6 * np.expm1(-1 / 6))
    upper = np.array([inspected(sudden, random).risk(10, 0.95)[1] for _run in range(40)])
    assert (upper > true).mean() >= 0.93
    assert np.median(upper) < sudden + (1 - sudden) * (1 + 2 * np.expm1(-1 / 2))


def test_a_longer_interval_gets_no_credit_for_warnings_that_the_log_has_not_seen():
    assert InspectedLog(30, 1000, 0, np.zeros(0)).risk(60, 0.95)[1] == pytest.approx(0.5, abs=0.002)


def chosen(*accounts):
    """Each account is its weight, whether it is open, and the cost of a change from 1."""
    rivals = [Rival("", weight, is_open, NONE) for weight, is_open, _cost in accounts]
    draws = np.array([np.tile([1, cost], (DRAWS, 1, 1)) for *_rest, cost in accounts])
    return Comparison(rivals, draws).choose(Plan(0, 0), np.ones((1, 2), bool)).age


def test_a_change_must_win_under_every_open_account_and_seldom_lose():
    assert chosen((0.95, True, 0.5), (0.05, False, 1.1)) == 1
    assert chosen((0.95, True, 0.5), (0.05, True, 1.1)) == 0
    assert chosen((0.8, True, 0.5), (0.2, False, 1.1)) == 0
    assert chosen((1, True, 0.995)) == 0


def test_a_trial_is_the_shortest_with_its_risks():
    assert plan_trial(0.01, 0.0001, 0.95, strict=True)[:2] == (299, 0)
    cases, allowed, false_pass, power = plan_trial(0.1, 0.04, 0.95, strict=False)
    assert stats.binom.cdf(allowed, cases - 1, 0.1) > 0.05 >= false_pass
    assert power == pytest.approx(stats.binom.cdf(allowed, cases, 0.04))
    assert power >= 0.8


def test_the_error_of_a_constant_rate_is_that_of_its_count():
    rates = np.random.default_rng(1).gamma(100, size=(4000, 1)) / 100 / 500
    error = model_error(EDGES, rates * np.diff(EDGES), np.linspace(0, 900, 50), 365, None)
    assert error == pytest.approx(0.1, rel=0.05)
