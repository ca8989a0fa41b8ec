"""Indices set against targets, and against each other."""

import polars as pl

from railrams.fleet.indices.formulas import TARGETED
from railrams.fleet.indices.target_verdicts import judged
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, warning
from railrams.system import Subsystem, allocate
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema

TARGET_STATUS = {
    "met": N_("met"),
    "above": N_("above, but not proven"),
    "below": N_("below, but not proven"),
    "missed": N_("missed"),
    "undetermined": N_("blank cells leave it open"),
    "no-failures": N_("no failures yet, but not proven"),
    "no-data": N_("no data"),
    "excluded": N_("excluded"),
}
_RANKED = ("subsystem", "part", "code", "asset")
TARGET_RESULTS = FrameSchema(
    ("level key index", str, "the fleet or a subsystem, and which mean between failures"),
    ("target predicted estimate lower upper", float, "in the index's unit, over the whole period"),
    ("recent_estimate recent_lower recent_upper", float, "over the last 12 whole months"),
    ("worst best recent_worst recent_best", float, "the estimate at the extremes of the blanks"),
    ("verdict_lower verdict_upper", float, "the bounds that decide, which allow for monthly looks"),
    ("recent_verdict_lower recent_verdict_upper", float, "those of the last 12 whole months"),
    ("status recent_status", str, "keys of TARGET_STATUS"),
    ("single_look recent_single_look", str, "the same, for one look on a day agreed beforehand"),
    ("risk", float, "the most chance of a false `met` in five years of monthly looks"),
    ("allocated", bool, "the target is a share of the train's, by weight"),
)
PARETO = FrameSchema(
    ("level key name by", str, "what is ranked, and whether by failures or delay_minutes"),
    ("rank", int, "from 1, within the level"),
    ("value share cumulative_share", float, "its count or minutes, and shares of the fleet's"),
)


def against_targets(
    indices: pl.DataFrame,
    rolling: pl.DataFrame,
    targets: pl.DataFrame,
    settings: Settings,
    notes: list[Note],
) -> pl.DataFrame:
    """Judge each target over the whole period, and over its last 12 months."""
    targets = targets.filter("selected").with_columns(
        level=pl.when(pl.col("subsystem").is_null())
        .then(pl.lit("fleet"))
        .otherwise(pl.lit("subsystem")),
        key=pl.col("subsystem").fill_null("all"),
    )
    unknown = targets.join(indices, on=["level", "key"], how="anti")
    template = N_("These subsystems have a target, but no data: {names}.")
    names = unknown["key"].sort().to_list()
    notes += about_rows(warning, "target-without-data", template, unknown, "subsystem", names=names)
    rows = targets.unpivot(
        list(TARGETED), index=["level", "key"], variable_name="index", value_name="target"
    )
    excluded_keys = indices.filter("excluded", level="subsystem")["key"]
    rows = _allocated(
        rows, targets.filter(~pl.col("key").is_in(excluded_keys.implode())), excluded_keys
    )
    latest = rolling.filter(pl.col("month") == pl.col("month").filter(~pl.col("partial")).max())
    recent = judged(rows, latest, excluded_keys, settings.confidence)
    predicted = indices.select(
        "level", "key", mtbf="predicted_mtbf", mdbf="predicted_mdbf"
    ).unpivot(index=["level", "key"], variable_name="index", value_name="predicted")
    excluded = (pl.col("level") == "subsystem") & pl.col("key").is_in(excluded_keys.implode())
    return TARGET_RESULTS.check(
        judged(rows, indices, excluded_keys, settings.confidence)
        .hstack(recent.drop(rows.columns).rename(lambda name: f"recent_{name}"))
        .join(predicted, on=["level", "key", "index"], how="left", maintain_order="left")
        .with_columns(
            pl.when(excluded).then(pl.lit("excluded")).otherwise(name).alias(name)
            for name in ("status", "recent_status", "single_look", "recent_single_look")
        )
        .with_columns(risk=round(1 - settings.confidence, 10))
    )


def last_year_against_targets(
    rolling: pl.DataFrame, targets: pl.DataFrame, settings: Settings
) -> pl.DataFrame:
    """Judge the last of a scope's rolling windows by the targets for a whole train."""
    windows = rolling.with_columns(level=pl.lit("fleet"), key=pl.lit("all"), excluded=False)
    windows = windows.with_columns(predicted_mtbf=None, predicted_mdbf=None)
    whole_train = targets.filter(pl.col("subsystem").is_null())
    return against_targets(windows.tail(1), windows.clear(), whole_train, settings, [])


def _allocated(rows: pl.DataFrame, targets: pl.DataFrame, excluded_keys: pl.Series) -> pl.DataFrame:
    """Give each weighted subsystem its ARINC share of those train targets that it lacks."""
    weighted = targets.filter(pl.col("weight") > 0, level="subsystem").select("key", "weight")
    subsystems = [Subsystem(*row) for row in weighted.rows()]
    whole = rows.filter(level="fleet").drop_nulls("target")
    shares = [
        ("subsystem", each.subsystem, index, each.target_mtbf, True)
        for index, target in whole.select("index", "target").rows()
        for each in (allocate(subsystems, target).subsystems if subsystems else ())
    ]
    shares += [
        ("subsystem", key, index, None, False)
        for key in excluded_keys
        for index in whole["index"][:1]
    ]
    rows = rows.drop_nulls("target").with_columns(allocated=False)
    both = pl.concat([rows, pl.DataFrame(shares, schema=rows.schema, orient="row")])
    return both.unique(["level", "key", "index"], keep="first").sort("level", "key", "index")


def pareto(indices: pl.DataFrame) -> pl.DataFrame:
    """Rank subsystems, parts, codes and assets by failures and by delay.

    Shares are of the fleet's total, so that what is left after the last row is the share that names
    no such thing. Where there are two classes of asset, that is the total of both.
    """
    fleet = indices.filter(level="class" if "asset_class" in indices else "fleet")
    rows = indices.filter(
        pl.col("level").is_in(_RANKED),
        pl.col("parent").is_null(),
        ~pl.col("is_total"),
        ~pl.col("excluded"),
    )
    value, level = pl.col("value"), pl.col("level")
    rankings = pl.concat(
        rows.select("level", "key", "name", by=pl.lit(by), value=pl.col(by).cast(pl.Float64))
        .filter(value > 0)
        .sort(level.cast(pl.Enum(_RANKED)), -value.round(6), "key")
        .with_columns(
            rank=pl.int_range(1, pl.len() + 1).over(level),
            share=value / pl.lit(fleet[by].sum()),
            cumulative_share=value.cum_sum().over(level) / pl.lit(fleet[by].sum()),
        )
        for by in ("failures", "delay_minutes")
    )
    return PARETO.check(rankings)
