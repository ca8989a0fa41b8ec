"""One spelling for each name across all tables, so that "Door Relay" is "door relay"."""

from collections.abc import Mapping

import polars as pl

from railrams.language import N_
from railrams.notes import Note, info
from railrams.tables.cells.text import folded

# Each kind of name, the table whose rows define it, and the columns that hold it.
_NAMES = {
    "asset": ("assets", ("asset", "parent", "trainset")),
    "part": ("parts", ("part", "part_of")),
    "position": ("bom", ("position",)),
    "code": ("codes", ("code",)),
    "block": (None, ("block",)),
    "mode": ("fmea", ("mode",)),
    "scope": ("scopes", ("scope",)),
    "serial": ("serials", ("serial", "serial_off", "serial_on")),
    **{name: (None, (name,)) for name in ("depot", "supplier", "batch")},
    **{name: (None, (name,)) for name in ("line", "type", "subsystem", "unit", "group")},
}


def unify_spellings(
    frames: dict[str, pl.DataFrame],
    notes: list[Note],
    known: Mapping[str, pl.DataFrame] | None = None,
) -> None:
    """Change `frames` in place so that each name has one spelling.

    With `known` tables, their spellings are the defined ones, and `frames` follow them.
    """
    for kind, (master, columns) in _NAMES.items():
        holders = [
            (t, column) for t, frame in frames.items() for column in columns if column in frame
        ]
        if not any(frames[table][column].count() for table, column in holders):
            continue
        counts = pl.concat(
            frame.group_by(name=column)
            .len()
            .with_columns(
                defined=pl.lit(tables is known if known else (table, column) == (master, kind))
            )
            for tables in (frames, known or {})
            for table, frame in tables.items()
            for column in columns
            if column in frame
        )
        changes = _respellings(counts.drop_nulls("name"), restore_zeros=kind in ("asset", "serial"))
        if not changes:
            continue
        for table, column in holders:
            frames[table] = frames[table].with_columns(pl.col(column).replace(changes))
        notes.append(
            info(
                "spellings-merged",
                N_("Spellings of {column} were taken as one: {changes}."),
                column=kind,
                changes=[f'"{old}" → "{new}"' for old, new in sorted(changes.items())],
            )
        )


def _respellings(counts: pl.DataFrame, *, restore_zeros: bool) -> dict[str, str]:
    """Map each other spelling of a name to the one that is kept.

    The defining table's spelling wins, or else the commonest. Defined names never merge.
    """
    seen = counts.group_by("name").agg(pl.col("len").sum(), pl.col("defined").any())
    # A blank between two digits stays: cars "1 2" and "12" may well differ.
    spaced = folded(seen["name"]).str.strip_suffix(".").str.replace_all(r"(\d) (\d)", "${1}\t${2}")
    seen = seen.with_columns(key=spaced.str.replace_all(" ", "", literal=True))
    if restore_zeros:
        # A spreadsheet turns 0031 into 31. It is put back only where one listed asset fits.
        bare = pl.col("key").str.replace(r"^0+([1-9]\d*)$", "${1}")
        fits = pl.col("defined").sum().over(bare) == 1
        seen = seen.with_columns(key=pl.when(fits).then(bare).otherwise("key"))
    return dict(
        seen.sort("defined", "len", "name", descending=[True, True, False])
        .with_columns(spelling=pl.col("name").first().over("key"))
        .filter(~pl.col("defined") & (pl.col("name") != pl.col("spelling")))
        .select("name", "spelling")
        .iter_rows()
    )
