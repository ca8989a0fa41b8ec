"""Excel and OpenDocument workbooks to grids."""

import subprocess
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Literal
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile, is_zipfile

import fastexcel
import polars as pl

from railrams.language import N_
from railrams.notes import InputError, Note, Place, problem, refusal, warning
from railrams.tables import size_limits
from railrams.tables.formats.grid import Grid, numbered, tidy_cells
from railrams.tables.formats.xlsx_layout import SheetLayout, sheet_layouts

RESULT_PROPERTY = "railrams-result"
_BROKEN = (
    fastexcel.FastExcelError,
    BadZipFile,
    ParseError,
    zlib.error,
    EOFError,
    LookupError,
    RuntimeError,
    ValueError,
)
_TRIAL_SECONDS = 15
_TRIAL = "import sys, fastexcel; fastexcel.read_excel(open(sys.argv[1], 'rb').read())"


def is_result_workbook(path: Path) -> bool:
    """Whether railrams wrote this workbook as a result."""
    try:
        with ZipFile(path) as archive, archive.open("docProps/custom.xml") as properties:
            return RESULT_PROPERTY.encode() in properties.read(100_000)
    except (*_BROKEN, OSError):
        return False


@contextmanager
def _opening(source: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # The reader is in Rust, and its panic is no `Exception` and has no class to import.
        if not isinstance(error, _BROKEN) and type(error).__name__ != "PanicException":
            raise
        raise refusal(
            "unreadable-file",
            N_(
                "{source} cannot be opened as a workbook ({cause}). If it is damaged or has a "
                "password, open it in Excel and save a plain copy."
            ),
            source=source,
            cause=str(error).partition("\n")[0][:200],
        ) from None


def read_workbook(path: Path, source: str, notes: list[Note]) -> list[Grid]:
    """Read each visible sheet to a grid, and warn of hidden ones."""
    with _opening(source):
        if not (layouts := _layouts(path, source)):
            _trial_in_subprocess(path)
        # From bytes, so that the content decides the format and not the file's ending.
        book = fastexcel.read_excel(path.read_bytes())
        grids = []
        for name in book.sheet_names:
            label = f"{source} [{name}]"
            sheet = _load(book, name, "string")
            if sheet.visible == "visible":
                size_limits.check_shape(label, sheet.height, sheet.width, size_limits.SHEET_CELLS)
                layout = layouts.get(name, SheetLayout())
                cells, merged = _cells(sheet, layout)
                notes += _uncalculated(label, layout)
                numbers = cache(partial(_opening(source)(_numbers), book, name))
                grid = Grid(path, label, cells, name, numbers=numbers, merged=merged)
                grids.append(replace(grid, from_1904=layout.from_1904))
            elif sheet.height:
                template = N_("{source} is hidden and was not read. Unhide it to include it.")
                notes.append(warning("hidden-sheet", template, source=label))
    return grids


def _uncalculated(source: str, layout: SheetLayout) -> list[Note]:
    template = N_(
        "{count:formula holds|formulas hold} no value, and read as empty. Open the workbook in "
        "Excel and save it, so that they are worked out."
    )
    places = [Place(source, row, letters) for letters, row in layout.uncalculated[:100]]
    count = len(layout.uncalculated)
    return [problem("formulas-without-values", template, places, count=count)] if count else []


def _trial_in_subprocess(path: Path) -> None:
    """Open the file in another process, since a damaged .xls or .ods can hang or abort this one."""
    seconds = _TRIAL_SECONDS * (1 + path.stat().st_size / 2e6)
    try:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL, path],
            capture_output=True,
            timeout=seconds,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise RuntimeError(f"> {seconds:.0f} s") from None
    # With 1 it raised, and will say why when it is run again here.
    if trial.returncode not in (0, 1):
        raise RuntimeError(trial.stderr.decode(errors="replace"))


def _layouts(path: Path, source: str) -> dict[str, SheetLayout]:
    with path.open("rb") as file:
        if file.read(2) != b"PK" or not is_zipfile(file):
            return {}
    with ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist()) / 1e6
        size_limits.check(source, unpacked, size_limits.UNPACKED_MEGABYTES, N_("MB when unpacked"))
        return sheet_layouts(archive, source)


def _load(
    book: fastexcel.ExcelReader, name: str, dtype: Literal["string", "float", "datetime"]
) -> fastexcel.ExcelSheet:
    return book.load_sheet(name, header_row=None, skip_rows=0, dtypes=dtype)


def _cells(
    sheet: fastexcel.ExcelSheet, layout: SheetLayout
) -> tuple[pl.DataFrame, dict[str, list[int]]]:
    frame = numbered(sheet.to_polars())
    names = {column.absolute_index: f"c{column.index}" for column in sheet.selected_columns}
    filled: dict[str, dict[int, str | None]] = {}
    merged: dict[str, list[int]] = {}
    for column, row, text in layout.errors:
        if column in names and row <= frame.height:
            filled.setdefault(names[column], {})[row - 1] = text
    blank = frame.select(pl.all_horizontal(pl.exclude("row").is_null())) if layout.merges else None
    for column, top, bottom in layout.merges:
        if blank is None or column not in names or top > frame.height:
            continue
        # A record drawn two rows tall is still one record.
        rows = [row for row in range(top, min(bottom, frame.height)) if not blank.item(row, 0)]
        name = names[column]
        filled.setdefault(name, {}).update(dict.fromkeys(rows, frame.item(top - 1, name)))
        merged.setdefault(name, []).extend(row + 1 for row in rows)
    frame = frame.with_columns(
        frame[name].scatter(
            sorted(texts), pl.Series([texts[at] for at in sorted(texts)], dtype=pl.String)
        )
        for name, texts in filled.items()
        if texts
    )
    frame = frame.with_columns(_times_from_1900(frame[name]) for name in frame.columns[1:])
    return tidy_cells(frame), merged


def _times_from_1900(cells: pl.Series) -> pl.Series:
    """The times and durations of a workbook that counts from 1904, as any other gives them."""
    if not cells.str.starts_with("1904-").any():
        return cells
    moment = pl.first().str.extract(r"^(1904-.{14})$").str.to_datetime("%F %T", strict=False)
    # Excel takes 1900 for a leap year, so its days from March on are one further.
    days = pl.when(moment >= pl.datetime(1904, 3, 2)).then(1462).otherwise(1461)
    moved = (moment - pl.duration(days=days)).dt.to_string("%F %T")
    return cells.to_frame().select(pl.coalesce(moved, pl.first())).to_series()


def _numbers(book: fastexcel.ExcelReader, name: str) -> pl.DataFrame:
    # Text such as "1.234" also loads as a float, but only a real number loads as a date too.
    floats, dates = (
        _load(book, name, "float").to_polars(),
        _load(book, name, "datetime").to_polars(),
    )
    return numbered(
        floats.select(
            pl.when(dates[column].is_not_null()).then(column) for column in floats.columns
        )
    )
