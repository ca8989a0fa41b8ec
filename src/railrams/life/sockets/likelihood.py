"""The log-likelihood of sockets under a life distribution.

Each failure counts by the hazard of its position, given that position's named removals; one that
names none, by the sum over the positions that it may have been at. Where every failure is named,
that is the exact likelihood. Where none is, it is that of a Poisson process at the renewal density,
and `exact` takes its place if the work allows.
"""

import numpy as np

from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import allow_infinities
from railrams.life.sockets.exact import ExactTerms, in_pieces
from railrams.life.sockets.naming import by_naming, named_share, without_names
from railrams.life.sockets.renewal_rates import CELLS_A_STAY, Life, RenewalRates
from railrams.life.sockets.sockets import Sockets, candidates, sums_by

# Products for one value of the exact likelihood. A fit takes about a hundred values.
USUAL_WORK = 250_000
# Below this share, the names tell less than the exact recursion does without them.
_FEW_NAMES = 0.3
_MOST_EXACT_FAILURES = 3000


class RateTerms:
    """The log-likelihood of each pool, from the hazards of its positions."""

    def __init__(self, sockets: Sockets, stay: float, pools: int, cells: int) -> None:
        spells, removals = sockets.spells.gathered()[0], sockets.unplaced[sockets.unplaced.failed]
        rates = self._rates = RenewalRates.covering(sockets, named_share(sockets), stay, cells)
        self._spells, self._removals, self._pools = spells, removals, pools
        unseen, end = spells.unseen, spells.end - spells.start
        entry, working = (
            spells.entry - spells.start,
            np.maximum(spells.working, spells.entry) - spells.start,
        )
        self._watched = rates.cumulative(unseen, entry, working)
        self._exact = np.flatnonzero(spells.failed & (working >= end))
        self._hidden = np.flatnonzero(spells.failed & (working < end))
        self._rate = rates.rate(unseen[self._exact], end[self._exact])
        self._within = rates.cumulative(*(each[self._hidden] for each in (unseen, working, end)))
        spell, removal = candidates(spells, removals)
        start = spells.start[spell]
        run = removals.at[removal] - start
        since = np.maximum(removals.working[removal], spells.entry[spell]) - start
        exact, unseen = since >= run, unseen[spell]
        self._shares = [
            (removal[rows], spells.count[spell[rows]], lookup)
            for rows, lookup in (
                (exact, rates.rate(unseen[exact], run[exact])),
                (~exact, rates.cumulative(unseen[~exact], since[~exact], run[~exact])),
            )
            if rows.any()
        ]

    def by_pool(self, life: Life) -> Floats:
        curves, spells, named = self._rates.curves(life), self._spells, self._rates.named
        logs = -spells.count * self._watched(curves)
        if self._exact.size:
            logs[self._exact] += np.log(self._rate(curves))
        if self._hidden.size:
            within = self._within(curves)
            # The position's unnamed failures were at risk for about half of that interval.
            logs[self._hidden] += (
                np.log(-np.expm1(-named * within) / named) - (1 - named) * within / 2
            )
        total = sums_by(spells.pool, logs, self._pools)
        if size := len(self._removals):
            rate = sum(np.bincount(at, n * lookup(curves), size) for at, n, lookup in self._shares)
            total += np.bincount(self._removals.pool, np.log(rate), self._pools)
        return total


class SocketLikelihood:
    """The log-likelihood of some sockets, in terms that add up over their pools.

    Unless it `is_exact`, it leaves out how a pool's failures depend on each other. Its maximum is
    still consistent, but its curvature is not the estimate's precision.
    """

    def __init__(
        self, sockets: Sockets, most_work: int = USUAL_WORK, *, coarse: bool = False
    ) -> None:
        """A `coarse` grid serves to rank distributions."""
        cells = CELLS_A_STAY // (1 + coarse)
        self.sockets, parts = sockets, by_naming(sockets)
        self.is_exact = len(parts) == 1
        self._terms: list[RateTerms | ExactTerms] = []
        for part in parts:
            few = named_share(part) < _FEW_NAMES and not part.practice.repaired
            small = part.failures <= _MOST_EXACT_FAILURES * most_work / USUAL_WORK
            if few and small and (pieces := in_pieces(without_names(part), most_work)):
                self._terms.append(ExactTerms(pieces, sockets.usual_stay, sockets.pools))
                self.is_exact &= len(pieces) == 1
            else:
                self._terms.append(RateTerms(part, sockets.usual_stay, sockets.pools, cells))
                self.is_exact &= not len(part.unplaced) or part.practice.repaired

    @allow_infinities
    def by_pool(self, life: Life) -> Floats:
        return np.asarray(sum(each.by_pool(life) for each in self._terms))

    @allow_infinities
    def value(self, life: Life) -> float:
        """The log-likelihood; minus infinity where it cannot be computed."""
        total = float(self.by_pool(life).sum())
        return total if np.isfinite(total) else -np.inf
