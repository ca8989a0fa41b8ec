"""Notes that point at rows of the user's files."""

from collections.abc import Callable
from typing import Any

import polars as pl

from railrams.notes import Note
from railrams.tables.table_set import places


def about_rows(
    level: Callable[..., Note],
    code: str,
    template: str,
    rows: pl.DataFrame,
    column: str | None = None,
    **values: Any,
) -> list[Note]:
    """One note on `rows`, or none if there are no rows. `level` is `problem`, `warning` or `info`.

    In the template, `count` is the number of rows. Unless they are given, `names` are the distinct
    values of `column`, in order.
    """
    if rows.is_empty():
        return []
    if "{count" in template:
        values["count"] = rows.height
    if column and "{names" in template and "names" not in values:
        values["names"] = rows[column].drop_nulls().unique().sort().to_list()
    return [level(code, template, places(rows, column), **values)]
