"""The results as they are now.

A small workspace is analysed afresh after each change, and a page waits for that. In a large one
another process does it, and meanwhile new events are counted on top of the last snapshot.
"""

import logging
import pickle
import subprocess
import sys
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from threading import Lock, Thread
from time import monotonic, sleep

import polars as pl
from django.conf import settings
from django.db import connection
from django.utils import timezone

from railrams.fleet import Analysis
from railrams.fleet.history.build import History
from railrams.fleet.history.recent_events import with_events_alone
from railrams.fleet.indices.drill_down import (
    Scope,
    added,
    breakdown,
    classes_in,
    has_events,
    with_class,
)
from railrams.fleet.indices.formulas import rolling, with_indices
from railrams.tables.event_kinds import EventKind, renews_item
from railrams.workspace.models import Event, Workspace
from railrams.workspace.results.signals import snapshot_refreshed
from railrams.workspace.results.snapshot import Snapshot, take_snapshot
from railrams.workspace.storage.frames import as_read, load

_MOST_RECENT = 5000
# It gives way to the server before it starts any thread, since a thread keeps its priority.
_CHILD = """
import os
if hasattr(os, "nice"):
    os.nice(19)
import django
django.setup()
from railrams.workspace.results.snapshot import write_snapshot
write_snapshot()
"""
_log = logging.getLogger(__name__)


@dataclass
class LiveResults:
    """A snapshot, with what has been recorded since it was taken.

    Unless it `is_current`, the indices and the due list allow for the events since the snapshot,
    and nothing else does.
    """

    snapshot: Snapshot
    is_current: bool
    _indices: dict[tuple[Scope, str, bool], pl.DataFrame] = field(default_factory=dict)

    @property
    def analysis(self) -> Analysis:
        assert self.snapshot.analysis
        return self.snapshot.analysis

    @property
    def stale_since(self) -> datetime | None:
        """When the snapshot was taken, if there have been changes since."""
        return None if self.is_current else self.snapshot.taken

    @cached_property
    def due(self) -> pl.DataFrame:
        """The due list, without the items that have been renewed since the snapshot."""
        due, recent = self.analysis.due, self.recent
        if recent is None or due.is_empty():
            return due
        placed = recent.placed.filter(~pl.col("guessed"))
        slots = recent.positions.select("id", "part", "position")[placed["slot"]]
        repairable = pl.col("part").is_in(recent.parts.filter("repairable")["part"].implode())
        events = recent.events.select("date", "serial_on")[placed["event"]]
        renewed = slots.hstack(events).with_columns(placed["kind"])
        # A serial that is swapped in may be as old as the one that it replaces.
        swapped = (pl.col("kind") == EventKind.INSTALL) & pl.col("serial_on").is_not_null()
        overhauled = pl.col("kind") == EventKind.OVERHAUL
        renewed = renewed.filter(renews_item(pl.col("kind"), repairable) | overhauled, ~swapped)
        renewed = renewed.with_columns(asset=recent.register.frame["asset"].gather(renewed["id"]))
        # Few rows can match, and finding those first spares a join of the whole list.
        keys = due.select("asset", "part", "position", "basis", "as_of", "days_left", "share_used")
        keys = keys.with_row_index().filter(pl.col("asset").is_in(renewed["asset"].implode()))
        # A failure restarts no block, and after an old renewal the item may be due again.
        interval_days = pl.col("days_left") / (1 - pl.col("share_used"))
        grace = interval_days * (1 - self.analysis.settings.due_within)
        gone = keys.join(renewed, on=["asset", "part", "position"]).filter(
            (pl.col("kind") != EventKind.FAILURE) | (pl.col("basis") != "block-policy"),
            (pl.col("as_of") - pl.col("date")).dt.total_days() <= grace.fill_nan(0).fill_null(0),
        )["index"]
        return due.filter(~pl.int_range(pl.len(), dtype=pl.UInt32).is_in(gone.implode()))

    @cached_property
    def recent(self) -> History | None:
        """The history of the events since the snapshot, unless there are none or too many."""
        history = self.analysis.history
        if self.is_current or history is None:
            return None
        newer = Event.objects.filter(id__gt=self.snapshot.last_event).order_by("id")
        rows = load("events", newer[: _MOST_RECENT + 1])
        if not 0 < rows.height <= _MOST_RECENT:
            return None
        tables = self.snapshot.tables
        tables = replace(tables, frames={**tables.frames, "events": as_read("events", rows)})
        return with_events_alone(history, tables, self.analysis.settings)

    def classes(self, scope: Scope) -> list[str]:
        """The classes of asset in a scope, if the fleet has both trains and fixed plant."""
        history = self.analysis.history
        return classes_in(history, scope) if history and history.register.is_mixed else []

    def _has_recent_events(self, scope: Scope) -> bool:
        return self.recent is not None and has_events(self.recent, scope)

    def _tallies(self, scope: Scope, by: str, monthly: bool) -> pl.DataFrame:
        assert self.analysis.history
        tallies = self.snapshot.tallies(scope, by, monthly)
        if self.recent is None or not self._has_recent_events(scope):
            return tallies
        # The whole history tells the scope's class, which a few new events may not.
        if by != "class":
            scope = with_class(self.analysis.history, scope)
        settings = self.analysis.settings
        return added(
            tallies, breakdown(self.recent, scope, by, settings, monthly=monthly, running=False)
        )

    def _with_indices(self, tallies: pl.DataFrame) -> pl.DataFrame:
        return with_indices(tallies, self.analysis.settings, self.analysis.distance_unit)

    def indices(self, scope: Scope, by: str = "fleet") -> pl.DataFrame:
        """The indices of a scope, whole or by one of the levels of `breakdown`."""
        if self.analysis.history is None:
            return _of_totals(self.analysis.indices, scope, by)
        if (scope, by, False) not in self._indices:
            if len(self._indices) > 500:
                self._indices = {}
            self._indices[scope, by, False] = self._with_indices(self._tallies(scope, by, False))
        return self._indices[scope, by, False]

    def by_month(self, scope: Scope, by: str) -> pl.DataFrame:
        """The indices of a scope for each month and each key of a level."""
        return self._with_indices(self._tallies(scope, by, True))

    def over_time(self, scope: Scope) -> tuple[pl.DataFrame, pl.DataFrame]:
        """The indices of a scope by month, and over a rolling 12 months."""
        if self.analysis.history is None:
            monthly, windows = self.analysis.monthly, self.analysis.rolling
            return _of_totals(monthly, scope, "fleet"), _of_totals(windows, scope, "fleet")
        if (both := self._indices.get((scope, "fleet", True))) is None:
            months = self._tallies(scope, "fleet", True)
            both = self._indices[scope, "fleet", True] = self._with_indices(
                pl.concat([months, rolling(months)])
            )
        return both.head(both.height // 2), both.tail(both.height // 2)


def _of_totals(frame: pl.DataFrame, scope: Scope, by: str) -> pl.DataFrame:
    if scope.asset:
        return frame.filter(level="asset", key=scope.asset) if by == "fleet" else frame.clear()
    return frame.filter(level=by) if scope == Scope() else frame.clear()


class _SnapshotCache:
    """A server's last snapshot. Servers agree because each goes by the stored revision."""

    def __init__(self) -> None:
        self.snapshot: Snapshot | None = None
        self.latest: tuple[object, LiveResults] | None = None
        self.computing, self.refreshing = Lock(), Lock()

    def results(self, site: Workspace, *, wait: bool) -> LiveResults | None:
        asked, snapshot = timezone.now(), self.snapshot
        current = snapshot is not None and snapshot.revision == site.revision
        if not current and (wait or not _is_large()):
            with self.computing:
                snapshot, current = self.snapshot, True
                fresh = snapshot and (snapshot.revision == site.revision or snapshot.taken > asked)
                if not fresh:
                    apart = _is_large() and not connection.in_atomic_block
                    snapshot = self.snapshot = _from_child() if apart else take_snapshot()
        elif not current:
            self.refresh_soon()
        if snapshot is None or not (current or snapshot.analysis):
            return None
        key, latest = (snapshot.revision, site.revision), self.latest
        if latest is None or latest[0] != key:
            latest = self.latest = key, LiveResults(snapshot, current)
        return latest[1]

    def refresh_soon(self) -> None:
        """Take a new snapshot in the background, unless that is under way."""
        if settings.REFRESH_AHEAD and self.refreshing.acquire(blocking=False):
            Thread(target=self._refresh, name="figures", daemon=True).start()

    def _refresh(self) -> None:
        try:
            while (site := Workspace.get()).revision != (self.snapshot and self.snapshot.revision):
                began = monotonic()
                self.results(site, wait=True)
                if self.snapshot:
                    snapshot_refreshed.send(None, snapshot=self.snapshot)
                # Under a stream of changes, leave the machine to the users for half of the time.
                if Workspace.get().revision != site.revision and _is_large():
                    sleep(monotonic() - began)
        except Exception:
            _log.exception("The figures could not be worked out.")
            sleep(10)
        finally:
            connection.close()
            self.refreshing.release()


def _is_large() -> bool:
    return Event.objects.order_by()[settings.LARGE_LOG :].exists()


def _from_child() -> Snapshot:
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _CHILD],
        stdout=subprocess.PIPE,
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    ) as child:
        assert child.stdout
        snapshot: Snapshot = pickle.load(child.stdout)
    return snapshot


_cache = _SnapshotCache()
refresh_soon = _cache.refresh_soon


def forget() -> None:
    """Drop the last snapshot, for when the database has been replaced by another."""
    _cache.snapshot = _cache.latest = None


def live_results(site: Workspace) -> LiveResults | None:
    """The results for a page. None while a large workspace's first snapshot is being taken."""
    return _cache.results(site, wait=False)


def exact_results() -> LiveResults:
    """The results with every change so far, however long that takes."""
    results = _cache.results(Workspace.get(), wait=True)
    assert results
    return results
