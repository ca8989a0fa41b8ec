"""A serial's age, carried from one position to the next."""

import polars as pl

from railrams.language import N_
from railrams.notes import Note, warning
from railrams.tables.event_kinds import EventKind


def with_serials(spans: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """Give each span its `serial`, and the `life` that it shares with that item's earlier stints.

    Removal for failure or for planned replacement renews a serial, unless its part is repairable.
    An overhaul always does. The spans need their `part`.
    """
    if not spans["opened_with"].count() and not spans["serial_off"].count():
        return spans.with_columns(serial=pl.lit(None, pl.String), life="stint")
    named = pl.col("opened_with").is_not_null() | pl.col("serial_off").is_not_null()
    stints = (
        spans.filter(named.any().over("part"))
        .group_by("stint", maintain_order=True)
        .agg(
            pl.col("part", "slot", "began", "opened_by", "opened_with", "repairable").first(),
            pl.col("at", "mark", "serial_off", "retired").last(),
        )
    )
    # An overhaul leaves the same item in place, unless it names another.
    another = (pl.col("opened_by") != EventKind.OVERHAUL) | pl.col("opened_with").is_not_null()
    serial = pl.coalesce(pl.col("opened_with").first(), pl.col("serial_off").drop_nulls().last())
    stints = stints.with_columns(stay=another.cum_sum()).with_columns(serial=serial.over("stay"))
    stints = stints.drop_nulls("serial").sort("part", "serial", "began", "at")
    same = pl.all_horizontal(pl.col("part", "serial") == pl.col("part", "serial").shift())
    keeps_age = pl.col("mark").is_in(["install", "running"]) | pl.col("repairable")
    keeps_age &= pl.col("mark") != EventKind.OVERHAUL
    carried = (same & keeps_age.shift() & (pl.col("opened_by") != EventKind.OVERHAUL)).fill_null(
        False
    )
    left = pl.min_horizontal("at", "retired")
    doubled = stints.filter(same & (left.shift() > pl.col("began")))
    if doubled.height:
        template = N_(
            "These serials were fitted while the log still has them in another position: {names}. "
            "Each took its age with it. Add the removals, since what took their place is unknown."
        )
        notes.append(
            warning(
                "serial-in-two-places", template, names=doubled["serial"].unique().sort().to_list()
            )
        )
    stints = stints.select(
        "stint",
        "serial",
        life=pl.when(~carried).then("stint").forward_fill(),
        gone=pl.when((same & (left.shift() > pl.col("began"))).shift(-1)).then(
            pl.col("began").shift(-1)
        ),
    )
    spans = spans.join(stints, on="stint", how="left", maintain_order="left")
    return spans.with_columns(pl.col("life").fill_null(pl.col("stint")))
