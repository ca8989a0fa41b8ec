"""railrams spares"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from railrams.cli.analyses import model_options
from railrams.cli.command import Result, analysis_command
from railrams.language import N_
from railrams.notes import refusal

if TYPE_CHECKING:
    from railrams.tables import ReadOptions


@analysis_command
def spares(
    reading: "ReadOptions",
    units: model_options.UnitOptions,
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]",
            help="Lifetimes, whose suspensions are the items now fitted; or just their ages.",
        ),
    ] = None,
    weibull: model_options.Weibulls = None,
    model: model_options.Models = None,
    distribution: model_options.FittedAs = "weibull",
    fitted: Annotated[
        int | None, typer.Option(help="Instead of FILE: this many items, all of --age.")
    ] = None,
    age: Annotated[float, typer.Option(help="Their age.")] = 0,
    interval: Annotated[
        float | None,
        typer.Option(help="The replacement interval. Without one, items run to failure."),
    ] = None,
    policy: Annotated[
        Literal["age", "block"], typer.Option(help="How the interval is counted.")
    ] = "age",
    next_block: Annotated[
        float | None, typer.Option(help="The use until the next block replacement.")
    ] = None,
    months: Annotated[int, typer.Option(help="How far to look ahead.")] = 12,
    lead_time: Annotated[
        float | None, typer.Option(metavar="DAYS", help="From order to delivery.")
    ] = None,
    service_level: Annotated[float, typer.Option(help="The chance of not running out.")] = 0.95,
    stock: Annotated[int | None, typer.Option(help="Spares in hand.")] = None,
) -> Result:
    """How many spares the fitted items will need, and when to order."""
    from railrams.life import Lifetimes
    from railrams.policy.replacement.policy_comparison import LifeModel, model_from_lives
    from railrams.studies.life_models import stated_model
    from railrams.studies.spares import spares_report
    from railrams.tables.inputs.life_records import read_fitted

    stated, count = stated_model(weibull, model)
    life, count = LifeModel(stated), fitted or count
    if file and fitted is None and not age:
        records, now = read_fitted(file, reading, only_ages=stated is not None)
        life = life if stated else model_from_lives(records.lives, distribution)
        notes, sources, known = (
            [*records.notes, *life.cautions],
            records.sources,
            units.resolved(records.unit),
        )
    elif stated and count and not file:
        now, notes, sources, known = (
            Lifetimes([age], [False], [count]),
            [],
            (),
            units.resolved(None),
        )
    else:
        raise refusal(
            "bad-option", N_("Give a FILE of the items' ages, or else {@weibull} and {@fitted}.")
        )
    planned = {"interval": interval, "policy": policy, "next_block": next_block, "months": months}
    stocked = {"lead_time_days": lead_time, "service_level": service_level, "stock": stock}
    return Result(spares_report(life, now, known, notes, sources, **planned, **stocked), sources)
