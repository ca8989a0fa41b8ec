"""Whether one failure mode of a part comes with age."""

from typing import NamedTuple

import polars as pl

from railrams.fleet.evidence.part_evidence import PartEvidence
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.life_models.fit_inputs import known_lives, whole_lives
from railrams.fleet.parts.life_models.life_fit import ASSETS_DIFFER, fit_lives
from railrams.fleet.parts.life_models.record_cautions import FOUND_IN_DOUBT
from railrams.fleet.settings import Settings
from railrams.life import Fit
from railrams.life.rivals.age_table import Stays
from railrams.life.rivals.early_tail import assured_age

# Only where the bounds rule out a shape this high is a mode said not to wear out.
_MARKED_WEAR = 1.5
# The lower bound of a shape from which wear-out is more than a chance or a technicality.
MARKED_RISE = 1.2
# Two safe ages agree if they are within this factor.
_AGREEING = 2
_RECORD_WARNINGS = {ASSETS_DIFFER, "serials-missing", "failures-unplaced", "failures-without-part"}


class Wear(NamedTuple):
    """A mode's wear, with ages on the part's meter. None is where the data cannot tell."""

    wears_out: bool | None = None
    safe_age: float | None = None
    fit: Fit | None = None


def wear_of(number: int, evidence: PartEvidence, part: PartAssessment, settings: Settings) -> Wear:
    """Fit the failures of the mode that has this `number` among the part's.

    Failures of other listed modes are suspensions, and those that name no mode count.

    A name that is not listed may be another mode or this one misspelt, so both must agree. A mode
    that is only some of the part's failures is fitted to the lives of known age.
    """
    mode, lives = evidence.modes[number], _lives_of(number, evidence)
    cautions = {each.code for each in part.cautions}
    if FOUND_IN_DOUBT in cautions or (not mode.only_mode and mode.failures < settings.min_failures):
        return Wear()
    usable = evidence.lives.filter(pl.col("left_out").is_null())
    everything = usable.height, usable["failed"].sum()

    def fitted(counts: pl.Expr) -> Fit:
        own = lives.with_columns(pl.col("failed") & counts)
        whole = (own.height, own["failed"].sum()) == everything
        return part.fit if whole else fit_lives(own.filter("used"), settings)

    this, other_name = _is_of(number), pl.col("mode_unlisted")
    fits = [fitted(this)]
    if not lives.filter("failed", other_name).is_empty():
        fits.append(fitted(this & ~other_name))
    if any(not fit.model or fit.failures < settings.min_failures for fit in fits):
        return Wear()
    shapes = [fit.estimates["shape"] for fit in fits]
    if not all(shape.lower and shape.lower > 1 for shape in shapes):
        flat = all(shape.upper and shape.upper < _MARKED_WEAR for shape in shapes)
        return Wear(False if flat and not _RECORD_WARNINGS & cautions else None, fit=fits[0])
    ages = (
        [fit.b_life(100 * settings.tolerated_risk).lower or 0 for fit in fits]
        if mode.listed["consequence"] == "safety"
        else [0]
    )
    if max(ages) > _AGREEING * min(ages):
        return Wear(fit=fits[0])
    if not (safe := min(ages)):
        return Wear(True, fit=fits[0])
    stays = mode_stays(number, evidence)
    return Wear(
        True, assured_age(stays, safe, settings.tolerated_risk, settings.confidence), fits[0]
    )


def mode_stays(number: int, evidence: PartEvidence) -> Stays:
    """The lives of known age, in which each failure that may be of the mode is an event."""
    lives = whole_lives(_lives_of(number, evidence).filter("used"))
    return Stays.of(known_lives(lives.with_columns(pl.col("failed") & _is_of(number))))


def _is_of(number: int) -> pl.Expr:
    return (pl.col("mode_number") == number).fill_null(True)


def _lives_of(number: int, evidence: PartEvidence) -> pl.DataFrame:
    mode, lives = evidence.modes[number], evidence.lives.filter(pl.col("left_out").is_null())
    return lives.filter(subsystem=mode.listed["subsystem"]) if mode.own_subsystem else lives
