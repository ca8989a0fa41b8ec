"""The rows of a table of ages, each with its status."""

from dataclasses import replace

import polars as pl

from railrams.language import N_, Text
from railrams.notes import InputError, Note, info, problem, refusal, warning
from railrams.tables.cells import units, words
from railrams.tables.cells.text import key
from railrams.tables.matching.life_statuses import STATUSES
from railrams.tables.options import ReadOptions
from railrams.tables.reading.conversion import check_losses
from railrams.tables.reading.reader import Paths, read_tables, refuse_problems
from railrams.tables.schemas.lifetime_table import LIFETIMES
from railrams.tables.table_set import Source, Tables, places

_AGES = ("age", "lower", "upper", "entry")
# An unknown word on this many rows is the file's own word, and not a slip.
_HABITUAL_ROWS = 3
NO_NAME = "-"
# A single letter or a digit is more likely the name of a mode.
_NO_FAILURE = {
    word
    for word, to in words.STATUS.items()
    if to in ("suspension", "end") and not (word.isascii() and len(word) < 2)
}
_NO_FAILURE |= {"none", "nofailure", "없음", "고장없음"}


NO_AGE = N_("Left out {count:row|rows} with no age.")


def read_rows(
    paths: Paths, options: ReadOptions, by: str | None, *, unused_too: bool = False
) -> tuple[Tables, pl.DataFrame, list[Note]]:
    """Read the selected rows, each with a `status`, a `group` and its unit as `owner`."""
    for header, _glob in options.only:
        if any(key(header) in LIFETIMES.by_name[name].ranks for name in ("mode", *STATUSES)):
            template = N_(
                "{@only:{header}} would drop the items that did not fail that way.[[ Give "
                "{@by:mode} instead.||]]"
            )
            raise refusal("bad-option", template, header=header)
    by_file = by is not None and key(by) == "file"
    header = "" if by is None or by_file or is_mode_header(by) else by
    reading = replace(options, columns={**options.columns, "group": header}, strict=False)
    tables = read_tables(paths, reading, [LIFETIMES])
    notes = list(tables.notes)
    for note in notes:
        if (
            note.code == "unreadable-rows"
            and note.values["column"] in STATUSES
            and len(note.places) >= _HABITUAL_ROWS
        ):
            template = N_(
                "The status column has words that cannot be known, and leaving their rows out "
                "would bias the result."
            )
            raise InputError(problem("unknown-status", template), note)
    rows = tables.frames["lifetimes"].filter(
        "selected", pl.col("used").fill_null(True) | unused_too
    )
    hidden = tables.frames["lifetimes"].filter("selected", ~pl.col("used")).drop_nulls("age_hidden")
    if hidden.height and not unused_too:
        template = N_(
            "The age of {count:life is|lives is} hidden, so this table cannot give them. railrams "
            "analyze uses them, and its fit is the better one."
        )
        notes.append(warning("hidden-ages-left-out", template, count=hidden.height))
        if rows.is_empty():
            raise InputError(problem("no-lives", template, count=hidden.height))
    # A unit's end row often leaves its group blank.
    of_unit = pl.when(pl.col("unit").is_not_null()).then(pl.col("group").max().over("unit"))
    rows = _with_status(rows, tables, options, notes).with_columns(
        pl.col("count").fill_null(1),
        pl.col("entry").fill_null(0.0),
        group=pl.col("source") if by_file else pl.coalesce("group", of_unit, pl.lit(NO_NAME)),
    )
    # Two files may each have a unit 1; one file split in two has the same unit in both.
    owner = (
        pl.concat_str("group", pl.col("unit").fill_null(NO_NAME), separator=" / ")
        if by
        else pl.col("unit").fill_null(NO_NAME)
    )
    return tables, rows.with_columns(owner=owner), notes


def _check_layout(source: Source) -> None:
    statuses = [name for name in STATUSES if name in source.columns]
    if len(statuses) > 1:
        template = N_(
            "{source} has two status columns: {headers}. Leave one unread with {@columns:{name}=}. "
            "If they are counts, give each its own rows, with a count column."
        )
        headers = [source.columns[name] for name in statuses]
        raise refusal(
            "ambiguous-column", template, source=source.name, headers=headers, name=statuses[-1]
        )
    if statuses and key(source.columns.get("lower", "")) == "start":
        template = N_(
            'In {source}, "start" could be the age at entry or the age when last seen working. '
            "Give {@columns:entry=HEADER} {@columns:age=HEADER}, or rename it lower."
        )
        raise refusal("ambiguous-column", template, source=source.name)


def _with_status(
    rows: pl.DataFrame, tables: Tables, options: ReadOptions, notes: list[Note]
) -> pl.DataFrame:
    stated = [source.name for source in tables.sources if source.columns.keys() & set(STATUSES)]
    for source in tables.sources:
        _check_layout(source)
        if source.name not in stated and not source.columns.keys() & {"upper", "mode"}:
            template = N_(
                "{source} has no status column, so every row was taken as a failure. If items were "
                "still running, they must be listed too: name the column with "
                "{@columns:failed=HEADER}."
            )
            notes.append(
                (warning if source.ignored else info)("all-failed", template, source=source.name)
            )
    # With no status column, a mode such as "censored", or none at all, marks a suspension.
    running = sorted(
        mode for mode in rows["mode"].drop_nulls().unique() if key(mode) in _NO_FAILURE
    )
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
        status=pl.coalesce(*STATUSES, unstated.otherwise(by_mode.otherwise(pl.lit("failure")))),
        stated=pl.col("source").is_in(stated),
    )
    if rows.select((has_modes & ~pl.col("stated")).any()).item():
        template = N_("With no status column, a row is a suspension if its mode is: {words}.")
        notes.append(info("status-from-mode", template, words=[Text(N_("empty")), *running]))
    blank = rows.filter(pl.col("status").is_null())
    if blank.height:
        template = N_(
            "{count:row has|rows have} no status. Fill it in, or declare {@words:blank=suspension} "
            "or {@words:blank=failure}."
        )
        note = problem("no-status", template, places(blank), count=blank.height)
        if blank.height >= _HABITUAL_ROWS:
            raise InputError(note)
        notes.append(note)
    return rows.drop_nulls("status")


def drop_impossible(
    rows: pl.DataFrame, faults: list[tuple[str, pl.Expr, str]], notes: list[Note]
) -> pl.DataFrame:
    """Drop the rows that meet each of `faults`: a column, a condition and a note's template."""
    before = rows.height
    for column, condition, template in faults:
        if (bad := rows.filter(condition)).height:
            shown = column if bad[column].count() else None
            notes.append(problem("impossible-life", template, places(bad, shown), count=bad.height))
            rows = rows.filter(~condition.fill_null(False))
    check_losses("lifetimes", before - rows.height, before, notes)
    return rows


def age_unit(tables: Tables) -> str | None:
    """The unit that the headers give the ages. They are never converted, so several are refused."""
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


def is_mode_header(by: str) -> bool:
    return key(by) in LIFETIMES.by_name["mode"].ranks


def final_notes(tables: Tables, notes: list[Note], options: ReadOptions) -> tuple[Note, ...]:
    """The notes as the user is shown them. Under `strict`, any problem is raised instead."""
    if options.strict:
        refuse_problems(notes)
    return tables.in_users_terms(notes)
