"""Tallies (counts and exposure, which add up) to indices with bounds (which do not)."""

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from railrams.fleet.history.events.blanks import BLANKS
from railrams.fleet.history.events.clusters import DISPERSIONS
from railrams.fleet.history.meters.meter_names import METERS
from railrams.fleet.indices.count_bounds import count_bounds
from railrams.fleet.settings import Settings
from railrams.life.lifetimes import Floats
from railrams.tables.cells.units import KILOMETRES
from railrams.tables.schemas.frame_schema import FrameSchema

# For each meter, the names of its means between failures and between service failures.
MEANS = {
    "distance": ("mdbf", "mdbsf"),
    "hours": ("mtbf", "mtbsf"),
    "cycles": ("mcbf", None),
    "days": ("mean_days", None),
}
# The means that a target may be set for. They are also given at the extremes of the blank cells.
TARGETED = {"mdbf": "distance", "mdbsf": "distance", "mtbf": "hours", "mtbsf": "hours"}
METERED_BLANKS = ("blank_service", "blank_chargeable", "blank_chargeable_service")
_BLANKS = (
    *BLANKS.names,
    *("blank_chargeable_service", "blank_grade_in_distance"),
    *(f"{what}_in_{meter}" for meter in METERS for what in METERED_BLANKS),
)
_COUNTS = (
    *_BLANKS,
    *("failures", "service_failures", "not_chargeable", "repairs", "repairs_in_time"),
    # Of period totals, whose `service_failures` are null if any row leaves them blank.
    "known_service",
    *("grade_1_failures", "severity_1_failures", "grade_1_in_distance"),
    *(f"{what}_in_{meter}" for meter in METERS for what in ("failures", "service")),
)
_SUMS = ("delay_minutes", "downtime_hours", "downtime_beyond", "repair_hours", "cost", *METERS)
TALLIES = dict.fromkeys(_COUNTS, pl.Int64) | dict.fromkeys(_SUMS, pl.Float64)
TALLY_ROWS = FrameSchema(
    ("level key", str, "what the row is of, such as the subsystem Doors"),
    ("per", str, "what its running is of: one asset, one fitted item, or the whole fleet"),
    ("month?", str, "such as 2024-03, or the name of a period of totals"),
    ("partial?", bool, "the month was observed, or metered, only in part"),
    *((f"{name}?", int, "events; `_in_` counts those that the meter covers") for name in _COUNTS),
    *((f"{name}?", float, "a sum, or the running on a meter, in its unit") for name in _SUMS),
    *((f"{name}?", float, "of the key's counts; it does not add up") for name in DISPERSIONS.names),
)
_ENDS = ("", "_lower", "_upper")
BOUNDED_MEANS = [name + end for names in MEANS.values() for name in names if name for end in _ENDS]
_EXTREMES = [name + end for name in TARGETED for end in ("_worst", "_best")]
INDEX_VALUES = FrameSchema(
    ("status", str, "ok, no-failures, no-usage or incomplete"),
    ("failures service_failures not_chargeable failures_in_mdbf", int, "events"),
    ("grade_1_failures severity_1_failures", int, "failures of the gravest modes"),
    (" ".join([*METERS, *BOUNDED_MEANS]), float, "running, and means of it, in the meter's unit"),
    ("delay_minutes downtime_hours cost mttr", float, "sums, and the mean hours of repair"),
    ("failures_per_million failures_per_hour", float, "per million distance units, and per hour"),
    ("mission_reliability mission_reliability_lower maintainability", float, "chances"),
    ("inherent_availability operational_availability", float, "shares of time"),
    ("safety_index", float, "grade I failures per million km"),
    (" ".join(DISPERSIONS.names), float, "a count's variance over its mean, which widens bounds"),
    (" ".join(BLANKS.names), int, "failures for which a blank cell leaves that open"),
    ("failures_fewest service_failures_fewest service_failures_most", int, "as the blanks allow"),
    (" ".join(_EXTREMES), float, "the mean if every blank is at its worst, or at its best"),
    ("maintainability_worst maintainability_best safety_index_worst", float, "likewise"),
)
_WINDOW = 12
_Flags = NDArray[np.bool_]


def with_indices(tallies: pl.DataFrame, settings: Settings, distance_unit: str) -> pl.DataFrame:
    """Turn tallies into `INDEX_VALUES`, after the columns that label the rows.

    Each index is total exposure over total failures. A tally that is null was not supplied.
    """
    labels = [name for name in tallies.columns if name not in (*TALLIES, *DISPERSIONS.names)]
    frame = tallies.with_columns(
        (pl.col(name) if name in tallies else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in (TALLIES | dict.fromkeys(DISPERSIONS.names, pl.Float64)).items()
    )
    # A row made of the newest events alone has no dispersion of its own yet.
    dispersions = pl.col(DISPERSIONS.names).fill_null(strategy="max").fill_null(1.0)
    frame = frame.with_columns(pl.col(_BLANKS).fill_null(0), dispersions)
    means = [
        column
        for meter, names in MEANS.items()
        for what, name in zip(("failures", "service"), names, strict=True)
        if name
        for column in _mean(frame, meter, what, name, settings.confidence)
    ]
    frame = frame.with_columns(means)
    failures, mtbf = pl.col("failures"), pl.col("mtbf")
    mttr = pl.when(pl.col("repairs") > 0).then(pl.col("repair_hours") / pl.col("repairs"))
    up = 1 - pl.col("downtime_hours") / (24 * pl.col("days"))
    distance = pl.when(pl.col("mdbf_lower").is_not_null()).then("distance")
    mission, mean = (
        (settings.mission_hours, "mtbf")
        if settings.mission_hours
        else (settings.mission_distance, "mdbf")
    )
    maybe_grade_1 = pl.col("grade_1_in_distance") + pl.col("blank_grade_in_distance")
    repairs = pl.when(pl.col("repairs") > 0).then(pl.col("repairs") + pl.col("blank_repair"))
    service = pl.coalesce("service_failures", "known_service")
    indices = frame.select(
        pl.when(pl.any_horizontal(pl.col("mdbf", "mtbf", "mcbf").is_not_null()))
        .then(pl.lit("ok"))
        .when(failures == 0)
        .then(pl.lit("no-failures"))
        .when(failures > 0)
        .then(pl.lit("no-usage"))
        .otherwise(pl.lit("incomplete"))
        .alias("status"),
        "failures",
        "service_failures",
        "not_chargeable",
        "delay_minutes",
        *METERS,
        pl.col("failures_in_distance").alias("failures_in_mdbf"),
        *(column.name for column in means),
        "cost",
        pl.col("downtime_hours") + pl.col("downtime_beyond").fill_null(0),
        "grade_1_failures",
        "severity_1_failures",
        *DISPERSIONS.names,
        pl.when(failures.is_not_null()).then(pl.col(BLANKS.names)),
        failures_fewest=failures - pl.col("blank_chargeable"),
        service_failures_fewest=service - pl.col("blank_chargeable_service"),
        service_failures_most=service + pl.col("blank_service"),
        failures_per_million=1e6 * pl.col("failures_in_distance") / distance,
        failures_per_hour=pl.when(pl.col("mtbf_lower").is_not_null()).then(
            pl.col("failures_in_hours") / pl.col("hours")
        ),
        mission_reliability=(-pl.lit(mission, pl.Float64) / pl.col(mean)).exp(),
        mission_reliability_lower=(-pl.lit(mission, pl.Float64) / pl.col(f"{mean}_lower")).exp(),
        mttr=mttr,
        maintainability=pl.when(pl.col("repairs") > 0).then(
            pl.col("repairs_in_time") / pl.col("repairs")
        ),
        inherent_availability=mtbf / (mtbf + mttr),
        operational_availability=pl.when(
            pl.col("days") > 0, up >= 0, pl.col("per") != "fleet"
        ).then(up),
        safety_index=1e6 * pl.col("grade_1_in_distance") / (distance * KILOMETRES[distance_unit]),
        safety_index_worst=1e6 * maybe_grade_1 / (distance * KILOMETRES[distance_unit]),
        maintainability_worst=pl.col("repairs_in_time") / repairs,
        maintainability_best=(pl.col("repairs_in_time") + pl.col("blank_repair")) / repairs,
    )
    return tallies.select(labels).hstack(INDEX_VALUES.check(indices))


def _mean(
    frame: pl.DataFrame, meter: str, what: str, name: str, confidence: float
) -> list[pl.Series]:
    def column(each: str) -> Floats:
        return frame[each].cast(pl.Float64).to_numpy()

    count, running = column(f"{what}_in_{meter}"), column(meter)
    usable = _is_usable(count, running, column(f"failures_in_{meter}"), column("failures"))
    if what == "service":
        fewest = count - column(f"blank_chargeable_service_in_{meter}")
        most, dispersion = count + column(f"blank_service_in_{meter}"), "service_dispersion"
        count = np.where(np.isnan(column("service_failures")), 0.0, count)
    else:
        fewest, most = count - column(f"blank_chargeable_in_{meter}"), count
        dispersion = "dispersion"
    fewest, most = (np.where(usable, each, 0.0) for each in (fewest, most))
    least, greatest = count_bounds(fewest, most, column(dispersion), confidence)
    counts = {"": count, "_lower": greatest, "_upper": least}
    if name in TARGETED:
        counts |= {"_worst": most, "_best": fewest}
    return [
        pl.Series(name + end, _per(running, by, usable), nan_to_null=True)
        for end, by in counts.items()
    ]


def mean_with_bounds(
    count: Floats,
    running: Floats,
    metered: Floats,
    failures: Floats,
    confidence: float,
    dispersion: ArrayLike = 1.0,
) -> list[Floats]:
    """The mean `running` for each of `count`, and its two bounds. NaN where there is none.

    `metered` of the `failures` lie within the running.
    """
    usable = _is_usable(count, running, metered, failures)
    count = np.where(usable, count, 0.0)
    fewest, most = count_bounds(count, count, dispersion, confidence)
    return [_per(running, by, usable) for by in (count, most, fewest)]


def _is_usable(count: Floats, running: Floats, metered: Floats, failures: Floats) -> _Flags:
    # Where every failure is unmetered, the running seems free of failures but is not.
    # A null has become NaN, with which every comparison is false.
    return (running > 0) & ~np.isnan(count) & ((metered > 0) | (failures <= 0))


def _per(running: Floats, count: Floats, usable: _Flags) -> Floats:
    return np.asarray(
        np.divide(running, count, out=np.full(count.size, np.nan), where=usable & (count > 0))
    )


def rolling(monthly: pl.DataFrame) -> pl.DataFrame:
    """Tallies over the 12 months to each month; null where one of those is missing or partial."""
    month = (pl.col("month") + "-01").str.to_date("%Y-%m-%d", strict=False)
    number = month.dt.year() * 12 + month.dt.month().cast(pl.Int32)
    series = pl.struct("level", "key")
    back = _WINDOW - 1
    partial = pl.col("partial") | pl.col("partial").shift(back)
    whole = (series == series.shift(back)) & (number - number.shift(back) == back) & ~partial

    def window(name: str) -> pl.Expr:
        # Added afresh each time: a sliding sum leaves a residue where the total should be zero.
        months = [pl.col(name).shift(lag) for lag in range(_WINDOW)]
        needs = pl.all_horizontal if name == "service_failures" else pl.any_horizontal
        given = needs(value.is_not_null() for value in months)
        return pl.when("whole", given).then(pl.sum_horizontal(months)).alias(name)

    def metered(name: str) -> pl.Expr:
        """Whether the meter was read from the window's first month to its last."""
        given = pl.col(name).is_not_null()
        since, until = (given.cum_max(reverse=end).over("level", "key") for end in (False, True))
        return since.shift(back) & until

    frame = monthly.with_columns(whole=whole.fill_null(False))
    sums = [
        pl.when(metered(name)).then(window(name)) if name in METERS[:3] else window(name)
        for name in TALLIES
        if name in frame
    ]
    return frame.with_columns(sums).drop("whole")
