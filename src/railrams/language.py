"""Text in the reader's language, through gettext."""

import gettext
import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any

from railrams.rounding import percent, significant
from railrams.setting_names import (
    Setting,
    as_argument,
    name_setting,
    settings_in,
    with_usable_remedies,
)

_MOST_LISTED = 8
_language: ContextVar[str] = ContextVar("language", default="en")


@contextmanager
def use_language(language: str) -> Iterator[None]:
    """Show every text inside the block in `language`."""
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def current_language() -> str:
    return _language.get()


def N_(template: str) -> str:
    """Mark a template for translation, and leave it to be translated when it is shown."""
    return template


def _(template: str, /, **values: Any) -> str:
    """Translate `template` and fill it in.

    ``{count:row|rows}`` gives "1 row" or "1,200 rows", ``{share:%}`` a percentage. A bare float
    is rounded to three digits and a long list is cut short. For ``{@speed}``, see `setting_names`.
    """
    translated = with_usable_remedies(_catalogue(_language.get()).gettext(template))
    return _MessageFormatter().vformat(translated, (), values)


@dataclass(frozen=True)
class Text:
    """A template and its values, translated and filled in only when shown."""

    template: str
    values: Mapping[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return _(self.template, **self.values)

    @property
    def settings(self) -> list[str]:
        """The settings that it names. A value that the template leaves unused may add one."""
        values = [
            v for each in self.values.values() for v in (each if type(each) is list else [each])
        ]
        inner = [name for each in values if isinstance(each, Text) for name in each.settings]
        own = [each for each in values if isinstance(each, Setting)]
        return [*own, *settings_in(self.template), *inner]


class _MessageFormatter(Formatter):
    def get_value(self, key: int | str, args: Any, kwargs: Mapping[str, Any]) -> Any:
        return Setting(key[1:]) if isinstance(key, str) and key[0] == "@" else kwargs[str(key)]

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Setting):
            return name_setting(value, format_spec) or as_argument(value, format_spec)
        if "|" in format_spec:
            one, many = format_spec.split("|")
            return f"{value:,} {one if value == 1 else many}"
        if format_spec == "%":
            return percent(value)
        if format_spec:
            return format(value, format_spec)
        match value:
            case int():
                return f"{value:,}"
            case float():
                return significant(value)
            case datetime():
                return value.date().isoformat()
            case list() | tuple():
                shown = ", ".join(self.format_field(item, "") for item in value[:_MOST_LISTED])
                if len(value) <= _MOST_LISTED:
                    return shown
                return _("{list} and {count} more", list=shown, count=len(value) - _MOST_LISTED)
        return str(value)


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    if language == "en":
        return gettext.NullTranslations()
    # Compiled on use, so that no binary catalogue can fall behind its source.
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    source = files("railrams") / "locale" / language / "LC_MESSAGES" / "railrams.po"
    compiled = io.BytesIO()
    write_mo(compiled, read_po(io.BytesIO(source.read_bytes())))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
