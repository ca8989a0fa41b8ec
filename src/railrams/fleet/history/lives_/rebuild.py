"""Each position's lives: where each began, what ended it, and its age on the part's meter."""

from datetime import datetime

import numpy as np
import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import LONG_AGO, NEVER, YEAR, Ints, as_datetime
from railrams.fleet.history.events.counting import DATED_EVENTS
from railrams.fleet.history.events.placement import SAME_JOB
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.tables.event_kinds import EventKind, renews_item
from railrams.tables.schemas.frame_schema import FrameSchema

# In the order in which they apply at one moment. Three are kinds of event, under those names.
_BOUNDARIES = pl.Enum(
    ["opening", "failure", "not-chargeable", "not-selected", "preventive", "install", "running"]
)
_SHORT, _FEWEST_LIVES = 0.05, 60
ENDINGS = {
    "failure": N_("failure"),
    "not-chargeable": N_("failure, not chargeable"),
    "not-selected": N_("failure, outside the filter"),
    "preventive": N_("preventive replacement"),
    "install": N_("another was fitted"),
    "retired": N_("asset retired"),
    "readings-end": N_("readings end"),
    "running": N_("still fitted"),
}
REASONS = {
    "fitting-date-unknown": N_("fitting date unknown"),
    "no-readings": N_("no meter readings"),
    "no-running": N_("no running observed"),
}
_LEFT_OUT = {
    "fitting-date-unknown": N_(
        "Left out of the fits: {count:life|lives} ({failures} ending in failure) that began at an "
        "unknown date before the log. An install event with the fitting date brings such a life in."
    ),
    "no-readings": N_(
        "Left out of the fits: {count:life|lives} ({failures} ending in failure) for which the "
        "meter's reading at fitting is unknown."
    ),
    "no-running": N_(
        "Left out of the fits: {failures:failure|failures} with no running observed since fitting."
    ),
}
LIVES = FrameSchema(
    ("part asset position line", str, "what was fitted, and where"),
    ("fitted ended", datetime, "when the item was fitted, if that is known, and the row ended"),
    ("ended_by meter", str, "a key of ENDINGS, and the meter that the ages are on"),
    ("entry age", float, "the age at which observation began, and at which the row ended"),
    ("failed used", bool, "it ended in a chargeable failure; a fit can use it"),
    ("left_out", str, "why a fit cannot use it: a key of REASONS"),
    ("position_drawn", bool, "the event that ended it got its position by lot"),
    DATED_EVENTS.pick("source row"),
)
LINKED_LIVES = FrameSchema(
    LIVES,
    ("slot id event", int, "its position, its asset, and the event that ended it"),
    ("current", bool, "the item is fitted now"),
    ("as_of", datetime, "the moment that `age` is for"),
    ("run", float, "the least usage since the row began, known even where the age is not"),
)


def rebuild_lives(history: History) -> tuple[pl.DataFrame, list[Note]]:
    """One row of `LINKED_LIVES` for each life that was observed, usable in a fit or not.

    A repair does not renew a repairable part: each stretch between its failures is a row that
    enters at the age at which the one before ended.
    """
    notes: list[Note] = []
    spans = _spans_between(_life_boundaries(history, notes))
    pieces = [
        _measure(rows, name, history)
        for (name,), rows in spans.partition_by("meter", as_dict=True).items()
    ] or [_measure(spans, "days", history)]
    lives = pl.concat(pieces).sort("order")
    positions = history.positions.select("part", "position", "selected")[lives["slot"]]
    assets = history.register.frame.select("asset", "line")[lives["id"]]
    origins = history.events.select(pl.col("source", "row").gather(lives["event"]))
    lives = lives.hstack([*positions, *assets, *origins]).filter("selected")
    left_out = lives.group_by("left_out").agg(count=pl.len(), failures=pl.col("failed").sum())
    notes += [
        warning(f"lives-{reason}", _LEFT_OUT[reason], count=count, failures=failures)
        for reason, count, failures in left_out.drop_nulls().sort("left_out").iter_rows()
        if failures or reason != "no-running"
    ]
    return LINKED_LIVES.check(lives.select(LINKED_LIVES.names)), notes


def _life_boundaries(history: History, notes: list[Note]) -> pl.DataFrame:
    """Everything that begins or ends a row, in order within each position."""
    slots = history.positions.select("slot", "id", "part").join(
        history.parts.select("part", "repairable", "meter"), on="part", maintain_order="left"
    )
    events = history.events.select("at", "kind", "chargeable", "selected")[history.placed["event"]]
    events = events.with_columns(slots["repairable"].gather(history.placed["slot"]))
    renews = renews_item(pl.col("kind"), pl.col("repairable"))
    failure = pl.col("kind") == EventKind.FAILURE
    mark = (
        pl.when(failure & ~pl.col("chargeable"))
        .then(pl.lit("not-chargeable"))
        .when(failure & ~pl.col("selected"))
        .then(pl.lit("not-selected"))
        .otherwise("kind")
    )
    placed = history.placed.hstack(events.select("at", mark=mark.cast(_BOUNDARIES), renews=renews))
    # An event on a trainset cannot touch a car before or after that car's time in service.
    own = history.register.frame.select("in_service", "retired")[slots["id"].gather(placed["slot"])]
    placed = placed.with_columns(pl.col("at").clip(own["in_service"], own["retired"]))
    opening = _first_fittings(history, slots, placed, notes)
    marks = pl.concat(
        [
            slots.select("slot", at=pl.Series(opening), mark=pl.lit("opening", _BOUNDARIES)),
            placed,
            slots.select("slot", at=pl.lit(NEVER, pl.Int64), mark=pl.lit("running", _BOUNDARIES)),
        ],
        how="diagonal",
    ).sort("slot", "at", "mark")
    marks = marks.hstack(slots.select("id", pl.col("meter").cast(pl.Categorical))[marks["slot"]])
    # A repair that does not count as a failure ends nothing.
    marks = marks.with_columns(pl.col("renews").fill_null(True))
    return marks.filter(pl.col("renews") | (pl.col("mark") == EventKind.FAILURE))


def _first_fittings(
    history: History, slots: pl.DataFrame, placed: pl.DataFrame, notes: list[Note]
) -> Ints:
    """When each position's first item was fitted, or `LONG_AGO` if that is not known.

    Entering service is that date if a replacement since would be in the log, or if the log began so
    soon after it that hardly any of the part's logged lives is as short.
    """
    in_service = history.register["in_service"][slots["id"].to_numpy()]
    unseen = history.observation.log_start - in_service
    late = (unseen > 0) & (unseen <= YEAR)
    if late.any():
        renewals = placed.filter("renews").select("slot", "at").sort("slot", "at")
        length = pl.when(pl.col("slot") == pl.col("slot").shift()).then(pl.col("at").diff())
        lives = renewals.select(
            part=slots["part"].gather(renewals["slot"]), length=length
        ).drop_nulls()
        short = pl.when(pl.len() >= _FEWEST_LIVES).then(pl.col("length").quantile(_SHORT, "lower"))
        limits = slots.select("part").join(
            lives.group_by("part").agg(short), "part", "left", maintain_order="left"
        )
        late &= unseen <= limits["length"].fill_null(0).to_numpy()
    if late.any():
        template = N_(
            "In {count:position|positions}, the item was taken as the first one. The log begins so "
            "soon after its asset entered service that at most {share:%} of that part's lives are "
            "shorter."
        )
        notes.append(info("first-items-assumed", template, count=int(late.sum()), share=_SHORT))
    return np.where((unseen <= 0) | late, in_service, LONG_AGO)


def _spans_between(marks: pl.DataFrame) -> pl.DataFrame:
    """A row for the time up to each boundary, but for the wait from a removal to its install."""
    mark, at, renews = pl.col("mark"), pl.col("at"), pl.col("renews")
    install = mark == EventKind.INSTALL
    waiting = install & (mark.shift() != "opening") & ~install.shift()
    return (
        marks.with_columns(
            began=at.shift(),
            fitted=pl.when(renews).then(at).forward_fill().shift(),
            order=pl.int_range(pl.len()),
            empty=waiting & renews.shift() & (at - at.shift() <= SAME_JOB),
        )
        .filter(mark != "opening", ~pl.col("empty"))
        .drop("empty", "renews")
    )


def _measure(spans: pl.DataFrame, name: str, history: History) -> pl.DataFrame:
    """Ages on one meter, with each row cut to the time in which it was observed and metered."""
    meter, observation = history.meters[name], history.observation
    assets = spans["id"].to_numpy()
    began, ended, fitted = (spans[column].to_numpy() for column in ("began", "at", "fitted"))
    start, end = observation.starts[assets], observation.ends[assets]
    first, last = meter.first[assets], meter.last[assets]
    entered, left = np.maximum(began, first), np.minimum(ended, last)
    # The failure with which the log opens was seen, though no time before it was.
    entered -= (ended == entered) & (ended == observation.log_start) & (began < ended)
    at_fitting, at_exit = meter.reading(assets, fitted), meter.reading(assets, left)
    # Before the log, the item may have been renewed unseen, so only later running is certain.
    log_start = np.maximum(observation.log_start, history.register["in_service"][assets])
    at_start = meter.reading(assets, np.where(began > LONG_AGO, began, log_start))
    retired = history.register["retired"][assets] <= observation.end
    frame = spans.with_columns(
        entry=meter.reading(assets, entered) - at_fitting,
        age=at_exit - at_fitting,
        run=np.where(meter.known[assets], np.maximum(at_exit - at_start, 0), 0.0),
        observed=(ended >= start) & (began <= end) & (start <= end),
        metered=meter.known[assets] & (fitted >= meter.origin[assets]) & (entered <= left),
        cut=(ended > last) & (last < end),
        retired=retired,
        until=np.minimum(ended, end),
        as_of=left,
    )
    mark, known = pl.col("mark").cast(pl.String), pl.col("fitted") > LONG_AGO
    aged = known & pl.col("metered")
    cut = aged & pl.col("cut")
    current = (mark == "running") & ~pl.col("retired")
    left_out = (
        pl.when(~known)
        .then(pl.lit("fitting-date-unknown"))
        .when(~pl.col("metered"))
        .then(pl.lit("no-readings"))
        .when(pl.col("age") <= pl.col("entry"))
        .then(pl.lit("no-running"))
    )
    instant = pl.col("until") <= pl.max_horizontal("began", pl.Series(start))
    return frame.filter("observed", ~instant | (mark == EventKind.FAILURE) | current).select(
        "order",
        "slot",
        "id",
        "event",
        "run",
        pl.when(aged).then(pl.col("entry", "age")),
        meter=pl.lit(name),
        fitted=as_datetime(pl.col("fitted")),
        ended=as_datetime(pl.when(cut).then("as_of").otherwise("until")),
        ended_by=pl.when(cut)
        .then(pl.lit("readings-end"))
        .when((mark == "running") & pl.col("retired"))
        .then(pl.lit("retired"))
        .otherwise(mark),
        failed=(mark == EventKind.FAILURE) & ~cut,
        used=left_out.is_null(),
        left_out=left_out,
        position_drawn=pl.col("guessed").fill_null(False),
        current=current,
        as_of=as_datetime(pl.col("as_of")),
    )
