"""A serial's age, carried from one position to the next."""

import polars as pl

from railrams.language import N_
from railrams.life.lifetimes import Floats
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
    if (other := stints.filter(pl.col("opened_with") != pl.col("serial_off"))).height:
        template = N_(
            "These serials were taken off where the log had fitted another: {names}. An exchange "
            "is missing from it, so their ages may be wrong."
        )
        names = other["serial_off"].unique().sort().to_list()
        notes.append(warning("serial-not-fitted", template, names=names))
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


def with_carried_ages(spans: pl.DataFrame, stayed: Floats) -> pl.DataFrame:
    """Add to each stint the age that its serial brought along. In the store it stands still.

    `stayed` is the usage from the start of each span's stint to the span's end.
    """
    stints = (
        spans.with_columns(stayed=stayed.clip(0))
        .filter(pl.col("serial").is_not_null())
        .group_by("stint")
        .agg(
            pl.col("life", "began", "inherited", "unseen", "undated").first(),
            pl.col("stayed", "at", "doubted").last(),
        )
        .sort("life", "began", "at")
    )
    earlier = pl.col("stayed").cum_sum().shift(fill_value=0)
    stints = stints.select(
        "stint",
        pl.col("inherited", "unseen", "undated").first().over("life"),
        brought=earlier.over("life"),
        lost=pl.col("doubted").cum_max().shift(fill_value=False).over("life"),
        refitted=pl.col("stint") != pl.col("life"),
    )
    spans = spans.update(stints.filter("refitted").drop("brought", "lost"), on="stint")
    spans = spans.join(
        stints.select("stint", "brought", "lost"), on="stint", how="left", maintain_order="left"
    )
    return spans.with_columns(
        pl.col("entry", "age", "last_working") + pl.col("brought").fill_null(0),
        # What took the place of a serial that turned up elsewhere is not known.
        metered=pl.col("metered") & pl.col("gone").is_null(),
        doubted=pl.col("doubted") | pl.col("lost").fill_null(False),
    )
