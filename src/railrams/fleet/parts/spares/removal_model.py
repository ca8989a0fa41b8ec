"""From a part's rival models to one model of all its removals."""

from math import gamma, hypot, inf, sqrt

import numpy as np
import polars as pl

from railrams.fleet.parts.decisions.in_force import PLANNED
from railrams.fleet.parts.decisions.part_models import PartModels
from railrams.fleet.parts.removals import Removals
from railrams.fleet.parts.spares.basis import present_ages
from railrams.life import CompetingModes, Distribution, Exponential
from railrams.life.lifetimes import Floats
from railrams.life.rivals.rival_models import blended
from railrams.policy.pace import DAYS_A_YEAR
from railrams.policy.spares.model_error import model_error

_MOSTLY, _STEEPEST_FALL, _BEYOND = 0.9, 0.3, 1.4
_BY_CHANCE = pl.col("ended_by").is_in(["not-chargeable", "not-selected"])


def removals_of(models: PartModels) -> Removals:
    """Failures, defects and damage compete for each item. A repair needs no spare."""
    evidence, part, now = models.evidence, models.part, models.now
    lives, running = evidence.lives, evidence.running
    uses_spares = not part.repairable and running > 0
    counts = {
        "failures": evidence.logged_failures * uses_spares,
        "defects": max(int(now.on_condition.sum()), len(evidence.defect_days) * uses_spares),
        "damage": lives.select(_BY_CHANCE.sum()).item() * uses_spares + now.strays,
    }
    causes: list[tuple[Distribution, Floats]] = []
    if counts["failures"]:
        causes.append(_failure_model(models))
    # The decision's model is of all defects, so it serves unless many were repaired in place.
    by_age = counts["defects"] > _MOSTLY * now.defects and models.defects_dated
    if by_age and (found := models.defects[0].model):
        causes.append((found, models.found))
    if (steady := counts["damage"] + counts["defects"] * (not by_age)) and running:
        causes.append((Exponential(running / steady), models.constant(steady).rises))
    task, fitted = now.replacement, lives.filter("current")
    interval, in_blocks = task.interval if task else None, bool(task and task.in_blocks)
    model, error = None, 0.0
    if causes and fitted.height:
        model = CompetingModes([each for each, _ in causes]) if causes[1:] else causes[0][0]
        ages, use = present_ages(part, fitted), evidence.pace * DAYS_A_YEAR
        rises = np.sum([each for _, each in causes], axis=0)
        error = model_error(models.edges, rises, ages, use, None if in_blocks else interval)
    at_once = lives.filter("failed", left_out="no-running").height
    repeats = max(at_once, evidence.logged_failures * (1 - 1 / models.lives.repeats))
    if yearly := uses_spares and evidence.logged_failures / running * evidence.yearly_use:
        error = hypot(error, sqrt((max(evidence.dispersion, models.lives.repeats) - 1) / yearly))
        error *= models.lives.repeats
    planned = lives.filter(PLANNED)
    return Removals(
        model,
        error,
        {name: count / max(sum(counts.values()), 1) for name, count in counts.items()},
        len(evidence.no_fault_days) / running if uses_spares else 0.0,
        repeats / running if uses_spares and models.ages_tell and not models.lives.grain else 0.0,
        models.may_be_unlogged,
        1.0 if interval or not running else max(1 - _use_while_failed(lives) / running, 0.5),
        interval,
        _since_block(lives) if in_blocks else None,
        max(now.scatter, evidence.pace),
        planned.height / max(planned.select("asset", "last_day").n_unique(), 1) if in_blocks else 1,
    )


def _failure_model(models: PartModels) -> tuple[Distribution, Floats]:
    """The part's own Weibull, unless the lives speak against it; and draws of the hazard."""
    part, best = models.part, models.failures[0].model
    assert best
    few = not models.ages_tell or part.failures < models.settings.min_failures
    if part.mean.value and (few or _assets_differ(models)):
        working = 1 - _use_while_failed(models.evidence.lives) / (models.evidence.running or inf)
        return Exponential(part.mean.value * max(working, 0.5)), models.constant(
            part.logged_failures
        ).rises
    own = part.weibull.model if models.weibull_is_open else None
    return own or best, blended(models.failures)


def _assets_differ(models: PartModels) -> bool:
    """Whether a hazard falls only because assets differ. Each will keep the rate that it has."""
    shape = (models.part.weibull.parameters or {}).get("shape", 1.0)
    watched = (pl.col("clock_to") - pl.col("clock_from")).filter(pl.col("life").is_not_null())
    pools = models.evidence.lives.group_by("pool").agg(pl.col("failed").sum(), run=watched.sum())
    seen, run = pools.filter(pl.col("run") > 0).select("failed", "run").to_numpy().T
    if not (_STEEPEST_FALL < shape < 1 and seen.size > 1 and seen.any()) or models.lives.notes:
        return False
    expected = run * seen.sum() / run.sum()
    # Under the Weibull itself, the counts would scatter by its squared coefficient of variation.
    by_weibull = gamma(1 + 2 / shape) / gamma(1 + 1 / shape) ** 2 - 1
    return bool(((seen - expected) ** 2).sum() / expected.sum() > _BEYOND * by_weibull)


def _use_while_failed(lives: pl.DataFrame) -> float:
    """A failure that an examination found had waited for it for about half of its interval."""
    waited = (pl.col("clock_to") - pl.max_horizontal("clock_working", "clock_from")) / 2
    return float(lives.select(waited.filter("failed").sum()).item())


def _since_block(lives: pl.DataFrame) -> pl.DataFrame:
    last = pl.col("clock_to").filter(PLANNED).max().over("asset", "position")
    since = pl.coalesce(pl.min_horizontal(pl.col("clock_to") - last, "since_new"), 0)
    return lives.select("asset", "position", "current", run=since).filter("current")
