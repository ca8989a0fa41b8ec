"""How a field of a request declares its flag, its form field and its JSON key."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import MISSING, dataclass, field, fields
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, Union, get_args, get_origin

FrontEnd = Literal["command", "page", "api"]
COMMAND_ONLY: tuple[FrontEnd, ...] = ("command",)
NO_PAGE: tuple[FrontEnd, ...] = ("command", "api")
NO_COMMAND: tuple[FrontEnd, ...] = ("page", "api")
ZERO_OR_MORE = (0, 1e30)
FRACTION = (1e-9, 0.999999)
READING = "Reading files"


@dataclass(frozen=True)
class Option:
    """What a front end needs to offer a field, beyond its type and default.

    Attributes:
        label: The field's label on a page, marked for translation.
        help: Its text in ``--help`` and in the API's description.
        hint: A line under the field on a page, marked for translation.
        choices: The label of each value on a page, or a function that gives them.
        between: The least and the most that a page or the API accepts.
        parse: From the setting's name and what was typed, a flag or a line at a time, to the value.
        sources: The kinds of data that it is for, such as ``"table stated"``. Empty means all.
        front_ends: Where it is offered.
        metavar: What ``--help`` calls the value.
        panel: The heading that it has in ``--help``.
        positional: Whether the command takes it with no flag. It is then required, unless its
            `metavar` is in brackets.
    """

    label: str
    help: str
    hint: str = ""
    choices: Mapping[str, str] | Callable[[], Mapping[str, str]] | None = None
    between: tuple[float, float] = (1e-30, 1e30)
    parse: Callable[[str, list[str]], Any] | None = None
    sources: str = ""
    front_ends: tuple[FrontEnd, ...] = ("command", "page", "api")
    metavar: str | None = None
    panel: str | None = None
    positional: bool = False


def option(
    label: str,
    help: str,
    hint: str = "",
    *,
    default: Any = None,
    required: bool = False,
    **more: Any,
) -> Any:
    """Declare a field of a request, with its `default` and the attributes of an `Option`."""
    metadata = {"option": Option(label, help, hint, **more)}
    if required:
        return field(metadata=metadata)
    return field(default_factory=lambda: copy(default), metadata=metadata)


class Field(NamedTuple):
    """A field of a request. `item` is its type without None, or that of its items.

    Its `name` is without the underscore that keeps a field such as ``run_`` apart from a method.
    """

    name: str
    annotation: Any
    item: Any
    default: Any
    option: Option

    @property
    def required(self) -> bool:
        return self.default is MISSING

    @property
    def repeatable(self) -> bool:
        return get_origin(self.annotation) in (Sequence, Mapping)

    @property
    def takes_several(self) -> bool:
        """Like `repeatable`, but false for a study's one file."""
        one_file = self.option.positional and "..." not in (self.option.metavar or "")
        return self.repeatable and not one_file

    def is_for(self, source: str | None) -> bool:
        return not self.option.sources or source in self.option.sources.split()


def fields_of(request: type[Any], front_end: FrontEnd) -> list[Field]:
    """List the fields of a request that `front_end` offers, with those of reading files last."""
    found = []
    for each in fields(request):
        item = annotation = each.type
        declared = each.metadata["option"]
        if get_origin(annotation) in (Union, UnionType, Sequence):
            (item,) = (kind for kind in get_args(annotation) if kind is not NoneType)
        default = MISSING if each.default_factory is MISSING else each.default_factory()
        # A page has its one table in place of any files.
        if front_end in declared.front_ends and not (front_end == "page" and item is Path):
            found.append(Field(each.name.rstrip("_"), annotation, item, default, declared))
    return sorted(found, key=lambda each: each.option.panel == READING)
