"""Everything that begins or ends a row of the lives, and the spans between."""

import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import DAY, LONG_AGO, NEVER
from railrams.fleet.history.events.overhauls import IS_OVERHAUL
from railrams.fleet.history.events.placement import SAME_JOB
from railrams.tables.event_kinds import EventKind

# In the order in which they apply at one moment. Those that are kinds of event have their names.
_MARKS = pl.Enum(
    [
        *("opening", "failure", "not-chargeable", "not-selected", "preventive", "overhaul"),
        *("install", "overhaul-unknown", "moved", "running"),
    ]
)
_NEARLY_ALL = 0.9
_mark, _at = pl.col("mark"), pl.col("at")


def life_spans(history: History, slots: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The spans between each position's boundaries, in order; and the removals with no position.

    A span runs from `began` to `at`, where its `mark` ends it. Its item has been in place since
    `fitted`, which is `LONG_AGO` if that lies before the log, and `stint` numbers that stay.
    `all_new` is when the asset's items were last all new, and `pooled` that some of the part's
    removals name no position. `slots` are the positions, with their
    parts' `repairable` and their assets' `log_start`.
    """
    placed = _without_delivery_lists(_marked_events(history, slots), history, slots)
    unplaced = placed.filter("unplaced")
    chosen = slots.filter("selected")
    entered = history.register.frame["in_service"].gather(chosen["id"])
    ends = chosen.select("slot", at=entered, mark=pl.lit("opening", _MARKS))
    marks = pl.concat(
        [
            ends.with_columns(renews=True, whole=True),
            placed.filter(~pl.col("unplaced")).drop("unplaced"),
            *_cuts(history, slots),
            ends.with_columns(at=pl.lit(NEVER, pl.Int64), mark=pl.lit("running", _MARKS)),
        ],
        how="diagonal",
    )
    marks = marks.sort("slot", "at", *_fitted_just_before(marks), "mark", "event")
    pooled = pl.col("part").is_in(slots["part"].gather(unplaced["slot"]).unique().implode())
    marks = marks.hstack(
        slots.select("id", "log_start", "repairable", pooled=pooled)[marks["slot"]]
    )
    marks = marks.with_columns(pl.col("renews", "whole").fill_null(False))
    return _spans_between(marks), unplaced


def _marked_events(history: History, slots: pl.DataFrame) -> pl.DataFrame:
    """The placed events, with whether each `renews` its position, and a `whole` asset with it."""
    placed = history.placed.filter(slots["selected"].gather(history.placed["slot"]))
    events = history.events.select("at", "chargeable", "selected", "serial_off", "serial_on")
    own = slots.select("id", "repairable")[placed["slot"]]
    rows = pl.concat([placed, events[placed["event"]], own], how="horizontal")
    failure = pl.col("kind") == EventKind.FAILURE
    mark = (
        pl.when(failure & ~pl.col("chargeable"))
        .then(pl.lit("not-chargeable"))
        .when(failure & ~pl.col("selected"))
        .then(pl.lit("not-selected"))
        .otherwise("kind")
    )
    changed = pl.col("serial_on").is_not_null() & pl.col("serial_on").ne_missing(
        pl.col("serial_off")
    )
    # An event on a trainset cannot touch a car before or after that car's time in service.
    service = history.register.frame.select("in_service", "retired")[rows["id"]]
    rows = rows.select(
        *("slot", "event", "guessed", "unplaced", "serial_off", "serial_on"),
        at=_at.clip(service["in_service"], service["retired"]),
        mark=mark.cast(_MARKS),
        renews=~failure | ~pl.col("repairable") | changed,
        whole=IS_OVERHAUL | (~failure & pl.col("event").is_duplicated()),
    )
    # A repair that does not count as a failure ends nothing.
    return rows.filter(pl.col("renews") | (_mark == EventKind.FAILURE))


def _without_delivery_lists(
    placed: pl.DataFrame, history: History, slots: pl.DataFrame
) -> pl.DataFrame:
    """Drop a part's installs from before the log, if they only list what was fitted on delivery.

    Otherwise every one of those items would be taken as still in place when the log began.
    """
    old = (_mark == EventKind.INSTALL) & (_at < slots["log_start"].gather(placed["slot"]))
    if not placed.select(old.any()).item():
        return placed
    own = slots.select("part", "id", positions=pl.len().over("part"))[placed["slot"]]
    delivered = _at <= history.register.frame["in_service"].gather(own["id"]) + DAY
    listed = (old & delivered).sum().over(own["part"])
    whole_list = (listed >= _NEARLY_ALL * old.sum().over(own["part"])) & (
        2 * listed > own["positions"]
    )
    return placed.filter(~(old & delivered & whole_list))


def _cuts(history: History, slots: pl.DataFrame) -> list[pl.DataFrame]:
    """The boundaries that change no item: moves, and overhauls that may or may not have."""
    register, slots = history.register, slots.filter("selected")
    moves = register.stays.filter(pl.col("since") > LONG_AGO).select("id", at="since")
    moves = moves.filter(_at > history.register.frame["in_service"].gather(moves["id"]))
    moves = moves.filter(_at <= history.observation.end)
    moves = slots.join(moves, on="id").select("slot", "at", mark=pl.lit("moved", _MARKS))
    events = history.events.select("id", "at", "kind", "subsystem", "renewed").with_row_index(
        "event"
    )
    unknown = events.filter(IS_OVERHAUL, pl.col("renewed").is_null()).rename({"id": "holder"})
    unknown = unknown.join(register.lineage_in_time, on="holder")
    unknown = unknown.filter(_at.is_between("since", "until", closed="left"))
    unknown = unknown.join(slots.select("id", "slot", within="subsystem"), on="id")
    unknown = unknown.filter((pl.col("subsystem") == pl.col("within")).fill_null(True))
    mark = pl.lit("overhaul-unknown", _MARKS)
    return [moves, unknown.select("slot", "at", pl.col("event").cast(pl.Int64), mark=mark)]


def _fitted_just_before(marks: pl.DataFrame) -> list[pl.Expr]:
    """A key that puts the removal of a serial after its fitting at the same place and moment."""
    if not marks["serial_on"].count():
        return []
    other = pl.col("serial_off").ne_missing(pl.col("serial_on"))
    fittings = marks.filter(other).drop_nulls("serial_on")
    fitted = fittings.select(pl.struct("slot", "at", serial_off="serial_on")).to_series()
    return [
        (pl.struct("slot", "at", "serial_off").is_in(fitted.implode()) & other).fill_null(False)
    ]


def _spans_between(marks: pl.DataFrame) -> pl.DataFrame:
    """A row for the time up to each boundary, but for the wait from a removal to its install."""
    renews, install = pl.col("renews"), _mark == EventKind.INSTALL
    waiting = install & (_mark.shift() != "opening") & ~install.shift()
    on, off = pl.col("serial_on"), pl.col("serial_off")
    # With another serial in between, the position was not empty.
    waiting &= (on.shift() == on).fill_null(on.shift().is_null())
    waiting &= (off.shift() == off).fill_null(off.is_null())
    # What entered service or was overhauled before the log may have been renewed since, unseen.
    unseen = _mark.is_in(["opening", "overhaul"]) & (_at < pl.col("log_start"))
    fitted = pl.when(unseen).then(LONG_AGO).when(renews).then(_at)
    # Where removals name no position, one position cannot be followed while the others are in
    # doubt.
    cleared = pl.when("pooled").then("whole").otherwise(renews)
    doubted = pl.when(_mark == "overhaul-unknown").then(True).when(cleared).then(False)
    return (
        marks.with_columns(
            began=_at.shift(),
            fitted=fitted.forward_fill().shift(),
            all_new=pl.when("whole").then(_at).forward_fill().shift(),
            stint=renews.cum_sum().shift().cast(pl.Int64),
            opened_by=pl.when(renews).then(_mark).forward_fill().shift(),
            opened_with=on.shift(),
            doubted=doubted.forward_fill().shift(),
            order=pl.int_range(pl.len()),
            empty=waiting & renews.shift() & (_at - _at.shift() <= SAME_JOB),
        )
        .filter(_mark != "opening", ~pl.col("empty"))
        .drop("empty", "log_start")
    )
