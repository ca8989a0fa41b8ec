"""railrams inspect"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from railrams.cli import options
from railrams.cli.command import Result, analysis_command
from railrams.language import N_
from railrams.notes import refusal

if TYPE_CHECKING:
    from railrams.tables import ReadOptions


def _in(panel: str, text: str) -> Any:
    return typer.Option(rich_help_panel=panel, help=text)


_RATES, _COSTS, _TIMES = "Rates, or the counts to infer them from", "Costs", "Downtimes"


@analysis_command
def inspect(
    reading: "ReadOptions",
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="Kinds of equipment that share --budget."),
    ] = None,
    defect_rate: Annotated[
        float | None, _in(_RATES, "How often a sound item develops a defect.")
    ] = None,
    failure_rate: Annotated[
        float | None, _in(_RATES, "How fast a defect becomes a failure.")
    ] = None,
    failures: Annotated[float | None, _in(_RATES, "Failures seen.")] = None,
    defects: Annotated[float | None, _in(_RATES, "Defects found by inspection.")] = None,
    exposure: Annotated[
        float | None, _in(_RATES, "Items times the time that they were watched.")
    ] = None,
    inspections: Annotated[
        float | None, _in(_RATES, "Inspections made, instead of --current-interval.")
    ] = None,
    preventive_cost: Annotated[
        float | None, _in(_COSTS, "An inspection that finds nothing.")
    ] = None,
    corrective_cost: Annotated[
        float | None, _in(_COSTS, "One that finds a defect, with its mending.")
    ] = None,
    failure_cost: Annotated[float | None, _in(_COSTS, "The whole cost of a failure.")] = None,
    repair_cost: Annotated[
        float, _in(_COSTS, "The part of that which is spending, not interruption.")
    ] = 0,
    outage_cost: Annotated[float, _in(_COSTS, "For each unit of time failed.")] = 0,
    planned_outage_cost: Annotated[
        float, _in(_COSTS, "For each unit of time under planned work.")
    ] = 0,
    preventive_time: Annotated[float, _in(_TIMES, "Of an inspection that finds nothing.")] = 0,
    corrective_time: Annotated[float, _in(_TIMES, "Of one that finds a defect.")] = 0,
    repair_time: Annotated[float, _in(_TIMES, "Of a failure.")] = 0,
    spacing: options.Spacing = "periodic",
    policy: options.Policy = "block",
    current_interval: Annotated[
        float | None, typer.Option(help="The interval now in force.")
    ] = None,
    min_availability: Annotated[
        float | None, typer.Option(help="The least share of the time in service.")
    ] = None,
    budget: Annotated[
        float | None, typer.Option(help="The most to spend in a unit of time, on all of FILE.")
    ] = None,
    unit: Annotated[str, typer.Option(help="A name for the unit of time, such as years.")] = "",
    confidence: options.Confidence = 0.95,
) -> Result:
    """How often to inspect. Give all rates, times and intervals in one unit of time."""
    from railrams.policy import share_budget
    from railrams.report.policy.inspection_report import BudgetReport
    from railrams.studies.inspection import InspectionQuestion
    from railrams.tables.inputs.equipment_table import read_equipment

    question = InspectionQuestion(
        *(defect_rate, failure_rate, failures, defects, exposure, inspections),
        *(
            preventive_cost,
            corrective_cost,
            failure_cost,
            repair_cost,
            outage_cost,
            planned_outage_cost,
        ),
        *(preventive_time, corrective_time, repair_time, current_interval),
    )
    if not file and budget is None:
        return Result(question.report(spacing, policy, min_availability, unit, confidence))
    if file is None or budget is None or question != InspectionQuestion():
        raise refusal(
            "bad-option", N_("{@budget} takes a FILE, which holds every rate, cost and time.")
        )
    equipment, tables = read_equipment(file, reading, spacing, policy)
    report = BudgetReport(share_budget(equipment, budget, min_availability), tables, unit)
    return Result(report, tables.sources)
