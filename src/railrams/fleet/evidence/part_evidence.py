"""All that one part's assessment rests on. Nothing here refers to a history or another part."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from railrams.fleet.history.lives import LINKED_LIVES, SPELLS
from railrams.policy.pace import DAYS_A_YEAR
from railrams.tables.schemas.frame_schema import FrameSchema

# No column numbers a row of the whole history, which another part's events would shift:
# `life` and `pool` count within the part.
PART_LIVES = FrameSchema(
    LINKED_LIVES.pick("asset position line fitted ended_by entry age last_working run failed used"),
    LINKED_LIVES.pick("current left_out age_hidden life planned_alone estimated"),
    LINKED_LIVES.pick("serial examined examination_days renewed_every cycle_days"),
    SPELLS,
    ("after_defect", bool, "it ended in the replacement that a defect called for"),
    ("at_examination", bool, "it ended in a planned replacement at an examination, or just after"),
    ("subsystem?", str, "that of the position"),
    ("mode_number?", int, "which of the part's modes ended it, or -1 for another listed one"),
    ("mode_unlisted?", bool, "its event names a mode that the FMEA lacks"),
)


class CatalogueEntry(NamedTuple):
    """A part's row of the history's `CATALOGUE`. Costs are for one item."""

    part: str
    meter: str
    name: str | None = None
    subsystem: str | None = None
    repairable: bool = False
    preventive_cost: float | None = None
    failure_cost: float | None = None
    inspection_cost: float | None = None
    defect_cost: float | None = None
    current_interval: float | None = None
    current_interval_meter: str | None = None
    lead_time_days: float | None = None
    stock: int | None = None
    severity_level: int | None = None
    grade: str | None = None
    bears_on_safety: bool | None = None
    inspection_days: float | None = None


class InspectionCounts(NamedTuple):
    """What a part's inspections found, in the time that the log of inspections covers.

    Attributes:
        items: Its positions.
        inspections: Inspections of single items, with or without a defect.
        covered_days: The days of all its items that the inspections cover, of `observed_days`.
        downtime_days: The mean downtime of an inspection, of a defect and of a failure.
        gap_variation: The standard deviation of the gaps between inspections, over their mean.
        gap_days: The usual gap, if the inspections that found nothing are logged.
        named: Whether the inspections name the part, and are not only of whole assets.
        phases: How far through its gap each failure came, for those between two inspections.
        failures_at_inspections: Those that are dated on the day of one.
        other_defects: Those that were found where the log holds no inspections.
    """

    items: int
    inspections: int
    defects: int
    failures: int
    covered_days: float
    observed_days: float
    downtime_days: tuple[float, float, float]
    gap_variation: float
    gap_days: float | None = None
    named: bool = False
    phases: tuple[float, ...] = ()
    failures_at_inspections: int = 0
    other_defects: int = 0


class ModeRecord(NamedTuple):
    """One failure mode: what the FMEA says of it, and what the log has seen of it.

    Attributes:
        listed: Its row of `MODES`, without the columns that tell its place in the worksheet.
        unassigned: Failures of no listed mode that may be of this one.
        unassigned_of_part: Those of them that name its part.
        detectable: Whether an inspection has found it as a defect.
        only_mode: Whether the FMEA lists no other mode for its part.
        others_seen: Whether the part has failures or defects of other listed modes.
        own_subsystem: Whether only the part's items in the mode's subsystem can have it.
        item_days: The days of all the items that can have it, or 0 if none is known.
        hours_a_day: What those items run.
        train_years: The years of the top-level assets that carry them, or 0 if not known.
        other_finds: The defects, and the failures that are not chargeable, that may be of it.
    """

    listed: Mapping[str, Any]
    failures: int
    unassigned: int
    unassigned_of_part: int
    detectable: bool
    only_mode: bool
    others_seen: bool
    own_subsystem: bool
    item_days: float
    hours_a_day: float | None
    train_years: float
    other_finds: int = 0


@dataclass(frozen=True, eq=False)
class PartEvidence:
    """One part's records. Usage is on the meter of its catalogue entry.

    Attributes:
        lives: Its `PART_LIVES`. The optional columns are there if it has `modes`.
        logged_failures: Its failures in the log, whether or not they ended a life.
        metered_failures: Those that lie within `running`, which is all its items' observed usage.
        yearly_use: What the items fitted now run in a year, together.
        interval_pace: Usage for each unit of the current interval's meter, where that is another.
        unnamed_failures: The log's failures that name no part, if there are enough to matter.
        positions_inferred: Whether its positions are known from the log alone.
        inspections: None unless the log's inspections may bear on it.
        modes: Its failure modes, gravest first.
        no_fault_days: When it was reported and no fault was found, in days since 1970.
        defect_days: The same for its defects, but for those that were repaired in place.
        dispersion: The factor by which clusters widen the variance of its count of failures.
    """

    catalogue: CatalogueEntry
    lives: pl.DataFrame
    logged_failures: int
    metered_failures: int
    running: float
    yearly_use: float
    interval_pace: float | None = None
    unnamed_failures: int = 0
    positions_inferred: bool = False
    inspections: InspectionCounts | None = None
    modes: tuple[ModeRecord, ...] = ()
    no_fault_days: tuple[float, ...] = ()
    defect_days: tuple[float, ...] = ()
    dispersion: float = 1.0

    def __post_init__(self) -> None:
        PART_LIVES.check(self.lives)

    @property
    def pace(self) -> float:
        """What one fitted item runs in a day, or 0 if none is fitted."""
        return self.yearly_use / max(int(self.lives["current"].sum()), 1) / DAYS_A_YEAR

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PartEvidence) or not self.lives.equals(other.lives):
            return False
        return vars(self) | {"lives": None} == vars(other) | {"lives": None}


def catalogue_entries(parts: pl.DataFrame) -> list[CatalogueEntry]:
    """The rows of a `CATALOGUE` frame, typed."""
    return [CatalogueEntry(*row) for row in parts.select(CatalogueEntry._fields).rows()]
