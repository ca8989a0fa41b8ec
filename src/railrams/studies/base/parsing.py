"""Values as a user types them, after a flag or on the lines of a field."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from math import isfinite, prod

from railrams.checks import check_not_negative
from railrams.language import N_
from railrams.notes import InputError, refusal
from railrams.setting_names import Setting


def _not_numbers(setting: str, text: str) -> InputError:
    template = N_(
        '{option} takes numbers separated by commas, with no thousands separators, not "{text}".'
    )
    return refusal("bad-option", template, option=Setting(setting), text=text)


def numbers(setting: str, typed: list[str]) -> tuple[float, ...]:
    """Read finite numbers that are separated by commas."""
    text = ",".join(typed)
    try:
        found = tuple(float(piece) for piece in text.split(","))
    except ValueError:
        raise _not_numbers(setting, text) from None
    if not all(map(isfinite, found)):
        raise _not_numbers(setting, text)
    return found


def counted(setting: str, values: Sequence[float], *counts: int) -> tuple[float, ...]:
    """Give `values` back if there are as many as one of `counts`."""
    if len(values) not in counts:
        template = N_(
            "{option} takes {counts} numbers separated by commas, with no thousands separators, "
            'not "{text}".'
        )
        raise refusal(
            "bad-option",
            template,
            option=Setting(setting),
            counts="/".join(map(str, counts)),
            text=",".join(f"{value:g}" for value in values),
        )
    return tuple(values)


def number(setting: str, text: str) -> float:
    return counted(setting, numbers(setting, [text]), 1)[0]


def names(_setting: str, typed: list[str]) -> list[str]:
    """Read names that are separated by commas."""
    return [name.strip() for name in ",".join(typed).split(",") if name.strip()]


def pairs(setting: str, typed: list[str]) -> list[tuple[str, str]]:
    """Read texts of the form left=right."""
    found = []
    for text in typed:
        left, equals, right = text.partition("=")
        if not (equals and left.strip()):
            template = N_('{option} takes two parts joined by "=", not "{text}".')
            raise refusal("bad-option", template, option=Setting(setting), text=text)
        found.append((left.strip(), right.strip()))
    return found


def named_texts(setting: str, typed: list[str]) -> dict[str, str]:
    """Read texts of the form name=value, and refuse a name that is given two values."""
    found: dict[str, str] = {}
    for name, text in pairs(setting, typed):
        if found.setdefault(name, text) != text:
            template = N_('{option} gives "{name}" two values: "{first}" and "{second}". Keep one.')
            values = {"name": name, "first": found[name], "second": text}
            raise refusal("bad-option", template, option=Setting(setting), **values)
    return found


def named_headers(setting: str, typed: list[str]) -> dict[str, str]:
    """Read columns and their headers. A column may have another header in each file."""
    found: dict[str, list[str]] = {}
    for name, text in pairs(setting, typed):
        found.setdefault(name, []).append(text)
    return {name: "|".join(dict.fromkeys(headers)) for name, headers in found.items()}


def by_file(setting: str, typed: list[str]) -> dict[str, str]:
    """Read texts of the form file=value. A value alone is for every file."""
    return named_texts(setting, [text if "=" in text else f"*={text}" for text in typed])


def named_numbers(setting: str, typed: list[str]) -> dict[str, float]:
    return {name: number(setting, text) for name, text in pairs(setting, typed)}


def cost_items(setting: str, typed: list[str]) -> dict[str, float]:
    """Read amounts such as labour=2x1x21000. Those of one name are added."""
    items: dict[str, float] = {}
    for name, text in pairs(setting, typed):
        amount = prod(number(setting, factor) for factor in re.split("[x×*]", text))
        check_not_negative(item=amount)
        items[name] = items.get(name, 0) + amount
    return items


def moment(setting: str, text: str | None) -> date | None:
    """Read a date, or a moment if the text has a time of day."""
    if text is None:
        return None
    import polars as pl

    from railrams.tables.cells.dates import ORDERS, parse_dates

    readings = set(parse_dates(pl.Series([text.strip()])).select(ORDERS).row(0)) - {None}
    if len(readings) != 1:
        template = N_('{option} takes a date such as 2024-03-05, not "{text}".')
        raise refusal("bad-option", template, option=Setting(setting), text=text)
    found: datetime = readings.pop()
    return found if ":" in text else found.date()
