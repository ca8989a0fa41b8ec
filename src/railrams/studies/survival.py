"""Survival curves for all the lives, and for each group or mode."""

from collections.abc import Sequence
from typing import Any

from railrams.life import fit
from railrams.life.fitting.groups import log_rank
from railrams.life.nonparametric.turnbull import survival_curve
from railrams.report.life.survival_report import SurvivalReport
from railrams.tables.inputs.life_records import LifeRecords


def survival_report(
    records: LifeRecords,
    parted: bool,
    method: Any,
    distribution: str,
    restrict: float | None,
    at: Sequence[float],
    confidence: float,
) -> SurvivalReport:
    lives, groups = records.lives, {}
    if records.groups:
        groups = lives.by_group(records.groups)
    elif parted and records.modes:
        groups = lives.by_mode(records.modes)
    curves = {
        name: survival_curve(each, confidence, method)
        for name, each in {None: lives, **groups}.items()
    }
    test = log_rank(list(groups.values())) if records.groups else None
    return SurvivalReport(records, curves, fit(lives, distribution), test, restrict, at)
