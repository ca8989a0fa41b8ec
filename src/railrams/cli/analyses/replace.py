"""railrams replace"""

import re
from math import prod
from typing import TYPE_CHECKING, Annotated, Any

import typer

from railrams.cli import options
from railrams.cli.analyses import model_options
from railrams.cli.command import Result, analysis_command
from railrams.language import N_
from railrams.notes import refusal
from railrams.studies.arguments import numbers

if TYPE_CHECKING:
    from railrams.tables import ReadOptions


def _cost(**settings: Any) -> Any:
    return typer.Option(rich_help_panel="Costs", **settings)


@analysis_command
def replace(
    reading: "ReadOptions",
    units: model_options.UnitOptions,
    file: model_options.File = None,
    weibull: model_options.Weibulls = None,
    model: model_options.Models = None,
    distribution: model_options.FittedAs = "weibull",
    by: options.By = None,
    fitted: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[GROUP=]NUMBER", help="The number in service, for the fleet or a group."
        ),
    ] = None,
    oldest: Annotated[
        float | None, typer.Option(metavar="AGE", help="The oldest age behind given parameters.")
    ] = None,
    preventive_cost: Annotated[
        float | None, _cost(help="The whole cost of a planned replacement.")
    ] = None,
    failure_cost: Annotated[float | None, _cost(help="The whole cost of a failure.")] = None,
    preventive_item: Annotated[
        list[str] | None, _cost(metavar="NAME=AMOUNT", help="Or build it up: labour=2x1x21000.")
    ] = None,
    failure_item: Annotated[
        list[str] | None, _cost(metavar="NAME=AMOUNT", help="The same for a failure.")
    ] = None,
    repair_cost: Annotated[
        float | None, _cost(help="The cost of a failure under minimal repair, if different.")
    ] = None,
    policy: options.Policy = "age",
    current_interval: Annotated[
        float | None, typer.Option(help="The interval now in force.")
    ] = None,
    min_reliability: Annotated[
        float | None, typer.Option(help="The least share of items that must reach the interval.")
    ] = None,
    examination: Annotated[
        list[float] | None,
        typer.Option(
            metavar="INTERVAL", help="An existing examination to choose among. Repeatable."
        ),
    ] = None,
    confidence: options.Confidence = 0.95,
) -> Result:
    """When to replace a part, and under which policy."""
    from railrams.checks import check_positive
    from railrams.policy.replacement.policy_comparison import (
        LifeModel,
        model_from_lives,
        study_replacement,
    )
    from railrams.report.policy.replacement_report import ReplacementReport
    from railrams.studies.life_models import stated_model
    from railrams.tables.inputs.life_records import read_lifetimes

    items = _items("--preventive-item", preventive_item), _items("--failure-item", failure_item)
    costs = (
        _total("preventive", preventive_cost, items[0]),
        _total("failure", failure_cost, items[1]),
    )
    stated, count = stated_model(weibull, model)
    if (stated is None) == (file is None):
        raise refusal(
            "bad-option", N_("Give the life model once: as FILE, or with {@weibull} or {@model}.")
        )
    in_service = {
        name: numbers("--fitted", text, 1)[0]
        for name, _equals, text in (each.rpartition("=") for each in fitted or ())
    }
    if any(in_service) and not (file and by):
        raise refusal("bad-option", N_("{@fitted} needs groups: give {@by}."))
    count = sum(in_service.values()) if in_service else count
    check_positive(fitted=count)
    life, records = LifeModel(stated, oldest=oldest), None
    if file:
        records = read_lifetimes(file, reading, by)
        life = model_from_lives(
            records.lives,
            distribution,
            records.groups,
            None if "" in in_service else in_service,
            confidence,
        )
    study = study_replacement(
        life,
        policy,
        *costs,
        repair_cost=repair_cost,
        current_interval=current_interval,
        min_reliability=min_reliability,
        examinations=examination or (),
    )
    notes, sources = (records.notes, records.sources) if records else ((), ())
    return Result(
        ReplacementReport(
            study, units.resolved(records.unit if records else None), count, items, notes, sources
        ),
        sources,
    )


def _items(option: str, given: list[str] | None) -> dict[str, float]:
    from railrams.checks import check_not_negative

    items: dict[str, float] = {}
    for name, text in options.pairs(option, given):
        amount = prod(numbers(option, factor, 1)[0] for factor in re.split("[x×*]", text))
        check_not_negative(item=amount)
        items[name] = items.get(name, 0) + amount
    return items


def _total(kind: str, total: float | None, items: dict[str, float]) -> float:
    if (total is None) != bool(items):
        raise refusal(
            "bad-option",
            N_("Give either --{kind}-cost, or its parts with --{kind}-item."),
            kind=kind,
        )
    return sum(items.values()) if total is None else total
