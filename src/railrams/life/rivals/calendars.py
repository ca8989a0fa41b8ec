"""The ways in which the calendar may raise or lower a hazard, whatever the items' ages."""

from typing import Literal

import numpy as np

from railrams.life.lifetimes import Floats
from railrams.life.rivals.age_table import PERIODS

Calendar = Literal["season", "drift", "burst"]
_TURNS = 2 * np.pi * (np.arange(PERIODS) + 0.5) / PERIODS
_WAVES = np.array([wave(n * _TURNS) for n in range(1, 10) for wave in (np.cos, np.sin)])
_DRIFTS = np.cos(np.arange(1, 19)[:, None] * _TURNS / 2)


def excess_by_period(events: Floats) -> Floats:
    """How far each period's events lie above those around it, as about a standard score."""
    around = np.lib.stride_tricks.sliding_window_view(np.pad(events, 3, "reflect"), 7)
    return np.asarray(2 * (np.sqrt(events + 0.375) - np.sqrt(np.median(around, axis=1) + 0.375)))


def bases(calendar: Calendar, events: Floats) -> list[Floats]:
    """From smooth to sharp, the terms whose sum is the logarithm of each period's factor."""
    if calendar == "burst":
        worst = np.eye(PERIODS)[np.argsort(-excess_by_period(events), kind="stable")]
        return [worst[:terms] for terms in (1, 2, 3, 5)]
    return [(_WAVES if calendar == "season" else _DRIFTS)[:terms] for terms in (2, 4, 8, 12, 18)]


def usual_factor(calendar: Calendar | None, factors: Floats) -> Floats:
    """The factor that the future will have: the mean season's, the latest, or that of no burst."""
    if calendar == "burst":
        return np.ones((len(factors), 1))
    usual = factors[:, -PERIODS // 4 :] if calendar == "drift" else factors
    return np.asarray(usual.mean(axis=1, keepdims=True))
