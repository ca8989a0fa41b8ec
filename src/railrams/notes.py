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
    """Something that the reader should know about a result or its input.

    A note is data, and is put into words only when it is shown: in the reader's language, and with
    any setting named as the command line, the page or the library calls it.

    Attributes:
        code: What the note is about. Programs may rely on it, whereas the words may change.
        level: ``problem`` for input that could not be used, ``warning`` for what may change a
            conclusion, and ``info`` for an assumption.
        template: The English text, with a placeholder for each value.
        values: What the placeholders are filled with.
        places: The rows or cells concerned, each with its `source`, `row`, `column` and `value`.
            Rows are numbered as a spreadsheet shows them.

    Example:
        >>> from railrams import Lifetimes, fit
        >>> reason = fit(Lifetimes(age=[100, 200], failed=[False, False])).reason
        >>> reason.code
        'no-failures'
    """

    code: str
    level: Level
    template: str
    values: Mapping[str, Any] = field(default_factory=dict)
    places: tuple[Place, ...] = ()

    @property
    def message(self) -> str:
        """The note in words, without its places."""
        return _(self.template, **self.values)

    @property
    def text(self) -> Text:
        """The message as a value that another note can hold, to be put into words with it."""
        return Text(self.template, self.values)

    def describe(self, most: int = 3) -> str:
        """Give the message with its first few places, on one line.

        Args:
            most: How many places to list.
        """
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
    """Raised for input that cannot be used, with every cause that was found.

    Too little data is no error: it gives a result with the status ``no-estimate`` and a reason.

    Args:
        *notes: The causes, which the attribute `notes` keeps.

    Example:
        >>> from railrams import InputError, Weibull, age_replacement
        >>> try:
        ...     age_replacement(Weibull(2.5, 1000), preventive_cost=-1, failure_cost=9)
        ... except InputError as error:
        ...     print(error.notes[0].code, error)
        bad-value `preventive_cost` must be a number above zero, from 1e-30 to 1e30, not -1.
    """

    def __init__(self, *notes: Note) -> None:
        super().__init__(*notes)
        self.notes = notes

    def __str__(self) -> str:
        return "\n".join(note.describe() for note in self.notes)


def refusal(code: str, template: str, places: Sequence[Place] = (), /, **values: Any) -> InputError:
    """Make the error for one cause. ``about=Setting(name)`` puts it beside that field."""
    return InputError(problem(code, template, places, **values))


def check_choice(setting: str, name: str, choices: Sequence[str]) -> None:
    """Refuse `name` as the value of `setting` unless it is among `choices`."""
    if name not in choices:
        template = N_('{option} does not know "{name}". Choose from: {choices}.')
        raise refusal(
            "bad-option", template, option=Setting(setting), name=name, choices=", ".join(choices)
        )
