"""How old the item now in each position is, as a distribution, given the record and a life model.

Each removal that names no position was at exactly one. Belief propagation shares it among the
positions by how likely each one's whole record is with it and without it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from railrams.life.lifetimes import Flags, Floats
from railrams.life.models.distributions import LocationScale, allow_infinities
from railrams.life.sockets.exact import FirstItems, ending
from railrams.life.sockets.renewal_rates import Life, RenewalRates, not_removed
from railrams.life.sockets.sockets import Indices, Sockets, Spells, Unplaced, candidates

_SETTLED = 2e-3
# Rounds of messages: fewer for a large fleet, whose errors average out.
_FEWEST_ROUNDS, _MOST_ROUNDS, _MESSAGES = 8, 30, 100_000
_AGES_OF_AN_OLD_ITEM, _ORIGINS = 24, 6
_NEGLIGIBLE = 1e-4
# A removal after which every position has had this many more says nothing of today's ages.
_FORGOTTEN_AFTER = 2


class AgeChances(NamedTuple):
    """Each `age` that the items of a `group` may have, with its `chance`, in order of both."""

    group: Indices
    age: Floats
    chance: Floats


@allow_infinities
def present_ages(
    sockets: Sockets, model: LocationScale, wanted: Flags
) -> tuple[Indices, AgeChances]:
    """The age at the end of each `wanted` spell: its group, and the groups' ages."""
    life = Life(type(model), *model.location_scale)
    if sockets.practice.repaired:
        ages = (sockets.spells.end - sockets.spells.born)[wanted]
        return np.arange(ages.size), AgeChances(np.arange(ages.size), ages, np.ones(ages.size))
    spells, removals, wanted = _recent(sockets, wanted)
    spells, rows = spells.gathered()
    groups, group = np.unique(rows[wanted], return_inverse=True)
    rates = RenewalRates.covering(
        Sockets(spells, removals[np.zeros(0, np.intp)], sockets.practice), 1.0, sockets.usual_stay
    )
    spell, removal = candidates(spells, removals)
    untouched, latest = np.ones(len(spells)), np.zeros(0)
    if spell.size:
        untouched, latest = _last_removals(spells, removals, spell, removal, rates, life)
    own = spells[groups]
    ages, chances = _first_items(own, spells.unseen, rates, life)
    later = np.isin(spell, groups)
    found = AgeChances(
        np.append(
            np.repeat(np.arange(groups.size), ages.shape[1]), np.searchsorted(groups, spell[later])
        ),
        np.append(ages, (spells.end[spell] - removals.at[removal])[later]),
        np.append(chances * untouched[groups, None], latest[later]),
    )
    kept = np.flatnonzero(found.chance > _NEGLIGIBLE)
    kept = kept[np.lexsort((found.age[kept], found.group[kept]))]
    owner, chance = found.group[kept], found.chance[kept]
    return group, AgeChances(owner, found.age[kept], chance / np.bincount(owner, chance)[owner])


def _recent(sockets: Sockets, wanted: Flags) -> tuple[Spells, Unplaced, Flags]:
    """The part of each pool's record that bears on today, with what went before taken as unseen."""
    spells, removals = sockets.spells, sockets.unplaced
    if not len(removals):
        return spells[wanted], removals, wanted[wanted]
    positions = np.bincount(spells.pool, spells.count * wanted, sockets.pools)
    counts = np.bincount(removals.pool, minlength=sockets.pools)
    remembered = (_FORGOTTEN_AFTER * positions + 4).astype(np.intp)
    last_forgotten = (np.cumsum(counts) - remembered - 1).clip(0)
    since = np.where(counts > remembered, removals.at[last_forgotten], -np.inf)
    kept = wanted | ((spells.end > since[spells.pool]) & (positions * counts > 0)[spells.pool])
    spells = spells[kept]
    entry = np.clip(since[spells.pool], spells.entry, spells.end)
    start = np.where((counts > 0)[spells.pool], entry, spells.start)
    spells = replace(spells, start=start, entry=entry, working=np.maximum(spells.working, entry))
    recent = (removals.at > since[removals.pool]) & (positions > 0)[removals.pool]
    return spells, removals[recent], wanted[kept]


def _first_items(
    spells: Spells, fleet: Floats, rates: RenewalRates, life: Life
) -> tuple[Floats, Floats]:
    """The ages that each spell's first item has if it is still there, and their chances."""
    unseen, run = spells.unseen[:, None], (spells.end - spells.start)[:, None]
    if not unseen.any():
        return run, np.ones(run.shape)
    ages, logs = _ages_after(unseen, run, rates, life)
    if rates.practice.swap_rate:
        swaps = rates.practice.swap_rate * unseen
        logs -= swaps
        for origin in np.quantile(fleet[fleet > 0], (np.arange(_ORIGINS) + 0.5) / _ORIGINS):
            more, weights = _ages_after(np.full(run.shape, origin), run, rates, life)
            weights += np.log(-np.expm1(-swaps) / _ORIGINS)
            ages, logs = np.column_stack([ages, more]), np.column_stack([logs, weights])
    chances = np.exp(logs - logs.max(axis=1, keepdims=True))
    return ages, chances / chances.sum(axis=1, keepdims=True)


def _ages_after(
    unseen: Floats, run: Floats, rates: RenewalRates, life: Life
) -> tuple[Floats, Floats]:
    """The ages that an item from the unseen time may have after a run, and their log weights."""
    model, practice = life.family.at(life.mu, life.sigma), rates.practice
    oldest = min(float(model.quantile(0.9995)), 1.5 * (practice.interval or np.inf))
    settled = np.minimum(unseen, rates.step * rates.unseen_cells)
    edges = np.minimum(settled, oldest) * np.linspace(0, 1, _AGES_OF_AN_OLD_ITEM + 1) ** 1.3
    renewals = np.append(0, np.cumsum(rates.unseen_renewals(life)))
    weights = -np.diff(
        np.interp((settled - edges) / rates.step, np.arange(renewals.size), renewals)
    )
    ages = run + np.column_stack([(edges[:, 1:] + edges[:, :-1]) / 2, unseen])
    weights = np.column_stack([weights, np.ones(run.size)])
    logs = np.log(weights * not_removed(practice, ages).clip(1e-300)) - life.cumulative_hazard(
        ages
    ).clip(max=1e100)
    return ages, logs


class _Chains:
    """Spells with about as many removals each, as the chain of items that each may have had.

    The arrays have a row for each removal in turn, and a column for each spell.
    """

    def __init__(self, rows: Indices, first_pair: Indices, sizes: Indices) -> None:
        self.rows, steps = rows, np.arange(sizes[rows].max())[:, None]
        self.real = steps < sizes[rows]
        self.pairs = np.where(self.real, first_pair[rows] + steps, first_pair[rows])

    def weigh(
        self, first: Floats, last: Floats, alone: Floats, removals: Unplaced, life: Life
    ) -> None:
        self.first, self.last = first[self.pairs] * self.real, last[self.pairs]
        self.alone, size = alone[self.rows], len(self.real)
        self.between = np.zeros((size, *self.real.shape))
        for later in range(1, size):
            gone, fitted = self.pairs[later], removals.at[self.pairs[:later]]
            ages = removals.working[gone] - fitted, removals.at[gone] - fitted
            self.between[:later, later] = (
                ending(life, *ages, removals.failed[gone]) * self.real[later]
            )

    def passes(self, offers: Floats) -> tuple[Floats, Floats, Floats]:
        """The weight of reaching each removal and of going on from it, and that of the whole."""
        offers = offers[self.pairs] * self.real
        reach, onward, size = self.first.copy(), self.last.copy(), len(offers)
        for n in range(size - 1):
            reach[n + 1 :] += reach[n] * offers[n] * self.between[n, n + 1 :]
            back = size - 1 - n
            onward[:back] += onward[back] * offers[back] * self.between[:back, back]
        return reach, onward, self.alone + (reach * offers * self.last).sum(axis=0)


def _last_removals(
    spells: Spells,
    removals: Unplaced,
    spell: Indices,
    removal: Indices,
    rates: RenewalRates,
    life: Life,
) -> tuple[Floats, Floats]:
    """The chance that each spell had none of the removals; and that each pair's was its last."""
    curves, own, its = rates.curves(life), spells[spell], removals[removal]
    first = np.exp(FirstItems(rates, own, its.working, its.at, its.failed).logs(curves)).clip(
        1e-100
    )
    alone = np.exp(
        FirstItems(rates, spells, spells.working, spells.end, spells.failed).logs(curves)
    ).clip(1e-200)
    last = ending(life, own.working - its.at, own.end - its.at, own.failed).clip(1e-100)
    last = np.where((own.end == its.at) & ~own.failed, 1.0, last)
    sizes = np.bincount(spell, minlength=len(spells))
    bucket = np.ceil(np.log2(np.maximum(sizes, 4)))
    chains = [
        _Chains(np.flatnonzero((bucket == each) & (sizes > 0)), np.cumsum(sizes) - sizes, sizes)
        for each in np.unique(bucket[sizes > 0])
    ]
    for chain in chains:
        chain.weigh(first, last, alone, its, life)
    stay = float(life.family.at(life.mu, life.sigma).median())
    offers = (
        np.where(its.failed & (its.working == its.at), stay, 1)
        / np.bincount(removal, own.count)[removal]
    )
    untouched, latest, wish = np.ones(len(spells)), np.zeros(spell.size), np.zeros(spell.size)
    for _round in range(int(np.clip(_MESSAGES // spell.size, _FEWEST_ROUNDS, _MOST_ROUNDS))):
        before = latest.copy()
        for chain in chains:
            reach, onward, whole = chain.passes(offers)
            pairs, offered = chain.pairs[chain.real], offers[chain.pairs]
            without = np.maximum(whole - reach * offered * onward, 1e-9 * whole)
            wish[pairs] = (reach * onward / without)[chain.real]
            latest[pairs] = (reach * offered * chain.last / whole)[chain.real]
            untouched[chain.rows] = chain.alone / whole
        if np.abs(latest - before).sum() < _SETTLED * latest.sum():
            break
        wished = np.bincount(removal, own.count * wish)[removal]
        offers = np.sqrt(offers / np.maximum(wished - wish, 1e-9 * wished).clip(1e-30, 1e30))
    broken = ~np.isfinite(untouched + np.bincount(spell, latest, len(spells)))
    return np.where(broken, 1.0, untouched), np.where(broken[spell], 0.0, latest)
