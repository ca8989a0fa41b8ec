"""The risk of acting on a bound that is worked out afresh again and again."""

import numpy as np
from scipy import special

_RUNS, _MOST_LOOKS = 10_000, 240


def repeated_look_risk(length: float, looks: int, confidence: float) -> float:
    """The chance that a one-sided lower bound lies above the true MTBF at any of even `looks`.

    It is also the buyer's risk of a fixed-duration test that may be ended at any of them. The
    chance is from a seeded simulation, and good to about 0.01.

    Args:
        length: The running by the last look, in true MTBFs.
        looks: How many looks there are.
        confidence: Of the bound, as a fraction.
    """
    looks = min(looks, _MOST_LOOKS)
    random, step = np.random.default_rng(0), min(length, 1e12) / looks
    failures, misled = np.zeros(_RUNS, dtype=np.int64), np.zeros(_RUNS, dtype=bool)
    for look in range(1, looks + 1):
        failures += random.poisson(step, _RUNS)
        counts, back = np.unique(failures, return_inverse=True)
        misled |= (special.pdtr(counts, step * look) <= 1 - confidence)[back]
    return float(misled.mean())
