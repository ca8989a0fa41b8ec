"""Which position each event happened at."""

from typing import Literal

import polars as pl

from railrams.fleet.history.clock import DAY
from railrams.fleet.history.events.overhauls import IS_OVERHAUL, note_unknown_parts
from railrams.fleet.history.events.serial_places import HAS_SERIAL, follow_serials
from railrams.fleet.history.register import Register
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.tables.event_kinds import EventKind, renewing_kinds
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema

# An install this soon after a removal is the same job, recorded when it was finished.
SAME_JOB = 30 * DAY
# What an event says of its place. `when` is 0 unless it matters which cars its asset then held.
PLACE_KEY = ["id", "part", "position", "subsystem", "when"]
PLACED = FrameSchema(
    ("event slot", int, "a row of the events, and a position at which it happened"),
    ("kind", str, "what it did there: a failure, preventive, install or overhaul"),
    ("guessed", bool, "the position only stands for one of several alike"),
    ("unplaced", bool, "nor is it known which item it was, so it ends no known life"),
)
_FEWEST_GAPS, _IRREGULAR = 10, 0.6
_FAILURE = pl.col("kind") == EventKind.FAILURE


def place_events(
    events: pl.DataFrame,
    positions: pl.DataFrame,
    holders: pl.DataFrame,
    register: Register,
    notes: list[Note],
) -> pl.DataFrame:
    """Find the positions of the events that can change an item.

    A replacement with no position and no serial renews every position, and replacing an assembly
    renews all that it holds. A failure with neither, where there are several, stays unplaced.
    """
    note_unknown_parts(events, holders["part"].unique(), notes)
    work, follow_ups = _pair_installs(_work(events, positions, holders, register))
    keys, candidates = candidate_slots(work, positions, holders, register)
    ranges = (
        candidates.with_row_index("offset")
        .group_by("key")
        .agg(pl.col("offset", "misnamed").first(), size=pl.len())
    )
    ranges = keys.join(ranges, on="key", how="left")
    work = work.join(ranges, on=PLACE_KEY, nulls_equal=True, maintain_order="left")
    one_item = HAS_SERIAL & pl.col("part").is_in(positions["part"].unique().implode())
    one_item |= (pl.col("kind") == EventKind.PREVENTIVE) & pl.col("part").is_in(
        _replaced_singly(work, notes)
    )
    work = work.with_columns(everywhere=~_FAILURE & ~pl.col("misnamed") & ~one_item)
    fitted, slots = work.drop_nulls("size"), candidates["slot"]
    several, certain = pl.col("size") > 1, {"guessed": False, "unplaced": False}
    renewals = fitted.filter("everywhere", several).select("event", "kind", "key")
    renewals = renewals.join(candidates, on="key")
    single, unsure = fitted.filter(~several), fitted.filter(several, ~pl.col("everywhere"))
    followed = follow_serials(fitted.filter(~several | ~pl.col("everywhere")), slots)
    unplaced = unsure.join(followed, on="event", how="anti")
    _warn_of_unplaced(events, work, unplaced, followed.filter("guessed"), notes)
    kept = "event", "kind", "slot"
    placed = pl.concat(
        [
            renewals.select(*kept, **certain),
            single.select("event", "kind", slot=slots.gather(single["offset"]), **certain),
            unsure.join(followed, on="event").select(*kept, "guessed", unplaced=False),
            unplaced.select(
                "event", "kind", slot=slots.gather(unplaced["offset"]), guessed=True, unplaced=True
            ),
        ]
    )
    if work.select(IS_OVERHAUL.any()).item():
        # A scope may list an assembly and a part of it too.
        placed = placed.unique(["event", "slot"], maintain_order=True)
    removals = placed.filter(~pl.col("unplaced")).rename({"event": "removal"})
    completed = follow_ups.join(removals, on="removal").drop("removal")
    completed = completed.with_columns(kind=pl.lit(EventKind.INSTALL.value))
    return PLACED.check(pl.concat([placed, completed]))


def _replaced_singly(work: pl.DataFrame, notes: list[Note]) -> list[str]:
    """The parts whose planned replacements with no position are of one item each, and not of all.

    Replacing all is done to a rhythm. Where failures name no position either and these rows keep
    none, the depot just does not write positions down.
    """
    bare = pl.col("position").is_null() & (pl.col("size") > 1) & ~HAS_SERIAL
    planned = work.filter(bare, kind=EventKind.PREVENTIVE).select("part", "id", "at").unique()
    if planned.is_empty():
        return []
    gap = pl.col("gap")
    gaps = planned.sort("part", "id", "at").with_columns(gap=pl.col("at").diff().over("part", "id"))
    spread = (gap.quantile(0.75) - gap.quantile(0.25)) / gap.median()
    irregular = gaps.group_by("part").agg(yes=(gap.count() >= _FEWEST_GAPS) & (spread > _IRREGULAR))
    unnamed = work.filter(_FAILURE).group_by("part").agg(yes=bare.mean() > 0.5)
    parts = sorted(set(irregular.filter("yes")["part"]) & set(unnamed.filter("yes")["part"]))
    template = N_(
        "The planned replacements of these parts name no position and keep no rhythm, so each was "
        "taken as of one item, and not of all on the asset: {names}."
    )
    notes += [warning("replaced-singly", template, names=parts)] if parts else []
    return parts


def with_place_keys(events: pl.DataFrame, register: Register) -> pl.DataFrame:
    """Add the `when` of `PLACE_KEY`."""
    holds_others = register.lineage_in_time.filter(pl.col("depth") > 0)["holder"].unique()
    matters = pl.col("id").is_in(holds_others.implode()) & register.regrouped
    return events.with_columns(when=pl.when(matters).then("at").otherwise(0))


def candidate_slots(
    work: pl.DataFrame, positions: pl.DataFrame, holders: pl.DataFrame, register: Register
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Number each `PLACE_KEY` of the work as a `key`, and list each `slot` that it can mean.

    The list is in order of key and slot. A key is `misnamed` if no such position has its name.
    """
    keys = work.select(PLACE_KEY).unique().with_row_index("key")
    holders = holders.filter(pl.col("part").is_in(keys["part"].unique().implode()))
    held = positions.select("id", within="subsystem")[holders["slot"]].hstack(holders)
    lineage = register.lineage_in_time.filter(pl.col("holder").is_in(keys["id"].unique().implode()))
    held = held.rename({"label": "position"}).join(lineage, on="id")
    held = held.drop("id").rename({"holder": "id"})
    then = pl.col("when").is_between("since", "until", closed="left")
    named = keys.join(held, on=PLACE_KEY[:3]).filter(then)
    named = named.filter(pl.col("depth") == pl.col("depth").min().over("key"))
    anywhere = keys.join(named, on="key", how="anti").join(held.drop("position"), on=["id", "part"])
    anywhere = anywhere.filter(then).unique(["key", "slot"])
    kept, misnamed = ("key", "slot", "subsystem", "within"), pl.col("position").is_not_null()
    candidates = pl.concat(
        [named.select(*kept, misnamed=False), anywhere.select(*kept, misnamed=misnamed)]
    )
    if keys["subsystem"].count():
        fits = (pl.col("subsystem") == pl.col("within")).fill_null(False)
        candidates = candidates.filter(fits | ~fits.any().over("key"))
    return keys, candidates.select("key", "slot", "misnamed").sort("key", "slot")


def _work(
    events: pl.DataFrame, positions: pl.DataFrame, holders: pl.DataFrame, register: Register
) -> pl.DataFrame:
    """The events that can change an item, with a row for each part that an overhaul renews."""
    own = "at", "kind", "chargeable", "observed", "selected", "serial_off", "serial_on", "renewed"
    work = events.select(*PLACE_KEY[:4], *own, event=pl.int_range(pl.len()))
    kind, renewing = pl.col("kind"), [*renewing_kinds(repairable=False), EventKind.OVERHAUL.value]
    # Whatever the work was called, another serial in place is another item.
    swapped = ~kind.is_in(renewing) & pl.col("serial_on").is_not_null()
    swapped &= pl.col("serial_on").ne_missing(pl.col("serial_off"))
    removal = (
        pl.when(kind == EventKind.DEFECT).then(pl.lit("preventive")).otherwise(pl.lit("install"))
    )
    work = work.with_columns(kind=pl.when(swapped).then(removal).otherwise(kind))
    overhauls = work.filter(IS_OVERHAUL).with_columns(part="renewed").explode("part")
    work = pl.concat([work.filter(kind.is_in(renewing), ~IS_OVERHAUL), overhauls]).drop("renewed")
    work = work.filter(
        pl.when(_FAILURE)
        .then(pl.col("part").is_in(positions["part"].unique().implode()))
        .otherwise(pl.col("part").is_in(holders["part"].unique().implode()))
    )
    return with_place_keys(work.filter(register.frame["listed"].gather(work["id"])), register)


def _pair_installs(work: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Put a removal and the install that completes it at one position, whichever names it.

    Returns the rest of the work, and the installs with no position, each with its `removal`.
    """
    install, no_position = pl.col("kind") == EventKind.INSTALL, pl.col("position").is_null()
    # One that takes an item off is a job of its own.
    installs = work.filter(install, pl.col("serial_off").is_null()).sort("at", "position")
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

    removals = work.filter(~install, ~IS_OVERHAUL)
    removals = removals.sort("at", "kind", "position", "chargeable", "selected")
    follow_ups = nearest(installs.filter(no_position), removals, "backward")
    fitted = follow_ups.select(event="other", fitted="serial_on").unique("event", keep="last")
    follow_ups = follow_ups.select("event", removal="other")
    named_later = nearest(
        removals.filter(no_position, _FAILURE),
        installs.filter(~no_position),
        "forward",
    )
    named_later = named_later.unique("other", keep="last", maintain_order=True).select(
        "event", "place"
    )
    work = work.join(follow_ups, on="event", how="anti").join(named_later, on="event", how="left")
    work = work.join(fitted, on="event", how="left").with_columns(
        position=pl.coalesce("position", "place"), serial_on=pl.coalesce("serial_on", "fitted")
    )
    return work.drop("place", "fitted"), follow_ups


def _warn_of_unplaced(
    events: pl.DataFrame,
    work: pl.DataFrame,
    unplaced: pl.DataFrame,
    by_serial: pl.DataFrame,
    notes: list[Note],
) -> None:
    warnings = (
        (
            warning,
            "part-not-fitted",
            work.filter(pl.col("size").is_null(), ~IS_OVERHAUL),
            N_(
                "{count:event is|events are} for a part that the bill of materials does not put "
                "on that asset. Such failures count in the indices, but end no life."
            ),
        ),
        (
            warning,
            "unknown-position",
            unplaced.filter("misnamed"),
            N_(
                "{count:event names|events name} a position that is not in the bill of materials. "
                "Each was taken as naming none."
            ),
        ),
        (
            warning,
            "other-position",
            work.filter("misnamed", pl.col("size") == 1),
            N_(
                "{count:event names|events name} a position that is not in the bill of materials. "
                "Each was given to the part's only position, whose age it may have restarted."
            ),
        ),
        (
            info,
            "position-drawn",
            unplaced.filter(_FAILURE, ~pl.col("misnamed")),
            N_(
                "{count:failure does|failures do} not say which of several positions failed. The "
                "fits allow for each position that it may have been."
            ),
        ),
        (
            warning,
            "position-by-serial",
            by_serial,
            N_(
                "{count:event gives|events give} a serial but no position. The lives follow the "
                "serials, so find an item of these by its serial: its position may be another."
            ),
        ),
    )
    for level, code, found, template in warnings:
        column = "part" if code == "part-not-fitted" else "position"
        rows = events.select("source", "row", "observed", column)[found["event"]]
        notes += about_rows(level, code, template, rows.filter("observed"), column)
