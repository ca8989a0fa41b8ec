"""The lives that tell how a new item will age, without those that would mislead."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
import polars as pl
from scipy import special

from railrams.fleet.parts.life_models.fit_inputs import known_lives, whole_lives
from railrams.language import N_
from railrams.life.rivals.age_table import AgeTable, Stays, age_edges, spread_evenly
from railrams.notes import Note, info, warning

_FEWEST = 30
# A failure within this many days of another, and this share of a mean life, may be the same fault.
_RELAPSE_DAYS, _RELAPSE_SHARE = 30, 0.04
_SURE = 1e-3
# The standard score and the ratio of hazards from which later items are another population.
_CHANGE_SCORE, _CHANGE_RATIO = 4.0, 1.5
_AS_LIKELY = 8.0
# Dates are too coarse where their batches lie this share of a mean life apart.
_COARSE = 0.01


@dataclass(frozen=True, eq=False)
class TellingLives:
    """Some `rows` of known age, and the same as `stays`.

    Attributes:
        repeats: The failures that each first one brings, itself included.
        grain: The use between two batches of dates, or 0 where the dates are exact.
        notes: What was left out or moved. With none, these are all the lives as they stand.
    """

    rows: pl.DataFrame
    stays: Stays
    repeats: float = 1.0
    grain: float = 0.0
    notes: tuple[Note, ...] = ()

    def keeping(self, kept: np.ndarray, note: Note) -> "TellingLives":
        stays = Stays(*(each[kept] for each in self.stays))
        return replace(self, rows=self.rows.filter(kept), stays=stays, notes=(*self.notes, note))

    def entering_at(self, ages: np.ndarray | float, note: Note) -> "TellingLives":
        entry = np.maximum(self.stays.entry, ages)
        later = replace(self, stays=self.stays._replace(entry=entry))
        return later.keeping(self.stays.exit > entry, note)


def telling_lives(
    lives: pl.DataFrame, pace: float, *, repairable: bool, trend: bool, by_calendar: bool
) -> TellingLives:
    """A part's lives of known age. With a `trend` in them, the items may have changed.

    Where failures go `by_calendar`, items fitted in a bad time fail soon for that reason alone.
    """
    follows = pl.col("failed").shift().over("asset", "position", order_by=("first_day", "last_day"))
    lives = lives.with_columns(follows=follows.fill_null(False))
    rows = whole_lives(lives.filter("used"))
    found = TellingLives(rows, Stays.of(known_lives(rows)))
    failures = int(found.stays.event.sum())
    if failures < _FEWEST or repairable or not pace:
        return found
    mean = float((found.stays.exit - found.stays.entry).sum()) / failures
    if (grain := _days_between_batches(rows) * pace) > _COARSE * mean:
        found = _smoothed(found, grain, pace)
    elif by_calendar:
        return found
    elif _fails_soon(found.stays, soon := min(_RELAPSE_DAYS * pace, _RELAPSE_SHARE * mean), mean):
        at_once = lives.filter("failed", "follows", left_out="no-running").height
        found = _without_relapses(found, rows["follows"].to_numpy(), at_once, soon, pace)
    return _since_a_change(found) if trend else found


def _days_between_batches(rows: pl.DataFrame) -> float:
    """The usual gap between the dates of failures, if they are far fewer than chance would give."""
    dated = rows.filter("failed", pl.col("last_working").is_null())["last_day"]
    days = dated.floor().unique().sort().to_numpy()
    if dated.len() < _FEWEST or days.size < 3:
        return 0.0
    gap = float(np.median(np.diff(days)))
    by_chance = gap * days.size * -np.expm1(-dated.len() / days.size / gap)
    return gap if gap >= 3 and days.size < by_chance / 2 else 0.0


def _smoothed(found: TellingLives, grain: float, pace: float) -> TellingLives:
    """Both ends of a life are off by up to a batch, so nothing is known of ages below one."""
    stays, exits = found.stays, found.stays.exit.copy()
    rows = np.flatnonzero(stays.event)
    rows = rows[np.argsort(exits[rows], kind="stable")]
    shares = 2 * spread_evenly(rows.size) - 1
    exits[rows] += grain * np.sign(shares) * (1 - np.sqrt(1 - np.abs(shares)))
    template = N_(
        "Its failures are booked in batches about {days:.0f} days apart, so its youngest ages are "
        "unknown. Log the day of each failure."
    )
    note = warning("booked-in-batches", template, days=grain / pace)
    return replace(found, stays=stays._replace(exit=exits), grain=grain).entering_at(grain, note)


def _fails_soon(stays: Stays, soon: float, mean: float) -> bool:
    return bool((stays.exit[stays.event] <= soon).mean() > 3 * soon / mean)


def _without_relapses(
    found: TellingLives, after_failure: np.ndarray, at_once: int, soon: float, pace: float
) -> TellingLives:
    """Early failures that follow only a failure are the fault coming back, and no weak items."""
    stays = found.stays
    early, new = stays.event & (stays.exit <= soon), stays.entry == 0
    relapses, others = (int((early & new & each).sum()) for each in (after_failure, ~after_failure))
    of_relapses, of_others = (int((new & each).sum()) for each in (after_failure, ~after_failure))
    share = (relapses + at_once) / max(of_relapses + at_once, 1)
    if others > share * of_others / 4 or special.bdtr(others, of_others, share) > _SURE:
        return found
    template = N_(
        "{share:%} of its failures come back within {days:.0f} days, which other new items do not. "
        "They were priced with the failure before. Look at the finding of its faults."
    )
    note = warning("faults-recur", template, share=round(share, 2), days=soon / pace)
    repeats = 1 / (1 - min(share - others / of_others, 0.9))
    return replace(found, repeats=repeats).entering_at(soon * after_failure, note)


def _since_a_change(found: TellingLives) -> TellingLives:
    """Keep the items fitted after the day on which their failures at equal age changed most."""
    stays, fitted = found.stays, found.rows["fitted"]
    table = AgeTable.of(stays, age_edges(float(stays.exit.max())))
    hazard = np.append(0, np.cumsum(table.events / np.maximum(table.items, 1e-9)))
    expected = np.interp(stays.exit, table.edges, hazard) - np.interp(
        stays.entry, table.edges, hazard
    )
    days = found.rows.select("asset", day="fitted", seen=stays.event * 1.0, expected=expected)
    # An asset that fails often has more of the later items, so each is held against itself.
    of_asset = (pl.col("seen").sum() + 1) / (pl.col("expected").sum() + 1)
    days = days.select("day", "seen", pl.col("expected") * of_asset.over("asset"))
    sums = days.drop_nulls().group_by("day").sum().sort("day")
    seen, expected = (sums[name].cum_sum(reverse=True).to_numpy() for name in ("seen", "expected"))
    share = (expected / expected[0]).clip(1e-9, 1 - 1e-9)
    scores = np.abs(seen - share * seen[0]) / np.sqrt(seen[0] * share * (1 - share))
    scores = np.where((share > 0.05) & (share < 0.95), scores, 0)
    # Of the days that may be the one, the last leaves the fewest old items in.
    at = int(np.flatnonzero(scores**2 >= scores.max() ** 2 - _AS_LIKELY)[-1])
    ratio = (seen[at] + 0.5) / (seen[0] - seen[at] + 0.5) * (1 - share[at]) / share[at]
    if not at or scores.max() < _CHANGE_SCORE or 1 / _CHANGE_RATIO < ratio < _CHANGE_RATIO:
        return found
    day: datetime = sums["day"][at]
    template = N_(
        "Items fitted since about {day} fail {ratio:.2g} times as often at equal age, so the "
        "decision rests on them alone."
    )
    note = info("items-changed", template, day=day.date(), ratio=float(ratio))
    return found.keeping((fitted >= day).fill_null(False).to_numpy(), note)
