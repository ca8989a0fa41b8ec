"""A user's own table: typed, pasted, or loaded from a file."""

from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from django import forms

from railrams.language import N_, _
from railrams.notes import refusal
from railrams.tables.formats.files import SUFFIXES, File, read_grids, storable_name
from railrams.web.studies.limits import MOST_BYTES, MOST_CHARACTERS, MOST_ROWS

_ROWS = N_("The table needs a row of headers, and 1 to {most} rows under it.")


def table_fields(headers: str) -> dict[str, forms.Field]:
    """`loaded` carries an uploaded file from one sending of the form to the next."""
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
            r"^[^/]+/([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}[A-Za-z0-9+/=]=)?$",
            required=False,
            max_length=2 * MOST_BYTES,
            widget=forms.HiddenInput,
        ),
    }


class OwnTable(NamedTuple):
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

    @contextmanager
    def as_file(self) -> Iterator[Path]:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (path := Path(folder, self.name)).write_bytes(self.content)
            yield path

    def as_text(self) -> str:
        """As if it had been pasted. Several sheets make no one table, and give no text."""
        if len(self.content) > MOST_BYTES:
            raise refusal(
                "too-large", N_("Give a file of at most {size} MB."), size=MOST_BYTES // 10**6
            )
        with self.as_file() as path:
            sheets = [
                grid.cells
                for grid in read_grids(File(path, self.name, True), None, [])
                if grid.cells.height
            ]
        if not 1 <= sum(sheet.height - 1 for sheet in sheets) <= MOST_ROWS:
            raise refusal("table-size", _ROWS, most=MOST_ROWS)
        text = sheets[0].drop("row").write_csv(separator="\t", include_header=False)
        return (
            text if len(sheets) == 1 and len(text) <= MOST_CHARACTERS and "\0" not in text else ""
        )


def chosen_table(text: str, loaded: str) -> OwnTable:
    """The file itself until its text is edited, since text loses sheets and the types of cells."""

    def rows(table: str) -> list[str]:
        return [line.rstrip() for line in table.splitlines() if line.strip()]

    if loaded and rows(text) in ([], rows((file := OwnTable.unpacked(loaded)).as_text())):
        return file
    return OwnTable.typed(text)
