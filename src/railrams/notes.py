"""Assumptions, warnings and refusals, kept as data until they are shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from railrams.language import N_, Text, _
from railrams.setting_names import Setting

__all__ = ["InputError", "Note"]

Level = Literal["problem", "warning", "info"]
LEVELS: tuple[Level, ...] = ("problem", "warning", "info")
_LONGEST_VALUE = 80


class Place(NamedTuple):
    """A cell or row in a user's file. Rows are numbered as a spreadsheet shows them."""

    source: str | None
    row: int | None
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        steps = [self.source] if self.source else []
        if self.row is not None:
            steps.append(_("row {row:d}", row=self.row))
        if self.column is None:
            return ", ".join(steps)
        steps.append(_("column {column}", column=self.column))
        if self.value is None:
            return _("{place}: empty", place=", ".join(steps))
        cut = "…" if len(self.value) > _LONGEST_VALUE else ""
        return f'{", ".join(steps)}: "{self.value[:_LONGEST_VALUE]}{cut}"'


@dataclass(frozen=True)
class Note:
    """Something the reader should know: a stable code, its values and the rows it concerns.

    A `problem` is input that could not be used, a `warning` may change a conclusion, and `info`
    states an assumption.
    """

    code: str
    level: Level
    template: str
    values: Mapping[str, Any] = field(default_factory=dict)
    places: tuple[Place, ...] = ()

    @property
    def message(self) -> str:
        return _(self.template, **self.values)

    @property
    def text(self) -> Text:
        """The message, to be worded later inside another."""
        return Text(self.template, self.values)

    def describe(self, most: int = 3) -> str:
        """The message with its first few places, on one line."""
        if not self.places:
            return self.message
        more = "; …" if len(self.places) > most else ""
        return f"{self.message} ({'; '.join(map(str, self.places[:most]))}{more})"


def problem(code: str, template: str, places: Sequence[Place] = (), /, **values: Any) -> Note:
    return Note(code, "problem", template, values, tuple(places))


def warning(code: str, template: str, places: Sequence[Place] = (), /, **values: Any) -> Note:
    return Note(code, "warning", template, values, tuple(places))


def info(code: str, template: str, places: Sequence[Place] = (), /, **values: Any) -> Note:
    return Note(code, "info", template, values, tuple(places))


class InputError(ValueError):
    """Input that cannot be used. `notes` holds every cause that was found."""

    def __init__(self, *notes: Note) -> None:
        super().__init__(*notes)
        self.notes = notes

    def __str__(self) -> str:
        return "\n".join(note.describe() for note in self.notes)


def refusal(code: str, template: str, places: Sequence[Place] = (), /, **values: Any) -> InputError:
    return InputError(problem(code, template, places, **values))


def check_choice(setting: str, name: str, choices: Sequence[str]) -> None:
    if name not in choices:
        template = N_('{option} does not know "{name}". Choose from: {choices}.')
        raise refusal(
            "bad-option", template, option=Setting(setting), name=name, choices=", ".join(choices)
        )
