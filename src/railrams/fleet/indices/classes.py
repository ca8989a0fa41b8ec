"""Trains and fixed plant apart: a history of one class, and the two sets of rows side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from railrams.fleet.history.assets.class_words import FIXED, TRAIN
from railrams.fleet.history.build import History
from railrams.fleet.settings import LEVELS

# Ends the key of a row of fixed plant, where the trains have a row of the same name.
FIXED_MARK = f" ({FIXED})"


def of_class(history: History, name: str) -> History:
    """The history with one class alone selected, for tallies. `placed` no longer fits it."""
    register = history.register
    stays = register.stays.with_columns(pl.col("selected") & (pl.col("asset_class") == name))
    chosen = pl.col("id").is_in(stays.filter("selected")["id"].implode())
    frame = register.frame.with_columns(selected=chosen)
    return replace(
        history,
        register=replace(register, frame=frame, stays=stays),
        events=history.events.filter(asset_class=name),
        positions=history.positions.with_columns(pl.col("selected") & chosen),
        placed=history.placed.clear(),
    )


def headline_history(history: History) -> History:
    """What the fleet's figures are of: the trains, unless there is one class only."""
    return of_class(history, TRAIN) if history.register.is_mixed else history


def each_class(history: History) -> Iterator[tuple[str, History]]:
    """The trains' history and then the fixed plant's, each after its name."""
    return ((name, of_class(history, name)) for name in history.register.classes)


def side_by_side(
    trains: pl.DataFrame,
    fixed: pl.DataFrame,
    taken: pl.DataFrame,
    levels: Sequence[str] = LEVELS,
) -> pl.DataFrame:
    """The rows of both classes in one frame, by level, each with its `asset_class`.

    The trains' row is the fleet's, and each class has its own on the level `class`. `taken` are the
    levels and keys that the trains have, so that a key still names one row.
    """
    whole = pl.col("level") == "fleet"
    fixed = fixed.join(
        taken.select("level", "key", shared=True).unique(),
        on=["level", "key"],
        how="left",
        maintain_order="left",
    )
    key = pl.when("shared").then(pl.col("key") + FIXED_MARK).otherwise("key")
    fixed = fixed.with_columns(key=key, asset_class=pl.lit(FIXED)).drop("shared")
    trains = trains.with_columns(asset_class=pl.lit(TRAIN))
    classes = (
        rows.filter(whole).with_columns(level=pl.lit("class"), key="asset_class")
        for rows in (trains, fixed)
    )
    both = pl.concat([trains, *classes, fixed.filter(~whole)], how="diagonal")
    return both.sort(pl.col("level").cast(pl.Enum(levels)), maintain_order=True)
