"""What a part's forecast of spares rests on, and the forecast from that."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import inf

import numpy as np
import polars as pl

from railrams.fleet.evidence.part_evidence import CatalogueEntry
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.removals import Removals
from railrams.life import CompetingModes, Distribution, Exponential
from railrams.life.lifetimes import Floats
from railrams.policy import SparesForecast, forecast_spares
from railrams.policy.pace import DAYS_A_YEAR

_AGE_CLASSES = 100
_SKIPPED, _TELLING_DAYS = 1.25, 60
_PLACE = ["asset", "position"]


@dataclass(frozen=True, eq=False)
class SparesBasis:
    """What a part's forecast rests on. Usage is on the part's meter.

    Attributes:
        model: The life of one item, until it is removed for any cause but a plan.
        ages: Of the items fitted now. Those of unknown age are spread as the fit has them or,
            where it cannot tell, have the least that they can have.
        per_day: The mean usage of one item in a day.
        interval: The replacement interval in force, if any.
        next_block: Each item's usage until its next block replacement. None where each item is
            replaced at its own age.
        lead_time_days: From order to delivery.
        stock: The spares on hand.
        removals: The causes and the error of that model, and the removals beside it.
    """

    model: Distribution
    ages: Floats
    per_day: float
    interval: float | None
    next_block: Floats | None
    lead_time_days: float | None
    stock: int | None
    removals: Removals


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

    Unless given another `interval` it takes the one in force, since that is what the depot does
    until it decides otherwise. `fitted` are the lives of the items fitted now. `block_limits`, a
    due list of every item, makes the interval that of a block.
    """
    if not ((removals := part.removals) and part.yearly_use):
        return None
    stated, next_block = part.replacement.current_interval, None
    in_force = interval in (None, stated, removals.interval)
    interval = removals.interval if in_force and block_limits is None else interval or stated
    if not (model := removals.model or constant_rate(None, interval)):
        return None
    if block_limits is not None and interval and stated:
        next_block = (interval - stated * _shares_used(fitted, block_limits)).clip(0)
    elif in_force and interval and removals.since_block is not None:
        since = fitted.select(_PLACE).join(
            removals.since_block, _PLACE, "left", maintain_order="left"
        )
        run = since["run"].fill_null(0).to_numpy()
        # One that is long overdue was skipped.
        next_block = (interval - np.where(run > _SKIPPED * interval, run % interval, run)).clip(0)
    per_day = part.yearly_use / part.fitted / DAYS_A_YEAR * (1 if interval else removals.working)
    ages, supply = present_ages(part, fitted), (entry.lead_time_days, entry.stock)
    if interval and in_force and removals.unlogged and next_block is None:
        ages = ages % interval
    if interval:
        # The forecast runs all items at one pace, so each is moved to come due on its own day.
        paces = _relative_paces(fitted)
        if next_block is None:
            ages = np.where(ages < interval, (interval - (interval - ages) / paces).clip(0), ages)
        else:
            next_block = next_block / paces
    return SparesBasis(model, ages, per_day, interval, next_block, *supply, removals)


def _relative_paces(fitted: pl.DataFrame) -> Floats:
    """What each item's asset has run in a day since the item was first seen, over the mean."""
    days, run = (
        (pl.col(end) - pl.col(start)).sum().over("asset")
        for start, end in (("first_day", "last_day"), ("clock_from", "clock_to"))
    )
    pace = pl.when(days > _TELLING_DAYS, run > 0).then(run / days)
    return fitted.select((pace / pace.mean()).fill_null(1)).to_series().to_numpy()


def with_failure_model(basis: SparesBasis, model: Distribution) -> SparesBasis:
    """The basis with another model of the failures, beside the same defects and damage."""
    if not isinstance(basis.model, CompetingModes) or basis.removals.causes["failures"] == 1:
        return replace(basis, model=model)
    others = basis.model.components[bool(basis.removals.causes["failures"]) :]
    return replace(basis, model=CompetingModes([model, *others]))


def present_ages(part: PartAssessment, fitted: pl.DataFrame) -> Floats:
    """The ages of the items fitted now, with those that are hidden spread as the fit has them."""
    ages = fitted["age"].fill_null(fitted["run"]).fill_null(0).to_numpy(writable=True).copy()
    if part.item_ages:
        groups = part.item_ages.groups_of(fitted)
        hidden = groups.is_not_null().to_numpy()
        ages[hidden] = part.item_ages.sample(groups.drop_nulls().to_numpy())
    return ages


def forecast_from(basis: SparesBasis, service_level: float, months: int = 12) -> SparesForecast:
    """Forecast a part's spares. Raises an `InputError` where the basis allows no forecast."""
    removals = basis.removals
    found = forecast_spares(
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
        model_error=removals.error,
        other_rate=removals.no_fault_rate + removals.repeat_rate,
        planned_scatter=removals.scatter * removals.together,
    )
    unplanned = sum(month.failures for month in found.months)
    causes = {name: share * unplanned for name, share in removals.causes.items()}
    monthly_use = basis.per_day * DAYS_A_YEAR / 12 * found.fitted
    repeats = removals.repeat_rate * monthly_use
    causes["failures"] += repeats * months
    causes["no-fault-found"] = removals.no_fault_rate * monthly_use * months
    causes["planned"] = max(found.months[-1].total - sum(causes.values()), 0)
    failed = removals.causes["failures"]
    rows = [
        each._replace(
            failures=failed * each.failures + repeats,
            planned=max(each.planned + (1 - failed) * each.failures - repeats, 0),
        )
        for each in found.months
    ]
    return replace(found, months=rows, causes=causes)


def by_order_date(spares: Mapping[str, SparesForecast]) -> list[tuple[str, SparesForecast]]:
    """The forecasts by how soon an order is due, and then by the size of their demand."""

    def urgency(item: tuple[str, SparesForecast]) -> tuple[float, float]:
        days = item[1].order_in_days
        return inf if days is None else days, -round(item[1].months[-1].total, 6)

    return sorted(spares.items(), key=urgency)
