"""A part's rows of lives as a fit's input: `Lifetimes` if all ages are known, else `Sockets`."""

import numpy as np
import polars as pl

from railrams.life import Lifetimes
from railrams.life.sockets.sockets import Practice, Sockets, Spells, Unplaced

_PLACED = pl.col("life").is_not_null()


def has_hidden_ages(lives: pl.DataFrame) -> bool:
    return bool(lives["age_hidden"].count())


def known_lives(rows: pl.DataFrame) -> Lifetimes:
    """The rows as they stand, each with its `entry`, `age` and `last_working`."""
    if not rows["last_working"].count():
        return Lifetimes(rows["age"], rows["failed"], entry=rows["entry"])
    lower, upper = pl.coalesce("last_working", "age"), pl.when("failed").then("age")
    return Lifetimes(**rows.select(lower=lower, upper=upper, entry="entry").to_dict())


def whole_lives(rows: pl.DataFrame, entry: str = "entry") -> pl.DataFrame:
    """Join the rows of an item that only moved between them, so that it is one suspension."""
    if rows["life"].n_unique() == rows.height:
        return rows
    rows = rows.sort("life", "first_day", "last_day", maintain_order=True)
    reached = pl.col(entry) + pl.col("clock_to") - pl.col("clock_from")
    meets = (pl.col(entry).shift(-1) - reached).abs() <= 1e-9 * (1 + reached)
    goes_on = (pl.col("life") == pl.col("life").shift(-1)) & ~pl.col("failed") & meets
    rows = rows.with_columns(goes_on=goes_on.fill_null(False))
    opens = ~pl.col("goes_on").shift(fill_value=False)
    entered = pl.when(opens).then(entry).forward_fill()
    return rows.with_columns(
        entered.alias(entry),
        pl.when(opens).then("first_day").forward_fill(),
        clock_from=pl.col("clock_from") - (pl.col(entry) - entered),
    ).filter(~pl.col("goes_on"))


def spell_rows(lives: pl.DataFrame) -> pl.DataFrame:
    """The rows that are the spells of `as_sockets`, in its order."""
    rows = lives.filter(_PLACED).drop_nulls("pool")
    if lives["life"].null_count():
        return rows
    return whole_lives(rows, "seen_before")


def as_sockets(
    lives: pl.DataFrame, practice: Practice, undated_age: float | None = None
) -> Sockets:
    """The rows as sockets, in which the undated assets began `undated_age` old, if given."""
    rows = spell_rows(lives)
    entry, working, end, unseen, seen_before, since_new = (
        rows[name].to_numpy()
        for name in (
            "clock_from",
            "clock_working",
            "clock_to",
            "unseen",
            "seen_before",
            "since_new",
        )
    )
    undated, start = rows["undated"].to_numpy(), entry - seen_before
    origin = end - since_new
    if undated_age is not None:
        inherited = (
            undated
            & (
                rows["age_hidden"].eq_missing("fitting-date-unknown") | rows["fitted"].is_null()
            ).to_numpy()
        )
        zero = rows.select(
            (pl.col("clock_from") - pl.col("seen_before")).min().over("pool")
        ).to_series()
        unseen = np.where(inherited, undated_age, unseen)
        origin = np.where(undated, zero.to_numpy() - undated_age, origin)
    if practice.repaired and practice.interval:
        unseen = unseen % practice.interval
    born = start - unseen
    failed = rows["failed"].to_numpy() & (end > entry)
    days = rows["first_day"].to_numpy(), rows["last_day"].to_numpy()
    spells = Spells(
        _pools(rows),
        np.minimum(origin, born),
        born,
        start,
        entry,
        working,
        end,
        failed,
        np.ones(end.size),
        *days,
    )
    rows = lives.filter(~_PLACED).drop_nulls("pool")
    columns = (
        rows[name].to_numpy() for name in ("clock_working", "clock_to", "failed", "last_day")
    )
    return Sockets.of(spells, Unplaced(_pools(rows), *columns), practice)


def _pools(rows: pl.DataFrame) -> np.ndarray:
    return rows["pool"].to_numpy().astype(np.intp)


def with_pools_numbered(lives: pl.DataFrame) -> pl.DataFrame:
    """Number the pools from 0, as `as_sockets` needs them."""
    return lives.with_columns(pl.col("pool").rank("dense").cast(pl.Int64) - 1)
