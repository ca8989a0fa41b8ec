"""The FMEA's modes, and which of them each event is."""

import polars as pl

from railrams.tables.bom.bills import lrus_of
from railrams.tables.inputs.fmea_worksheet import GRADE_ORDER
from railrams.tables.schemas.catalogue_tables import FMEA
from railrams.tables.schemas.frame_schema import FrameSchema

# On a ten-point scale, the two highest severities are those that endanger people.
_HAZARDOUS = 9
_GRAVEST_FIRST = pl.Enum(["safety", "hidden", "operational", "other"])
_MODE = ["subsystem", "part", "mode"]
MODES = FrameSchema(
    ("mode_id rank", int, "the row's number, and the mode's best rank in the worksheet"),
    FrameSchema(FMEA).pick("subsystem mode source row selected consequence warning_days"),
    FrameSchema(FMEA).pick("severity_level occurrence_level severity rpn effect_probability"),
    ("named_part part", str, "the worksheet's part, and the LRU that holds it where just one does"),
    ("units", list, "the units that its rows name"),
    ("grade", str, "I to IV"),
    ("score criticality operating_hours", float, "as scored, and the hours that the latter is for"),
    ("part_rate mode_rate", float, "stated failures per hour of one item"),
    ("bears_on_safety consequence_assumed", bool, "the latter where it follows from the severity"),
)


def listed_modes(worksheet: pl.DataFrame, bill: pl.DataFrame) -> pl.DataFrame:
    """One row for each mode of a scored worksheet, gravest first, with its worst ratings."""

    def total(name: str) -> pl.Expr:
        return pl.when(pl.col(name).count() > 0).then(pl.col(name).sum())

    def of_part(name: str) -> pl.Expr:
        return pl.coalesce(name, pl.col(name).max().over("subsystem", "unit", "part"))

    level, severity, stated = pl.col("severity_level"), pl.col("severity"), pl.col("consequence")
    grave = level.eq_missing(1) | (severity >= _HAZARDOUS).fill_null(False)
    consequence = (
        pl.when(grave & stated.ne_missing("hidden"))
        .then(pl.lit("safety"))
        .when(stated.is_not_null())
        .then(stated)
        .when(level == 4)
        .then(pl.lit("other"))
        .when(level.is_not_null() | severity.is_not_null())
        .then(pl.lit("operational"))
    )
    # A further row that says nothing of the consequence does not overrule one that calls it hidden.
    hidden = stated.eq_missing("hidden").any().over(_MODE) & stated.is_null()
    holders = bill.select("part", "inside").unique().filter(pl.col("part").is_unique()).drop_nulls()
    return MODES.check(
        worksheet.with_columns(
            stated=stated,
            consequence=pl.when(hidden)
            .then(pl.lit("hidden"))
            .otherwise(consequence)
            .cast(_GRAVEST_FIRST),
            grave=grave,
            part_rate=of_part("failure_rate"),
            operating_hours=of_part("operating_hours"),
        )
        .group_by(_MODE, maintain_order=True)
        .agg(
            pl.col("source", "row").first(),
            pl.col("selected").any(),
            pl.col("severity_level", "occurrence_level", "warning_days", "rank").min(),
            pl.col("score", "rpn", "severity", "effect_probability").max(),
            pl.col("part_rate", "operating_hours").max(),
            pl.col("unit").unique(maintain_order=True).alias("units"),
            pl.col("grade").cast(GRADE_ORDER).min().cast(pl.String),
            total("criticality"),
            total("mode_rate"),
            stated.min().cast(pl.String),
            bears_on_safety=pl.col("grave").any() | stated.eq_missing("safety").any(),
            consequence_assumed=(pl.col("stated") != stated.min().cast(pl.String)).all(),
        )
        .sort("rank", nulls_last=True, maintain_order=True)
        .with_columns(
            named_part="part",
            part=pl.col("part").replace(holders["part"], holders["inside"]),
            mode_id=pl.int_range(pl.len()),
        )
    )


def gravest_modes(modes: pl.DataFrame, bill: pl.DataFrame) -> pl.DataFrame:
    """Each part's worst ratings, with those of the parts inside it and of all that holds it."""
    ratings = modes.select("named_part", "severity_level", "grade", "bears_on_safety")
    own = ratings.with_columns(part="named_part")
    nested = ratings.join(lrus_of(bill), on="named_part")
    wide = modes.filter(pl.col("named_part").is_null()).drop("part").explode("units")
    held = bill.filter("lru").select("part", home="subsystem", within="unit").unique()
    named = pl.col("subsystem").is_not_null() | pl.col("units").is_not_null()
    wide = (
        wide.filter(named)
        .join(held, how="cross")
        .filter(
            pl.col("subsystem").is_null() | (pl.col("subsystem") == pl.col("home")),
            pl.col("units").is_null() | (pl.col("units") == pl.col("within")),
        )
    )
    return (
        pl.concat(each.select(own.columns) for each in (own, nested, wide))
        .group_by("part")
        .agg(
            pl.col("severity_level").min(),
            pl.col("grade").cast(GRADE_ORDER).min().cast(pl.String),
            pl.col("bears_on_safety").any(),
        )
    )


def with_modes(events: pl.DataFrame, modes: pl.DataFrame, bill: pl.DataFrame) -> pl.DataFrame:
    """Add `mode_id`, `severity_level` and `critical` (grade I). The event's own ratings come first.

    Several parts can share a mode's name, so the name alone decides only where the event or the
    FMEA names no part that the log or the bill knows. Of several that fit, the gravest is taken.
    """
    ids = pl.repeat(None, events.height, dtype=pl.Int64, eager=True).alias("mode_id")
    severity, grade = pl.lit(None), pl.lit(None)
    if modes.height and events["mode"].count():

        def matched(rows: pl.DataFrame, *by: str) -> pl.Series:
            first = rows.unique(by, keep="first").select(*by, "mode_id")
            found = events.select(by).join(first, on=by, how="left", maintain_order="left")
            return found["mode_id"]

        known_parts = pl.concat([events["part"].unique(), bill["part"]]).drop_nulls()
        general = modes.filter(pl.col("part").is_null() | (pl.len().over("mode") == 1))
        untied = general.filter(~pl.col("named_part").is_in(known_parts.implode()).fill_null(False))
        ids = events.select(
            mode_id=pl.coalesce(
                matched(modes, "subsystem", "named_part", "mode"),
                matched(modes, "named_part", "mode"),
                pl.when(pl.col("part") == pl.col("named_part")).then(
                    matched(modes, "part", "mode")
                ),
                matched(modes.filter(pl.col("part") == pl.col("named_part")), "part", "mode"),
                pl.when(pl.col("part").is_null()).then(matched(general, "mode")),
                matched(untied, "mode"),
            )
        ).to_series()
        ids = _in_own_subsystem(ids, events, modes, bill)
        severity, grade = (pl.lit(modes[name].gather(ids)) for name in ("severity_level", "grade"))
    return events.with_columns(
        ids,
        severity_level=pl.coalesce("fmea_severity_level", severity),
        critical=pl.coalesce("fmea_grade", grade) == "I",
    )


def _in_own_subsystem(
    ids: pl.Series, events: pl.DataFrame, modes: pl.DataFrame, bill: pl.DataFrame
) -> pl.Series:
    """Unmatch the events whose mode is listed for the same part in another subsystem."""
    homes = bill.select("part", "subsystem").drop_nulls().unique()
    twins = homes.join(homes.rename({"subsystem": "listed"}), on="part").filter(
        pl.col("subsystem") != pl.col("listed")
    )
    if twins.is_empty():
        return ids
    rows = events.select(
        "part", "subsystem", listed=modes["subsystem"].gather(ids)
    ).with_row_index()
    return ids.clone().scatter(rows.join(twins, on=twins.columns)["index"].sort(), None)
