"""What a user can tell the reader where a file cannot speak for itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

# What the rows of a usage table can be: meter readings, or the amounts of a period.
RUNNING = ("readings", "day", "week", "month", "year")


@dataclass(frozen=True)
class FileProfile:
    """How a file or sheet was read, so that the next one with its headers is read alike.

    `name` is a glob. `kind` holds only for files of that name, since a list of failures and one of
    servicing often have the same headers.
    """

    name: str
    table: str
    columns: Mapping[str, str] = field(default_factory=dict)
    unused: Sequence[str] = ()
    kind: str | None = None
    running: str | None = None


@dataclass(frozen=True)
class ReadOptions:
    r"""What the reader must be told where a file cannot speak for itself.

    Where a date order or a decimal mark stays ambiguous, it refuses and names the option to give.

    Args:
        columns: A column's name, or `table.column`, to the header that holds it. An empty header
            leaves the column unread, and a bar parts the headers of different files.
        only: Pairs of header and glob. A row is selected if it matches one glob for each header.
        tables: A file or sheet name (a glob) to the table that it holds, or to `skip`.
        words: A depot's own word to its meaning, such as `{"CM": "failure"}`.
        date_order: The order of day, month and year. A column that plainly proves another order
            keeps its own.
        decimal: The decimal mark, with the same exception.
        encoding: The encoding of text files that are not plainly Unicode, such as `cp949`.
        distance_unit: The unit of the results, and of distances that state none.
        duplicates: Whether to `keep` or `drop` identical rows. With `auto`, identical log rows
            count once if they give a time of day, or an asset and a part. Vaguer rows may well be
            separate failures.
        strict: Refuses the input if any cell or row cannot be used.
        sheets: `columns` for single files or sheets, by the names that results give them.
        time_zone: A zone such as `Asia/Seoul`. A date that states its offset is moved to its clock.
            By default it is this computer's.
        kinds: A file or sheet name (a glob) to the kind of its events that state none.
        running: A file or sheet name (a glob) to what its usage rows are: `readings`, or the
            amounts run in each `day`, `week`, `month` or `year`.
        location: The pieces of a location code, such as `line-train-car-subsystem`.
        merge_within: Failures of one item that are at most this many days apart count as one.
        files: The choices of a profile for single files, as `read_profile` gives them.

    Example:
        >>> from railrams import ReadOptions, read_tables
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> options = ReadOptions(columns={"asset": "Set"}, date_order="dmy")
        >>> with TemporaryDirectory() as folder:
        ...     file = Path(folder, "events.csv")
        ...     _ = file.write_text("date,Set,part\n03/04/2024,T01,door relay\n")
        ...     events = read_tables(file, options)["events"]
        >>> events["asset"][0], str(events["date"][0].date())
        ('T01', '2024-04-03')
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
    kinds: Mapping[str, str] = field(default_factory=dict)
    running: Mapping[str, str] = field(default_factory=dict)
    location: str | None = None
    merge_within: float | None = None
    files: Sequence[FileProfile] = ()

    def for_sheet(self, source: str) -> "ReadOptions":
        """These options, with the columns that were chosen for one file or sheet."""
        return replace(self, columns={**self.columns, **self.sheets.get(source, {})})

    def for_another_file(self) -> "ReadOptions":
        """The options on how files are written, without any that name a header or a sheet."""
        return ReadOptions(date_order=self.date_order, decimal=self.decimal, encoding=self.encoding)
