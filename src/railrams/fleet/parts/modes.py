"""A failure mode held against the field: how often it occurs, and which task suits it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from railrams.fleet.evidence.part_evidence import ModeRecord
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life.rates import expected_count_bounds
from railrams.notes import Note, warning
from railrams.system.rcm import TaskDecision
from railrams.tables.inputs.fmea_worksheet import MISSION_HOURS
from railrams.tables.row_notes import about_rows

_FROM_WORKSHEET = (
    "part named_part mode subsystem severity_level occurrence_level score grade rpn criticality "
    "consequence consequence_assumed"
)


@dataclass(frozen=True)
class ModeAssessment:
    """One failure mode of the FMEA held against the field, with the task that suits it.

    Attributes:
        part: The line-replaceable unit that holds `named_part`, or that part itself.
        named_part: The part as the worksheet names it.
        mode: The mode's name.
        subsystem: The subsystem that the worksheet lists it in.
        severity_level: The worksheet's, from 1 (catastrophic) to 4.
        occurrence_level: The worksheet's, from 1 (frequent) to 5.
        score: The score of those two levels.
        grade: Their grade, from "I" to "IV".
        rpn: The risk priority number: severity times occurrence times detection.
        criticality: The criticality number, from the worksheet's failure rate.
        failures: The failures of this mode in the log.
        unassigned: The failures that name no listed mode, and may be of this one.
        failures_a_year: In the field, for one train.
        field_occurrence_level: The level of that rate, where the unassigned failures could not
            change it.
        field_grade: The grade with that level.
        field_criticality: The criticality number with the rate in the field.
        field_says: "higher" or "lower", where the bounds of the rate lie outside the worksheet's
            occurrence level.
        consequence: "safety", "hidden", "operational" or "other".
        consequence_assumed: Whether that was taken from the severity.
        decision: The task, its interval and the reason for it.
        meter: What that interval is measured on.

    Example:
        >>> from railrams import Tables, analyze
        >>> from datetime import datetime
        >>> import polars as pl
        >>> dates = [datetime(2024, 1, day) for day in (1, 11, 21, 31)]
        >>> log = {"date": dates, "kind": ["install", "failure", "failure", "failure"]}
        >>> log |= {"asset": "T1", "part": "relay", "position": "A", "mode": "welds"}
        >>> frames = {"events": pl.DataFrame(log), "assets": pl.DataFrame({"asset": ["T1"]})}
        >>> fmea = {"part": ["relay"], "mode": "welds", "severity_level": 3, "occurrence_level": 5}
        >>> (welds,) = analyze(Tables(frames | {"fmea": pl.DataFrame(fmea)})).modes
        >>> welds.failures, round(welds.failures_a_year, 1), welds.field_says
        (3, 36.5, 'higher')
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


def assess_mode(
    record: ModeRecord, settings: Settings, decision: TaskDecision, meter: str | None = None
) -> ModeAssessment:
    """Compare a mode's record with its worksheet. Its `decision` has any age on `meter`."""
    listed, scales = record.listed, settings.scales
    count, years, severity = record.failures, record.train_years, listed["severity_level"]
    possible = [count, count + record.unassigned]
    fewest, most = expected_count_bounds(possible, settings.confidence)
    level = says = None
    if years:
        levels = [scales.occurrence_level(n / years) for n in possible]
        level = levels[0] if count and levels[0] == levels[1] else None
        if stated := listed["occurrence_level"]:
            too_low = scales.occurrence_level(fewest[0] / years) < stated
            too_high = scales.occurrence_level(most[1] / years) > stated
            says = "higher" if too_low else "lower" if too_high else None
    item_hours = record.item_days * (record.hours_a_day or 0)
    hours = listed["operating_hours"] or settings.mission_hours or MISSION_HOURS
    effect = 1.0 if listed["effect_probability"] is None else listed["effect_probability"]
    return ModeAssessment(
        **{name: listed[name] for name in _FROM_WORKSHEET.split()},
        failures=count,
        unassigned=record.unassigned,
        failures_a_year=count / years if years and (count or not record.unassigned) else None,
        field_occurrence_level=level,
        field_grade=scales.grade(severity, level) if level and severity else None,
        field_criticality=effect * count / item_hours * hours if item_hours and level else None,
        field_says=says,
        decision=decision,
        meter=(meter if decision.task == "replacement" else "days") if decision.interval else None,
    )


def occurrence_notes(rows: pl.DataFrame, modes: Sequence[ModeAssessment]) -> Iterator[Note]:
    """Warn of the modes whose occurrence the field contradicts. `rows` are theirs in `MODES`."""
    higher = N_("{count:mode occurs|modes occur} clearly more often than the FMEA says: {names}.")
    lower = N_("{count:mode occurs|modes occur} clearly less often than the FMEA says: {names}.")
    for side, template in ("higher", higher), ("lower", lower):
        found = rows[[n for n, mode in enumerate(modes) if mode.field_says == side], :]
        names = found["mode"].to_list()
        yield from about_rows(warning, f"occurrence-{side}", template, found, "mode", names=names)
