"""An order's cells made into an event's, and one version of an order that several exports hold."""

import re

import polars as pl

from railrams.language import N_
from railrams.notes import Note, info, problem, refusal, warning
from railrams.tables.cells import units
from railrams.tables.cells.text import key
from railrams.tables.matching.own_words import meanings_of
from railrams.tables.matching.row_blocks import Block
from railrams.tables.row_notes import about_rows

_COSTS = ("labour_cost", "outside_labour_cost", "material_cost", "service_cost", "tool_cost")
_PROGRESS = {"planned": 0, "open": 1, "closed": 2, "cancelled": 3}
_FEWEST_REUSED = 5


def as_events(block: Block, rows: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """Read the block's typed `rows` into the cost, status, result and downtime of an event."""
    rows = _with_status(block, _with_total_cost(block, _with_sound_numbers(block, rows, notes)))
    if "no_fault" in rows:
        rows = _overruled(rows, "result", rows["no_fault"], "no-fault-found")
    if "downtime_unit" in rows and "downtime_hours" in rows:
        hours = {text: unit.size / 3600 for text, unit in time_units(rows["downtime_unit"]).items()}
        size = pl.col("downtime_unit").replace_strict(hours, default=1.0, return_dtype=pl.Float64)
        rows = rows.with_columns(pl.col("downtime_hours") * size.fill_null(1.0))
    return rows


def time_units(cells: pl.Series) -> dict[str, units.Unit]:
    """Each distinct text that is a unit of time, and that unit."""
    found = {text: units.UNITS.get(key(text)) for text in cells.drop_nulls().unique().head(100)}
    return {text: unit for text, unit in found.items() if unit and unit.dimension == "time"}


def _header(block: Block, name: str) -> str:
    return key(block.headers.get(block.match.found.get(name, ""), ""))


def _overruled(rows: pl.DataFrame, name: str, where: pl.Series, word: str) -> pl.DataFrame:
    otherwise = pl.col(name) if name in rows else None
    return rows.with_columns(pl.when(where).then(pl.lit(word)).otherwise(otherwise).alias(name))


def _with_sound_numbers(block: Block, rows: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """Empty the numbers that a spreadsheet has rounded, and parents that are only a campaign."""
    for name in (name for name in ("order", "follows") if name in rows):
        if (rounded := rows[name].str.contains(r"^\d[.,]\d+[Ee]\+?\d+$")).any():
            template = N_(
                "A spreadsheet has rounded {count:order number|order numbers}, which were taken as "
                "empty. Export the list again, and do not save it in between."
            )
            notes += about_rows(
                problem, "order-numbers-rounded", template, rows.filter(rounded), name
            )
            rows = rows.with_columns(pl.when(~rounded).then(name))
    if _header(block, "follows").startswith("parent") and {"asset", "order"} <= set(rows.columns):
        first = rows.drop_nulls("order").unique("order", keep="first")
        its = pl.col("follows").replace_strict(first["order"], first["asset"], default=None)
        rows = rows.with_columns(pl.when((its == pl.col("asset")).fill_null(True)).then("follows"))
    return rows


def _with_total_cost(block: Block, rows: pl.DataFrame) -> pl.DataFrame:
    """Add up labour, material and the like, where a row gives no total."""
    # Labour that is not called internal has the outside labour in it.
    whole_labour = "labour_cost" in rows and "int" not in _header(block, "labour_cost")
    names = [n for n in _COSTS if n in rows and not (whole_labour and n == "outside_labour_cost")]
    if not names:
        return rows
    total = pl.when(pl.any_horizontal(pl.col(names).is_not_null())).then(pl.sum_horizontal(names))
    return rows.with_columns(cost=pl.col("cost").fill_null(total) if "cost" in rows else total)


def _with_status(block: Block, rows: pl.DataFrame) -> pl.DataFrame:
    """Take the status from a mark of cancellation, or from work that has only a scheduled date."""
    scheduled = re.search("targ|sched|basic|bsc|gstrp", _header(block, "other_date"))
    if "status" not in rows and scheduled and _header(block, "date").startswith("act"):
        rows = _overruled(rows, "status", block.lacks("date"), "open")
    if "cancelled" in rows:
        marks, words = rows["cancelled"], block.options.words
        by_word = meanings_of(marks, block.table.by_name["status"], words) == "cancelled"
        ticked = meanings_of(marks, block.table.by_name["no_fault"], words) == "yes"
        dated = marks.str.contains(r"[1-9]\d*[-./]\w+[-./]\d+|^[1-9]\d{7}$")
        is_status = _header(block, "cancelled").endswith("status")
        rows = _overruled(
            rows, "status", by_word if is_status else by_word | ticked | dated, "cancelled"
        )
    return rows


def superseded(events: pl.DataFrame, notes: list[Note]) -> pl.Series:
    """Mark the rows of each order that a later export holds too.

    The later export is the one that reaches further, or else whose orders have got further.
    """
    if not events["order"].count() or events["source"].n_unique() < 2:
        return pl.repeat(False, events.height, eager=True)
    status = pl.col("status")
    happened = pl.col("date").filter(status.is_null() | status.is_in(["closed", "open"]))
    exports = events.group_by("source").agg(
        last=happened.max(), progress=status.replace_strict(_PROGRESS, default=None).mean()
    )
    ranked = exports.sort("last", "progress", "source")["source"]
    rank = pl.col("source").replace_strict(ranked, range(ranked.len()))
    older = pl.col("order").is_not_null() & (rank < rank.max().over("order"))
    found = events.select(older).to_series()
    notes += check_reused_numbers(events.filter(found), events.filter(~found))
    template = N_("{count:row was|rows were} passed over for a later export's row of that order.")
    notes += about_rows(info, "orders-updated", template, events.filter(found, "selected"), "order")
    return found


def check_reused_numbers(earlier: pl.DataFrame, later: pl.DataFrame) -> list[Note]:
    """Warn of shared numbers that are of another day and asset, and refuse if most are."""
    cells = "order", "asset", pl.col("date").dt.date()
    both = earlier.select(cells).drop_nulls("order").join(later.select(cells), on="order")
    alike = (pl.col("date") == pl.col("date_right")) | (pl.col("asset") == pl.col("asset_right"))
    orders = both.group_by("order").agg(alike=alike.any())
    other = orders.filter(~pl.col("alike"))["order"].sort()
    if other.len() >= max(_FEWEST_REUSED, orders.height / 2) or 1 < other.len() == orders.height:
        template = N_(
            "The same order numbers stand for other work, on other days and assets: {names}. If "
            "each file numbers its own rows, leave that column unread with {@columns:order=}."
        )
        raise refusal("order-numbers-reused", template, names=other.head(10).to_list())
    template = N_(
        "Are these the same orders? {names}. Both their day and their asset have changed. If two "
        "depots use the same numbers, leave that column unread with {@columns:order=}."
    )
    changed = later.filter(pl.col("order").is_in(other.implode()))
    return about_rows(warning, "orders-much-changed", template, changed, "order")
