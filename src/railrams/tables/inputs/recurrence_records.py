"""A table of ages to the recurrences of repairable units."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railrams.language import N_
from railrams.life.recurrent.recurrences import Recurrences
from railrams.notes import Note, refusal, warning
from railrams.tables import size_limits
from railrams.tables.inputs.life_rows import (
    NO_AGE,
    NO_NAME,
    age_unit,
    drop_impossible,
    final_notes,
    is_mode_header,
    read_rows,
)
from railrams.tables.options import ReadOptions
from railrams.tables.reading.reader import Paths
from railrams.tables.table_set import Source, places


@dataclass(frozen=True)
class RecurrenceRecords:
    """The recurrences of each group, or of the one group None."""

    groups: dict[str | None, Recurrences]
    unit: str | None
    sources: tuple[Source, ...]
    notes: tuple[Note, ...]


def read_recurrences(
    paths: Paths, options: ReadOptions | None = None, by: str | None = None
) -> RecurrenceRecords:
    r"""Read a table of the repeated failures of repairable units, ready for `trend`.

    It has a row for each event, with the `unit` and its cumulative `age` then. Rows with the status
    `start` and `end` say between which ages each unit was watched.

    Args:
        paths: A file, a folder or a wildcard, or several of them.
        options: What the files cannot tell for themselves, such as the order of day and month.
        by: A header to group the units by, `file` for a group from each file, or `mode` for a group
            from each failure mode.

    Returns:
        A record with `groups`, the `unit` that the header names, `sources` and `notes`. `groups`
        holds the `Recurrences` of each group by its name, or of all the units under None.

    Example:
        >>> from railrams import read_recurrences
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     file = Path(folder, "compressors.csv")
        ...     _ = file.write_text("unit,age,status\nT1,300,failure\nT1,900,end\nT2,800,end\n")
        ...     fleet = read_recurrences(file).groups[None]
        >>> fleet.names, fleet.age.tolist(), fleet.end.tolist()
        (['T1', 'T2'], [300.0], [900.0, 800.0])
    """
    options = options or ReadOptions()
    tables, rows, notes = read_rows(paths, options, by)
    if rows.is_empty():
        raise refusal("no-lives", N_("The file holds no lives."))
    if by and is_mode_header(by):
        # Every unit was watched for every mode, until its last event of any mode if it has no end.
        event = pl.col("status").is_in(["failure", "repair"])
        ends = rows.filter(event, event.or_(pl.col("status") == "start").all().over("owner"))
        ends = (
            ends.sort("age")
            .unique("owner", keep="last")
            .with_columns(status=pl.lit("end"), count=pl.lit(1, pl.Int64))
        )
        mode = pl.col("mode").fill_null(NO_NAME)
        modes = rows.filter(event).select(mode)["mode"].unique().sort()
        parts = {name: pl.concat([rows.filter(~event | (mode == name)), ends]) for name in modes}
    else:
        parts = {
            name if by else None: part
            for (name,), part in sorted(rows.partition_by("group", as_dict=True).items())
        }
    groups = {name: recurrences_of(part, notes) for name, part in parts.items()}
    return RecurrenceRecords(
        groups, age_unit(tables), tables.sources, final_notes(tables, notes, options)
    )


def recurrences_of(rows: pl.DataFrame, notes: list[Note]) -> Recurrences:
    """Build the recurrences from the rows that `read_rows` gave, less any that are impossible."""
    age, status = pl.col("age"), pl.col("status")
    event = status.is_in(["failure", "repair"])
    start = pl.max_horizontal(age.filter(status == "start").min(), pl.col("entry").max()).over(
        "owner"
    )
    end = age.filter(status.is_in(["end", "suspension"])).max().over("owner")
    faults = [
        ("age", age.is_null() | status.is_in(["left", "interval"]), NO_AGE),
        (
            "age",
            event & ((age <= pl.col("start")) | (age > pl.col("end"))),
            N_("Left out {count:event|events} at or before the unit's start, or after its end."),
        ),
    ]
    rows = drop_impossible(_one_watch_each(rows).with_columns(start=start, end=end), faults, notes)
    events, units_ = rows.filter(event), rows.unique("owner").sort("owner")
    if (endless := units_.filter(pl.col("end").is_null())).height:
        template = N_(
            "{count:unit has|units have} no end row, and count as watched until the last event. "
            "If they ran on, add a row with the status end."
        )
        notes.append(warning("no-end", template, count=endless.height))
    counts = events["count"].to_numpy()
    size_limits.check("lifetimes", counts.sum(), size_limits.ROWS, N_("rows"))
    return Recurrences(
        np.repeat(events["age"].to_numpy(), counts),
        np.repeat(events["owner"].to_numpy(), counts),
        dict(units_.select("owner", "end").rows()),
        dict(units_.select("owner", "start").rows()),
    )


def _one_watch_each(rows: pl.DataFrame) -> pl.DataFrame:
    """Give each unit one start and one end. A lone end row with a count is that many units."""
    edge = pl.col("status").replace("suspension", "end")
    several = (edge == "end") & (pl.len().over("owner") == 1) & (pl.col("count") > 1)
    size_limits.check(
        "lifetimes", int(rows.filter(several)["count"].sum()), size_limits.ROWS, N_("rows")
    )
    copies = rows.filter(several).with_columns(count=pl.int_ranges("count")).explode("count")
    copies = copies.with_columns(
        owner=pl.format("{} #{}", "owner", "count"), count=pl.lit(1, pl.Int64)
    )
    rows = pl.concat([rows.filter(~several), copies])
    repeated = rows.filter(
        edge.is_in(["start", "end"]), pl.col("count").sum().over("owner", edge) > 1
    )
    if repeated.height:
        template = N_(
            "A unit has several start or end rows. Name each unit, and each separate watch, in a "
            "unit column."
        )
        raise refusal("several-ends", template, places(repeated))
    return rows
