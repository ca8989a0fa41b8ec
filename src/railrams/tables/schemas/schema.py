"""What a table and a column are."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import polars as pl

from railrams.tables.cells.text import key
from railrams.tables.cells.units import stem

Kind = Literal["name", "text", "date", "time", "period", "number", "count", "word"]


# Before the header of a column that is carried along unread.
KEPT = "own:"
# The ranks of headers that are no listed synonym.
BY_STEM, BY_ENDING, LAST_RESORT = 10_000, 20_000, 30_000


def _split(spellings: str) -> list[str]:
    return [spelling.strip() for spelling in spellings.split(",") if spelling.strip()]


def _first_korean(spellings: str, default: str) -> str:
    return next((word for word in _split(spellings) if re.search("[가-힣]", word)), default)


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table.

    Attributes:
        synonyms: Other headers, separated by commas, the likeliest first. The name itself comes
            before them, unless it is among them.
        quantity: A key of `units.STORED_IN`, for a number that has a unit.
        weight: How strongly the column's presence points to this table.
        vital: An unreadable cell costs its row, because no default would be safe.
        blanks: Words that stand for an empty cell in this column.
        continues: If not 0, an empty cell repeats the one above. 1 is the widest level.
        merged: Whether a figure merged over rows counts for the first, for each, or is refused.
        endings: Last words that mark a header as this required column when nothing else does.
        last_resort: Headers that are this column only when not even an ending is found.
        signed: A number may be negative.
        lenient: An unknown word is asked about, and costs nothing.
        folded: The label of a column that is read into others, and so is in no typed frame.
        stands_in_for: The column whose empty cells this one fills.
        dash: What a dash stands for in a name, where it is no empty cell.
    """

    name: str
    kind: Kind
    synonyms: str
    help: str
    required: bool = False
    quantity: str | None = None
    words: Mapping[str, str] = field(default_factory=dict)
    weight: float = 2
    positive: bool = False
    most: float | None = None
    endings: tuple[str, ...] = ()
    vital: bool = False
    blanks: tuple[str, ...] = ()
    continues: int = 0
    merged: Literal["once", "each", "unclear"] = "once"
    last_resort: str = ""
    signed: bool = False
    lenient: bool = False
    folded: str = ""
    stands_in_for: str = ""
    dash: str = ""

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Each header that means this column, as a key, and its rank: 0 is the likeliest."""
        spellings = _split(self.synonyms)
        spellings = spellings if self.name in spellings else [self.name, *spellings]
        ranks = {key(word): rank for rank, word in reversed(list(enumerate(spellings)))}
        return {key(w): LAST_RESORT + n for n, w in enumerate(_split(self.last_resort))} | ranks

    @cached_property
    def stems(self) -> set[str]:
        """Those headers without their units."""
        return {stem(word) for word in [self.name, *_split(self.synonyms)]} - {""}

    @property
    def korean(self) -> str:
        """The column's Korean header."""
        return _first_korean(self.synonyms, self.name)

    def choices(self, *, korean: bool = False) -> list[str]:
        """The words to offer for the column, one for each meaning."""
        meanings = dict.fromkeys(self.words.values())
        if not korean:
            return list(meanings)
        spelt = {to: ",".join(w for w, of in self.words.items() if of == to) for to in meanings}
        return [_first_korean(words, meaning) for meaning, words in spelt.items()]

    @property
    def is_flag(self) -> bool:
        """Whether the column holds yes or no."""
        return "yes" in self.words.values()

    @property
    def dtype(self) -> pl.DataType:
        if self.is_flag:
            return pl.Boolean()
        types = {"date": pl.Datetime("us"), "number": pl.Float64(), "count": pl.Int64()}
        return types.get(self.kind, pl.String())


@dataclass(frozen=True, eq=False)
class Table:
    """One kind of table. At least one column of `one_of` must be present.

    `key` names a row. Where a table `repeats`, identical rows are ordinary. One that `keeps_others`
    carries its unknown columns along, as text.
    """

    name: str
    synonyms: str
    help: str
    columns: tuple[Column, ...]
    one_of: tuple[str, ...] = ()
    key: tuple[str, ...] = ()
    repeats: bool = False
    keeps_others: bool = False

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def own_columns(self) -> list[Column]:
        """The columns of a tidy file: those of the typed frame, and the time of day."""
        return [column for column in self.columns if not column.folded or column.kind == "time"]

    @cached_property
    def spellings(self) -> set[str]:
        """Every key and stem that is a header of one of its columns."""
        return {form for column in self.columns for form in (*column.ranks, *column.stems)}

    @cached_property
    def endings(self) -> tuple[str, ...]:
        return tuple(end for column in self.columns for end in column.endings)

    @cached_property
    def names(self) -> list[str]:
        """The keys of the file and sheet names that mean this table."""
        return [key(word) for word in [self.name, *_split(self.synonyms)]]

    @property
    def korean(self) -> str:
        """The table's Korean name."""
        return _first_korean(self.synonyms, self.name)

    @cached_property
    def schema(self) -> dict[str, pl.DataType]:
        """The typed frame's columns."""
        schema = {column.name: column.dtype for column in self.columns if not column.folded}
        for column in self.columns:
            if column.quantity == "usage":
                schema[f"{column.name}_meter"] = pl.String()
        return schema | {"source": pl.String(), "row": pl.UInt32(), "selected": pl.Boolean()}
