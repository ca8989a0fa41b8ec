"""railrams bom and code"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from railrams.cli import options
from railrams.cli.command import Result, analysis_command
from railrams.language import N_

if TYPE_CHECKING:
    from railrams.tables import ReadOptions


@analysis_command
def bom(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH...", help="The bill, and perhaps rules and the depot's history."
        ),
    ],
    reading: "ReadOptions",
    speed: options.Speed = None,
    exclude: options.Exclude = None,
) -> Result:
    """Check a bill of materials, derive its trees, and roll the indices up along them."""
    from railrams import fleet, tables
    from railrams.report.fleet.bill_report import BillReport
    from railrams.tables.reading.reader import refuse_problems

    read = tables.read_tables(paths, reading)
    views = fleet.bill_views(read, fleet.Settings(speed=speed, excluded=tuple(exclude or ())))
    if reading.strict:
        refuse_problems(views.notes)
    return Result(BillReport(views), read.sources)


@analysis_command
def code(
    codes: Annotated[
        list[str], typer.Argument(metavar="CODE...", help="Codes; or with --compose, six segments.")
    ],
    reading: "ReadOptions",
    compose: Annotated[bool, typer.Option("--compose", help="Put a code together.")] = False,
    segments: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your list of codes, in place of the starter's."),
    ] = None,
) -> Result:
    """Compose, check and explain six-segment failure codes."""
    from railrams.notes import InputError, info
    from railrams.report.system.code_report import CodeReport
    from railrams.sample.starter_set import starter_segments
    from railrams.system import FailureCode
    from railrams.tables import Tables, read_tables
    from railrams.tables.bom.code_lists import code_list, meanings
    from railrams.tables.schemas.structure_tables import SEGMENTS

    if segments:
        read = read_tables(segments, reading, [SEGMENTS])
    else:
        note = info(
            "starter-codes", N_("The meanings are the starter set's. Give yours with {@segments}.")
        )
        read = Tables({"segments": starter_segments().drop("chargeable")}, notes=(note,))
    notes = list(read.notes)
    known = meanings(code_list(read["segments"].filter("selected"), notes))
    found = (
        [FailureCode.compose(*codes)] if compose else [FailureCode.parse(each) for each in codes]
    )
    if faults := [fault for each in found for fault in each.faults(known)]:
        raise InputError(*faults, *(note for note in notes if note.level == "problem"))
    return Result(CodeReport(found, known, notes), read.sources)
