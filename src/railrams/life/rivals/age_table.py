"""Lives as events and running in bands of age, and in periods of the calendar."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from railrams.life.lifetimes import Flags, Floats, Lifetimes

PERIODS, _YEAR = 24, 365.25
# As multiples of the oldest age: fine where failures fall, and far enough for a mean life.
_BANDS = np.concatenate(
    [
        [0],
        np.geomspace(1e-3, 0.04, 18, endpoint=False),
        np.geomspace(0.04, 1.5, 62, endpoint=False),
        np.geomspace(1.5, 30, 18),
    ]
)
_ENOUGH_AT_RISK, _LAST_OF_IT = 10, 0.75
_GOLDEN = (5**0.5 - 1) / 2
_DAYS_A_SAMPLE, _MOST_SAMPLES = 5, 200_000


class Stays(NamedTuple):
    """So many `items`, watched from the age `entry` to the age `exit`, perhaps of an `event`."""

    entry: Floats
    exit: Floats
    event: Flags
    items: Floats

    @classmethod
    def of(cls, lives: Lifetimes) -> "Stays":
        """Failures that are known only to lie in an interval are spread evenly over theirs."""
        ages = lives.age.copy()
        if lives.has_intervals:
            rows = np.flatnonzero(lives.lower < ages)
            rows = rows[np.lexsort((lives.lower[rows], ages[rows]))]
            ages[rows] -= (ages - np.maximum(lives.lower, lives.entry))[rows] * spread_evenly(
                rows.size
            )
        return cls(lives.entry, ages, lives.failed, lives.count.astype(np.float64))

    def at_risk(self, ages: Floats) -> Floats:
        """How many items were seen to reach each age."""
        return _sums_below(self.entry, self.items, ages) - _sums_below(self.exit, self.items, ages)


def age_edges(oldest: float, *also: float | None) -> Floats:
    """The edges of the bands, among which are the ages in `also`."""
    edges = oldest * _BANDS
    for age in filter(None, also):
        kept = (np.abs(edges / age - 1) > 0.02) | np.isin(edges, [each or 0 for each in also])
        edges = np.union1d(edges[kept], [age])
    return np.asarray(edges)


@dataclass(frozen=True, eq=False)
class AgeTable:
    """The `events`, and the mean number of `items` at risk, with a row for each band of age.

    There is a column for each period of the calendar, or only one.
    """

    edges: Floats
    events: Floats
    items: Floats

    @classmethod
    def of(cls, stays: Stays, edges: Floats) -> "AgeTable":
        def run_below(ages: Floats) -> Floats:
            ended = _sums_below(ages, stays.items * ages, edges)
            going_on = stays.items.sum() - _sums_below(ages, stays.items, edges)
            return np.asarray(ended + edges * going_on)

        running = np.diff(run_below(stays.exit) - run_below(stays.entry))
        items = np.where(running > 1e-9 * edges[1:], running / np.diff(edges), 0)
        events = np.diff(_sums_below(stays.exit, stays.items * stays.event, edges * (1 + 1e-9)))
        return cls(edges, (events * (items > 0))[:, None], items[:, None])

    def by_period(
        self, stays: Stays, first_day: Floats, last_day: Floats, *, yearly: bool
    ) -> "AgeTable":
        """Share each band out among the periods of the year, or among equal periods of the log."""
        start, length = first_day.min(), last_day.max() - first_day.min() + 1e-9
        shape = self.events.shape[0], PERIODS

        def sums(ages: Floats, days: Floats, weights: Floats) -> Floats:
            share = days / _YEAR % 1 if yearly else (days - start) / length
            period = np.minimum(share * PERIODS, PERIODS - 1).astype(np.intp)
            cell = _band_of(ages, self.edges) * PERIODS + period
            return np.bincount(cell, weights, shape[0] * PERIODS).reshape(shape).astype(np.float64)

        days, run = last_day - first_day, stays.exit - stays.entry
        samples = np.ceil(days / max(_DAYS_A_SAMPLE, days.sum() / _MOST_SAMPLES)).astype(np.intp)
        row = np.repeat(np.arange(days.size), samples)
        along = (np.arange(row.size) - (np.cumsum(samples) - samples)[row] + 0.5) / samples[row]
        running = sums(
            stays.entry[row] + along * run[row],
            first_day[row] + along * days[row],
            (stays.items * run)[row] / samples[row],
        )
        # The first bands are narrower than a sample, and lie where the lives began.
        running += 1e-6 * running.mean() * (sums(stays.entry, first_day, stays.items) + 1e-3)
        own = stays.event
        events = sums(stays.exit[own], last_day[own], stays.items[own]) * (self.items > 0)
        items = self.items * running / running.sum(axis=1, keepdims=True)
        return replace(self, events=events, items=items)

    @cached_property
    def total(self) -> float:
        return float(self.events.sum())

    @cached_property
    def typical_age(self) -> float:
        """The edge below which half of the events lie."""
        share = np.cumsum(self.events.sum(axis=1) + 1e-9 * self.items.sum(axis=1))
        return float(self.edges[1 + np.searchsorted(share, share[-1] / 2)])

    def rise_beyond(self, age: float) -> float:
        """How clearly the hazard goes on rising beyond an age, as a standard normal score."""
        later = self.edges[:-1] >= age
        events = self.events.sum(axis=1)[later]
        running = (self.items.sum(axis=1) * np.diff(self.edges))[later]
        if events.sum() < 2:
            return 0.0
        ages = np.log(self.edges[1:][later])
        ages -= np.average(ages, weights=running)
        variance = events.sum() * np.average(ages**2, weights=running)
        return float(events @ ages / np.sqrt(variance)) if variance > 1e-12 else 0.0

    def closing_rate(self) -> tuple[float, float]:
        """The age up to which enough items were at risk, and the rate in the last of that."""
        items = self.items.sum(axis=1)
        end = self.edges[1:][items >= min(_ENOUGH_AT_RISK, items.max())].max()
        last = self.edges[1:] > _LAST_OF_IT * end
        running = (items * np.diff(self.edges))[last].sum()
        return float(end), float((self.events[last].sum() + 0.5) / running)


def _band_of(ages: Floats, edges: Floats) -> np.ndarray:
    return (np.searchsorted(edges, ages * (1 - 1e-12)) - 1).clip(0, edges.size - 2)


def _sums_below(values: Floats, weights: Floats, limits: Floats) -> Floats:
    """The sum of the weights whose value lies below each of the rising limits."""
    bins = np.searchsorted(limits, values * (1 + 1e-12), side="right")
    return np.cumsum(np.bincount(bins, weights, limits.size + 1), dtype=np.float64)[:-1]


def spread_evenly(size: int) -> Floats:
    """Shares from 0 to 1, of which every run is evenly spread."""
    return np.arange(1, size + 1, dtype=np.float64) * _GOLDEN % 1
