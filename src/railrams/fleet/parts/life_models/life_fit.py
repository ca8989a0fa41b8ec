"""Fit a Weibull to a part's lives, whether or not their ages are known."""

from collections.abc import Iterator
from dataclasses import replace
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
from railrams.language import N_
from railrams.life import Fit, fit
from railrams.life.fitting.fit import NO_FAILURES
from railrams.life.fitting.fit_result import BoundsMethod
from railrams.life.sockets.socket_fit import SocketFit, SocketFitter
from railrams.life.sockets.sockets import Sockets
from railrams.notes import Note, info, warning

# From here Fisher bounds are as good as likelihood-ratio bounds, and far quicker.
_MANY_FAILURES = 100
_FEW_PLANNED, _SIGNIFICANT, _UNEQUAL = 0.1, 0.01, 1.15
# The code of the caution under which wear-out is not ruled out.
ASSETS_DIFFER = "assets-differ"
PLANNED_WITHOUT_POSITION = info(
    "planned-without-position",
    N_(
        "Its planned replacements do not say which item they took, so no item's age can be told. "
        "Give their positions or serials."
    ),
)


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
    if is_replaced_blindly(lives):
        return LifeFit(fitter.no_estimate(PLANNED_WITHOUT_POSITION), fitter)
    weibull = fitter.fit()
    return LifeFit(weibull, fitter, (*notes, *_unequal_assets(weibull)))


def fit_roughly(
    lives: pl.DataFrame,
    entry: CatalogueEntry,
    interval: float | None,
    near: Fit,
    settings: Settings,
) -> Fit:
    """The Weibull of lives much like those of `near`, quickly, and with Fisher's bounds."""
    if not has_hidden_ages(lives):
        lifetimes = known_lives(whole_lives(lives.filter("used")))
        return fit(lifetimes, confidence=settings.confidence, bounds="fisher")
    sockets = replace(sockets_of(lives, entry, interval, settings)[0], rivals=())
    fitter = SocketFitter(sockets, settings.confidence, most_work=0, coarse=True)
    if not (near.model and sockets.failures):
        return fitter.no_estimate(near.reason or NO_FAILURES)
    return fitter.fit_near(near.model, "weibull")


def is_replaced_blindly(lives: pl.DataFrame) -> bool:
    """Whether many items left as planned from no known position, which no model here covers."""
    planned = lives.filter(pl.col("life").is_null(), ended_by="preventive").height
    return planned > _FEW_PLANNED * (planned + int(lives["failed"].sum()))


def _unequal_assets(weibull: SocketFit) -> Iterator[Note]:
    """With no positions, an asset that fails often looks like items that fail when new."""
    sockets = weibull.sockets
    if 2 * sockets.named_failures > sockets.failures or not weibull.residuals:
        return
    found, shape = weibull.residuals.scatter(), weibull.estimates["shape"]
    if not (found and found[0].p_value < _SIGNIFICANT and found[1] > _UNEQUAL):
        return
    if shape.upper and shape.upper < 1:
        # Early failures scatter the counts too. They are real if the rate alone shows them.
        by_rate = SocketFitter(sockets, weibull.confidence, most_work=0).fit().estimates["shape"]
        if by_rate.upper and by_rate.upper < 1:
            return
    template = N_(
        "Its failures differ between assets by more than chance. With no positions, that hides "
        "wear-out and can pass for early failures, so the true shape may be higher. Look for "
        "assets that run harder, stand idle or were retired."
    )
    yield warning(ASSETS_DIFFER, template)
