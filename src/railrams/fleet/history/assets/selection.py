"""The time for which the setting `only` selects an asset that moves."""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase

import polars as pl

from railrams.tables import Tables
from railrams.tables.cells.text import folded, key
from railrams.tables.cells.units import without_brackets

_PLACES = ("line", "depot")


class Selection:
    """Narrows the reader's choice, which is of the assets that match at any time.

    An asset is selected while its line and depot match. A car that was chosen for its trainset's
    sake is selected while it is in such a trainset.
    """

    def __init__(self, tables: Tables, assets: pl.DataFrame, moves: pl.DataFrame) -> None:
        globs: dict[str, list[str]] = {}
        for header, glob in tables.only:
            for name in set(_columns_named(header, tables)):
                globs.setdefault(name, []).append(glob)
        self._ever: list[bool] = assets["selected"].to_list()
        self._lines, self._depots = (
            _matching(pl.concat([assets[name], moves[name]]), globs.get(name, ["*"]))
            for name in _PLACES
        )
        self._followers: set[int] = set()
        if globs.keys() - set(_PLACES):
            named = _matching(assets["asset"], globs.get("asset", []))
            links = [*assets["id", "parent"].rows(), *moves["id", "into"].drop_nulls().rows()]
            self._followers = {
                car
                for car, parent in links
                if parent >= 0 and self._ever[parent] and assets["asset"][car] not in named
            }

    def holds(self, asset: int, in_selected: bool, line: str | None, depot: str | None) -> bool:
        """Whether an asset is selected on this line and at this depot."""
        there = line in self._lines and depot in self._depots
        return self._ever[asset] and there and (in_selected or asset not in self._followers)


def _columns_named(header: str, tables: Tables) -> Iterator[str]:
    """The columns of the assets and the moves that a filter's header means."""
    wanted = key(header)
    for source in tables.sources:
        if source.table in ("assets", "moves"):
            for name, own in (*source.columns.items(), *((each, each) for each in source.ignored)):
                if wanted in (key(name), key(own), key(without_brackets(own))):
                    yield name


def _matching(values: pl.Series, globs: Sequence[str]) -> set[str | None]:
    """The values that match, with None if an empty cell does."""
    cells = [*values.drop_nulls().unique(), ""]
    patterns = folded(pl.Series(globs, dtype=pl.String)).to_list()
    return {
        cell or None
        for cell, text in zip(cells, folded(pl.Series(cells)), strict=True)
        if any(text == glob or fnmatchcase(text, glob) for glob in patterns)
    }
