"""A fleet's true history, item by item, from delivery to a year past the end of the log."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat
from math import floor, inf
from typing import Literal, NamedTuple

import numpy as np
from numpy.random import Generator

from proving_ground.depots.kind import RELAPSE_DAYS, YEAR, Kind
from proving_ground.depots.laws import Law

Ending = Literal["failure", "other mode", "damage", "defect", "planned", "false alarm"]
FAILURES = ("failure", "other mode")


@dataclass(frozen=True)
class Asset:
    name: str
    delivered: int
    pace: float  # Against the fleet's mean.
    first_examination: float  # Infinite if it is never examined.


class Event(NamedTuple):
    day: float
    asset: int
    position: int
    ending: Ending
    fitted: float


def deliver(kind: Kind, random: Generator) -> list[Asset]:
    fleet, every, odometer = kind.fleet, kind.in_force.inspect_every, kind.records.odometer
    spread = odometer.spread if odometer else 0
    assets = []
    for number in range(fleet.assets):
        delivered = -int(random.integers(*fleet.ages))
        first = inf
        if every and number >= fleet.untested * fleet.assets:
            first = delivered + int(random.integers(1, int(every) + 1)) + 0.5
        pace = 1 + random.uniform(-spread, spread)
        assets.append(Asset(f"C{number + 1:03}", delivered, pace, first))
    return assets


def simulate(kind: Kind, assets: list[Asset], random: Generator) -> list[Event]:
    """One part's events in order of time. Each position's last lies beyond the coming year."""
    part = _Part(kind, random)
    follow = part.repairs if kind.truth.repairable else part.renewals
    events = []
    for number, asset in enumerate(assets):
        scale = kind.truth.asset_scales[number % len(kind.truth.asset_scales)] / asset.pace
        for position in range(1, kind.fleet.positions + 1):
            for day, ending, fitted in (*follow(asset, scale), *part.false_alarms(asset)):
                events.append(Event(day, number, position, ending, fitted))
    return sorted(events)


def spares_used(kind: Kind, events: list[Event]) -> int:
    """The removals of the year after the log. A repair in place takes no spare."""
    in_place = FAILURES if kind.truth.repairable else ()
    return sum(0 <= event.day < YEAR and event.ending not in in_place for event in events)


def _draws(law: Law | None, random: Generator) -> Iterator[float]:
    if law is None:
        yield from repeat(inf)
    else:
        while True:
            yield from law.age_at(random.exponential(size=1024)).tolist()


class _Part:
    def __init__(self, kind: Kind, random: Generator) -> None:
        truth = kind.truth
        self.kind, self.truth, self.random = kind, truth, random
        self.onsets, self.delays = _draws(truth.onset, random), _draws(truth.delay, random)
        self.others, self.damages = _draws(truth.other_mode, random), _draws(truth.damage, random)
        former, self.changed = truth.former or (None, -inf)
        self.former_onsets = _draws(former, random)
        if truth.weather:
            self.days = np.arange(-kind.fleet.ages[1], 2.0 * YEAR)
            self.exposure = np.cumsum(truth.weather(self.days))

    def renewals(self, asset: Asset, scale: float) -> Iterator[tuple[float, Ending, float]]:
        truth, random = self.truth, self.random
        fitted: float = asset.delivered
        uncured = False
        while fitted < YEAR:
            onset = fails = self._onset(fitted, scale)
            if uncured:
                onset = fails = fitted + random.exponential(RELAPSE_DAYS)
            elif truth.delay and random.random() >= truth.sudden:
                fails += next(self.delays)
            breaks: list[tuple[float, Ending]] = [
                (fails, "failure"),
                (fitted + next(self.others), "other mode"),
                (fitted + next(self.damages), "damage"),
            ]
            broken, ending = min(breaks)
            day = self._examination(asset, broken) if truth.latent else broken
            if onset < broken and (seen := self._detection(asset, onset)) < broken:
                day, ending = seen, "defect"
            if (due := self._due(asset, fitted)) < day:
                day, ending = due, "planned" if due < broken else ending
            yield day, ending, fitted
            fitted = day
            uncured = ending in FAILURES and random.random() < truth.relapse

    def repairs(self, asset: Asset, scale: float) -> Iterator[tuple[float, Ending, float]]:
        fitted: float = asset.delivered
        while fitted < YEAR:
            due, hazard = self._due(asset, fitted), 0.0
            while True:
                hazard += self.random.exponential()
                day = fitted + scale * float(self.truth.onset.age_at(np.asarray(hazard)))
                if day >= min(due, YEAR):
                    break
                yield day, "failure", fitted
            yield due, "planned", fitted
            fitted = due

    def false_alarms(self, asset: Asset) -> Iterator[tuple[float, Ending, float]]:
        """These draw a spare, but the sound item goes back and keeps its age."""
        if rate := self.truth.false_alarms:
            count = self.random.poisson(rate * (YEAR - asset.delivered) / YEAR)
            for day in self.random.uniform(asset.delivered, YEAR, count).tolist():
                yield day, "false alarm", day

    def _onset(self, fitted: float, scale: float) -> float:
        age = scale * next(self.former_onsets if fitted < self.changed else self.onsets)
        if not self.truth.weather:
            return fitted + age
        reached = np.interp(fitted, self.days, self.exposure) + age
        return float(np.interp(reached, self.exposure, self.days))

    def _examination(self, asset: Asset, after: float) -> float:
        first, every = asset.first_examination, self.kind.in_force.inspect_every
        if after < first or not every:
            return first
        return first + every * (floor((after - first) / every) + 1)

    def _detection(self, asset: Asset, onset: float) -> float:
        misses = int(self.random.geometric(self.truth.detection)) - 1
        return self._examination(asset, onset) + misses * (self.kind.in_force.inspect_every or 0)

    def _due(self, asset: Asset, fitted: float) -> float:
        policy, since = self.kind.in_force, self.kind.fleet.replacing_since
        if policy.replace_at is None:
            return inf
        interval = policy.replace_at / asset.pace
        if policy.in_blocks:
            done = floor((fitted - asset.delivered) / interval + 1e-9)
            return asset.delivered + interval * (done + 1)
        if since is not None and fitted + interval < since:
            # A new limit's backlog takes half a year to clear.
            return since + self.random.uniform(0, YEAR / 2)
        return fitted + interval
