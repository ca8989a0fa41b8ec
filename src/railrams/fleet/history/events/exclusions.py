"""Consumables and interfaces, which are left out of a train's indices."""

from collections.abc import Sequence

import polars as pl

from railrams.language import N_
from railrams.notes import Note, info, refusal
from railrams.tables.schemas.frame_schema import FrameSchema

EXCLUSION_FLAGS = FrameSchema(
    ("excluded subsystem_excluded", bool, "its part or subsystem is excluded; its subsystem is")
)


def check_excluded(names: Sequence[str], *frames: pl.DataFrame) -> None:
    """Refuse a name to exclude that is no subsystem or part of any of the frames."""
    known = {
        name.casefold()
        for frame in (frames if names else ())
        for column in ("subsystem", "part")
        for name in frame[column].unique().drop_nulls()
    }
    if unknown := [name for name in names if name.casefold() not in known]:
        template = N_(
            "{@excluded} names {names}, but the log and the bill have no such subsystem or part."
        )
        raise refusal("bad-option", template, names=unknown)


def marked_excluded(frame: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
    """Add the exclusion flags to events or positions."""
    wanted = {name.casefold() for name in names}

    def named(column: str) -> pl.Expr:
        known = frame[column].unique().drop_nulls() if wanted else ()
        return pl.col(column).is_in([n for n in known if n.casefold() in wanted]).fill_null(False)

    whole = named("subsystem")
    return frame.with_columns(excluded=whole | named("part"), subsystem_excluded=whole)


def is_excluded(events: pl.DataFrame, positions: pl.DataFrame, notes: list[Note]) -> pl.Expr:
    """An expression for rows of indices: whether the subsystem or part is excluded."""
    if not (events["excluded"].any() or positions["excluded"].any()):
        return pl.lit(False)
    columns = "subsystem", "part", "excluded", "subsystem_excluded"
    both = pl.concat([events.select(columns).unique(), positions.select(columns).unique()])
    subsystems = both.filter("subsystem_excluded")["subsystem"].unique().sort().to_list()
    parts = both.filter(pl.col("excluded").all().over("part"))["part"].drop_nulls()
    alone = both.filter("excluded", ~pl.col("subsystem_excluded"))["part"].unique().sort()
    template = N_(
        "Left out of the trains' indices: {names}, with {count:failure|failures}. They still count "
        "towards the safety index, downtime and cost."
    )
    count = int((events["excluded"] & events["failure"]).sum())
    notes.append(info("excluded", template, names=[*subsystems, *alone], count=count))
    level, key = pl.col("level"), pl.col("key")
    return ((level == "subsystem") & key.is_in(subsystems)) | (
        (level == "part") & key.is_in(parts.implode())
    )
