"""The spares that each part will need in the coming year."""

from collections.abc import Sequence

import polars as pl

from railrams.fleet.assessment import PartAssessment
from railrams.fleet.history import History
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life import Distribution, Exponential
from railrams.notes import InputError, Note, warning
from railrams.policy import SparesForecast, forecast_spares
from railrams.policy.pace import DAYS_A_YEAR

_AGE_CLASSES = 100


def forecast_parts(
    history: History,
    lives: pl.DataFrame,
    parts: Sequence[PartAssessment],
    settings: Settings,
    notes: list[Note],
) -> dict[str, SparesForecast]:
    """Under the current interval, since that is what the depot does until it decides otherwise.

    With too few failures for a fit, the rate is taken as constant. A repair needs no spare.
    """
    fitted = (
        lives.select("part", "current", age=pl.coalesce("age", "run"))
        .filter("current")
        .partition_by("part", as_dict=True)
    )
    catalogue = {row["part"]: row for row in history.parts.iter_rows(named=True)}
    forecasts = {}
    for part in parts:
        model: Distribution | None = part.weibull.model if part.checks else None
        interval = part.replacement.current_interval
        if model is None and part.mean.value and not part.repairable:
            model = Exponential(part.mean.value)
        elif model is None and interval:
            # Only the planned replacements are known.
            model = Exponential(1e12 * interval)
        if not (model and part.yearly_use):
            continue
        row = catalogue[part.part]
        try:
            forecasts[part.part] = forecast_spares(
                model,
                fitted[part.part,]["age"],
                part.yearly_use / part.fitted / DAYS_A_YEAR,
                interval=interval,
                lead_time_days=row["lead_time_days"],
                service_level=settings.service_level,
                stock=row["stock"],
                most_ages=_AGE_CLASSES,
            )
        except InputError as error:
            template = N_("{part} has no spares forecast. {why}")
            notes.append(
                warning("no-spares-forecast", template, part=part.part, why=error.notes[0].text)
            )
    return forecasts
