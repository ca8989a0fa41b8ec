"""The parts that the history knows, each with its costs, its worst ratings and its meter."""

import polars as pl

from railrams.fleet.history.event_log import EventLog
from railrams.fleet.history.events.failure_modes import MODES, gravest_modes
from railrams.fleet.history.meters.meter import Meter, mean_pace
from railrams.fleet.history.meters.meter_names import METERS
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.catalogue_tables import PARTS
from railrams.tables.schemas.frame_schema import FrameSchema

_CATALOGUED = [name for name in PARTS.schema if name not in ("source", "row", "selected")]
CATALOGUE = FrameSchema(
    FrameSchema(PARTS).pick(" ".join(_CATALOGUED)),
    ("meter", str, "what its ages are measured on"),
    ("subsystem", str, "those that it is fitted or logged in, separated by commas"),
    MODES.pick("severity_level grade bears_on_safety"),
    ("inspection_days", float, "its inspection interval in days, at its items' mean pace"),
)
# A bare interval that comes to less on the part's meter was more likely meant in days.
_SHORTEST_DAYS = 7


def part_catalogue(
    log: EventLog,
    events: pl.DataFrame,
    positions: pl.DataFrame,
    meters: dict[str, Meter],
    notes: list[Note],
) -> pl.DataFrame:
    """One row for each part that is fitted or was logged, in order of name."""
    logged = events.select("part", "subsystem").filter(events["observed"]).drop_nulls("part")
    fitted = positions.filter("selected").select("part", "subsystem")
    parts = (
        pl.concat([fitted.unique(), logged.unique()])
        .group_by("part")
        .agg(pl.col("subsystem").drop_nulls().unique().sort().str.join(", ").replace("", None))
        .sort("part")
    )
    stated, bom = log.tables["parts"], log.tables["bom"]
    unused = stated.filter("selected").join(parts, on="part", how="anti")
    unused = unused.join(bom.filter(bom["part_of"].count() > 0), on="part", how="anti")
    if not log.tables.only:
        template = N_("In the parts table, but not in the log or the bill of materials: {names}.")
        notes += about_rows(info, "parts-unused", template, unused, "part")
    having = _positions_by_meter(positions, meters)
    # The meter that most of the part's positions have; the calendar only where none has any.
    usual = having.sort(
        pl.col("meter") == "days",
        -pl.col("positions").cast(pl.Int64),
        pl.col("meter").cast(pl.Enum(METERS)),
    ).unique("part", keep="first")
    lacking = stated.drop_nulls("meter").join(having, on=["part", "meter"], how="anti")
    lacking = lacking.join(usual, on="part", how="semi")
    template = N_("These parts ask for a meter that their assets lack, and use another: {names}.")
    names = lacking["part"].sort().to_list()
    notes += about_rows(warning, "meter-missing", template, lacking, "meter", names=names)
    asked = pl.when(~pl.col("part").is_in(names), pl.col("meter").is_in(list(meters))).then("meter")
    worst = gravest_modes(log.modes, log.bill)
    for more in stated.select(_CATALOGUED), usual.select("part", usual="meter"), worst:
        parts = parts.join(more, on="part", how="left", maintain_order="left")
    parts = parts.with_columns(
        pl.col("repairable").fill_null(False), meter=pl.coalesce(asked, "usual", pl.lit("days"))
    )
    parts = parts.with_columns(inspection_days=_inspection_days(parts, positions, meters))
    notes += _inspection_notes(stated.select("part", "source", "row").join(parts, on="part"))
    return CATALOGUE.check(parts.drop("usual"))


def _inspection_days(
    parts: pl.DataFrame, positions: pl.DataFrame, meters: dict[str, Meter]
) -> pl.Series:
    def in_days(part: str, interval: float | None, meter: str) -> float | None:
        if interval is None or meter == "days":
            return interval
        assets = positions.filter("selected", part=part)["id"].to_numpy()
        pace = mean_pace(meters["days"], meters[meter], assets) if meter in meters else None
        return pace and interval * pace

    stated_in = pl.coalesce("inspection_interval_meter", "meter")
    rows = parts.select("part", "inspection_interval", stated_in).rows()
    return pl.Series([in_days(*row) for row in rows], dtype=pl.Float64)


def _inspection_notes(stated: pl.DataFrame) -> list[Note]:
    """Warn of the inspection intervals that cannot be used, or that seem to lack their unit."""
    column, days = "inspection_interval", pl.col("inspection_days")
    stated = stated.drop_nulls(column).sort("part")
    unmetered = stated.filter(days.is_null())
    template = N_(
        "These parts' inspection intervals are on a meter that shows no running, and were not "
        "used: {names}."
    )
    names = unmetered["part"].to_list()
    notes = about_rows(warning, "inspection-not-used", template, unmetered, column, names=names)
    bare = stated.filter(
        pl.col("inspection_interval_meter").is_null(),
        pl.col("meter") != "days",
        days < _SHORTEST_DAYS,
    )
    template = N_(
        "These parts' inspection intervals have no unit, and on the part's meter they come to "
        "less than a week: {names}. Give the unit, as in 30 days."
    )
    names = bare["part"].to_list()
    return [*notes, *about_rows(warning, "inspection-no-unit", template, bare, column, names=names)]


def _positions_by_meter(positions: pl.DataFrame, meters: dict[str, Meter]) -> pl.DataFrame:
    """For each `part` and `meter`, how many `positions` have that meter, if any do."""
    assets = positions["id"].to_numpy()
    return (
        positions.select("part", **{name: meter.known[assets] for name, meter in meters.items()})
        .group_by("part")
        .sum()
        .unpivot(index="part", variable_name="meter", value_name="positions")
        .filter(pl.col("positions") > 0)
    )
