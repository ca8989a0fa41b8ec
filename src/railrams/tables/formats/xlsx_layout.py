"""What the workbook library does not tell about an .xlsx sheet: extent, errors and merges.

The library allocates a sheet's whole rectangle, so one stray cell in a far corner would exhaust
memory. It also reads an error cell as an empty one. Both must be known before it is called.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from xml.etree import ElementTree
from zipfile import ZipFile

from railrams.tables import size_limits

_REFERENCE = rb'<(?:\w+:)?c\s[^>]*?\br="'
_FILLED = re.compile(_REFERENCE + rb'([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')
_WIDE = re.compile(rb' r="[A-Z]{2,}\d')
_ROW = re.compile(rb'row r="(\d+)"')
_ERROR = re.compile(_REFERENCE + rb'([A-Z]+)(\d+)"[^>]*\bt="e"[^#]*?(#[^<]*)')
_MERGE = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')


@dataclass
class SheetLayout:
    """A sheet's error cells (column, row, text) and merges (column, top row, bottom row).

    Columns count from 0 and rows from 1.
    """

    errors: list[tuple[int, int, str]] = field(default_factory=list)
    merges: list[tuple[int, int, int]] = field(default_factory=list)


def sheet_layouts(archive: ZipFile, source: str) -> dict[str, SheetLayout]:
    """Scan each sheet of an .xlsx file, and refuse one that is too large to load."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    return {
        name: _scan_sheet(archive, part, f"{source} [{name}]")
        for name, part in _sheet_parts(archive)
    }


def _sheet_parts(archive: ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), "")
        if link in targets:
            yield sheet.attrib["name"], str(PurePosixPath("/xl", targets[link]))[1:]


def _scan_sheet(archive: ZipFile, part: str, source: str) -> SheetLayout:
    layout, rows, columns = SheetLayout(), 0, 26
    for chunk in _whole_rows(archive, part):
        if _WIDE.search(chunk) or not (numbers := _ROW.findall(chunk)):
            for letters, row in _FILLED.findall(chunk):
                rows, columns = max(rows, int(row)), max(columns, _column(letters) + 1)
        else:
            rows = max(rows, *map(int, numbers))
        size_limits.check_shape(source, rows, columns, size_limits.SHEET_CELLS)
        if b't="e"' in chunk:
            layout.errors += [
                (_column(letters), int(row), text.decode(errors="replace"))
                for letters, row, text in _ERROR.findall(chunk)
            ]
        layout.merges += [
            (_column(letters), int(top), int(bottom))
            for letters, top, bottom in _MERGE.findall(chunk)
            if int(bottom) > int(top)
        ]
    return layout


def _whole_rows(archive: ZipFile, part: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(1 << 22):
            whole, end, rest = (rest + chunk).rpartition(b"row>")
            yield whole + end
    yield rest


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
