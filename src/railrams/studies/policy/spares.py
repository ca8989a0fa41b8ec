"""railrams spares"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from railrams.language import N_
from railrams.notes import refusal, warning
from railrams.studies.base.options import FRACTION, ZERO_OR_MORE, option
from railrams.studies.base.shared_options import (
    FROM_PART,
    Files,
    Reading,
    files_option,
    part_option,
)
from railrams.studies.base.study import Context, Study, StudyResult
from railrams.studies.life.lives import lines_option
from railrams.studies.policy.life_model import POLICIES, WithLifeModel


@dataclass(frozen=True, kw_only=True)
class SparesStudy(WithLifeModel, Study, Reading):
    """How many spares the fitted items will need, and when to order."""

    files: Files = files_option(
        "[FILE]", "Lifetimes, whose suspensions are the items now fitted; or just their ages."
    )
    part: str | None = part_option()
    lines: Sequence[str] = lines_option()
    fitted: int | None = option(
        N_("Fitted now"),
        "Instead of a file: this many items, all of one age.",
        between=(1, 10**7),
        sources="stated",
    )
    age: float = option(
        N_("Their age"), "Their age.", between=ZERO_OR_MORE, sources="stated", default=0
    )
    interval: float | None = option(
        N_("Interval"), "The replacement interval. Without one, items run to failure.", FROM_PART
    )
    policy: Literal["age", "block"] | None = option(
        N_("Policy"),
        "How the interval is counted. By default by age, or as the workspace's part has it.",
        choices={name: POLICIES[name] for name in ("age", "block")},
    )
    next_block: float | None = option(
        N_("Use until the next block"),
        "The use until the next block replacement.",
        between=ZERO_OR_MORE,
    )
    months: int = option(N_("Months ahead"), "How far to look ahead.", between=(1, 120), default=12)
    lead_time: float | None = option(
        N_("Lead time (days)"), "From order to delivery.", between=(0, 3650), metavar="DAYS"
    )
    service_level: float = option(
        N_("Chance of not running out"),
        "The chance of not running out.",
        between=FRACTION,
        default=0.95,
    )
    stock: int | None = option(N_("Stock"), "Spares in hand.", between=(0, 10**9))

    def run(self, context: Context) -> StudyResult:
        from railrams.life import Lifetimes
        from railrams.policy import forecast_spares
        from railrams.policy.pace import DAYS_A_YEAR
        from railrams.policy.replacement.policy_comparison import LifeModel, model_from_lives
        from railrams.report.policy.spares_report import SparesReport
        from railrams.tables.inputs.life_records import read_fitted

        stated, count = self.stated_model(context)
        life, count, records = LifeModel(stated), self.fitted or count, None
        if self.files and self.fitted is None and not self.age:
            records, now = read_fitted(self.files, self.reading, only_ages=stated is not None)
            life = life if stated else model_from_lives(records.lives, self.distribution)
        elif stated and count and not self.files:
            now = Lifetimes([self.age], [False], [count])
        else:
            template = N_("Give the items' ages as {@files}, or else {@weibull} and {@fitted}.")
            raise refusal("bad-option", template)
        units = self.units(records.unit if records else None)
        notes, sources = (
            ([*records.notes, *life.cautions], records.sources)
            if records
            else ([*context.warnings], ())
        )
        if not units.per_year:
            template = N_(
                "Say how fast the items age: {@unit}, with {@hours_per_day}, {@distance_per_day} "
                "or {@cycles_per_day}."
            )
            raise refusal("bad-option", template)
        block = self.policy == "block"
        if (block or self.next_block is not None) and not (self.interval and block):
            raise refusal(
                "bad-option", N_("Block replacement needs {@policy:block} and {@interval}.")
            )
        if block and self.next_block is None:
            template = N_(
                "The next block was taken to come a whole interval from now. If it comes sooner, "
                "give {@next_block}."
            )
            notes.append(warning("next-block-assumed", template))
        forecast = (
            None
            if life.distribution is None
            else forecast_spares(
                life.distribution,
                now.age,
                units.per_year / DAYS_A_YEAR,
                count=now.count,
                interval=self.interval,
                policy=self.policy or "age",
                next_block=self.next_block,
                months=self.months,
                lead_time_days=self.lead_time,
                service_level=self.service_level,
                stock=self.stock,
            )
        )
        reason = None if forecast else life.reason
        return StudyResult(SparesReport(forecast, units, reason, notes, sources), sources)
