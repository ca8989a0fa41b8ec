"""railrams rbd, fbd, allocate and fmea"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from railrams.cli import options
from railrams.cli.command import Result, analysis_command
from railrams.cli.running import check_output, writing
from railrams.language import N_
from railrams.notes import refusal

if TYPE_CHECKING:
    from railrams.tables import ReadOptions

_Svg = Annotated[
    Path | None, options.output_option("--svg", metavar="FILE.svg", help="Write the drawing alone.")
]


def _write_svg(path: Path, drawing: str) -> list[Path]:
    check_output(path, (".svg",))
    with writing(path) as stream:
        stream.write(drawing.encode(errors="replace"))
    return [path]


@analysis_command
def rbd(
    reading: "ReadOptions",
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A table of blocks, or a network.")
    ] = None,
    records: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH",
            help="The depot's tables, for field estimates. With no FILE, their bill is in series.",
        ),
    ] = None,
    asset: Annotated[
        str | None, typer.Option(help="The asset, or type, whose bill is taken in series.")
    ] = None,
    exclude: options.Exclude = None,
    at: Annotated[
        float | None, typer.Option(metavar="HOURS", help="Give the reliability at this time.")
    ] = None,
    speed: options.Speed = None,
    distance_unit: Annotated[
        Literal["km", "mi"] | None, typer.Option(help="The unit of --speed.")
    ] = None,
    svg: _Svg = None,
) -> Result:
    """Reliability, MTTF, availability and cut sets of a block diagram."""
    from railrams.checks import check_not_negative, check_positive
    from railrams.fleet import Settings
    from railrams.fleet.field_diagrams import evaluated_diagram
    from railrams.report.render.quantities import unit_of
    from railrams.report.system.diagram_drawing import draw
    from railrams.report.system.diagram_report import DiagramReport

    check_positive(speed=speed)
    check_not_negative(at=at)
    if not (file or records):
        raise refusal("bad-option", N_("Give a diagram, or the depot's files with {@records}."))
    if file and (asset or exclude):
        raise refusal(
            "bad-option",
            N_("{@asset} and {@excluded} are for the bill in series: give no diagram."),
        )
    settings = Settings(speed=speed, excluded=tuple(exclude or ()))
    options = replace(reading, distance_unit=distance_unit)
    diagram, tables = evaluated_diagram(file, records, options, settings, asset)
    unit = unit_of("distance", tables.distance_unit)
    report = DiagramReport(diagram, at, speed, unit, tables.notes, tables.sources)
    return Result(report, tables.sources, _write_svg(svg, draw(diagram.top)) if svg else [])


@analysis_command
def fbd(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table of flows: from, to, flow.")],
    reading: "ReadOptions",
    svg: _Svg = None,
) -> Result:
    """Draw a functional block diagram: what feeds what."""
    from railrams.report.system.flow_drawing import draw_flows
    from railrams.report.system.flow_report import FlowReport
    from railrams.tables.inputs.system_tables import read_flows

    flows, tables = read_flows(file, reading)
    drawing = draw_flows(flows)
    report = FlowReport(flows, tables.notes, tables.sources)
    return Result(report, tables.sources, _write_svg(svg, drawing) if svg else [])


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
    from railrams.report.system.allocation_report import AllocationReport
    from railrams.tables.inputs.system_tables import read_subsystems

    subsystems, tables = read_subsystems(file, reading, sharing)
    result = system.allocate(subsystems, target, sharing)
    return Result(AllocationReport(result, tables.notes, tables.sources), tables.sources)


@analysis_command
def fmea(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An FMEA worksheet.")],
    reading: "ReadOptions",
    scales: options.Scales = None,
    mission_hours: Annotated[
        float | None, typer.Option(help="The hours that criticality numbers are for.")
    ] = None,
) -> Result:
    """Score, grade and rank the failure modes of a worksheet."""
    from railrams.report.system.fmea_report import FmeaReport
    from railrams.tables.formats.toml_files import read_scales
    from railrams.tables.inputs.fmea_worksheet import read_worksheet

    chosen = read_scales(scales)
    modes, tables = read_worksheet(file, reading, chosen, mission_hours)
    return Result(FmeaReport(modes, chosen, tables.notes, tables.sources), tables.sources)
