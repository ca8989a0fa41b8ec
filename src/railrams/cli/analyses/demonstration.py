"""railrams plan, demonstrate and terms"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from railrams.cli import options
from railrams.cli.analyses.plan_options import PlanOptions
from railrams.cli.command import Result, analysis_command
from railrams.cli.running import running, write_new
from railrams.language import N_
from railrams.notes import refusal

if TYPE_CHECKING:
    from railrams.tables import ReadOptions

Lower = Annotated[
    float | None, typer.Option(help="The lower MTBF, which the buyer wants to rule out.")
]


@analysis_command
def plan(
    wanted: PlanOptions,
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A standard plan, I-D to XVII-D.")
    ] = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Set the five kinds side by side.")
    ] = False,
    lower: Lower = None,
    unit: Annotated[
        Literal["km", "mi", "hours"] | None, typer.Option(help="The unit of --lower.")
    ] = None,
    fleet_per_month: Annotated[
        float | None,
        typer.Option(help="What the fleet runs in a month, to give lengths in months."),
    ] = None,
) -> Result:
    """Look up or design a demonstration test, with its true risks."""
    from railrams.checks import check_positive
    from railrams.report.demonstration.plan_report import ComparisonReport, PlanReport, Scale
    from railrams.report.render.quantities import unit_of

    check_positive(fleet_per_month=fleet_per_month)
    if fleet_per_month and lower is None:
        raise refusal(
            "bad-option", N_("A length in hours or distance needs the lower MTBF: give {@lower}.")
        )
    in_hours = unit in (None, "hours")
    scale = Scale(
        lower, unit_of("hours" if in_hours else "distance", unit) if unit else "", fleet_per_month
    )
    request = wanted.request(name)
    if compare:
        return Result(ComparisonReport(request.each_kind(lower), scale))
    found = request.plan(lower, in_hours=in_hours)
    return Result(PlanReport(found, scale, request.cautions(found)))


@analysis_command
def demonstrate(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Period totals, or a log with its meter readings."),
    ],
    reading: "ReadOptions",
    wanted: PlanOptions,
    terms: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The agreed terms, which hold the plan and the lower MTBF."
        ),
    ] = None,
    lower: Lower = None,
    plan: Annotated[
        str | None, typer.Option(metavar="NAME", help="A standard plan, I-D to XVII-D.")
    ] = None,
    measure: Annotated[
        Literal["mdbf", "mdbsf", "mtbf", "mtbsf"] | None,
        typer.Option(help="By default all chargeable failures, by distance if there is one."),
    ] = None,
    speed: Annotated[
        float | None, typer.Option(help="Mean speed, to turn distance into hours.")
    ] = None,
    confidence: Annotated[float, typer.Option(help="Of each one-sided bound.")] = 0.9,
    since: Annotated[
        str | None, typer.Option(metavar="DATE", help="The test's start, if there are no terms.")
    ] = None,
    until: Annotated[
        str | None, typer.Option(metavar="DATE", help="Judge the records up to this day.")
    ] = None,
) -> Result:
    """The verdict of a demonstration test, so far."""
    from railrams import tables
    from railrams.fleet.demonstration.verdict import demonstrate
    from railrams.report.demonstration.verdict_report import DemonstrationReport
    from railrams.tables.inputs.terms import Terms, read_terms
    from railrams.tables.reading.reader import refuse_problems

    if terms and (lower, plan, measure, since, wanted) == (None, None, None, None, PlanOptions()):
        agreed = read_terms(terms)
    elif lower is not None and not terms:
        agreed = Terms(lower, wanted.request(plan), measure, start=options.moment("--since", since))
    else:
        raise refusal("bad-option", N_("Give either {@terms}, or {@lower} and a plan."))
    unit: Literal["km", "mi"] | None = (
        "km" if agreed.unit == "km" else "mi" if agreed.unit == "mi" else None
    )
    read = tables.read_tables(paths, replace(reading, distance_unit=unit))
    test = demonstrate(read, agreed, speed, confidence, options.moment("--until", until))
    if reading.strict:
        refuse_problems(test.notes)
    return Result(DemonstrationReport(test), test.sources)


def terms(
    path: Annotated[Path, typer.Argument(metavar="FILE.toml", help="Where to write it.")],
    lang: options.Language = "en",
) -> None:
    """Write a blank form for the terms of a demonstration test."""
    from railrams.tables.inputs.terms import blank_terms

    with running(lang):
        write_new(path, ".toml", lambda stream: stream.write(blank_terms().encode()))
