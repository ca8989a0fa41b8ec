"""The period in which a failure would have been seen."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railrams.fleet.history.clock import DAY, YEAR, Ints, moment, seconds
from railrams.fleet.history.register import Register
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, refusal, warning
from railrams.tables.event_kinds import EventKind
from railrams.tables.table_set import places

# A silence in which the log's own rate would have put this many events is no chance.
_SIGNIFICANT_SILENCE = 20
_UNLIKELY_SILENCE = 5
# The dates of fittings and overhauls are often added from other records, older than the log.
_LOGGED = ~pl.col("kind").is_in([EventKind.INSTALL, EventKind.OVERHAUL])
_LOGGED |= pl.col("serial_off").is_not_null()
# The notes which say that some time counts as free of failures, and may not have been.
PERIOD_WARNINGS = (
    "period-beyond-log",
    "log-starts-with-installs",
    "log-starts-quietly",
    "log-ends-early",
    "gap-in-log",
)


@dataclass(frozen=True)
class Observation:
    """When failures would have been seen, in seconds since 1970.

    It runs from `start` to `end` for the fleet, and from `starts` to `ends` for each asset. `last`
    is the latest moment at which an event counts. The log is whole from `log_start`, which is
    earlier than `start` when the user looks at a later period only.
    """

    start: int
    end: int
    last: int
    log_start: int
    starts: Ints
    ends: Ints


def observe(
    events: pl.DataFrame, readings: Ints, register: Register, settings: Settings, notes: list[Note]
) -> Observation:
    """Find the period of observation from the records and the settings.

    `events` are all that lie within their asset's service life, and `readings` are the times of all
    other records.
    """
    times = np.sort(events["at"].to_numpy())
    everything = np.concatenate([times, readings])
    if not everything.size:
        raise refusal("no-events", N_("The log holds no event that can be used."))
    first, last = int(everything.min()), int(everything.max())
    begins = _log_begins(events, times, first, last, notes if settings.start is None else [])
    start = begins if settings.start is None else seconds(settings.start)
    end = last if settings.end is None else seconds(settings.end)
    if begins > first and settings.start is None:
        template = N_(
            "The log begins on {log}, more than a year after the other records ({records}), so "
            "observation starts with the log.[[ If there really were no failures before, give "
            "{@since:{records}}.||]]"
        )
        notes.append(
            warning("log-starts-late", template, log=moment(begins), records=moment(first))
        )
    if start > min(end, last) or end < first:
        template = N_(
            "The period chosen lies outside the records, which run from {first} to {last}."
        )
        raise refusal("empty-period", template, first=moment(first), last=moment(last))
    if start < begins - YEAR or end > last + 31 * DAY:
        template = N_(
            "The period chosen reaches beyond the log ({first} to {last}). The time outside it "
            "counts as free of failures."
        )
        notes.append(
            warning("period-beyond-log", template, first=moment(begins), last=moment(last))
        )
    _warn_of_silent_ends(events, start, last, settings, notes)
    _warn_of_gaps(events, start, end, notes)
    starts = np.maximum(register["in_service"], start)
    ends = np.minimum(register["retired"], end)
    return Observation(
        start, end, end - (not settings.includes_end), min(start, begins), starts, ends
    )


def _log_begins(events: pl.DataFrame, times: Ints, first: int, last: int, notes: list[Note]) -> int:
    """The moment from which the log was kept."""
    if not times.size:
        return first
    logged = events.filter(_LOGGED)["at"].to_numpy()
    begins = int(times[0]) if times[0] - first > YEAR else first
    if not logged.size or logged.min() - begins <= YEAR:
        return begins
    # Old fitting dates, added to a newer log, do not mean that the log was kept then.
    if (logged.size - 2) * (logged.min() - begins) > _UNLIKELY_SILENCE * (last - logged.min()):
        return int(logged.min())
    template = N_(
        "The log was taken as kept since its first install row, but holds nothing else until "
        "{log}.[[ If failures were not recorded before, give {@since:{log}}.||]]"
    )
    notes.append(warning("log-starts-with-installs", template, log=moment(logged.min())))
    return begins


def silent_ends(events: pl.DataFrame, start: int, last: int) -> tuple[int | None, int | None]:
    """The log's first and last moment, each only if a silence beyond it is too long for chance."""
    times = np.sort(events.filter(_LOGGED)["at"].to_numpy())
    if times.size < _SIGNIFICANT_SILENCE:
        return None, None
    too_long = max(45 * DAY, _SIGNIFICANT_SILENCE * (times[-1] - times[0]) / times.size)
    return (
        int(times[0]) if times[0] - start > too_long else None,
        int(times[-1]) if last - times[-1] > too_long else None,
    )


def _warn_of_silent_ends(
    events: pl.DataFrame, start: int, last: int, settings: Settings, notes: list[Note]
) -> None:
    begins, stops = silent_ends(events, start, last)
    if settings.start is None and begins is not None:
        template = N_(
            "The log begins on {log}, but the readings on {first}, and the time between counts as "
            "free of failures. If the log was not yet kept, [[give {@since:{log}}||leave out the "
            "earlier readings]]."
        )
        notes.append(
            warning("log-starts-quietly", template, log=moment(begins), first=moment(start))
        )
    if settings.end is None and stops is not None:
        template = N_(
            "The log stops on {log}, but the readings go on to {last}, and that time counts as "
            "free of failures. If the log was not kept up, [[give {@until:{log}}||add the missing "
            "events]]."
        )
        notes.append(warning("log-ends-early", template, log=moment(stops), last=moment(last)))


def _warn_of_gaps(events: pl.DataFrame, start: int, end: int, notes: list[Note]) -> None:
    """Warn of a hole, such as a missing file leaves, that passes for a time without failures."""
    logged = events.filter(_LOGGED, pl.col("at").is_between(start, end))
    times = np.sort(logged["at"].to_numpy())
    if times.size < _SIGNIFICANT_SILENCE:
        return
    gaps = np.diff(times)
    widest = int(gaps.argmax())
    rest = times[-1] - times[0] - gaps[widest]
    if gaps[widest] > 28 * DAY and times.size * gaps[widest] > 2 * _SIGNIFICANT_SILENCE * rest:
        before, after = times[widest], times[widest + 1]
        template = N_(
            "The log holds nothing between {before} and {after}, and that time counts as free of "
            "failures. Look for a mistyped date or a missing file[[, or give {@since} or "
            "{@until}||]]."
        )
        edge = logged.filter(pl.col("at") == (before if widest < times.size / 2 else after))
        values = {"before": moment(before), "after": moment(after)}
        notes.append(warning("gap-in-log", template, places(edge, "date"), **values))
