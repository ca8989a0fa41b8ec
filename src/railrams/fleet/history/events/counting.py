"""The log made ready for counting: whose each event is, and whether it counts."""

import polars as pl

from railrams.fleet.history.clock import DAY
from railrams.fleet.history.events.blanks import BLANKS, OUT_OF_SERVICE, with_blanks
from railrams.fleet.history.events.failure_codes import by_code
from railrams.fleet.history.events.overhauls import RENEWED, with_renewed_parts
from railrams.fleet.history.observation import Observation
from railrams.fleet.history.register import Register
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, problem, warning
from railrams.tables import Tables
from railrams.tables.event_kinds import EventKind
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.event_table import EVENTS
from railrams.tables.schemas.frame_schema import FrameSchema
from railrams.tables.schemas.history_tables import USAGE, USAGE_METERS

_DATED = FrameSchema(
    ("id", int, "the asset's row in the register"),
    ("at", int, "the moment, in seconds since 1970"),
)
READINGS = FrameSchema(USAGE, _DATED, ("at_failure?", bool, "it is the odometer on a failure"))
DATED_EVENTS = FrameSchema(
    EVENTS,
    _DATED,
    ("entry", int, "its row in LOG_ROWS"),
    ("named_part", str, "the part as logged; `part` is the LRU that holds it"),
    RENEWED,
)
COUNTED_EVENTS = FrameSchema(
    DATED_EVENTS,
    ("observed", bool, "it is selected, and lies in the period of observation"),
    (
        "down_from down_to",
        float,
        "when it kept its asset down, in seconds; null if it is not selected",
    ),
    ("failure service", bool, "it counts as a failure (observed, chargeable); as a service one"),
    ("marked_chargeable", bool, "by its cell or segments; `chargeable` is true where none says"),
    BLANKS,
)


def dated_events(tables: Tables, register: Register, notes: list[Note]) -> pl.DataFrame:
    """The events within their asset's service life, each with its asset's id and its moment."""
    events = tables["events"].with_columns(
        id=register.ids(pl.col("asset")),
        at=pl.col("date").dt.epoch("s"),
    )
    assets = register.frame[events["id"]]
    entered, retired = assets["in_service"], assets["retired"]
    nameless = pl.col("id") == register.nameless
    install = pl.col("kind") == EventKind.INSTALL
    # The day of retirement is still a day in service. A part fitted in the works ages from then.
    inside = (install | (pl.col("at") >= entered)) & (pl.col("at") < retired + DAY)
    events = events.with_columns(selected=pl.col("selected") & (nameless | assets["selected"]))
    template = N_(
        "Left out {count:event|events} dated before the asset entered service or after it was "
        "retired. Check the date, the asset and the assets table."
    )
    outside = events.filter(~inside, "selected")
    notes += about_rows(problem, "outside-service-life", template, outside, "date")
    events = events.with_columns(inside=inside, at=pl.col("at").clip(entered, retired))
    events = with_renewed_parts(events.filter("inside").drop("inside"), tables["scopes"], notes)
    return DATED_EVENTS.check(events)


def dated_readings(tables: Tables, register: Register, notes: list[Note]) -> pl.DataFrame:
    """The readings of listed assets that give a value, each with its asset's id and its moment."""
    usage = tables["usage"].with_columns(
        id=register.ids(pl.col("asset")), at=pl.col("date").dt.epoch("s")
    )
    listed = register.frame["listed"].gather(usage["id"])
    template = N_(
        "Left out {count:reading|readings} of assets that are not in the assets table: {names}."
    )
    unknown = usage.filter(~listed, "selected")
    notes += about_rows(problem, "unknown-asset-readings", template, unknown, "asset")
    usage = without_blank_readings(usage.filter(listed), notes)
    # An asset that was passed over keeps its readings, for the selected assets that run as it does.
    return READINGS.check(usage.filter(pl.col("selected") | ~pl.col("selected").any().over("id")))


def without_blank_readings(usage: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """Leave out the rows of the usage table that read no meter."""
    blank = pl.all_horizontal(pl.col(USAGE_METERS).is_null())
    template = N_("{count:row|rows} of the usage table gave no reading.")
    notes += about_rows(warning, "readings-empty", template, usage.filter(blank, "selected"))
    return usage.filter(~blank)


def counted(
    events: pl.DataFrame,
    codes: pl.DataFrame,
    observation: Observation,
    settings: Settings,
    notes: list[Note],
    earlier: pl.DataFrame | None = None,
) -> pl.DataFrame:
    """Decide which events count as failures, and leave out those after the observation.

    `earlier` are the counted events of the same log, if these are only its newest.
    """
    given = events["chargeable"].count() + codes["chargeable"].count()
    long_delay = pl.col("delay_minutes") >= settings.service_delay * (1 - 1e-12)
    disrupts = long_delay | pl.col("effect").is_in(OUT_OF_SERVICE)
    chargeable = pl.col("ruled").fill_null(True)
    chargeable_failure = (pl.col("kind") == EventKind.FAILURE) & chargeable
    events = (
        events.filter(pl.col("at") <= observation.last)
        .with_columns(
            marked_chargeable="chargeable",
            ruled=pl.coalesce("chargeable", by_code(codes, "chargeable")),
            observed=pl.col("selected") & (pl.col("at") >= observation.start),
        )
        .with_columns(failure=pl.col("observed") & chargeable_failure)
        .with_columns(service=pl.col("failure") & disrupts.fill_null(False))
    )
    events = with_blanks(events, settings.trust_blanks, earlier)
    events = _with_time_down(events.with_columns(chargeable=chargeable).drop("ruled"))
    if not given and events["failure"].any():
        template = N_(
            "Chargeability was not supplied, so every logged failure counts, also where no fault "
            "was found or the cause lay elsewhere. Read the figures as incidents."
        )
        notes.append(warning("chargeability-not-supplied", template))
    return COUNTED_EVENTS.check(events)


def _with_time_down(events: pl.DataFrame) -> pl.DataFrame:
    """Add the span of each downtime.

    Where a log gives no times of day, an asset's short stops on one day are taken to follow each
    other, and not all to begin at midnight.
    """
    length = pl.when(pl.col("selected") & (pl.col("downtime_hours") > 0)).then(
        3600 * pl.col("downtime_hours")
    )
    begins: pl.Expr = pl.when(length.is_not_null()).then(pl.col("at").cast(pl.Float64))
    if events["downtime_hours"].count() and (events["at"] % DAY == 0).all():
        earlier = length.cum_sum().over("id", "at", order_by="downtime_hours") - length
        begins += pl.min_horizontal(earlier, (DAY - length).clip(0))
    return events.with_columns(down_from=begins, down_to=begins + length)
