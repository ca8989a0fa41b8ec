"""Parts a record by how often its failures name their position.

The rates take that share as constant. A depot may have begun to name positions on some day, or do
it for some of its assets only.
"""

from dataclasses import replace
from math import inf

import numpy as np
from scipy import special

from railrams.life.lifetimes import Floats
from railrams.life.sockets.sockets import Sockets, Unplaced

# In twice the log-likelihood. The best of many days gains this much by chance about once in 300.
_CHANGED = 15.0
_SIGNIFICANT = 1e-3


def named_share(sockets: Sockets) -> float:
    """The share of the failures that name their position."""
    return (
        sockets.named_failures / sockets.failures
        if len(sockets.unplaced) and sockets.failures
        else 1.0
    )


def by_naming(sockets: Sockets) -> list[Sockets]:
    """The record in parts, within each of which failures are named about equally often."""
    if not 0 < named_share(sockets) < 1 or sockets.practice.repaired:
        return [sockets]
    return [part for era in _by_era(sockets) for part in _by_pool(era) if len(part.spells)]


def _fit_of(named: Floats, total: Floats) -> Floats:
    share = named / total
    return np.asarray(special.xlogy(named, share) + special.xlogy(total - named, 1 - share))


def _by_era(sockets: Sockets) -> list[Sockets]:
    spells, unplaced = sockets.spells, sockets.unplaced
    days = np.concatenate([spells.last_day[spells.failed], unplaced.day[unplaced.failed]])
    order = np.argsort(days, kind="stable")
    days, named = days[order], np.cumsum(order < sockets.named_failures).astype(np.float64)
    total = np.arange(1.0, days.size + 1)
    gain = _fit_of(named[:-1], total[:-1]) + _fit_of(named[-1] - named[:-1], total[-1] - total[:-1])
    gain = np.where(np.diff(days) > 0, gain - _fit_of(named[-1:], total[-1:]), 0)
    if 2 * gain.max() < _CHANGED:
        return [sockets]
    day = days[gain.argmax() :][:2].mean()
    share = (day - spells.first_day) / np.maximum(spells.last_day - spells.first_day, 1e-300)
    reached = spells.entry + share.clip(0, 1) * (spells.end - spells.entry)
    cut = np.full(sockets.pools, -inf)
    np.maximum.at(cut, spells.pool[share > 0], reached[share > 0])
    # The clock is interpolated, which must not move a failure to the other side of the day.
    pool = np.concatenate([spells.pool[spells.failed], unplaced.pool])
    at = np.concatenate([spells.end[spells.failed], unplaced.at])
    before = np.concatenate([spells.last_day[spells.failed], unplaced.day]) < day
    np.minimum.at(cut, pool[~before], np.nextafter(at[~before], -inf))
    np.maximum.at(cut, pool[before], at[before])
    never = np.full(sockets.pools, inf)
    return [sockets.between(-never, cut), sockets.between(cut, never)]


def _by_pool(sockets: Sockets) -> list[Sockets]:
    share, spells, unplaced = named_share(sockets), sockets.spells, sockets.unplaced
    if not 0 < share < 1:
        return [sockets]
    named = np.bincount(spells.pool, spells.failed, sockets.pools)
    total = named + np.bincount(unplaced.pool, unplaced.failed, sockets.pools)
    seen = total > 0
    scatter = ((named - share * total)[seen] ** 2 / total[seen]).sum() / (share * (1 - share))
    if seen.sum() < 2 or special.chdtrc(seen.sum() - 1, scatter) > _SIGNIFICANT:
        return [sockets]
    mostly_named = named + share > (total + 1) / 2
    return [sockets.of_pools(mostly_named), sockets.of_pools(~mostly_named)]


def without_names(sockets: Sockets) -> Sockets:
    """The same record, as if no failure had named its position."""
    spells = sockets.spells
    if not spells.failed.any():
        return sockets
    goes_on = (
        spells.failed[:-1] & (np.diff(spells.pool) == 0) & (spells.entry[1:] == spells.end[:-1])
    )
    first, last = spells[np.append(True, ~goes_on)], spells[np.append(~goes_on, True)]
    working = np.where(last.failed, last.end, last.working)
    whole = replace(first, working=working, end=last.end, last_day=last.last_day)
    ended = spells[spells.failed]
    named = Unplaced(ended.pool, ended.working, ended.end, ended.failed, ended.last_day)
    whole = replace(whole, failed=np.zeros(len(whole), dtype=bool))
    return Sockets.of(whole, sockets.unplaced + named, sockets.practice)
