"""What the due list takes from the fit for an item whose age is hidden."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.life_models.item_ages import ItemAges
from railrams.life.lifetimes import Floats


def _hidden(
    items: pl.DataFrame, parts: Sequence[PartAssessment]
) -> Iterator[tuple[ItemAges, pl.DataFrame]]:
    """For each part with hidden ages, those of the items, each with its row `n` and its `group`."""
    ages = {part.part: part.item_ages for part in parts if part.item_ages}
    rows = items.with_row_index("n").filter(pl.col("part").is_in(list(ages)))
    for (part,), own in rows.partition_by("part", as_dict=True).items():
        own = own.with_columns(ages[str(part)].groups_of(own)).drop_nulls("group")
        if own.height:
            yield ages[str(part)], own


def _by_group(ages: ItemAges, own: pl.DataFrame, value: pl.Expr) -> Floats:
    """A value of the items, for each group. Those of one group are on one asset or train."""
    values = np.zeros(ages.ages.group[-1] + 1)
    values[own["group"]] = own.select(value).to_series().fill_null(0).to_numpy()
    return values


def with_likely_ages(items: pl.DataFrame, parts: Sequence[PartAssessment]) -> pl.DataFrame:
    """Add the median as `likely_age`, and average the chance and cost of failing over all ages."""
    likely = np.full(items.height, np.nan)
    chance, cost = (
        items[name].to_numpy().copy() for name in ("chance_of_failure", "expected_cost")
    )
    for ages, own in _hidden(items, parts):
        rows, groups = own["n"].to_numpy(), own["group"].to_numpy()
        likely[rows] = ages.medians()[groups]
        shape, scale, failure_cost, repairable = own[
            "shape", "scale", "failure_cost", "repairable"
        ].row(0)
        if scale:
            further = _by_group(ages, own, pl.col("daily") * pl.col("days_to_examination"))
            failing, failures = (each[groups] for each in ages.hazard_within(further, shape, scale))
            chance[rows] = failing
            cost[rows] = (failure_cost or np.nan) * (failures if repairable else failing)
    found = {"likely_age": likely, "chance_of_failure": chance, "expected_cost": cost}
    return items.with_columns(
        pl.Series(name, each, nan_to_null=True) for name, each in found.items()
    )


def with_chance_past_limit(items: pl.DataFrame, parts: Sequence[PartAssessment]) -> pl.DataFrame:
    """Add `chance_past_limit`. `pace` is the limit's meter for each unit of the part's own."""
    past = pl.col("age") >= pl.col("limit")
    certain = pl.when(past | ~pl.col("age_is_minimum")).then(past.cast(pl.Float64))
    chance = items.select(certain).to_series().to_numpy().copy()
    columns = "part", "asset", "position", "limit", "pace", "age_is_estimate"
    for ages, own in _hidden(items.select(columns), parts):
        own = own.filter("age_is_estimate")
        limits = _by_group(ages, own, pl.col("limit") / pl.col("pace"))
        chance[own["n"]] = ages.chance_past(limits)[own["group"]]
    return items.with_columns(chance_past_limit=pl.Series(chance, nan_to_null=True))
