"""An analysis as unrounded tables, for the workbook and for the records behind a report."""

from collections.abc import Mapping

import polars as pl

from railrams.fleet import Analysis, PartAssessment
from railrams.fleet.history.lives import ENDINGS, HIDDEN, REASONS
from railrams.fleet.indices.formulas import TARGETED
from railrams.fleet.indices.targets_and_pareto import TARGET_STATUS
from railrams.fleet.maintenance.due_list import ACTIONS, BASES
from railrams.language import N_, _
from railrams.report.fleet.indices.index_labels import (
    INDEX_METERS,
    LEVEL_NAMES,
    titled,
    with_worded_classes,
    with_worded_keys,
)
from railrams.report.fleet.indices.tree_sections import tree_sheet
from railrams.report.fleet.parts.mode_sections import mode_sheets
from railrams.report.fleet.parts.part_findings import finding, verdict_words
from railrams.report.fleet.parts.task_words import tasks_sheet
from railrams.report.fleet.reconciliation_section import RECORDS, outcome_sheet
from railrams.report.policy.spares_report import months_sheet
from railrams.report.render.document import Sheet, sheet_of
from railrams.report.render.number_text import unit_of
from railrams.system.failure_codes import SEGMENTS

_MOST_ROWS = 100_000
_PER = {"asset": N_("one asset"), "item": N_("one fitted item"), "fleet": N_("the whole fleet")}


def analysis_sheets(analysis: Analysis) -> list[Sheet]:
    """The sheets of the workbook."""
    indices = index_headers(analysis)
    return [
        *([_parts(analysis), tasks_sheet(analysis), _due(analysis)] if analysis.parts else []),
        *(
            Sheet(
                name, _translated(with_worded_classes(frame), level=LEVEL_NAMES, per=_PER), indices
            )
            for name, frame in (
                (_("Indices"), analysis.indices),
                (_("By month"), analysis.monthly),
                (_("Rolling 12 months"), analysis.rolling),
            )
        ),
        *([tree_sheet(analysis.trees, indices)] if analysis.trees.height else []),
        *([_segments(analysis)] if analysis.segments.height else []),
        *mode_sheets(analysis),
        _inspections(analysis),
        months_sheet(dict(analysis.spares.items())),
        _targets(analysis),
        _pareto(analysis),
        *([_lives(analysis)] if analysis.parts else []),
        *([_not_failures(analysis)] if analysis.reconciliation.height else []),
    ]


def record_sets(analysis: Analysis) -> dict[str, Sheet]:
    """The records that a report's numbers link to, by name. Period totals have none."""
    if not analysis.start:
        return {}
    places, levels = {"depot": "depot", "asset_class": "class"}, analysis.indices["level"]
    headers = {
        "date": _("Date"),
        "top_asset": _("Trainset"),
        "asset": _("Asset"),
        **{key: _(LEVEL_NAMES[key]) for key in ("line", "subsystem", "part", "position", "code")},
        **{
            key: _(LEVEL_NAMES[level])
            for key, level in places.items()
            if level in levels and key in analysis.failures
        },
        "delay_minutes": _("Delay (min)"),
        "service": _("Service failure"),
        "source": _("File"),
        "row": _("Row"),
    }
    return {
        "failures": Sheet(_("Failures"), analysis.failures, headers),
        "lives": _lives(analysis),
        "due": _due(analysis),
        RECORDS: outcome_sheet(analysis.reconciliation),
    }


def _not_failures(analysis: Analysis) -> Sheet:
    """The log's rows with their outcomes. Of a long log, only those that are no failures."""
    rows = analysis.reconciliation
    return outcome_sheet(
        rows.filter((pl.col("outcome") != "failure") | (rows.height <= _MOST_ROWS))
    )


def _translated(frame: pl.DataFrame, **codes: Mapping[str, str]) -> pl.DataFrame:
    return frame.with_columns(
        pl.col(name).replace({code: _(words) for code, words in table.items()})
        for name, table in codes.items()
    )


def _with_units(frame: pl.DataFrame, analysis: Analysis) -> pl.DataFrame:
    units = {meter: unit_of(meter, analysis.distance_unit) for meter in frame["meter"].unique()}
    return frame.with_columns(pl.col("meter").replace(units))


def _bounded(key: str, header: str) -> dict[str, str]:
    return {
        key: header,
        f"{key}_lower": _("{header}, lower bound", header=header),
        f"{key}_upper": _("{header}, upper bound", header=header),
    }


def _extremes(key: str, header: str) -> dict[str, str]:
    return {
        f"{key}_worst": _("{header}, blanks at their worst", header=header),
        f"{key}_best": _("{header}, blanks at their best", header=header),
    }


def index_headers(analysis: Analysis) -> dict[str, str]:
    """The header, with its unit, for each column of indices that a sheet shows."""
    distance, hours = unit_of("distance", analysis.distance_unit), _("h")
    return {
        "level": _("Level"),
        "key": _("Key"),
        "name": _("Name"),
        "parent": _("Parent"),
        "asset_class": _("Class of asset"),
        "month": _("Month"),
        "per": _("Figures are for"),
        "failures": _("Failures"),
        "service_failures": _("Service failures"),
        "not_chargeable": _("Not chargeable"),
        "delay_minutes": _("Delay (min)"),
        "distance": _("Distance ({unit})", unit=distance),
        "failures_in_mdbf": _("Failures in MDBF"),
        **_bounded("mdbf", f"MDBF ({distance})"),
        **_bounded("mdbsf", f"MDBSF ({distance})"),
        **_bounded("item_mdbf", _("MDBF of one item ({unit})", unit=distance)),
        "failures_per_million": _("Failures per million {unit}", unit=distance),
        "hours": _("Hours run"),
        **_bounded("mtbf", f"MTBF ({hours})"),
        **_bounded("mtbsf", f"MTBSF ({hours})"),
        "failures_per_hour": _("Failures per hour"),
        "cycles": _("Cycles"),
        **_bounded("mcbf", f"MCBF ({_('cycles')})"),
        "days": _("Days observed"),
        **_bounded("mean_days", _("Days between")),
        "mission_reliability": _("Mission reliability"),
        "mttr": _("MTTR (h)"),
        "maintainability": _(
            "Share repaired within {hours:g} h", hours=analysis.settings.repair_within
        ),
        "inherent_availability": _("Inherent availability"),
        "operational_availability": _("Operational availability"),
        "safety_index": _("Safety index"),
        "grade_1_failures": _("Grade I failures"),
        "severity_1_failures": _("Severity 1 failures"),
        "cost": _("Cost"),
        "predicted_mtbf": _("Predicted MTBF (h)"),
        "dispersion": _("Dispersion"),
        "blank_service": _("Perhaps service failures"),
        "blank_chargeable": _("Perhaps not chargeable"),
        "blank_delay": _("Blank delays"),
        "blank_downtime": _("Blank downtimes"),
        "blank_repair": _("Blank repair hours"),
        "blank_cost": _("Blank costs"),
        **{
            key: text
            for name in TARGETED
            for key, text in _extremes(name, titled(name, analysis)).items()
        },
    }


def _part_row(part: PartAssessment, analysis: Analysis) -> dict[str, object]:
    policy, words = part.replacement, finding(part, analysis)
    row: dict[str, object] = {
        _("Part"): part.part,
        _("Subsystem"): part.subsystem,
        _("Finding"): verdict_words(part)[0],
        _("Unit of age"): unit_of(part.meter, analysis.distance_unit),
        _("Fitted now"): part.fitted,
        _("Failures"): part.failures,
        _("Suspensions"): part.suspensions,
        _("Lives left out"): part.lives_left_out,
    }
    estimates = {
        _("Shape"): part.fit.estimates["shape"],
        _("Scale"): part.fit.estimates["scale"],
        _("B10 life"): part.b10,
        _("MTBF of one item"): part.mean,
    }
    for header, values in estimates.items():
        row |= zip(_bounded("", header).values(), values or (None,) * 3, strict=True)
    return row | {
        _("Best age"): policy.interval,
        _("Within 1% from"): policy.band and policy.band[0],
        _("Within 1% to"): policy.band and policy.band[1],
        _("Oldest observed"): part.oldest_age,
        _("Extrapolation"): part.extrapolated,
        _("Current interval"): policy.current_interval,
        _("Cost per unit of use"): policy.cost_rate,
        _("Saving against running to failure"): policy.saving,
        _("Saving against the current interval"): policy.saving_against_current,
        _("Saving a year"): part.saving_per_year,
        _("In words"): f"{words.headline} {words.body}",
    }


def _parts(analysis: Analysis) -> Sheet:
    frame = pl.DataFrame(
        [_part_row(part, analysis) for part in analysis.parts], infer_schema_length=None
    )
    return Sheet(_("Parts"), frame, {name: name for name in frame.columns})


def _due(analysis: Analysis) -> Sheet:
    headers = {
        "asset": _("Asset"),
        "part": _("Part"),
        "position": _("Position"),
        "line": _("Line"),
        "action": _("Action"),
        "basis": _("Limit is the"),
        "age": _("Age"),
        "age_is_minimum": _("Age is a minimum"),
        "age_is_estimate": _("Age is an estimate"),
        "chance_past_limit": _("Chance past it"),
        "serial": _("Serial number"),
        "limit": _("Limit"),
        "meter": _("Unit of age"),
        "share_used": _("Of limit"),
        "days_left": _("Days left"),
        "fitted": _("Fitted"),
        "as_of": _("As of"),
        "grade": _("FMEA grade"),
        "severity_level": _("Severity level"),
        "days_to_examination": _("Days to the next examination"),
        "chance_of_failure": _("Chance of failing before it"),
        "expected_cost": _("Expected cost"),
    }
    frame = _translated(_with_units(analysis.due, analysis), action=ACTIONS, basis=BASES)
    return Sheet(_("Due list"), frame, headers)


def _lives(analysis: Analysis) -> Sheet:
    headers = {
        "part": _("Part"),
        "asset": _("Asset"),
        "position": _("Position"),
        "fitted": _("Fitted"),
        "ended": _("Ended"),
        "ended_by": _("Ended by"),
        "entry": _("Entry age"),
        "age": _("Age"),
        "meter": _("Unit of age"),
        "failed": _("Failed"),
        "used": _("Used in fits"),
        "left_out": _("Left out because"),
        "position_drawn": _("Position not given"),
        "age_hidden": _("Age hidden because"),
        "last_working": _("Last seen working"),
        "serial": _("Serial number"),
        "source": _("File"),
        "row": _("Row"),
    }
    frame = _translated(
        _with_units(analysis.lives, analysis), ended_by=ENDINGS, left_out=REASONS, age_hidden=HIDDEN
    )
    return Sheet(_("Lives"), frame, headers)


def _inspections(analysis: Analysis) -> Sheet:
    headers = [
        _("Part"),
        _("Inspections"),
        _("Defects found"),
        _("Failures"),
        _("Defects a day"),
        _("Failures of a defect a day"),
        _("Current interval (days)"),
        _("Best interval (days)"),
    ]
    rows = [
        (
            each.part,
            each.inspections,
            each.rates.defects,
            each.rates.failures,
            each.rates.defect_rate.value,
            each.rates.failure_rate.value,
            each.rates.interval,
            each.best and each.best.interval,
        )
        for each in analysis.inspections
    ]
    return sheet_of(_("Inspections"), headers, rows)


def _targets(analysis: Analysis) -> Sheet:
    headers = {
        "level": _("Level"),
        "key": _("Key"),
        "index": _("Index"),
        "status": _("Result"),
        "target": _("Target"),
        "allocated": _("Allocated by weight"),
        "predicted": _("Predicted"),
        "estimate": _("Estimate"),
        "lower": _("Lower bound"),
        "upper": _("Upper bound"),
        "recent_status": _("Result, last 12 months"),
        "recent_estimate": _("Last 12 months"),
        "worst": _("{header}, blanks at their worst", header=_("Estimate")),
        "best": _("{header}, blanks at their best", header=_("Estimate")),
        "verdict_lower": _("Lower bound for monthly looks"),
        "verdict_upper": _("Upper bound for monthly looks"),
        "single_look": _("Result of a single look"),
    }
    names = {index: titled(index, analysis) for index in INDEX_METERS}
    frame = analysis.targets.with_columns(pl.col("index").replace(names))
    results = dict.fromkeys(("status", "recent_status", "single_look"), TARGET_STATUS)
    frame = _translated(frame, level=LEVEL_NAMES, **results)
    return Sheet(_("Targets"), frame, headers)


def _segments(analysis: Analysis) -> Sheet:
    frame = _translated(with_worded_classes(analysis.segments), level=SEGMENTS, per=_PER)
    return Sheet(_("Failure codes"), frame, index_headers(analysis))


def _pareto(analysis: Analysis) -> Sheet:
    headers = {
        "level": _("Level"),
        "by": _("Ranked by"),
        "rank": _("Rank"),
        "key": _("Key"),
        "name": _("Name"),
        "value": _("Value"),
        "share": _("Share"),
        "cumulative_share": _("Cumulative share"),
    }
    by = {"failures": N_("Failures"), "delay_minutes": N_("Delay (min)")}
    ranked = with_worded_keys(analysis.pareto, analysis)
    return Sheet(_("Pareto"), _translated(ranked, level=LEVEL_NAMES, by=by), headers)
