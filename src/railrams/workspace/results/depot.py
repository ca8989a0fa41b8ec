"""The workspace as the studies see it."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import polars as pl

from railrams.fleet import Analysis, Settings
from railrams.fleet.evidence.part_evidence import CatalogueEntry
from railrams.language import N_
from railrams.notes import Note, refusal
from railrams.setting_names import Setting
from railrams.tables import Tables
from railrams.workspace.models import Part, Target, Workspace
from railrams.workspace.records.spellings import usual_spelling
from railrams.workspace.results.live import LiveResults, live_results
from railrams.workspace.results.part_lives import part_lives
from railrams.workspace.results.snapshot import settings_of
from railrams.workspace.storage.frames import stored_tables
from railrams.workspace.storage.transactions import one_moment

_OF_PART = (
    "part meter preventive_cost failure_cost inspection_cost defect_cost current_interval "
    "current_interval_meter lead_time_days stock"
)


@dataclass(frozen=True)
class StoredDepot:
    """The `Depot` that a study is run with on a server. It sees one state of the results."""

    site: Workspace

    @cached_property
    def results(self) -> LiveResults:
        results = live_results(self.site)
        if results is None or results.snapshot.analysis is None:
            template = N_("The workspace has no figures yet. Import a failure log first.")
            raise refusal("no-figures", template)
        return results

    @property
    def distance_unit(self) -> str:
        return str(self.site.distance_unit)

    @property
    def settings(self) -> Settings:
        return settings_of(self.site)

    @property
    def analysis(self) -> Analysis:
        return self.results.analysis

    @property
    def tables(self) -> Tables:
        return self.results.snapshot.tables

    @property
    def weights(self) -> dict[str, float]:
        targets = Target.objects.values_list("subsystem", "weight")
        return {name: weight for name, weight in targets if name and weight}

    def all_tables(self) -> Tables:
        with one_moment():
            return stored_tables()

    def part(self, name: str) -> CatalogueEntry:
        # PostgreSQL takes no NUL.
        spelt = usual_spelling("part", name.replace("\0", ""))
        if row := Part.objects.filter(part=spelt).values(*_OF_PART.split()).first():
            return CatalogueEntry(**row)
        template = N_("There is no part {name}.")
        raise refusal("no-such-part", template, name=name, about=Setting("part"))

    def lives(
        self, part: str, meter: str | None, since: date | None, until: date | None
    ) -> tuple[pl.DataFrame, list[Note]]:
        return part_lives(self.site.revision, part, meter, since, until)

    def blocks(self, part: str) -> pl.DataFrame | None:
        return self.results.snapshot.block_limits(part)
