"""A table of ages to lifetimes."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from railrams.language import N_
from railrams.life.lifetimes import Lifetimes
from railrams.life.recurrent.recurrences import Recurrences
from railrams.life.sockets.groups import SocketGroups
from railrams.life.sockets.socket_fit import THOROUGH_WORK, units_as_sockets
from railrams.life.sockets.sockets import Sockets
from railrams.notes import Note, info, refusal, warning
from railrams.tables.inputs.life_rows import (
    NO_AGE,
    NO_NAME,
    age_unit,
    drop_impossible,
    final_notes,
    is_mode_header,
    read_rows,
)
from railrams.tables.inputs.recurrence_records import read_recurrences, recurrences_of
from railrams.tables.options import ReadOptions
from railrams.tables.reading.reader import Paths
from railrams.tables.schemas.lifetime_table import STILL_FITTED
from railrams.tables.table_set import Source, places


@dataclass(frozen=True)
class LifeRecords:
    """The lives in a file, with their labels and a record of how they were read.

    `groups` and `modes` have a label for each life. `unit` is what the header calls the ages.

    `recurrences` is set where the lives were worked out from the repeated failures of units.
    `sockets` is set where ages are hidden, and `lives` are then only those whose ages are known.
    """

    lives: Lifetimes
    groups: list[str] | None
    modes: list[str] | None
    unit: str | None
    recurrences: Recurrences | None
    sources: tuple[Source, ...]
    notes: tuple[Note, ...]
    sockets: SocketGroups | None = None

    @property
    def for_likelihood(self) -> Lifetimes | SocketGroups:
        """All that a fit by maximum likelihood can use."""
        return self.sockets or self.lives

    @property
    def counted(self) -> Lifetimes | Sockets:
        """What holds the numbers of failures and suspensions."""
        return self.sockets.together if self.sockets else self.lives


def read_lifetimes(
    paths: Paths,
    options: ReadOptions | None = None,
    by: str | None = None,
    between: bool | None = None,
) -> LifeRecords:
    r"""Read a table of ages at failure or suspension, ready for `fit`.

    It needs a column `age`, or `lower` and `upper`. It may have a status, `count`, `entry`, `mode`
    and `unit`. With no status or mode, every row with an `age` is a failure. Ages are never
    converted.

    Args:
        paths: A file, a folder or a wildcard, or several of them.
        options: What the files cannot tell for themselves, such as the order of day and month.
        by: A header to group the lives by, or `file` for a group from each file.
        between: Whether the ages are cumulative for each unit, so that the lives are those between
            its events. By default they are where most units have an `end` row.

    Returns:
        A record with the `lives`, the `groups` and `modes` (a label for each life, or None), the
        `unit` that the header names, the `recurrences` if the ages were cumulative, `sources` and
        `notes`.

    Example:
        >>> from railrams import read_lifetimes
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     file = Path(folder, "relays.csv")
        ...     _ = file.write_text("age (km),status,count\n41000,failed,1\n90000,suspended,9\n")
        ...     records = read_lifetimes(file)
        >>> records.lives.failures, records.lives.suspensions, records.unit
        (1, 9, 'km')
    """
    options = options or ReadOptions()
    tables, rows, notes = read_rows(paths, options, by)
    recurrences = None
    if _is_recurrent(rows) if between is None else between:
        recurrences = recurrences_of(rows, notes)
        lives, owners, lost = recurrences.lives_between()
        template = N_(
            "The ages are cumulative for each unit, so the lives between events were used, as if "
            "each event renewed its unit. Left out, for an unknown start or no running: {count}.[[ "
            "{@between:no} takes each row as a life.||]]"
        )
        notes.append((warning if lost else info)("lives-between", template, count=lost))
        group_of = dict(rows.select("owner", "group").rows())
        groups, modes = [group_of[recurrences.names[owner]] for owner in owners], None
    else:
        rows = _drop_impossible_lives(_as_intervals(rows), notes)
        lives = Lifetimes(
            lower=rows["lower"], upper=rows["upper"], count=rows["count"], entry=rows["entry"]
        )
        groups = rows["group"].to_list()
        modes = rows["mode"].fill_null(NO_NAME).to_list() if rows["mode"].count() else None
    if not len(lives):
        raise refusal("no-lives", N_("The file holds no lives."))
    grouped = by is not None and not is_mode_header(by)
    if by and not grouped and modes is None:
        raise refusal(
            "no-such-header",
            N_(
                "The lives have no failure modes to part them by. For repairable units, use "
                "railrams trend."
            ),
        )
    if rows["part"].drop_nulls().n_unique() > 1 and not grouped:
        template = N_(
            "The lives are of several parts, taken together. Give [[{@by:part} or "
            "||]]{@only:part=NAME}."
        )
        notes.append(warning("parts-pooled", template))
    found, unit = final_notes(tables, notes, options), age_unit(tables)
    labels = groups if grouped else None
    return LifeRecords(lives, labels, modes, unit, recurrences, tables.sources, found)


def read_sockets(paths: Paths, options: ReadOptions, by: str | None, sockets: int) -> LifeRecords:
    """Read the replacements on units that each hold this many items, and name none of them."""
    if by and is_mode_header(by):
        template = N_("With {@sockets}, the lives cannot be parted by failure mode.")
        raise refusal("bad-option", template)
    found = read_recurrences(paths, options, by)
    groups = {name: units_as_sockets(units, sockets) for name, units in found.groups.items()}
    notes = found.notes
    if any(units.start.any() for units in found.groups.values()):
        template = N_("Units that were watched from a later start were taken as new at age 0.")
        notes += (info("sockets-start-late", template),)
    hidden = SocketGroups(groups, THOROUGH_WORK)
    return LifeRecords(Lifetimes([]), None, None, found.unit, None, found.sources, notes, hidden)


def read_fitted(
    paths: Paths, options: ReadOptions, *, only_ages: bool
) -> tuple[LifeRecords, Lifetimes]:
    """A file's lifetimes, and of those the items that are fitted now.

    With `only_ages`, a file with no status column is a plain list of the fitted items' ages.
    """
    tables, rows, notes = read_rows(paths, options, None, unused_too=True)
    status = pl.col("status")
    if only_ages and not (rows["stated"].any() or rows["mode"].count()):
        rows = drop_impossible(rows, [("age", pl.col("age").is_null(), NO_AGE)], notes)
        now = Lifetimes(rows["age"], np.zeros(rows.height), rows["count"])
        found = final_notes(tables, [note for note in notes if note.code != "all-failed"], options)
        return LifeRecords(now, None, None, age_unit(tables), None, tables.sources, found), now
    records = read_lifetimes(paths, options)
    if rows["ended_by"].count():
        others = rows["ended_by"].is_in(["preventive", "overhaul", "not-chargeable"]).sum()
        rows = rows.filter(pl.col("ended_by").is_in(STILL_FITTED))
        template = N_(
            "{count:fitted item has|fitted items have} no known age, and are not in the forecast."
        )
        unknown = rows["age"].null_count()
        notes = [warning("ages-unknown", template, count=unknown)] if unknown else []
        template = N_(
            "{count:life|lives} ended in planned work, at a defect or by damage. This forecast "
            "counts only failures and any given interval. The analysis of the log counts all."
        )
        notes += [warning("removals-left-out", template, count=others)] if others else []
    else:
        rows = rows.filter(status.is_in(["suspension", "end"]))
        template = N_(
            "Every suspension was taken as an item that is still fitted. Leave out any that were "
            "removed."
        )
        notes = [warning("suspensions-fitted", template)]
    ages = rows.select(pl.coalesce("age", "lower"), "count").drop_nulls()
    now = Lifetimes(ages["age"], np.zeros(ages.height), ages["count"])
    if records.recurrences:
        now = records.lives[~records.lives.failed]
    return replace(records, notes=(*records.notes, *notes)), now


def _is_recurrent(rows: pl.DataFrame) -> bool:
    end = pl.col("status") == "end"
    each = rows.group_by("owner").agg(
        rows=pl.len(),
        closed=(end.sum() == 1) & (pl.col("age").filter(end).max() >= pl.col("age").max()),
    )
    return bool(
        rows["unit"].count()
        and each["closed"].fill_null(False).sum() > each.height / 2
        and (each["rows"] > 1).any()
    )


def _as_intervals(rows: pl.DataFrame) -> pl.DataFrame:
    if (unclear := rows.filter(pl.col("status").is_in(["repair", "start"]))).height:
        raise refusal(
            "unknown-status",
            N_(
                "A replacement or repair may be a failure or a planned removal. Say which with "
                "{@words:WORD=failure} or {@words:WORD=suspension}.[[ If the ages are cumulative "
                "for each unit, give {@between}.||]]"
            ),
            places(unclear),
        )
    status = pl.col("status")
    last, first = pl.coalesce("lower", "last_working", "age"), pl.coalesce("upper", "age")
    return rows.with_columns(
        lower=pl.when(status == "left")
        .then(0.0)
        .when(status.is_in(["suspension", "end"]))
        .then(
            pl.coalesce(
                "last_working", "age", pl.when(pl.col("lower") > 0).then("lower"), "upper", "lower"
            )
        )
        .otherwise(last),
        upper=pl.when(status == "left")
        .then(pl.coalesce(first, "lower"))
        .when(status == "interval")
        .then(first)
        .when(status == "failure")
        .then(pl.when("stated").then(pl.coalesce(first, "lower")).otherwise(first)),
    )


def _drop_impossible_lives(rows: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    lower, upper, entry = pl.col("lower"), pl.col("upper"), pl.col("entry")
    ageless = (
        pl.when(pl.col("status") == "left")
        .then(upper.is_null())
        .otherwise(lower.is_null() & upper.is_null())
    )
    too_late = (entry > upper) | ((entry > lower) & ((lower > 0) | upper.is_null()))
    faults = [
        ("age", ageless, NO_AGE),
        (
            "age",
            (pl.col("status") == "interval") & ~(lower < upper).fill_null(False),
            N_("Left out {count:interval|intervals} with no lower and upper age."),
        ),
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
    return drop_impossible(rows, faults, notes)
