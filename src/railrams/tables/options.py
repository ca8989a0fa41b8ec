"""What a user can tell the reader where a file cannot speak for itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal


@dataclass(frozen=True)
class ReadOptions:
    """Each field but the last two is the command-line option of the same name.

    Args:
        columns: Column name, or ``table.column``, to the header that holds it. An empty header
            leaves the column unread.
        only: Pairs of header and glob. A row must match one glob for each header.
        tables: File or sheet name (a glob) to the table it holds, or to ``skip``.
        words: A depot's own word to its meaning, such as ``{"CM": "failure"}``.
        duplicates: With ``auto``, identical log rows count once if they give a time of day, or
            an asset and a part. Vaguer rows may well be separate failures.
        sheets: `columns` for single files or sheets, by the names that results give them.
        time_zone: Where set, a date that states its offset is moved to this zone's clock.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    only: Sequence[tuple[str, str]] = ()
    tables: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, str] = field(default_factory=dict)
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    distance_unit: Literal["km", "mi"] | None = None
    duplicates: Literal["auto", "keep", "drop"] = "auto"
    strict: bool = False
    sheets: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    time_zone: str | None = None

    def for_sheet(self, source: str) -> "ReadOptions":
        return replace(self, columns={**self.columns, **self.sheets.get(source, {})})

    def for_another_file(self) -> "ReadOptions":
        """Only how files are written, and nothing that names a header or a sheet."""
        return ReadOptions(date_order=self.date_order, decimal=self.decimal, encoding=self.encoding)
