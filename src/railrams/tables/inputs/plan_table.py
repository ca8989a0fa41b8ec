"""A user's own table of accept and reject times."""

from math import inf
from pathlib import Path

from railrams.demonstration import TablePlan
from railrams.demonstration.design import MOST_FAILURES
from railrams.language import N_
from railrams.notes import refusal
from railrams.tables import size_limits
from railrams.tables.options import ReadOptions
from railrams.tables.reading.reader import read_tables, refuse_problems
from railrams.tables.schemas.schema import Column, Table

PLAN = Table(
    "plan",
    "시험계획",
    N_("A row for each count of failures from 0."),
    (
        Column("failures", "count", "number of failures, r, 고장건수, 고장수", "", required=True),
        Column(
            "reject",
            "number",
            "reject at or before, reject time, 불합격, 불합격선",
            "",
            blanks=("any", "항상"),
        ),
        Column(
            "accept",
            "number",
            "accept at or after, accept time, boundary, 합격, 합격선, 경계선",
            "",
        ),
        Column("plan", "name", "name, 시험계획", ""),
    ),
    one_of=("accept",),
)


def read_plan(
    path: Path,
    ratio: float | None,
    name: str | None = None,
    *,
    in_upper: bool = False,
    options: ReadOptions | None = None,
) -> TablePlan:
    """Read a test plan from a table. `name` picks among several plans in it.

    Times are multiples of the lower MTBF or, with `in_upper`, of the upper one. The first count
    with no accept time rejects at any time.
    """
    if ratio is None:
        raise refusal(
            "bad-option", N_("A plan from a file needs {@ratio}, the upper MTBF over the lower.")
        )
    if path.is_dir():
        raise refusal(
            "bad-option", N_("A plan is one file, and {name} is a folder."), name=path.name
        )
    tables = read_tables(path, options, [PLAN])
    refuse_problems(tables.notes, N_("A plan must be read whole."))
    rows = tables.frames["plan"].sort("failures")
    for source in tables.sources:
        if source.ignored and "reject" not in source.columns:
            template = N_(
                '{source} has no column "reject", but has: {names}. Rename or remove them.'
            )
            raise refusal("bad-plan", template, source=path.name, names=source.ignored)
    title = path.name
    if name and rows["plan"].count():
        title = f"{name} ({path.name})"
        rows = rows.filter(rows["plan"].str.to_uppercase() == name.upper())
    size_limits.check(path.name, rows.height, 3 * MOST_FAILURES["sequential"], N_("rows"))
    size = rows["accept"].count()
    if (
        not size
        or rows["failures"].to_list() != list(range(rows.height))
        or rows["accept"].head(size).null_count()
        or rows.height > size + 1
    ):
        template = N_(
            "{source} must have one row for each count of failures from 0, each with its accept "
            "time but perhaps the last. If it holds several plans, name one."
        )
        raise refusal("bad-plan", template, source=path.name)
    if rows.height > size and (rows["reject"][size] or inf) < rows["accept"][size - 1]:
        template = N_(
            "The last row of {source} rejects only up to a time before the plan's end. Give it "
            "an accept time, or write any for its reject time."
        )
        raise refusal("bad-plan", template, source=path.name)
    scale = ratio if in_upper else 1.0
    accept, reject = (rows[column].head(size) * scale for column in ("accept", "reject"))
    return TablePlan(name=title, ratio=ratio, accept=accept.to_list(), reject=reject.to_list())
