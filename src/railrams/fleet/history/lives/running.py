"""An asset's running before its first reading, and just after its last."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railrams.fleet.history.clock import DAY, LONG_AGO, Ints
from railrams.fleet.history.meters.meter import Meter
from railrams.life.lifetimes import Floats

# An asset that was not read for longer may have been standing.
_READ_LATELY = 100 * DAY
# A first reading below this much running may be the start of a count, and not the asset's total.
_BARELY_RUN = 90 * DAY


@dataclass(frozen=True, eq=False)
class Running:
    """A meter, carried beyond its readings at each asset's own mean pace.

    Where the first reading is in keeping with a zero on entering service, the meter has that zero
    already. `ends` are the ends of observation.
    """

    meter: Meter
    ends: Ints

    @cached_property
    def pace(self) -> Floats:
        """Each asset's usage in a second."""
        meter, assets = self.meter, np.arange(self.ends.size)
        since = np.where(meter.origin > LONG_AGO, meter.origin, meter.first)
        run = meter.reading(assets, meter.last) - meter.reading(assets, since)
        return np.where(meter.known, run / np.maximum(meter.last - since, 1), 0.0)

    @cached_property
    def last(self) -> Ints:
        """The moment up to which each asset's running is read or estimated."""
        lately = self.meter.known & (self.ends - self.meter.last <= _READ_LATELY)
        return np.where(lately, self.ends, self.meter.last)

    def reading(self, assets: Ints, at: Ints) -> Floats:
        meter = self.meter
        before = np.minimum(at - meter.origin[assets], 0)
        after = np.maximum(np.minimum(at, self.last[assets]) - meter.last[assets], 0)
        return np.asarray(meter.reading(assets, at) + self.pace[assets] * (before + after))

    def total_since_new(self, assets: Ints, at: Ints) -> Floats:
        """The running since new by the meter's total alone, or 0 where that tells nothing."""
        origin = self.meter.origin[assets]
        counts_all = self.meter.reading(assets, origin) > _BARELY_RUN * self.pace[assets]
        return np.where(counts_all & (origin > LONG_AGO), self.reading(assets, at).clip(0), 0.0)
