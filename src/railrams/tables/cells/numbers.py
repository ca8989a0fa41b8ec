"""Parsing numbers, with either decimal mark, thousands separators and a unit in the cell."""

import polars as pl

from railrams.tables.cells import units
from railrams.tables.cells.text import folded

STYLES = ("point", "comma")
_PARTS = (
    r"^(?P<before>[₩$€£]|[a-z]{3} )?\s*"
    r"(?P<digits>[+-]?[\d.,' ’]*\d[.,]?(?:e[+-]?\d+)?)\s*(?P<after>\D*)$"
)
_DURATIONS = (
    r"^(?P<day>1899-12-3[01] |190[0-3]-\d\d-\d\d )?"
    r"(?P<h>\d+):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d)(?:\.\d+)?)?$"
)


def _grammar(decimal: str, group: str) -> str:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|[1-9]\d{{0,2}}(?:[ '’]\d{{3}})+"
    return rf"^[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?$"


def parse_numbers(text: pl.Series, quantity: str | None, *, whole: bool) -> pl.DataFrame:
    """Parse each text under each decimal mark, with the `size` and `dimension` of its own unit."""
    plain = folded(text).str.replace("−", "-")
    if quantity == "money":
        # A credit, as accounts write it: (500), 500- or -$500.
        plain = plain.str.replace(r"^\((.*)\)$|^(.*\d) ?-$", "-${1}${2}")
        plain = plain.str.replace(r"^- ?([₩$€£]|[a-z]{3} )\s*", "${1}-")
    frame = pl.DataFrame({"text": text, "plain": plain}).hstack(
        plain.str.extract_groups(_PARTS).struct.unnest()
    )
    frame = frame.with_columns(
        unit=pl.concat_str("before", "after", separator=" ", ignore_nulls=True).str.strip_chars()
    )
    known = {
        label: unit
        for label in frame["unit"].drop_nulls().unique().head(1000)
        if quantity and (unit := _cell_unit(label, quantity))
    }
    digits, unit_ok = pl.col("digits"), (pl.col("unit") == "") | pl.col("unit").is_in(list(known))
    values = {
        style: pl.when(unit_ok & digits.str.contains(_grammar(decimal, group)))
        .then(digits.str.replace_all(f"[{group} '’]", "").str.replace(",", "."))
        .cast(pl.Float64, strict=False)
        for style, decimal, group in (("point", ".", ","), ("comma", ",", "."))
    }
    frame = frame.with_columns(
        **values,
        size=pl.col("unit").replace_strict(
            {label: float(unit.size) for label, unit in known.items()} | {"": None},
            default=None,
            return_dtype=pl.Float64,
        ),
        dimension=pl.col("unit").replace_strict(
            {label: unit.dimension for label, unit in known.items()} | {"": None},
            default=None,
            return_dtype=pl.String,
        ),
    )
    if quantity in ("minutes", "hours"):
        frame = _with_durations(frame, quantity)
    return frame.select(
        "text",
        *(pl.when(_fits(pl.col(style), whole=whole)).then(style) for style in STYLES),
        "size",
        "dimension",
    )


def _fits(value: pl.Expr, *, whole: bool) -> pl.Expr:
    return value.is_finite() & ((value == value.round()) | (not whole))


def _cell_unit(label: str, quantity: str) -> units.Unit | None:
    if quantity == "fraction":
        return units.find_unit(label, quantity) if label == "%" else None
    found = units.unit_tokens(label)
    if not found or not all(map(units.is_unit_word, found)):
        return None
    return units.find_unit(f"({label})", quantity)


def _with_durations(frame: pl.DataFrame, quantity: str) -> pl.DataFrame:
    """Read 1:30:00, and a workbook's time cell, as seconds."""
    parts = pl.col("plain").str.extract_groups(_DURATIONS).struct
    day = parts.field("day").str.strip_chars().str.to_date("%Y-%m-%d", strict=False)
    days = (day - pl.date(1899, 12, 31)).dt.total_days().clip(0).fill_null(0)
    # Excel takes 1900 for a leap year.
    days += days >= 60
    hours, minutes, seconds = (parts.field(name).cast(pl.Float64, strict=False) for name in "hms")
    # For a delay, 5:30 could be hours and minutes or minutes and seconds.
    seconds = seconds if quantity == "minutes" else seconds.fill_null(0)
    frame = frame.with_columns(duration=(days * 24 + hours) * 3600 + minutes * 60 + seconds)
    return frame.with_columns(
        *(pl.coalesce(style, "duration") for style in STYLES),
        size=pl.when(pl.col("duration").is_not_null()).then(1.0).otherwise("size"),
    )
