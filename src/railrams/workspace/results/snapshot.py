"""The analysis of the stored history, at one moment."""

import pickle
import sys
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from uuid import UUID

import polars as pl
from django.db.models import Max
from django.utils import timezone

from railrams.fleet import Analysis, Settings, analyze
from railrams.fleet.analysis import spares_basis_of
from railrams.fleet.history.assets.class_words import FIXED
from railrams.fleet.history.build import HISTORY_EVENTS
from railrams.fleet.history.reconciliation import outcome_counts
from railrams.fleet.indices.drill_down import Scope, breakdown
from railrams.fleet.maintenance.due_list import AGE_NOTES, due_list
from railrams.fleet.maintenance.examinations import examination_rhythm
from railrams.fleet.maintenance.policies import Policies
from railrams.fleet.parts.spares.basis import SparesBasis, forecast_from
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
# The events' columns that a drill-down and the monthly report read.
_COUNTED = HISTORY_EVENTS.pick(
    "id at root line subsystem unit part slot kind observed failure service chargeable critical "
    "severity_level excluded subsystem_excluded effect delay_minutes downtime_hours repair_hours "
    "down_from down_to cost row depot asset_class marked_chargeable dispersion service_dispersion "
    "blank_service blank_chargeable blank_delay blank_downtime blank_repair blank_cost"
)


def settings_of(site: Workspace) -> Settings:
    """The analysis settings that a workspace has stored."""
    return Settings(
        **{name: getattr(site, name) for name in _COPIED.split()},
        excluded=tuple(site.excluded),
        trust_blanks=tuple(site.trust_blanks),
        scales=FmeaScales(**site.scales),
    )


@dataclass(frozen=True)
class Snapshot:
    """The stored history, analysed at one revision. With no `analysis`, `causes` say why.

    `tables` are all but the log and the readings. `limits` is a `DUE_LIST` of every item with a
    limit in force, and `rhythm` the assets' `RHYTHM` of examinations. `policies` are those adopted.
    """

    revision: UUID
    taken: datetime
    last_event: int
    tables: Tables
    analysis: Analysis | None
    causes: tuple[Note, ...] = ()
    limits: pl.DataFrame = field(default_factory=pl.DataFrame)
    rhythm: pl.DataFrame = field(default_factory=pl.DataFrame)
    policies: Policies = field(default_factory=dict)
    _tallies: dict[tuple[Scope, str, bool], pl.DataFrame] = field(default_factory=dict)

    @cached_property
    def outcomes(self) -> dict[str, int]:
        """How many of the stored events have each outcome."""
        return outcome_counts(self.analysis.reconciliation) if self.analysis else {}

    def block_limits(self, part: str) -> pl.DataFrame | None:
        """How far each item is through its block, if the part is replaced in blocks."""
        policy = self.policies.get((part, "replace"))
        in_blocks = policy and policy.kind == "block" and self.limits.height
        return self.limits.filter(part=part, action="replace") if in_blocks else None

    def spares_basis(self, part: str) -> SparesBasis | None:
        """What the part's forecast rests on, under its block policy if one is adopted."""
        limits = self.block_limits(part)
        return spares_basis_of(self.analysis, part, limits) if self.analysis else None

    def tallies(self, scope: Scope, by: str, monthly: bool) -> pl.DataFrame:
        """The `breakdown` of a scope, which is kept for the next page that asks."""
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
    """Analyse the database as it stands, under the policies that have been adopted."""
    with one_moment():
        site, taken, tables = Workspace.get(), timezone.now(), stored_tables()
        policies = {
            (each.part.part, each.action): each.rule
            for each in Policy.objects.select_related("part")
        }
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
    return _with_policies(replace(snapshot, analysis=analysis), policies)


def _with_policies(snapshot: Snapshot, policies: Policies) -> Snapshot:
    """Add the limits, and let the due list and spares follow the policies."""
    if not ((analysis := snapshot.analysis) and (history := analysis.history)):
        return snapshot
    settings, parts, items = analysis.settings, analysis.parts, analysis.items
    # Until a policy is adopted, the catalogue's interval holds, whatever the data would propose.
    limits, _notes = due_list(history, items, parts, settings, policies, everything=True)
    snapshot = replace(snapshot, limits=limits, policies=policies)
    if policies:
        due, notes = due_list(history, items, parts, settings, policies)
        others = [note for note in analysis.notes if note.code not in AGE_NOTES]
        spares = dict(analysis.spares)
        for part in (part for (part, _action), each in policies.items() if each.kind == "block"):
            with suppress(InputError):
                if found := snapshot.spares_basis(part):
                    spares[part] = forecast_from(found, settings.service_level)
        analysis = replace(analysis, due=due, notes=(*others, *notes), spares=spares)
    rhythm = examination_rhythm(history, settings)
    return replace(snapshot, analysis=analysis, rhythm=rhythm)


def without_detail(snapshot: Snapshot) -> Snapshot:
    """Drop the lists of every life, failure and row, and do the slowest tallies in advance."""
    if not (snapshot.analysis and (history := snapshot.analysis.history)):
        return snapshot
    events = history.events.select(_COUNTED.names)
    outcomes = history.outcomes.select("row", pl.col("outcome", "source").cast(pl.Categorical))
    history = replace(history, events=events, placed=history.placed.clear(), outcomes=outcomes)
    analysis = snapshot.analysis
    template = N_(
        "In a workspace this large, the report does not list each life and failure. For those, "
        "export the tables and run railrams analyze."
    )
    analysis = replace(
        analysis,
        notes=(*analysis.notes, info("lists-left-out", template)),
        history=history,
        reconciliation=outcomes,
        lives=analysis.lives.clear(),
        failures=analysis.failures.clear(),
    )
    snapshot = replace(snapshot, analysis=analysis)
    for line in None, *history.register.stays["line"].drop_nulls().unique().sort().head(30):
        for by in "fleet", "asset" if line else "line", "subsystem":
            snapshot.tallies(Scope(line), by, False)
        snapshot.tallies(Scope(line), "fleet", True)
    if history.register.is_mixed:
        for monthly in False, True:
            snapshot.tallies(Scope(asset_class=FIXED), "fleet", monthly)
    return snapshot


def write_snapshot() -> None:
    """Write a snapshot to standard output, from a process of its own."""
    snapshot = without_detail(take_snapshot())
    with suppress(BrokenPipeError), open(sys.stdout.fileno(), "wb", closefd=False) as server:
        pickle.dump(snapshot, server, pickle.HIGHEST_PROTOCOL)
