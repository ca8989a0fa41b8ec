"""The spares that each part will need in the coming year."""

from collections.abc import Sequence

import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life import Distribution, Exponential
from railrams.life.lifetimes import Floats
from railrams.notes import InputError, Note, warning
from railrams.policy import SparesForecast, forecast_spares
from railrams.policy.pace import DAYS_A_YEAR

_AGE_CLASSES = 100


def constant_rate(mean: float | None, interval: float | None) -> Exponential | None:
    """For too few failures for a fit. With none, only the planned replacements are known."""
    if mean:
        return Exponential(mean)
    return Exponential(1e12 * interval) if interval else None


def shares_used(items: pl.DataFrame, due: pl.DataFrame) -> Floats:
    """How much of its interval each item has run, as a due list of every item counts it."""
    keys = ["asset", "part", "position"]
    used = due.group_by(keys).agg(pl.col("share_used").max())
    found = items.select(keys).join(used, on=keys, how="left", maintain_order="left")
    return found["share_used"].fill_null(0).to_numpy()


def forecast_parts(
    history: History,
    lives: pl.DataFrame,
    parts: Sequence[PartAssessment],
    settings: Settings,
    notes: list[Note],
    blocks: pl.DataFrame | None = None,
) -> dict[str, SparesForecast]:
    """Under the current interval, since that is what the depot does until it decides otherwise.

    A repair needs no spare. With `blocks`, which is a due list, the interval is that of a block.
    """
    fitted = (
        lives.select("asset", "part", "position", "current", age=pl.coalesce("age", "run"))
        .filter("current")
        .partition_by("part", as_dict=True)
    )
    catalogue = {row["part"]: row for row in history.parts.iter_rows(named=True)}
    forecasts = {}
    for part in parts:
        model: Distribution | None = part.weibull.model if part.checks else None
        interval = part.replacement.current_interval
        model = model or constant_rate(None if part.repairable else part.mean.value, interval)
        if not (model and part.yearly_use):
            continue
        row, items = catalogue[part.part], fitted[part.part,]
        try:
            forecasts[part.part] = forecast_spares(
                model,
                items["age"],
                part.yearly_use / part.fitted / DAYS_A_YEAR,
                interval=interval,
                policy="age" if blocks is None else "block",
                next_block=None
                if blocks is None or interval is None
                else (interval * (1 - shares_used(items, blocks))).clip(0),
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
