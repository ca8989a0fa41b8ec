"""What tables would change in the workspace, and every problem that they would bring."""

from dataclasses import dataclass, replace

import polars as pl

from railrams.fleet.history.build import build_history
from railrams.fleet.history.event_log import event_log
from railrams.fleet.history.events.counting import without_blank_readings
from railrams.fleet.history.register import with_sound_dates
from railrams.language import N_
from railrams.notes import InputError, Note, problem, refusal, warning
from railrams.tables import Tables
from railrams.tables.bom.code_lists import code_list
from railrams.tables.event_kinds import EventKind
from railrams.tables.inputs.hourly_rates import without_other_units
from railrams.tables.reading.spellings import unify_spellings
from railrams.tables.row_notes import about_rows
from railrams.tables.table_set import places
from railrams.workspace.imports.comparison import Comparison, compare
from railrams.workspace.imports.former_rows import follow_renamings, former_rows
from railrams.workspace.models import Policy, Workspace
from railrams.workspace.models.fields import LARGEST, NAME_LENGTH
from railrams.workspace.results.snapshot import settings_of
from railrams.workspace.storage.frames import MODELS, NAMED, TABLES, as_read, content, load
from railrams.workspace.storage.transactions import one_moment

# Whether these hold depends on what is imported next, so they stop nothing.
_PASSING = {"no-events", "empty-period", "bad-option"}


@dataclass(frozen=True)
class ImportPlan:
    """What an import would do to each table.

    Each note of level `problem` names rows or cells that would be left out.
    """

    tables: dict[str, Comparison]
    notes: tuple[Note, ...]
    distance_unit: str
    currency: str | None

    @property
    def counts(self) -> dict[str, dict[str, int]]:
        return {table: each.counts for table, each in self.tables.items()}


def plan_import(read: Tables) -> ImportPlan:
    """Compare the tables with the stored ones, and change nothing.

    Raises an `InputError` where the history would no longer be one that can be analysed.
    """
    notes = list(read.notes)
    read = without_other_units(read, notes)
    with one_moment():
        site = Workspace.get()
        stored = {table: load(table) for table in MODELS}
        former = {table: former_rows(table) for table in {*read.frames, *NAMED}}
    if site.currency and read.currency and site.currency != read.currency:
        template = N_("The files give costs in {theirs}, and the workspace keeps them in {ours}.")
        raise refusal("other-currency", template, theirs=read.currency, ours=site.currency)
    frames = {t: _storable(t, read[t].filter("selected"), site, notes) for t in MODELS if t in read}
    follow_renamings(frames, former, stored, notes)
    unify_spellings(frames, notes, stored)
    if "parts" in frames:
        frames["parts"] = _without_policy_intervals(frames["parts"], stored["parts"], notes)
    for table, frame in frames.items():
        _refuse_repeats(table, frame)
    found = {
        t: compare(t, frame, stored[t], former[t], stored["assets"], notes)
        for t, frame in frames.items()
    }
    merged = {t: _merged(t, frame, found.get(t)) for t, frame in stored.items()}
    notes += _warnings(replace(read, frames={t: f for t, f in merged.items() if f.height}), site)
    return ImportPlan(found, read.in_users_terms(notes), read.distance_unit, read.currency)


def _storable(table: str, rows: pl.DataFrame, site: Workspace, notes: list[Note]) -> pl.DataFrame:
    """Leave out the rows that the database's constraints would refuse."""
    rows = rows.select(*content(table), "source", "row", "selected")
    rows = rows.with_columns(pl.col(pl.Datetime).dt.truncate("1s"))
    if table == "events":
        rows = rows.with_columns(pl.col("kind").fill_null(EventKind.FAILURE))
    elif table == "assets":
        rows = with_sound_dates(rows, notes)
    elif table == "segments":
        rows = code_list(rows, notes).with_columns(pl.col("segment").str.replace("_", "-"))
    too_long = N_("Left out {count:row|rows} with too long a name.")
    too_large = N_("Left out {count:row|rows} with too large a number.")
    kinds = {column.name: column.kind for column in TABLES[table].columns}
    most = {"count": 2**31 - 1, "number": LARGEST}
    names = [name for name, kind in kinds.items() if kind == "name"]
    faults = [(name, pl.col(name).str.len_chars() > NAME_LENGTH, too_long) for name in names]
    faults += [(n, pl.col(n) > most[kind], too_large) for n, kind in kinds.items() if kind in most]
    if table in ("events", "usage"):
        future = pl.col("date") > pl.lit(site.now()) + pl.duration(days=1)
        faults.append(("date", future, N_("Left out {count:row|rows} dated in the future.")))
    for column, condition, template in faults:
        if (wrong := rows.filter(condition)).height:
            notes += about_rows(problem, "not-storable", template, wrong, column)
            rows = rows.filter(~condition.fill_null(False))
    return without_blank_readings(rows, notes) if table == "usage" else rows


def _without_policy_intervals(
    rows: pl.DataFrame, stored: pl.DataFrame, notes: list[Note]
) -> pl.DataFrame:
    """Empty the intervals of the parts whose adopted policies set them."""
    has_policy = pl.col("part").is_in(list(Policy.objects.values_list("part__part", flat=True)))
    other = rows.filter(has_policy).drop_nulls("current_interval")
    if (other := other.join(stored, on=["part", "current_interval"], how="anti")).height:
        template = N_("These parts keep the intervals of their policies: {names}.")
        where, names = places(other, "current_interval"), other["part"].to_list()
        notes.append(warning("policy-holds", template, where, names=names))
    return rows.with_columns(
        pl.when(~has_policy).then(pl.col("current_interval", "current_interval_meter"))
    )


def _refuse_repeats(table: str, rows: pl.DataFrame) -> None:
    key = TABLES[table].key
    if key and (twice := rows.filter(pl.struct(key).is_duplicated())).height:
        template = N_(
            "These rows are spelt differently, but name the same thing. Keep one of each."
        )
        raise refusal("repeated-name", template, places(twice, key[-1]))


def _merged(table: str, stored: pl.DataFrame, found: Comparison | None) -> pl.DataFrame:
    if found is None:
        return as_read(table, stored)
    kept = as_read(table, stored.join(found.changed, on="id", how="anti", maintain_order="left"))
    return pl.concat([kept, found.changed.select(kept.columns), found.new.select(kept.columns)])


def _warnings(merged: Tables, site: Workspace) -> list[Note]:
    """What the analysis would say of the files' rows, which are imported and can be mended here."""
    notes: list[Note] = []
    try:
        settings = replace(settings_of(site), excluded=())
        log, notes = event_log(merged, settings)
        notes += build_history(log, settings)[1]
    except InputError as error:
        if {note.code for note in error.notes} - _PASSING:
            raise
    own = [(note, tuple(p for p in note.places if p.source not in MODELS)) for note in notes]
    return [
        replace(note, places=where, level="info" if note.level == "info" else "warning")
        for note, where in own
        if where
    ]
