"""An FMEA worksheet, with each row's score, grade and risk priority number."""

from dataclasses import replace

import polars as pl

from railrams.language import N_
from railrams.notes import refusal, warning
from railrams.system.fmea_scores import grade, score
from railrams.tables.catalogue_tables import FMEA
from railrams.tables.options import ReadOptions
from railrams.tables.reader import Paths, read_tables
from railrams.tables.table_set import Tables, places


def read_worksheet(paths: Paths, options: ReadOptions | None = None) -> tuple[pl.DataFrame, Tables]:
    """Rows stay in their order. `rank` puts severity level 1 first, then goes by score and RPN.

    Any other row that is not fully rated has no rank.
    """
    tables = read_tables(paths, options, [FMEA])
    rows = tables.frames["fmea"].filter("selected").drop("selected").rename({"rpn": "stated_rpn"})
    if rows.is_empty():
        raise refusal("no-modes", N_("The worksheet has no failure modes."))
    levels = rows.select("severity_level", "occurrence_level").rows()
    rows = rows.with_columns(
        score=pl.Series([score(*each) if all(each) else None for each in levels], dtype=pl.Float64),
        grade=pl.Series([grade(*each) if all(each) else None for each in levels], dtype=pl.String),
        rpn=pl.col("severity") * pl.col("occurrence") * pl.col("detection"),
    )
    worst = pl.col("severity_level").eq_missing(1)
    rated = worst | pl.col("score").is_not_null() | pl.col("rpn").is_not_null()
    order = pl.arg_sort_by(
        worst, "score", "rpn", "severity", descending=True, nulls_last=True, maintain_order=True
    )
    rows = rows.with_columns(rank=pl.when(rated).then(order.arg_sort() + 1))
    notes = list(tables.notes)
    if (wrong := rows.filter(pl.col("rpn") != pl.col("stated_rpn"))).height:
        template = N_(
            "In {count:row|rows} the RPN is not severity times occurrence times detection. It was "
            "worked out again."
        )
        where = places(wrong.with_columns(rpn="stated_rpn"), "rpn")
        notes.append(warning("wrong-rpn", template, where, count=wrong.height))
    if (unrated := rows.filter(pl.col("score").is_null(), pl.col("rpn").is_null())).height:
        template = N_(
            "{count:row is|rows are} not rated. Give severity_level and occurrence_level, or "
            "severity, occurrence and detection."
        )
        notes.append(warning("not-rated", template, places(unrated, "mode"), count=unrated.height))
    return rows, replace(tables, notes=tuple(notes))
