"""railrams allocate"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from railrams.language import N_
from railrams.notes import refusal
from railrams.setting_names import Setting
from railrams.studies.base.options import option
from railrams.studies.base.shared_options import Files, Reading, files_option
from railrams.studies.base.study import Context, Study, StudyResult

if TYPE_CHECKING:
    from railrams.studies.base.depot import Depot
    from railrams.system import Subsystem


@dataclass(frozen=True, kw_only=True)
class AllocateStudy(Study, Reading):
    """Share a train's MTBF target among its subsystems, and set their results beside it."""

    files: Files = files_option("FILE", "Subsystems and their weights.")
    target: float = option(
        N_("Target MTBF (h)"), "The train's MTBF, in hours.", metavar="MTBF", required=True
    )
    sharing: Literal["weights", "equal"] = option(
        N_("Sharing"),
        "By weight (ARINC), or in equal shares.",
        choices={"weights": N_("by weight"), "equal": N_("in equal shares")},
        default="weights",
    )

    @property
    def source(self) -> str:
        return "table" if self.files else "workspace"

    def run(self, context: Context) -> StudyResult:
        from railrams.report.system.allocation_report import AllocationReport
        from railrams.system import allocate
        from railrams.tables import Tables
        from railrams.tables.inputs.system_tables import read_subsystems

        if context.depot and not self.files:
            subsystems, tables = self._of_workspace(context.depot), Tables({})
        else:
            subsystems, tables = read_subsystems(self.files, self.reading, self.sharing)
        shares = allocate(subsystems, self.target, self.sharing)
        return StudyResult(AllocationReport(shares, tables.notes, tables.sources), tables.sources)

    def _of_workspace(self, depot: "Depot") -> list["Subsystem"]:
        from railrams.system import Subsystem

        indices, weights = depot.analysis.indices, depot.weights
        if indices.filter(level="fleet")["hours"][0] is None:
            template = N_("The workspace has no hours. Give a mean speed in the settings.")
            raise refusal("no-hours", template)
        if not weights and self.sharing == "weights":
            raise refusal("no-weights", N_("No subsystem has a weight."), about=Setting("sharing"))
        if "asset_class" in indices:
            indices = indices.filter(indices["asset_class"].ne_missing("fixed"))
        measured = indices.filter(level="subsystem").drop_nulls("hours").to_dicts()
        rows = {name: dict[str, Any]() for name in weights} | {row["key"]: row for row in measured}
        return [
            Subsystem(
                name,
                None if row.get("excluded") else weights.get(name) if weights else 1,
                row.get("mtbf"),
                row.get("predicted_mtbf"),
            )
            for name, row in rows.items()
        ]
