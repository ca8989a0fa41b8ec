"""What levels and indices are called in a report."""

import polars as pl

from railrams.fleet import Analysis
from railrams.language import N_
from railrams.report.render.number_text import unit_of

LEVEL_NAMES = {
    "fleet": N_("Fleet"),
    "line": N_("Line"),
    "type": N_("Type"),
    "asset": N_("Asset"),
    "subsystem": N_("Subsystem"),
    "unit": N_("Unit"),
    "part": N_("Part"),
    "position": N_("Position"),
    "code": N_("Code"),
}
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
    """A level's rows, without those that lie inside another or add others up."""
    return analysis.indices.filter(pl.col("parent").is_null(), ~pl.col("is_total"), level=level)
