"""Cold standby: spares that do not age until a perfect switch brings each in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import factorial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import Distribution, Exponential, allow_infinities, as_ages
from railrams.notes import refusal

MOST_UNITS = 20
_Hazard = Callable[[Floats], Floats]
# Tanh-sinh quadrature on (0, 1), whose nodes crowd at both ends.
_STEPS = np.linspace(-3.4, 3.4, 341)
_NODES = special.expit(np.pi * np.sinh(_STEPS))
_WEIGHTS = _NODES * _NODES[::-1] * np.cosh(_STEPS)
_WEIGHTS /= _WEIGHTS.sum()


@dataclass(frozen=True)
class ColdStandby:
    """The life of units that are used one after another, each unworn until its turn.

    The switch never fails. The result is exact for constant rates, and other lives are convolved
    numerically. Give it to an `Item` as its life.

    Args:
        units: The life distribution of each of 1 to 20 units, all in one unit of time.

    Example:
        >>> from railrams import ColdStandby, Diagram, Exponential, Item
        >>> compressors = ColdStandby([Exponential(10_000)] * 2)  # hours
        >>> round(float(Diagram(Item("air", compressors)).reliability(10_000)), 4)  # 2 / e
        0.7358
    """

    units: Sequence[Distribution]

    def __post_init__(self) -> None:
        if not 0 < len(self.units) <= MOST_UNITS:
            template = N_("A standby group has 1 to {most} units.")
            raise refusal("bad-block", template, most=MOST_UNITS)

    def mean(self) -> float:
        """Return the mean life, which is the sum of the units' mean lives."""
        return sum(float(unit.restricted_mean(np.inf)) for unit in self.units)

    def unavailability(self, mttr: float) -> float | None:
        """Return the long-run share of the time with every unit failed, by Erlang's loss formula.

        Each unit is repaired on its own. It is None unless the units are alike and of constant
        rate.

        Args:
            mttr: The mean time to repair one unit, in the unit of the lives.
        """
        first = self.units[0]
        if not isinstance(first, Exponential) or any(unit != first for unit in self.units):
            return None
        terms = [(mttr / first.scale) ** n / factorial(n) for n in range(len(self.units) + 1)]
        return float(terms[-1] / sum(terms))

    @allow_infinities
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """Return -ln R(t), where R is the chance that some unit is still working.

        Args:
            age: One age or an array of them, in the unit of the lives.
        """
        ages = as_ages(age)
        return self._hazard(ages.ravel()).reshape(ages.shape)

    @cached_property
    def _hazard(self) -> _Hazard:
        rates = [1 / unit.scale for unit in self.units if isinstance(unit, Exponential)]
        if len(rates) == len(self.units):
            return lambda ages: _at_constant_rates(rates, np.minimum(ages, 1000 * self.mean()))
        # Widest first, so that the sum so far is smooth over the span of each unit that is added.
        units = sorted(self.units, key=lambda unit: -float(np.ptp(unit.quantile([0.1, 0.9]))))
        total: _Hazard = units[0].cumulative_hazard
        for count in range(2, len(units) + 1):
            total = _extended(total, units[:count])
        return total


def _at_constant_rates(given: list[float], times: Floats) -> Floats:
    """The cumulative hazard, from a transition matrix of positive terms so tails keep digits."""
    rates = np.array([*given, 0.0])
    top = rates.max()
    halvings = max(0, int(np.ceil(np.log2(2 * top * times.max(initial=1 / top)))))
    step = times[:, None, None] / 2.0**halvings
    shifted = (np.diag(top - rates) + np.diag(rates[:-1], 1)) * step
    term = total = np.broadcast_to(np.eye(rates.size), shifted.shape)
    for order in range(1, rates.size + 16):
        term = term @ shifted / order
        total = total + term
    moves, diagonal = total * np.exp(-top * step), np.arange(rates.size)
    for done in range(1, halvings + 1):
        moves = moves @ moves
        # Squaring doubles the error of staying put, which is known exactly.
        moves[:, diagonal, diagonal] = np.exp(-rates * step[:, 0] * 2.0**done)
    return _as_hazard(moves[:, 0, -1], moves[:, 0, :-1].sum(axis=1))


def _as_hazard(failed: Floats, working: Floats) -> Floats:
    return np.where(failed < 0.5, -np.log1p(-failed), -np.log(working))


def _extended(before: _Hazard, units: list[Distribution]) -> _Hazard:
    """The sum so far and the last of `units`, as a spline of log hazard on log age."""
    from scipy.interpolate import CubicSpline

    last = units[-1]

    def exact(ages: Floats) -> Floats:
        spent = last.unreliability(ages)
        left = ages[:, None] - np.maximum(last.quantile(spent[:, None] * _NODES), 0)
        hazard = before(np.maximum(left, 0).ravel()).reshape(left.shape)
        failed, working = (
            spent * (each @ _WEIGHTS) for each in (-np.expm1(-hazard), np.exp(-hazard))
        )
        return _as_hazard(failed, working + last.reliability(ages))

    shares = special.expit(np.linspace(-36, 32, 60))
    marks = np.sum([np.maximum(unit.quantile(shares), 0) for unit in units], axis=0)
    marks = np.unique(np.log([*marks[marks > 0], marks[30:].mean() * 1e-12]))
    logs = np.interp(np.linspace(0, marks.size - 1, 1500), np.arange(marks.size), marks)
    logs = np.union1d(logs.round(7), np.linspace(marks[0], marks[-1], 500).round(7))
    values = np.log(exact(np.exp(logs)))
    usable = (values > -600) & (values < np.log(30))
    logs, values = logs[usable], values[usable]
    spline = CubicSpline(logs, values)
    first, final = np.maximum(spline(logs[[0, -1]], 1), 1e-12)

    def hazard(ages: Floats) -> Floats:
        asked = np.log(np.clip(ages, 1e-300, 1e300))
        inside = np.clip(asked, logs[0], logs[-1])
        beyond = (asked - inside) * np.where(asked < inside, first, final)
        return np.asarray(np.exp(spline(inside) + beyond))

    return hazard
