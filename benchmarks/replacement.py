"""One Weibull age-replacement optimum, beside repyability's."""

import sys

import numpy as np
import surpyval
from repyability import NonRepairable
from timing import report, timed

import railrams


def ours():
    result = railrams.age_replacement(railrams.Weibull(2.5, 1000), 1, 5)
    assert result.band
    return result


def theirs():
    return NonRepairable(MODEL, planned_cost=1, unplanned_cost=5).find_optimal_replacement()


if __name__ == "__main__":
    MODEL = surpyval.Weibull.from_params([1000, 2.5])
    (seconds, result), (peer, age) = timed(ours), timed(theirs)
    np.testing.assert_allclose(result.curve.cost(float(age)), result.cost_rate, rtol=1e-8)
    sys.exit(not report("Weibull age optimum with its band", seconds, {"repyability": peer}, 10))
