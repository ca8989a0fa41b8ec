"""The items on which a failure mode can occur, and whether it comes with age."""

from typing import Any, NamedTuple

import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.meters.meter import mean_pace
from railrams.fleet.parts.assessment import PartAssessment, fit_lives
from railrams.fleet.settings import Settings
from railrams.life import CompetingModes, Fit
from railrams.policy import age_replacement

# Only where the bounds rule out a shape this high is a mode said not to wear out.
_MARKED_WEAR = 1.5
# Two safe ages agree if they are within this factor.
_AGREEING = 2
_RECORD_WARNINGS = {"positions-drawn", "failures-unplaced", "failures-without-part"}


class Exposure(NamedTuple):
    """`days` are those of all the items together, and 0 if none is known.

    `elsewhere` are the other subsystems that have the part, and `holders` the LRUs that it is in.
    """

    days: float
    hours_a_day: float | None
    slots: pl.Series
    elsewhere: list[str]
    holders: list[str]


def mode_exposure(history: History, part: str | None, subsystem: str | None) -> Exposure:
    """From the part's positions or, if it is no LRU, from its quantities in the bill."""
    named = pl.col("part") == pl.lit(part, pl.String)
    items = history.positions.filter("selected", named).select(
        "id", "slot", "subsystem", quantity=1
    )
    bill = history.bill.filter(named)
    if items.is_empty():
        assets = history.register.frame.filter("listed", "selected").select("id", "type")
        items = assets.join(bill, on="type").select("id", "subsystem", "quantity", slot=None)
    own, elsewhere = items.filter(pl.col("subsystem") == pl.lit(subsystem, pl.String)), []
    if own.height:
        elsewhere, items = sorted(set(items["subsystem"].drop_nulls()) - {subsystem}), own
    ids, meters = items["id"].to_numpy(), history.meters
    return Exposure(
        float(meters["days"].whole_run(ids) @ items["quantity"].to_numpy()),
        mean_pace(meters["hours"], meters["days"], ids) if "hours" in meters else None,
        items["slot"],
        elsewhere,
        bill["inside"].drop_nulls().unique().to_list(),
    )


class Wear(NamedTuple):
    wears_out: bool | None = None
    safe_age: float | None = None
    best_age: float | None = None


def wear_of(
    part: PartAssessment, lives: pl.DataFrame, mode: dict[str, Any], settings: Settings
) -> Wear:
    """Failures of other listed modes are suspensions, and those that name no mode count.

    A name that is not listed may be another mode or this one misspelt, so both must agree.
    """

    def fitted(counts: pl.Expr) -> Fit:
        own = lives.with_columns(pl.col("failed") & counts)
        whole = (own.height, own["failed"].sum()) == (len(part.fit.lives), part.fit.failures)
        return part.fit if whole else fit_lives(own, settings)

    this = (pl.col("mode_id") == mode["mode_id"]).fill_null(True)
    other_name = pl.col("mode_id").is_null() & pl.col("mode").is_not_null()
    fits = [fitted(this)]
    if not lives.filter("failed", other_name).is_empty():
        fits.append(fitted(this & ~other_name))
    if any(not fit.model or fit.failures < settings.min_failures for fit in fits):
        return Wear()
    shapes = [fit.estimates["shape"] for fit in fits]
    if not all(shape.lower and shape.lower > 1 for shape in shapes):
        flat = all(shape.upper and shape.upper < _MARKED_WEAR for shape in shapes)
        return Wear(
            False if flat and not _RECORD_WARNINGS & {c.code for c in part.cautions} else None
        )
    ages = (
        [fit.b_life(100 * settings.tolerated_risk).lower or 0 for fit in fits]
        if mode["consequence"] == "safety"
        else [0]
    )
    if max(ages) > _AGREEING * min(ages):
        return Wear()
    best = part.replacement.interval if part.verdict == "replace" else None
    if best is None and fits[0] is not part.fit:
        best = _best_age(part, fits[0], fitted(~this))
    return Wear(True, min(ages) or None, best)


def _best_age(part: PartAssessment, own: Fit, others: Fit) -> float | None:
    """One Weibull for all of a part's failures can hide a mode's wear behind another's."""
    preventive, failure = part.replacement.preventive_cost, part.replacement.failure_cost
    if part.repairable or not (own.model and others.model and preventive and failure):
        return None
    found = age_replacement(CompetingModes([own.model, others.model]), preventive, failure)
    return found.interval if found.band and found.band[1] else None
