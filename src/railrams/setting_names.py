"""How a message names a setting, so that each front end can show its own flag or field.

A template writes ``{@date_order}``, or ``{@date_order:dmy}`` with a value. The name is that of
the Python argument. Where a front end may lack the setting, ``[[give {@until}||add the events]]``
offers another remedy, which may be empty.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# From a setting and its value (or "") to words, or to None if the front end has no such setting.
Namer = Callable[[str, str], str | None]

_REFERENCE = re.compile(r"\{@(\w+)")
_REMEDIES = re.compile(r"\[\[(.*?)\|\|(.*?)\]\]")


class Setting(str):
    """The name of a setting, as a value that a template is filled in with."""


def as_argument(name: str, value: str) -> str:
    """Name a setting as a program would give it."""
    return f"`{name}` ({value})" if value else f"`{name}`"


_namer: ContextVar[Namer] = ContextVar("namer", default=as_argument)


@contextmanager
def naming_settings(namer: Namer) -> Iterator[None]:
    """Let `namer` name the settings in every message that is shown inside the block."""
    token = _namer.set(namer)
    try:
        yield
    finally:
        _namer.reset(token)


def name_setting(name: str, value: str = "") -> str | None:
    """Name a setting as the present front end does."""
    return _namer.get()(name, value)


def settings_in(template: str) -> list[str]:
    return _REFERENCE.findall(template)


def with_usable_remedies(template: str) -> str:
    """Of each pair of remedies, keep the first if the present front end has its settings."""
    return _REMEDIES.sub(
        lambda pair: pair[1 if all(map(name_setting, settings_in(pair[1]))) else 2], template
    )
