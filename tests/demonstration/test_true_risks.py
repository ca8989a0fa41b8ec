import numpy as np
import pytest
from scipy import stats

from railrams import AssurancePlan, standard_plan
from railrams.demonstration import clustered
from railrams.demonstration.repeated_looks import repeated_look_risk


def test_a_fixed_plans_risks_with_clusters_are_those_of_a_plain_sum():
    def accepts(mtbf):
        # Clusters average two failures, so k of them hold k plus a negative binomial count.
        k = np.arange(1, 37)
        faults = stats.poisson(45 / mtbf / 2)
        return faults.pmf(0) + faults.pmf(k) @ stats.nbinom.cdf(36 - k, k, 0.5)

    found = clustered.risks(standard_plan("IX-D"), 3)
    assert found == pytest.approx((1 - accepts(1.5), accepts(1)))


def test_a_sequential_plans_risk_with_clusters_agrees_with_simulation():
    plan, random = standard_plan("III-D"), np.random.default_rng(1)
    accepted = []
    for faults in random.poisson(plan.longest / 2, 2000):
        times = np.repeat(random.uniform(0, plan.longest, faults), random.geometric(0.5, faults))
        accepted.append(plan.judge(times, plan.longest).decision == "accept")
    assert clustered.risks(plan, 3).beta == pytest.approx(np.mean(accepted), abs=0.03)


def test_an_assurance_test_sees_only_the_clusters():
    plan = AssurancePlan(run=1, window=2)
    expected = plan.performance(2).accept_probability
    assert clustered.risks(plan, 3).beta == pytest.approx(expected, abs=0.02)


def test_two_looks_have_the_risk_that_is_worked_out_by_hand():
    # At 90%, up to 1 failure passes after 5 MTBFs, and up to 5 after 10.
    half, first = stats.poisson(5), np.arange(2, 6)
    expected = half.cdf(1) + half.pmf(first) @ half.cdf(5 - first)
    assert repeated_look_risk(10, 2, 0.9) == pytest.approx(expected, abs=0.01)
