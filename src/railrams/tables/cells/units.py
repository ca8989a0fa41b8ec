"""Units named in a header or a cell."""

import re
import unicodedata
from typing import NamedTuple

from railrams.tables.cells.text import tokens

KM_PER_MILE = 1.609344
KILOMETRES = {"km": 1.0, "mi": KM_PER_MILE}


class Unit(NamedTuple):
    """A unit of distance, time, cycles or money.

    `size` is in km, seconds, cycles or the currency's own unit.
    """

    dimension: str
    size: float
    name: str


def _by_spelling(dimension: str, size: float, name: str, spellings: str) -> dict[str, Unit]:
    return dict.fromkeys(spellings.split(), Unit(dimension, size, name))


UNITS = {
    **_by_spelling(
        "distance", 1, "km", "km kms kilometre kilometres kilometer kilometers 킬로미터 킬로 키로"
    ),
    **_by_spelling("distance", KM_PER_MILE, "mi", "mi mile miles 마일"),
    **_by_spelling("distance", 1000 * KM_PER_MILE, "mi", "kilomiles"),
    **_by_spelling("distance", 0.001, "km", "m metre metres meter meters 미터"),
    **_by_spelling("time", 1, "s", "s sec secs second seconds 초"),
    **_by_spelling("time", 60, "min", "m min mins minute minutes 분"),
    **_by_spelling("time", 3600, "h", "h hr hrs hour hours 시간"),
    **_by_spelling("time", 86400, "days", "d day days 일"),
    **_by_spelling("time", 7 * 86400, "days", "week weeks 주"),
    **_by_spelling("time", 365.25 / 12 * 86400, "days", "month months 개월"),
    **_by_spelling("time", 365.25 * 86400, "days", "yr year years 년"),
    **_by_spelling("cycles", 1, "cycles", "cycle cycles operations ops 회"),
    **_by_spelling("money", 1, "KRW", "krw won 원 ₩"),
    **_by_spelling("money", 1, "USD", "usd"),
    **_by_spelling("money", 1, "CAD", "cad"),
    **_by_spelling("money", 1, "$", "$"),
    **_by_spelling("money", 1, "EUR", "eur euro euros €"),
    **_by_spelling("money", 1, "GBP", "gbp £"),
}
_METRE = Unit("distance", 0.001, "km")
MULTIPLIERS = {
    **dict.fromkeys(
        ("k", "thousand", "thousands", "000", "000s", "1000", "1000s", "x1000", "천"), 1e3
    ),
    "만": 1e4,
    **dict.fromkeys(("million", "millions", "백만"), 1e6),
}
# What each kind of column is stored in. None keeps whatever the user gave, to be settled later.
STORED_IN: dict[str, tuple[tuple[str, ...], float | None]] = {
    "distance": (("distance",), None),
    "minutes": (("time",), 60),
    "hours": (("time",), 3600),
    "days": (("time",), 86400),
    "cycles": (("cycles",), 1),
    "money": (("money",), 1),
    "fraction": ((), 1),
    "age": (("distance", "time", "cycles"), None),
    "usage": (("distance", "time", "cycles"), None),
}
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")


def unit_tokens(text: str) -> list[str]:
    """Tokens, with currency signs kept and Korean compounds such as 천원 taken apart."""
    text = unicodedata.normalize("NFKC", text)
    text = re.sub(
        "(천|백만|만)(원|회|시간|마일)", r"\1 \2", re.sub(r"(?<=\d)[,. ](?=000)", "", text)
    )
    return tokens(text) + re.findall("[₩$€£]", text)


def is_unit_word(word: str) -> bool:
    return word in UNITS or word in MULTIPLIERS or word in ("in", "of")


def stem(header: str) -> str:
    """A header without its unit: "Min Delay" and "delay_hours" both give "delay"."""
    return "".join(word for word in unit_tokens(header) if not is_unit_word(word))


def plain_unit(label: str) -> str | None:
    """The name km, mi, hours, cycles, days or years, if `label` is exactly one of these units."""
    unit = find_unit(f"({label})", "age")
    known = {("distance", 1): "km", ("distance", KM_PER_MILE): "mi", ("cycles", 1): "cycles"}
    known |= {("time", 3600): "hours", ("time", 86400): "days", ("time", 365.25 * 86400): "years"}
    return known.get(unit[:2]) if unit else None


def unit_label(header: str) -> str:
    """The unit as the header words it."""
    named = [word for word in unit_tokens(header) if word in UNITS or word in MULTIPLIERS]
    return bracketed(header).strip() or " ".join(named)


def without_brackets(header: str) -> str:
    return _BRACKETS.sub(" ", unicodedata.normalize("NFKC", header))


def bracketed(header: str) -> str:
    return " ".join(_BRACKETS.findall(unicodedata.normalize("NFKC", header)))


def find_unit(text: str, quantity: str) -> Unit | None:
    """The unit that `text` names for a column of this quantity. Brackets have the last word."""
    if quantity == "fraction":
        return Unit("", 0.01, "") if "%" in text else None
    dimensions, stored = STORED_IN[quantity]
    multiplier = next((MULTIPLIERS[w] for w in unit_tokens(text) if w in MULTIPLIERS), 1)
    inside = unit_tokens(bracketed(text))
    # Outside brackets, "meter" is the instrument, "시간" is just "time" and "month" says how often.
    outside = [
        word
        for word in unit_tokens(without_brackets(text))
        if word not in ("meter", "month", "year", "day", "cycle", "시간", "일")
    ]
    for word in inside + outside[::-1]:
        if word == "m" and quantity in ("usage", "age"):
            continue
        unit = _METRE if word == "m" and quantity == "distance" else UNITS.get(word)
        if unit and unit.dimension in dimensions:
            return unit._replace(size=unit.size * multiplier)
    return Unit("", (stored or 1) * multiplier, "") if multiplier != 1 else None


def is_running_for_time(text: str, quantity: str) -> bool:
    """Whether a column of times is headed by a distance or by cycles."""
    return STORED_IN[quantity][0] == ("time",) and any(
        word in UNITS and UNITS[word].dimension in ("distance", "cycles")
        for word in unit_tokens(bracketed(text))
    )
