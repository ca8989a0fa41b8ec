"""What became of each row of the log. The outcomes add up to the rows that were read."""

import polars as pl

from railrams.fleet.history.event_log import EventLog
from railrams.language import N_
from railrams.tables.event_kinds import EventKind
from railrams.tables.schemas.event_table import EVENTS
from railrams.tables.schemas.frame_schema import FrameSchema

OUTCOMES = {
    "failure": N_("Failures counted"),
    "not-chargeable": N_("Failures, not chargeable"),
    "excluded": N_("Failures of what is excluded"),
    "follow-up": N_("Follow-ups"),
    "no-fault-found": N_("No fault found"),
    "servicing": N_("Servicing and inspections"),
    "defect": N_("Defects found"),
    "preventive": N_("Preventive replacements"),
    "install": N_("Installations"),
    "overhaul": N_("Overhauls"),
    "modification": N_("Modifications"),
    "other": N_("Other work"),
    "cancelled": N_("Cancelled"),
    "planned": N_("Planned, not done"),
    "outside-period": N_("Outside the period"),
    "outside-service-life": N_("Outside the asset's service life"),
    "filtered": N_("Filtered out"),
    "deleted": N_("Deleted in the workspace"),
    "duplicate": N_("Given twice"),
    "unreadable": N_("Unreadable, or of an unknown kind"),
}
_SHOWN = FrameSchema(EVENTS).pick("source row date order asset part notes")
ROW_OUTCOMES = FrameSchema(("outcome", str, "a key of OUTCOMES"), _SHOWN)


def row_outcomes(log: EventLog, counted: pl.DataFrame | None = None) -> pl.DataFrame:
    """Every row that was read for the log, as `ROW_OUTCOMES`.

    `counted` are the history's events. Without them, no period or exclusion applies.
    """
    kind = pl.col("kind").replace({EventKind.INSPECTION.value: "servicing"})
    failure = pl.col("kind") == EventKind.FAILURE
    own = pl.when(~pl.col("selected")).then(pl.lit("filtered"))
    outcome = pl.repeat("outside-service-life", log.rows.height, eager=True)
    if counted is None:
        counted = log.events.with_columns(observed=True, excluded=False)
    elif counted.height < log.events.height:
        outcome = outcome.scatter(log.events["entry"], "outside-period")
    found = (
        own.when(~pl.col("observed"))
        .then(pl.lit("outside-period"))
        .when(failure & ~pl.col("chargeable"))
        .then(pl.lit("not-chargeable"))
        .when(failure & pl.col("excluded"))
        .then(pl.lit("excluded"))
        .otherwise(kind)
    )
    if counted.height:
        outcome = outcome.scatter(counted["entry"], counted.select(found).to_series())
    stated = pl.when(pl.col("outcome") != "no-fault-found").then("outcome").when(outcome == "other")
    final = own.otherwise(pl.coalesce(stated.then("outcome"), outcome))
    return with_rows_set_aside(log.rows.select(*_SHOWN.names, outcome=final), log.tables.set_aside)


def with_rows_set_aside(rows: pl.DataFrame, set_aside: pl.DataFrame) -> pl.DataFrame:
    """Add to `ROW_OUTCOMES` the rows that never came into the log, with the columns they have."""
    aside = set_aside.select(name for name in ROW_OUTCOMES.names if name in set_aside)
    return ROW_OUTCOMES.check(pl.concat([rows, aside], how="diagonal").select(ROW_OUTCOMES.names))


def outcome_counts(rows: pl.DataFrame) -> dict[str, int]:
    """How many of `ROW_OUTCOMES` have each outcome, in the order of `OUTCOMES`."""
    counts = dict(rows["outcome"].value_counts().rows()) if rows.height else {}
    return {outcome: counts[outcome] for outcome in OUTCOMES if outcome in counts}


def with_every_column(rows: pl.DataFrame) -> pl.DataFrame:
    """Whole `ROW_OUTCOMES`, from the few columns that a large workspace keeps of them."""
    lacking = {name: pl.lit(None, pl.String) for name in ROW_OUTCOMES.names if name not in rows}
    return rows.with_columns(pl.col("outcome", "source").cast(pl.String), **lacking)
