"""Tallies for any scope of the fleet: a line or an asset, and a subsystem, unit or part."""

from dataclasses import replace
from typing import NamedTuple

import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.indices.formulas import TALLIES
from railrams.fleet.indices.tallies import (
    TALLIED,
    Grouping,
    carriers,
    counted_events,
    line_carrier,
    tally,
)
from railrams.fleet.settings import Settings

STRUCTURE = ("subsystem", "unit", "part")
_ALL = pl.lit("all")


class Scope(NamedTuple):
    """A piece of the fleet. A field that is None does not narrow it."""

    line: str | None = None
    asset: str | None = None
    subsystem: str | None = None
    unit: str | None = None
    part: str | None = None

    @property
    def structure(self) -> dict[str, str]:
        """Those of subsystem, unit and part that are given."""
        return {name: value for name in STRUCTURE if (value := getattr(self, name))}


def breakdown(
    history: History,
    scope: Scope,
    by: str,
    settings: Settings,
    *,
    monthly: bool = False,
    running: bool = True,
) -> pl.DataFrame:
    """The scope's tallies by line, asset, subsystem, unit, part or position; or by "fleet", whole.

    By asset means the top-level assets, or those directly inside the scope's own. Without
    `running` only the events are counted, to be added to tallies that have it.
    """
    scoped = _ScopedHistory(history, scope, by)
    keyed_events = scoped.keyed_events()
    nobody = pl.DataFrame(schema={"key": pl.String, "id": pl.Int64})
    grouping = (
        scoped.grouping(keyed_events) if running else Grouping(by, "asset", nobody, keyed_events)
    )
    return tally(replace(grouping, level=by), history, settings, monthly=monthly)


def has_events(history: History, scope: Scope) -> bool:
    """Whether the scope may have events. It is quick, and may say yes where none would count."""
    events = history.events.filter(**scope.structure) if scope.structure else history.events
    if scope.asset:
        return (
            events["root"]
            .is_in(history.register.frame.filter(asset=scope.asset)["root"].implode())
            .any()
        )
    return scope.line in events["line"] if scope.line else not events.is_empty()


def added(tallies: pl.DataFrame, more: pl.DataFrame) -> pl.DataFrame:
    """Add two sets of tallies key by key. What neither supplies stays null."""
    if "month" in more:
        month = pl.col("month")
        months = pl.concat([tallies["month"], more.filter(pl.col("failures") > 0)["month"]])
        more = more.filter(month >= pl.lit(months.min()), month <= pl.lit(months.max()))
    both = pl.concat([tallies, more], how="diagonal_relaxed")
    keys = [name for name in ("key", "month") if name in both]
    sums = [name for name in both.columns if name in TALLIES]
    return (
        both.group_by(keys)
        .agg(
            pl.exclude(*keys, *sums).first(),
            *(pl.when(pl.col(name).count() > 0).then(pl.col(name).sum()) for name in sums),
        )
        .sort(keys)
        .select(both.columns)
    )


class _ScopedHistory:
    """The assets, positions and events of one scope, keyed by the level `by`."""

    def __init__(self, history: History, scope: Scope, by: str) -> None:
        self.history, self.scope, self.by = history, scope, by
        register = history.register
        assets = register.frame.head(-1)
        if scope.asset:
            asset_itself = assets.filter(asset=scope.asset)
            inside = assets.filter(pl.col("parent").is_in(asset_itself["id"].implode()))
            self.subjects = inside if by == "asset" else asset_itself
        else:
            tops = assets.filter(pl.col("root") == pl.col("id"))
            self.subjects = (
                tops.filter(line=scope.line) if scope.line and register.has_census else tops
            )
        self.held = register.lineage.filter(pl.col("holder").is_in(self.subjects["id"].implode()))
        self.by_asset = bool(scope.asset) or by == "asset"
        self.key = pl.col(by) if by in STRUCTURE else _ALL

    def _narrowed(self, rows: pl.DataFrame) -> pl.DataFrame:
        if self.scope.asset:
            rows = rows.filter(pl.col("id").is_in(self.held["id"].implode()))
        return rows.filter(**self.scope.structure) if self.scope.structure else rows

    def _places(self) -> pl.DataFrame:
        positions = self._narrowed(self.history.positions)
        if self.scope.line:
            positions = positions.filter(pl.col("root").is_in(self.subjects["root"].implode()))
        return positions

    def _named_places(self) -> pl.DataFrame:
        places = self._places()
        holder = (
            self.history.register.frame["asset"].gather(places["id"])
            if self.scope.asset
            else "type"
        )
        return places.select("slot", "id", key=pl.concat_str(holder, "position", separator=" / "))

    def keyed_events(self) -> pl.DataFrame:
        scope, by, history = self.scope, self.by, self.history
        events = self._narrowed(history.events)
        if scope.line and not scope.asset:
            events = events.filter(line=scope.line)
        level = next((name for name in STRUCTURE[::-1] if name in (by, *scope.structure)), "fleet")
        events = counted_events(replace(history, events=events), level)
        if by == "position":
            places = self._named_places().rename({"id": "carrier"})
            return events.select("slot", *TALLIED).join(places, on="slot")
        if self.by_asset:
            holders = self.held.select(
                "id",
                carrier="holder",
                name=history.register.frame["asset"].gather(self.held["holder"]),
            )
            keyed_events = events.select("id", *TALLIED, key=self.key).join(holders, on="id")
            return (
                keyed_events.with_columns(key="name")
                if by == "asset"
                else keyed_events.drop_nulls("key")
            )
        carrier = (
            line_carrier(history, events, "line") if scope.line or by == "line" else pl.col("root")
        )
        return events.select(
            *TALLIED, key="line" if by == "line" else self.key, carrier=carrier
        ).drop_nulls("key")

    def grouping(self, keyed_events: pl.DataFrame) -> Grouping:
        by, register = self.by, self.history.register
        if by == "position":
            return Grouping(by, "item", self._named_places().drop("slot"), keyed_events)
        structural = by in STRUCTURE or self.scope.structure
        subjects = self.subjects.filter("listed")
        if not register.has_census and not self.by_asset:
            return carriers(self.history, by, keyed_events)
        members = subjects.select("id", key=_ALL)
        if structural:
            fitted = (
                self._places()
                .filter(~pl.col("inferred"))
                .select("id", "root", key=self.key)
                .drop_nulls("key")
            )
            logged = keyed_events.select(
                "carrier", key=self.key if by not in STRUCTURE else "key"
            ).unique()
            if self.scope.asset:
                held = fitted.join(self.held, on="id").select("key", id="holder")
                members = pl.concat([held, logged.select("key", id="carrier")]).unique()
            else:
                fitted = fitted.select("key", id="root").unique()
                members = carriers(self.history, by, logged, fitted).members
        members = members.join(subjects.select("id", "line", "asset"), on="id")
        if by in ("line", "asset"):
            members = members.with_columns(key=by).drop_nulls("key")
        return Grouping(by, "asset", members.select("key", "id"), keyed_events)
