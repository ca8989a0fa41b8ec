"""What a study may ask of a workspace. The workspace lies above the studies, and provides it."""

from collections.abc import Mapping
from datetime import date
from typing import Protocol

import polars as pl

from railrams.fleet import Analysis, Settings
from railrams.fleet.evidence.part_evidence import CatalogueEntry
from railrams.notes import Note
from railrams.tables import Tables


class Depot(Protocol):
    """A stored history and its results. What needs results is refused while there are none."""

    @property
    def distance_unit(self) -> str: ...

    @property
    def settings(self) -> Settings: ...

    @property
    def analysis(self) -> Analysis: ...

    @property
    def tables(self) -> Tables:
        """Every table but the log and the readings."""

    @property
    def weights(self) -> Mapping[str, float]:
        """Each subsystem's weight in an allocation."""

    def all_tables(self) -> Tables:
        """Read the whole history as it is now."""

    def part(self, name: str) -> CatalogueEntry:
        """Find a part's costs, interval and stock as they are now, and not as last analysed."""

    def lives(
        self, part: str, meter: str | None, since: date | None, until: date | None
    ) -> tuple[pl.DataFrame, list[Note]]:
        """Rebuild a part's lives for a period and a meter, with any warnings on that period."""

    def blocks(self, part: str) -> pl.DataFrame | None:
        """Give the due list of all the part's items, if a block policy has been adopted for it."""
