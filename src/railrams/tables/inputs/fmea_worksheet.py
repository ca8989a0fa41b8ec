"""An FMEA worksheet, with each row's score, grade, risk priority number and criticality."""

from dataclasses import replace

import polars as pl

from railrams.checks import check_positive
from railrams.language import N_
from railrams.notes import Note, info, refusal, warning
from railrams.system import FmeaScales
from railrams.system.fmea_scores import GRADES
from railrams.tables.inputs.hourly_rates import without_other_units
from railrams.tables.options import ReadOptions
from railrams.tables.reading.reader import Paths, read_tables
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.catalogue_tables import FMEA
from railrams.tables.table_set import Tables, places

MISSION_HOURS = 1e6
GRADE_ORDER = pl.Enum(GRADES)
_ITEM = ("subsystem", "unit", "part")


def read_worksheet(
    paths: Paths,
    options: ReadOptions | None = None,
    scales: FmeaScales | None = None,
    mission_hours: float | None = None,
) -> tuple[pl.DataFrame, Tables]:
    """Read an FMEA from files, and return its scored rows with the tables as read."""
    tables = read_tables(paths, options, [FMEA])
    notes = list(tables.notes)
    rows = without_other_units(tables, notes)["fmea"].filter("selected").drop("selected")
    if rows.is_empty():
        raise refusal("no-modes", N_("The worksheet has no failure modes."))
    rows = scored_worksheet(rows, scales or FmeaScales(), mission_hours, notes)
    template = N_(
        "{count:row is|rows are} not rated. Give severity_level and occurrence_level, or "
        "severity, occurrence and detection."
    )
    unrated = rows.filter(pl.col("score").is_null(), pl.col("rpn").is_null())
    notes += about_rows(warning, "not-rated", template, unrated, "mode")
    return rows, replace(tables, notes=tuple(notes))


def scored_worksheet(
    rows: pl.DataFrame, scales: FmeaScales, mission_hours: float | None, notes: list[Note]
) -> pl.DataFrame:
    """Add `score`, `grade`, `rpn`, `rank`, `mode_rate` (per hour) and `criticality` to the rows.

    Rows stay in their order. `rank` puts severity level 1 first, then goes by score and RPN.

    Any other row that is not fully rated has no rank.
    """
    check_positive(mission_hours=mission_hours)
    levels = rows.select("severity_level", "occurrence_level").rows()
    rows = rows.rename({"rpn": "stated_rpn"}).with_columns(
        score=pl.Series([scales.score(*e) if all(e) else None for e in levels], dtype=pl.Float64),
        grade=pl.Series([scales.grade(*e) if all(e) else None for e in levels], dtype=pl.String),
        rpn=pl.col("severity") * pl.col("occurrence") * pl.col("detection"),
    )
    worst = pl.col("severity_level").eq_missing(1)
    rated = worst | pl.col("score").is_not_null() | pl.col("rpn").is_not_null()
    grade = -pl.col("grade").cast(GRADE_ORDER).to_physical().cast(pl.Int8)
    keys = worst, grade, "score", "rpn", "severity"
    order = pl.arg_sort_by(*keys, descending=True, nulls_last=True, maintain_order=True)
    rows = rows.with_columns(rank=pl.when(rated).then(order.arg_sort() + 1))
    template = N_(
        "In {count:row|rows} the RPN is not severity times occurrence times detection. It was "
        "worked out again."
    )
    wrong = rows.filter(pl.col("rpn") != pl.col("stated_rpn")).with_columns(rpn="stated_rpn")
    notes += about_rows(warning, "wrong-rpn", template, wrong, "rpn")
    return _with_criticality(rows, mission_hours or MISSION_HOURS, notes)


def _with_criticality(rows: pl.DataFrame, hours: float, notes: list[Note]) -> pl.DataFrame:
    """Add each mode's failure rate and criticality number.

    A part's rate and hours may be written once, and a part with one row has all its failures.
    """

    def of_part(name: str) -> pl.Expr:
        stated = pl.col(name).drop_nulls()
        return pl.coalesce(name, pl.when(stated.n_unique() == 1).then(stated.first()).over(_ITEM))

    ratio = pl.coalesce("mode_ratio", pl.when(pl.len().over(_ITEM) == 1).then(1.0))
    rows = rows.with_columns(
        mode_rate=ratio * of_part("failure_rate"), mode_hours=of_part("operating_hours")
    ).with_columns(
        criticality=pl.col("effect_probability").fill_null(1)
        * pl.col("mode_rate")
        * pl.col("mode_hours").fill_null(hours)
    )
    total = pl.col("mode_ratio").sum().over(_ITEM)
    warnings = (
        (
            warning,
            "mode-ratios",
            pl.col("mode_ratio").is_not_null() & ((total - 1).abs() > 0.015),
            N_("The mode ratios of these parts do not add up to 1: {names}."),
        ),
        (
            warning,
            "no-criticality",
            pl.col("criticality").is_null() & (pl.col("criticality").count() > 0),
            N_(
                "{count:row has|rows have} no criticality number, for want of a mode_ratio or a "
                "failure_rate. The sums for their parts leave them out."
            ),
        ),
        (
            info,
            "mission-assumed",
            pl.col("criticality").is_not_null() & pl.col("mode_hours").is_null(),
            N_("With no operating_hours, criticality numbers are for {hours:,.10g} h."),
        ),
    )
    for level, code, condition, template in warnings:
        if (found := rows.filter(condition)).height:
            names = found["part"].fill_null("-").unique(maintain_order=True).to_list()
            where = places(found, "mode") if level is warning else []
            notes.append(level(code, template, where, names=names, count=found.height, hours=hours))
    return rows.drop("mode_hours")


def item_criticality(rows: pl.DataFrame) -> pl.DataFrame:
    """Sum the criticality for each part and severity level. Different levels do not compare."""
    return (
        rows.drop_nulls("criticality")
        .group_by(*_ITEM, "severity_level", maintain_order=True)
        .agg(pl.col("criticality").sum(), modes=pl.len())
        .sort("severity_level", -pl.col("criticality"), nulls_last=True, maintain_order=True)
    )
