"""Which rows of a file are new, which are there already, and which correct a stored one."""

from dataclasses import dataclass

import polars as pl

from railrams.language import N_
from railrams.notes import Note, warning
from railrams.tables.row_notes import about_rows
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
    "events": ["date", "asset", "part", "position", "kind", "_code"],
}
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
    """

    new: pl.DataFrame
    changed: pl.DataFrame
    known: int
    overruled: int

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
) -> Comparison:
    """Sort a file's `rows` into new, changed, known and overruled.

    Rows pair off one to one, so two like failures in a file stay two. An empty cell erases nothing,
    and nor does a value that has been corrected here.
    """
    cells, given = list(content(table)), rows.height
    if table == "events":
        rows, stored, former = (each.with_columns(_OF_EVENTS) for each in (rows, stored, former))
    listed = stored.filter("listed") if "listed" in stored else stored
    # The grade that a failure had is written here, so a file that lacks it is no different.
    stated = [name for name in cells if not name.startswith("fmea_") or rows[name].count()]
    rows, same = _pair_off(rows, listed, stated)
    stored = _without(stored, same)
    new, pairs = _partners(table, rows, stored, _without(former, same), stated)
    past = [_without(former, same)] * (table == "events")
    _note_lookalikes(
        table, new, _without(pl.concat([stored, *past], how="diagonal"), pairs), assets, notes
    )
    # A stock is counted afresh, and may well come back to an earlier figure.
    pairs = _kept_corrections(pairs, former, [name for name in cells if name != "stock"])
    if table == "events":
        untimed = pl.col("_time").is_null() & pl.col("id").is_in(stored["id"].implode())
        pairs = pairs.with_columns(date=pl.when(~untimed).then("date"))
    before = stored.select(
        "id", pl.col(cells).name.prefix("was_"), listed="listed" if "listed" in stored else True
    )
    after = [pl.coalesce(name, f"was_{name}") for name in cells]
    if table == "parts":
        # An interval and its unit go together.
        meter = "current_interval_meter"
        unit = pl.when(pl.col("current_interval").is_null()).then(f"was_{meter}").otherwise(meter)
        after[cells.index(meter)] = unit.alias(meter)
    differs = pl.any_horizontal(pl.col(name).ne_missing(pl.col(f"was_{name}")) for name in cells)
    changed = pairs.join(before, on="id").with_columns(after)
    changed = changed.filter(differs | ~pl.col("listed")).sort("id")
    overruled = pairs.filter(pl.col("_overruled") | ~pl.col("id").is_in(stored["id"].implode()))
    overruled = _without(overruled, changed)
    if table == "events":
        _note_overwritten(changed, cells, notes)
    new, changed = (each.drop("^_.*$") for each in (new, changed))
    known = given - overruled.height - new.height - changed.height
    return Comparison(new, changed, known, overruled.height)


def _without(frame: pl.DataFrame, pairs: pl.DataFrame) -> pl.DataFrame:
    return frame.join(pairs.select("id"), on="id", how="anti", maintain_order="left")


def _partners(
    table: str, rows: pl.DataFrame, stored: pl.DataFrame, former: pl.DataFrame, stated: list[str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """As `_pair_off`, from the surest likeness to the least sure."""
    identity = _IDENTITY[table]
    rows, pairs = _pair_off(rows, former.unique(["id", *stated], maintain_order=True), stated)
    for records in stored, former.unique(["id", *identity], maintain_order=True):
        records = records.filter(_IDENTIFIABLE) if table == "events" else records
        rows, more = _pair_off(rows, _without(records, pairs), identity)
        pairs = pl.concat([pairs, more])
    if table in _MAY_BE_BLANK:
        records = stored.drop_nulls(["asset", "part"]) if table == "events" else stored
        rows, more = _pair_loosely(rows, _without(records, pairs), *_MAY_BE_BLANK[table])
        pairs = pl.concat([pairs, more])
    if table == "events" and former.height:
        # A row with a time may be another failure than a corrected one that had none.
        records = _without(former.drop_nulls(["asset", "part"]), pairs)
        untimed, more = _pair_loosely(rows.filter(~_TIMED), records, *_MAY_BE_BLANK[table])
        rows = pl.concat([rows.filter(_TIMED), untimed]).sort("source", "row")
        pairs = pl.concat([pairs, more])
    # Two rows may be like two past forms of one record.
    again = pairs.filter(~pl.col("id").is_first_distinct()).drop("id")
    return pl.concat([rows, again]), pairs.unique("id", keep="first", maintain_order=True)


def _pair_loosely(
    rows: pl.DataFrame, stored: pl.DataFrame, needed: list[str], optional: list[str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """As `_pair_off`, where each `optional` cell is alike or is empty on one side."""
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
    """Empty each cell that gives what its record had before a correction."""
    pairs = pairs.with_columns(_overruled=False)
    for name in cells if former.height else ():
        past = former.filter(pl.col("corrected").list.contains(name)).select("id", name).unique()
        if past.height:
            on, past = ["id", name], past.with_columns(stale=True)
            found = pairs.select(on).join(past, on, "left", maintain_order="left", nulls_equal=True)
            stale = found["stale"].fill_null(False)
            pairs = pairs.with_columns(
                pl.when(~stale).then(name).alias(name), _overruled=pl.col("_overruled") | stale
            )
    return pairs


def _nested(assets: pl.DataFrame) -> pl.DataFrame:
    """Each `asset` with every `other` that holds it or lies inside it."""
    found = step = assets.select("asset", other="parent").drop_nulls()
    for _depth in range(assets.height):
        step = step.join(assets.select(other="asset", above="parent"), on="other")
        if (step := step.select("asset", other="above").drop_nulls()).is_empty():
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


def _pair_off(
    rows: pl.DataFrame, stored: pl.DataFrame, on: list[str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows with no partner; and the others, each with its partner's `id`."""
    if stored.is_empty() or rows.is_empty():
        return rows, rows.clear().with_columns(id=pl.lit(None, pl.Int64))

    def numbered(frame: pl.DataFrame) -> pl.DataFrame:
        # Rounded, since a file may carry fewer digits than a unit conversion leaves.
        keys = frame.select(on).with_columns(pl.col(pl.Float64).round_sig_figs(12))
        keys = pl.DataFrame({"a": keys.hash_rows(1), "b": keys.hash_rows(2)})
        return keys.with_columns(nth=pl.int_range(pl.len()).over("a", "b"))

    partners = numbered(stored).with_columns(stored["id"])
    found = numbered(rows).join(partners, on=["a", "b", "nth"], how="left", maintain_order="left")
    ids = found["id"]
    return rows.filter(ids.is_null()), rows.with_columns(ids).drop_nulls("id")
