"""A frame as a CSV file that is safe to open in Excel."""

from typing import BinaryIO

import polars as pl


def write_csv(frame: pl.DataFrame, stream: BinaryIO) -> None:
    """Write a frame as UTF-8 with a byte-order mark.

    Text that a spreadsheet would run gets a leading apostrophe, which railrams takes off again when
    it reads the file.
    """
    safe = frame.with_columns(pl.col(pl.String).str.replace(r"^([=+@-])", "'${1}"))
    safe.write_csv(stream, include_bom=True, datetime_format="%Y-%m-%d %H:%M:%S")
