"""The running totals of all the meters of one kind, interpolated linearly."""

from typing import NamedTuple, Self

import numpy as np
import polars as pl

from railrams.fleet.history.clock import Ints
from railrams.life.lifetimes import Floats

_SPAN = 2**33


class Curves(NamedTuple):
    """The assets' curves, which lie end to end so that one search serves them all."""

    keys: Floats
    totals: Floats

    @classmethod
    def of(cls, readings: pl.DataFrame) -> Self:
        """From rows of `id`, `at` and `total`, in that order."""
        keys = (readings["id"] * _SPAN + readings["at"]).to_numpy().astype(np.float64)
        return cls(keys, readings["total"].to_numpy())

    def total(self, owners: Ints, at: Ints) -> Floats:
        """What each meter showed at a moment within its readings."""
        return np.asarray(np.interp(owners * _SPAN + at, self.keys, self.totals))
