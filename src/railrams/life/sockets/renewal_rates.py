"""The failure rate of a position whose item's age is hidden, from the renewal equation on a grid.

The position was new, renewed itself `unseen` for some time, and has since `run` with no removal
that names it. A share of the failures name their position, and the others renew it unnoticed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.linalg import blas

from railrams.life.lifetimes import Flags, Floats
from railrams.life.models.distributions import LocationScale, allow_infinities
from railrams.life.sockets.sockets import Practice, Sockets, sums_by

# After this many stays, a position has forgotten when it was new.
SETTLED_STAYS = 10
CELLS_A_STAY, _MOST_CELLS, _PARTS_OF_A_CELL = 24, 256, 4
# Planned replacements scatter about their interval, and a few are missed.
_SCATTER, _MISSED = 0.03, 0.01
_YOUNG_CELLS = 18
_TRAPEZOID = np.full(_PARTS_OF_A_CELL, 0.5 / _PARTS_OF_A_CELL)


class Life(NamedTuple):
    """A distribution by its mu and sigma, with no checks. Any mass below age 0 fails at once."""

    family: type[LocationScale]
    mu: float
    sigma: float

    def cumulative_hazard(self, age: Floats) -> Floats:
        z = (self.family.forward(age) - self.mu) / self.sigma
        return np.where(age > 0, -self.family.standard.log_survival(z), 0.0)

    def hazard(self, age: Floats) -> Floats:
        """At ages above zero."""
        value = self.family.forward(age)
        hazard = (
            np.exp(self.family.standard.log_hazard((value - self.mu) / self.sigma)) / self.sigma
        )
        return hazard / age if self.family.logarithmic else hazard

    def failing(self, age: Floats) -> tuple[Floats, Floats]:
        """The share that has failed, and the density, at ages above zero."""
        z, standard = (self.family.forward(age) - self.mu) / self.sigma, self.family.standard
        density = np.exp(standard.log_density(z)) / self.sigma
        density = density / age if self.family.logarithmic else density
        return -np.expm1(standard.log_survival(z)), np.fmax(density, 0)


def not_removed(practice: Practice, age: Floats) -> Floats:
    """The chance that no planned or chance removal has come by this age."""
    left = np.exp(-practice.removal_rate * age)
    if practice.interval:
        overrun = age / practice.interval - 1
        late = _MISSED * np.exp(-np.maximum(overrun, 0))
        left *= (1 - _MISSED) * special.expit(-overrun / _SCATTER) + late
    return left


class Curves(NamedTuple):
    """A life, and by `unseen` and `run` what its positions' failures add to the first item's."""

    life: Life
    cumulative: Floats
    rate: Floats


Lookup = Callable[[Curves], Floats]


@dataclass(frozen=True, eq=False)
class RenewalRates:
    """A grid for some sockets, with `named` the share of failures that name their position.

    `unplaced_rate` is that of the other removals that name none. On a `lattice`, each step ends
    with an examination, and failed items wait for it. `fleet_ages` are the shares of the positions
    by their unseen time, from any of which a swapped item may have come.
    """

    practice: Practice
    named: float
    unplaced_rate: float
    step: float
    unseen_cells: int
    run_cells: int
    lattice: bool
    fleet_ages: Floats

    @classmethod
    def covering(
        cls, sockets: Sockets, named: float, stay: float, cells_a_stay: int = CELLS_A_STAY
    ) -> "RenewalRates":
        """The grid that covers these sockets, whose items stay for about `stay`."""
        spells, practice = sockets.spells, sockets.practice
        tabulated = (spells.unseen > 0) | (named < 1) | (not sockets.unplaced.failed.all())
        unseen, run = (
            min(float(each[tabulated].max(initial=0)), SETTLED_STAYS * stay)
            for each in (spells.unseen, spells.end - spells.start)
        )
        span = unseen + run or stay
        step = max(min(stay, span) / cells_a_stay, span / _MOST_CELLS)
        gap = practice.examination_gap or 0
        lattice = 2 * _MOST_CELLS * gap > span
        step = gap if lattice else step
        others = int((~sockets.unplaced.failed).sum())
        rate = others / sockets.exposure if others else 0.0
        cells = ceil(unseen / step), max(ceil(run / step), 2)
        late = spells[spells.unseen > 0]
        rows = np.minimum(np.round(late.unseen / step), cells[0]).astype(np.intp)
        ages = sums_by(rows, late.count, cells[0] + 1) / max(late.count.sum(), 1)
        return cls(practice, named, rate, step, *cells, lattice, ages)

    @property
    def ages_known(self) -> bool:
        """Whether a position that is seen to get a new item keeps it until a named removal."""
        return self.named == 1 and not self.unplaced_rate

    @cached_property
    def _ages(self) -> Floats:
        cells = self.unseen_cells + self.run_cells + 1
        return np.linspace(0, cells * self.step, cells * _PARTS_OF_A_CELL + 1)

    @cached_property
    def _youths(self) -> Floats:
        return self._youth(self._ages)

    @cached_property
    def _not_removed(self) -> tuple[Floats, Floats]:
        ages = self._ages
        return not_removed(self.practice, ages), not_removed(self.practice, ages[1:] - ages[1] / 2)

    def _over_cells(self, values: Floats) -> Floats:
        """For an item fitted somewhere in a cell, the values at that cell's end and later ones."""
        if self.lattice:
            return values[:-1:_PARTS_OF_A_CELL]
        return np.asarray((values[:-1] + values[1:]).reshape(-1, _PARTS_OF_A_CELL) @ _TRAPEZOID)

    def _one_item(self, life: Life) -> tuple[Floats, Floats, Floats]:
        """By age: the chances of having failed, of being in place, and of failing there later."""
        hazard, (left, left_between) = life.cumulative_hazard(self._ages), self._not_removed
        surviving = np.exp(-hazard)
        failing = surviving[:-1] * -np.expm1(np.fmin(hazard[:-1] - hazard[1:], 0)) * left_between
        # Summed from the far end, so that small chances there keep their digits.
        to_fail = np.append(np.cumsum(failing[::-1])[::-1], 0)
        return -np.expm1(-hazard), surviving * left / left[0], to_fail

    def unseen_renewals(self, life: Life) -> Floats:
        """The expected renewals of a position in each cell of the unseen time."""
        return self._renewals(self._one_item(life)[1])

    def _renewals(self, in_place: Floats) -> Floats:
        gone = 1 - in_place[_PARTS_OF_A_CELL::_PARTS_OF_A_CELL][: self.unseen_cells]
        return np.maximum(_divided(gone, self._over_cells(in_place)), 0)

    @allow_infinities
    def curves(self, life: Life) -> Curves:
        """Solve the renewal equation for one life, before the log and within it."""
        if self.practice.repaired:
            return Curves(life, np.zeros(0), np.zeros(0))
        failed, in_place, to_fail = self._one_item(life)
        fitted = _shifted(np.append(0, self._renewals(in_place))).T
        waiting, failing = (self._inherited(each, fitted) for each in (in_place, to_fail))
        failing = failing[:, :-1] - failing[:, 1:]
        if not self.ages_known:
            self._add_unnoticed(waiting, failing, in_place, to_fail)
        before, after = np.maximum(waiting[:, :-1], 1e-290), np.maximum(waiting[:, 1:], 1e-290)
        # The logarithmic mean makes the hazard exact where failures alone end the wait.
        fall = np.log(before / after)
        mean = np.where(np.abs(fall) > 1e-7, (before - after) / fall, before)
        hazard = np.where(before > 1e-280, np.maximum(failing, 0) / mean, 50.0)
        first = (failed * self._youths)[::_PARTS_OF_A_CELL]
        hazard -= _windows(first[1:] - first[:-1], self.run_cells)[: self.unseen_cells + 1]
        cumulative = np.zeros(waiting.shape)
        np.cumsum(hazard, axis=1, out=cumulative[:, 1:])
        return Curves(life, cumulative.ravel(), hazard.ravel() / self.step)

    def _inherited(self, values: Floats, fitted: Floats) -> Floats:
        """Average a function of age over the item that is in place when the unseen time ends."""
        size, width = self.unseen_cells + 1, self.run_cells + 1
        first = _windows(values[::_PARTS_OF_A_CELL], width)[:size]
        own: Floats = first + fitted @ _windows(self._over_cells(values), width)[:size].copy()
        return self.origins @ own if self.practice.swap_rate else own

    @cached_property
    def origins(self) -> Floats:
        """By a position's unseen time, the chances of that of the position its item came from.

        Going back from the log, a swap leads to any position that was in service by then.
        """
        chances = np.eye(self.unseen_cells + 1)
        swapped = -np.expm1(-self.practice.swap_rate * self.step)
        for back in range(self.unseen_cells, 0, -1):
            if (shares := self.fleet_ages[back:]).any():
                rows = chances[back:]
                rows += swapped * (shares @ rows / shares.sum() - rows)
        return chances

    def _add_unnoticed(
        self, waiting: Floats, failing: Floats, in_place: Floats, to_fail: Floats
    ) -> None:
        """Add the items that are fitted within the log, by removals that name no position."""
        stays = self._over_cells(in_place)[: self.run_cells]
        fails = -np.diff(self._over_cells(to_fail)[: self.run_cells], prepend=to_fail[0])
        unnamed, others = 1 - self.named, self.unplaced_rate * self.step / 2
        again = -unnamed * fails - others * (stays + np.append(0, stays[:-1]))
        again[0] += 1
        first = unnamed * failing + others * (waiting[:, :-1] + waiting[:, 1:])
        waiting[:, 1:] += first @ _shifted(_divided(stays, again))
        failing += first @ _shifted(_divided(fails, again))

    def _youth(self, age: Floats) -> Floats:
        """A weight that fades with age. No grid follows the first item's earliest failures."""
        return np.exp(-((age / (_YOUNG_CELLS * self.step)) ** 2))

    def cumulative(self, unseen: Floats, since: Floats, until: Floats) -> Lookup:
        """The hazard of a failure, added up from one run to another."""
        direct = self._is_direct(unseen)
        ends = [
            (sign, rows, self._cumulative(unseen[rows], run[rows]))
            for sign, run in ((1, until), (-1, since))
            if (rows := np.flatnonzero(~direct & (run > 0))).size
        ]
        known = np.flatnonzero(direct)
        ages, late = (unseen + until)[known], known[(unseen + since)[known] > 0]
        entries = (unseen + since)[late]

        def lookup(curves: Curves) -> Floats:
            total = np.zeros(unseen.size)
            if known.size:
                total[known] = curves.life.cumulative_hazard(ages)
                total[late] -= curves.life.cumulative_hazard(entries)
            for sign, rows, part in ends:
                total[rows] += sign * part(curves)
            return np.maximum(total, 0)

        return lookup

    def _is_direct(self, unseen: Floats) -> Flags:
        return np.asarray(((unseen == 0) & self.ages_known) | self.practice.repaired)

    def _cumulative(self, unseen: Floats, run: Floats) -> Lookup:
        weights = self._weights(unseen, run / self.step, self.run_cells + 1)
        ages = np.concatenate([unseen + run, unseen])
        young = np.flatnonzero((ages > 0) & (ages < 3 * _YOUNG_CELLS * self.step))
        ages, rows = ages[young], young % unseen.size
        youth = np.where(young < unseen.size, 1, -1) * self._youth(ages)

        def lookup(curves: Curves) -> Floats:
            first = -np.expm1(-curves.life.cumulative_hazard(ages)) * youth
            return np.asarray(weights @ curves.cumulative + sums_by(rows, first, unseen.size))

        return lookup

    def rate(self, unseen: Floats, run: Floats) -> Lookup:
        """The hazard of a failure at this run."""
        direct, age = self._is_direct(unseen), unseen + run
        known, hidden = np.flatnonzero(direct), np.flatnonzero(~direct)
        column = np.minimum(run[hidden] / self.step, self.run_cells) - 0.5
        weights = self._weights(unseen[hidden], column, self.run_cells)
        young = np.flatnonzero(~direct & (age < 3 * _YOUNG_CELLS * self.step))
        ages, youth = age[young], self._youth(age[young])
        fading = -2 * ages / (_YOUNG_CELLS * self.step) ** 2 * youth

        def lookup(curves: Curves) -> Floats:
            rate, life = np.zeros(unseen.size), curves.life
            if known.size:
                rate[known] = life.hazard(age[known])
            if hidden.size:
                rate[hidden] = weights @ curves.rate
                failed, density = life.failing(ages)
                density *= youth
                rate[young] = np.maximum(rate[young] + density + failed * fading, density / 4)
            return np.maximum(rate, 1e-300)

        return lookup

    def _weights(self, unseen: Floats, column: Floats, width: int) -> sparse.csr_array:
        """Interpolation in a table. Past its last column, the last slope goes on."""
        row = np.minimum(unseen / self.step, self.unseen_cells)
        i, j = row.astype(np.intp), column.clip(0, width - 2).astype(np.intp)
        down, across = row - i, column - j
        upper, lower = i * width + j, np.minimum(i + 1, self.unseen_cells) * width + j
        cells = np.column_stack([upper, upper + 1, lower, lower + 1])
        shares = [a * b for a in (1 - down, down) for b in (1 - across, across)]
        return sparse.csr_array(
            (np.column_stack(shares).ravel(), cells.ravel(), 4 * np.arange(unseen.size + 1)),
            shape=(unseen.size, (self.unseen_cells + 1) * width),
        )


def _windows(series: Floats, width: int) -> Floats:
    """NumPy's `sliding_window_view`, whose checks would take a third of the time."""
    series = np.ascontiguousarray(series)
    return np.ndarray((series.size - width + 1, width), np.float64, series, strides=(8, 8))


def _shifted(series: Floats) -> Floats:
    """The matrix whose row i is the series, begun i places later."""
    padded = np.concatenate([np.zeros(series.size - 1), series])
    return np.ascontiguousarray(_windows(padded, series.size)[::-1])


def _divided(series: Floats, by: Floats) -> Floats:
    """The quotient of two power series."""
    if not series.size:
        return series
    by = by[: len(series)].copy()
    by[0] = max(by[0], 1e-12)
    return np.asarray(blas.dtrsv(_shifted(by).T, series, lower=True))
