"""The spares that fitted items will need."""

from collections.abc import Sequence
from typing import Any

from railrams.language import N_
from railrams.life import Lifetimes
from railrams.notes import Note, refusal, warning
from railrams.policy import forecast_spares
from railrams.policy.pace import DAYS_A_YEAR
from railrams.policy.replacement.policy_comparison import LifeModel
from railrams.report.policy.age_units import Units
from railrams.report.policy.spares_report import SparesReport
from railrams.tables import Source


def spares_report(
    life: LifeModel,
    now: Lifetimes,
    units: Units,
    notes: Sequence[Note],
    sources: Sequence[Source],
    **options: Any,
) -> SparesReport:
    """`options` are those of `forecast_spares`."""
    if not units.per_year:
        template = N_(
            "Say how fast the items age: {@unit}, with {@hours_per_day}, {@distance_per_day} or "
            "{@cycles_per_day}."
        )
        raise refusal("bad-option", template)
    block = options["policy"] == "block"
    if (block or options["next_block"] is not None) and not (options["interval"] and block):
        raise refusal("bad-option", N_("Block replacement needs {@policy:block} and {@interval}."))
    if block and options["next_block"] is None:
        template = N_(
            "The next block was taken to come a whole interval from now. If it comes sooner, give "
            "{@next_block}."
        )
        notes = [*notes, warning("next-block-assumed", template)]
    if life.distribution is None:
        return SparesReport(None, units, life.reason, notes, sources)
    forecast = forecast_spares(
        life.distribution, now.age, units.per_year / DAYS_A_YEAR, count=now.count, **options
    )
    return SparesReport(forecast, units, None, notes, sources)
