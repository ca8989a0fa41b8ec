"""The spares that a part will need in the coming months."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

import numpy as np
import polars as pl

from railrams.fleet.evidence.part_evidence import CatalogueEntry
from railrams.fleet.parts.assessment import PartAssessment
from railrams.life import Distribution, Exponential
from railrams.life.lifetimes import Floats
from railrams.policy import SparesForecast, forecast_spares
from railrams.policy.pace import DAYS_A_YEAR

_AGE_CLASSES = 100
_SKIPPED = 1.25


@dataclass(frozen=True, eq=False)
class SparesBasis:
    """What a part's forecast rests on. Usage is on the part's meter.

    Attributes:
        model: The life of one item: the fitted Weibull, or else a constant rate.
        ages: Of the items fitted now. Those of unknown age are spread as the fit has them or,
            where it cannot tell, have the least that they can have.
        per_day: The mean usage of one item in a day.
        interval: The replacement interval in force, if any.
        next_block: Each item's usage until its next block replacement. None where each item is
            replaced at its own age.
        lead_time_days: From order to delivery.
        stock: The spares on hand.
    """

    model: Distribution
    ages: Floats
    per_day: float
    interval: float | None
    next_block: Floats | None
    lead_time_days: float | None
    stock: int | None


def constant_rate(mean: float | None, interval: float | None) -> Exponential | None:
    """The model for too few failures to fit. With none, only planned replacements count."""
    if mean:
        return Exponential(mean)
    return Exponential(1e12 * interval) if interval else None


def _shares_used(items: pl.DataFrame, due: pl.DataFrame) -> Floats:
    """How much of its interval each item has run, as a due list of every item counts it."""
    keys = ["asset", "part", "position"]
    used = due.group_by(keys).agg(pl.col("share_used").max())
    found = items.select(keys).join(used, on=keys, how="left", maintain_order="left")
    return found["share_used"].fill_null(0).to_numpy()


def spares_basis(
    part: PartAssessment,
    entry: CatalogueEntry,
    fitted: pl.DataFrame,
    block_limits: pl.DataFrame | None = None,
    interval: float | None = None,
) -> SparesBasis | None:
    """The basis of a part's forecast, or None if nothing shows that it will need spares.

    Unless given another `interval` it takes the current one, since that is what the depot does
    until it decides otherwise, or else the rhythm of the overhauls that renew the part. A repair
    needs no spare. `fitted` are the lives of the items fitted now. `block_limits`, a due list of
    every item, makes the interval that of a block.
    """
    model: Distribution | None = part.weibull.model if part.checks else None
    in_force, next_block = part.replacement.current_interval, None
    interval = interval or in_force
    if (
        not (interval or part.repairable)
        and part.fitted
        and (days := fitted["renewed_every"].max())
    ):
        interval = float(str(days)) * part.yearly_use / part.fitted / DAYS_A_YEAR
        # One that is long overdue was skipped.
        since = fitted["since_new"].fill_null(0).to_numpy()
        next_block = (
            interval - np.where(since > _SKIPPED * interval, since % (interval or 1), since)
        ).clip(0)
    model = model or constant_rate(None if part.repairable else part.mean.value, interval)
    if not (model and part.yearly_use):
        return None
    if block_limits is not None and interval and in_force:
        next_block = (interval - in_force * _shares_used(fitted, block_limits)).clip(0)
    ages = fitted["age"].fill_null(fitted["run"]).to_numpy(writable=True).copy()
    if part.item_ages:
        groups = part.item_ages.groups_of(fitted)
        ages[groups.is_not_null().to_numpy()] = part.item_ages.sample(
            groups.drop_nulls().to_numpy()
        )
    per_day = part.yearly_use / part.fitted / DAYS_A_YEAR
    return SparesBasis(
        model, ages, per_day, interval, next_block, entry.lead_time_days, entry.stock
    )


def forecast_from(basis: SparesBasis, service_level: float, months: int = 12) -> SparesForecast:
    """Forecast a part's spares. Raises an `InputError` where the basis allows no forecast."""
    return forecast_spares(
        basis.model,
        basis.ages,
        basis.per_day,
        interval=basis.interval,
        policy="age" if basis.next_block is None else "block",
        next_block=basis.next_block,
        months=months,
        lead_time_days=basis.lead_time_days,
        service_level=service_level,
        stock=basis.stock,
        most_ages=_AGE_CLASSES,
    )


def by_order_date(spares: Mapping[str, SparesForecast]) -> list[tuple[str, SparesForecast]]:
    """The forecasts by how soon an order is due, and then by the size of their demand."""

    def urgency(item: tuple[str, SparesForecast]) -> tuple[float, float]:
        days = item[1].order_in_days
        return inf if days is None else days, -round(item[1].months[-1].total, 6)

    return sorted(spares.items(), key=urgency)


def demand_by_cause(forecast: SparesForecast) -> tuple[float, float]:
    """The spares expected over the whole forecast, for failures and for planned replacements."""
    failures = sum(month.failures for month in forecast.months)
    return failures, max(forecast.months[-1].total - failures, 0)
