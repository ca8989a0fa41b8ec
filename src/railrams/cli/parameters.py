"""The fields of a request as the parameters of a command, and their values on the way back."""

from collections.abc import Callable, Iterable
from datetime import date
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from railrams.cli.flags import PARAMETERS
from railrams.studies.base.options import Field
from railrams.studies.base.parsing import moment

_Function = TypeVar("_Function", bound=Callable[..., Any])


def parameter(field: Field) -> Parameter:
    """Declare a field as Typer reads it."""
    option, name = field.option, PARAMETERS.get(field.name, field.name)
    kind: Any = str if option.parse or field.item is date else field.item
    kind = list[kind] if field.takes_several else kind
    metavar = "DATE" if field.item is date else option.metavar
    default = None if field.repeatable and not field.required else field.default
    if option.positional:
        declared = typer.Argument(metavar=metavar, help=option.help)
        required = not (metavar or "").startswith("[")
    else:
        # A switch that is off by default has no --no- form.
        flags = ["--" + name.replace("_", "-")] if default is False else []
        declared = typer.Option(
            *flags, metavar=metavar, help=option.help, rich_help_panel=option.panel
        )
        required = field.required
    return Parameter(
        name,
        Parameter.KEYWORD_ONLY,
        default=Parameter.empty if required else default,
        annotation=Annotated[kind if required or default is not None else kind | None, declared],
    )


def take_values(fields: Iterable[Field], given: dict[str, Any]) -> dict[str, Any]:
    """Take the values of `fields` out of a command's arguments, as the request wants them."""
    values = {}
    for field in fields:
        if (value := given.pop(PARAMETERS.get(field.name, field.name))) in (None, []):
            continue
        if field.option.parse:
            value = field.option.parse(field.name, value if field.repeatable else [value])
        elif field.item is date:
            value = moment(field.name, value)
        values[field.name] = [value] if field.repeatable and isinstance(value, Path) else value
    return values


def with_parameters(function: _Function, parameters: Iterable[Parameter]) -> _Function:
    """Give a function that takes any keywords the signature that Typer is to see."""
    named = [each.replace(kind=Parameter.KEYWORD_ONLY) for each in parameters]
    function.__annotations__ = {each.name: each.annotation for each in named}
    function.__dict__["__signature__"] = Signature(named)
    return function
