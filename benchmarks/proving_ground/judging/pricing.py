"""The true long-run cost, for one item and one day, and the true risks of a policy.

Every policy is priced by renewal and reward on the same quasi-random lives, so that two prices
differ by the policies alone. Three things are approximate. A defect arises at a random point
between two inspections, unless the part is renewed only at them. Weather counts by its usual
level. An interval in days on a part that wears by distance counts at the fleet's mean pace.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from math import inf

import numpy as np
from scipy import signal
from scipy.stats import qmc

from proving_ground.depots.kind import RELAPSE_DAYS, YEAR, Kind, Policy
from proving_ground.depots.laws import Array, Law

# Never overhauling a worsening item has no long-run cost, so it is priced over an asset's life.
# So is never testing a hidden function.
ASSET_LIFE = 30 * YEAR
BLOCK_STEPS = 1000


@dataclass(frozen=True)
class Price:
    cost: float
    items_failing: float  # The share of items that fail before they are replaced.
    defects_failing: float  # The share of defects that fail before they are found.
    time_failed: float  # The share of the time that a latent failure lies unseen.


@dataclass(frozen=True)
class _Lives:
    """Lives with no planned replacement. Each array has a row for each class of asset."""

    length: Array
    fails_at: Array  # Infinite if the item does not fail chargeably.
    down_at: Array  # As that, but damage counts.
    found: Array


def price(kind: Kind, policy: Policy) -> Price:
    if kind.truth.repairable:
        return _repaired(kind, policy)
    truth, costs = kind.truth, kind.costs
    every, inspecting = policy.inspect_every, _inspecting(kind, policy)
    if truth.latent and kind.consequence != "hidden":
        # The whole asset's examination goes on, whatever is advised for this part.
        every, inspecting = kind.in_force.inspect_every, 0
    lives, limit = _lives(kind, every), policy.replace_at or inf
    failed, ended = lives.fails_at < limit, lives.length < limit
    found = ended & (lives.found > 0)
    relapses = truth.relapse / (1 - truth.relapse)
    first_failures, finds = failed.mean(axis=1), found.mean(axis=1)
    failures = first_failures * (1 + relapses)
    used = np.minimum(lives.length, limit)
    cycle = used.mean(axis=1) + first_failures * relapses * RELAPSE_DAYS
    if policy.in_blocks and policy.replace_at:
        each = costs.failure * (1 + relapses) * failed + costs.preventive * found
        spent = np.array([_in_block(*row, limit) for row in zip(lives.length, each, strict=True)])
        cost = (costs.preventive + spent) / limit
    else:
        # Damage costs the same under every policy, so it is left out.
        planned = (~ended & ~failed).mean(axis=1)
        cost = (costs.failure * failures + costs.preventive * (finds + planned)) / cycle
    failure_rate = (failures / cycle).sum()
    return Price(
        float(cost.mean()) + inspecting,
        float(failure_rate / ((1 + first_failures * relapses) / cycle).sum()),
        float(failure_rate / max(((failures + finds) / cycle).sum(), 1e-300)),
        float((np.maximum(used - lives.down_at, 0).mean(axis=1) / cycle).mean()),
    )


@cache
def best_policy(kind: Kind, may_stretch: bool = True) -> Policy:
    """The cheapest policy, on grids fine enough to come within about 0.2% of its cost."""
    now = kind.in_force
    intervals = {now.inspect_every}
    if kind.truth.delay:
        intervals |= {None, *np.geomspace(2, 2 * YEAR, 48).tolist()}
    candidates = [now]
    for every in sorted(intervals, key=lambda interval: interval or inf):
        if may_stretch or not Policy(now.replace_at, every).stretches(now):
            longest = None if may_stretch else now.replace_at
            candidates.append(Policy(longest, every))
            candidates.append(Policy(_best_age(kind, every, longest or ASSET_LIFE), every))
    costs = np.array([price(kind, policy).cost for policy in candidates])
    # Of those that tie, the first is the plainest.
    return candidates[int(np.argmax(costs <= costs.min() * 1.0005))]


def _best_age(kind: Kind, every: float | None, longest: float) -> float:
    ages, costs = np.geomspace(10, longest, 400), kind.costs
    if kind.truth.repairable:
        return min(ages.tolist(), key=lambda age: _repaired(kind, Policy(age)).cost)
    lives, total = _lives(kind, every), np.zeros(len(ages))
    for length, fails_at in zip(np.sort(lives.length), np.sort(lives.fails_at), strict=True):
        ended = np.searchsorted(length, ages)
        used = np.concatenate([[0], length.cumsum()])[ended] + ages * (len(length) - ended)
        failed = np.searchsorted(fails_at, ages)
        failures = failed / (1 - kind.truth.relapse)
        total += (costs.failure * failures + costs.preventive * (len(length) - failed)) / used
    return float(ages[total.argmin()])


def _inspecting(kind: Kind, policy: Policy) -> float:
    return kind.costs.inspection / policy.inspect_every if policy.inspect_every else 0


def _repaired(kind: Kind, policy: Policy) -> Price:
    span, costs = min(policy.replace_at or inf, ASSET_LIFE), kind.costs
    failures = kind.truth.onset.cumulative_hazard(span / np.array(kind.truth.asset_scales))
    cost = (costs.preventive * (span < ASSET_LIFE) + costs.failure * failures.mean()) / span
    failing = float(-np.expm1(-failures).mean())
    return Price(float(cost) + _inspecting(kind, policy), failing, 1, 0)


def _in_block(length: Array, cost: Array, block: float) -> float:
    """What one position spends between two blocks, by the renewal equation."""
    steps = np.minimum(np.rint(length / block * BLOCK_STEPS), BLOCK_STEPS + 1).astype(int)
    ending = np.bincount(steps, minlength=BLOCK_STEPS + 2)[:-1] / len(length)
    spending = np.bincount(steps, cost, minlength=BLOCK_STEPS + 2)[:-1] / len(length)
    ending[0] -= 1
    return float(signal.lfilter([1], -ending, spending).sum())


@cache
def _uniforms() -> Array:
    return np.ascontiguousarray(qmc.Sobol(7, seed=1).random_base2(16).T)


@lru_cache(maxsize=8)
def _ages(law: Law | None, column: int) -> Array:
    uniform = _uniforms()[column]
    return law.age_at(-np.log1p(-uniform)) if law else np.full(len(uniform), inf)


@lru_cache(maxsize=4)
def _lives(kind: Kind, every: float | None) -> _Lives:
    truth = kind.truth
    phase, warned, seen = _uniforms()[2:5]
    onset = np.outer(truth.asset_scales, _ages(truth.onset, 0))
    delay = np.where(warned >= truth.sudden, _ages(truth.delay, 1), 0) if truth.delay else 0
    fails = np.minimum(onset + delay, _ages(truth.other_mode, 5))
    down = np.minimum(fails, _ages(truth.damage, 6))
    found_at = np.full_like(onset, inf)
    if every:
        first = every * np.ceil(onset / every) if truth.latent else onset + every * phase
        misses = np.floor(np.log1p(-seen) / np.log1p(-min(truth.detection, 1 - 1e-12)))
        found_at = first + every * misses
    noticed = down
    if truth.latent:
        noticed = every * np.ceil(down / every) if every else np.maximum(down, ASSET_LIFE)
    found = found_at < down
    return _Lives(
        np.where(found, found_at, noticed),
        np.where(found | (down < fails), inf, fails),
        np.where(found, inf, down),
        found.astype(float),
    )
