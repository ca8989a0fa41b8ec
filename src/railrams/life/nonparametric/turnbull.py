"""Turnbull's survival curve, for failures that are known only to an interval."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from railrams.language import N_
from railrams.life.lifetimes import Floats, Lifetimes
from railrams.life.models.distributions import allow_infinities
from railrams.life.nonparametric.kaplan_meier import (
    SurvivalCurve,
    entry_notes,
    kaplan_meier,
    log_log_bounds,
    nelson_aalen,
)
from railrams.life.rates import check_confidence
from railrams.notes import warning

Places = NDArray[np.intp]
_MOST_WORK = 3e8
_MOST_STEPS_WITH_BOUNDS = 2000


def survival_curve(
    lives: Lifetimes, confidence: float = 0.95, method: str | None = None
) -> SurvivalCurve:
    """Estimate the curve by the method named, or else by the one that suits the data."""
    methods: dict[str, Callable[[Lifetimes, float], SurvivalCurve]] = {
        "kaplan-meier": kaplan_meier,
        "nelson-aalen": nelson_aalen,
        "turnbull": turnbull,
    }
    return methods[method or ("turnbull" if lives.has_intervals else "kaplan-meier")](
        lives, confidence
    )


@allow_infinities
def turnbull(lives: Lifetimes, confidence: float = 0.95, *, bounds: bool = True) -> SurvivalCurve:
    """Estimate the survival curve from failures that were found only at inspections.

    This is Turnbull's nonparametric maximum-likelihood curve, which for exact lives is
    Kaplan-Meier's. Failures are shared out over the innermost intervals until the shares converge.
    Bounds come from the observed information, and suit data from a few fixed inspections best.

    Args:
        lives: Lives of any kind: exact, suspended, known to an interval, or with late entry.
        confidence: The confidence of the bounds, as a fraction from 0.5 to below 1.
        bounds: False skips the bounds, which saves time. A curve of over 2,000 steps has none.

    Example:
        >>> from railrams import Lifetimes, turnbull
        >>> cracks = Lifetimes(  # 100 wheels, examined at 30,000 and 60,000 km
        ...     lower=[0, 30_000, 60_000], upper=[30_000, 60_000, None], count=[5, 15, 80]
        ... )
        >>> turnbull(cracks).survival.round(3).tolist()
        [0.95, 0.8]
    """
    check_confidence(confidence)
    lives = lives.informative
    # An exact failure is the interval that starts just before it.
    opens = np.where(
        lives.failed & (lives.lower == lives.age), np.nextafter(lives.age, 0), lives.lower
    )
    since, ends = _innermost(
        opens, np.concatenate([lives.age[lives.failed], lives.entry[lives.entry > 0]])
    )
    size = ends.size
    entered, first = (np.searchsorted(ends, ages, side="right") for ages in (lives.entry, opens))
    past = np.where(lives.failed, np.searchsorted(ends, lives.age, side="right"), size + 1)
    spans, back = np.unique(
        first[lives.failed] * (size + 1) + past[lives.failed], return_inverse=True
    )
    starts, stops = np.divmod(spans, size + 1)
    count = np.bincount(back, lives.count[lives.failed])
    running = ~lives.failed
    present = np.cumsum(
        np.bincount(entered, lives.count, size + 1)
        - np.bincount(first[running], lives.count[running], size + 1)
    )[:size]

    def improve(hazard: Floats) -> tuple[Floats, Floats, Floats]:
        surviving = np.concatenate([[1], np.cumprod(1 - hazard)])
        pull = count / (surviving[starts] - surviving[stops])
        claims = np.cumsum(
            np.bincount(starts, pull, size + 1) - np.bincount(stops, pull, size + 1)
        )[:size]
        failures = np.maximum(surviving[:-1] * hazard * claims, 0)
        risk = present - np.cumsum(failures) + failures
        # Short of 1, so that items which enter later keep a chance of being there.
        return np.minimum(np.where(risk > 1e-9, failures / risk, 0.0), 1 - 1e-6), failures, risk

    hazard = 1 / (size + 2.0 - np.arange(size))
    for _round in range(int(min(5000, max(300, _MOST_WORK / (size + spans.size + 3000))))):
        better, failures, risk = improve(hazard)
        change, hazard = np.abs(better - hazard).max(initial=0), better
        if change < 1e-10:
            break
    # A share that is dying away does so slowly, and is no step.
    kept = failures > 2e-3
    hazard = np.where(hazard >= 1 - 1e-6, 1.0, hazard)
    survival = np.cumprod(1 - hazard)[kept]
    error = np.full(survival.size, np.nan)
    if bounds and 0 < survival.size <= _MOST_STEPS_WITH_BOUNDS:
        place = np.concatenate([[0], np.cumsum(kept), [survival.size + 1]])
        error = _standard_errors(survival, place[entered], place[first], place[past], lives.count)
    notes = entry_notes(lives, ends[kept], risk[kept])
    if change > 1e-6:
        template = N_("The Turnbull curve was still moving slightly when its iterations ran out.")
        notes += (warning("not-settled", template),)
    since = np.where(since == np.nextafter(ends, 0), ends, since)
    steps = ends[kept], since[kept], risk[kept], failures[kept], survival, error
    lower, upper = log_log_bounds(survival, error, confidence)
    return SurvivalCurve("turnbull", confidence, lives.oldest, *steps, lower, upper, notes)


def _innermost(opens: Floats, closes: Floats) -> tuple[Floats, Floats]:
    """The intervals from an opening to the next closing, with no other end between."""
    opens, closes = np.unique(opens), np.unique(closes)
    before = np.searchsorted(opens, closes) - 1
    kept = (before >= 0) & (np.diff(before, prepend=-1) > 0)
    return opens[before[kept]], closes[kept]


def _standard_errors(
    survival: Floats, entered: Places, first: Places, past: Places, count: Floats
) -> Floats:
    """Each row adds ln(S[first] - S[past]) - ln S[entered], where S runs from 1 to 0."""
    levels = np.concatenate([[1], survival, [0]])
    information = np.zeros((levels.size, levels.size))
    weight = count / (levels[first] - levels[past]) ** 2
    for rows, columns, sign in (
        (first, first, 1),
        (past, past, 1),
        (first, past, -1),
        (past, first, -1),
    ):
        np.add.at(information, (rows, columns), sign * weight)
    np.add.at(information, (entered, entered), -count / levels[entered] ** 2)
    free = np.flatnonzero(survival > 0)
    block, error = information[np.ix_(free + 1, free + 1)], np.full(survival.size, np.nan)
    if np.isfinite(block).all():
        try:
            error[free] = np.sqrt(np.diag(np.linalg.inv(block)))
        except np.linalg.LinAlgError:
            return error
    return error
