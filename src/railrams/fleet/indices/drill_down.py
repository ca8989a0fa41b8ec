"""Tallies for any scope of the fleet: a line, depot or asset, and a subsystem, unit or part."""

from dataclasses import replace
from typing import NamedTuple

import polars as pl

from railrams.fleet.history.assets.class_words import FIXED, TRAIN
from railrams.fleet.history.assets.spans import ALWAYS, SPAN, distinct, overlaps
from railrams.fleet.history.build import History
from railrams.fleet.indices.classes import of_class
from railrams.fleet.indices.formulas import TALLIES
from railrams.fleet.indices.tallies import (
    TALLIED,
    Grouping,
    as_members,
    carriers,
    counted_events,
    keyed,
    line_carrier,
    on_roots,
    tally,
)
from railrams.fleet.settings import Settings

STRUCTURE = ("subsystem", "unit", "part")
PLACES = ("line", "depot")
_ALL = pl.lit("all")


class Scope(NamedTuple):
    """A piece of the fleet. A field that is None does not narrow it.

    But a scope is never of both trains and fixed plant: see `with_class`.
    """

    line: str | None = None
    asset: str | None = None
    subsystem: str | None = None
    unit: str | None = None
    part: str | None = None
    depot: str | None = None
    asset_class: str | None = None

    @property
    def place(self) -> dict[str, str]:
        """Those of line and depot that are given. An asset is followed wherever it goes."""
        return {name: value for name in PLACES if (value := getattr(self, name)) and not self.asset}

    @property
    def structure(self) -> dict[str, str]:
        """Those of subsystem, unit and part that are given."""
        return {name: value for name in STRUCTURE if (value := getattr(self, name))}


def classes_in(history: History, scope: Scope) -> list[str]:
    """The classes of asset that have anything in the scope, whichever one it names."""
    register = history.register
    if scope.asset:
        return register.frame.filter(asset=scope.asset)["asset_class"].to_list()
    given = [pl.col(name) == value for name, value in (scope.place | scope.structure).items()]
    if not (given and register.is_mixed):
        return list(register.classes)
    found = set(
        history.events.lazy().filter(given).select("asset_class").unique().collect().to_series()
    )
    stays = register.stays.filter("selected", "counts", **scope.place)
    if scope.structure:
        fitted = history.positions.filter(**scope.structure)["id"]
        stays = stays.filter(pl.col("id").is_in(fitted.implode()))
    return [name for name in (TRAIN, FIXED) if name in found or name in stays["asset_class"]]


def with_class(history: History, scope: Scope) -> Scope:
    """The scope with its class, where the fleet has both: the trains, if it holds any."""
    if scope.asset_class or not history.register.is_mixed:
        return scope
    return scope._replace(asset_class=next(iter(classes_in(history, scope)), TRAIN))


def breakdown(
    history: History,
    scope: Scope,
    by: str,
    settings: Settings,
    *,
    monthly: bool = False,
    running: bool = True,
) -> pl.DataFrame:
    """The scope's tallies by one of `LEVELS` other than type and code. By "fleet" means whole.

    By asset means the top-level assets, or those directly inside the scope's own. Without
    `running` only the events are counted, to be added to tallies that have it.
    """
    if by == "class":
        names = [scope.asset_class] if scope.asset_class else classes_in(history, scope)
        each = [
            breakdown(
                history,
                scope._replace(asset_class=name),
                "fleet",
                settings,
                monthly=monthly,
                running=running,
            ).with_columns(level=pl.lit(by), key=pl.lit(name))
            for name in names or [TRAIN]
        ]
        return pl.concat(each, how="diagonal")
    name, is_mixed = with_class(history, scope).asset_class, history.register.is_mixed
    if name and (name,) != history.register.classes:
        history = of_class(history, name)
    scoped = _ScopedHistory(history, scope, by)
    keyed_events = scoped.keyed_events()
    nobody = pl.DataFrame(schema={"key": pl.String, "id": pl.Int64})
    grouping = (
        scoped.grouping(keyed_events) if running else Grouping(by, "asset", nobody, keyed_events)
    )
    tallies = tally(replace(grouping, level=by), history, settings, monthly=monthly)
    return tallies.with_columns(asset_class=pl.lit(name)) if is_mixed else tallies


def has_events(history: History, scope: Scope) -> bool:
    """Whether the scope may have events. It is quick, and may say yes where none would count."""
    events = history.events.filter(**scope.structure) if scope.structure else history.events
    if scope.asset:
        register = history.register
        own = pl.col("id").is_in(register.frame.filter(asset=scope.asset)["id"].implode())
        return events["root"].is_in(register.stays.filter(own)["root"].implode()).any()
    return all(value in events[name] for name, value in scope.place.items()) and events.height > 0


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
    """The assets, positions and events of one scope, keyed by the level `by`.

    `subjects` are the assets whose running counts, and `held` pairs them (`holder`) with all that
    lies in them. Where anything moves, both have the spans for which they hold.
    """

    def __init__(self, history: History, scope: Scope, by: str) -> None:
        self.history, self.scope, self.by = history, scope, by
        register = history.register
        lineage = register.timed(register.lineage_in_time)
        self.asset = register.frame.filter(asset=scope.asset) if scope.asset else None
        if self.asset is None:
            self.subjects = register.top_stays
            if scope.place and register.has_census:
                self.subjects = self.subjects.filter(**scope.place)
        else:
            itself = pl.col("holder").is_in(self.asset["id"].implode())
            subjects = lineage.filter(itself, depth=int(by == "asset"))
            self.subjects = subjects.join(register.frame.select("id", "asset", "listed"), on="id")
        spans = SPAN.names if register.has_moves else []
        self.held = overlaps(
            lineage.drop("depth"), self.subjects.select(*spans, holder="id"), "holder"
        )
        self.by_asset = bool(scope.asset) or by == "asset"
        self.key = pl.col(by) if by in STRUCTURE else _ALL

    def _narrowed(self, rows: pl.DataFrame) -> pl.DataFrame:
        if self.scope.asset:
            rows = rows.filter(pl.col("id").is_in(self.held["id"].implode()))
        return rows.filter(**self.scope.structure) if self.scope.structure else rows

    def _places(self) -> pl.DataFrame:
        positions = self._narrowed(self.history.positions)
        if self.scope.place or not self.history.register.frame["selected"].head(-1).all():
            positions = positions.filter(pl.col("id").is_in(self.held["id"].implode()))
        return positions

    def _named_places(self) -> pl.DataFrame:
        places = self._places()
        holder = (
            self.history.register.frame["asset"].gather(places["id"])
            if self.scope.asset
            else "type"
        )
        return places.select("slot", "id", key=pl.concat_str(holder, "position", separator=" / "))

    def _events(self) -> pl.DataFrame:
        scope, history = self.scope, self.history
        events = self._narrowed(history.events)
        # Where assets move, a stop that began elsewhere may last into the scope.
        if scope.place and not history.register.has_moves:
            events = events.filter(**scope.place)
        given = (self.by, *scope.structure)
        level = next((name for name in STRUCTURE[::-1] if name in given), "fleet")
        events = counted_events(replace(history, events=events), level)
        if self.asset is not None:
            return history.register.with_holders(events, self.asset.select(holder="id"))
        return events.filter(**scope.place) if scope.place else events

    def keyed_events(self) -> pl.DataFrame:
        scope, by, history = self.scope, self.by, self.history
        events, names = self._events(), history.register.frame["asset"]
        if by == "position":
            places = self._named_places().rename({"id": "carrier"})
            return events.select("slot", *TALLIED).join(places, on="slot")
        if scope.asset and by == "asset":
            return self._by_car(events)
        key = pl.col(by) if by in PLACES else self.key
        if scope.asset:
            return events.select(*TALLIED, key=key, carrier="holder").drop_nulls("key")
        on_line = "line" in (by, *scope.place)
        carrier = line_carrier(history, events, "line") if on_line else pl.col("root")
        if by == "asset":
            key = pl.when(carrier.is_not_null()).then(names.gather(events["root"]))
        return keyed(history, events, key, carrier)

    def _by_car(self, events: pl.DataFrame) -> pl.DataFrame:
        """The events of each asset that was directly inside the scope's own at the time."""
        register = self.history.register
        cars = self.subjects.select(holder="id", key="asset").unique()
        found = register.with_holders(events.select("id", *TALLIED, outer="holder"), cars)
        parents = register.stays["parent"].gather(
            register.stay_numbers(found["holder"], found["at"])
        )
        return found.filter(pl.col("outer") == parents).rename({"holder": "carrier"})

    def grouping(self, keyed_events: pl.DataFrame) -> Grouping:
        by, register = self.by, self.history.register
        if by == "position":
            places = self._named_places()
            if register.has_moves:
                places = places.join(self.held, on="id")
            return Grouping(by, "item", as_members(places), keyed_events)
        if not register.has_census and not self.by_asset:
            return carriers(self.history, by, keyed_events)
        subjects = self.subjects.filter("listed")
        if by in PLACES and self.scope.asset:
            subjects = overlaps(subjects, register.timed(register.stays), "id")
        if by in STRUCTURE or self.scope.structure:
            subjects = overlaps(self._carrying(keyed_events), subjects, "id")
        else:
            subjects = subjects.with_columns(key=_ALL)
        members = as_members(subjects, by if by in (*PLACES, "asset") else "key")
        return Grouping(by, "asset", members, keyed_events)

    def _carrying(self, keyed_events: pl.DataFrame) -> pl.DataFrame:
        """The members that carry each key, or the scope's own subsystem, unit or part."""
        register = self.history.register
        fitted = self._places().filter(~pl.col("inferred")).select("id", key=self.key)
        logged = keyed_events.select(
            "carrier", key="key" if self.by in STRUCTURE else _ALL
        ).unique()
        if not self.scope.asset:
            return carriers(self.history, self.by, logged, on_roots(self.history, fitted)).members
        held = as_members(fitted.unique().join(self.held, on="id").with_columns(id="holder"))
        others = logged.rename({"carrier": "id"}).join(held, on=["key", "id"], how="anti")
        others = register.timed(others.with_columns(**ALWAYS))
        return distinct(pl.concat([held, as_members(others)]))
