"""The analysis of the stored history, at one moment."""

import pickle
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from uuid import UUID

import polars as pl
from django.db.models import Max
from django.utils import timezone

from railrams.fleet import Analysis, Settings, analyze
from railrams.fleet.indices.drill_down import Scope, breakdown
from railrams.fleet.maintenance.due_list import AGES_UNKNOWN, catalogue_policies, due_list
from railrams.fleet.maintenance.examinations import examination_rhythm
from railrams.fleet.maintenance.policies import PartPolicy
from railrams.fleet.maintenance.recommendations import Recommendation, recommend
from railrams.fleet.parts.spares import forecast_parts
from railrams.language import N_
from railrams.notes import InputError, Note, info, warning
from railrams.system import FmeaScales
from railrams.tables import Tables
from railrams.workspace.models import Event, Policy, Workspace
from railrams.workspace.storage.frames import stored_tables
from railrams.workspace.storage.transactions import one_moment

_COPIED = (
    "since speed confidence service_delay mission_hours repair_within min_failures due_within "
    "tolerated_risk examination_days"
)
_COUNTED = (
    "id at root line subsystem unit part slot kind observed failure service chargeable critical "
    "severity_level excluded subsystem_excluded effect delay_minutes downtime_hours repair_hours "
    "cost row"
)


def settings_of(site: Workspace) -> Settings:
    return Settings(
        **{name: getattr(site, name) for name in _COPIED.split()},
        excluded=tuple(site.excluded),
        scales=FmeaScales(**site.scales),
    )


@dataclass(frozen=True)
class Snapshot:
    """With no `analysis`, `causes` say why. `tables` are all but the log and the readings.

    `limits` has every item with a limit in force, and `rhythm` each asset's examinations. `ruled`
    are the parts with an adopted interval.
    """

    revision: UUID
    taken: datetime
    last_event: int
    tables: Tables
    analysis: Analysis | None
    causes: tuple[Note, ...] = ()
    limits: pl.DataFrame = field(default_factory=pl.DataFrame)
    rhythm: pl.DataFrame = field(default_factory=pl.DataFrame)
    advice: Mapping[str, Recommendation] = field(default_factory=dict)
    ruled: frozenset[str] = frozenset()
    _tallies: dict[tuple[Scope, str, bool], pl.DataFrame] = field(default_factory=dict)

    def tallies(self, scope: Scope, by: str, monthly: bool) -> pl.DataFrame:
        assert self.analysis and self.analysis.history
        if (found := self._tallies.get((scope, by, monthly))) is None:
            if len(self._tallies) > 2000:
                self._tallies.clear()
            found = breakdown(
                self.analysis.history, scope, by, self.analysis.settings, monthly=monthly
            )
            self._tallies[scope, by, monthly] = found
        return found


def take_snapshot() -> Snapshot:
    with one_moment():
        site, taken, tables = Workspace.get(), timezone.now(), stored_tables()
        policies = {each.part.part: each.rule for each in Policy.objects.select_related("part")}
        last = Event.objects.aggregate(last=Max("id"))["last"] or 0
    small = {name: rows for name, rows in tables.frames.items() if name not in ("events", "usage")}
    snapshot = Snapshot(site.revision, taken, last, replace(tables, frames=small), None)
    # A name that is no longer in the records must not take every page down.
    named = {
        name.casefold()
        for table in ("events", "bom", "codes")
        for column in ("subsystem", "part")
        if site.excluded and column in tables[table]
        for name in tables[table][column].unique().drop_nulls()
    }
    excluded = tuple(name for name in site.excluded if name.casefold() in named)
    if gone := [name for name in site.excluded if name not in excluded]:
        template = N_("The settings exclude {names}, but no record has such a name any more.")
        tables = replace(tables, notes=(warning("excluded-unknown", template, names=gone),))
    try:
        analysis = analyze(tables, replace(settings_of(site), excluded=excluded, trees=True))
    except InputError as error:
        return replace(snapshot, causes=error.notes)
    return _with_policies(replace(snapshot, analysis=analysis), analysis, policies)


def _with_policies(
    snapshot: Snapshot, analysis: Analysis, policies: dict[str, PartPolicy]
) -> Snapshot:
    history, settings, parts = analysis.history, analysis.settings, analysis.parts
    if history is None:
        return snapshot
    # Until a policy is adopted, the catalogue's interval holds, whatever the data would propose.
    in_force = catalogue_policies(history, parts) | policies
    ruled = [part for part in parts if part.part in in_force]
    limits = due_list(history, analysis.items, ruled, settings, in_force, everything=True)
    basis = (
        pl.when(pl.col("part").is_in(list(policies)))
        .then("basis")
        .otherwise(pl.lit("current-interval"))
    )
    if policies:
        notes = [note for note in analysis.notes if note.code != AGES_UNKNOWN]
        due = due_list(history, analysis.items, parts, settings, policies, notes=notes)
        analysis = replace(analysis, due=due, notes=tuple(notes))
    if in_blocks := [p for p in ruled if in_force[p.part].kind == "block"]:
        spares = forecast_parts(history, analysis.items, in_blocks, settings, [], limits)
        analysis = replace(analysis, spares={**analysis.spares, **spares})
    return replace(
        snapshot,
        analysis=analysis,
        limits=limits.with_columns(basis=basis),
        ruled=frozenset(name for name, policy in policies.items() if policy.interval),
        rhythm=examination_rhythm(history, settings),
        advice={part.part: recommend(part, analysis) for part in parts},
    )


def without_detail(snapshot: Snapshot) -> Snapshot:
    """Without the lists of every life and failure, and with the slowest tallies done."""
    if not (snapshot.analysis and (history := snapshot.analysis.history)):
        return snapshot
    history = replace(
        history, events=history.events.select(_COUNTED.split()), placed=history.placed.clear()
    )
    analysis = snapshot.analysis
    template = N_(
        "In a workspace this large, the report does not list each life and failure. For those, "
        "export the tables and run railrams analyze."
    )
    analysis = replace(
        analysis,
        notes=(*analysis.notes, info("lists-left-out", template)),
        history=history,
        lives=analysis.lives.clear(),
        failures=analysis.failures.clear(),
    )
    snapshot = replace(snapshot, analysis=analysis)
    for line in None, *history.register.frame["line"].drop_nulls().unique().sort().head(30):
        for by in "fleet", "asset" if line else "line", "subsystem":
            snapshot.tallies(Scope(line), by, False)
        snapshot.tallies(Scope(line), "fleet", True)
    return snapshot


def write_snapshot() -> None:
    """In a process of its own: write a snapshot to standard output."""
    snapshot = without_detail(take_snapshot())
    with suppress(BrokenPipeError), open(sys.stdout.fileno(), "wb", closefd=False) as server:
        pickle.dump(snapshot, server, pickle.HIGHEST_PROTOCOL)
