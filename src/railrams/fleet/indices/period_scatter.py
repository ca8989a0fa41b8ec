"""The dispersion of failures that are known only as period totals."""

import numpy as np
from scipy import special

from railrams.fleet.history.events.clusters import LEAST_DISPERSION
from railrams.life.lifetimes import Floats

_SIGNIFICANT = 0.01
_LEAST_PAIRS = 3
# Neighbouring differences share a period, so each is worth this much of an independent one.
_WORTH = 2 / 3


def scatter(failures: Floats, running: Floats) -> float:
    """How many times more the periods vary than chance explains, or 1 if that is not clear.

    Each period is set against the next, so that a trend or a slow season counts for little.
    """
    both, run = failures[:-1] + failures[1:], running[:-1] + running[1:]
    kept = (both > 0) & (running[:-1] > 0) & (running[1:] > 0)
    if kept.sum() < _LEAST_PAIRS:
        return 1.0
    share, both = running[:-1][kept] / run[kept], both[kept]
    found = np.mean((failures[:-1][kept] - both * share) ** 2 / (both * share * (1 - share)))
    freedom = _WORTH * kept.sum()
    if found < LEAST_DISPERSION or special.chdtrc(freedom, freedom * found) > _SIGNIFICANT:
        return 1.0
    # One standard error more, since so few periods measure it roughly.
    return round(float(found * (1 + np.sqrt(2 / freedom))), 2)
