"""An order's cells made into an event's, and one version of an order that several exports hold."""

import polars as pl

from railrams.language import N_
from railrams.notes import Note, info, refusal
from railrams.tables.row_notes import about_rows

_COSTS = ("labour_cost", "material_cost", "service_cost", "tool_cost")
_PROGRESS = {"planned": 0, "open": 1, "closed": 2, "cancelled": 3}
_FEWEST_REUSED = 5


def with_total_cost(rows: pl.DataFrame) -> pl.DataFrame:
    """Add up labour, material and the like, where a row gives no total."""
    if not (pieces := [pl.col(name) for name in _COSTS if name in rows]):
        return rows
    given = pl.any_horizontal(piece.is_not_null() for piece in pieces)
    total = pl.when(given).then(pl.sum_horizontal(pieces))
    return rows.with_columns(cost=pl.col("cost").fill_null(total) if "cost" in rows else total)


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
    refuse_reused_numbers(events.filter(found), events.filter(~found))
    template = N_("{count:row was|rows were} passed over for a later export's row of that order.")
    notes += about_rows(info, "orders-updated", template, events.filter(found, "selected"), "order")
    return found


def refuse_reused_numbers(earlier: pl.DataFrame, later: pl.DataFrame) -> None:
    """Refuse two lists whose shared numbers are mostly of other days and assets."""
    cells = "order", "asset", pl.col("date").dt.date()
    both = earlier.select(cells).drop_nulls("order").join(later.select(cells), on="order")
    alike = (pl.col("date") == pl.col("date_right")) | (pl.col("asset") == pl.col("asset_right"))
    orders = both.group_by("order").agg(alike=alike.any())
    other = orders.filter(~pl.col("alike"))["order"].sort()
    if other.len() >= max(_FEWEST_REUSED, orders.height / 2):
        template = N_(
            "The same order numbers stand for other work, on other days and assets: {names}. If "
            "each file numbers its own rows, leave that column unread with {@columns:order=}."
        )
        raise refusal("order-numbers-reused", template, names=other.head(10).to_list())
