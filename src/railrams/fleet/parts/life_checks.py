"""Whether one Weibull for all of a part's lives is a sound model."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railrams.language import N_, Text
from railrams.life.estimates import Significance
from railrams.life.fitting.fit import clearly_better, fit, ranked, ranking_score
from railrams.life.fitting.fit_result import Fit
from railrams.life.fitting.group_comparison import GroupComparison, compare_groups, drift
from railrams.life.models.distributions import FAMILIES, NAMES
from railrams.notes import Note, warning

# Stricter than the usual 5%, because a depot has many parts to raise a false alarm.
_SIGNIFICANT = 0.01
# A large fleet proves even a trifling drift. This is the least factor worth a warning.
_LEAST_DRIFT = 1.1


@dataclass(frozen=True)
class LifeChecks:
    """The checks of a part's Weibull.

    `fits` are all seven distributions, best first. `lines` compares the lines, and `trend` tests
    the lives against their fitting dates.
    """

    fits: tuple[Fit, ...]
    lines: GroupComparison | None
    trend: Significance | None
    cautions: tuple[Note, ...]


def check_lives(weibull: Fit, rows: pl.DataFrame) -> LifeChecks:
    """Try other distributions, compare the lines, and test for a trend.

    `rows` are the lives behind the fit, in its order.
    """
    lives, bounding = weibull.lives, weibull.bounding
    others = [
        fit(lives, name, confidence=bounding.confidence, bounds=bounding.method)
        for name in FAMILIES
        if name != "weibull"
    ]
    fits, cautions = ranked([weibull, *others]), []
    if clearly_better(fits, weibull):
        template = N_(
            "The {name} distribution fits clearly better than the Weibull (by {gap:.0f} in AICc). "
            "Check the probability plot before acting on this."
        )
        gap, name = (
            ranking_score(weibull) - ranking_score(fits[0]),
            Text(NAMES[fits[0].distribution]),
        )
        cautions.append(warning("better-distribution", template, name=name, gap=gap))
    lines, named = None, rows["line"].is_not_null().to_numpy()
    if rows["line"].drop_nulls().n_unique() > 1:
        names = rows["line"].drop_nulls()
        order = names.arg_sort().to_numpy()
        by_line, groups = lives[np.flatnonzero(named)[order]], names.gather(order).to_numpy()
        lines = compare_groups(by_line, groups, confidence=bounding.confidence, bounds="fisher")
        if lines.log_rank and lines.log_rank.p_value < _SIGNIFICANT:
            template = N_(
                "Its life differs between lines (log-rank p = {p:.1g}), so one age may not suit "
                "them all. B10 by line: {lives}."
            )
            b10 = [
                Text(N_("{name}: {text}"), {"name": name, "text": float(each.model.quantile(0.1))})
                for name, each in lines.fits.items()
                if each.model
            ]
            cautions.append(warning("lines-differ", template, p=lines.log_rank.p_value, lives=b10))
    # A plain trend in failures over time would not do: a young fleet that wears out shows one too.
    found = drift(lives, rows["fitted"].dt.epoch("s").to_numpy().astype(np.float64))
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
        cautions.append(
            warning("lives-trend", worse if found[1] > 1 else better, p=found[0].p_value)
        )
    return LifeChecks(tuple(fits), lines, found[0] if found else None, tuple(cautions))
