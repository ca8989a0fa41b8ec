"""railrams spares"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from railrams.language import N_
from railrams.notes import Note, info, refusal, warning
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

if TYPE_CHECKING:
    from railrams.fleet.parts.spares.basis import SparesBasis
    from railrams.studies.base.part_lives import PartLives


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
        return self._of_part(self.part, context) if self.part else self._of_ages(context)

    def _of_ages(self, context: Context) -> StudyResult:
        from railrams.life import Lifetimes
        from railrams.policy import forecast_spares
        from railrams.policy.pace import DAYS_A_YEAR
        from railrams.policy.replacement.policy_comparison import LifeModel, model_from_lives
        from railrams.policy.spares.model_error import error_of_fit
        from railrams.report.policy.spares_report import SparesReport
        from railrams.tables.inputs.life_records import read_fitted

        stated, count = self.stated_model(context)
        life, count = LifeModel(stated), self.fitted or count
        if self.files and self.fitted is None and not self.age:
            records, now = read_fitted(self.files, self.reading, only_ages=stated is not None)
            life = life if stated else model_from_lives(records.lives, self.distribution)
            notes, sources, header = [*records.notes, *life.cautions], records.sources, records.unit
        elif stated and count and not self.files:
            now = Lifetimes([self.age], [False], [count])
            notes, sources, header = [*context.warnings], (), None
        else:
            template = N_("Give the items' ages as {@files}, or else {@weibull} and {@fitted}.")
            raise refusal("bad-option", template)
        if not (per_year := (units := self.units(header)).per_year):
            template = N_(
                "Say how fast the items age: {@unit}, with {@hours_per_day}, {@distance_per_day} "
                "or {@cycles_per_day}."
            )
            raise refusal("bad-option", template)
        notes += self._check_block(next_is_known=False)
        if life.distribution is None:
            return StudyResult(SparesReport(None, units, life.reason, notes, sources), sources)
        by_age, use = None if self.policy == "block" else self.interval, per_year * self.months / 12
        error = sum(error_of_fit(each, now, use, by_age) for each in life.fits.values())
        forecast = forecast_spares(
            life.distribution,
            now.age,
            per_year / DAYS_A_YEAR,
            count=now.count,
            interval=self.interval,
            policy=self.policy or "age",
            next_block=self.next_block,
            months=self.months,
            lead_time_days=self.lead_time,
            service_level=self.service_level,
            stock=self.stock,
            model_error=error,
        )
        return StudyResult(SparesReport(forecast, units, None, notes, sources), sources)

    def _of_part(self, name: str, context: Context) -> StudyResult:
        """Begin from the basis of the whole analysis, so that the two agree."""
        import numpy as np

        from railrams.fleet.parts.spares.basis import forecast_from, spares_basis
        from railrams.report.policy.spares_report import SparesReport
        from railrams.studies.base.part_lives import PartLives, unsuitable_part

        part = PartLives.of(context.depot, name, self.lines)
        entry, blocks = part.catalogue, part.depot.blocks(part.catalogue.part)
        filled_in = self.blanks_among(
            interval=part.interval_in_force(),
            policy=None if blocks is None else "block",
            lead_time=entry.lead_time_days,
            stock=entry.stock,
        )
        asked = replace(self, **filled_in)
        basis = spares_basis(part.assessment, entry, part.fitted_now, blocks, asked.interval)
        if basis is None and part.assessment.repairable and not asked.interval:
            raise unsuitable_part(N_("It is repaired in place, so its failures need no spares."))
        basis, notes = self._for_chosen_lives(basis, part) if basis else (None, [*part.warnings])
        if basis is None:
            template = N_("A forecast needs running items, and either failures or an interval.")
            report = SparesReport(None, part.units(), info("no-failures", template), notes, ())
            return StudyResult(report, lives=part)
        if basis.next_block is not None and not asked.interval:
            asked = replace(asked, interval=basis.interval, policy="block")
        notes += asked._check_block(next_is_known=basis.next_block is not None)
        next_block = None
        if asked.policy == "block":
            given = basis.next_block if self.next_block is None else self.next_block
            next_block = np.full(len(basis.ages), asked.interval if given is None else given)
        basis = replace(
            basis, next_block=next_block, lead_time_days=asked.lead_time, stock=asked.stock
        )
        forecast = forecast_from(basis, self.service_level, self.months)
        whole = part.depot.analysis.spares.get(entry.part)
        if whole and not self.lines and self.distribution == "weibull":
            forecast = replace(forecast, last_year=whole.last_year)
        report = SparesReport(forecast, part.units(), None, notes, ())
        return StudyResult(report, filled_in=filled_in, lives=part)

    def _for_chosen_lives(
        self, basis: "SparesBasis", part: "PartLives"
    ) -> tuple["SparesBasis | None", list[Note]]:
        """Fit again where the request chooses lines or a distribution of its own."""
        from railrams.fleet.parts.spares.basis import constant_rate, with_failure_model
        from railrams.life.lifetimes import Lifetimes, total_exposure
        from railrams.policy.pace import DAYS_A_YEAR
        from railrams.policy.replacement.policy_comparison import model_from_lives

        template = N_("The failures give no life model, so their rate so far is taken to go on.")
        at_constant_rate = warning("constant-rate", template)
        if self.lines and (per_year := part.units().per_year):
            basis = replace(basis, per_day=per_year / DAYS_A_YEAR)
        if part.assessment.repairable or not (self.lines or self.distribution != "weibull"):
            has_model = part.assessment.checks or part.assessment.repairable
            return basis, [*part.warnings, *([] if has_model else [at_constant_rate])]
        records = part.records()
        lives, life = records.counted, model_from_lives(records.for_likelihood, self.distribution)
        if life.distribution and lives.failures >= part.depot.settings.min_failures:
            return with_failure_model(basis, life.distribution), [*records.notes, *life.cautions]
        exposure = total_exposure(lives) if isinstance(lives, Lifetimes) else lives.exposure
        model = constant_rate(lives.failures and exposure / lives.failures, basis.interval)
        if model is None:
            return None, [*records.notes]
        return with_failure_model(basis, model), [*records.notes, at_constant_rate]

    def _check_block(self, *, next_is_known: bool) -> list[Note]:
        block = self.policy == "block"
        if (block or self.next_block is not None) and not (self.interval and block):
            template = N_("Block replacement needs {@policy:block} and {@interval}.")
            raise refusal("bad-option", template)
        template = N_(
            "The next block was taken to come a whole interval from now. If it comes sooner, give "
            "{@next_block}."
        )
        assumed = block and self.next_block is None and not next_is_known
        return [warning("next-block-assumed", template)] if assumed else []
