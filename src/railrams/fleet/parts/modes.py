"""Each failure mode held against the field: how often it occurs, and which task suits it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.maintenance.due_list import replacement_limit
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.inspections import PartInspection
from railrams.fleet.parts.mode_evidence import Exposure, Wear, mode_exposure, wear_of
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life.rates import expected_count_bounds
from railrams.notes import Note, warning
from railrams.policy.pace import DAYS_A_YEAR
from railrams.system.rcm import ModeEvidence, TaskDecision, choose_task
from railrams.tables.inputs.fmea_worksheet import MISSION_HOURS
from railrams.tables.table_set import places

Row = dict[str, Any]
# An interval in force may have been rounded, or set when the bound was a little higher.
_LEEWAY = 1.1


@dataclass(frozen=True)
class ModeAssessment:
    """`part` is the LRU that holds the worksheet's `named_part`, or that part itself.

    `unassigned` failures name no listed mode and may be of this one.

    `failures_a_year` is for one train. `field_says` is "higher" or "lower" where its bounds lie
    outside the worksheet's occurrence level. `meter` is the unit of the decision's interval.
    """

    part: str | None
    named_part: str | None
    mode: str
    subsystem: str | None
    severity_level: int | None
    occurrence_level: int | None
    score: float | None
    grade: str | None
    rpn: int | None
    criticality: float | None
    failures: int
    unassigned: int
    failures_a_year: float | None
    field_occurrence_level: int | None
    field_grade: str | None
    field_criticality: float | None
    field_says: str | None
    consequence: str | None
    consequence_assumed: bool
    decision: TaskDecision
    meter: str | None


def assess_modes(
    history: History,
    lives: pl.DataFrame,
    indices: pl.DataFrame,
    parts: Sequence[PartAssessment],
    inspections: Sequence[PartInspection],
    settings: Settings,
    notes: list[Note],
) -> list[ModeAssessment]:
    """In the worksheet's order of priority."""
    rows = history.modes.filter("selected")
    if rows.is_empty():
        return []
    field = _Field(history, lives, indices, parts, inspections, settings)
    modes = [field.assess(row) for row in rows.iter_rows(named=True)]
    templates = {
        "higher": N_(
            "{count:mode occurs|modes occur} clearly more often than the FMEA says: {names}."
        ),
        "lower": N_(
            "{count:mode occurs|modes occur} clearly less often than the FMEA says: {names}."
        ),
    }
    for side, template in templates.items():
        found = rows.filter(pl.Series([mode.field_says == side for mode in modes]))
        if found.height:
            values = {"count": found.height, "names": found["mode"].to_list()}
            notes.append(warning(f"occurrence-{side}", template, places(found, "mode"), **values))
    late = [
        mode.part
        for mode in modes
        if mode.decision.reason.code == "safe-life"
        and replacement_limit(field.parts[str(mode.part)]) > _LEEWAY * (mode.decision.interval or 0)
    ]
    if late:
        template = N_(
            "The due list lets these parts run past the age that their safety modes allow: "
            "{names}. To list them by that age, make it their current interval."
        )
        notes.append(warning("due-past-safe-age", template, names=list(dict.fromkeys(late))))
    return modes


def unlisted_failures(history: History) -> pl.DataFrame:
    """The failures that match no mode of the FMEA, counted by part and by the mode they name."""
    failures = history.events.select("part", "mode", "mode_id", "failure")
    return (
        failures.filter("failure", pl.col("mode_id").is_null(), history.modes.height > 0)
        .group_by("part", "mode")
        .len("failures")
        .sort("failures", "part", "mode", descending=[True, False, False], nulls_last=True)
    )


class _Field:
    def __init__(
        self,
        history: History,
        lives: pl.DataFrame,
        indices: pl.DataFrame,
        parts: Sequence[PartAssessment],
        inspections: Sequence[PartInspection],
        settings: Settings,
    ) -> None:
        self.history, self.lives, self.settings = history, lives, settings
        self.parts = {part.part: part for part in parts}
        self.inspections = {each.part: each for each in inspections}
        self.catalogue = {row["part"]: row for row in history.parts.iter_rows(named=True)}
        self.fleet = indices.filter(level="fleet").row(0, named=True)
        self.indices = {row["key"]: row for row in indices.filter(level="part").to_dicts()}
        defect = pl.col("observed") & (pl.col("kind") == "defect")
        events = history.events.select("part", "subsystem", "mode_id", "failure", defect=defect)
        self.seen = (
            events.filter(pl.col("failure") | pl.col("defect"))
            .group_by("part", "subsystem", "mode_id")
            .agg(failures=pl.col("failure").sum(), defects=pl.col("defect").sum())
        )
        self.siblings = Counter(history.modes["part"])
        self.exposure = cache(partial(mode_exposure, history))

    def _loose(self, row: Row, exposure: Exposure) -> tuple[int, int]:
        """The failures of no listed mode that may be this one's; and those that name its part."""
        loose = self.seen.filter(pl.col("mode_id").is_null())
        if exposure.elsewhere:
            loose = loose.filter(~pl.col("subsystem").is_in(exposure.elsewhere).fill_null(False))
        named = loose.filter(pl.col("part").is_in([row["part"], *exposure.holders]))
        own = int(named["failures"].sum())
        if row["part"] in self.indices or exposure.holders:
            loose = loose.filter(pl.col("part").is_null())
            return own + int(loose["failures"].sum()), own
        return int(loose["failures"].sum()), own

    def assess(self, row: Row) -> ModeAssessment:
        scales, own = self.settings.scales, self.indices.get(row["part"])
        count = int(self.seen.filter(mode_id=row["mode_id"])["failures"].sum())
        exposure = self.exposure(row["part"], row["subsystem"])
        loose, of_part = self._loose(row, exposure)
        fewest, most = expected_count_bounds([count, count + loose], self.settings.confidence)
        carriers = own or self.fleet
        years = (carriers["days"] or 0) / DAYS_A_YEAR if carriers["per"] == "asset" else 0
        level = says = None
        if years:
            levels = [scales.occurrence_level(n / years) for n in (count, count + loose)]
            level = levels[0] if count and levels[0] == levels[1] else None
            if stated := row["occurrence_level"]:
                too_low = scales.occurrence_level(fewest[0] / years) < stated
                too_high = scales.occurrence_level(most[1] / years) > stated
                says = "higher" if too_low else "lower" if too_high else None
        item_hours = exposure.days * (exposure.hours_a_day or 0)
        hours = row["operating_hours"] or self.settings.mission_hours or MISSION_HOURS
        effect = 1.0 if row["effect_probability"] is None else row["effect_probability"]
        # With no bill, one item to a carrier gives the highest rate, and so the safe side.
        days = exposure.days or years * DAYS_A_YEAR
        # Where the pace is unknown, so does running all day.
        pace = exposure.hours_a_day or 24
        # A hidden failure that nobody looks for is not in the log, so a clean log proves nothing.
        seen = float(most[1]) / days if days and count + of_part else 0
        # Failures among an unknown number of items may be well above the stated rate.
        stated_rate = (row["mode_rate"] or row["part_rate"] or 0) if days or not count else 0
        evidence = replace(
            self._evidence(row, exposure, count, loose),
            failures_a_day=count / exposure.days
            if count and exposure.days
            else (row["mode_rate"] and stated_rate * pace) or None,
            most_failures_a_day=max(seen, stated_rate * pace) or None,
        )
        decision = choose_task(row["consequence"], evidence, self.settings.tolerated_risk)
        meter = self.parts[row["part"]].meter if decision.task == "replacement" else "days"
        copied = "part mode subsystem severity_level occurrence_level score grade rpn criticality"
        return ModeAssessment(
            **{name: row[name] for name in copied.split()},
            named_part=row["named_part"],
            failures=count,
            unassigned=loose,
            failures_a_year=count / years if years and (count or not loose) else None,
            field_occurrence_level=level,
            field_grade=scales.grade(row["severity_level"], level)
            if level and row["severity_level"]
            else None,
            field_criticality=effect * count / item_hours * hours if item_hours and level else None,
            field_says=says,
            consequence=row["consequence"],
            consequence_assumed=row["consequence_assumed"],
            decision=decision,
            meter=meter if decision.interval else None,
        )

    def _evidence(self, row: Row, exposure: Exposure, count: int, loose: int) -> ModeEvidence:
        name, this = row["part"], pl.col("mode_id") == row["mode_id"]
        part, costs = self.parts.get(name), self.catalogue.get(name, {})
        alone, wear = self.siblings[name] == 1, Wear()
        if part:
            used = self.lives.filter("used", part=name)
            if exposure.elsewhere:
                used = used.filter(pl.col("slot").is_in(exposure.slots.implode()))
            ends = self.history.events.select(pl.col("mode_id", "mode").gather(used["event"]))
            if alone or count >= self.settings.min_failures:
                wear = wear_of(part, used.hstack(ends), row, self.settings)
        # The rates are the part's, so they speak for a mode only if no other mode has a share.
        detectable = self.seen.filter(this)["defects"].sum() > 0
        shared = not self.seen.filter(pl.col("part") == pl.lit(name, pl.String), ~this).is_empty()
        looked = self.inspections.get(name) if alone or (detectable and not shared) else None
        model, best = (looked.rates.model, looked.best) if looked else (None, None)
        quickest = looked and model and (looked.rates.failure_rate.upper or model.failure_rate)
        doubtful = not alone and (loose > 0.1 * count or (detectable and not looked))
        return ModeEvidence(
            wears_out=None if doubtful and not wear.wears_out else wear.wears_out,
            best_age=wear.best_age,
            safe_age=wear.safe_age,
            warning_days=row["warning_days"],
            mean_warning_days=1 / quickest if quickest else None,
            best_inspection_days=best.interval if best else None,
            preventive_cost=costs.get("preventive_cost") or costs.get("defect_cost"),
            failure_cost=costs.get("failure_cost"),
            inspection_cost=costs.get("inspection_cost"),
        )
