"""What is known of a set of positions whose items' ages are partly hidden."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import inf
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from railrams.life.lifetimes import Flags, Floats, Lifetimes
from railrams.life.recurrent.recurrences import Recurrences

Indices = NDArray[np.intp]


def sums_by(group: Indices, values: NDArray[Any], groups: int = 0) -> Floats:
    """The sum of the values in each group, numbered from 0."""
    return np.asarray(np.bincount(group, values, groups), dtype=np.float64)


@dataclass(frozen=True, eq=False)
class _Rows:
    """Columns of one length. Times are on a clock that all the positions of a `pool` share."""

    pool: Indices

    def __len__(self) -> int:
        return self.pool.size

    def __getitem__(self, rows: NDArray[Any]) -> Self:
        return type(self)(*(getattr(self, each.name)[rows] for each in fields(self)))

    def __add__(self, other: Self) -> Self:
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return type(self)(*map(np.concatenate, pairs))


@dataclass(frozen=True, eq=False)
class Spells(_Rows):
    """Each is the time of `count` like positions up to the next removal that names the position.

    Attributes:
        origin: When the position was last made new on a date that no failure chose.
        born: When it was last known to get a new item.
        start: From when a removal would be on record. Since `born` it has been renewing unseen.
        entry: From when its failures count.
        working: When its item was last known to work. It is `end` unless failures lie hidden.
        failed: Whether it ended in a failure at this position.
        first_day: The calendar at `entry`, as `last_day` is at `end`.
    """

    origin: Floats
    born: Floats
    start: Floats
    entry: Floats
    working: Floats
    end: Floats
    failed: Flags
    count: Floats
    first_day: Floats
    last_day: Floats

    @property
    def unseen(self) -> Floats:
        return self.start - self.born

    def day_at(self, at: Floats) -> Floats:
        share = (at - self.entry) / np.maximum(self.end - self.entry, 1e-300)
        return np.asarray(self.first_day + share.clip(0, 1) * (self.last_day - self.first_day))

    def gathered(self) -> tuple["Spells", Indices]:
        """Like spells as one with their count, in order of pool and time; and each one's row."""
        keys = (
            self.failed,
            self.origin,
            self.working,
            self.start,
            self.born,
            self.end,
            self.entry,
            self.pool,
        )
        order = np.lexsort(keys)
        differs = np.zeros(len(self), dtype=bool)
        for key in keys:
            differs[1:] |= np.diff(key[order]) != 0
        differs[:1] = True
        differs |= self.failed[order]
        rows = np.empty(len(self), dtype=np.intp)
        rows[order] = np.cumsum(differs) - 1
        return replace(self[order[differs]], count=sums_by(rows, self.count)), rows


@dataclass(frozen=True, eq=False)
class Unplaced(_Rows):
    """Removals at some position of a pool. One that `failed` did so after `working`, by `at`."""

    working: Floats
    at: Floats
    failed: Flags
    day: Floats


@dataclass(frozen=True)
class Practice:
    """What else renews a position, in the log and before it.

    Attributes:
        interval: The age at which an item is replaced as planned.
        removal_rate: Of removals that have nothing to do with age, such as for damage.
        examination_gap: The usage between the examinations that alone reveal a failure.
        swap_rate: How often an item changes places with one from any other asset, per unit of use.
        repaired: Whether a failure is repaired in place, and so renews nothing.
    """

    interval: float | None = None
    removal_rate: float = 0.0
    examination_gap: float | None = None
    repaired: bool = False
    swap_rate: float = 0.0


@dataclass(frozen=True, eq=False)
class Sockets:
    """The `spells` of positions, and the removals among them that name no position.

    A position's spells follow each other in order. Each of the `unplaced` lies within a spell.
    `rivals` are the same record under other assumptions that it leaves open.
    """

    spells: Spells
    unplaced: Unplaced
    practice: Practice = Practice()
    rivals: tuple["Sockets", ...] = ()

    @classmethod
    def of(cls, spells: Spells, unplaced: Unplaced, practice: Practice) -> Self:
        """Sort the removals, and leave out those for which no item had any running."""
        unplaced = unplaced[np.lexsort((~unplaced.failed, unplaced.at, unplaced.pool))]
        first, after = _ranges(spells, unplaced)
        size = len(unplaced) + 1
        steps = np.bincount(first, spells.count, size) - np.bincount(after, spells.count, size)
        at_risk, rows = np.cumsum(steps)[:-1], np.arange(len(unplaced))
        tied = (np.diff(unplaced.at, prepend=np.nan) == 0) & (
            np.diff(unplaced.pool, prepend=0) == 0
        )
        turn = 0 if practice.repaired else rows - np.maximum.accumulate(np.where(tied, 0, rows))
        return cls(spells, unplaced[turn < at_risk], practice)

    @classmethod
    def of_units(cls, units: Recurrences, sockets: int) -> Self:
        """Units that were new at age 0, each with this many items, and their replacements."""
        size, new = units.end.size, np.zeros(units.end.size)
        times = units.start, units.start, units.end, units.end
        count = np.full(size, float(sockets))
        spells = Spells(np.arange(size), new, new, *times, new > 0, count, units.start, units.end)
        failed = np.ones(units.age.size, dtype=bool)
        return cls.of(
            spells, Unplaced(units.unit, units.age, units.age, failed, units.age), Practice()
        )

    @cached_property
    def named_failures(self) -> int:
        return int(self.spells.failed.sum())

    @cached_property
    def failures(self) -> int:
        """Every failure, whether or not its position and age are known."""
        return self.named_failures + int(self.unplaced.failed.sum())

    @cached_property
    def suspensions(self) -> int:
        """The items that were seen to leave, or to go on, without failing."""
        return int(self.spells.count @ ~self.spells.failed + (~self.unplaced.failed).sum())

    @cached_property
    def exposure(self) -> float:
        return float(self.spells.count @ (self.spells.end - self.spells.entry))

    @cached_property
    def pools(self) -> int:
        """One more than the highest number of a pool."""
        return int(self.spells.pool.max(initial=-1)) + 1

    @cached_property
    def usual_stay(self) -> float:
        """Roughly how long an item stays in place, which sets the scale of the computations."""
        between = self.exposure / (self.failures + 0.5 + self.exposure * self.practice.removal_rate)
        return min(between, self.practice.interval or inf)

    @cached_property
    def known_lives(self) -> Lifetimes:
        """The lives whose ages are certain. They are a fair sample only where all are named."""
        spells = self.spells
        known = (spells.unseen == 0) & (spells.end > spells.entry) & (not len(self.unplaced))
        spells = spells[known]
        lower = spells.working - spells.born
        upper = np.where(spells.failed, spells.end - spells.born, inf)
        entry = np.minimum(spells.entry - spells.born, lower)
        return Lifetimes(lower=lower, upper=upper, count=spells.count, entry=entry)

    def of_pools(self, chosen: Flags) -> "Sockets":
        """The pools that `chosen` marks by their numbers."""
        spells, unplaced = self.spells, self.unplaced
        return Sockets(spells[chosen[spells.pool]], unplaced[chosen[unplaced.pool]], self.practice)

    def between(self, low: Floats, high: Floats) -> "Sockets":
        """Each pool's record from its `low` to its `high`, as if nothing before had been logged."""
        spells, unplaced = self.spells, self.unplaced
        spells = spells[(spells.end > low[spells.pool]) & (spells.entry < high[spells.pool])]
        first, last = low[spells.pool], high[spells.pool]
        entry, end = np.maximum(spells.entry, first), np.minimum(spells.end, last)
        forgotten = spells.start < first
        spells = replace(
            spells,
            born=np.where(forgotten, spells.origin, spells.born),
            start=np.where(forgotten, entry, spells.start),
            entry=entry,
            working=spells.working.clip(entry, end),
            end=end,
            failed=spells.failed & (spells.end <= last),
            first_day=spells.day_at(entry),
            last_day=spells.day_at(end),
        )
        inside = (unplaced.at > low[unplaced.pool]) & (unplaced.at <= high[unplaced.pool])
        return Sockets(spells, unplaced[inside], self.practice)

    def spans(self) -> tuple[Floats, Floats]:
        """The first entry and the last end of each pool."""
        low, high = np.full(self.pools, inf), np.full(self.pools, -inf)
        np.minimum.at(low, self.spells.pool, self.spells.entry)
        np.maximum.at(high, self.spells.pool, self.spells.end)
        return np.where(high < low, 0, low), np.where(high < low, 0, high)


def _ranges(spells: Spells, unplaced: Unplaced) -> tuple[Indices, Indices]:
    """For each spell, the first of the sorted removals within it and the one after the last."""
    # Complex numbers sort by their real part first, and so pair a pool with a time exactly.
    keys = unplaced.pool + 1j * unplaced.at
    first, after = (
        np.searchsorted(keys, spells.pool + 1j * at, side="right")
        for at in (spells.entry, spells.end)
    )
    return first, np.maximum(after, first)


def candidates(spells: Spells, unplaced: Unplaced) -> tuple[Indices, Indices]:
    """Pair each spell with each of the sorted removals that may have been its own."""
    first, after = _ranges(spells, unplaced)
    sizes = after - first
    spell = np.repeat(np.arange(len(spells)), sizes)
    return spell, np.arange(spell.size) + np.repeat(first - np.cumsum(sizes) + sizes, sizes)
