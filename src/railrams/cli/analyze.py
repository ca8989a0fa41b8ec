"""railrams analyze"""

from pathlib import Path
from typing import Annotated

import typer

from railrams.cli import options as shared
from railrams.cli.running import check_output, print_json, progress, running, write_reports, writing
from railrams.language import N_


def analyze(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH...", help="Files, workbooks or folders of the depot's tables."
        ),
    ],
    since: Annotated[
        str | None, typer.Option(metavar="DATE", help="Start observation here.")
    ] = None,
    until: Annotated[
        str | None, typer.Option(metavar="DATE", help="End observation with this day.")
    ] = None,
    speed: Annotated[
        float | None, typer.Option(help="Mean speed, to turn distance into hours.")
    ] = None,
    confidence: shared.Confidence = 0.95,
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
    least_failures: Annotated[
        int, typer.Option(help="Failures needed before an age is recommended.")
    ] = 5,
    due_within: Annotated[
        float, typer.Option(help="List items within this fraction of their limit.")
    ] = 0.1,
    monthly: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LEVEL",
            help="Also give this level by month: asset, unit, part, position, code or all.",
        ),
    ] = None,
    column: shared.Columns = None,
    only: shared.Only = None,
    table: shared.TableNames = None,
    word: shared.Words = None,
    date_order: shared.DateOrder = None,
    decimal: shared.Decimal = None,
    encoding: shared.Encoding = None,
    distance_unit: shared.DistanceUnit = None,
    duplicates: shared.Duplicates = "auto",
    strict: shared.Strict = False,
    out: shared.Out = None,
    lives: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.csv",
            rich_help_panel="Output",
            help="Export every rebuilt life, to audit it.",
        ),
    ] = None,
    as_json: shared.Json = False,
    lang: shared.Language = "en",
) -> None:
    """From a depot's files to indices, life models, replacement ages and the due list."""
    from railrams import fleet, tables
    from railrams.cli.terminal import print_summary
    from railrams.fleet.settings import LEVELS
    from railrams.report.analysis_document import analysis_document
    from railrams.report.analysis_sheets import analysis_sheets
    from railrams.report.csv_export import write_csv
    from railrams.report.json_output import analysis_json
    from railrams.tables.reader import refuse_problems

    with running(lang):
        reports = out or []
        for path in reports:
            check_output(path, (".html", ".xlsx"), paths)
        if lives:
            check_output(lives, (".csv",), paths)
        levels = (*fleet.Settings.monthly, *(monthly or ()))
        settings = fleet.Settings(
            since=shared.moment("--since", since),
            until=shared.moment("--until", until),
            speed=speed,
            confidence=confidence,
            service_delay=service_delay,
            mission_hours=mission_hours,
            mission_distance=mission_distance,
            repair_within=repair_within,
            least_failures=least_failures,
            due_within=due_within,
            monthly=LEVELS if "all" in levels else levels,
        )
        reading = tables.ReadOptions(
            columns=dict(shared.pairs("--column", column)),
            only=shared.pairs("--only", only),
            tables=dict(shared.pairs("--table", table)),
            words=dict(shared.pairs("--word", word)),
            date_order=date_order,
            decimal=decimal,
            encoding=encoding,
            distance_unit=distance_unit,
            duplicates=duplicates,
        )
        with progress() as stage:
            stage(N_("Reading the files"))
            analysis = fleet.analyze(tables.read_tables(paths, reading), settings, stage)
            if strict:
                refuse_problems(analysis.notes)
            document = analysis_document(analysis, brief=not reports)
            write_reports(reports, document, lambda: analysis_sheets(analysis), stage)
            if lives:
                with writing(lives) as stream:
                    write_csv(analysis.lives, stream)
        if as_json:
            print_json(analysis_json(analysis))
        else:
            print_summary(document, [*reports, lives] if lives else reports)
