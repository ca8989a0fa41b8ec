"""Warnings about events that are counted, but may mislead."""

import polars as pl

from railrams.fleet.history.events.blanks import blank_notes
from railrams.fleet.history.register import Register
from railrams.language import N_
from railrams.notes import Note, problem, warning
from railrams.tables import Tables
from railrams.tables.table_set import places


def warn_about_events(
    events: pl.DataFrame, tables: Tables, register: Register, notes: list[Note]
) -> None:
    """Note the observed events that lack a cell, or name what no other table knows."""
    nameless = pl.col("id") == register.nameless
    unlisted = ~register.frame["listed"].gather(events["id"]) & ~events.select(nameless).to_series()
    failure = pl.col("failure")
    known_code = pl.col("code").is_in(tables["codes"]["code"].implode())
    known_mode = pl.col("mode_id").is_not_null() | pl.col("mode").is_null()
    warnings = (
        (
            warning,
            "no-asset",
            "asset",
            nameless & (events["asset"].count() > 0),
            N_(
                "{count:event names|events name} no vehicle, or only a placeholder such as 0. "
                "Such failures count for the fleet, but for no asset and no part's life."
            ),
        ),
        (
            problem,
            "unknown-asset",
            "asset",
            pl.lit(unlisted),
            N_(
                "{count:event names|events name} an unknown asset, with no row in the assets table "
                "or no readings: {names}. Such failures are counted, but left out of MDBF, MTBF "
                "and lives."
            ),
        ),
        (
            warning,
            "no-part",
            "part",
            failure & pl.col("part").is_null() & (events["part"].count() > 0),
            N_(
                "{count:failure names|failures name} no part, so some parts look better than they "
                "are."
            ),
        ),
        (
            warning,
            "unknown-code",
            "code",
            failure & ~known_code & (tables["codes"].height > 0) & tables["segments"].is_empty(),
            N_("{count:failure has|failures have} a code that is not in the code table: {names}."),
        ),
        (
            warning,
            "unknown-mode",
            "mode",
            failure & ~known_mode & (tables["fmea"].height > 0),
            N_("{count:failure has|failures have} a mode that is not in the FMEA: {names}."),
        ),
        (
            warning,
            "mode-not-graded",
            "mode",
            failure & pl.col("critical").is_null() & (events["severity_level"].count() > 0),
            N_(
                "{count:failure has|failures have} no graded mode, so the safety index may be too "
                "low."
            ),
        ),
    )
    for level, code, column, condition, template in warnings:
        rows = events.lazy().filter(condition).select("source", "row", column).collect()
        if rows.height:
            names = rows[column].drop_nulls().unique().sort().to_list()
            notes.append(
                level(code, template, places(rows, column), count=rows.height, names=names)
            )
    notes += blank_notes(events)
