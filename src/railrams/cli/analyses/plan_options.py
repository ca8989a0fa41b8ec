"""The options by which `plan` and `demonstrate` are given a test plan."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from railrams.language import N_
from railrams.notes import refusal

if TYPE_CHECKING:
    from railrams.demonstration.plan_request import PlanRequest


def _plan(text: str, **settings: Any) -> Any:
    return typer.Option(
        rich_help_panel="The plan, unless it is a standard one", help=text, **settings
    )


@dataclass(frozen=True)
class PlanOptions:
    kind: Annotated[
        Literal["fixed", "sequential", "combined", "all-equipment", "assurance"] | None,
        _plan("The kind of test."),
    ] = None
    alpha: Annotated[float | None, _plan("The supplier's risk, such as 0.1.")] = None
    beta: Annotated[float | None, _plan("The buyer's risk.")] = None
    ratio: Annotated[float | None, _plan("The upper MTBF over the lower.")] = None
    length: Annotated[float | None, _plan("A set length, in lower MTBFs.")] = None
    duration: Annotated[float | None, _plan("The same, in the unit of --lower.")] = None
    units: Annotated[int | None, _plan("All-equipment: the units in the lot.")] = None
    unit_hours: Annotated[float | None, _plan("Hours for each of them. By default 50.")] = None
    run: Annotated[float | None, _plan("Assurance: the run with no failure.")] = None
    window: Annotated[float | None, _plan("The window for it. By default twice the run.")] = None
    pass_probability: Annotated[
        float | None, _plan("Or design the run for this. By default 0.98.")
    ] = None
    plan_file: Annotated[
        Path | None, _plan("Your own table: failures, reject, accept.", metavar="FILE")
    ] = None
    basis: Annotated[Literal["lower", "upper"], _plan("Which MTBF its times are multiples of.")] = (
        "lower"
    )

    def request(self, name: str | None) -> "PlanRequest":
        from railrams.demonstration.plan_request import PlanRequest

        given = asdict(self)
        path, basis = given.pop("plan_file"), given.pop("basis")
        if path:
            from railrams.tables.inputs.plan_table import read_plan

            given["table"] = read_plan(path, self.ratio, name, in_upper=basis == "upper")
        elif basis == "upper":
            raise refusal("bad-option", N_("This plan has no use for: {names}."), names=["basis"])
        return PlanRequest(name, **given)
