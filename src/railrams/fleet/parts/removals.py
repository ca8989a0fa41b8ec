"""All that takes a part's items out, as a forecast of spares needs it."""

from collections.abc import Mapping
from typing import NamedTuple

import polars as pl

from railrams.life import Distribution


class Removals(NamedTuple):
    """The removals of a part under the tasks in force. Usage is on its meter.

    Attributes:
        model: An item's life until it fails, shows a defect or is damaged, if any has.
        error: Of the demand under that model, as a share of those removals.
        causes: The shares of those removals that are `failures`, `defects` and `damage`.
        no_fault_rate: The removals with no fault found, per unit of use. They end no life.
        repeat_rate: The same for the failures that come too soon after another for the model.
        unlogged: Whether the planned replacements may be done but not logged.
        working: The share of their assets' use for which items work, if failures lie unfound.
        interval: That of the planned replacements, if there are any.
        since_block: Where all are replaced together, each `asset` and `position` with its `run`
            since the last time.
        scatter: The standard deviation of the planned replacements about their interval.
        together: How many items one planned job replaces.
    """

    model: Distribution | None
    error: float
    causes: Mapping[str, float]
    no_fault_rate: float
    repeat_rate: float
    unlogged: bool
    working: float
    interval: float | None
    since_block: pl.DataFrame | None
    scatter: float
    together: float
