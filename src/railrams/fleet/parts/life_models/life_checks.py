"""Whether one Weibull for all of a part's lives is a sound model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from railrams.fleet.parts.life_models.fit_inputs import (
    known_lives,
    spell_rows,
    whole_lives,
    with_pools_numbered,
)
from railrams.fleet.parts.life_models.life_fit import LifeFit
from railrams.language import N_, Text
from railrams.life.estimates import Significance
from railrams.life.fitting.fit import FitOptions, clearly_better, fit, ranked, ranking_score
from railrams.life.fitting.fit_result import Bounding, Fit
from railrams.life.fitting.group_comparison import GroupComparison, compare_groups, drift
from railrams.life.lifetimes import Lifetimes
from railrams.life.models.distributions import FAMILIES, NAMES
from railrams.life.sockets.socket_fit import SocketFit, SocketFitter
from railrams.notes import Note, warning

# Stricter than the usual 5%, because a depot has many parts to raise a false alarm.
_SIGNIFICANT = 0.01
# A large fleet proves even a trifling drift. This is the least factor worth a warning.
_LEAST_DRIFT = 1.1
# With this share of the failures of known age, those lives alone are checked, which is far quicker.
_MOSTLY_KNOWN = 0.6


@dataclass(frozen=True)
class LifeChecks:
    """The checks of a part's Weibull.

    `fits` are all seven distributions, best first. `lines` compares the lines, and `trend` tests
    the lives against their fitting dates or, where most ages are hidden, the failures against the
    calendar.
    """

    fits: tuple[Fit, ...]
    lines: GroupComparison | None
    trend: Significance | None
    cautions: tuple[Note, ...]

    @property
    def better(self) -> Fit | None:
        """The distribution that fits clearly better than the Weibull, if one does."""
        return clearly_better(self.fits, _weibull_of(self.fits))


_Trend = tuple[Significance, float] | None


def check_lives(found: LifeFit, lives: pl.DataFrame) -> LifeChecks:
    """Try other distributions, compare the lines, and test for a trend.

    `lives` are all the part's rows.
    """
    weibull, fitter = found.weibull, found.fitter
    rows, bounding = lives.filter("used"), weibull.bounding
    if (
        fitter
        and isinstance(weibull, SocketFit)
        and rows["failed"].sum() < _MOSTLY_KNOWN * weibull.failures
    ):
        fits = fitter.compare(weibull)
        lines, trend = _by_residuals(weibull, lives)
    else:
        options: FitOptions = {"confidence": bounding.confidence, "bounds": bounding.method}
        if fitter:
            weibull = fit(known_lives(whole_lives(rows)), **options)
        others = (fit(weibull.lives, name, **options) for name in FAMILIES if name != "weibull")
        fits = ranked([weibull, *others])
        lines, trend = _by_known_ages(rows, bounding.confidence)
    cautions = *_better_distribution(fits), *_lines_differ(lines), *_trend(trend)
    return LifeChecks(tuple(fits), lines, trend[0] if trend else None, cautions)


def _by_known_ages(rows: pl.DataFrame, confidence: float) -> tuple[GroupComparison | None, _Trend]:
    # The rank tests need one age for each failure, and the middle of its interval serves.
    age, working = pl.col("age"), pl.coalesce("last_working", "age")
    rows = rows.with_columns(age=pl.when("failed").then((working + age) / 2).otherwise(working))
    rows = rows.filter(age > pl.col("entry"))
    lives, lines = Lifetimes(rows["age"], rows["failed"], entry=rows["entry"]), None
    names, named = rows["line"].drop_nulls(), rows["line"].is_not_null().to_numpy()
    if names.n_unique() > 1:
        order = names.arg_sort().to_numpy()
        by_line, groups = lives[np.flatnonzero(named)[order]], names.gather(order).to_numpy()
        lines = compare_groups(by_line, groups, confidence=confidence, bounds="fisher")
    fitted = rows["fitted"]
    if rows["life"].n_unique() < rows.height:
        fitted = rows.select(pl.col("fitted").min().over("life")).to_series()
    # A plain trend in failures over time would not do: a young fleet that wears out shows one too.
    return lines, drift(lives, fitted.dt.epoch("s").to_numpy().astype(np.float64))


def _by_residuals(weibull: SocketFit, lives: pl.DataFrame) -> tuple[GroupComparison | None, _Trend]:
    """Each line gets a fit of its own only if they differ, since those are slow."""
    sockets, residuals = weibull.sockets, weibull.residuals
    assert residuals
    # Where the assets' ages are only assumed, a trend cannot be told from their ageing.
    first = lives.filter(pl.col("fitted").is_null()).drop_nulls("life")
    assumed = first.filter("undated", unseen=0).height > first.height / 20
    trend = None if assumed else residuals.trend()
    ran = (pl.col("last_day") - pl.col("first_day")).sum()
    pools = (
        spell_rows(with_pools_numbered(lives))
        .drop_nulls("line")
        .group_by("pool", "line")
        .agg(ran=ran)
    )
    pools = pools.sort("ran", "line").unique("pool", keep="last")
    names, numbers = np.unique(pools["line"].to_numpy(), return_inverse=True)
    if names.size < 2:
        return None, trend
    line_of = np.full(sockets.pools, -1)
    line_of[pools["pool"].to_numpy()] = numbers
    test, fits = residuals.between_groups(line_of), dict[str, Fit]()
    if test and test.p_value < _SIGNIFICANT:
        bounding = Bounding(weibull.confidence, "fisher")
        for n, name in enumerate(names.tolist()):
            fits[name] = SocketFitter(sockets.of_pools(line_of == n), bounding=bounding).fit()
    weights = {name: each.failures + each.suspensions for name, each in fits.items()}
    return GroupComparison(fits, weights, test, None, None), trend


def _weibull_of(fits: Sequence[Fit]) -> Fit:
    return next(each for each in fits if each.distribution == "weibull")


def _better_distribution(fits: list[Fit]) -> Iterator[Note]:
    weibull = _weibull_of(fits)
    if clearly_better(fits, weibull):
        template = N_(
            "The {name} distribution fits clearly better than the Weibull (by {gap:.0f} in AICc). "
            "Check the probability plot before acting on this."
        )
        gap = ranking_score(weibull) - ranking_score(fits[0])
        yield warning(
            "better-distribution", template, name=Text(NAMES[fits[0].distribution]), gap=gap
        )


def _lines_differ(lines: GroupComparison | None) -> Iterator[Note]:
    if lines and lines.log_rank and lines.log_rank.p_value < _SIGNIFICANT:
        template = N_(
            "Its life differs between lines (log-rank p = {p:.1g}), so one age may not suit "
            "them all. B10 by line: {lives}."
        )
        b10 = [
            Text(N_("{name}: {text}"), {"name": name, "text": float(each.model.quantile(0.1))})
            for name, each in lines.fits.items()
            if each.model
        ]
        yield warning("lines-differ", template, p=lines.log_rank.p_value, lives=b10)


def _trend(found: _Trend) -> Iterator[Note]:
    if found and found[0].p_value < _SIGNIFICANT and max(found[1], 1 / found[1]) > _LEAST_DRIFT:
        worse = N_(
            "There is a trend: items fitted later fail sooner (p = {p:.1g}), so one life model for "
            "all is unsound. Look for a change of supplier or repair, and fit the recent lives "
            "alone."
        )
        better = N_(
            "There is a trend: items fitted later last longer (p = {p:.1g}), so one life model for "
            "all is unsound. Look for a change of design or supplier, and fit the recent lives "
            "alone."
        )
        yield warning("lives-trend", worse if found[1] > 1 else better, p=found[0].p_value)
