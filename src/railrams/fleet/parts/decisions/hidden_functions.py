"""How often a function must be tested whose failure nobody would notice."""

from dataclasses import replace
from math import expm1, inf, log1p

import numpy as np
import polars as pl
from scipy import optimize, special

from railrams.fleet.evidence.part_evidence import ModeRecord, PartEvidence
from railrams.fleet.parts.decisions.in_force import InForce
from railrams.fleet.parts.decisions.mode_evidence import days_at_risk, finds, stated_rate
from railrams.fleet.parts.decisions.safety import Need
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life import Fit
from railrams.notes import Note, info, warning
from railrams.system.rcm import KEEP, ModeEvidence, TaskDecision, choose_task

# The lower bound of a shape from which wear-out is allowed for, though not yet proven.
_MAY_WEAR = 0.9
_UNLIKELY = 0.02


def time_failed(rate: float, days: float) -> float:
    """The share of the time for which a function is failed, if it is tested at this interval."""
    return 1 + expm1(-rate * days) / (rate * days)


def hidden_need(
    record: ModeRecord,
    known: ModeEvidence,
    fit: Fit | None,
    evidence: PartEvidence,
    now: InForce,
    settings: Settings,
) -> Need:
    """The test for the highest of three rates: the log's, the worn items' and the FMEA's."""
    notes: list[Note] = []
    rate, stated = _most_failures(record, evidence, now, settings, notes), stated_rate(record)
    if rate and (worn := _worn_rate(fit, record, evidence, now)) > rate:
        template = N_("It wears out, so the test is set by the rate of items at their median life.")
        notes.append(info("hidden-wears-out", template))
        rate = worn
    if stated and rate and finds(record) and _disagree(record, stated, settings):
        template = N_(
            'The FMEA gives "{mode}" {stated} failures a day on one item, and the log up to '
            "{logged}. The higher rules."
        )
        mode = record.listed["mode"]
        notes.append(warning("rate-contradicted", template, mode=mode, stated=stated, logged=rate))
    most = max(rate or 0, stated) if finds(record) else stated
    known = replace(known, most_failures_a_day=most or None)
    task = choose_task("hidden", known, settings.tolerated_risk)
    if now.inspection and (days := now.inspection.interval) and days < (task.interval or inf):
        task = TaskDecision("failure-finding", days, KEEP)
    return Need((task,), tuple(notes), record.listed["mode"], rate and max(rate, stated))


def _most_failures(
    record: ModeRecord, evidence: PartEvidence, now: InForce, settings: Settings, notes: list[Note]
) -> float | None:
    """The upper bound on the failures a day of one item, over the time that tests have covered."""
    count, days, tests = finds(record), days_at_risk(record), evidence.inspections
    if not (days and (count or now.inspected)):
        return None
    covered = tests.covered_days / tests.observed_days if now.inspected and tests else 1.0
    share = min(covered or 1.0, _share_tested(evidence.lives))
    if share < 0.9:
        template = N_(
            "Only about {share:%} of its items' time seems to have been tested, so the rate is of "
            "that alone. Test them all."
        )
        notes.append(warning("partly-tested", template, share=round(share, 2)))
    rate = float(special.gammainccinv(count + 1, (1 - settings.confidence) / 2)) / days / share
    gap = now.inspected.gap if now.inspected else evidence.lives["examination_days"].max()
    if not isinstance(gap, int | float):
        return rate
    # The time since each item's last test has shown nothing yet, and a failed item fails no more.
    items = max(int(evidence.lives["current"].sum()), 1)
    rate /= max(1 - gap / 2 * items / days, 0.5)
    return -log1p(-min(rate * gap, 0.99)) / gap


def _share_tested(lives: pl.DataFrame) -> float:
    """The share of the time on assets that are tested, if too many have never had a find."""
    found = pl.col("ended_by").is_in(["failure", "not-chargeable"]) | pl.col("after_defect")
    days = (pl.col("last_day") - pl.col("first_day")).filter(pl.col("life").is_not_null())
    assets = lives.group_by("asset").agg(finds=found.sum(), days=days.sum())
    counts, times = (assets.filter(pl.col("days") > 0)[n].to_numpy() for n in ("finds", "days"))
    if counts.sum() <= (counts > 0).sum():
        return 1.0
    plain = counts.sum() / times.sum()
    silent = np.exp(-plain * times)
    excess = ((counts == 0).sum() - silent.sum()) / np.sqrt(silent @ (1 - silent) + 0.1)
    if special.ndtr(-excess) > _UNLIKELY:
        return 1.0
    heard = times[counts > 0]

    def surplus(rate: float) -> float:
        """Of the finds that the assets with any would have at this rate."""
        return float((rate * heard / -np.expm1(-rate * heard)).sum() - counts.sum())

    rate = optimize.brentq(surplus, plain * 1e-9, counts.sum() / heard.sum() * 1.001)
    return float(min(plain / rate, 1))


def _worn_rate(fit: Fit | None, record: ModeRecord, evidence: PartEvidence, now: InForce) -> float:
    """The upper bound on the failures a day of an item at its median life, if it wears out."""
    if not (fit and fit.model):
        return 0.0
    shape, lower, _upper = fit.estimates["shape"]
    if (shape or 0) <= 1 or (lower or 0) < _MAY_WEAR:
        return 0.0
    age = min(fit.model.median(), (now.replacement and now.replacement.interval) or inf)
    others = record.other_finds / days_at_risk(record)
    return (fit.hazard(age).upper or 0) * evidence.pace + others


def _disagree(record: ModeRecord, stated: float, settings: Settings) -> bool:
    count, expected, tail = finds(record), stated * days_at_risk(record), 1 - settings.confidence
    return bool(min(special.pdtr(count, expected), special.pdtrc(count - 1, expected)) < tail / 2)
