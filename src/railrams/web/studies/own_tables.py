"""A user's own table: typed, pasted, or loaded from a file."""

from base64 import b64decode, b64encode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import polars as pl
from django import forms

from railrams.language import N_, _
from railrams.notes import refusal
from railrams.tables.formats.files import SUFFIXES, File, read_grids, storable_name
from railrams.web.studies.limits import MOST_BYTES, MOST_CHARACTERS, MOST_ROWS

BASE64 = "([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}[A-Za-z0-9+/=]=)?"
_ROWS = N_("The table needs a row of headers, and 1 to {most} rows under it.")


def table_fields(headers: str) -> dict[str, forms.Field]:
    """Make the fields of a table. `loaded` carries an upload from one sending to the next."""
    return {
        "table": forms.CharField(
            label=_("Table"),
            required=False,
            strip=False,
            max_length=MOST_CHARACTERS,
            initial=headers.replace(" ", "\t"),
            widget=forms.Textarea({"rows": 8, "data-grid": _("Row"), "wrap": "off"}),
            help_text=_(
                "Type here, or paste from Excel with its headers. Up to {rows} rows.",
                rows=MOST_ROWS,
            ),
        ),
        "upload": forms.FileField(
            label=_("Or load a file"),
            required=False,
            widget=forms.FileInput({"accept": ",".join(SUFFIXES)}),
        ),
        "loaded": forms.RegexField(
            f"^[^/]+/{BASE64}$",
            required=False,
            max_length=2 * MOST_BYTES,
            widget=forms.HiddenInput,
        ),
    }


class OwnTable(NamedTuple):
    """A file that was sent, or a typed table as one."""

    name: str
    content: bytes

    @classmethod
    def typed(cls, text: str) -> "OwnTable":
        if not 1 <= len(text.strip().splitlines()) - 1 <= MOST_ROWS:
            raise refusal("table-size", _ROWS, most=MOST_ROWS)
        return cls(_("Table"), text.encode(errors="replace"))

    @classmethod
    def unpacked(cls, loaded: str) -> "OwnTable":
        name, _slash, content = loaded.partition("/")
        return cls(storable_name(name), b64decode(content))

    @property
    def packed(self) -> str:
        return f"{self.name}/{b64encode(self.content).decode()}"

    def checked_sheets(self, encoding: str | None) -> list[pl.DataFrame]:
        """Read the cells of each sheet, and refuse a file that is too much for a shared server."""
        if len(self.content) > MOST_BYTES:
            raise refusal(
                "too-large", N_("Give a file of at most {size} MB."), size=MOST_BYTES // 10**6
            )
        with as_files([self]) as (path,):
            grids = read_grids(File(path, self.name, True), encoding, [])
        sheets = [grid.cells for grid in grids if grid.cells.height]
        if not 1 <= sum(sheet.height - 1 for sheet in sheets) <= MOST_ROWS:
            raise refusal("table-size", _ROWS, most=MOST_ROWS)
        return sheets

    def as_text(self, encoding: str | None) -> str:
        """Give the table as if it had been pasted. Several sheets give no text."""
        sheets = self.checked_sheets(encoding)
        text = sheets[0].drop("row").write_csv(separator="\t", include_header=False)
        return (
            text if len(sheets) == 1 and len(text) <= MOST_CHARACTERS and "\0" not in text else ""
        )


@contextmanager
def as_files(tables: Sequence[OwnTable]) -> Iterator[list[Path]]:
    """Write tables into a temporary folder, so that they are read as any files are."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for table in tables:
            Path(folder, table.name).write_bytes(table.content)
        yield [Path(folder, table.name) for table in tables]


def chosen_table(text: str, loaded: str, encoding: str | None) -> OwnTable:
    """Keep to the loaded file until its text is edited, since text loses sheets and cell types."""

    def rows(table: str) -> list[str]:
        return [line.rstrip() for line in table.splitlines() if line.strip()]

    if loaded and rows(text) in ([], rows((file := OwnTable.unpacked(loaded)).as_text(encoding))):
        return file
    return OwnTable.typed(text)
