"""Where single assets were on single days, from the assets table and the moves."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from datetime import datetime, timedelta
from itertools import pairwise

import polars as pl

from railrams.tables.schemas.move_table import MOVED, NO_PARENT

EVER, NOW = datetime.min, datetime.max
INSTANT = timedelta(microseconds=1)
Span = tuple[datetime, datetime]


class Whereabouts:
    """Each asset's parent, line and depot at any moment. A move holds from its date, inclusive."""

    def __init__(self, assets: pl.DataFrame, moves: pl.DataFrame) -> None:
        self._steps = defaultdict[tuple[str, str], list[tuple[datetime, str]]](list)
        self._ever_inside = defaultdict[str, set[str]](set)
        first = ((EVER, *row) for row in assets.select("asset", *MOVED).iter_rows())
        later = moves.sort("date").select("date", "asset", *MOVED).iter_rows()
        for date, asset, *values in (*first, *later):
            for cell, value in zip(MOVED, values, strict=True):
                if value is not None:
                    self._steps[asset, cell].append((date, value))
            if values[0] not in (None, NO_PARENT):
                self._ever_inside[values[0]].add(asset)

    def _last(self, asset: str, cell: str, at: datetime) -> tuple[datetime, str | None]:
        steps = self._steps.get((asset, cell), [])
        passed = bisect_right(steps, at, key=lambda step: step[0])
        return steps[passed - 1] if passed else (EVER, None)

    def own(self, asset: str, cell: str, at: datetime = NOW) -> str | None:
        """The parent, line or depot that the asset's own row and moves give."""
        value = self._last(asset, cell, at)[1]
        return None if value == NO_PARENT else value

    def lineage(self, asset: str, at: datetime = NOW) -> list[str]:
        """The asset, and then each that holds it."""
        found = [asset]
        while (parent := self.own(found[-1], "parent", at)) and parent not in found:
            found.append(parent)
        return found

    def inherited(self, asset: str, cell: str, at: datetime = NOW) -> str | None:
        """The asset's line or depot. A car has its trainset's, and keeps that when it leaves."""
        for each in reversed(self.lineage(asset, at)):
            (given, value), (moved, _to) = (self._last(each, c, at) for c in (cell, "parent"))
            if value := self.inherited(each, cell, moved - INSTANT) if moved > given else value:
                return value
        return None

    def ever_inside(self, asset: str) -> list[str]:
        """The asset, and those that may have been inside it at some time."""
        found, level = {asset}, {asset}
        while level := {each for one in level for each in self._ever_inside.get(one, ())} - found:
            found |= level
        return sorted(found)

    def ever_around(self, asset: str) -> list[str]:
        """The asset, and those that may have held it at some time."""
        found, level = {asset}, {asset}
        while level := {p for a in level for _at, p in self._steps.get((a, "parent"), ())} - found:
            found |= level
        return sorted(found - {NO_PARENT})

    def contents(self, asset: str, at: datetime = NOW) -> list[str]:
        """The asset, and those inside it."""
        return [each for each in self.ever_inside(asset) if asset in self.lineage(each, at)]

    def spans(self, asset: str, holds: Callable[[str, datetime], bool]) -> list[Span]:
        """The times in which something `holds` of the asset, each up to but not at its end."""
        around = self.ever_around(asset)
        dates = {at for a in around for cell in MOVED for at, _to in self._steps.get((a, cell), ())}
        found: list[Span] = []
        for since, until in pairwise(sorted({EVER, *dates, NOW})):
            if holds(asset, since):
                found.append((found.pop()[0] if found and found[-1][1] == since else since, until))
        return found

    def first_circle(self) -> tuple[datetime, list[str]] | None:
        """The first moment at which some assets are inside themselves, and their names."""
        changes = sorted(
            (at, asset)
            for (asset, cell), steps in self._steps.items()
            for at, _parent in steps
            if cell == "parent"
        )
        for at, asset in changes:
            around = self.lineage(asset, at)
            if self.own(around[-1], "parent", at) == asset:
                return at, around
        return None
