"""The rule of the decision: keep what is done, unless a change wins under every open account."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from railrams.life.estimates import Estimate
from railrams.life.lifetimes import Flags, Floats
from railrams.life.rivals.rival_models import Rival

# A change must save this share of the cost, and have no greater chance than this of losing.
WORTH_A_CHANGE, MOST_CHANCE_OF_LOSS = 0.01, 0.1
# Inspecting more often is on the safe side, and is easily undone.
_FOR_MORE_INSPECTIONS = 0.2
# An interval is supported while it costs at most this much more than the one advised.
_SUPPORTED = 0.05


class Plan(NamedTuple):
    """The places of an inspection interval and of a replacement age, each in rising order."""

    interval: int
    age: int


class Comparison:
    """Every candidate plan under every rival. `costs` is by rival, draw, interval and age."""

    def __init__(self, rivals: Sequence[Rival], costs: Floats) -> None:
        self.rivals, self._costs = rivals, costs
        self._weights = np.array([each.weight for each in rivals])
        self._open = np.array([each.is_open for each in rivals])
        self.by_rival = costs.mean(axis=1)
        self.expected = np.tensordot(self._weights, self.by_rival, axes=1)

    def _draws(self, plan: Plan) -> Floats:
        return self._costs[:, :, plan.interval, plan.age]

    def chances_of_loss(self, against: Plan) -> Floats:
        loses = self._costs > self._draws(against)[:, :, None, None]
        return np.tensordot(self._weights, loses.mean(axis=1), axes=1)

    def wins(self, against: Plan) -> Flags:
        """Which plans are worth a change from this one."""
        saving = self.by_rival[:, against.interval, against.age, None, None] - self.by_rival
        worth = self.expected < (1 - WORTH_A_CHANGE) * self.expected[against]
        most = np.full(worth.shape, MOST_CHANCE_OF_LOSS)
        most[: against.interval, against.age] = _FOR_MORE_INSPECTIONS
        sure = self.chances_of_loss(against) <= most
        return np.asarray(worth & sure & (saving[self._open] > 0).all(axis=0))

    def cheapest(self, among: Flags) -> Plan | None:
        if not among.any():
            return None
        best = np.where(among, self.expected, np.inf).argmin()
        return Plan(*map(int, np.unravel_index(best, among.shape)))

    def choose(self, kept: Plan, allowed: Flags) -> Plan:
        """The best of the plans that win, in which each of two changes wins by itself."""
        wins = self.wins(kept) & allowed
        interval, age = np.indices(wins.shape)
        singles = (self.cheapest(wins & each) for each in (interval == kept[0], age == kept[1]))
        one = min([kept, *filter(None, singles)], key=lambda plan: self.expected[plan])
        return self.cheapest(wins & self.wins(one)) or one

    def cost(self, plan: Plan) -> Estimate:
        """The expected cost, with a range that holds 90%."""
        return self._with_range(self._draws(plan))

    def saving(self, plan: Plan, against: Plan) -> Estimate:
        return self._with_range(self._draws(against) - self._draws(plan))

    def _with_range(self, draws: Floats) -> Estimate:
        weights = np.repeat(self._weights, draws.shape[1])
        ends = np.quantile(draws.ravel(), [0.05, 0.95], weights=weights, method="inverted_cdf")
        return Estimate.of(float(self._weights @ draws.mean(axis=1)), *ends)

    def supported(self, plan: Plan) -> tuple[Flags, Flags]:
        """The intervals, and the ages, that cost little more with the other as in the plan."""
        fine = self.expected <= (1 + _SUPPORTED) * self.expected[plan]
        return fine[:, plan.age], fine[plan.interval]
