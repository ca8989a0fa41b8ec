"""Which of a log's rows are events. An export also has cancelled and planned orders."""

from datetime import datetime, timedelta

import numpy as np
import polars as pl

from railrams.fleet.history.events.follow_ups import (
    first_orders,
    folded,
    like_item_numbers,
    offer_merging,
    time_down,
)
from railrams.language import N_, Text
from railrams.notes import Note, info, warning
from railrams.tables import Tables
from railrams.tables.cells import order_words, suggestions
from railrams.tables.event_kinds import ORDERED_AHEAD, EventKind
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.event_table import EVENTS
from railrams.tables.schemas.frame_schema import FrameSchema

LOG_ROWS = FrameSchema(
    EVENTS,
    ("entry", int, "the row's place in the log"),
    ("outcome", str, "cancelled, planned, follow-up or no-fault-found; null for any other row"),
)
_NOT_FAILURES = {
    "follow-up": N_("{count:follow-up|follow-ups}"),
    "no-fault-found": N_("{count} with no fault found"),
    "cancelled": N_("{count} cancelled"),
    "planned": N_("{count} planned"),
}
_FAILURE = pl.col("kind") == EventKind.FAILURE


def standing_events(tables: Tables, notes: list[Note]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The events that the log's rows make; and every row, as `LOG_ROWS`.

    A failure takes up its follow-ups, whose downtime stays at its own date as other work. One with
    no fault found becomes other work too, so that its cost and downtime count, and it ends no life.
    """
    rows = _with_suggestions(_with_own_cars(tables, notes), notes).with_row_index("entry")
    rows = rows.with_columns(pl.col("kind").fill_null(EventKind.FAILURE))
    rows = rows.with_columns(outcome=_not_done(rows, tables["usage"]["date"], notes))
    rows = rows.with_columns(like_item_numbers(rows, tables))
    first = first_orders(rows, tables.merge_within, notes)
    follows = pl.Series(first != np.arange(rows.height))
    events = folded(rows, first) if follows.any() else rows
    no_fault = (_FAILURE & (pl.col("result") == "no-fault-found")).fill_null(False)
    outcome = (
        pl.when(follows).then(pl.lit("follow-up")).when(no_fault).then(pl.lit("no-fault-found"))
    )
    rows = rows.with_columns(events.select(pl.col("outcome").fill_null(outcome)))
    replaced = (pl.col("result") == "replaced") & pl.col("kind").is_in(["inspection", "other"])
    kind = pl.when(no_fault).then(pl.lit("other")).when(replaced).then(pl.lit("preventive"))
    events = events.with_columns(kind=kind.otherwise("kind")).drop("outcome")
    if rows["outcome"].count():
        stops = time_down(rows, first) if follows.any() else events.clear()
        events = events.filter((rows["outcome"] == "no-fault-found").fill_null(True))
        events = pl.concat([events, stops.select(events.columns)])
        notes.append(_not_failures(rows))
    if tables.merge_within is None and not rows["follows"].count():
        notes += offer_merging(events)
    return events.drop("nth"), LOG_ROWS.check(rows.drop("nth"))


def _with_own_cars(tables: Tables, notes: list[Note]) -> pl.DataFrame:
    """The log, with each car named after its trainset if every trainset has a C1 of its own."""
    rows = tables["events"]
    if not rows["trainset"].count():
        return rows
    listed = pl.concat([tables["assets"]["asset"], tables["usage"]["asset"]]).unique().implode()
    is_car = (pl.col("asset") != pl.col("trainset")) & ~pl.col("asset").is_in(listed)
    trains = rows.select("asset", "trainset").unique().filter(is_car).group_by("asset").len()["len"]
    if (trains > 1).sum() <= trains.len() / 2:
        return rows
    template = N_("The same car names occur in many trainsets, so each car was named with its own.")
    notes.append(info("cars-named-by-trainset", template))
    return rows.with_columns(
        asset=pl.when(is_car).then(pl.format("{}-{}", "trainset", "asset")).otherwise("asset")
    )


def _not_done(rows: pl.DataFrame, readings: pl.Series, notes: list[Note]) -> pl.Series:
    """Each row's outcome if it is cancelled or planned.

    A failure has happened even while its order is open. Servicing has not.
    """
    status, tomorrow = pl.col("status"), datetime.now() + timedelta(days=1)
    found = pl.col("kind").is_in([EventKind.FAILURE, EventKind.DEFECT])
    ahead = pl.col("date") > tomorrow
    waiting = (status == "open") & (pl.col("kind").is_in(ORDERED_AHEAD) | ahead)
    unfinished = (status.is_in(["cancelled", "planned"]) | waiting).fill_null(False)
    early = rows.filter(ahead, found, ~unfinished)
    template = N_(
        "{count:failure or defect is|failures or defects are} dated in the future, and the time "
        "until then counts as observed. Mend the dates[[, or give {@until}||]]."
    )
    notes += about_rows(warning, "future-dates", template, early.filter("selected"), "date")
    template = N_(
        "Did these failures happen? {count:row of a failure has|rows of failures have} the status "
        "planned, and did not count. If only the repair is planned, declare that word as open with "
        "{@words:WORD=open}."
    )
    past = rows.filter("selected", _FAILURE, status == "planned", ~ahead)
    notes += about_rows(warning, "failures-planned", template, past)
    # A simulated history may well run on past today.
    by_clock = early.is_empty() and not (readings > tomorrow).any()
    cancelled = pl.when(status == "cancelled").then(status)
    outcome = cancelled.when(unfinished | (ahead & by_clock)).then(pl.lit("planned"))
    template = N_(
        "{count:row is|rows are} dated in the future, and taken as planned. That is not history."
    )
    to_come = rows.filter(ahead & by_clock, ~unfinished, "selected")
    notes += about_rows(warning, "future-work", template, to_come, "date")
    return rows.select(outcome).to_series()


def _not_failures(rows: pl.DataFrame) -> Note:
    counts = dict(rows["outcome"].value_counts().rows())
    listed = [Text(text, {"count": counts[n]}) for n, text in _NOT_FAILURES.items() if n in counts]
    return info("orders-not-failures", N_("Orders that are not failures: {counts}."), counts=listed)


def _with_suggestions(rows: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """Fill empty cells with the suggested labels that are sure enough, and say how many."""
    if not rows["suggestions"].count():
        return rows
    labels = {name: suggestions.suggested(name) for name in suggestions.LABELLED}
    labels["result"] = pl.when(labels["result"].is_in(set(order_words.RESULT.values()))).then(
        labels["result"]
    )
    sure = {
        name: pl.when(suggestions.confidence(name) >= suggestions.USED_FROM).then(label)
        for name, label in labels.items()
    }
    used, given = (
        pl.any_horizontal(label.is_not_null() for label in each.values()) for each in (sure, labels)
    )
    standing = rows.filter(
        "selected", ~pl.col("status").is_in(["cancelled", "planned"]).fill_null(False)
    )
    template = N_(
        "The results rest on {count:event|events} whose part, mode or result is only suggested "
        "from the description, and not confirmed."
    )
    notes += about_rows(warning, "suggestions-used", template, standing.filter(used), "suggestions")
    template = N_(
        "The suggestions for {count:event|events} are less than {share:%} sure, and are not used "
        "until they are confirmed."
    )
    unsure, share = standing.filter(given, ~used), suggestions.USED_FROM
    notes += about_rows(info, "suggestions-unsure", template, unsure, share=share)
    return rows.with_columns(pl.col(name).fill_null(label) for name, label in sure.items())
