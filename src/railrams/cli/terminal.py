"""A document's brief sections, in the terminal. Users' text never passes as markup."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table as Grid
from rich.text import Text

from railrams.language import _
from railrams.notes import Note
from railrams.report.render import document

_ROWS, _PLACES = 15, 20
_COLOURS = {"act": "red", "problem": "red", "watch": "yellow", "warning": "yellow", "fine": "green"}


def _text(text: str, style: str = "") -> Text:
    return Text(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text), style)


def _console(*, stderr: bool = False) -> Console:
    on_screen = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, highlight=False, width=None if on_screen else 120)


def print_refusal(notes: Sequence[Note]) -> None:
    console = _console(stderr=True)
    for note in notes:
        _print_note(console, note, _("Error"))


def print_summary(document: document.Document, written: Sequence[Path] = ()) -> None:
    console = _console()
    console.print(_text(document.title, "bold") + _text(f"  {document.subtitle}"), soft_wrap=True)
    if document.banner:
        console.print(_text(document.banner, "yellow"))
    for section in document.sections:
        _print_section(console, section)
    if written:
        console.print()
    for path in written:
        console.print(_text(_("Wrote {path}", path=str(path))), soft_wrap=True)


def _print_section(console: Console, section: document.Section) -> None:
    if not section.brief:
        return
    if not isinstance(section.blocks[0], document.Section):
        console.print()
        console.print(_text(section.title, "bold underline"))
    for n, block in enumerate(section.blocks):
        if n and isinstance(block, document.Table):
            console.print()
        match block:
            case document.Section():
                _print_section(console, block)
            case document.Finding():
                console.print(_text(block.headline, "bold"), soft_wrap=True)
                if block.body:
                    console.print(Padding(_text(block.body), (0, 0, 0, 2), expand=False))
            case document.Paragraph():
                console.print(_text(block.text, "dim"))
            case document.Tiles():
                grid = Grid.grid(padding=(0, 2))
                for figure in block.items:
                    grid.add_row(
                        _text(figure.label),
                        _text(figure.value, "bold"),
                        _text(figure.detail, "dim"),
                    )
                console.print(grid)
            case document.Table():
                _print_table(console, block)
            case document.Notes():
                names = {"problem": _("Problem"), "warning": _("Warning"), "info": _("Note")}
                for note in block.items:
                    _print_note(console, note, names[note.level])


def _print_table(console: Console, table: document.Table) -> None:
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for n, header in enumerate(table.headers[: table.brief_columns]):
        wordy = n < table.labels or n in table.wordy
        grid.add_column(_text(header), justify="left" if wordy else "right", overflow="fold")
    for row in table.rows[:_ROWS]:
        cells = (
            document.Cell(cell) if isinstance(cell, str) else cell
            for cell in row[: table.brief_columns]
        )
        grid.add_row(
            *(
                _text("  " * cell.depth + cell.text, _COLOURS.get(cell.tone or "", ""))
                for cell in cells
            )
        )
    console.print(grid)
    if len(table.rows) > _ROWS:
        console.print(_text(_("More rows are in the report: add --out report.html."), "dim"))
    if table.caption:
        console.print(_text(table.caption, "dim"))


def _print_note(console: Console, note: Note, name: str) -> None:
    console.print(
        _text(f"{name}: ", _COLOURS.get(note.level, "dim")) + _text(note.message), soft_wrap=True
    )
    most = _PLACES if note.level == "problem" else 3
    for place in note.places[:most]:
        console.print(_text(f"    {place}"), soft_wrap=True)
    if len(note.places) > most:
        console.print(_text("    " + _("and {count} more", count=len(note.places) - most), "dim"))
