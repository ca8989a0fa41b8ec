"""Usage rows that name their own meter or unit, as a row for each asset and moment."""

import re

import polars as pl

from railrams.language import N_
from railrams.notes import Note, warning
from railrams.tables.cells import units
from railrams.tables.cells.text import key, tokens
from railrams.tables.matching.recognition import SKIP
from railrams.tables.matching.row_blocks import Block
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.history_tables import USAGE_METERS

_BY_NAME = {
    # These start again at each service or trip, or are not running at all.
    "": r"since|trip|이후",
    SKIP: r"^(?:plan|planned|target|budget|계획|목표)$",
    "hours": r"hour|\bhrs?\b|run ?(?:time|hr)|stunden|시간",
    "distance": r"odo|kilomet|km\b|\bkm|mile|\bmi\b|dist|거리|^(?:actual|실적)$",
    "cycles": r"cycle|operations|\bops\b|throws|횟수",
}
_BY_DIMENSION = {"distance": "distance", "time": "hours", "cycles": "cycles"}


def units_named(cells: pl.Series) -> dict[str, units.Unit]:
    """Each distinct text that is a unit of running, and that unit."""
    found = {}
    for text in cells.drop_nulls().unique().head(100):
        words = units.unit_tokens(text)
        unit = units.find_unit(f"({text})", "distance" if words == ["m"] else "usage")
        if unit and unit.dimension and all(map(units.is_unit_word, words)):
            found[text] = unit
    return found


def _unit_of(
    block: Block, meter: str | None, unit: str | None
) -> tuple[str | None, units.Unit | None]:
    """The meter that a row is of, and its unit if the row or the header names one."""
    stated = units_named(pl.Series([unit], dtype=pl.String)).get(unit or "")
    declared = {key(word): to for word, to in block.options.words.items()}
    said = " ".join(tokens(meter or ""))
    name = declared.get(key(said)) or next(
        (name for name, pattern in _BY_NAME.items() if re.search(pattern, said)), None
    )
    if name in ("", SKIP):
        return name or None, None
    # Maximo's ODOM-M counts miles.
    texts = [
        "mi" if said == "odom m" else said,
        *(block.unit_text(c) for c in block.columns if c.name == "reading"),
    ]
    if stated or unit:
        # A gauge reads in metres or minutes too.
        running = stated and (name or not meter or stated.size in (1, units.KM_PER_MILE, 3600))
        return (_BY_DIMENSION[stated.dimension] if stated and running else None), stated
    if meter is None:
        said = " ".join([*tokens(texts[-1]), block.grid.own_name])
        name = next((n for n in USAGE_METERS[::-1] if re.search(_BY_NAME[n], said)), "distance")
    found = (units.find_unit(text, name) for text in texts if name in USAGE_METERS)
    # Outside a unit's own cell, a lone "m" is no metre.
    return name, next((each for each in found if each and each.size >= 1), None)


def _pairs(block: Block) -> pl.DataFrame:
    """Each row's texts for `meter` and `unit`."""
    found, nothing = block.match.found, pl.lit(None, pl.String)
    texts = {
        name: found.get(of, nothing) for name, of in (("meter", "meter"), ("unit", "meter_unit"))
    }
    return block.cells.select("row", **texts).drop("row")


def names_own_meters(block: Block) -> bool:
    return block.table.name == "usage" and bool(
        block.match.found.keys() & {"reading", "meter_unit"}
    )


def distance_units(block: Block) -> set[str | None]:
    """The units that the rows give their distances, with None for those that name none."""
    found = (_unit_of(block, *pair) for pair in _pairs(block).unique().head(1000).rows())
    return {(unit and unit.name) or None for meter, unit in found if meter == "distance"}


def with_meters(
    block: Block, rows: pl.DataFrame, distance_unit: str, notes: list[Note]
) -> pl.DataFrame:
    """Put each of the typed `rows` under its meter, in that meter's unit."""
    stored = {"distance": units.KILOMETRES[distance_unit], "hours": 3600.0, "cycles": 1.0}
    pairs, known = _pairs(block), []
    for pair in pairs.unique().head(1000).rows():
        meter, unit = _unit_of(block, *pair)
        known.append(
            (*pair, meter, unit.size / stored[meter] if unit and meter in stored else None)
        )
    schema = {"meter": pl.String, "unit": pl.String, "of": pl.String, "size": pl.Float64}
    lookup = pl.DataFrame(known, schema=schema, orient="row")
    each = pairs.join(lookup, ["meter", "unit"], "left", nulls_equal=True, maintain_order="left")
    rows = rows.with_columns(each["of", "size"])
    of, size = pl.col("of"), pl.col("size").fill_null(1.0)
    if "reading" not in rows:
        return rows.with_columns(
            pl.when(of == name).then(pl.col(name) * size).otherwise(name)
            for name in USAGE_METERS
            if name in rows
            and not units.find_unit(block.unit_text(block.table.by_name[name]), name)
        ).drop("of", "size")
    template = N_(
        "Which meters are these? {names}. Left out their {count:row|rows}. Declare each with "
        "{@words:NAME=distance}, or as hours, cycles or skip."
    )
    named = "meter" if "meter" in rows else "meter_unit"
    unknown = rows.filter("selected", of.is_null())
    notes += about_rows(warning, "unknown-meters", template, unknown, named)
    rows = rows.with_columns(
        pl.coalesce(
            *[name] * (name in rows), pl.when(of == name).then(pl.col("reading") * size)
        ).alias(name)
        for name in USAGE_METERS
    )
    return rows.with_columns(other_meter=~of.is_in(USAGE_METERS).fill_null(False)).drop(
        "of", "size"
    )


def one_row_for_each_moment(rows: pl.DataFrame) -> pl.DataFrame:
    """Join the rows that read an asset's several meters at one moment."""
    rows = rows.filter(~pl.col("other_meter")).drop("other_meter")
    which = pl.col(USAGE_METERS).is_null()
    rows = rows.with_columns(nth=pl.int_range(pl.len()).over("asset", "date", pl.struct(which)))
    keys = "asset", "date", "nth"
    joined = rows.group_by(keys, maintain_order=True).agg(pl.exclude(keys).first(ignore_nulls=True))
    return joined.select(rows.columns).drop("nth")
