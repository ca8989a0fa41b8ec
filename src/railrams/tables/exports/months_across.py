"""A sheet with a column for each month or day, turned into a row for each asset and date."""

import re
from dataclasses import replace

import polars as pl

from railrams.tables.cells import dates, units
from railrams.tables.cells.text import folded
from railrams.tables.formats.grid import Grid
from railrams.tables.matching.headers import match_headers
from railrams.tables.matching.recognition import head_rows
from railrams.tables.schemas.history_tables import USAGE

_BARE_MONTH = r"^(?:(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?|\d{1,2} ?월)$"
YEAR_HEADERS = ("year", "연도", "년도", "년")
_METERS = {
    "hours": r"hour|\bhrs\b|시간",
    "cycles": "cycle|횟수",
    "odometer": "odo|cumul|누적|적산",
    "distance": r"km|mile|distance|running|usage|거리|주행|운행",
}
_NOT_RUNNING = "cost|fail|fault|delay|mdbf|mkbf|fuel|energy|비용|고장|장애|전력"
_SUMS = (
    r"(?i)\b(?:(?:sub)?totals?|sum|average|avg|mean|all)\b|^fleet$|합계|소계|총계|평균|전체|^계$"
)
_FIRST_ROWS = 10
# Counts of failures are smaller than any month's distance.
_LEAST_DISTANCE = 200


def months_down(grid: Grid) -> Grid:
    """The grid as a usage table if it has dates across its columns, and else as it is.

    Each new row keeps the number of the row that it came from.
    """
    head = head_rows(grid)[:_FIRST_ROWS]
    for n, (row, headers) in enumerate(head):
        found = match_headers(USAGE, headers, {}).found
        # A row below one as wide is no heading, though a cell of it may say "trainset".
        is_heading = all(len(cells) < max(len(headers), 3) for _row, cells in head[:n])
        if "asset" not in found or "date" in found or not is_heading:
            continue
        titles = " ".join(text for _row, cells in head[:n] for text in cells.values())
        around = f"{headers[found['asset']]} {titles} {grid.own_name} {grid.path.stem}".casefold()
        body = grid.cells.filter(pl.col("row") > row)
        if across := _dates_across(headers, body, around):
            kept = {
                at: headers[at]
                for name, at in found.items()
                if name in ("asset", "meter", "meter_unit")
            }
            sums = pl.col(found["asset"]).str.contains(_SUMS).fill_null(False)
            body = body.filter(~sums)
            if len(kept) == 1 and (
                at := _measure(body, found["asset"], headers.keys() - across.keys())
            ):
                kept[at] = "meter"
            return _unpivoted(grid, row, body, kept, across, around)
    return grid


def _measure(body: pl.DataFrame, asset: str, others: set[str]) -> str | None:
    """The column of words, such as planned and actual, that tells an asset's several rows apart."""
    if not body[asset].drop_nulls().is_duplicated().any():
        return None
    words = (at for at in sorted(others - {asset}) if not body[at].str.contains(r"\d").any())
    return next((at for at in words if body.n_unique([asset, at]) > body[asset].n_unique()), None)


def _dates_across(headers: dict[str, str], body: pl.DataFrame, around: str) -> dict[str, pl.Expr]:
    """The date of each column that is headed by one and holds numbers."""
    texts = pl.Series(list(headers.values()))
    days = dates.parse_dates(texts).filter(pl.any_horizontal(pl.col(dates.ORDERS).is_not_null()))
    days = days.filter(~pl.col("text").str.contains(r"^\d{5}$"))
    dated = texts.is_in(days["text"].implode()) | dates.parse_months(texts).is_not_null()
    years = [pl.col(at) for at, text in headers.items() if text.casefold() in YEAR_HEADERS]
    years += [pl.lit(year) for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", around)]
    found, passed, before = {}, 0, 0
    bare = folded(texts).str.contains(_BARE_MONTH)
    for (at, text), is_date, is_month in zip(headers.items(), dated, bare, strict=True):
        if is_date:
            found[at] = pl.lit(text)
        elif is_month and years:
            # A financial year runs on past December.
            month = dates.parse_months(pl.Series([f"2000 {text}"])).dt.month().item() or before
            passed, before = passed + (month < before), month
            year = years[0].str.extract(r"(\d{4})").cast(pl.Int32) + passed
            found[at] = pl.concat_str(year, pl.lit(text), separator=" ")
    cells = pl.concat(
        [pl.Series(dtype=pl.String), *(body[at].head(50) for at in found)]
    ).drop_nulls()
    numbers = cells.str.contains(r"^(?:[\d.,' ]+|-)$") & ~cells.str.contains(r"\.\s?\d\d?\.")
    return found if numbers.sum() > 0.8 * cells.len() else {}


def _unpivoted(
    grid: Grid,
    row: int,
    body: pl.DataFrame,
    kept: dict[str, str],
    across: dict[str, pl.Expr],
    around: str,
) -> Grid:
    rows = pl.concat(body.select("row", *kept, date=date, value=at) for at, date in across.items())
    rows = rows.filter(pl.col("value") != "-").sort("row", maintain_order=True)
    values = rows["value"].head(1000).str.replace_all("[,' ]", "").cast(pl.Float64, strict=False)
    header = next((name for name, pattern in _METERS.items() if re.search(pattern, around)), None)
    if len(kept) > 1:
        header = "measured value"
    elif re.search(_NOT_RUNNING, around):
        return grid
    elif header in ("distance", "odometer") and (unit := _unit(around)):
        header = f"{header} ({unit})"
    elif header is None:
        header = "distance" if (values.quantile(0.5) or 0) >= _LEAST_DISTANCE else "value"
    names = [f"c{n}" for n in range(rows.width - 1)]
    rows.columns = ["row", *names]
    heading = pl.DataFrame([[row, *kept.values(), "date", header]], rows.schema, orient="row")
    # A workbook's numbers have become text with a decimal point, as in a file with commas.
    separator = "," if grid.numbers else grid.separator
    cells = pl.concat([heading, rows])
    return replace(grid, cells=cells, numbers=None, merged={}, field_counts={}, separator=separator)


def _unit(text: str) -> str | None:
    """The unit of distance that a title names, with its multiplier if that is in brackets."""
    if units.find_unit(f"({units.bracketed(text)})", "distance"):
        return units.bracketed(text)
    named = [units.UNITS[word] for word in units.unit_tokens(text) if word in ("km", "miles", "mi")]
    return named[0].name if named else None
