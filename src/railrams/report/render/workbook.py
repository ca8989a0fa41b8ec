"""A document and its sheets as an Excel workbook. Text is always written as text."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from math import isfinite
from typing import Any, BinaryIO

import polars as pl
from rich.cells import cell_len
from xlsxwriter import Workbook

from railrams.language import _
from railrams.report.render.document import Document, Finding, Notes, Sheet, Tiles
from railrams.tables.formats.workbooks import RESULT_PROPERTY

HEADER_STYLE = {
    "bold": True,
    "font_color": "white",
    "bg_color": "#1f3a5f",
    "text_wrap": True,
    "valign": "top",
}
_SHEET_ROWS = 1_048_575
_WIDEST = 70


def write_workbook(document: Document, sheets: Sequence[Sheet], stream: BinaryIO) -> None:
    with Workbook(stream, {"constant_memory": True}) as book:
        book.set_custom_property(RESULT_PROPERTY, "yes")
        _write_summary(book, document)
        for sheet in sheets:
            # A column that is empty throughout was not supplied, and would only be in the way.
            filled = {
                key: header
                for key, header in sheet.headers.items()
                if key in sheet.frame and sheet.frame[key].count()
            }
            frame = sheet.frame.select(list(filled))
            for n, piece in enumerate(frame.iter_slices(_SHEET_ROWS), 1):
                name = sheet.name if n == 1 else f"{sheet.name} {n}"
                _write_table(book, name, list(filled.values()), piece)


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    # XlsxWriter passes text of the form <r>...</r> into the file as markup.
    sheet.write_string(row, column, f"{text} " if text.startswith("<r>") else text, style)


def _summary_rows(document: Document) -> Iterator[tuple[str, str, str]]:
    yield "title", document.title, ""
    yield "text", document.subtitle, document.banner or ""
    for section in document.sections:
        rows = []
        for block in section.blocks if section.brief else ():
            if isinstance(block, Tiles):
                rows += [
                    (f.label, f"{f.value} ({f.detail})" if f.detail else f.value)
                    for f in block.items
                ]
            elif isinstance(block, Finding):
                rows.append((block.headline, block.body))
            elif isinstance(block, Notes):
                rows += [
                    (note.code, note.describe()) for note in block.items if note.level != "info"
                ]
        if rows:
            yield "text", "", ""
            yield "heading", section.title, ""
            yield from (("text", *row) for row in rows)


def _write_summary(book: Any, document: Document) -> None:
    sheet = book.add_worksheet(_("Summary"))
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 44)
    sheet.set_column(1, 1, 110)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    styles = {
        "title": book.add_format({"bold": True, "font_size": 16}),
        "heading": book.add_format(HEADER_STYLE),
        "text": book.add_format({"text_wrap": True, "valign": "top"}),
    }
    for row, (style, *texts) in enumerate(_summary_rows(document)):
        for column, text in enumerate(texts):
            write_text(sheet, row, column, text, styles[style])


def _write_table(book: Any, name: str, headers: list[str], frame: pl.DataFrame) -> None:
    sheet = book.add_worksheet(name)
    head = book.add_format(HEADER_STYLE)
    day, moment, large, small, tiny = (
        book.add_format({"num_format": pattern})
        for pattern in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm", "#,##0", "0.0###", "0.00E+00")
    )
    for column, (header, values) in enumerate(zip(headers, frame.head(200), strict=True)):
        longest = (
            max(map(cell_len, values.drop_nulls()), default=0) if values.dtype == pl.String else 14
        )
        sheet.set_column(column, column, min(max(longest, 11) + 2, _WIDEST))
        write_text(sheet, 0, column, header, head)
    yes, no = _("yes"), _("no")
    for row, cells in enumerate(frame.iter_rows(), 1):
        for column, value in enumerate(cells):
            if isinstance(value, str):
                write_text(sheet, row, column, value)
            elif isinstance(value, bool):
                write_text(sheet, row, column, yes if value else no)
            elif isinstance(value, datetime):
                sheet.write_datetime(
                    row, column, value, moment if value.hour or value.minute else day
                )
            elif value is not None and isfinite(value):
                size = abs(value)
                style = large if size >= 100 or size % 1 == 0 else small if size >= 0.01 else tiny
                sheet.write_number(row, column, value, style)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, frame.height, frame.width - 1)
