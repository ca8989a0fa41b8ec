"""The ages that a part's fitted items may have, where the records do not tell."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railrams.fleet.parts.life_models.fit_inputs import spell_rows
from railrams.fleet.parts.life_models.life_fit import is_replaced_blindly
from railrams.life import Exponential
from railrams.life.lifetimes import Flags, Floats
from railrams.life.sockets.present_ages import AgeChances, present_ages
from railrams.life.sockets.socket_fit import SocketFit
from railrams.life.sockets.sockets import Indices, sums_by

_EVEN_AGES, _FEWEST_DAYS = 50, 180


@dataclass(frozen=True, eq=False)
class ItemAges:
    """The `items` of unknown age, by asset and position, each with its `group` among the `ages`."""

    items: pl.DataFrame
    ages: AgeChances

    def groups_of(self, fitted: pl.DataFrame) -> pl.Series:
        """The group of each of these items, or null for one whose age is known."""
        on = ["asset", "position"]
        return fitted.select(on).join(self.items, on=on, how="left", maintain_order="left")["group"]

    def _averaged(self, values: Floats | Flags) -> Floats:
        return sums_by(self.ages.group, self.ages.chance * values)

    def medians(self) -> Floats:
        """The age that each group's item has reached with even chances."""
        group, age, chance = self.ages
        reached = np.cumsum(chance) - group
        return age[
            np.searchsorted(group + reached.clip(0, 1 - 1e-12), np.arange(group[-1] + 1) + 0.5)
        ]

    def chance_past(self, limits: Floats) -> Floats:
        """The chance that each group's item has reached that group's limit."""
        return self._averaged(self.ages.age >= limits[self.ages.group]).clip(0, 1)

    def hazard_within(self, further: Floats, shape: float, scale: float) -> tuple[Floats, Floats]:
        """For each group's `further` usage: the chance of failing, and the failures if repaired."""
        now = self.ages.age / scale
        hazard = (now + further[self.ages.group] / scale) ** shape - now**shape
        return self._averaged(-np.expm1(-hazard)), self._averaged(hazard)

    def sample(self, groups: Indices) -> Floats:
        """As many ages as there are items in these groups, spread as theirs are together."""
        group, age, chance = self.ages
        order = np.argsort(age, kind="stable")
        weights = np.bincount(groups, minlength=group[-1] + 1)[group] * chance
        ranks = np.searchsorted(np.cumsum(weights[order]), np.arange(groups.size) + 0.5)
        ages = np.empty(groups.size)
        # The oldest ages go to the items that are likeliest to have them.
        ages[np.argsort(self._averaged(age)[groups], kind="stable")] = age[
            order[ranks.clip(max=age.size - 1)]
        ]
        return ages


def item_ages(
    lives: pl.DataFrame, fit: SocketFit, interval: float | None, *, trusted: bool
) -> ItemAges | None:
    """Work out the ages by the fit if it is `trusted`, and else by a constant rate.

    Without a model, an item from before the log gets none if the log is short or its asset undated.
    """
    rows, sockets = spell_rows(lives), fit.sockets
    model = fit.model if trusted else None
    unknown = pl.col("current") & pl.col("age").is_null()
    telling = ~pl.col("undated") & (
        pl.col("last_day").max() - pl.col("first_day").min() > _FEWEST_DAYS
    )
    unknown &= telling | pl.col("fitted").is_not_null() | (model is not None)
    wanted = rows.select(unknown).to_series()
    if not (wanted.any() and sockets.exposure):
        return None
    if is_replaced_blindly(lives):
        # Under a steady schedule, every age up to the interval is about as likely.
        oldest = interval or sockets.exposure / len(sockets.unplaced)
        even = oldest * (np.arange(_EVEN_AGES) + 0.5) / _EVEN_AGES
        ages = AgeChances(np.zeros(_EVEN_AGES, np.intp), even, np.full(_EVEN_AGES, 1 / _EVEN_AGES))
        return ItemAges(
            rows.filter(wanted).select("asset", "position", group=pl.lit(0, pl.Int64)), ages
        )
    model = model or Exponential(sockets.exposure / max(sockets.failures, 0.5))
    groups, ages = present_ages(sockets, model, wanted.to_numpy())
    return ItemAges(rows.filter(wanted).select("asset", "position", group=groups), ages)
