"""What records were before someone corrected them here, which old files still say."""

import polars as pl

from railrams.language import N_
from railrams.notes import Note, warning
from railrams.tables.cells.text import folded
from railrams.workspace.models import FormerRow
from railrams.workspace.storage.frames import NAMED, frame_of

_NAMING = {"assets": ("asset", "parent", "trainset"), "parts": ("part", "part_of")}


def former_rows(table: str) -> pl.DataFrame:
    """A table's former rows, each with its record's `id` and the cells that were `corrected`."""
    stored = FormerRow.objects.filter(table=table).order_by("id")
    rows = list(stored.values_list("cells", "record", "corrected"))
    return frame_of(table, [row[0] for row in rows]).with_columns(
        id=pl.Series([row[1] for row in rows], dtype=pl.Int64),
        corrected=pl.Series([row[2] for row in rows], dtype=pl.List(pl.String)),
    )


def follow_renamings(
    frames: dict[str, pl.DataFrame],
    former: dict[str, pl.DataFrame],
    stored: dict[str, pl.DataFrame],
    notes: list[Note],
) -> None:
    """Put the present names of assets and parts in place of their old ones.

    An old name stands for the record that bore it, until another record takes that name.
    """
    for table, column in NAMED.items():
        now = stored[table].select("id", now=column)
        old = former[table].select("id", key=folded(former[table][column]))
        old = old.join(now, on="id", maintain_order="left")
        taken = pl.col("key").is_in(folded(now["now"]).implode())
        renamed = dict(old.filter(~taken)["key", "now"].rows())
        used: dict[str, str] = {}
        for group in (frames, former) if renamed else ():
            for other, frame in group.items():
                for name in set(_NAMING[table]) & set(frame.columns):
                    given = frame[name].drop_nulls().unique()
                    keys = zip(given, folded(given), strict=True)
                    changes = {was: renamed[key] for was, key in keys if key in renamed}
                    if changes:
                        group[other] = group[other].with_columns(pl.col(name).replace(changes))
                        used |= changes if group is frames else {}
        if used:
            template = N_(
                "These were renamed here, and their old names were taken to mean them: {changes}."
            )
            pairs = [f'"{was}" → "{is_now}"' for was, is_now in sorted(used.items())]
            notes.append(warning("renamed", template, changes=pairs))
