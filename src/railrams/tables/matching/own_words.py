"""What the words in a column mean, with those that the user has declared."""

import re
from collections.abc import Mapping

import polars as pl

from railrams.tables.cells import order_words, words
from railrams.tables.cells.text import BLANK_WORDS, key, map_distinct, tokens
from railrams.tables.schemas.schema import Column

_STATUS_ORDER = ("cancelled", "closed", "planned", "open")
_NEGATIONS = {"no", "non", "not", "un", "request", "requested", "요청"}
_CANCELLED = r"(?i)\b(?:cancell?ed|rejected|deleted)\b|(?:취소|반려|삭제)(?:\s*완료|됨)?$"
# A column with more distinct texts than this is free text, in which no word is looked for.
_MOST_PHRASES = 2000


def without_blanks(text: pl.Series, column: Column) -> pl.Series:
    """Empty the cells that hold a word for nothing, such as n/a."""
    blanks = [word for word in BLANK_WORDS if key(word) not in column.words]
    distinct = text.drop_nulls().unique()
    found = distinct.filter(distinct.str.to_lowercase().is_in(blanks))
    return text.replace(found, None) if found.len() else text


def meanings_of(text: pl.Series, column: Column, stated: Mapping[str, str]) -> pl.Series:
    """Each cell's meaning, or null where its word is not known."""
    declared = {key(word) or word: to for word, to in stated.items() if to in column.words.values()}
    known = {**(words.MARKS if column.is_flag else {}), **column.words, **declared}

    def meaning(cell: str, *, in_phrases: bool) -> str | None:
        # "-1" and "1.0" must not lose their punctuation and pass as 1 and 10.
        cell = cell.removesuffix(".0")
        found = known.get(cell if cell[:1] in "-." or not key(cell) else key(cell))
        return found or (_in_phrase(cell, column, declared) if in_phrases else None)

    def each(cells: pl.Series) -> pl.Series:
        few = cells.len() <= _MOST_PHRASES
        return pl.Series([meaning(cell, in_phrases=few) for cell in cells], dtype=pl.String)

    return map_distinct(text, each)


def _in_phrase(cell: str, column: Column, declared: Mapping[str, str]) -> str | None:
    """The meaning of a cell that holds several statuses, or a type's code beside its name."""
    pieces = tokens(cell)
    if column.words is order_words.STATUS:
        known = order_words.SAP_STATUS | dict(declared)
        found = {known.get(piece) for piece in pieces if piece in declared or cell.isupper()}
        if re.search(_CANCELLED, cell) and not _NEGATIONS.intersection(pieces):
            found.add("cancelled")
        return next((status for status in _STATUS_ORDER if status in found), None)
    if column.words is order_words.RESULT and key(cell).startswith("nofaultfound"):
        return "no-fault-found"
    if not pieces or _NEGATIONS.intersection(pieces):
        return None
    if column.words is order_words.KIND:
        told = {order_words.TELLING_KINDS.get(piece) for piece in pieces} - {None}
        if told & {"overhaul", "modification"}:
            # A "preventive overhaul" is an overhaul.
            told.discard("inspection")
        plain = len(told) == 1 and not any(piece.startswith("replac") for piece in pieces)
        return declared.get(pieces[0]) or (told.pop() if plain else None)
    if column.words is order_words.RESULT:
        # "Replaced, and then no fault" was a replacement.
        said = {order_words.RESULT.get(piece) for piece in pieces}
        return next(
            (each for each in ("replaced", "repaired", "no-fault-found") if each in said), None
        )
    return None
