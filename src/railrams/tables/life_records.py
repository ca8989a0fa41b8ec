"""A table of ages to lifetimes, or to the recurrences of repairable units."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from railrams.language import N_
from railrams.life.lifetimes import Lifetimes
from railrams.life.recurrences import Recurrences
from railrams.notes import InputError, Note, info, problem, refusal, warning
from railrams.tables import units, words
from railrams.tables.conversion import check_losses
from railrams.tables.life_tables import LIFETIMES
from railrams.tables.options import ReadOptions
from railrams.tables.reader import Paths, read_tables, refuse_problems
from railrams.tables.table_set import Source, Tables, places
from railrams.tables.text import key

_STATUSES = ("failed", "censored", "censor")
_AGES = ("age", "lower", "upper", "entry")
# An unknown word on this many rows is the file's own word, and not a slip.
_HABIT = 3
NO_NAME = "-"


@dataclass(frozen=True)
class LifeRecords:
    """`groups` and `modes` have a label for each life. `unit` is what the header calls the ages.

    `recurrences` is set where the lives were worked out from the repeated failures of units.
    """

    lives: Lifetimes
    groups: list[str] | None
    modes: list[str] | None
    unit: str | None
    recurrences: Recurrences | None
    sources: tuple[Source, ...]
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class RecurrenceRecords:
    """The recurrences of each group, or of the one group None."""

    groups: dict[str | None, Recurrences]
    unit: str | None
    sources: tuple[Source, ...]
    notes: tuple[Note, ...]


def read_lifetimes(
    paths: Paths,
    options: ReadOptions | None = None,
    by: str | None = None,
    between: bool | None = None,
) -> LifeRecords:
    """Read lifetimes. `by` is a header to group by, or ``file``.

    A file of units' cumulative ages, with an ``end`` row for each unit, gives the lives between
    its events. `between` forces that reading, or forbids it.
    """
    options = options or ReadOptions()
    tables, rows, notes = _read(paths, options, by)
    recurrences = None
    if _is_recurrent(rows) if between is None else between:
        recurrences = _recurrences(rows, notes)
        lives, owners, lost = recurrences.lives_between()
        template = N_(
            "The ages are cumulative for each unit, so the lives between events were used, as if "
            "each event renewed its unit. Left out, for an unknown start or no running: {count}. "
            "--no-between takes each row as a life."
        )
        notes.append((warning if lost else info)("lives-between", template, count=lost))
        group_of = dict(rows.select("owner", "group").rows())
        groups, modes = [group_of[recurrences.names[owner]] for owner in owners], None
    else:
        rows = _possible(_as_intervals(rows), notes)
        lives = Lifetimes(
            lower=rows["lower"], upper=rows["upper"], count=rows["count"], entry=rows["entry"]
        )
        groups = rows["group"].to_list()
        modes = rows["mode"].fill_null(NO_NAME).to_list() if rows["mode"].count() else None
    if not len(lives):
        raise refusal("no-lives", N_("The file holds no lives."))
    grouped = by is not None and not _means_mode(by)
    if by and not grouped and modes is None:
        raise refusal("no-such-header", N_("The lives have no failure modes to part them by."))
    if rows["part"].drop_nulls().n_unique() > 1 and not grouped:
        template = N_(
            "The lives are of several parts, taken together. Give --by part or --only part=NAME."
        )
        notes.append(warning("parts-pooled", template))
    found = _finished(tables, notes, options)
    return LifeRecords(
        lives, groups if grouped else None, modes, _unit(tables), recurrences, tables.sources, found
    )


def read_recurrences(
    paths: Paths, options: ReadOptions | None = None, by: str | None = None
) -> RecurrenceRecords:
    """Read a row for each event, with its unit's age then, and ``start`` and ``end`` rows."""
    options = options or ReadOptions()
    tables, rows, notes = _read(paths, options, by)
    if rows.is_empty():
        raise refusal("no-lives", N_("The file holds no lives."))
    if by and _means_mode(by):
        raise refusal(
            "bad-option",
            N_(
                "A trend cannot be grouped by mode. Leave out the other modes' rows, but keep the "
                "end rows."
            ),
        )
    groups = {
        name if by else None: _recurrences(part, notes)
        for (name,), part in sorted(rows.partition_by("group", as_dict=True).items())
    }
    return RecurrenceRecords(
        groups, _unit(tables), tables.sources, _finished(tables, notes, options)
    )


def _means_mode(by: str) -> bool:
    return key(by) in LIFETIMES.by_name["mode"].ranks


def _finished(tables: Tables, notes: list[Note], options: ReadOptions) -> tuple[Note, ...]:
    if options.strict:
        refuse_problems(notes)
    return tables.in_users_terms(notes)


def _read(
    paths: Paths, options: ReadOptions, by: str | None
) -> tuple[Tables, pl.DataFrame, list[Note]]:
    by_file = by is not None and key(by) == "file"
    header = "" if by is None or by_file or _means_mode(by) else by
    reading = replace(options, columns={**options.columns, "group": header}, strict=False)
    tables = read_tables(paths, reading, [LIFETIMES])
    notes = list(tables.notes)
    for note in notes:
        if (
            note.code == "unreadable-rows"
            and note.values["column"] in _STATUSES
            and len(note.places) >= _HABIT
        ):
            template = N_(
                "The status column has words that cannot be known, and leaving their rows out "
                "would bias the result."
            )
            raise InputError(problem("unknown-status", template), note)
    rows = tables.frames["lifetimes"].filter("selected", pl.col("used").fill_null(True))
    rows = _with_status(rows, tables, options, notes).with_columns(
        pl.col("count").fill_null(1),
        pl.col("entry").fill_null(0.0),
        group=pl.col("source") if by_file else pl.col("group").fill_null(NO_NAME),
    )
    # Two files may each have a unit 1; one file split in two has the same unit in both.
    owner = (
        pl.concat_str("group", pl.col("unit").fill_null(NO_NAME), separator=" / ")
        if by
        else pl.col("unit").fill_null(NO_NAME)
    )
    return tables, rows.with_columns(owner=owner), notes


def _with_status(
    rows: pl.DataFrame, tables: Tables, options: ReadOptions, notes: list[Note]
) -> pl.DataFrame:
    stated = [source.name for source in tables.sources if source.columns.keys() & set(_STATUSES)]
    for source in tables.sources:
        if source.name not in stated and not source.columns.keys() & {"upper", "mode"}:
            template = N_(
                "{source} has no status column, so every row was taken as a failure. If items "
                "were still running, they must be listed too: name the column with --column "
                "failed=HEADER."
            )
            notes.append(
                (warning if source.ignored else info)("all-failed", template, source=source.name)
            )
    # With no status column, a mode such as "censored", or none at all, marks a suspension.
    running = [
        mode
        for mode in rows["mode"].drop_nulls().unique()
        if words.FAILED.get(key(mode)) in ("suspension", "end")
    ]
    has_modes = pl.col("source").is_in(
        [source.name for source in tables.sources if "mode" in source.columns]
    )
    by_mode = pl.when(has_modes & (pl.col("mode").is_null() | pl.col("mode").is_in(running))).then(
        pl.lit("suspension")
    )
    unstated = pl.when(pl.col("source").is_in(stated)).then(
        pl.lit(options.words.get("blank"), pl.String)
    )
    rows = rows.with_columns(
        status=pl.coalesce(*_STATUSES, unstated.otherwise(by_mode.otherwise(pl.lit("failure")))),
        stated=pl.col("source").is_in(stated),
    )
    blank = rows.filter(pl.col("status").is_null())
    if blank.height:
        template = N_(
            "{count:row has|rows have} no status. Fill it in, or declare --word blank=suspension "
            "or --word blank=failure."
        )
        note = problem("no-status", template, places(blank), count=blank.height)
        if blank.height >= _HABIT:
            raise InputError(note)
        notes.append(note)
    return rows.drop_nulls("status")


def _is_recurrent(rows: pl.DataFrame) -> bool:
    end = pl.col("status") == "end"
    each = rows.group_by("owner").agg(
        rows=pl.len(),
        closed=(end.sum() == 1) & (pl.col("age").filter(end).max() >= pl.col("age").max()),
    )
    return bool(
        each["closed"].fill_null(False).sum() > each.height / 2 and (each["rows"] > 1).any()
    )


def _as_intervals(rows: pl.DataFrame) -> pl.DataFrame:
    if (unclear := rows.filter(pl.col("status").is_in(["repair", "start"]))).height:
        raise refusal(
            "unknown-status",
            N_(
                "A replacement or repair may be a failure or a planned removal. Say which with "
                "--word WORD=failure or --word WORD=suspension. If the ages are cumulative for "
                "each unit, give --between."
            ),
            places(unclear),
        )
    status = pl.col("status")
    last, first = pl.coalesce("lower", "age"), pl.coalesce("upper", "age")
    return rows.with_columns(
        lower=pl.when(status == "left")
        .then(0.0)
        .when(status.is_in(["suspension", "end"]))
        .then(pl.coalesce(last, "upper"))
        .otherwise(last),
        upper=pl.when(status == "left")
        .then(pl.coalesce(first, "lower"))
        .when(status == "interval")
        .then(first)
        .when(status == "failure")
        .then(pl.when("stated").then(pl.coalesce(first, "lower")).otherwise(first)),
    )


def _without(
    rows: pl.DataFrame, faults: list[tuple[str, pl.Expr, str]], notes: list[Note]
) -> pl.DataFrame:
    before = rows.height
    for column, condition, template in faults:
        if (bad := rows.filter(condition)).height:
            shown = column if bad[column].count() else None
            notes.append(problem("impossible-life", template, places(bad, shown), count=bad.height))
            rows = rows.filter(~condition.fill_null(False))
    check_losses("lifetimes", before - rows.height, before, notes)
    return rows


_NO_AGE = N_("Left out {count:row|rows} with no age.")


def _possible(rows: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    lower, upper, entry = pl.col("lower"), pl.col("upper"), pl.col("entry")
    ageless = (
        pl.when(pl.col("status") == "left")
        .then(upper.is_null())
        .otherwise(lower.is_null() & upper.is_null())
    )
    too_late = (entry > upper) | ((entry > lower) & ((lower > 0) | upper.is_null()))
    faults = [
        ("age", ageless, _NO_AGE),
        (
            "upper",
            upper < lower,
            N_("Left out {count:row|rows} whose interval ends before it begins."),
        ),
        (
            "entry",
            too_late,
            N_("Left out {count:life that enters|lives that enter} after the end."),
        ),
        (
            "age",
            upper == entry,
            N_(
                "Left out {count:failure|failures} with no running before. Give the true age, "
                "however small."
            ),
        ),
    ]
    return _without(rows, faults, notes)


def _recurrences(rows: pl.DataFrame, notes: list[Note]) -> Recurrences:
    age, status = pl.col("age"), pl.col("status")
    event = status.is_in(["failure", "repair"])
    start = pl.max_horizontal(age.filter(status == "start").min(), pl.col("entry").max()).over(
        "owner"
    )
    end = age.filter(status.is_in(["end", "suspension"])).max().over("owner")
    faults = [
        ("age", age.is_null() | status.is_in(["left", "interval"]), _NO_AGE),
        (
            "age",
            event & ((age <= pl.col("start")) | (age > pl.col("end"))),
            N_("Left out {count:event|events} at or before the unit's start, or after its end."),
        ),
    ]
    rows = _without(rows.with_columns(start=start, end=end), faults, notes)
    events, units_ = rows.filter(event), rows.unique("owner").sort("owner")
    if (endless := units_.filter(pl.col("end").is_null())).height:
        template = N_(
            "{count:unit has|units have} no end row, and count as watched until the last event. "
            "If they ran on, add a row with the status end."
        )
        notes.append(warning("no-end", template, count=endless.height))
    counts = events["count"].to_numpy()
    return Recurrences(
        np.repeat(events["age"].to_numpy(), counts),
        np.repeat(events["owner"].to_numpy(), counts),
        dict(units_.select("owner", "end").rows()),
        dict(units_.select("owner", "start").rows()),
    )


def _unit(tables: Tables) -> str | None:
    """Ages are never converted, so all must be in one unit."""
    found = {
        (unit.dimension, unit.size): units.unit_label(header)
        for source in tables.sources
        for name, header in source.columns.items()
        if name in _AGES and (unit := units.find_unit(header, "age"))
    }
    if len(found) > 1:
        raise refusal(
            "several-units",
            N_("The ages are in several units: {names}. Bring them to one."),
            names=list(found.values()),
        )
    return next(iter(found.values()), None)
