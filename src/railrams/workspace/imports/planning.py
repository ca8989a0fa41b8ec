"""What tables would change in the workspace, and every problem that they would bring."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import polars as pl
from django.db.models import Q

from railrams.fleet.history.build import build_history
from railrams.fleet.history.event_log import event_log
from railrams.fleet.history.events.counting import without_blank_readings
from railrams.fleet.history.reconciliation import row_outcomes
from railrams.fleet.history.register import with_sound_dates
from railrams.language import N_, Text
from railrams.notes import InputError, Note, info, problem, refusal, warning
from railrams.tables import ReadOptions, Tables
from railrams.tables.bom.code_lists import code_list
from railrams.tables.event_kinds import EventKind
from railrams.tables.inputs.hourly_rates import without_other_units
from railrams.tables.reading.spellings import unify_spellings
from railrams.tables.reading.whereabouts import Whereabouts
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.history_tables import USAGE_METERS
from railrams.tables.schemas.move_table import MOVED
from railrams.tables.table_set import places
from railrams.workspace.imports.asset_places import note_rewritten_places, without_places_moved_to
from railrams.workspace.imports.comparison import Comparison, compare
from railrams.workspace.imports.former_rows import follow_renamings, former_rows
from railrams.workspace.imports.outcomes import file_outcomes, is_ahead
from railrams.workspace.models import Import, Policy, Workspace
from railrams.workspace.models.catalogue import INTERVAL_CELLS
from railrams.workspace.models.fields import LARGEST, LONGEST_TEXT, NAME_LENGTH
from railrams.workspace.models.history import PERIODS
from railrams.workspace.records.moves import refuse_circles
from railrams.workspace.results.snapshot import settings_of
from railrams.workspace.storage.frames import MODELS, NAMED, TABLES, as_read, batches, content, load
from railrams.workspace.storage.transactions import one_moment

# Whether these hold depends on what is imported next, so they stop nothing.
_PASSING = {"no-events", "empty-period", "bad-option"}


@dataclass(frozen=True)
class ImportPlan:
    """What an import would do to each table.

    Each note of level `problem` names rows or cells that would be left out. `outcomes` are the
    `ROW_OUTCOMES` of the files' log. `shares` are the earlier imports whose rows the files hold.
    """

    tables: dict[str, Comparison]
    notes: tuple[Note, ...]
    distance_unit: str
    currency: str | None
    outcomes: pl.DataFrame
    shares: list[int]
    profile: ReadOptions

    @property
    def counts(self) -> dict[str, dict[str, int]]:
        return {table: each.counts for table, each in self.tables.items()}


def plan_import(
    read: Tables, accepted: Callable[[dict[str, Any]], bool] = lambda _pair: False
) -> ImportPlan:
    """Compare the tables with the stored ones, and change nothing.

    Raises an `InputError` where the history would no longer be one that can be analysed.
    `accepted` tells whether to pair a new row with the stored event that it resembles.
    """
    notes = list(read.notes)
    read = without_other_units(read, notes)
    with one_moment():
        site = Workspace.get()
        stored = {table: load(table) for table in MODELS}
        former = {table: former_rows(table) for table in {*read.frames, *NAMED}}
        brought = {table: batches(table) for table in MODELS if table in read}
        updates = dict(Import.objects.filter(state="done").values_list("pk", "updates"))
    if site.currency and read.currency and site.currency != read.currency:
        template = N_("The files give costs in {theirs}, and the workspace keeps them in {ours}.")
        raise refusal("other-currency", template, theirs=read.currency, ours=site.currency)
    frames = {t: _storable(t, read[t].filter("selected"), site, notes) for t in MODELS if t in read}
    follow_renamings(frames, former, stored, notes)
    unify_spellings(frames, notes, stored)
    if "usage" in frames and read.profile:
        frames["usage"] = _as_stored_amounts(frames["usage"], stored["usage"], read.profile, notes)
    if "parts" in frames:
        frames["parts"] = _without_policy_intervals(frames["parts"], stored["parts"], notes)
    if "assets" in frames:
        moves = pl.concat([stored["moves"], frames.get("moves", pl.DataFrame())], how="diagonal")
        frames["assets"] = without_places_moved_to(frames["assets"], stored["assets"], moves, notes)
    for table, frame in frames.items():
        _refuse_repeats(table, frame)
    found, nesting = {}, pl.concat(stored[t].select("asset", "parent") for t in ("assets", "moves"))
    for table, frame in frames.items():
        own = stored[table].join(brought[table], on="id", how="left", maintain_order="left")
        found[table] = compare(table, frame, own, former[table], nesting, notes, accepted)
    merged = {t: _merged(t, frame, found.get(t)) for t, frame in stored.items()}
    if "assets" in found:
        note_rewritten_places(found["assets"].changed, notes)
    if found.keys() & {"assets", "moves"} and merged["moves"]["parent"].count():
        refuse_circles(Whereabouts(merged["assets"], merged["moves"]))
    within = site.merge_within if read.merge_within is None else read.merge_within
    whole = replace(read, frames={t: f for t, f in merged.items() if f.height}, merge_within=within)
    whole = replace(whole, set_aside=pl.DataFrame())
    checks, outcomes = _checked(whole, site)
    return ImportPlan(
        found,
        read.in_users_terms([*notes, *checks]),
        read.distance_unit,
        read.currency,
        file_outcomes(read, frames.get("events"), found.get("events"), outcomes, site.now()),
        _shared_imports(found, brought, updates),
        read.profile or ReadOptions(),
    )


def _shared_imports(
    found: dict[str, Comparison], brought: dict[str, pl.DataFrame], updates: dict[int, Any]
) -> list[int]:
    """The imports that brought or changed a row which the files hold too."""
    shares = set()
    for table, each in found.items():
        shares |= set(
            brought[table]
            .filter(pl.col("id").is_in(each.matched["id"].implode()))["brought_by"]
            .unique()
        )
        for pk, changes in updates.items():
            ids = pl.Series([row["id"] for row in changes if row["table"] == table], dtype=pl.Int64)
            shares |= {pk} if ids.is_in(each.matched["id"].implode()).any() else set()
    return sorted(shares)


def _as_stored_amounts(
    rows: pl.DataFrame, stored: pl.DataFrame, profile: ReadOptions, notes: list[Note]
) -> pl.DataFrame:
    """Take rows that are too few to judge for amounts, if their assets have only such rows."""
    own = stored.filter(pl.col("asset").is_in(rows["asset"].implode()))
    judged = any(each.running for each in profile.files)
    if judged or rows["per"].count() or own["per"].has_nulls() or own["per"].n_unique() != 1:
        return rows
    if any((rows[name].median() or 0) > 3 * (own[name].max() or 0) for name in USAGE_METERS):  # type: ignore[operator]
        return rows
    template = N_("The running was read as amounts for each {period}, as the stored rows are.")
    notes.append(info("running-as-amounts", template, period=Text(PERIODS[own["per"][0]])))
    return rows.with_columns(per=pl.lit(own["per"][0]))


def _storable(table: str, rows: pl.DataFrame, site: Workspace, notes: list[Note]) -> pl.DataFrame:
    """Leave out the rows that the database's constraints would refuse."""
    rows = rows.select(*content(table), "source", "row", "selected")
    rows = rows.with_columns(pl.col(pl.Datetime).dt.truncate("1s"))
    if table == "events":
        kind = pl.col("kind")
        rows = rows.with_columns(kind.fill_null(EventKind.FAILURE), _kind_given=kind.is_not_null())
        # Work to come is stored only if its status says so. Otherwise time would make it history.
        to_come = is_ahead(site.now()) & ~kind.is_in([EventKind.FAILURE, EventKind.DEFECT])
        rows = rows.filter(~(to_come & pl.col("status").is_null()))
    elif table == "assets":
        rows = with_sound_dates(rows, notes)
    elif table == "moves":
        # Rows that contradicted each other have been emptied, with a note.
        rows = rows.filter(pl.any_horizontal(pl.col(MOVED).is_not_null()))
    elif table == "segments":
        rows = code_list(rows, notes).with_columns(pl.col("segment").str.replace("_", "-"))
    too_long = N_("Left out {count:row|rows} with too long a name.")
    too_large = N_("Left out {count:row|rows} with too large a number.")
    kinds = {column.name: column.kind for column in TABLES[table].columns if not column.folded}
    most = {"count": 2**31 - 1, "number": LARGEST}
    names = [name for name, kind in kinds.items() if kind == "name"]
    faults = [(name, pl.col(name).str.len_chars() > NAME_LENGTH, too_long) for name in names]
    faults += [(n, pl.col(n).abs() > most[k], too_large) for n, k in kinds.items() if k in most]
    rows = _with_short_texts(rows, [name for name, kind in kinds.items() if kind == "text"], notes)
    if table in ("events", "usage", "moves"):
        future = is_ahead(site.now())
        if table == "events":
            future &= pl.col("status").fill_null("closed") == "closed"
        elif table == "usage":
            future &= pl.col("per").is_null() | (pl.col("date").dt.month_start() > site.now())
        faults.append(("date", future, N_("Left out {count:row|rows} dated in the future.")))
    for column, condition, template in faults:
        if (wrong := rows.filter(condition)).height:
            notes += about_rows(problem, "not-storable", template, wrong, column)
            rows = rows.filter(~condition.fill_null(False))
    return without_blank_readings(rows, notes) if table == "usage" else rows


def _with_short_texts(rows: pl.DataFrame, names: list[str], notes: list[Note]) -> pl.DataFrame:
    template = N_("Cut {count:text|texts} to the {most} characters that a form takes.")
    for name in names:
        long = rows.filter(pl.col(name).str.len_chars() > LONGEST_TEXT)
        notes += about_rows(problem, "not-storable", template, long, most=LONGEST_TEXT)
    return rows.with_columns(
        pl.col(name).str.head(LONGEST_TEXT).str.strip_chars_end() for name in names
    )


def _without_policy_intervals(
    rows: pl.DataFrame, stored: pl.DataFrame, notes: list[Note]
) -> pl.DataFrame:
    """Empty the intervals of the parts whose adopted policies set them."""
    for action, (interval, meter) in INTERVAL_CELLS.items():
        policies = Policy.objects.filter(Q(action=action) | Q(kind="run-to-failure"))
        has_policy = pl.col("part").is_in(list(policies.values_list("part__part", flat=True)))
        other = rows.filter(has_policy).drop_nulls(interval)
        if (other := other.join(stored, on=["part", interval], how="anti")).height:
            template = N_("These parts keep the intervals of their policies: {names}.")
            where, names = places(other, interval), other["part"].to_list()
            notes.append(warning("policy-holds", template, where, names=names))
        rows = rows.with_columns(pl.when(~has_policy).then(pl.col(interval, meter)))
    return rows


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


def _checked(merged: Tables, site: Workspace) -> tuple[list[Note], pl.DataFrame | None]:
    """What the analysis would say of the files' rows, and what would become of each event.

    The rows are imported all the same, and can be mended here.
    """
    notes: list[Note] = []
    outcomes = None
    try:
        settings = replace(settings_of(site), excluded=())
        log, notes = event_log(merged, settings)
        outcomes = row_outcomes(log)
        history, more = build_history(log, settings)
        notes, outcomes = notes + more, history.outcomes
    except InputError as error:
        if {note.code for note in error.notes} - _PASSING:
            raise
    own = [(note, tuple(p for p in note.places if p.source not in MODELS)) for note in notes]
    return [
        replace(note, places=where, level="info" if note.level == "info" else "warning")
        for note, where in own
        if where
    ], outcomes
