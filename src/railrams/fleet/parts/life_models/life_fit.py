"""Fit a Weibull to a part's lives, whether or not their ages are known."""

from typing import NamedTuple

import polars as pl

from railrams.fleet.evidence.part_evidence import CatalogueEntry
from railrams.fleet.parts.life_models.fit_inputs import (
    has_hidden_ages,
    known_lives,
    whole_lives,
    with_pools_numbered,
)
from railrams.fleet.parts.life_models.practice import practice_of
from railrams.fleet.parts.life_models.undated import dated_by_assumption
from railrams.fleet.settings import Settings
from railrams.life import Fit, fit
from railrams.life.fitting.fit_result import BoundsMethod
from railrams.life.sockets.socket_fit import SocketFitter
from railrams.life.sockets.sockets import Sockets
from railrams.notes import Note

# From here Fisher bounds are as good as likelihood-ratio bounds, and far quicker.
_MANY_FAILURES = 100


class LifeFit(NamedTuple):
    """A part's `weibull` and what it assumes. Where ages are hidden, it is the `fitter`'s."""

    weibull: Fit
    fitter: SocketFitter | None = None
    assumptions: tuple[Note, ...] = ()


def fit_lives(rows: pl.DataFrame, settings: Settings) -> Fit:
    """Fit a Weibull to rows of known age."""
    lifetimes = known_lives(whole_lives(rows))
    bounds: BoundsMethod = "fisher" if lifetimes.failures >= _MANY_FAILURES else "likelihood"
    return fit(lifetimes, confidence=settings.confidence, bounds=bounds)


def sockets_of(
    lives: pl.DataFrame, entry: CatalogueEntry, interval: float | None, settings: Settings
) -> tuple[Sockets, list[Note]]:
    """A part's rows as sockets, and what had to be assumed of the years before the log."""
    lives = with_pools_numbered(lives)
    practice, notes = practice_of(lives, entry, interval)
    sockets, assumed = dated_by_assumption(lives, practice, settings.min_failures)
    return sockets, notes + assumed


def fit_part(
    lives: pl.DataFrame, entry: CatalogueEntry, interval: float | None, settings: Settings
) -> LifeFit:
    """Fit all of a part's rows. `interval` is the one in force, on their meter."""
    if not has_hidden_ages(lives):
        return LifeFit(fit_lives(lives.filter("used"), settings))
    sockets, notes = sockets_of(lives, entry, interval, settings)
    fitter = SocketFitter(sockets, settings.confidence)
    return LifeFit(fitter.fit(), fitter, tuple(notes))
