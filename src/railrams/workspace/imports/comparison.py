"""Which rows of a file are new, which are there already, and which correct a stored one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import polars as pl

from railrams.language import N_
from railrams.notes import Note, Place, warning
from railrams.tables.exports.orders import check_reused_numbers
from railrams.tables.row_notes import about_rows
from railrams.workspace.imports.pairing import (
    by_order,
    note_statuses,
    pair_off,
    resembling,
    without,
)
from railrams.workspace.models.catalogue import INTERVAL_CELLS
from railrams.workspace.storage.frames import content

# The cells that say which thing a row is about.
_IDENTITY = {
    "assets": ["asset"],
    "parts": ["part"],
    "bom": ["type", "part", "part_of", "position", "subsystem", "unit"],
    "rules": ["view", "type", "subsystem", "unit", "part", "position"],
    "codes": ["code"],
    "segments": ["segment", "value"],
    "fmea": ["subsystem", "unit", "part", "mode", "effect", "cause"],
    "targets": ["subsystem"],
    "totals": ["period", "asset"],
    "usage": ["asset", "date"],
    "moves": ["asset", "date"],
    "scopes": ["scope", "part"],
    "serials": ["serial", "part"],
    "events": ["date", "asset", "part", "position", "kind", "_code"],
}
_UNIQUE = ("moves", "scopes", "serials")
_OWN = ("fmea_", "suggestions")
_TIMED = pl.col("date") != pl.col("date").dt.truncate("1d")
_OF_EVENTS = [
    pl.when(pl.col("part").is_null()).then("code").alias("_code"),
    pl.col("date").dt.date().alias("_day"),
    pl.when(_TIMED).then("date").alias("_time"),
]
# Without an asset and a part, or a time of day, two rows may well be two failures.
_IDENTIFIABLE = pl.col("asset").is_not_null() & (pl.col("part").is_not_null() | _TIMED)
# The cells that must be alike, and those that a file or a record may have left out.
_MAY_BE_BLANK = {
    "bom": (["type", "part", "position"], ["part_of", "subsystem", "unit"]),
    "fmea": (["part", "mode"], ["subsystem", "unit", "effect", "cause"]),
    "serials": (["serial"], ["part"]),
    "events": (["_day", "asset", "part", "position", "kind"], ["_time"]),
}
_LOOKALIKES = {
    "bom": (
        ["type", "part"],
        N_(
            "{count:row adds|rows add} positions for a part that its type already has. If they "
            "are to replace those, delete the old rows."
        ),
    ),
    "events": (
        ["_day", "asset", "part", "kind"],
        N_(
            "{count:new row is|new rows are} like a stored event of the same day, asset and part. "
            "Check that nothing is counted twice."
        ),
    ),
}


@dataclass(frozen=True)
class Comparison:
    """How a file's rows stand to the stored ones.

    `changed` has the stored `id`, and each cell as it will be and, as `was_*`, as it is.
    `overruled` rows are those that someone has corrected or deleted here since they first came.
    `matched` has the `source`, `row` and `id` of the stored rows that the file holds. `offered`
    are the pairs that `resembling` found.
    """

    new: pl.DataFrame
    changed: pl.DataFrame
    known: int
    overruled: int
    matched: pl.DataFrame
    offered: pl.DataFrame

    @property
    def counts(self) -> dict[str, int]:
        return {
            "new": self.new.height,
            "changed": self.changed.height,
            "known": self.known,
            "overruled": self.overruled,
        }


def compare(
    table: str,
    rows: pl.DataFrame,
    stored: pl.DataFrame,
    former: pl.DataFrame,
    assets: pl.DataFrame,
    notes: list[Note],
    accepted: Callable[[dict[str, Any]], bool] = lambda _pair: False,
) -> Comparison:
    """Sort a file's `rows` into new, changed, known and overruled.

    Rows pair off one to one, so two like failures in a file stay two. An empty cell erases nothing,
    unless the row has its order's number. Nor does a value that has been corrected here. `stored`
    rows have `brought_by`. `accepted` tells whether a pair that is offered is to be made.
    """
    cells, given, offered = list(content(table)), rows, pl.DataFrame()
    if table == "events":
        if rows["order"].count() and stored["order"].count():
            notes += check_reused_numbers(stored, rows)
        rows, stored, former = (each.with_columns(_OF_EVENTS) for each in (rows, stored, former))
        given = rows
    everything, listed = stored, stored.filter("listed") if "listed" in stored else stored
    # These are written here, so a file that lacks them is no different.
    stated = [name for name in cells if not name.startswith(_OWN) or rows[name].count()]
    rows, same = pair_off(rows, listed, stated)
    stored, past = without(stored, same), without(former, same)
    if table == "events":
        new, pairs = _partners_of_events(rows, stored, past, stated)
        held = pl.concat([same["id"], pairs["id"]]).implode()
        known = everything.filter(pl.col("id").is_in(held))["brought_by"].drop_nulls().unique()
        offered = resembling(
            new, given, without(stored, pairs).drop_nulls("brought_by"), known, notes
        )
        new, pairs = _with_accepted(new, pairs, offered, accepted, notes)
    else:
        new, pairs = _partners(table, rows, stored, past, stated)
    others = without(pl.concat([stored, *[past] * (table == "events")], how="diagonal"), pairs)
    _note_lookalikes(table, new, others, assets, notes)
    # A stock is counted afresh, and may well come back to an earlier figure.
    pairs = _kept_corrections(pairs, former, [name for name in cells if name != "stock"])
    before = stored.select(
        "id", pl.col(cells).name.prefix("was_"), listed="listed" if "listed" in stored else True
    )
    after = [pl.coalesce(name, f"was_{name}") for name in cells]
    for interval, meter in INTERVAL_CELLS.values() if table == "parts" else ():
        # An interval and its unit go together.
        unit = pl.when(pl.col(interval).is_null()).then(f"was_{meter}").otherwise(meter)
        after[cells.index(meter)] = unit.alias(meter)
    if table == "events":
        after = [_event_cell(name, is_given=given[name].count() > 0) for name in cells]
    differs = pl.any_horizontal(pl.col(name).ne_missing(pl.col(f"was_{name}")) for name in cells)
    changed = pairs.join(before, on="id").with_columns(after)
    changed = changed.filter(differs | ~pl.col("listed")).sort("id")
    overruled = pl.col("_stale").list.len() > 0
    overruled_rows = without(
        pairs.filter(overruled | ~pl.col("id").is_in(stored["id"].implode())), changed
    )
    if table == "events":
        _note_overwritten(changed.filter(~pl.col("_keyed")), cells, notes)
        note_statuses(changed, notes)
    new, changed = (each.drop("^_.*$") for each in (new, changed))
    known_rows = given.height - overruled_rows.height - new.height - changed.height
    matched = pl.concat(each.select("source", "row", "id") for each in (same, pairs))
    return Comparison(new, changed, known_rows, overruled_rows.height, matched, offered)


def _event_cell(name: str, *, is_given: bool) -> pl.Expr:
    """An event's cell after the import. `is_given` tells that the file has this column."""
    now, was = pl.col(name), pl.col(f"was_{name}")
    if name == "date":
        now = pl.when(_TIMED | (now.dt.date() != was.dt.date())).then(now)
    elif name == "kind":
        now = pl.when(pl.col("_kind_given") | ~pl.col("_keyed")).then(now)
    elif is_given and not name.startswith(_OWN):
        erases = (
            pl.col("_keyed") & pl.col("order").is_not_null() & ~pl.col("_stale").list.contains(name)
        )
        return pl.when(erases).then(now).otherwise(now.fill_null(was)).alias(name)
    return now.fill_null(was).alias(name)


def _partners_of_events(
    rows: pl.DataFrame, stored: pl.DataFrame, former: pl.DataFrame, stated: list[str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """As `_partners`, where a number goes first and two numbers are two orders."""
    numbered = pl.col("order").is_not_null()
    rest, keyed = by_order(rows.filter(numbered), stored, former)
    stored, former = without(stored, keyed), without(former, keyed)
    rest, more = _partners(
        "events", rest, stored.filter(~numbered), former.filter(~numbered), stated
    )
    stored, former = without(stored, more), without(former, more)
    new, alike = _partners("events", rows.filter(~numbered), stored, former, stated)
    pairs = [keyed.with_columns(_keyed=True), pl.concat([more, alike]).with_columns(_keyed=False)]
    return pl.concat([rest, new]).sort("source", "row") if rest.height else new, pl.concat(pairs)


def _with_accepted(
    new: pl.DataFrame,
    pairs: pl.DataFrame,
    offered: pl.DataFrame,
    accepted: Callable[[dict[str, Any]], bool],
    notes: list[Note],
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Make the `offered` pairs that are accepted, and ask about the others."""
    taken = pl.Series([accepted(pair) for pair in offered.iter_rows(named=True)], dtype=pl.Boolean)
    if (asked := offered.filter(~taken)).height:
        template = N_(
            "Are these corrections? {count:new row is|new rows are} like a stored event that the "
            "file no longer holds. Unless they are paired[[ with {@pair}||]], both count."
        )
        places = [
            Place(each["source"], each["row"], each["cell"], f"{each['stored']} → {each['new']}")
            for each in asked.iter_rows(named=True)
        ]
        notes.append(warning("events-resemble", template, places, count=asked.height))
    if not taken.any():
        return new, pairs
    made, on = offered.filter(taken).select("source", "row", "id"), ["source", "row"]
    more = new.join(made, on=on).unique("id").with_columns(_keyed=True)
    return new.join(made, on=on, how="anti", maintain_order="left"), pl.concat([pairs, more])


def _partners(
    table: str, rows: pl.DataFrame, stored: pl.DataFrame, former: pl.DataFrame, stated: list[str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """As `pair_off`, from the surest likeness to the least sure."""
    identity = _IDENTITY[table]
    # The database holds one row for each of these keys, whatever another row once was.
    rows, pairs = pair_off(rows, stored if table in _UNIQUE else stored.clear(), identity)
    past = without(former.unique(["id", *stated], maintain_order=True), pairs)
    rows, more = pair_off(rows, past, stated)
    pairs = pl.concat([pairs, more])
    for records in stored, former.unique(["id", *identity], maintain_order=True):
        records = records.filter(_IDENTIFIABLE) if table == "events" else records
        rows, more = pair_off(rows, without(records, pairs), identity)
        pairs = pl.concat([pairs, more])
    if table in _MAY_BE_BLANK:
        records = stored.drop_nulls(["asset", "part"]) if table == "events" else stored
        rows, more = _pair_loosely(rows, without(records, pairs), *_MAY_BE_BLANK[table])
        pairs = pl.concat([pairs, more])
    if table == "events" and former.height:
        # A row with a time may be another failure than a corrected one that had none.
        records = without(former.drop_nulls(["asset", "part"]), pairs)
        untimed, more = _pair_loosely(rows.filter(~_TIMED), records, *_MAY_BE_BLANK[table])
        rows = pl.concat([rows.filter(_TIMED), untimed]).sort("source", "row")
        pairs = pl.concat([pairs, more])
    # Two rows may be like two past forms of one record.
    again = pairs.filter(~pl.col("id").is_first_distinct()).drop("id")
    return pl.concat([rows, again]), pairs.unique("id", keep="first", maintain_order=True)


def _pair_loosely(
    rows: pl.DataFrame, stored: pl.DataFrame, needed: list[str], optional: list[str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """As `pair_off`, where each `optional` cell is alike or is empty on one side."""
    agree = [(pl.col(name) == pl.col(f"{name}_right")).fill_null(True) for name in optional]
    possible = (
        rows.select(*needed, *optional)
        .with_row_index()
        .join(stored.select(*needed, *optional, "id"), on=needed, nulls_equal=True)
        .filter(agree)
        .sort("index", "id")
    )
    found: list[int | None] = [None] * rows.height
    taken = set()
    for index, partner in possible["index", "id"].iter_rows():
        if found[index] is None and partner not in taken:
            found[index] = partner
            taken.add(partner)
    ids = pl.Series("id", found, pl.Int64)
    return rows.filter(ids.is_null()), rows.with_columns(ids).drop_nulls("id")


def _kept_corrections(pairs: pl.DataFrame, former: pl.DataFrame, cells: list[str]) -> pl.DataFrame:
    """Empty the cells that give what the record had before a correction. `_stale` names them."""
    pairs = pairs.with_columns(_stale=pl.lit([], pl.List(pl.String)))
    for name in cells if former.height else ():
        past = former.filter(pl.col("corrected").list.contains(name)).select("id", name).unique()
        if past.height:
            on, past = ["id", name], past.with_columns(stale=True)
            found = pairs.select(on).join(past, on, "left", maintain_order="left", nulls_equal=True)
            stale = found["stale"].fill_null(False)
            pairs = pairs.with_columns(
                pl.when(~stale).then(name).alias(name),
                _stale=pl.when(stale)
                .then(pl.concat_list("_stale", pl.lit(name)))
                .otherwise("_stale"),
            )
    return pairs


def _nested(assets: pl.DataFrame) -> pl.DataFrame:
    """Each `asset` with every `other` that has ever held it or lain inside it."""
    found = step = assets.select("asset", other="parent").drop_nulls()
    for _depth in range(assets.height):
        step = step.join(assets.select(other="asset", above="parent"), on="other")
        step = step.select("asset", other="above").drop_nulls().unique()
        if (step := step.join(found, on=step.columns, how="anti")).is_empty():
            break
        found = pl.concat([found, step])
    return pl.concat([found, found.select(asset="other", other="asset")])


def _note_lookalikes(
    table: str, new: pl.DataFrame, stored: pl.DataFrame, assets: pl.DataFrame, notes: list[Note]
) -> None:
    if table not in _LOOKALIKES or stored.is_empty():
        return
    on, template = _LOOKALIKES[table]
    keys = new.select(on).with_row_index()
    if table == "events":
        # Two numbers are two orders.
        stored = stored.filter(pl.col("order").is_null() | new["order"].has_nulls())
        # A log may name the train where the form named its car.
        near = keys.join(_nested(assets), on="asset").with_columns(asset="other")
        keys = pl.concat([keys, near.drop("other")])
    like = keys.join(stored.drop_nulls(on[:2]), on=on, how="semi", nulls_equal=True)
    notes += about_rows(warning, "may-repeat", template, new[like["index"].unique().sort()])


def _note_overwritten(changed: pl.DataFrame, cells: list[str], notes: list[Note]) -> None:
    differs = (pl.col(name) != pl.col(f"was_{name}") for name in cells if name != "date")
    template = N_(
        "{count:row overwrites|rows overwrite} a stored event of the same date and place. If they "
        "are different events, give both rows in one file."
    )
    notes += about_rows(warning, "overwrites", template, changed.filter(pl.any_horizontal(differs)))
