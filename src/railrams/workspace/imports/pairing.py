"""Pairing a file's events with the stored ones: by order number, or else by resemblance."""

import polars as pl

from railrams.language import N_
from railrams.notes import Note, Place, info, warning
from railrams.tables.row_notes import about_rows
from railrams.tables.table_set import MOST_PLACES

# The cells of which a correction changes one.
_CORRECTED = {
    "time": [],
    "kind": ["kind"],
    "position": ["position"],
    "part": ["part", "position", "_code"],
    "asset": ["asset"],
    "date": ["_day"],
}
_ALIKE = ["_day", "asset", "part", "position", "kind", "_code"]
_NEAR_DAYS, _MOST_PAIRS = 31, 500
_PAIR = {"source": pl.String, "row": pl.UInt32, "id": pl.Int64, "cell": pl.String}


def pair_off(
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


def without(frame: pl.DataFrame, pairs: pl.DataFrame) -> pl.DataFrame:
    return frame.join(pairs.select("id"), on="id", how="anti", maintain_order="left")


def by_order(
    rows: pl.DataFrame, stored: pl.DataFrame, former: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """As `pair_off`, by number. The lines of one order go to those of the same item first."""
    pairs = pair_off(rows.clear(), stored, ["order"])[1]
    for records in stored, former.unique(["id", "order"], maintain_order=True):
        for on in ["order", "asset", "part", "position"], ["order", "part"], ["order"]:
            rows, more = pair_off(rows, without(records.drop_nulls("order"), pairs), on)
            pairs = pl.concat([pairs, more])
    return rows, pairs


def note_statuses(changed: pl.DataFrame, notes: list[Note]) -> None:
    """Say which stored orders are withdrawn, and which go back as an older export has them."""
    now, was = pl.col("status"), pl.col("was_status")
    template = N_("{count:order has|orders have} been cancelled since, and will no longer count.")
    gone = changed.filter(now == "cancelled", was.ne_missing("cancelled"))
    notes += about_rows(info, "orders-withdrawn", template, gone, "order")
    back = ((was == "cancelled") & now.ne_missing(was)) | (
        (was == "closed") & now.is_in(["open", "planned"])
    )
    template = N_(
        "{count:order that was|orders that were} closed or cancelled will be so no longer. Check "
        "that this export is not older than the last one."
    )
    notes += about_rows(warning, "orders-reopened", template, changed.filter(back), "order")


def resembling(
    new: pl.DataFrame, given: pl.DataFrame, left: pl.DataFrame, known: pl.Series, notes: list[Note]
) -> pl.DataFrame:
    """Pair `new` rows with the stored events that the file no longer holds and that are like them.

    `given` are all the file's rows. `left` are the imported events with no partner, each with its
    `brought_by`; the `known` imports share rows with the file, so are earlier exports of its log.
    Returns the `source`, `row`, `id` and differing `cell` of each pair, and both sides' cells.
    """
    if given.is_empty():
        return pl.DataFrame(schema=_PAIR)
    first, last, near = (
        given["_day"].min(),
        given["_day"].max(),
        pl.duration(days=_NEAR_DAYS * bool(known.len())),
    )
    left = left.filter(pl.col("brought_by").is_in(known.implode())) if known.len() else left
    pool = left.filter(pl.col("_day").is_between(pl.lit(first) - near, pl.lit(last) + near))
    pool = pool.with_columns(inside=pl.col("_day").is_between(pl.lit(first), pl.lit(last)))
    pairs = _closest(new, pool) if new.height and pool.height else pl.DataFrame(schema=_PAIR)
    if not known.len() and pairs.height < given.height / 2:
        # Another depot's log for the same months has rows that are alike by chance.
        pairs = pairs.clear()
    # An export may begin and end in the middle of a day.
    covered = pl.col("date").is_between(given["date"].min(), given["date"].max())
    missing = without(pool.filter(covered), pairs) if known.len() else pool.clear()
    if missing.height:
        template = N_(
            "The file no longer holds {count:stored event|stored events} from the time that it "
            "covers. They stay, unless you delete them."
        )
        places = [Place("events", pk) for pk in missing["id"].head(MOST_PLACES)]
        notes.append(warning("events-missing", template, places, count=missing.height))
    shown = pl.concat_str(
        pl.col("date").dt.to_string("%Y-%m-%d %H:%M").str.strip_suffix(" 00:00"),
        *("trainset", "asset", "part", "position", "_code", "kind", pl.col("notes").str.head(60)),
        separator=" · ",
        ignore_nulls=True,
    )
    sides = (
        new.select("source", "row", new=shown).unique(["source", "row"]),
        pool.select("id", stored=shown),
    )
    return pairs.join(sides[0], on=["source", "row"]).join(sides[1], on="id").sort("source", "row")


def _closest(new: pl.DataFrame, pool: pl.DataFrame) -> pl.DataFrame:
    """Pairs that differ in one cell: those with the same notes first, and then the nearest."""
    if new.height * pool.height > 1e10:
        return pl.DataFrame(schema=_PAIR)
    mine = new.select("source", "row", *_ALIKE, "order", "notes", at="date")
    theirs = pool.select("id", *_ALIKE, "order", "notes", "inside", at="date")
    same_notes = (pl.col("notes") == pl.col("notes_right")).fill_null(False)
    days = (pl.col("at") - pl.col("at_right")).dt.total_seconds().abs() / 86_400
    possible = pl.concat(
        mine.join(theirs, on=[name for name in _ALIKE if name not in free], nulls_equal=True)
        .filter(
            pl.col("order").is_null() | pl.col("order_right").is_null(),
            pl.col("inside") | ((days <= _NEAR_DAYS) & (cell == "date")),
        )
        .select("source", "row", "id", cell=pl.lit(cell), other=~same_notes, days=days, rank=n)
        for n, (cell, free) in enumerate(_CORRECTED.items())
    )
    pairs, taken = list[tuple[str, int, int, str]](), set[object]()
    for source, row, pk, cell, *_order in possible.sort(
        "other", "days", "rank", "row", "id"
    ).iter_rows():
        if not {(source, row), pk} & taken and len(pairs) < _MOST_PAIRS:
            pairs.append((source, row, pk, cell))
            taken |= {(source, row), pk}
    return pl.DataFrame(pairs, _PAIR, orient="row")
