"""railrams rbd, allocate and fmea"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from railrams.cli.command import Result, analysis_command

if TYPE_CHECKING:
    from railrams.tables import ReadOptions


@analysis_command
def rbd(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table of blocks, or a network.")],
    reading: "ReadOptions",
    at: Annotated[
        float | None, typer.Option(metavar="HOURS", help="Give the reliability at this time.")
    ] = None,
    speed: Annotated[
        float | None, typer.Option(help="Mean speed, to give the distance to failure.")
    ] = None,
    distance_unit: Annotated[Literal["km", "mi"], typer.Option(help="The unit of --speed.")] = "km",
) -> Result:
    """Reliability, MTTF, availability and cut sets of a block diagram."""
    from railrams.checks import check_not_negative, check_positive
    from railrams.report.diagram_report import DiagramReport
    from railrams.report.quantities import unit_of
    from railrams.tables.diagrams import read_diagram

    check_positive(speed=speed)
    check_not_negative(at=at)
    diagram, tables = read_diagram(file, reading)
    unit = unit_of("distance", distance_unit)
    return Result(
        DiagramReport(diagram, at, speed, unit, tables.notes, tables.sources), tables.sources
    )


@analysis_command
def allocate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Subsystems and their weights.")],
    target: Annotated[float, typer.Option(metavar="MTBF", help="The train's MTBF, in hours.")],
    reading: "ReadOptions",
    sharing: Annotated[
        Literal["weights", "equal"], typer.Option(help="By weight (ARINC), or in equal shares.")
    ] = "weights",
) -> Result:
    """Share a train's MTBF target among its subsystems, and set their results beside it."""
    from railrams import system
    from railrams.report.allocation_report import AllocationReport
    from railrams.tables.system_tables import read_subsystems

    subsystems, tables = read_subsystems(file, reading)
    result = system.allocate(subsystems, target, sharing)
    return Result(AllocationReport(result, tables.notes, tables.sources), tables.sources)


@analysis_command
def fmea(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An FMEA worksheet.")],
    reading: "ReadOptions",
) -> Result:
    """Score, grade and rank the failure modes of a worksheet."""
    from railrams.report.fmea_report import FmeaReport
    from railrams.tables.worksheets import read_worksheet

    modes, tables = read_worksheet(file, reading)
    return Result(FmeaReport(modes, tables.notes, tables.sources), tables.sources)
