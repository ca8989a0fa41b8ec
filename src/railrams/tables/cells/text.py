"""Cell text, freed of what an editor or an export added to it."""

import re
import unicodedata
from collections.abc import Callable

import polars as pl

UNTIDY = r"[^ -~가-힣]|^[ ='’]| $|^$"
_INVISIBLE = r"\x1b\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f-\x9f\u00ad\u200b\u202a-\u202e\ufeff]"
_MOJIBAKE = r"[Â-ô][\u0080-¿ŒœŠšŸŽžƒˆ˜–—‘-„†-•…‰‹›€™]"
PLACEHOLDER = r"(?i)^(?:0+|9{4,}|\?+|x{2,}|na|none|unknown|tbd|미상|불명|없음|미확인)$"
BLANK_WORDS = ["-", "*", "--", "–", "—", "n/a", "na", "#n/a", "nan", "nat", "null", "none", "없음"]


def map_distinct(cells: pl.Series, change: Callable[[pl.Series], pl.Series]) -> pl.Series:
    """Apply `change` once to each distinct value: logs repeat themselves a great deal."""
    distinct = cells.drop_nulls().unique()
    return expand_distinct(cells, distinct, change(distinct))


def expand_distinct(cells: pl.Series, distinct: pl.Series, values: pl.Series) -> pl.Series:
    """Give each cell the value that stands beside its text."""
    if not values.count():
        return values.clear(cells.len()).alias(cells.name)
    return cells.replace_strict(distinct, values, default=None, return_dtype=values.dtype)


def tidy(cells: pl.Series) -> pl.Series:
    """Trim and normalise each cell. An empty one becomes null."""
    if cells.str.contains(UNTIDY).any():
        cells = map_distinct(cells, _tidy_distinct)
    return cells.replace("", None) if (cells == "").any() else cells


def _tidy_distinct(values: pl.Series) -> pl.Series:
    garbled = values.filter(values.str.contains(_MOJIBAKE))
    if not garbled.is_empty():
        from ftfy import fix_encoding

        values = values.replace(garbled, [fix_encoding(value) for value in garbled])
    return (
        values.str.replace_all(_INVISIBLE, "")
        .str.replace_all(r"\p{Zs}", " ")
        .str.normalize("NFC")
        .str.strip_chars()
        # The two ways of keeping text as text in a spreadsheet: ="0031" and '=text.
        .str.replace(r'^="([^"]*)"$', "${1}")
        .str.replace(r"^'([=+@-])", "${1}")
    )


def folded(values: pl.Series) -> pl.Series:
    """Text for comparing: one case, one width, single spaces."""
    return values.str.normalize("NFKC").str.to_lowercase().str.replace_all(r"\s+", " ")


def tokens(text: str) -> list[str]:
    """The words of a header or name, with ``camelCase`` split and punctuation dropped."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"[가-힣]+|[^\W_가-힣]+", spaced.casefold())


def key(text: str) -> str:
    """A header, name or word without case, spacing or punctuation."""
    return "".join(tokens(text))
