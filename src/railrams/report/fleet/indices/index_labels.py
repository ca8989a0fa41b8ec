"""What levels and indices are called in a report."""

import polars as pl

from railrams.fleet import Analysis
from railrams.fleet.history.assets.class_words import FIXED, TRAIN
from railrams.fleet.indices.classes import FIXED_MARK
from railrams.language import N_, _
from railrams.report.render.number_text import unit_of

LEVEL_NAMES = {
    "fleet": N_("Fleet"),
    "class": N_("Class of asset"),
    "line": N_("Line"),
    "depot": N_("Depot"),
    "type": N_("Type"),
    "asset": N_("Asset"),
    "subsystem": N_("Subsystem"),
    "unit": N_("Unit"),
    "part": N_("Part"),
    "position": N_("Position"),
    "code": N_("Code"),
}
CLASS_NAMES = {TRAIN: N_("Trains"), FIXED: N_("Fixed plant")}
INDEX_METERS = {
    "mdbf": "distance",
    "mdbsf": "distance",
    "mtbf": "hours",
    "mtbsf": "hours",
    "mcbf": "cycles",
}


def titled(index: str, analysis: Analysis) -> str:
    """An index's name with its unit, such as "MDBF (km)"."""
    return f"{index.upper()} ({unit_of(INDEX_METERS[index], analysis.distance_unit)})"


def leading_index(frame: pl.DataFrame) -> str | None:
    """The first mean between failures that the rows have running for."""
    return next((name for name in ("mdbf", "mtbf", "mcbf") if frame[f"{name}_lower"].count()), None)


def top_level(analysis: Analysis, level: str) -> pl.DataFrame:
    """A level's rows of trains, without those that lie inside another or add others up."""
    rows = analysis.indices.filter(pl.col("parent").is_null(), ~pl.col("is_total"), level=level)
    return rows.filter(asset_class=TRAIN) if "asset_class" in rows else rows


def by_class(rows: pl.DataFrame) -> list[tuple[str | None, pl.DataFrame]]:
    """The rows of each class of asset that has any, or all under None if there is one class."""
    if "asset_class" not in rows:
        return [(None, rows)]
    return [
        (name, rows.filter(asset_class=name)) for name in CLASS_NAMES if name in rows["asset_class"]
    ]


def class_title(title: str, asset_class: str | None) -> str:
    """A heading, with the class of asset that it is about if there is one."""
    return f"{title} · {_(CLASS_NAMES[asset_class])}" if asset_class else title


def means_are_for(asset_class: str | None) -> str:
    """The sentence that says whose running the means of a table have."""
    if asset_class is None:
        return _("Means are for one train, or other top-level asset.")
    if asset_class == FIXED:
        return _("Means are for one asset of fixed plant.")
    return _("Means are for one train.")


def plain_key(key: str) -> str:
    """A key without the mark that tells fixed plant from the trains' row of the same name."""
    return key.removesuffix(FIXED_MARK)


def with_worded_keys(rows: pl.DataFrame, analysis: Analysis) -> pl.DataFrame:
    """The rows with that mark in the reader's language."""
    if "asset_class" not in analysis.indices:
        return rows
    key = pl.col("key")
    worded = key.str.strip_suffix(FIXED_MARK) + f" ({_('fixed plant')})"
    return rows.with_columns(key=pl.when(key.str.ends_with(FIXED_MARK)).then(worded).otherwise(key))


def with_worded_classes(rows: pl.DataFrame) -> pl.DataFrame:
    """Rows for a sheet, on which the column `asset_class` tells trains from fixed plant."""
    if "asset_class" not in rows:
        return rows
    names, key = {code: _(name) for code, name in CLASS_NAMES.items()}, pl.col("key")
    if "level" in rows:
        key = pl.when(level="class").then(key.replace(names)).otherwise(key)
    return rows.with_columns(
        pl.col("asset_class").replace(names), key=key.str.strip_suffix(FIXED_MARK)
    )
