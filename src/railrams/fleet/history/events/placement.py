"""Which position each event happened at."""

from typing import Literal
from zlib import crc32

import numpy as np
import polars as pl

from railrams.fleet.history.clock import DAY
from railrams.fleet.history.register import Register
from railrams.language import N_
from railrams.notes import Note, warning
from railrams.tables.event_kinds import EventKind, renewing_kinds
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema

# An install this soon after a removal is the same job, recorded when it was finished.
SAME_JOB = 30 * DAY
_KEY = ["id", "part", "position", "subsystem"]
PLACED = FrameSchema(
    ("event slot", int, "a row of the events, and a position at which it happened"),
    ("guessed", bool, "the position was drawn by lot"),
)


def place_events(
    events: pl.DataFrame,
    positions: pl.DataFrame,
    holders: pl.DataFrame,
    register: Register,
    notes: list[Note],
) -> pl.DataFrame:
    """Find the positions of the events that can renew an item.

    A replacement with no position renews every position. A failure with none is drawn by lot:
    giving it to the oldest item instead would make even a constant rate look like wear-out.
    Replacing an assembly renews all that it holds.
    """
    work = (
        events.select(
            *_KEY, "at", "kind", "chargeable", "observed", "selected", event=pl.int_range(pl.len())
        )
        .filter(pl.col("kind").is_in(renewing_kinds(repairable=False)))
        .filter(
            pl.when(pl.col("kind") == EventKind.FAILURE)
            .then(pl.col("part").is_in(positions["part"].unique().implode()))
            .otherwise(pl.col("part").is_in(holders["part"].unique().implode()))
        )
    )
    work, follow_ups = _pair_installs(work.filter(register.frame["listed"].gather(work["id"])))
    keys = work.select(_KEY).unique().with_row_index("key")
    held = positions.select("id", within="subsystem")[holders["slot"]].hstack(holders)
    held = held.rename({"label": "position"}).join(register.lineage, on="id")
    held = held.drop("id").rename({"holder": "id"})
    named = keys.join(held, on=_KEY[:3]).filter(
        pl.col("depth") == pl.col("depth").min().over("key")
    )
    anywhere = keys.join(named, on="key", how="anti").join(held.drop("position"), on=["id", "part"])
    anywhere = anywhere.unique(["key", "slot"])
    kept, misnamed = ("key", "slot", "subsystem", "within"), pl.col("position").is_not_null()
    candidates = pl.concat(
        [named.select(*kept, misnamed=False), anywhere.select(*kept, misnamed=misnamed)]
    )
    if keys["subsystem"].count():
        fits = (pl.col("subsystem") == pl.col("within")).fill_null(False)
        candidates = candidates.filter(fits | ~fits.any().over("key"))
    candidates = candidates.sort("key", "slot")
    ranges = (
        candidates.with_row_index("offset")
        .group_by("key")
        .agg(pl.col("offset", "misnamed").first(), size=pl.len())
    )
    work = work.join(
        keys.join(ranges, on="key", how="left"), on=_KEY, nulls_equal=True, maintain_order="left"
    )
    _warn_of_unplaced(events, work.filter("observed"), notes)
    work = work.drop_nulls("size")
    everywhere = (pl.col("kind") != EventKind.FAILURE) & ~pl.col("misnamed")
    renewals = work.filter(everywhere).select("event", "key").join(candidates, on="key")
    single = work.filter(~everywhere, pl.col("size") == 1)
    drawn = _draw(work.filter(~everywhere, pl.col("size") > 1), register)
    slots = candidates["slot"]
    placed = pl.concat(
        [
            renewals.select("event", "slot", guessed=False),
            single.select("event", slot=slots.gather(single["offset"]), guessed=False),
            drawn.select("event", slot=slots.gather(drawn["offset"]), guessed=True),
        ]
    )
    completed = follow_ups.join(placed.rename({"event": "removal"}), on="removal")
    return PLACED.check(pl.concat([placed, completed.drop("removal")]))


def _pair_installs(work: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Put a removal and the install that completes it at one position, whichever names it.

    Returns the rest of the work, and the installs with no position, each with its `removal`.
    """
    install, no_position = pl.col("kind") == EventKind.INSTALL, pl.col("position").is_null()
    installs = work.filter(install).sort("at", "position")
    if installs.is_empty():
        return work, installs.select("event", removal="event")

    def nearest(
        rows: pl.DataFrame, others: pl.DataFrame, strategy: Literal["backward", "forward"]
    ) -> pl.DataFrame:
        others = others.select("id", "part", "at", other="event", place="position")
        return rows.join_asof(
            others,
            on="at",
            by=["id", "part"],
            strategy=strategy,
            tolerance=SAME_JOB,
            check_sortedness=False,
        ).drop_nulls("other")

    removals = work.filter(~install).sort("at", "kind", "position", "chargeable", "selected")
    follow_ups = nearest(installs.filter(no_position), removals, "backward").select(
        "event", removal="other"
    )
    named_later = nearest(
        removals.filter(no_position, pl.col("kind") == EventKind.FAILURE),
        installs.filter(~no_position),
        "forward",
    )
    named_later = named_later.unique("other", keep="last", maintain_order=True).select(
        "event", "place"
    )
    work = work.join(follow_ups, on="event", how="anti").join(named_later, on="event", how="left")
    return work.with_columns(position=pl.coalesce("position", "place")).drop("place"), follow_ups


def _draw(work: pl.DataFrame, register: Register) -> pl.DataFrame:
    """Move `offset` to a lot that depends on the asset's name and the moment, and nothing else."""
    work = work.sort("key", "at", "kind", "chargeable", "selected")
    ids, place_of = np.unique(work["id"].to_numpy(), return_inverse=True)
    names = np.array(
        [crc32((name or "").encode()) for name in register.frame["asset"].gather(ids)], np.uint64
    )
    lot = (names[place_of] << np.uint64(32)) + work["at"].to_numpy().astype(np.uint64)
    for _round in range(3):
        lot = (lot ^ (lot >> np.uint64(32))) * np.uint64(6364136223846793005)
    # Failures at one moment go to different positions.
    turn = pl.int_range(pl.len()).over("key", "at")
    place = (pl.Series((lot >> np.uint64(33)).astype(np.int64)) + turn) % pl.col("size")
    return work.with_columns(offset=pl.col("offset") + place)


def _warn_of_unplaced(events: pl.DataFrame, work: pl.DataFrame, notes: list[Note]) -> None:
    warnings = (
        (
            "part-not-fitted",
            "part",
            pl.col("size").is_null(),
            N_(
                "{count:event is|events are} for a part that the bill of materials does not put "
                "on that asset. Such failures count in the indices, but end no life."
            ),
        ),
        (
            "unknown-position",
            "position",
            pl.col("misnamed") & (pl.col("size") > 1),
            N_(
                "{count:event names|events name} a position that is not in the bill of materials. "
                "Each was given to one of the part's positions by lot."
            ),
        ),
        (
            "other-position",
            "position",
            pl.col("misnamed") & (pl.col("size") == 1),
            N_(
                "{count:event names|events name} a position that is not in the bill of materials. "
                "Each was given to the part's only position, whose age it may have restarted."
            ),
        ),
        (
            "position-drawn",
            "position",
            (pl.col("kind") == EventKind.FAILURE) & ~pl.col("misnamed") & (pl.col("size") > 1),
            N_(
                "{count:failure does|failures do} not say which of several positions failed. Each "
                "was given to one by lot, which weakens the signs of wear-out and of early failure."
            ),
        ),
    )
    for code, column, condition, template in warnings:
        rows = events.select("source", "row", column)[work.filter(condition)["event"]]
        notes += about_rows(warning, code, template, rows, column)
