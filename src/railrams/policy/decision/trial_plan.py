"""How many cases a trial needs, and how many of them may fail."""

from typing import NamedTuple

import numpy as np
from scipy import special

# The chance with which a trial should pass if the step is as good as expected.
_POWER = 0.8
_MOST_ALLOWED = 200


class TrialPlan(NamedTuple):
    """Pass if at most `allowed` of the first `cases` fail, and stop at one more.

    `false_pass` is the chance of passing at the limit, and `chance_to_pass` that as expected.
    """

    cases: int
    allowed: int
    false_pass: float
    chance_to_pass: float


def plan_trial(limit: float, expected: float, confidence: float, *, strict: bool) -> TrialPlan:
    """The shortest trial that shows a share below `limit`. A `strict` one allows no failure."""
    for allowed in range(1 if strict else _MOST_ALLOWED):
        cases = int(np.ceil(special.bdtrin(allowed, 1 - confidence, limit) - 1e-9))
        chances = (float(special.bdtr(allowed, cases, share)) for share in (limit, expected))
        plan = TrialPlan(cases, allowed, *chances)
        if plan.chance_to_pass >= _POWER:
            break
    return plan
