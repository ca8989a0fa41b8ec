"""What the workbook library does not tell about an .xlsx sheet: extent, errors, merges, epoch.

The library allocates a sheet's whole rectangle, so one stray cell in a far corner would exhaust
memory. It also reads an error cell as an empty one. Both must be known before it is called.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from xml.etree import ElementTree
from zipfile import ZipFile

from railrams.language import N_
from railrams.notes import refusal
from railrams.tables import size_limits

_REFERENCE = rb'<(?:\w+:)?c\s[^>]*?\br="'
_FILLED = re.compile(_REFERENCE + rb'([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')
_WIDE = re.compile(rb' r="[A-Z]{2,}\d')
_ROW = re.compile(rb'row r="(\d+)"')
_ERROR = re.compile(_REFERENCE + rb'([A-Z]+)(\d+)"[^>]*\bt="e"[^#]*?(#[^<]*)')
_MERGE = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_NO_VALUE = re.compile(
    _REFERENCE + rb'([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>)'
    rb"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></[\w:]+>)?</(?:\w+:)?c>"
)
_FROM_1904 = re.compile(rb'date1904="(?:1|true)"')
# A larger rectangle, of which less than this share is filled, is the work of a stray cell.
_CHEAP_CELLS, _LEAST_FILLED = 3_000_000, 0.01


@dataclass
class SheetLayout:
    """A sheet's error cells (column, row, text) and merges (column, top row, bottom row).

    Columns count from 0 and rows from 1. `uncalculated` are the formulas with no stored value, each
    as its column's letters and its row. `from_1904` tells that day numbers count from that year.
    """

    errors: list[tuple[int, int, str]] = field(default_factory=list)
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    uncalculated: list[tuple[str, int]] = field(default_factory=list)
    from_1904: bool = False


def sheet_layouts(archive: ZipFile, source: str) -> dict[str, SheetLayout]:
    """Scan each sheet of an .xlsx file, and refuse one that is too large to load."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    from_1904 = bool(_FROM_1904.search(archive.read("xl/workbook.xml")))
    return {
        name: replace(_scan_sheet(archive, part, f"{source} [{name}]"), from_1904=from_1904)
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
    layout, rows, columns, cells = SheetLayout(), 0, 26, 0
    for chunk in _whole_rows(archive, part):
        if _WIDE.search(chunk) or not (numbers := _ROW.findall(chunk)):
            for letters, row in _FILLED.findall(chunk):
                rows, columns = max(rows, int(row)), max(columns, _column(letters) + 1)
        else:
            rows = max(rows, *map(int, numbers))
        size_limits.check_shape(source, rows, columns, size_limits.SHEET_CELLS)
        cells += chunk.count(b"v>") // 2 + chunk.count(b"is>") // 2
        if b"f>" in chunk or b"<f " in chunk:
            layout.uncalculated += [(at.decode(), int(row)) for at, row in _NO_VALUE.findall(chunk)]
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
    if rows * columns > max(_CHEAP_CELLS, cells / _LEAST_FILLED):
        _refuse_stray_cell(archive, part, source)
    return layout


def _refuse_stray_cell(archive: ZipFile, part: str, source: str) -> None:
    """Refuse a sheet whose few filled cells span a rectangle that would take gigabytes to load."""
    filled = [cell for chunk in _whole_rows(archive, part) for cell in _FILLED.findall(chunk)]
    if not filled:
        return
    lowest = max(filled, key=lambda cell: int(cell[1]))
    furthest = max(filled, key=lambda cell: _column(cell[0]))
    area = int(lowest[1]) * (_column(furthest[0]) + 1)
    if area > max(_CHEAP_CELLS, len(filled) / _LEAST_FILLED):
        template = N_(
            "{source} has a stray cell far from its table. Its filled cells reach to {cells}. "
            "Delete that, and save the workbook again."
        )
        cells = sorted({b"".join(cell).decode() for cell in (lowest, furthest)})
        raise refusal("too-large", template, source=source, cells=cells)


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
