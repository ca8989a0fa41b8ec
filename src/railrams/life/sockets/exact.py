"""The exact likelihood of like positions whose removals name none of them.

It is a recursion over which of the items fitted so far may still be in place. The states multiply
with an asset's removals, so a long record is cut into pieces, each taken as a log that starts late.
"""

from dataclasses import replace
from functools import cache, lru_cache
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from railrams.life.lifetimes import Flags, Floats
from railrams.life.sockets.renewal_rates import Curves, Life, RenewalRates
from railrams.life.sockets.sockets import Indices, Sockets, Spells, Unplaced, candidates, sums_by

_MOST_REMOVALS = 60
_PIECES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)
# With fewer removals than this in a piece, the recursion adds little to the rate alone.
_WORTH_A_PIECE = 3


class _Step(NamedTuple):
    """The states after a removal: which fittings are `present`, and the states they come from.

    It took one of the earlier fittings, each a column of `refitted`, or else one of the first
    items, and left those `untouched`. Where there is no such state, they point past the last.
    """

    present: Floats
    first_items: Floats
    refitted: Indices
    untouched: Indices


def _states(sockets: int, removals: int) -> list[tuple[int, ...]]:
    if not removals:
        return [()]
    earlier = (combinations(range(removals - 1), n) for n in range(min(sockets, removals)))
    return [(*kept, removals - 1) for each in earlier for kept in each]


@lru_cache(maxsize=256)
def _step(sockets: int, removals: int) -> _Step:
    before = {
        sum(1 << u for u in state): n for n, state in enumerate(_states(sockets, removals - 1))
    }
    states = _states(sockets, removals)
    present, sources = np.zeros((len(states), removals)), []
    for row, state in enumerate(states):
        present[row, list(state)] = 1
        kept = sum(1 << u for u in state[:-1])
        gone = [-1 if kept >> u & 1 else kept | 1 << u for u in range(removals - 1)]
        sources.append([before.get(mask, len(before)) for mask in (*gone, kept)])
    found = np.array(sources, dtype=np.intp)
    first_items = sockets - present.sum(axis=1, keepdims=True)
    return _Step(present, first_items, found[:, :-1].copy(), found[:, -1].copy())


@cache
def _work(sockets: int, removals: int) -> int:
    """The products that the recursion takes for one record."""
    if not removals:
        return 0
    states = sum(comb(removals - 1, n) for n in range(min(sockets, removals)))
    return _work(sockets, removals - 1) + states * removals


def in_pieces(sockets: Sockets, most_work: int) -> list[Sockets] | None:
    """Cut the records into as few equal pieces as the work allows, or None if they do not suit."""
    spells, practice = sockets.spells.gathered()[0], sockets.practice
    overlap = (np.diff(spells.pool) == 0) & (spells.entry[1:] < spells.end[:-1])
    if overlap.any() or spells.failed.any() or practice.interval or practice.repaired:
        return None
    whole = Sockets(replace(spells, start=spells.entry), sockets.unplaced, practice)
    low, high = whole.spans()
    # A failure that lies hidden across a cut would belong to neither piece.
    hidden = (sockets.unplaced.working < sockets.unplaced.at).any()
    for number in _PIECES[:1] if hidden else _PIECES:
        edges = [low + (high - low) * n / number for n in range(number)] + [high]
        pieces = [whole.between(edges[n], edges[n + 1]) for n in range(number)]
        sizes = np.concatenate([piece.spells.count for piece in pieces]).astype(np.intp)
        removals = np.concatenate([_removals(piece.spells, piece.unplaced) for piece in pieces])
        if number > 1 and removals @ removals < _WORTH_A_PIECE * removals.sum():
            return None
        kinds, counts = np.unique(np.column_stack([sizes, removals]), axis=0, return_counts=True)
        short = removals.max(initial=0) <= _MOST_REMOVALS
        if (
            short
            and sum(
                _work(*kind) * n for kind, n in zip(kinds.tolist(), counts.tolist(), strict=True)
            )
            <= most_work
        ):
            return pieces
    return None


def _removals(spells: Spells, unplaced: Unplaced) -> Indices:
    return np.bincount(candidates(spells, unplaced)[0], minlength=len(spells))


def ending(life: Life, working: Floats, age: Floats, failed: Flags) -> Floats:
    """The chance, or density, that a new item leaves at this age: by failure, or while sound."""
    reached = life.cumulative_hazard(np.maximum(working, 0))
    weight = life.hazard(np.maximum(age, 1e-300))
    if (hidden := working < age).any():
        within = -np.expm1(reached - life.cumulative_hazard(np.maximum(age, 0)))
        weight = np.where(hidden, within, weight)
    return np.fmax(np.where(age > 0, np.exp(-reached) * np.where(failed, weight, 1), 0), 0)


class FirstItems:
    """For the item that each spell began with, the chance that it leaves as `ending` tells."""

    def __init__(
        self, rates: RenewalRates, spells: Spells, working: Floats, at: Floats, failed: Flags
    ) -> None:
        unseen, run = spells.unseen, at - spells.start
        working = np.maximum(working - spells.start, 0)
        self._reached = rates.cumulative(unseen, np.zeros(run.size), working)
        self._exact = np.flatnonzero(failed & (working >= run))
        self._hidden = np.flatnonzero(failed & (working < run))
        self._rate = rates.rate(unseen[self._exact], run[self._exact])
        self._within = rates.cumulative(*(each[self._hidden] for each in (unseen, working, run)))

    def logs(self, curves: Curves) -> Floats:
        logs = -self._reached(curves)
        logs[self._exact] += np.log(self._rate(curves))
        if self._hidden.size:
            logs[self._hidden] += np.log(-np.expm1(-self._within(curves)))
        return logs


class ExactTerms:
    """The log-likelihood of each pool, from the `pieces` of its record."""

    def __init__(self, pieces: list[Sockets], stay: float, pools: int) -> None:
        spells, removals, owners = pieces[0].spells, pieces[0].unplaced, []
        for n, piece in enumerate(pieces):
            owners.append(candidates(piece.spells, piece.unplaced)[0] + (n and len(spells)))
            if n:
                spells, removals = spells + piece.spells, removals + piece.unplaced
        self._spells, self._removals, self._pools = spells, removals, pools
        owner = np.concatenate(owners)
        none = removals[np.zeros(0, np.intp)]
        self._rates = RenewalRates.covering(Sockets(spells, none, pieces[0].practice), 1.0, stay)
        self._leaving = FirstItems(
            self._rates, spells[owner], removals.working, removals.at, removals.failed
        )
        self._staying = FirstItems(self._rates, spells, spells.working, spells.end, spells.failed)
        self._counts = np.bincount(owner, minlength=len(spells))
        self._first = np.cumsum(self._counts) - self._counts
        # Each removal with each earlier one of its record.
        earlier = np.arange(owner.size) - self._first[owner]
        self._pairs = np.cumsum(earlier) - earlier
        later = np.repeat(np.arange(owner.size), earlier)
        fitted = removals.at[self._first[owner[later]] + np.arange(later.size) - self._pairs[later]]
        self._between = (
            removals.working[later] - fitted,
            removals.at[later] - fitted,
            removals.failed[later],
        )
        # Dates are rounded, so the item fitted at a tie may be the one that fails at it. Ruling
        # that
        # out would count against a constant rate, and pass for wear-out.
        working, age, failed = self._between
        if (age > 0).any():
            tied, brief = (age == 0) & (working == 0), age[age > 0].min() / 4
            self._between = np.where(tied, brief, working), np.where(tied, brief, age), failed
        self._to_end = np.maximum(spells.working[owner] - removals.at, 0)
        order = np.argsort(-self._counts, kind="stable")
        order = order[self._counts[order] > 0]
        sizes = spells.count[order]
        self._groups = [(int(size), order[sizes == size]) for size in np.unique(sizes)]

    def by_pool(self, life: Life) -> Floats:
        curves = (
            self._rates.curves(life)
            if self._spells.unseen.any()
            else Curves(life, *np.zeros((2, 0)))
        )
        staying, leaving = self._staying.logs(curves), np.exp(self._leaving.logs(curves))
        between, to_end = (
            ending(life, *self._between),
            life.cumulative_hazard(self._to_end).clip(max=1e100),
        )
        logs = np.where(self._counts > 0, 0.0, self._spells.count * staying)
        for size, rows in self._groups:
            logs[rows] = self._recursion(size, rows, staying, leaving, between, to_end)
        return sums_by(self._spells.pool, logs, self._pools)

    def _recursion(
        self,
        size: int,
        rows: Indices,
        staying: Floats,
        leaving: Floats,
        between: Floats,
        to_end: Floats,
    ) -> Floats:
        """The log-likelihood of records with `size` sockets, given in order of falling length.

        `chances` has a row for each state and a last one of zeros, and a column for each record.
        """
        logs, counts, first = np.zeros(rows.size), self._counts[rows], self._first[rows]
        chances = np.repeat([[1.0], [0.0]], rows.size, axis=1)
        for done, going_on in enumerate(
            np.searchsorted(-counts, -np.arange(2, counts[0] + 2), "right")
        ):
            step, removal = _step(size, done + 1), first + done
            again = between[self._pairs[removal] + np.arange(done)[:, None]]
            now = np.einsum("sup,up->sp", chances.take(step.refitted, axis=0), again)
            now += chances.take(step.untouched, axis=0) * (step.first_items + 1) * leaving[removal]
            scale = now.max(axis=0)
            now /= scale
            logs[: first.size] += np.log(scale)
            if going_on < first.size:
                ends = (
                    np.log(now[:, going_on:])
                    + step.first_items * staying[rows[going_on : first.size]]
                )
                ends -= step.present @ to_end[first[going_on:] + np.arange(done + 1)[:, None]]
                top = ends.max(axis=0)
                logs[going_on : first.size] += top + np.log(np.exp(ends - top).sum(axis=0))
            first, chances = first[:going_on], np.zeros((len(now) + 1, going_on))
            chances[:-1] = now[:, :going_on]
        return logs
