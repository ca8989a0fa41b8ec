"""railrams extend"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from railrams.language import N_
from railrams.notes import refusal
from railrams.studies.base.options import FRACTION, option
from railrams.studies.base.shared_options import (
    Files,
    LogReading,
    confidence_option,
    current_interval_option,
    files_option,
)
from railrams.studies.base.study import Context, Study, StudyResult


@dataclass(frozen=True, kw_only=True)
class ExtendStudy(Study, LogReading):
    """The case for a longer interval: the next step, a trial of it, and the trial's result."""

    files: Files = files_option("PATH...", "The depot's files, or a folder of them.")
    part: str = option(N_("Part"), "The part.", required=True)
    task: Literal["replacement", "inspection"] | None = option(
        N_("Task"),
        "Which task, for a part that has both.",
        choices={"replacement": N_("replace on schedule"), "inspection": N_("inspect")},
    )
    to: float | None = option(
        N_("Interval to try"),
        "The interval to try. By default a fifth longer.",
        N_("An age on the part's meter, or the days between inspections. Empty is a fifth longer."),
    )
    started: date | None = option(
        N_("The trial began on"),
        "The trial's first day, to get its result.",
        N_("Leave it empty to plan a trial."),
    )
    assets: Sequence[str] = option(
        N_("Assets in the trial"),
        "A top-level asset in the trial. Repeatable. By default they are spread over the fleet.",
        N_("One on each line. Empty spreads them over the fleet."),
        metavar="NAME",
        default=(),
    )
    current_interval: float | None = current_interval_option()
    tolerated_risk: float = option(
        N_("Tolerated risk"),
        "The share that may fail in a way that bears on safety.",
        between=FRACTION,
        sources="table",
        default=0.01,
    )
    confidence: float = confidence_option()

    @property
    def source(self) -> str:
        return "table" if self.files else "workspace"

    def run(self, context: Context) -> StudyResult:
        from railrams.fleet import Settings, longer_interval
        from railrams.report.fleet.interval_case_report import IntervalCaseReport
        from railrams.tables import read_tables
        from railrams.tables.reading.reader import refuse_problems

        if self.files:
            tables, part = read_tables(self.files, self.reading), self.part
            settings = Settings(tolerated_risk=self.tolerated_risk)
        elif depot := context.depot:
            tables, part, settings = depot.all_tables(), depot.part(self.part).part, depot.settings
        else:
            raise refusal("bad-option", N_("Give the depot's files as {@files}."))
        case = longer_interval(
            tables,
            part,
            replace(settings, confidence=self.confidence, excluded=()),
            task=self.task,
            current_interval=self.current_interval,
            to=self.to,
            started=self.started,
            assets=self.assets,
        )
        if self.strict:
            refuse_problems(case.notes)
        return StudyResult(IntervalCaseReport(case, tables.sources), tables.sources)
