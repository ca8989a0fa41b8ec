"""The empty workbook that a depot fills in."""

from typing import Any, BinaryIO

from xlsxwriter import Workbook

from railrams.language import _, current_language
from railrams.report.render.workbook import HEADER_STYLE
from railrams.tables.schemas.history_tables import HISTORY
from railrams.tables.schemas.schema import Column, Table

_LAST_ROW = 1_048_575
# As text, Excel keeps the zeros of 0031 and does not turn 2024-03 into a day.
_FORMATS = {"name": "@", "text": "@", "period": "@", "date": "yyyy-mm-dd", "time": "hh:mm"}


def write_template(stream: BinaryIO) -> None:
    """Write a workbook with a guide, and an empty sheet for each table."""
    with Workbook(stream, {"in_memory": True}) as book:
        _write_guide(book)
        for table in HISTORY:
            _write_table(book, table)


def _name(item: Table | Column) -> str:
    return item.korean if current_language() == "ko" else item.name


def _header(column: Column) -> str:
    units = {"distance": "km", "minutes": "분", "hours": "시간", "days": "일"}
    unit = units.get(column.quantity or "")
    if unit == "km" or (unit and current_language() == "ko"):
        return f"{_name(column)} ({unit})"
    return _name(column)


def _write_guide(book: Any) -> None:
    sheet = book.add_worksheet(_("Read me"))
    sheet.hide_gridlines(2)
    for n, width in enumerate((24, 12, 100)):
        sheet.set_column(n, n, width)
    title, head = book.add_format({"bold": True, "font_size": 16}), book.add_format(HEADER_STYLE)
    how = _("Fill in the sheets that you have data for, then run: railrams analyze FILE.xlsx")
    least = _(
        "The log alone is enough to begin. Dark headers are required in a sheet that is used."
    )
    rows = [([_("Depot records for railrams")], title), ([how], None), ([least], None)]
    for table in HISTORY:
        rows += [([], None), ([_name(table), "", _(table.help)], head)]
        for column in table.own_columns:
            need = _("one of these") if column.name in table.one_of else ""
            need = _("required") if column.required else need
            rows.append(([_header(column), need, _(column.help)], None))
    for n, (texts, style) in enumerate(rows):
        sheet.write_row(n, 0, texts, style)


def _write_table(book: Any, table: Table) -> None:
    sheet = book.add_worksheet(_name(table))
    required = book.add_format(HEADER_STYLE)
    optional = book.add_format({"bg_color": "#dde6f1", "valign": "top"})
    for n, column in enumerate(table.own_columns):
        cells = book.add_format({"num_format": _FORMATS.get(column.kind, "General")})
        sheet.set_column(n, n, 19, cells)
        sheet.write_string(0, n, _header(column), required if column.required else optional)
        hint = {"input_message": _(column.help)}
        sheet.data_validation(0, n, 0, n, {"validate": "any", **hint})
        if column.words:
            choices = column.choices(korean=current_language() == "ko")
            sheet.data_validation(
                1, n, _LAST_ROW, n, {"validate": "list", "source": choices, "error_type": "warning"}
            )
    sheet.freeze_panes(1, 0)
