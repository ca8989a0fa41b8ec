"""The history as files that `analyze` and `import` read back unchanged."""

import polars as pl

from railrams.workspace.models import Workspace
from railrams.workspace.models.catalogue import INTERVAL_CELLS
from railrams.workspace.storage.frames import MODELS, NAMED, TABLES, load
from railrams.workspace.storage.transactions import one_moment


def as_file(table: str, frame: pl.DataFrame, site: Workspace) -> pl.DataFrame:
    """A stored table as it is written to a file.

    Units go into the headers. `id` keeps two events apart that are alike in every cell.
    """
    columns = TABLES[table].own_columns
    if table in NAMED:
        frame = frame.filter("listed").drop("listed")
    for name, meter in INTERVAL_CELLS.values() if table == "parts" else ():
        unit = pl.col(meter).replace({"distance": site.distance_unit})
        stated = pl.concat_str(name, unit, separator=" ", ignore_nulls=True)
        frame = frame.with_columns(pl.when(pl.col(name).is_not_null()).then(stated)).drop(meter)
    # An empty cell would read back as the one above it.
    frame = frame.with_columns(pl.col(c.name).fill_null("-") for c in columns if c.continues)
    units = {"distance": site.distance_unit, "money": site.currency}
    headers = {
        c.name: f"{c.name} ({shown})" for c in columns if (shown := units.get(c.quantity or ""))
    }
    return frame.rename(headers)


def exported_tables() -> dict[str, pl.DataFrame]:
    """Every table that has rows, as it is written to a file."""
    with one_moment():
        site = Workspace.get()
        frames = {table: as_file(table, load(table), site) for table in MODELS}
    return {table: frame for table, frame in frames.items() if frame.height}
