"""Quick signs that a part's failures follow the calendar, which is then worth fitting."""

import numpy as np
import polars as pl
from scipy import special

from railrams.life.rivals.age_table import PERIODS
from railrams.life.rivals.calendars import excess_by_period
from railrams.policy.pace import DAYS_A_YEAR

# As a share of the mean rate. A large fleet proves even a trifling season.
_LEAST_SWING = 0.25
# The standard score of one period's failures over those around it.
_BURST = 4.0


class CalendarSigns:
    """`season_score` is chi-square on 4 degrees, for waves of a year and of half a year."""

    def __init__(self, lives: pl.DataFrame, dispersion: float) -> None:
        """Failures in clusters are worth as much as fewer ones, by their `dispersion`."""
        watched = lives.select("life", "first_day", "last_day").drop_nulls()
        first, last = (watched[name].to_numpy() for name in ("first_day", "last_day"))
        # A failure that was found at an examination has the examination's date.
        failed = lives["last_day"].filter(lives["failed"] & lives["examined"].is_null()).to_numpy()
        self.season_score, self.has_burst, self._count = 0.0, False, failed.size / dispersion
        if not (failed.size and (days := (last - first).sum()) > 0):
            return
        for turn in 2j * np.pi / DAYS_A_YEAR * np.array([1, 2]):
            expected = (np.exp(turn * last) - np.exp(turn * first)).sum() / turn / days
            self.season_score += 2 * self._count * abs(np.exp(turn * failed).mean() - expected) ** 2
        counts = np.histogram(failed, PERIODS, (first.min(), last.max()))[0].astype(np.float64)
        at = (excess := excess_by_period(counts)).argmax()
        self.has_burst = bool(
            excess[at] > _BURST * dispersion**0.5 and counts[at] > 2 * np.median(counts)
        )

    def has_season(self, p_value: float) -> bool:
        swing = np.sqrt(2 * self.season_score / max(self._count, 1))
        return bool(special.chdtrc(4, self.season_score) < p_value and swing > _LEAST_SWING)
