"""railrams analyze"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from railrams.cli import options
from railrams.cli.command import Result, analysis_command
from railrams.cli.running import Stage, check_output, writing
from railrams.language import N_
from railrams.studies.base.parsing import moment

if TYPE_CHECKING:
    from railrams.tables import ReadOptions


@analysis_command
def analyze(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH...", help="Files, workbooks or folders of the depot's tables."
        ),
    ],
    reading: "ReadOptions",
    stage: Stage,
    since: Annotated[
        str | None, typer.Option(metavar="DATE", help="Start observation here.")
    ] = None,
    until: Annotated[
        str | None, typer.Option(metavar="DATE", help="End observation with this day.")
    ] = None,
    speed: options.Speed = None,
    confidence: options.Confidence = 0.95,
    service_delay: Annotated[
        float, typer.Option(help="Minutes of delay that make a service failure.")
    ] = 5,
    mission_hours: Annotated[
        float | None, typer.Option(help="Give the reliability over this many hours.")
    ] = None,
    mission_distance: Annotated[
        float | None, typer.Option(help="Give the reliability over this distance.")
    ] = None,
    repair_within: Annotated[
        float, typer.Option(help="Hours allowed for a repair, for maintainability.")
    ] = 4,
    min_failures: Annotated[
        int, typer.Option(help="Failures needed before an age is recommended.")
    ] = 5,
    due_within: Annotated[
        float, typer.Option(help="List items within this fraction of their limit.")
    ] = 0.1,
    examination: Annotated[
        list[float] | None,
        typer.Option(
            metavar="DISTANCE", help="An existing examination interval to choose among. Repeatable."
        ),
    ] = None,
    min_reliability: Annotated[
        float | None, typer.Option(help="Also give the best age that this share of items reach.")
    ] = None,
    spacing: options.Spacing = "periodic",
    service_level: Annotated[
        float, typer.Option(help="The chance of not running out of spares.")
    ] = 0.95,
    exclude: options.Exclude = None,
    scales: options.Scales = None,
    tolerated_risk: Annotated[
        float,
        typer.Option(help="The share of items that may reach a failure that bears on safety."),
    ] = 0.01,
    examination_days: Annotated[
        float | None, typer.Option(help="Days between examinations, for the order of the due list.")
    ] = None,
    diagram: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A block diagram to evaluate on these records."),
    ] = None,
    flows: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A functional block diagram to draw.")
    ] = None,
    monthly: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LEVEL",
            help="Also give this level by month: depot, asset, unit, part, position, code or all.",
        ),
    ] = None,
    trust_blanks: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN",
            help="A blank means none in delay, effect, downtime or cost, or yes in chargeable. "
            "Repeatable.",
        ),
    ] = None,
    save_profile: options.SaveProfile = None,
    lives: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.csv",
            rich_help_panel="Output",
            help="Export every rebuilt life, to audit it.",
        ),
    ] = None,
) -> Result:
    """From a depot's files to indices, life models, replacement ages and the due list."""
    from railrams import fleet, tables
    from railrams.fleet.field_diagrams import train_diagram
    from railrams.fleet.settings import LEVELS
    from railrams.report.fleet.analysis_report import AnalysisReport
    from railrams.report.render.csv_export import write_csv
    from railrams.tables.exports.profiles import profile_text
    from railrams.tables.formats.toml_files import read_scales
    from railrams.tables.inputs.system_tables import read_flows
    from railrams.tables.reading.reader import refuse_problems

    if lives:
        check_output(lives, (".csv",), [*paths, *filter(None, (diagram, flows))])
    if save_profile:
        check_output(save_profile, (".toml",), [*filter(None, [scales])])
    levels = (*fleet.Settings.monthly, *(monthly or ()))
    settings = fleet.Settings(
        since=moment("since", since),
        until=moment("until", until),
        speed=speed,
        confidence=confidence,
        service_delay=service_delay,
        mission_hours=mission_hours,
        mission_distance=mission_distance,
        repair_within=repair_within,
        min_failures=min_failures,
        due_within=due_within,
        examinations=tuple(examination or ()),
        min_reliability=min_reliability,
        spacing=spacing,
        service_level=service_level,
        excluded=tuple(exclude or ()),
        scales=read_scales(scales),
        tolerated_risk=tolerated_risk,
        examination_days=examination_days,
        monthly=LEVELS if "all" in levels else levels,
        trust_blanks=tuple(trust_blanks or ()),
    )
    stage(N_("Reading the files"))
    # Strictness waits for the analysis, so that its problems are reported with the reader's.
    lenient = replace(reading, strict=False)
    read = tables.read_tables(paths, lenient)
    analysis = fleet.analyze(read, settings, stage)
    train = train_diagram(read, analysis, diagram, lenient)
    drawn = read_flows(flows, lenient.for_another_file())[0] if flows else ()
    if reading.strict:
        refuse_problems(analysis.notes)
    if lives:
        with writing(lives) as stream:
            write_csv(analysis.lives, stream)
    if save_profile and read.profile:
        with writing(save_profile) as stream:
            stream.write(profile_text(read.profile).encode())
    return Result(
        AnalysisReport(analysis, train=train, flows=drawn),
        analysis.sources,
        [*filter(None, (lives, save_profile))],
    )
