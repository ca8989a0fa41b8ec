"""What an import does to where the assets were."""

import polars as pl

from railrams.language import N_
from railrams.notes import Note, Place, info, warning
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.move_table import MOVED, NO_PARENT
from railrams.tables.table_set import MOST_PLACES


def without_places_moved_to(
    assets: pl.DataFrame, stored: pl.DataFrame, moves: pl.DataFrame, notes: list[Note]
) -> pl.DataFrame:
    """Empty the cells in which a list of assets gives what an asset's latest move gives.

    A depot's list is of today. Stored as what held at first, it would undo the move.
    """
    latest = moves.sort("date").group_by("asset").agg(pl.col(MOVED).last(ignore_nulls=True))
    now, first = (
        assets.select("asset").join(other, on="asset", how="left", maintain_order="left")
        for other in (latest, stored.filter("listed"))
    )
    moved = {
        cell: (
            (assets[cell] == now[cell]) & (now[cell] != NO_PARENT) & (assets[cell] != first[cell])
        ).fill_null(False)
        for cell in MOVED
    }
    template = N_(
        "{count:asset is|assets are} listed where a move has taken each. What held before the "
        "move was kept."
    )
    listed_now = assets.filter(pl.any_horizontal(moved.values()))
    notes += about_rows(info, "listed-as-moved", template, listed_now, "asset")
    return assets.with_columns(pl.when(~moved[cell]).then(cell).alias(cell) for cell in MOVED)


def note_rewritten_places(changed: pl.DataFrame, notes: list[Note]) -> None:
    """Warn of the stored assets to which a file gives another parent, line or depot."""
    rows = changed.filter(pl.any_horizontal(pl.col(c) != pl.col(f"was_{c}") for c in MOVED))
    places = [
        Place(row["source"], row["row"], cell, f"{row[f'was_{cell}']} → {row[cell]}")
        for row in rows.head(MOST_PLACES).iter_rows(named=True)
        for cell in MOVED
        if row[f"was_{cell}"] not in (None, row[cell])
    ]
    template = N_(
        "This rewrites the past: {count:asset gets|assets get} another parent, line or depot for "
        "all time, earlier failures and running included. For a change from a date, import a "
        "table of moves instead, with the columns asset, date, and parent, line or depot."
    )
    if places:
        notes.append(warning("rewrites-the-past", template, places, count=rows.height))
