"""railrams demonstrate"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from railrams.language import N_
from railrams.notes import refusal
from railrams.studies.base.options import COMMAND_ONLY, NO_PAGE, option
from railrams.studies.base.shared_options import Files, Reading, files_option, speed_option
from railrams.studies.base.study import Context, Study, StudyResult
from railrams.studies.demonstration.plan_terms import PlanTerms, lower_option, standard_plan_option

if TYPE_CHECKING:
    from railrams.tables.inputs.terms import Terms


@dataclass(frozen=True, kw_only=True)
class DemonstrateStudy(PlanTerms, Study, Reading):
    """The verdict of a demonstration test, so far."""

    files: Files = files_option(
        "FILE...", "Period totals, or a log with its meter readings.", required=True
    )
    # Terms may name a file by its path, so no server reads them.
    terms: Path | None = option(
        "",
        "The agreed terms, which hold the plan and the lower MTBF.",
        front_ends=COMMAND_ONLY,
        metavar="FILE",
    )
    lower: float | None = lower_option()
    plan: str | None = standard_plan_option(metavar="NAME")
    measure: Literal["mdbf", "mdbsf", "mtbf", "mtbsf"] | None = option(
        N_("Measure"),
        "By default all chargeable failures, by distance if there is one.",
        N_("Automatic is all failures, by distance if there is one."),
        choices={name: name.upper() for name in ("mdbf", "mdbsf", "mtbf", "mtbsf")},
    )
    speed: float | None = speed_option()
    confidence: float = option(
        N_("Confidence level"), "Of each one-sided bound.", between=(0.5, 0.9999), default=0.9
    )
    since: date | None = option(
        N_("Nothing counts before"), "The test's start, if there are no terms."
    )
    until: date | None = option(N_("Until"), "Judge the records up to this day.")
    trust_blanks: Sequence[str] = option(
        "",
        "A blank means none in delay or effect, or yes in chargeable.",
        front_ends=NO_PAGE,
        metavar="COLUMN",
        default=(),
    )

    def run(self, context: Context) -> StudyResult:
        from railrams.fleet import demonstrate
        from railrams.report.demonstration.verdict_report import DemonstrationReport
        from railrams.tables import read_tables
        from railrams.tables.reading.reader import refuse_problems

        terms = self._terms()
        trusted = dict.fromkeys((*terms.trust_blanks, *self.trust_blanks))
        terms = replace(terms, trust_blanks=tuple(trusted))
        unit: Literal["km", "mi"] | None = (
            "km" if terms.unit == "km" else "mi" if terms.unit == "mi" else None
        )
        tables = read_tables(self.files, replace(self.reading, distance_unit=unit))
        test = demonstrate(tables, terms, self.speed, self.confidence, self.until)
        if self.strict:
            refuse_problems(test.notes)
        return StudyResult(DemonstrationReport(test), test.sources)

    def _terms(self) -> "Terms":
        from railrams.tables.inputs.terms import Terms, read_terms

        blank = asdict(PlanTerms()) | dict.fromkeys(("lower", "plan", "measure", "since"))
        if self.terms and all(getattr(self, name) == value for name, value in blank.items()):
            return read_terms(self.terms)
        if self.terms or self.lower is None:
            template = N_("Give [[either {@terms}, or ||]]{@lower} and a plan.")
            raise refusal("bad-option", template)
        return Terms(self.lower, self.plan_request(self.plan), self.measure, start=self.since)
