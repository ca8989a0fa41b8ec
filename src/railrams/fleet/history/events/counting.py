"""The log made ready for counting: whose each event is, and whether it counts."""

import polars as pl

from railrams.fleet.history.clock import DAY
from railrams.fleet.history.observation import Observation
from railrams.fleet.history.register import Register
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, problem, warning
from railrams.tables import Tables
from railrams.tables.table_set import places


def dated_events(tables: Tables, register: Register, notes: list[Note]) -> pl.DataFrame:
    """The events within their asset's service life, with its `id` and their moment `at`."""
    events = tables["events"].with_columns(
        id=register.ids(pl.col("asset")),
        at=pl.col("date").dt.epoch("s"),
        kind=pl.col("kind").fill_null("failure"),
    )
    own = register.frame[events["id"]]
    nameless = pl.col("id") == register.nameless
    install = pl.col("kind") == "install"
    # The day of retirement is still a day in service. A part fitted in the works ages from then.
    inside = (install | (pl.col("at") >= own["in_service"])) & (pl.col("at") < own["retired"] + DAY)
    events = events.with_columns(selected=pl.col("selected") & (nameless | own["selected"]))
    if not (outside := events.filter(~inside, "selected")).is_empty():
        template = N_(
            "Left out {count:event|events} dated before the asset entered service or after it was "
            "retired. Check the date, the asset and the assets table."
        )
        notes.append(
            problem("outside-service-life", template, places(outside, "date"), count=outside.height)
        )
    at = pl.col("at").clip(own["in_service"], own["retired"])
    return events.with_columns(inside=inside, at=at).filter("inside").drop("inside")


def dated_readings(tables: Tables, register: Register, notes: list[Note]) -> pl.DataFrame:
    usage = tables["usage"].with_columns(
        id=register.ids(pl.col("asset")), at=pl.col("date").dt.epoch("s")
    )
    listed = register.frame["listed"].gather(usage["id"])
    if not (unknown := usage.filter(~listed, "selected")).is_empty():
        template = N_(
            "Left out {count:reading|readings} of assets that are not in the assets table: {names}."
        )
        names = unknown["asset"].unique().sort().to_list()
        notes.append(
            problem(
                "unknown-asset-readings",
                template,
                places(unknown, "asset"),
                count=unknown.height,
                names=names,
            )
        )
    no_value = pl.all_horizontal(pl.col("distance", "hours", "cycles").is_null())
    if not (blank := usage.filter(no_value, listed, "selected")).is_empty():
        template = N_("{count:row|rows} of the usage table gave no reading.")
        notes.append(warning("readings-empty", template, places(blank), count=blank.height))
    # An asset that was passed over keeps its readings, for the selected assets that run as it does.
    return usage.filter(listed, ~no_value).filter(
        pl.col("selected") | ~pl.col("selected").any().over("id")
    )


def classify(
    events: pl.DataFrame,
    tables: Tables,
    register: Register,
    observation: Observation,
    settings: Settings,
    notes: list[Note] | None,
) -> pl.DataFrame:
    """Add `observed`, `failure` (chargeable, observed and selected) and `service`."""
    codes = tables["codes"]
    given = events["chargeable"].count() + codes["chargeable"].count()
    by_code = pl.col("code").replace_strict(
        codes["code"], codes["chargeable"], default=None, return_dtype=pl.Boolean
    )
    long_delay = pl.col("delay_minutes") >= settings.service_delay * (1 - 1e-12)
    events = (
        events.filter(pl.col("at") <= observation.last)
        .with_columns(
            chargeable=pl.coalesce("chargeable", by_code, True),
            observed=pl.col("selected") & (pl.col("at") >= observation.start),
        )
        .with_columns(
            failure=pl.col("observed") & (pl.col("kind") == "failure") & pl.col("chargeable")
        )
        .with_columns(
            service=pl.col("failure")
            & (long_delay | pl.col("effect").is_in(["withdrawn", "not-dispatched"])).fill_null(
                False
            )
        )
    )
    if notes is not None and not given and events["failure"].any():
        template = N_(
            "Chargeability was not supplied, so every logged failure counts, also where no fault "
            "was found or the cause lay elsewhere. Read the figures as incidents."
        )
        notes.append(warning("chargeability-not-supplied", template))
    return events
